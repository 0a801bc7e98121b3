//! Random bfasp programs, and helpers that hold a strategy against the definition.
//!
//! The author of a strategy needs one line:
//!
//! ```
//! bfasp_testkit::assert_sound(&bfasp_ground::strategies::BottomUp, 20);
//! ```
//!
//! Each program is solved by brute force from the definition of a stable solution. Then, under
//! `exhaustive` and under each strategy that is tested:
//!
//! - a program is refused if the definition calls it invalid, and by all with the same words;
//! - the shown solutions, or the optimum, are those of the definition, whatever the solver's options;
//! - each solution passes the checker;
//! - one thread and several give the same ground program;
//! - the ground program, written out and read back, has the same solutions.
//!
//! The checker is tested too: it must pass the stable solutions, and nothing else.

mod oracle;
mod pipeline;
mod properties;
mod sketch;

use std::cell::RefCell;
use std::fmt;
use std::ops::AddAssign;

use bfasp_ground::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

/// Holds a strategy against `exhaustive` and the definition on this many random programs.
///
/// # Panics
///
/// With a small program that shows the fault, if there is one.
#[track_caller]
pub fn assert_sound(strategy: &dyn Strategy, programs: u32) {
    if let Err(counterexample) = try_programs(&[strategy], programs, 0) {
        panic!("{counterexample}");
    }
}

/// Like [`assert_sound`], for several strategies and the programs of any seed.
///
/// A strategy that does not claim to be sound is excused on the programs that it warns about.
pub fn try_programs(strategies: &[&dyn Strategy], programs: u32, seed: u64) -> Result<Tally, Counterexample> {
    let mut runner = TestRunner::new(Config {
        cases: programs,
        rng_seed: RngSeed::Fixed(seed),
        max_shrink_iters: 20_000,
        max_shrink_time: 30_000,
        failure_persistence: None,
        ..Config::default()
    });
    let tally = RefCell::new(Tally::default());
    let result = runner.run(&sketch::Sketches, |sketch| {
        *tally.borrow_mut() += properties::hold(&sketch, strategies).map_err(TestCaseError::fail)?;
        Ok(())
    });
    match result {
        Ok(()) => Ok(tally.into_inner()),
        Err(TestError::Fail(fault, sketch)) => {
            Err(Counterexample { fault: fault.to_string(), model: sketch.to_string() })
        }
        Err(TestError::Abort(reason)) => unreachable!("no program is rejected, yet: {reason}"),
    }
}

/// What kinds of program were tried, which tells whether a clean run means anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// All of them.
    pub programs: u64,
    /// Those that were refused as invalid.
    pub refused: u64,
    /// Those with a solution.
    pub satisfiable: u64,
    /// Those of which a strategy kept fewer rules than `exhaustive`.
    pub pruned: u64,
    /// Those that brute force did not settle, and whose answers were therefore not compared.
    pub unsettled: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.programs += other.programs;
        self.refused += other.refused;
        self.satisfiable += other.satisfiable;
        self.pruned += other.pruned;
        self.unsettled += other.unsettled;
    }
}

/// A fault, with a small model that shows it. It prints as a model file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// What went wrong.
    pub fault: String,
    /// The model's text. Its reals are solved on a grid of 0.1.
    pub model: String,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fault.lines().try_for_each(|line| writeln!(f, "% {line}"))?;
        f.write_str(&self.model)
    }
}

impl std::error::Error for Counterexample {}
