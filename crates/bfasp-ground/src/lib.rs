//! Flattening, analysis and grounding strategies for bfasp.
//!
//! [`ground`] flattens a model's rules and analyses them ([`Analysis`]), asks a [`Strategy`] for a
//! [`Plan`], and runs the plan on one parallel, semi-naive engine. [`analyze`] shows the steps.

mod analysis;
mod condition;
mod draft;
mod engine;
mod fixed;
mod flat;
mod grounding;
mod options;
mod plan;
mod query;
mod report;
mod search;
mod simplify;
pub mod strategies;
mod strategy;
mod write;

pub use analysis::{Analysis, Component, Hazard};
pub use condition::Condition;
pub use draft::Draft;
pub use flat::{FlatRule, Occurrence, OccurrenceId};
pub use grounding::{Grounding, Stats, ground};
pub use options::{Error, Options};
pub use plan::{Instance, Level, Plan, Request};
pub use report::analyze;
pub use strategy::{Registry, Strategy};

/// Room to recurse over the deepest rule that the language allows. Untouched pages cost nothing.
const STACK_BYTES: usize = 64 << 20;

/// `None` if the system refuses the threads; the work then stays on the caller's.
fn thread_pool(threads: usize) -> Option<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build().ok()
}

fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}
