//! Runs a sweep's shards as a Slurm job array on a shared folder.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use super::Sweep;
use super::case::shell_line;
use crate::error::{Error, IoContext, Result, tell};
use crate::results::{Journal, Results};

/// For the sweep and its supervisor, on top of the run's own limit.
const OVERHEAD_MIB: u64 = 256;

impl Sweep {
    /// Submits `shards` shards with `sbatch`, waits for them and merges their records.
    ///
    /// Each shard resumes by itself, so a sweep that was cancelled is simply submitted again.
    pub fn submit(&self, shards: usize) -> Result<Results> {
        let sbatch = which::which("sbatch").map_err(|_| Error("cannot find `sbatch` on the PATH".into()))?;
        let shards = shards.min(self.layout.instances.len());
        let journal = Journal::open(&self.folder, None)?;
        journal.save_layout(&self.layout)?;
        journal.admit_shards()?;

        let logs = self.folder.join("slurm");
        fs::create_dir_all(&logs).context("create", &logs)?;
        tell(&format!("{}: waiting for {shards} shards, which log to {}", self.config.name, logs.display()));
        let mut command = Command::new(&sbatch);
        command
            .args(self.sbatch_options(shards, &logs))
            .arg(format!("--wrap={}", self.shard_command(shards)?));
        let status =
            command.stdin(Stdio::null()).stdout(std::io::stderr()).status().context("run", &sbatch)?;

        drop(journal);
        let _merged = Journal::open(&self.folder, None)?;
        let results = Results::stored(self.layout.clone(), &self.folder)?;
        // A shard also fails when it finds answers that disagree, and that is better told by the results.
        if !status.success() && results.faults().is_empty() {
            let logs = logs.display();
            return Err(Error(format!(
                "sbatch ended with {status}; see the logs in {logs}, and submit again to go on"
            )));
        }
        Ok(results)
    }

    /// The config's own options come last, so that they win.
    fn sbatch_options(&self, shards: usize, logs: &Path) -> Vec<String> {
        let logs = logs.display().to_string().replace('%', "%%");
        let ours = [
            "--wait".to_owned(),
            format!("--job-name=bfasp-{}", self.config.name),
            format!("--array=1-{shards}"),
            format!("--cpus-per-task={}", self.config.most_threads()),
            format!("--mem={}M", (self.config.limits.memory_bytes >> 20) + OVERHEAD_MIB),
            format!("--output={logs}/%A_%a.log"),
        ];
        [&ours[..], &self.config.slurm_options].concat()
    }

    fn shard_command(&self, shards: usize) -> Result<String> {
        let executable = std::env::current_exe().context("find", Path::new(&self.program))?;
        let results = self.folder.parent().expect("the sweep's folder is inside another");
        let text = |path: &Path| path.display().to_string();
        let mut words =
            vec![text(&executable), "sweep".into(), text(&self.path), "--results".into(), text(results)];
        words.extend(self.selection.only.iter().map(|condition| format!("--only={condition}")));
        words.extend(self.selection.rerun.then(|| "--rerun".to_owned()));
        Ok(format!("exec {} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"", shell_line(words)))
    }
}
