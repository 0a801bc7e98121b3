//! Stored results: the records of a sweep, arranged by its layout.

mod agreement;
mod layout;
mod record;
mod store;

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexSet;

pub(crate) use self::agreement::contradict;
pub(crate) use self::layout::{Column, Instance, Layout, Parameters, Published, Slot};
pub(crate) use self::record::{Build, FORMAT, Limits, Provenance, Record};
pub(crate) use self::store::Journal;
use crate::error::{Error, IoContext, Result};
use crate::fingerprint::Fingerprint;
use crate::protocol::{Check, Sense, Status};
use crate::statistics::Sample;

/// The stored runs of one sweep.
///
/// Of the records in a folder, the newest for each run counts, and only if it was made with the
/// build, model, instance, options and limits that the last sweep into that folder had.
#[derive(Clone, Debug)]
pub struct Results {
    pub(crate) layout: Layout,
    records: HashMap<(Fingerprint, u32), Record>,
}

/// An answer that cannot be right, or two that cannot both be.
pub(crate) struct Finding {
    pub(crate) instance: usize,
    pub(crate) columns: [usize; 2],
    /// Whether only sound columns are involved. An unsound one is allowed to be wrong.
    pub(crate) is_fault: bool,
    pub(crate) text: String,
}

impl Results {
    /// Reads the sweep in a folder, or else the sweeps in its subfolders.
    pub fn load(folder: &Path) -> Result<Vec<Results>> {
        let holds_runs = |folder: &Path| store::record_files(folder).is_ok_and(|files| !files.is_empty());
        let mut folders = if holds_runs(folder) { vec![folder.to_owned()] } else { store::entries(folder)? };
        folders.retain(|folder| holds_runs(folder));
        if folders.is_empty() {
            return Err(Error(format!("there is no runs.jsonl in {} or its subfolders", folder.display())));
        }
        folders.iter().map(|folder| Results::load_one(folder)).collect()
    }

    fn load_one(folder: &Path) -> Result<Results> {
        let records = store::read_records(folder)?;
        if records.is_empty() {
            return Err(Error(format!("{} holds no finished run", folder.display())));
        }
        let full_path = folder.canonicalize().context("read", folder)?;
        let name = full_path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let layout = store::read_layout(folder)?.unwrap_or_else(|| Layout::around(name, &records));
        Ok(Results::new(layout, records))
    }

    /// What a folder already holds for a sweep that is about to run.
    pub(crate) fn stored(layout: Layout, folder: &Path) -> Result<Results> {
        Ok(Results::new(layout, store::read_records(folder)?))
    }

    pub(crate) fn new(layout: Layout, records: Vec<Record>) -> Results {
        let mut results = Results { layout, records: HashMap::new() };
        records.into_iter().for_each(|record| results.add(record));
        results
    }

    /// The sweep's name.
    pub fn name(&self) -> &str {
        &self.layout.name
    }

    /// Why these results are not to be trusted: sound columns that disagree, solutions that failed the
    /// checker, or runs that all ended in an error.
    pub fn faults(&self) -> Vec<String> {
        if let Some(first) = self.runs().next()
            && self.runs().all(|run| run.status == Status::Error)
        {
            return vec![format!("every run ended in an error, the first with:\n{}", first.log)];
        }
        self.findings().into_iter().filter(|finding| finding.is_fault).map(|finding| finding.text).collect()
    }

    /// What else a reader of the figures must know.
    pub fn caveats(&self) -> Vec<String> {
        let count = |test: fn(&Record) -> bool| self.runs().filter(|run| test(run)).count();
        let Layout { instances, columns, repetitions, .. } = &self.layout;
        let planned = instances.len() * columns.len() * *repetitions as usize;
        let stored = self.runs().count();
        let counts = [
            (planned - stored, "Runs that are still missing"),
            (count(|run| run.status == Status::Error), "Runs that ended in an error"),
            (count(|run| matches!(run.check, Some(Check::Unverified(_)))), "Solutions left unverified"),
            (
                self.records.len().saturating_sub(stored),
                "Stored runs that are left out, being of another build, model, instance, option or limit",
            ),
        ];
        let mut caveats: Vec<String> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{what}: {count}."))
            .collect();
        for (kind, names) in [("builds", self.builds()), ("machines", self.machines())] {
            if names.len() > 1 {
                caveats.push(format!(
                    "These figures mix {} {kind}: {}.",
                    names.len(),
                    Vec::from_iter(names).join("; ")
                ));
            }
        }
        let allowed = self.findings().into_iter().filter(|finding| !finding.is_fault);
        caveats.extend(allowed.map(|finding| format!("With an unsound column: {}.", finding.text)));
        caveats
    }

    pub(crate) fn add(&mut self, record: Record) {
        self.records.insert((record.setup.clone(), record.repetition), record);
    }

    pub(crate) fn get(&self, slot: Slot) -> Option<&Record> {
        self.records.get(&(self.layout.setup(slot)?.clone(), slot.repetition))
    }

    pub(crate) fn repetitions(&self, instance: usize, column: usize) -> impl Iterator<Item = &Record> {
        self.layout.slots(instance, column).filter_map(|slot| self.get(slot))
    }

    /// The median wall time of an instance's repetitions, if it counts as solved.
    pub(crate) fn seconds(&self, instance: usize, column: usize) -> Option<f64> {
        self.repetitions(instance, column).map(Record::seconds).collect::<Sample>().median()
    }

    /// The runs behind one cell of a table.
    pub(crate) fn cell(&self, row: usize, column: usize) -> Vec<&Record> {
        self.layout.instances_of(row).flat_map(|instance| self.repetitions(instance, column)).collect()
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = &Record> {
        (0..self.layout.instances.len()).flat_map(|instance| self.runs_on(instance)).map(|(_, run)| run)
    }

    fn runs_on(&self, instance: usize) -> impl Iterator<Item = (usize, &Record)> {
        let columns = 0..self.layout.columns.len();
        columns.flat_map(move |column| self.repetitions(instance, column).map(move |run| (column, run)))
    }

    pub(crate) fn sense(&self, instance: usize) -> Option<Sense> {
        self.runs_on(instance).find_map(|(_, run)| run.figures.sense)
    }

    pub(crate) fn builds(&self) -> IndexSet<String> {
        let builds = self.runs().filter(|run| !run.column.peer).map(|run| &run.provenance.build);
        builds.map(|build| format!("{} ({})", build.version, build.binary.as_str())).collect()
    }

    pub(crate) fn machines(&self) -> IndexSet<String> {
        self.runs().map(|run| run.provenance.machine.to_string()).collect()
    }

    pub(crate) fn findings(&self) -> Vec<Finding> {
        (0..self.layout.instances.len()).flat_map(|instance| self.findings_on(instance)).collect()
    }

    fn findings_on(&self, instance: usize) -> Vec<Finding> {
        let (layout, sense) = (&self.layout, self.sense(instance));
        let runs: Vec<_> = self.runs_on(instance).collect();
        let says = |column, run: &Record| format!("{} says {}", layout.label(column), run.answer());
        let mut found = IndexSet::new();
        for (position, &(column, run)) in runs.iter().enumerate() {
            if let Some(failure @ Check::Failed(_)) = &run.check {
                found.insert(([column; 2], format!("{}, but the {failure}", says(column, run))));
            }
            // One witness for each run is enough, and one that is sound weighs more.
            let witnesses = runs[..position].iter().filter(|(_, earlier)| contradict(earlier, run, sense));
            if let Some(&(other, earlier)) = witnesses.min_by_key(|(_, earlier)| !earlier.column.sound) {
                let text = format!("answers disagree: {}, {}", says(other, earlier), says(column, run));
                found.insert(([other, column], text));
            }
        }
        let finding = |(columns, text): ([usize; 2], String)| Finding {
            instance,
            columns,
            is_fault: columns.iter().all(|&column| layout.columns[column].sound),
            text: format!("{}: {text}", layout.describe_instance(instance)),
        };
        found.into_iter().map(finding).collect()
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// A solved run of one second, with some fields replaced.
    pub(crate) fn record(changes: Value) -> Record {
        let mut record = json!({
            "format": 1, "row": {"n": 1}, "seed": 1, "strategy": "a", "options": {}, "sound": true,
            "peer": false, "repetition": 1, "status": "optimal", "wall_seconds": 1.0, "cpu_seconds": 1.0,
            "peak_memory_bytes": 1 << 20, "command": "true", "limits": {"seconds": 10.0, "memory_bytes": 1 << 30},
            "provenance": {
                "build": {"version": "1", "binary": "b"}, "jobs": 1, "started": "2020-01-01T00:00:00Z",
                "machine": {"cpu": "c", "cores": 1, "memory_gib": 1, "os": "o"},
            },
        });
        record.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        record["setup"] = json!(Fingerprint::of(&[&record["row"], &record["seed"], &record["strategy"]]));
        serde_json::from_value(record).unwrap()
    }

    pub(crate) fn results(changes: impl IntoIterator<Item = Value>) -> Results {
        let records: Vec<Record> = changes.into_iter().map(record).collect();
        Results::new(Layout::around("test".into(), &records), records)
    }

    #[test]
    fn only_sound_columns_must_agree() {
        let answers =
            |sound| [json!({"objective": 1}), json!({"strategy": "b", "objective": 2, "sound": sound})];
        let text = "n=1 seed=1: answers disagree: a says optimal 1, b says optimal 2";
        assert_eq!(results(answers(true)).faults(), [text]);
        assert!(results(answers(false)).faults().is_empty());
        assert!(results(answers(false)).caveats()[0].contains(text));
    }

    #[test]
    fn a_failed_check_is_a_fault_and_not_solved() {
        let results = results([json!({"objective": 1, "check": {"failed": "x is unfounded"}})]);
        assert!(results.faults()[0].ends_with("a says optimal 1, but the check FAILED: x is unfounded"));
        assert_eq!(results.seconds(0, 0), None);
    }

    #[test]
    fn mixed_builds_and_machines_are_named() {
        let mut other = record(json!({"seed": 2}));
        other.provenance.build.version = "2".into();
        other.provenance.machine.cores = 64;
        let records = vec![record(json!({})), other];
        let caveats = Results::new(Layout::around("test".into(), &records), records).caveats();
        assert!(caveats[0].contains("mix 2 builds") && caveats[1].contains("mix 2 machines"), "{caveats:?}");
    }
}
