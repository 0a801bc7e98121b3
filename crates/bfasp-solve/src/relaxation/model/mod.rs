//! The linear relaxation of any program, with cuts for its sums and its founded variables.
//!
//! Invariant: every solution gives an integer point that meets all rows and costs no more. Each column
//! then has its operand's value, or a better one where that is infinite.

mod barrier;
mod builder;
mod flow;
mod forcing;
mod founded;
mod gates;
mod indicators;
mod knapsack;
mod loops;
mod mixed;
mod network;
mod obedience;
mod order;
mod paths;
mod primitives;
mod problem;
mod reals;
mod repair;
mod rounding;
mod route;
mod sources;
#[cfg(test)]
mod tests;
mod values;

use bfasp_program::{Num, Program, VarId};

use self::barrier::Barrier;
use self::builder::linearise;
use self::forcing::Forcing;
use self::gates::Gates;
use self::loops::Sums;
use self::paths::PathClaim;
use self::problem::{Attempts, Relaxed};
use super::linear::{Row, Span};
use super::tree::BranchAndCut;
use super::verifier::Verifier;
use crate::api::Options;
use crate::portfolio::{Fact, Incumbent};
use crate::statistics::Statistics;

/// The reduced costs that clause learning gets count in this fraction.
const SHARED_SCALE: i64 = 1 << 10;

/// What the columns mean, and what cuts can be found for.
#[derive(Default)]
struct Model {
    /// Without what the constraints fix. Rows do not assume that, so that a loop through a required atom shows.
    spans: Vec<Span>,
    costs: Vec<i64>,
    /// The cost that no column carries.
    constant: i64,
    /// The first columns are these standard variables.
    decisions: Vec<VarId>,
    sums: Sums,
    paths: Vec<PathClaim>,
    barriers: Vec<Barrier>,
    forcing: Forcing,
    gates: Option<Gates>,
    sources: sources::Sources,
}

impl Model {
    /// Adds rows that may cut `point` off, and returns the effort. `spans` hold of all better solutions.
    fn separate(
        &self,
        point: &[f64],
        spans: &[Span],
        random: &mut impl rand::Rng,
        cuts: &mut Vec<Row>,
    ) -> u64 {
        let mut steps = self.sums.separate(point, &self.spans, cuts);
        steps +=
            self.paths.iter().map(|claim| claim.separate(point, [&self.spans, spans], cuts)).sum::<u64>();
        steps += self.forcing.separate(point, &self.spans, cuts);
        steps += self.barriers.iter().map(|barrier| barrier.separate(point, spans, cuts)).sum::<u64>();
        2 * steps + self.gates.as_ref().map_or(0, |gates| gates.separate(point, &self.spans, random, cuts))
    }
}

/// Branch-and-cut on a program's linear relaxation.
pub(super) struct Linearisation {
    model: Model,
    tree: BranchAndCut,
    attempts: Attempts,
    /// The spans of the decisions as clause learning knows them, and whether it has the reduced costs.
    shared: Vec<Span>,
    has_shared_costs: bool,
}

impl Linearisation {
    /// `None` if the objective has no linear form, or the numbers are too large.
    pub(super) fn new(program: &Program, options: &Options) -> Option<Linearisation> {
        let (model, formulation, work) = linearise(program, options)?;
        Some(Linearisation {
            attempts: Attempts::new(program, &formulation, options, work),
            tree: BranchAndCut::new(formulation, options.tuning.relaxation, options.interrupt.clone()),
            shared: model.spans[..model.decisions.len()].to_vec(),
            has_shared_costs: false,
            model,
        })
    }

    /// Searches for about `budget`. Returns false if it has to give up, and then its bound is void.
    pub(super) fn run(&mut self, verifier: &mut Verifier, incumbent: &Incumbent, budget: u64) -> bool {
        let mut problem = Relaxed { model: &self.model, attempts: &mut self.attempts, verifier, incumbent };
        problem.note_best();
        self.tree.run(&mut problem, budget);
        if self.attempts.is_stuck || verifier.met_overflow {
            return false;
        }
        incumbent.prove(self.bound());
        if self.bound() < incumbent.cost() {
            self.share(incumbent);
        }
        true
    }

    /// No solution better than the best known costs less than this.
    pub(super) fn bound(&self) -> Num {
        self.tree.bound().map_or(Num::INFINITY, |bound| Num::clamped(bound + self.model.constant))
    }

    pub(super) fn is_blind(&self) -> bool {
        self.tree.is_blind()
    }

    pub(super) fn work(&self) -> u64 {
        self.tree.work() + self.attempts.work
    }

    pub(super) fn statistics(&self) -> Statistics {
        Statistics { solutions: self.attempts.solutions, ..self.tree.statistics() }
    }

    /// Tells clause learning what is fixed, and the root's bound with its reduced costs. As an inequality
    /// that raises the bound and fixes decisions at every node of its search, and explains both.
    fn share(&mut self, incumbent: &Incumbent) {
        let ((spans, proof), decisions) = (self.tree.root(), &self.model.decisions);
        let changed =
            decisions.iter().zip(spans).zip(&mut self.shared).filter(|((_, span), known)| *span != *known);
        incumbent.share(changed.map(|((&var, &span), known)| {
            *known = span;
            Fact::Within { var, lo: span.lo, hi: span.hi }
        }));
        if let Some(proof) = proof.filter(|_| !self.has_shared_costs) {
            let (constant, terms) = proof.inequality(SHARED_SCALE, |column| column < decisions.len());
            let terms = terms.into_iter().map(|(column, weight)| (weight, decisions[column])).collect();
            let constant = constant + i128::from(SHARED_SCALE) * i128::from(self.model.constant);
            incumbent.share([Fact::Inequality { constant, terms, scale: SHARED_SCALE }]);
            self.has_shared_costs = true;
        }
    }
}
