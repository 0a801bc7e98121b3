//! The dual simplex method, for a program whose bounds and rows change between solves.
//!
//! Every column is bounded on both sides, so any basis is made dual feasible by resting each other
//! column at its cheaper end, and a solve can start from wherever the last one stopped. Nothing
//! here is trusted: see [`super::proof`].

mod basis;
mod pivot;
mod pricing;

use std::iter::repeat_n;
use std::mem::take;

use self::basis::{Basis, Item};
use self::pivot::Candidate;
use self::pricing::Violation;
use super::row::{Row, Span};

/// A solve stops after this much work, and a kernel that would take more to invert is dropped.
const LONGEST_SOLVE: u64 = 50_000_000;
const FEASIBILITY: f64 = 1e-7;
const OPTIMALITY: f64 = 1e-10;
const SMALLEST_PIVOT: f64 = 1e-7;
/// Costs are shifted by about this share of the largest, so that ties do not stall the method.
const PERTURBATION: f64 = 2e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Optimal,
    /// The multipliers add the rows up to one that cannot be met.
    Infeasible,
    /// The cost passed the cutoff, or the pivots or the work ran out. The multipliers still give a bound.
    Stopped,
}

/// A row divided by its largest coefficient.
struct Scaled {
    terms: Vec<(usize, f64)>,
    least: f64,
    scale: f64,
}

#[derive(Default)]
pub(super) struct Simplex {
    basis: Basis,
    pub(super) values: Vec<f64>,
    /// Roughly the arithmetic operations so far.
    pub(super) work: u64,
    costs: Vec<f64>,
    cost_scale: f64,
    bounds: Vec<(f64, f64)>,
    rows: Vec<Scaled>,
    columns: Vec<Vec<(usize, f64)>>,
    slacks: Vec<f64>,
    duals: Vec<f64>,
    reduced: Vec<f64>,
    /// How the violated item follows each tight row's slack, and each column.
    gradient: Vec<f64>,
    rates: Vec<f64>,
    /// How the basic columns, and all slacks, follow the items that move.
    response: Vec<f64>,
    slack_response: Vec<f64>,
    candidates: Vec<Candidate>,
    violations: Vec<Violation>,
}

impl Simplex {
    pub(super) fn new(costs: &[i64], spans: &[Span]) -> Simplex {
        let cost_scale = costs.iter().map(|cost| cost.abs()).max().unwrap_or(0).max(1) as f64;
        let perturbed = costs.iter().zip(spans).enumerate().map(|(column, (&cost, span))| {
            let spread = 1.0 + (column as f64 * std::f64::consts::GOLDEN_RATIO).fract();
            let shift = PERTURBATION * spread / ((span.hi - span.lo).max(1) as f64).sqrt();
            cost as f64 / cost_scale + shift.copysign(cost as f64)
        });
        let (values, columns) = (vec![0.0; costs.len()], vec![Vec::new(); costs.len()]);
        Simplex { costs: perturbed.collect(), cost_scale, values, columns, ..Simplex::default() }
    }

    pub(super) fn add_row(&mut self, row: &Row) {
        let scale = row.scale();
        let terms =
            row.terms.iter().map(|&(column, coefficient)| (column, coefficient as f64 / scale)).collect();
        self.push(Scaled { terms, least: row.least as f64 / scale, scale });
    }

    fn push(&mut self, row: Scaled) {
        row.terms.iter().for_each(|&(column, weight)| self.columns[column].push((self.rows.len(), weight)));
        self.rows.push(row);
    }

    /// Drops the rows that are not `kept`, none of which may be tight.
    pub(super) fn retain_rows(&mut self, kept: &[bool]) {
        self.columns.iter_mut().for_each(Vec::clear);
        let mut numbers = Vec::with_capacity(kept.len());
        for (row, &kept) in take(&mut self.rows).into_iter().zip(kept) {
            numbers.push(self.rows.len());
            if kept {
                self.push(row);
            }
        }
        let mut flags = repeat_n(&true, self.costs.len()).chain(kept);
        self.basis.weights.retain(|_| flags.next() == Some(&true));
        self.basis.tight.renumber(|row| numbers[row]);
    }

    pub(super) fn is_tight(&self, row: usize) -> bool {
        self.basis.tight.position(row).is_some()
    }

    pub(super) fn kernel_size(&self) -> usize {
        self.basis.size()
    }

    pub(super) fn cost(&self) -> f64 {
        self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum::<f64>() * self.cost_scale
    }

    /// The multiplier of each row in the last solve's proof.
    pub(super) fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let unscaled = |(row, &dual): (usize, &f64)| (row, dual * self.cost_scale / self.rows[row].scale);
        self.duals.iter().enumerate().filter(|&(_, &dual)| dual > 0.0).map(unscaled)
    }

    pub(super) fn solve(&mut self, spans: &[Span], cutoff: f64, pivots: usize) -> Ending {
        self.bounds.clear();
        self.bounds.extend(spans.iter().map(|span| (span.lo as f64, span.hi as f64)));
        if !self.recompute() {
            self.invert_afresh();
            self.recompute();
        }
        self.weigh_new_items();
        let deadline = self.work + LONGEST_SOLVE;
        for _ in 0..pivots {
            let Some(violation) = self.most_violated() else { return Ending::Optimal };
            if self.cost() > cutoff || self.work > deadline {
                break;
            }
            if !self.repair(violation.item, violation.amount) {
                return Ending::Infeasible;
            }
        }
        Ending::Stopped
    }

    /// Like [`Simplex::solve`], but the next solve starts where this one did.
    pub(super) fn probe(&mut self, spans: &[Span], cutoff: f64, pivots: usize) -> Ending {
        let basis = self.basis.clone();
        let ending = self.solve(spans, cutoff, pivots);
        self.basis = basis;
        ending
    }

    /// Derives the duals and the point from the basis, and tells whether the inverse still fits.
    fn recompute(&mut self) -> bool {
        self.basis.gradient(
            self.costs.iter().copied().enumerate().filter(|term| term.1 != 0.0),
            &mut self.gradient,
        );
        self.duals.clear();
        self.duals.resize(self.rows.len(), 0.0);
        self.reduced.clone_from(&self.costs);
        for (&row, &dual) in self.basis.tight.members.iter().zip(&self.gradient) {
            self.duals[row] = dual;
            self.rows[row].terms.iter().for_each(|&(column, weight)| self.reduced[column] -= dual * weight);
        }
        for (column, (value, &(lo, hi))) in self.values.iter_mut().zip(&self.bounds).enumerate() {
            let rests_low = if self.reduced[column].abs() > OPTIMALITY {
                self.reduced[column] > 0.0
            } else {
                *value < hi
            };
            *value = if rests_low || self.basis.basic.position(column).is_some() { lo } else { hi };
        }
        let shortfalls = self.basis.tight.members.iter().map(|&row| -self.rows[row].slack(&self.values));
        let shortfalls: Vec<_> = shortfalls.enumerate().filter(|shortfall| shortfall.1 != 0.0).collect();
        self.basis.response(&shortfalls, &mut self.response);
        self.basis
            .basic
            .members
            .iter()
            .zip(&self.response)
            .for_each(|(&column, step)| self.values[column] += step);
        self.slacks.clear();
        self.slacks.extend(self.rows.iter().map(|row| row.slack(&self.values)));
        self.work +=
            (self.basis.size().pow(2) + self.rows.iter().map(|row| row.terms.len()).sum::<usize>()) as u64;
        self.basis
            .tight
            .members
            .iter()
            .all(|&row| self.slacks[row].abs() < FEASIBILITY && self.duals[row] > -1e-6)
    }

    /// Pivots the tight rows back into an empty basis. One whose dual has turned negative is left out.
    fn invert_afresh(&mut self) {
        let old = take(&mut self.basis);
        if (old.size() as u64).pow(3) / 8 > LONGEST_SOLVE {
            return;
        }
        for &row in &old.tight.members {
            self.price(Item::Row(row), 1.0);
            let free =
                old.basic.members.iter().filter(|&&column| self.basis.basic.position(column).is_none());
            let best = free.max_by(|&&a, &&b| self.rates[a].abs().total_cmp(&self.rates[b].abs()));
            let Some(&column) = best.filter(|&&column| self.rates[column].abs() > SMALLEST_PIVOT) else {
                continue;
            };
            self.respond(&[(Item::Column(column), 1.0)]);
            self.exchange(Item::Column(column), Item::Row(row), self.rates[column]);
        }
        self.basis.gradient(self.costs.iter().copied().enumerate(), &mut self.gradient);
        if self.gradient.iter().any(|&dual| dual.is_nan() || dual < -1e-6) {
            self.basis = Basis::default();
        }
    }
}

impl Scaled {
    fn slack(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, weight)| weight * point[column]).sum::<f64>() - self.least
    }
}
