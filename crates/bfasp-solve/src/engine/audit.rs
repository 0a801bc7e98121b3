//! Checks of each explanation, for the feature `check-explanations`.
//!
//! The literals must have held before the bound that they explain. And from the root's bounds, those
//! literals and the bound's negation alone, the constraint must reach a conflict from scratch.

use super::propagator::Context;
use super::trail::{CYCLE, DISEQUALITY, OUTSIDE, Reason, Trail};
use super::{Engine, Lit, Propagator, Sum, TOP, View, saturate};

/// The search for a point that disproves a cycle's conclusion tries this many boxes.
const MOST_BOXES: usize = 200;

impl Engine {
    pub(super) fn audit(&mut self, lit: Lit, reason: Reason, position: usize, because: &[Lit]) {
        for &antecedent in because {
            let held = self.trail.lower_before(antecedent.view(), position) >= antecedent.value();
            assert!(held, "{reason:?} explains {lit:?} by {antecedent:?}, which did not hold");
        }
        let Some(mut bounds) = self.root_with(because, !lit) else { return };
        let refuted = match reason {
            // A cycle's premises are not kept, so `audit_cycle` has checked it already.
            Reason::Given | Reason::Stored { propagator: CYCLE | OUTSIDE, .. } => true,
            Reason::Stored { propagator: DISEQUALITY, .. } => self.values.are_violated(&mut bounds),
            Reason::Clause(clause) => self.clauses.lits(clause).all(|lit| bounds.is_false(lit)),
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

    /// A sum of inequalities sees further than bounds do, so this looks for a point that meets them
    /// all and fails `lit`, by narrowing and halving boxes.
    pub(super) fn audit_cycle(&self, lit: Lit, because: &[Lit], premises: &[Sum]) {
        let mut boxes = Vec::from_iter(self.root_with(because, !lit));
        for _ in 0..MOST_BOXES {
            let Some(mut bounds) = boxes.pop() else { return };
            if !(0..8).all(|_| premises.iter().all(|premise| narrow(premise, &mut bounds))) {
                continue;
            }
            let views = premises.iter().flat_map(|premise| &premise.terms).map(|&(_, view)| view);
            let Some(open) = views.clone().find(|&view| bounds.fixed(view).is_none()) else {
                let is_a_point = views.clone().all(|view| bounds.lower(view).abs() != TOP);
                let meets_all = premises.iter().all(|premise| premise.lower(&bounds) <= 0);
                assert!(!(is_a_point && meets_all), "{premises:?} and {because:?} do not imply {lit:?}");
                continue;
            };
            let middle = bounds.lower(open).midpoint(bounds.upper(open)).min(bounds.upper(open) - 1);
            for half in [open.at_least(middle + 1), open.at_most(middle)] {
                boxes.push_mut(bounds.clone()).set(half, Reason::Given).expect("the half is in the box");
            }
        }
    }

    /// The root's bounds with these literals, unless they contradict each other.
    fn root_with(&self, lits: &[Lit], other: Lit) -> Option<Trail> {
        let mut bounds = Trail::default();
        for view in (0..self.trail.variable_count()).map(View::of_variable) {
            bounds.add_variable(self.trail.root_lower(view), -self.trail.root_lower(-view));
        }
        lits.iter().chain([&other]).try_for_each(|&lit| bounds.set(lit, Reason::Given)).ok()?;
        Some(bounds)
    }
}

/// Narrows the bounds by `sum <= 0`, and tells whether that may still hold.
fn narrow(sum: &Sum, bounds: &mut Trail) -> bool {
    sum.terms.iter().enumerate().all(|(position, &(coefficient, view))| {
        let mut others = sum.clone();
        others.terms.remove(position);
        let most = saturate((-others.lower(bounds)).div_euclid(coefficient.into()));
        bounds.set(view.at_most(most), Reason::Given).is_ok()
    })
}

impl Trail {
    /// Makes a literal true, unless it is false.
    pub(crate) fn confine(&mut self, lit: Lit) -> bool {
        self.set(lit, Reason::Given).is_ok()
    }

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
