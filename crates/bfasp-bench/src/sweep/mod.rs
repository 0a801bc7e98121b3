//! Plans a sweep, and runs what its folder does not hold yet.

mod case;
mod progress;
mod runner;
mod schedule;
mod selection;
mod slurm;
mod workspace;

use std::fs;
use std::path::{self, Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use bytesize::ByteSize;

use self::case::Case;
use self::progress::Meter;
use self::runner::Runner;
use self::schedule::{Schedule, Stored};
pub use self::selection::{Condition, Selection, Shard};
use self::workspace::Scratch;
use crate::config::{Config, Contender, Host};
use crate::error::{Error, IoContext, Result, tell, warn};
use crate::fingerprint::{Fingerprint, Inputs};
use crate::machine::{self, Capacity, Machine};
use crate::process::own_executable;
use crate::protocol::Status;
use crate::results::{Build, FORMAT, Instance, Journal, Layout, Limits, Provenance, Results, Slot};

static OWN_BINARY: LazyLock<Result<Fingerprint>> = LazyLock::new(|| {
    let executable = own_executable()?;
    Ok(Fingerprint::of_bytes(&fs::read(&executable).context("read", &executable)?))
});

/// A checked config, with the folder for its results and the part of it to run.
pub struct Sweep {
    path: PathBuf,
    config: Config,
    layout: Layout,
    inputs: Inputs,
    folder: PathBuf,
    selection: Selection,
    selected: Vec<Slot>,
    program: String,
    build: Build,
    machine: Machine,
    capacity: Capacity,
}

impl Sweep {
    /// Reads and checks a config. The results will go into a subfolder of `results`, named by it.
    pub fn plan(path: &Path, results: &Path, selection: Selection, host: &Host) -> Result<Sweep> {
        let config = Config::load(path, host)?;
        let build = Build { version: env!("CARGO_PKG_VERSION").to_owned(), binary: OWN_BINARY.clone()? };
        let mut inputs = Inputs::default();
        let layout = layout(&config, &build, &mut inputs)?;
        let (machine, capacity) = machine::survey();
        let program =
            std::env::current_exe().ok().and_then(|path| Some(path.file_stem()?.to_str()?.to_owned()));
        Ok(Sweep {
            path: path::absolute(path).context("find", path)?,
            selected: selection.slots(&layout)?,
            layout,
            folder: path::absolute(results.join(&config.name)).context("find", results)?,
            program: program.unwrap_or_else(|| "bfasp".to_owned()),
            config,
            inputs,
            selection,
            build,
            machine,
            capacity,
        })
    }

    /// Describes each run that [`Sweep::run`] would make, in order. Nothing is written.
    pub fn pending(&self) -> Result<Vec<String>> {
        let slots = self.pending_slots(&Results::stored(self.layout.clone(), &self.folder)?);
        Ok(slots.into_iter().map(|slot| self.layout.describe(slot)).collect())
    }

    /// Makes the pending runs, at most `jobs` at a time, and gives all of the folder's results.
    /// Progress goes to standard error.
    pub fn run(&self, jobs: usize) -> Result<Results> {
        let runner = self.runner(jobs)?;
        let journal = Journal::open(&self.folder, self.selection.shard)?;
        let results = Results::stored(self.layout.clone(), &self.folder)?;
        let slots = self.pending_slots(&results);
        journal.save_layout(&self.layout)?;
        let tag = self.selection.shard.map_or_else(String::new, |shard| format!("-{}", shard.tag()));
        let scratch = Scratch::claim(self.folder.join(format!(".scratch{tag}")));
        let meter = Meter::new(slots.len());
        let stored = Mutex::new(Stored { journal, results });
        Schedule { sweep: self, runner, scratch: scratch.path(), meter, stored }.complete(&slots)
    }

    fn runner(&self, jobs: usize) -> Result<Runner<'_>> {
        let (limits, capacity, threads) = (self.limits(), self.capacity, self.config.most_threads());
        if threads > capacity.cores {
            return Err(Error(format!(
                "the config asks for {threads} threads, and there are {} cores",
                capacity.cores
            )));
        }
        let memory = ByteSize(limits.memory_bytes);
        if limits != self.config.limits {
            warn(&format!("the memory limit is lowered to the {memory} that there are"));
        }
        let fitting = jobs.clamp(1, capacity.jobs(threads, limits.memory_bytes));
        if fitting < jobs {
            let (cores, total) = (capacity.cores, ByteSize(capacity.memory_bytes));
            warn(&format!(
                "--jobs is lowered to {fitting}: each takes {threads} of {cores} cores and {memory} of {total}"
            ));
        }
        let (build, machine) = (self.build.clone(), self.machine.clone());
        Ok(Runner {
            config: &self.config,
            layout: &self.layout,
            executable: own_executable()?,
            program: &self.program,
            limits,
            spare_memory: capacity.memory_bytes / fitting as u64,
            provenance: Provenance { build, machine, jobs: fitting, started: String::new() },
        })
    }

    /// The config's limits, cut down to the machine.
    fn limits(&self) -> Limits {
        let whole_mebibytes = self.capacity.memory_bytes >> 20 << 20;
        Limits { memory_bytes: self.config.limits.memory_bytes.min(whole_mebibytes), ..self.config.limits }
    }

    fn pending_slots(&self, results: &Results) -> Vec<Slot> {
        let mut slots = self.selected.clone();
        let selected = slots.len();
        slots.retain(|&slot| self.selection.rerun || !self.is_done(results, slot));
        let (name, pending) = (&self.config.name, slots.len());
        tell(&format!("{name}: {selected} runs, {} stored, {pending} to go", selected - pending));
        slots
    }

    fn is_done(&self, results: &Results, slot: Slot) -> bool {
        results.get(slot).is_some_and(|record| {
            // Running out of memory under a limit that was cut down says nothing about a higher one.
            let had_less = record.limits.memory_bytes < self.limits().memory_bytes;
            record.provenance.machine == self.machine
                && !(record.status == Status::OutOfMemory && had_less)
                && (record.status != Status::Skipped || self.skips(results, slot))
        })
    }

    fn skips(&self, results: &Results, slot: Slot) -> bool {
        self.config.skip_larger && schedule::failed_smaller_row(results, slot)
    }

    fn case(&self, instance: usize) -> Case<'_> {
        let Instance { row, seed, .. } = self.layout.instances[instance];
        Case { config: &self.config, row: &self.config.rows[row], seed }
    }
}

fn layout(config: &Config, build: &Build, inputs: &mut Inputs) -> Result<Layout> {
    let mut instances = Vec::new();
    for (position, row) in config.rows.iter().enumerate() {
        for &seed in &config.seeds {
            let case = Case { config, row, seed };
            let setups =
                config.contenders.iter().map(|contender| setup(case, contender, build, inputs).map(Some));
            instances.push(Instance { row: position, seed, setups: setups.collect::<Result<_>>()? });
        }
    }
    Ok(Layout {
        format: FORMAT,
        name: config.name.clone(),
        description: config.description.clone(),
        rows: config.rows.iter().map(|row| row.parameters.clone()).collect(),
        columns: config.contenders.iter().map(|contender| contender.column.clone()).collect(),
        baseline: config.baseline,
        repetitions: config.repetitions,
        instances,
        published: config.published.clone(),
    })
}

/// Covers all that affects a run, but for the machine. A new build of ours does not affect a peer.
fn setup(case: Case, contender: &Contender, build: &Build, inputs: &mut Inputs) -> Result<Fingerprint> {
    let program = match &contender.peer {
        Some(peer) => Fingerprint::of(&peer.patterns()),
        None => build.binary.clone(),
    };
    let files = case.files(contender).into_iter().map(|file| inputs.fingerprint(file));
    Ok(Fingerprint::of(&(
        (case.row.parameters.fingerprint(), case.seed),
        (&contender.column, program),
        case.repeat_command(contender, ""),
        files.collect::<Result<Vec<_>>>()?,
        case.config.limits,
    )))
}
