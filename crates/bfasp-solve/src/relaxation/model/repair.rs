//! Rounding by clause learning: search follows the point, surest columns first, and mends what breaks.
//!
//! It knows every constraint, so it serves where side constraints defeat the other ways to round.

use bfasp_program::{Num, Program};
use rand::Rng;

use super::problem::Relaxed;
use crate::api::Options;
use crate::engine::Lit;
use crate::optimise::unit_effort;
use crate::presolve::size;
use crate::solver::{Answer, Solver};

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
        if self.solver.is_some() {
            0
        } else {
            self.options.tuning.portfolio.building_effort * size(program) as u64
        }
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
            let lits = solver.pin([(var, Num::clamped(goal as i64))]);
            wishes.extend(lits.into_iter().map(|lit| ((doubt * 1e3) as u64, -cost.abs(), lit)));
        }
        wishes.sort_unstable();
        let wishes: Vec<Lit> = wishes.into_iter().map(|(.., lit)| lit).collect();
        solver.engine.follow(&wishes);
        let (start, total) = (solver.engine.work(), solver.cost.as_ref()?.total);
        let deadline = start + work / unit_effort(program);
        loop {
            if let Some(cutoff) = self.incumbent.cost().finite() {
                solver.engine.add_clause([total.at_most(cutoff - 1)]);
            }
            let budget = deadline.saturating_sub(solver.engine.work());
            let Ok(Answer::Solution(solution)) = solver.search(&[], budget) else { break };
            attempts.solutions += u64::from(self.incumbent.offer(solution));
            if solver.engine.work() >= deadline {
                break;
            }
        }
        attempts.work += unit_effort(program) * (solver.engine.work() - start) + 60 * wishes.len() as u64;
        self.note_best();
        Some(())
    }
}
