//! Sweeps for bfasp: from a TOML config to measured runs, stored results, tables and plots.
//!
//! A [`Sweep`] runs each measurement in a process of its own and appends a record for it. [`Results`]
//! reads the records back, cross-checks their answers and writes reports; a [`Comparison`] holds two
//! sets of results against each other. This crate neither grounds nor solves: it runs the current
//! executable again, which must offer the subcommands that [`protocol`] describes.

mod compare;
mod config;
mod error;
mod fingerprint;
mod machine;
mod process;
pub mod protocol;
mod report;
mod results;
mod statistics;
mod sweep;

pub use compare::{Comparison, Tolerance};
pub use config::Host;
pub use error::Error;
pub use results::Results;
pub use sweep::{Condition, Selection, Shard, Sweep};
