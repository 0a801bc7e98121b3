//! Which violation to repair next: the greatest for the length of its dual edge (Forrest and Goldfarb, 1992).
//!
//! Keeping all those lengths exact would cost as much as the pivot itself. So they are left to go
//! stale, and are worked out afresh for the few violations that look greatest by the stale ones.

use super::basis::{Item, dot};
use super::{FEASIBILITY, Simplex};

const SHORTLIST: usize = 10;
const LEAST_WEIGHT: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct Violation {
    pub(super) item: Item,
    /// By how much the item must rise.
    pub(super) amount: f64,
    score: f64,
}

impl Simplex {
    pub(super) fn most_violated(&mut self) -> Option<Violation> {
        let mut violations = std::mem::take(&mut self.violations);
        violations.clear();
        for &column in &self.basis.basic.members {
            let (value, (lo, hi)) = (self.values[column], self.bounds[column]);
            if value < lo - FEASIBILITY || value > hi + FEASIBILITY {
                violations.push(self.violation(Item::Column(column), value.max(lo).min(hi) - value));
            }
        }
        for (row, &slack) in self.slacks.iter().enumerate() {
            if slack < -FEASIBILITY && !self.is_tight(row) {
                violations.push(self.violation(Item::Row(row), -slack));
            }
        }
        if violations.len() > SHORTLIST {
            violations.select_nth_unstable_by(SHORTLIST, |a, b| b.score.total_cmp(&a.score));
            violations.truncate(SHORTLIST);
        }
        let refreshed = violations.iter().map(|&Violation { item, amount, .. }| {
            let position = self.position_of(item);
            self.basis.weights[position] = self.exact_weight(item);
            self.violation(item, amount)
        });
        let most = refreshed.max_by(|a, b| a.score.total_cmp(&b.score));
        self.violations = violations;
        most
    }

    /// During a pivot, while the gradient is that of `leaving`.
    pub(super) fn hand_weight_on(&mut self, leaving: Item, entering: Item, pivot: f64) {
        let position = self.position_of(entering);
        self.basis.weights[position] = edge_weight(leaving, &self.gradient) / (pivot * pivot);
    }

    /// Gives a weight to each item that has none yet.
    pub(super) fn weigh_new_items(&mut self) {
        for position in self.basis.weights.len()..self.costs.len() + self.rows.len() {
            let weight =
                position.checked_sub(self.costs.len()).map_or(1.0, |row| self.exact_weight(Item::Row(row)));
            self.basis.weights.push(weight);
        }
    }

    #[inline]
    fn violation(&self, item: Item, amount: f64) -> Violation {
        Violation { item, amount, score: amount * amount / self.basis.weights[self.position_of(item)] }
    }

    #[inline]
    fn position_of(&self, item: Item) -> usize {
        match item {
            Item::Column(column) => column,
            Item::Row(row) => self.costs.len() + row,
        }
    }

    fn exact_weight(&mut self, item: Item) -> f64 {
        self.work += self.basis.size() as u64;
        match item {
            Item::Column(column) => self
                .basis
                .basic
                .position(column)
                .map_or(1.0, |position| edge_weight(item, self.basis.line(position))),
            Item::Row(row) => {
                self.basis.gradient(self.rows[row].terms.iter().copied(), &mut self.gradient);
                edge_weight(item, &self.gradient)
            }
        }
    }
}

fn edge_weight(item: Item, gradient: &[f64]) -> f64 {
    (dot(gradient, gradient) + f64::from(matches!(item, Item::Row(_)))).max(LEAST_WEIGHT)
}
