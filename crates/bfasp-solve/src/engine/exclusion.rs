//! Clauses that keep a listed solution from being found again.

use std::cmp::Reverse;

use super::search::ASSUMED;
use super::trail::Reason;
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
