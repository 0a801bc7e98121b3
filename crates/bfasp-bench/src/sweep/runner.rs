//! Makes one run, and turns what became of it into a record.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::case::Case;
use super::workspace::Workspace;
use crate::config::{Config, Peer, Reading};
use crate::error::Result;
use crate::process::{Capture, Ending, Job, Outcome, Usage};
use crate::protocol::{Check, Figures, Progress, Status};
use crate::results::{FORMAT, Layout, Limits, Provenance, Record, Slot};

/// How long a run of ours may take past its limit to hand over its solution, at the least.
const HANDOVER: Duration = Duration::from_secs(1);
const LOG_LINES: usize = 20;
const LOG_LINE_LENGTH: usize = 200;
/// What Rust, C++ and Python print when the system refuses them memory before our limit is reached.
const ALLOCATION_FAILURES: [&str; 3] = ["memory allocation of", "std::bad_alloc", "MemoryError"];
/// How the grounder refuses a program beyond `--max-rules`, whose default stands for the memory that there is.
const TOO_MANY_RULES: &str = "the ground program would have more than";

pub(super) struct Runner<'a> {
    pub(super) config: &'a Config,
    pub(super) layout: &'a Layout,
    pub(super) executable: PathBuf,
    /// The executable as users call it.
    pub(super) program: &'a str,
    pub(super) limits: Limits,
    /// What a generator or the checker may use: one job's share of the machine.
    pub(super) spare_memory: u64,
    pub(super) provenance: Provenance,
}

impl Runner<'_> {
    /// The record of a run that is not made.
    pub(super) fn skipped(&self, slot: Slot, case: Case) -> Record {
        let started = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        Record {
            format: FORMAT,
            row: case.row.parameters.clone(),
            seed: case.member.seed,
            instance: case.name(),
            column: case.contender.column.clone(),
            repetition: slot.repetition,
            status: Status::Skipped,
            figures: Figures::default(),
            usage: Usage::default(),
            own_seconds: None,
            trace: Vec::new(),
            check: None,
            log: String::new(),
            command: case.repeat_command(self.program),
            limits: self.limits,
            setup: self.layout.setup(slot).expect("a planned run has a setup").clone(),
            provenance: Provenance { started, ..self.provenance.clone() },
        }
    }

    pub(super) fn run(&self, slot: Slot, case: Case, workspace: &Workspace) -> Result<Record> {
        workspace.prepare(case, self.spare_memory)?;
        let mut record = self.skipped(slot, case);
        let log = match &case.contender.peer {
            Some(peer) => self.run_peer(peer, case, workspace, &mut record)?,
            None => self.run_strategy(case, workspace, &mut record)?,
        };
        let would_not_fit = log.contains(TOO_MANY_RULES) && !record.command.contains("--max-rules");
        let lacked_memory = would_not_fit || ALLOCATION_FAILURES.iter().any(|sign| log.contains(sign));
        if record.status == Status::Error && lacked_memory {
            record.status = Status::OutOfMemory;
        }
        if !record.is_solved() {
            record.log = end_of(&self.without_paths(&log, workspace));
        }
        Ok(record)
    }

    fn run_peer(
        &self,
        peer: &Peer,
        case: Case,
        workspace: &Workspace,
        record: &mut Record,
    ) -> Result<String> {
        let arguments = case.words(&workspace.prefix()).split_off(1);
        let patterns = peer.patterns();
        let stdout = if patterns.is_empty() { Capture::Nothing } else { Capture::Ends };
        let mut job = Job { patterns, ..self.job(&peer.command.program, arguments, stdout) };
        job.time_limit += Duration::from_secs_f64(peer.startup_seconds);
        let outcome = job.run()?;
        let mut log = format!("{}\n{}", outcome.stdout.trim_end(), outcome.stderr.trim_end());
        let exit_code = if let Ending::Exited(code) = outcome.ending { Some(code) } else { None };
        let Reading { mut progress, own_seconds, status } = peer.read(&outcome.sightings, exit_code);
        if let Some(own) = own_seconds {
            let left_out = (outcome.usage.wall_seconds - own).max(0.0);
            progress
                .trace
                .iter_mut()
                .for_each(|step| step.0 = ((step.0 - left_out).max(0.0) * 1e6).round() / 1e6);
        }
        (record.figures, record.trace) = (progress.figures, progress.trace);
        (record.usage, record.own_seconds) = (outcome.usage, own_seconds);
        record.status = match outcome.ending {
            Ending::Exited(_) if own_seconds.is_some_and(|own| own >= self.limits.seconds) => Status::Timeout,
            Ending::Exited(_) => status.unwrap_or_else(|reason| {
                log = format!("{}\n{reason}", log.trim_end());
                Status::Error
            }),
            _ => failure(&outcome),
        };
        Ok(format!("{}\n{}", log.trim_end(), outcome.ending))
    }

    fn run_strategy(&self, case: Case, workspace: &Workspace, record: &mut Record) -> Result<String> {
        let words = case.words(&workspace.prefix());
        let mut job =
            self.job(&self.executable, [&["measure".to_owned()], &words[..]].concat(), Capture::Whole);
        if !self.config.ground_only {
            // It stops itself at the limit, and then needs a moment to hand over its best solution.
            job.time_limit += HANDOVER + job.time_limit / 20;
        }
        let outcome = job.run()?;
        let last = outcome.stdout.lines().rev().find_map(|line| serde_json::from_str::<Progress>(line).ok());
        let Progress { status, figures, solution, trace } = last.unwrap_or_default();
        record.status = match (&outcome.ending, status) {
            (Ending::Exited(0), Some(_)) if outcome.usage.wall_seconds > self.limits.seconds => {
                Status::Timeout
            }
            (Ending::Exited(0), Some(status)) => status,
            _ => failure(&outcome),
        };
        record.check = match solution {
            Some(solution) => {
                Some(workspace.verdict(case, &solution, |file| self.check(file, &words, workspace))?)
            }
            None if figures.objective.is_some() => {
                Some(Check::Unverified("the run ended before it handed over its solution".into()))
            }
            None => None,
        };
        (record.figures, record.trace, record.usage) = (figures, trace, outcome.usage);
        Ok(match outcome.ending {
            Ending::Exited(0) => outcome.stderr,
            ending => format!("{}\n{ending}", outcome.stderr.trim_end()),
        })
    }

    fn check(&self, solution: &Path, words: &[String], workspace: &Workspace) -> Result<(Check, bool)> {
        let arguments = [&["verify".to_owned(), solution.display().to_string()], words].concat();
        let job = Job {
            time_limit: Duration::from_secs_f64(self.config.check_seconds),
            memory_limit: self.spare_memory,
            ..self.job(&self.executable, arguments, Capture::Whole)
        };
        let outcome = job.run()?;
        let tidy = |reason: String| end_of(&self.without_paths(&reason, workspace));
        let verdict = match serde_json::from_str(&outcome.stdout) {
            Ok(Check::Passed) => Check::Passed,
            Ok(Check::Failed(reason)) => Check::Failed(tidy(reason)),
            Ok(Check::Unverified(reason)) => Check::Unverified(tidy(reason)),
            Err(_) => Check::Unverified(tidy(format!("{}\nthe checker {}", outcome.stderr, outcome.ending))),
        };
        Ok((verdict, matches!(outcome.ending, Ending::Timeout | Ending::OutOfMemory)))
    }

    fn job(&self, program: &Path, arguments: Vec<String>, stdout: Capture) -> Job {
        Job {
            program: program.into(),
            arguments,
            folder: self.config.folder.clone().into(),
            time_limit: Duration::from_secs_f64(self.limits.seconds),
            memory_limit: self.limits.memory_bytes,
            stdout,
            patterns: Vec::new(),
        }
    }

    /// Records are published, so they should not tell where the sweep ran.
    fn without_paths(&self, text: &str, workspace: &Workspace) -> String {
        let folders = [Some((self.config.folder.clone(), "")), std::env::home_dir().map(|home| (home, "~/"))];
        let folders = folders.into_iter().flatten().filter(|(folder, _)| folder.parent().is_some());
        folders.fold(text.replace(&workspace.prefix(), ""), |text, (folder, short)| {
            text.replace(&format!("{}{MAIN_SEPARATOR}", folder.display()), short)
        })
    }
}

fn failure(outcome: &Outcome) -> Status {
    match outcome.ending {
        Ending::Timeout => Status::Timeout,
        Ending::OutOfMemory => Status::OutOfMemory,
        Ending::Exited(_) | Ending::Crashed(_) => Status::Error,
    }
}

fn end_of(log: &str) -> String {
    let lines: Vec<&str> = log.trim().lines().collect();
    let last = &lines[lines.len().saturating_sub(LOG_LINES)..];
    last.iter().map(|line| line.chars().take(LOG_LINE_LENGTH).collect()).collect::<Vec<String>>().join("\n")
}
