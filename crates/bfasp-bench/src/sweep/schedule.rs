//! Hands a sweep's runs to its jobs, and stores their records as they come.

use std::path::Path;
use std::sync::Arc;
use std::thread;

use crossbeam::channel;

use super::Sweep;
use super::progress::Meter;
use super::runner::Runner;
use super::workspace::Workspace;
use crate::error::Result;
use crate::results::{Journal, Parameters, Record, Results, Slot};

pub(super) struct Schedule<'a> {
    pub(super) sweep: &'a Sweep,
    pub(super) runner: &'a Runner<'a>,
    pub(super) scratch: &'a Path,
    pub(super) meter: &'a Meter,
    pub(super) journal: Journal,
    pub(super) results: Results,
}

impl Schedule<'_> {
    pub(super) fn complete(mut self, slots: &[Slot]) -> Result<Results> {
        let Sweep { config, layout, .. } = self.sweep;
        let row = |slot: &Slot| layout.instances[slot.instance].row;
        // Whether a row is skipped depends on all the rows before it, so these must be finished first.
        for batch in slots.chunk_by(|one, other| !config.skip_larger || row(one) == row(other)) {
            let (skipped, wanted): (Vec<Slot>, _) =
                batch.iter().partition(|&&slot| self.sweep.skips(&self.results, slot));
            for slot in skipped {
                self.store(slot, self.runner.skipped(slot, self.sweep.case(slot.instance)))?;
            }
            self.run(&wanted)?;
        }
        Ok(self.results)
    }

    fn run(&mut self, slots: &[Slot]) -> Result<()> {
        let Schedule { sweep, runner, meter, .. } = *self;
        let (enqueue, queue) = channel::unbounded();
        for slots in slots.chunk_by(|one, other| one.instance == other.instance) {
            let instance = slots[0].instance;
            let workspace =
                Arc::new(Workspace::new(sweep.case(instance), self.scratch.join(instance.to_string())));
            for &slot in slots {
                enqueue.send((slot, Arc::clone(&workspace))).expect("the queue is open");
            }
        }
        let queue = &queue;
        thread::scope(|scope| {
            // A job waits until its record is stored, so that no run starts after one could not be.
            let (report, reports) = channel::unbounded();
            for _ in 0..runner.provenance.jobs {
                let report = report.clone();
                scope.spawn(move || {
                    for (slot, workspace) in queue.try_iter() {
                        meter.started(sweep.layout.describe(slot));
                        let (done, stored) = channel::bounded::<()>(0);
                        report
                            .send((slot, runner.run(slot, &workspace), done))
                            .expect("every report is read");
                        stored.recv().ok();
                    }
                });
            }
            drop(report);
            let mut outcome = Ok(());
            for (slot, record, _done) in reports {
                outcome = outcome.and(record.and_then(|record| self.store(slot, record)));
                if outcome.is_err() {
                    queue.try_iter().for_each(drop);
                }
            }
            outcome
        })
    }

    fn store(&mut self, slot: Slot, record: Record) -> Result<()> {
        let files = self.sweep.case(slot.instance).files(&self.sweep.config.contenders[slot.column]);
        self.sweep.inputs.verify(&files)?;
        self.journal.append(&record)?;
        self.meter.finished(&self.sweep.layout.describe(slot), &record);
        self.results.add(record);
        Ok(())
    }
}

/// Whether the slot's column hit a limit on every run of an earlier row that is no larger.
pub(super) fn failed_smaller_row(results: &Results, slot: Slot) -> bool {
    let layout = &results.layout;
    let row = layout.instances[slot.instance].row;
    let failed = |earlier: usize| {
        let mut slots = layout.instances_of(earlier).flat_map(|instance| layout.slots(instance, slot.column));
        slots.all(|slot| results.get(slot).is_some_and(Record::hit_limit))
    };
    (0..row).any(|earlier| is_no_larger(&layout.rows[earlier], &layout.rows[row]) && failed(earlier))
}

/// Numbers must be no larger and other parameters equal. Instance files are as large as their order says.
fn is_no_larger(earlier: &Parameters, later: &Parameters) -> bool {
    let is_no_larger = |name: &String| match (earlier.number(name), later.number(name)) {
        (Some(earlier), Some(later)) => earlier <= later,
        _ => name == "instance" || earlier.get(name) == later.get(name),
    };
    earlier.0.keys().chain(later.0.keys()).all(is_no_larger)
}
