//! Clauses that keep a solution from being found again.

use std::cmp::Reverse;

use super::search::ASSUMED;
use super::trail::{Conflict, OUTSIDE, Reason};
use super::{Engine, Lit};

impl Engine {
    /// Forbids, for good, that these literals of the present solution hold together again.
    /// The search made no assumptions.
    pub(crate) fn exclude(&mut self, mut lits: Vec<Lit>) {
        lits.retain(|&lit| !self.trail.holds_at_root(lit));
        lits.sort_unstable();
        let mut clause: Vec<_> = self.deciding(&lits).unwrap_or(lits).into_iter().map(|lit| !lit).collect();
        clause.sort_unstable();
        clause.dedup_by_key(|lit| lit.view());
        // When a subtree is done, its clause replaces those of its leaves, so that few stay.
        while let Some(earlier) = self.exclusions.pop_if(|earlier| self.clauses.is_weaker(*earlier, &clause))
        {
            self.clauses.remove(earlier);
        }
        clause.sort_by_cached_key(|&lit| Reverse(self.trail.level_of(!lit)));
        if clause.is_empty() {
            self.refuted = true;
        } else if let Reason::Clause(added) = self.assert_first(&clause, 0) {
            self.exclusions.push(added);
        }
    }

    /// Takes it as a conflict that these literals of the present solution hold together. Search learns from
    /// that and goes on nearby, but may forget it.
    pub(crate) fn reject(&mut self, lits: Vec<Lit>) {
        debug_assert!(lits.iter().all(|&lit| self.trail.is_true(lit)));
        let reason = self.trail.store(OUTSIDE, lits);
        self.resolve(Conflict { lit: Lit::FALSE, reason });
    }

    /// The decisions that led to these sorted literals, if the literals imply them in turn.
    fn deciding(&self, lits: &[Lit]) -> Option<Vec<Lit>> {
        let highest = lits.iter().map(|&lit| self.trail.level_of(lit)).max()?;
        let is_implied = |decision: &Lit| {
            lits.get(lits.partition_point(|lit| lit < decision))
                .is_some_and(|lit| lit.view() == decision.view())
        };
        (ASSUMED + 1..=highest).map(|level| Some(self.trail.decision(level)).filter(is_implied)).collect()
    }
}
