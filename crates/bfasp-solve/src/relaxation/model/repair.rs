//! Rounding by clause learning. The decisions that are integral at the point are assumed, and search follows the
//! point for the others, surest first. Where that leaves nothing better, those in the core that cost least to
//! change are let go.
//!
//! It knows every constraint, so it serves where side constraints defeat the other ways to round.

use bfasp_program::{Num, Program};
use rand::Rng;
use rustc_hash::FxHashSet;

use super::problem::Relaxed;
use crate::api::Options;
use crate::engine::Lit;
use crate::optimise::{building_effort, unit_effort};
use crate::solver::{Answer, Solver};

/// One part in this of a core is let go.
const RELEASED: usize = 4;

/// An engine for the relaxation's heuristics, which is built when it is first needed.
pub(super) struct Mender {
    pub(super) options: Options,
    solver: Option<Solver>,
}

impl Mender {
    pub(super) fn new(options: &Options) -> Mender {
        Mender { options: options.clone(), solver: None }
    }

    /// The effort of building the engine, if that is still to do.
    pub(super) fn entry_fee(&self, program: &Program) -> u64 {
        if self.solver.is_some() { 0 } else { building_effort(program, &self.options) }
    }

    pub(super) fn solver(&mut self, program: &Program, work: &mut u64) -> Option<&mut Solver> {
        *work += self.entry_fee(program);
        if self.solver.is_none() {
            self.solver = Solver::new(program, &self.options).ok();
        }
        self.solver.as_mut()
    }
}

impl Relaxed<'_, '_> {
    /// Looks for ever better solutions near a point, for about `work`.
    pub(super) fn repair(&mut self, point: &[f64], work: u64) -> Option<()> {
        let (model, program, attempts) = (self.model, self.verifier.program, &mut *self.attempts);
        let solver = attempts.mender.solver(program, &mut attempts.work)?;
        let mut wishes = Vec::new();
        for (column, &var) in model.decisions.iter().enumerate() {
            let (value, cost) = (point[column], model.costs[column]);
            // What has a price is bought only if the point is sure of it, or if search finds no way around it.
            let lean = if attempts.roundings.is_multiple_of(2) { -0.45 * cost.signum() as f64 } else { 0.0 };
            let goal = (value + lean).round();
            let doubt = (value - goal).abs() * attempts.random.random_range(0.9..1.1);
            let saving = if goal > model.spans[column].lo as f64 { cost } else { -cost };
            let lits = solver.pin([(var, Num::clamped(goal as i64))]);
            wishes.extend(lits.into_iter().map(|lit| ((doubt * 1e3) as u64, saving, lit)));
        }
        wishes.sort_unstable();
        let mut held =
            Vec::from_iter(wishes.iter().take_while(|&&(doubt, ..)| doubt == 0).map(|&(.., lit)| lit));
        solver.engine.follow(&Vec::from_iter(wishes.iter().map(|&(.., lit)| lit)));
        let (start, total) = (solver.engine.work(), solver.cost.as_ref()?.total);
        let deadline = start + work / unit_effort(program);
        while solver.engine.work() <= deadline {
            if let Some(limit) = self.incumbent.cost().finite().map(|cutoff| total.at_most(cutoff - 1))
                && !solver.engine.trail().holds_at_root(limit)
            {
                solver.engine.add_clause([limit]);
            }
            match solver.search(&held, deadline.saturating_sub(solver.engine.work())) {
                Ok(Answer::Solution(solution)) => {
                    attempts.solutions += u64::from(self.incumbent.offer(solution))
                }
                Ok(Answer::Core(core)) if !core.is_empty() => release(&mut held, &core),
                _ => break,
            }
            solver.engine.charge(1 + held.len() as u64);
        }
        attempts.work += unit_effort(program) * (solver.engine.work() - start) + 60 * wishes.len() as u64;
        self.note_best();
        Some(())
    }
}

/// Lets go of the members of a core that come last.
fn release(held: &mut Vec<Lit>, core: &[Lit]) {
    let members = FxHashSet::from_iter(core.iter().map(|lit| lit.view()));
    let last = held.iter().rev().filter(|lit| members.contains(&lit.view()));
    let released = FxHashSet::from_iter(last.take(core.len().div_ceil(RELEASED)).copied());
    held.retain(|lit| !released.contains(lit));
}
