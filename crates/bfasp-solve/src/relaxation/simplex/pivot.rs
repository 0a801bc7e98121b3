//! One pivot: what enters the basis, and the steps of the point and the duals.

use super::basis::{Item, NEGLIGIBLE, add_multiple};
use super::{FEASIBILITY, OPTIMALITY, SMALLEST_PIVOT, Simplex};

/// Each flip takes a pass over the candidates.
const MOST_FLIPS: usize = 64;

/// An item outside the basis, and how far it goes.
type Move = (Item, f64);

/// What could move to repair a violation.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    item: Item,
    /// How fast it repairs.
    rate: f64,
    /// What it costs for each unit repaired.
    ratio: f64,
}

impl Simplex {
    /// One pivot. Returns false, with the proof in the duals, if nothing can repair the violation.
    pub(super) fn repair(&mut self, leaving: Item, violation: f64) -> bool {
        self.price(leaving, violation.signum());
        let Some((entering, flips, remaining)) = self.ratio_test(violation.abs()) else {
            self.duals.fill(0.0);
            self.step_duals(leaving, violation.signum(), 1.0 / self.cost_scale);
            return false;
        };
        self.step_duals(leaving, violation.signum(), entering.ratio);
        if !flips.is_empty() {
            self.respond(&flips);
            self.step_point(&flips, 1.0);
        }
        let moving = [(entering.item, 1.0)];
        self.respond(&moving);
        self.step_point(&moving, remaining / entering.rate);
        self.hand_weight_on(leaving, entering.item, entering.rate);
        if let Item::Column(column) = leaving {
            self.values[column] = if violation > 0.0 { self.bounds[column].0 } else { self.bounds[column].1 };
        }
        if let Item::Row(row) = entering.item {
            self.duals[row] = 0.0;
        }
        self.exchange(entering.item, leaving, entering.rate);
        true
    }

    pub(super) fn exchange(&mut self, entering: Item, leaving: Item, pivot: f64) {
        let touched = self.basis.exchange(entering, leaving, pivot, &self.gradient, &self.response);
        self.work += (touched / 4 + 4 * (self.costs.len() + self.rows.len())) as u64;
    }

    /// Finds how `sign * item` follows each tight row's slack and each column outside the basis.
    pub(super) fn price(&mut self, item: Item, sign: f64) {
        let terms = match item {
            Item::Row(row) => &self.rows[row].terms[..],
            Item::Column(column) => &[(column, sign)],
        };
        self.basis.gradient(terms.iter().copied(), &mut self.gradient);
        self.rates.clear();
        self.rates.resize(self.costs.len(), 0.0);
        terms.iter().for_each(|&(column, weight)| self.rates[column] = weight);
        for (&row, rate) in self.basis.tight.members.iter().zip(&mut self.gradient) {
            if rate.abs() > NEGLIGIBLE {
                self.rows[row]
                    .terms
                    .iter()
                    .for_each(|&(column, weight)| self.rates[column] -= *rate * weight);
                self.work += self.rows[row].terms.len() as u64;
            } else {
                *rate = 0.0;
            }
        }
    }

    /// The long-step ratio test: columns too narrow to repair the violation flip to their other
    /// bound. Returns what enters, the flips, and the violation that they leave.
    fn ratio_test(&mut self, mut violation: f64) -> Option<(Candidate, Vec<Move>, f64)> {
        self.candidates.clear();
        for (&row, &rate) in self.basis.tight.members.iter().zip(&self.gradient) {
            if rate > SMALLEST_PIVOT {
                self.candidates.push(Candidate {
                    item: Item::Row(row),
                    rate,
                    ratio: self.duals[row].max(0.0) / rate,
                });
            }
        }
        for (column, &rate) in self.rates.iter().enumerate().filter(|(_, rate)| rate.abs() > SMALLEST_PIVOT) {
            let (lo, hi) = self.bounds[column];
            let has_room = if rate > 0.0 { self.values[column] < hi } else { self.values[column] > lo };
            if has_room && self.basis.basic.position(column).is_none() {
                let ratio = (self.reduced[column] / rate).max(0.0);
                self.candidates.push(Candidate { item: Item::Column(column), rate, ratio });
            }
        }
        let mut flips = Vec::new();
        loop {
            // Among near ties, the largest pivot is the safest (Harris).
            let reach = self
                .candidates
                .iter()
                .map(|next| next.ratio + OPTIMALITY / next.rate.abs())
                .fold(f64::MAX, f64::min);
            let near = self.candidates.iter().enumerate().filter(|(_, next)| next.ratio <= reach);
            let (position, _) = near.max_by(|a, b| a.1.rate.abs().total_cmp(&b.1.rate.abs()))?;
            let next = self.candidates.swap_remove(position);
            let Item::Column(column) = next.item else { return Some((next, flips, violation)) };
            let width = (self.bounds[column].1 - self.bounds[column].0).copysign(next.rate);
            if violation - width * next.rate <= FEASIBILITY || flips.len() == MOST_FLIPS {
                return Some((next, flips, violation));
            }
            violation -= width * next.rate;
            flips.push((next.item, width));
            self.work += self.candidates.len() as u64;
        }
    }

    fn step_duals(&mut self, leaving: Item, sign: f64, step: f64) {
        self.basis
            .tight
            .members
            .iter()
            .zip(&self.gradient)
            .for_each(|(&row, rate)| self.duals[row] -= step * rate);
        add_multiple(&mut self.reduced, -step, &self.rates);
        match leaving {
            Item::Row(row) => self.duals[row] = step,
            Item::Column(column) => self.reduced[column] = step * sign,
        }
    }

    /// Finds how the basic columns and the slacks follow these moves.
    pub(super) fn respond(&mut self, moves: &[Move]) {
        self.slack_response.clear();
        self.slack_response.resize(self.rows.len(), 0.0);
        let mut pushes = Vec::new();
        for &(item, step) in moves {
            match item {
                Item::Row(row) => {
                    pushes.extend(self.basis.tight.position(row).map(|position| (position, step)))
                }
                Item::Column(column) => {
                    for &(row, weight) in &self.columns[column] {
                        self.slack_response[row] += step * weight;
                        pushes.extend(
                            self.basis.tight.position(row).map(|position| (position, -step * weight)),
                        );
                    }
                }
            }
        }
        self.basis.response(&pushes, &mut self.response);
        self.work += (pushes.len() * self.response.len()) as u64;
        for (&column, &step) in self.basis.basic.members.iter().zip(&self.response) {
            if step.abs() > NEGLIGIBLE {
                self.columns[column]
                    .iter()
                    .for_each(|&(row, weight)| self.slack_response[row] += step * weight);
                self.work += self.columns[column].len() as u64;
            }
        }
    }

    fn step_point(&mut self, moves: &[Move], length: f64) {
        for &(item, step) in moves {
            if let Item::Column(column) = item {
                self.values[column] += length * step;
            }
        }
        let basic = self.basis.basic.members.iter().zip(&self.response);
        basic.for_each(|(&column, step)| self.values[column] += length * step);
        add_multiple(&mut self.slacks, length, &self.slack_response);
    }
}
