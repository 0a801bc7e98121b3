//! Checks of each explanation, for the feature `check-explanations`.
//!
//! The literals must have held before the bound that they explain. And from the root's bounds, those
//! literals and the bound's negation alone, the constraint must reach a conflict from scratch.

use super::propagator::Context;
use super::trail::{BUILT_IN, Reason, Trail};
use super::{Engine, Lit, Propagator, View};

impl Engine {
    pub(super) fn audit(&mut self, lit: Lit, reason: Reason, position: usize, because: &[Lit]) {
        for &antecedent in because {
            let held = self.trail.lower_before(antecedent.view(), position) >= antecedent.value();
            assert!(held, "{reason:?} explains {lit:?} by {antecedent:?}, which did not hold");
        }
        let mut bounds = Trail::default();
        for view in (0..self.trail.variable_count()).map(View::of_variable) {
            bounds.add_variable(self.trail.root_lower(view), -self.trail.root_lower(-view));
        }
        if because.iter().chain([&!lit]).any(|&given| bounds.set(given, Reason::Given).is_err()) {
            return;
        }
        let refuted = match reason {
            Reason::Given | Reason::Stored { propagator: BUILT_IN, .. } => true,
            Reason::Clause(clause) => self.clauses.lits(clause).iter().all(|&lit| bounds.is_false(lit)),
            Reason::Linear { inequality, .. } => {
                let (condition, sum) = self.inequalities.get(inequality);
                bounds.is_true(condition) && sum.lower(&bounds) > 0
            }
            Reason::Lazy { propagator, .. } | Reason::Stored { propagator, .. } => {
                self.propagators.get(propagator).refutes(&mut bounds)
            }
        };
        assert!(refuted, "{reason:?} explains {lit:?} by {because:?}, which does not imply it");
    }
}

impl Trail {
    /// Fixes each view at its lower bound.
    pub(crate) fn fix_at_lower(&mut self, views: impl Iterator<Item = View>) {
        for view in views {
            self.set(view.at_most(self.lower(view)), Reason::Given).expect("the bound is in the domain");
        }
    }
}

/// Runs a propagator's code on bounds of its own.
pub(crate) fn with_context<T>(trail: &mut Trail, run: impl FnOnce(&mut Context<'_>) -> T) -> T {
    run(&mut Context { trail, propagator: 0, interrupt: &Default::default(), work: &mut 0 })
}

/// Whether a propagator without state reaches a conflict from these bounds.
pub(crate) fn fails_from_scratch(mut propagator: impl Propagator, bounds: &mut Trail) -> bool {
    loop {
        let length = bounds.events.len();
        let failed = with_context(bounds, |context| propagator.propagate(context, &[])).is_err();
        if failed || bounds.events.len() == length {
            return failed;
        }
    }
}
