//! One pivot of the dual simplex method: steepest edges choose what leaves the basis (Forrest and
//! Goldfarb, 1992), and a ratio test that flips bounds what enters it (Fourer, 1994).
//!
//! Invariant: `Workspace::dense` is all zeros between pivots.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use super::simplex::{Ending, FEASIBILITY, NONBASIC, OPTIMALITY, Simplex};
use super::vector::{Entry, NEGLIGIBLE, each_nonzero, gather, subtract};

const SMALLEST_PIVOT: f64 = 1e-7;
/// A pivot is at least this share of the largest that the ratio test passed by.
const STABILITY: f64 = 1e-3;
/// The pivot is worked out twice, and the results may differ by this share.
const AGREEMENT: f64 = 1e-6;
const LEAST_WEIGHT: f64 = 1e-4;
/// The choice of what leaves is made again if its edge proves this many times longer than was thought.
const WORST_GUESS: f64 = 2.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Made,
    /// Nothing has changed, and the basis must be factorised afresh.
    Unstable,
    Ended(Ending),
}

#[derive(Default)]
pub(super) struct Workspace {
    /// By row: how the duals move as the violation is repaired.
    pub(super) ray: Vec<f64>,
    /// By position: how the basic variables give way to the one that enters, or to those that flip.
    pub(super) column: Vec<f64>,
    /// By position: the product of each dual edge with the ray.
    overlaps: Vec<f64>,
    /// The entries of the ray, of the response to what enters, and of the response to what flips.
    duals: Vec<Entry>,
    falls: Vec<Entry>,
    flip_falls: Vec<Entry>,
    /// The variables outside the basis, each with how fast its rise repairs the violation.
    rates: Vec<Entry>,
    dense: Vec<f64>,
    /// The bits of ratios, which sort as the ratios do, each with its place among the rates.
    breakpoints: Vec<Reverse<(u64, u32)>>,
    flips: Vec<Entry>,
}

/// How far a value must rise to be within its bounds, or zero if it nearly is.
#[inline]
pub(super) fn violation(value: f64, (lo, hi): (f64, f64)) -> f64 {
    let rise = if value < lo {
        lo - value
    } else if value > hi {
        hi - value
    } else {
        0.0
    };
    if rise.abs() > FEASIBILITY { rise } else { 0.0 }
}

impl Simplex {
    pub(super) fn pivot(&mut self, cutoff: f64) -> Step {
        let mut space = take(&mut self.workspace);
        let step = self.pivot_in(&mut space, cutoff);
        self.workspace = space;
        step
    }

    fn pivot_in(&mut self, space: &mut Workspace, cutoff: f64) -> Step {
        let (position, violation) = loop {
            let Some((position, violation)) = self.most_violated() else {
                return Step::Ended(Ending::Optimal);
            };
            if self.vertex.cost > cutoff {
                return Step::Ended(Ending::Stopped);
            }
            self.clear(&mut space.ray);
            space.ray[position] = -violation.signum();
            self.factors.solve_transposed(&mut space.ray);
            // The length of a new row's edge is only a guess until it is first chosen.
            self.steps += gather(&space.ray, &mut space.duals);
            let length = space.duals.iter().map(|(_, dual)| dual * dual).sum::<f64>().max(LEAST_WEIGHT);
            if std::mem::replace(&mut self.vertex.weights[position], length) * WORST_GUESS >= length {
                break (position, violation);
            }
        };
        let sign = violation.signum();
        self.price(space);
        let Some((entering, rate)) = self.ratio_test(space, violation.abs()) else {
            return Step::Ended(Ending::Infeasible);
        };
        self.respond(&[(entering, 1.0)], &mut space.column, &mut space.falls);
        let pivot = space.column[position];
        if (sign * pivot + rate).abs() > AGREEMENT * rate.abs() && self.factors.update_count() > 0 {
            return Step::Unstable;
        }
        if pivot.is_nan() || pivot.abs() <= NEGLIGIBLE {
            return Step::Ended(Ending::Stopped);
        }
        self.reweigh(space, position, sign);
        if !space.flips.is_empty() {
            self.respond(&space.flips, &mut space.overlaps, &mut space.flip_falls);
            self.shift(&space.flip_falls, 1.0);
            for &(variable, step) in &space.flips {
                let (lo, hi) = self.bounds[variable as usize];
                self.place(variable, if step > 0.0 { hi } else { lo });
            }
        }
        let leaving = self.vertex.basic[position];
        let (lo, hi) = self.bounds[leaving as usize];
        let end = if sign > 0.0 { lo } else { hi };
        let step = (self.vertex.values[leaving as usize] - end) / pivot;
        self.shift(&space.falls, step);

        let vertex = &mut self.vertex;
        let ratio = (vertex.reduced[entering as usize] / rate).max(0.0);
        subtract(&mut vertex.reduced, ratio, &space.rates);
        (vertex.reduced[entering as usize], vertex.reduced[leaving as usize]) = (0.0, sign * ratio);
        (vertex.positions[entering as usize], vertex.positions[leaving as usize]) =
            (position as u32, NONBASIC);
        vertex.basic[position] = entering;
        self.place(entering, self.vertex.values[entering as usize] + step);
        self.place(leaving, end);
        self.factors.update(position, &space.falls);
        self.pivots += 1;
        self.steps += (300 + self.rows.len() + 12 * (space.falls.len() + space.rates.len())) as u64;
        Step::Made
    }

    fn clear(&self, vector: &mut Vec<f64>) {
        vector.clear();
        vector.resize(self.rows.len(), 0.0);
    }

    /// The position with the greatest violation for the length of its edge, and how far it must rise.
    fn most_violated(&mut self) -> Option<(usize, f64)> {
        let (mut most, mut best) = (None, 0.0);
        self.steps += each_nonzero(&self.vertex.violations, |position, violation| {
            let weight = self.vertex.weights[position];
            if violation * violation > best * weight {
                (most, best) = (Some((position, violation)), violation * violation / weight);
            }
        });
        most
    }

    /// Works out the rates from the ray.
    fn price(&mut self, space: &mut Workspace) {
        let (count, positions) = (self.costs.len() - self.rows.len(), &self.vertex.positions);
        space.dense.resize(count, 0.0);
        space.rates.clear();
        let mut entries = 0;
        for &(row, dual) in &space.duals {
            entries += subtract(&mut space.dense, -dual, &self.rows[row as usize].terms);
            let logical = count + row as usize;
            space.rates.extend((positions[logical] == NONBASIC).then_some((logical as u32, -dual)));
        }
        let mut collect = |column: usize, rate: f64| {
            if rate.abs() > NEGLIGIBLE && positions[column] == NONBASIC {
                space.rates.push((column as u32, rate));
            }
        };
        if 8 * entries > count {
            each_nonzero(&space.dense, collect);
            space.dense.fill(0.0);
        } else {
            for &(column, _) in space.duals.iter().flat_map(|&(row, _)| &self.rows[row as usize].terms) {
                collect(column as usize, take(&mut space.dense[column as usize]));
            }
        }
        self.steps += (entries + 2 * entries.min(count)) as u64;
    }

    /// What enters the basis, with its rate. Columns that come sooner but are too narrow to repair the
    /// violation flip to their other bound.
    fn ratio_test(&self, space: &mut Workspace, mut violation: f64) -> Option<Entry> {
        let (vertex, count) = (&self.vertex, self.costs.len() - self.rows.len());
        let ratio = |(variable, rate): Entry| (vertex.reduced[variable as usize] / rate).max(0.0).abs();
        space.breakpoints.clear();
        for (&(variable, rate), place) in space.rates.iter().zip(0..) {
            let (value, (lo, hi)) = (vertex.values[variable as usize], self.bounds[variable as usize]);
            if (rate > SMALLEST_PIVOT && value < hi) || (rate < -SMALLEST_PIVOT && value > lo) {
                space.breakpoints.push(Reverse((ratio((variable, rate)).to_bits(), place)));
            }
        }
        let mut breakpoints = BinaryHeap::from(take(&mut space.breakpoints));
        let mut in_order =
            std::iter::from_fn(|| breakpoints.pop().map(|Reverse((_, place))| space.rates[place as usize]));
        let width = |(variable, rate): Entry| {
            let (lo, hi) = self.bounds[variable as usize];
            (hi - lo).copysign(rate)
        };
        space.flips.clear();
        let mut entering = in_order.find(|&next| {
            violation -= width(next) * next.1;
            let flips = violation > FEASIBILITY && (next.0 as usize) < count;
            space.flips.extend(flips.then_some(next));
            !flips
        })?;
        // Among near ties, the largest pivot is the safest (Harris, 1973).
        let mut reach = ratio(entering) + OPTIMALITY / entering.1.abs();
        for next in in_order {
            if ratio(next) > reach || entering.1.abs() >= 1.0 {
                break;
            }
            reach = reach.min(ratio(next) + OPTIMALITY / next.1.abs());
            entering = if next.1.abs() > entering.1.abs() { next } else { entering };
        }
        let largest = space.flips.iter().map(|flip| flip.1.abs()).fold(0.0, f64::max);
        while entering.1.abs() < STABILITY * largest {
            entering = space.flips.pop().expect("the largest is among them");
        }
        space.flips.iter_mut().for_each(|flip| flip.1 = width(*flip));
        space.breakpoints = breakpoints.into_vec();
        Some(entering)
    }

    /// Finds how far the basic variables fall when others rise by these steps.
    fn respond(&mut self, steps: &[Entry], response: &mut Vec<f64>, falls: &mut Vec<Entry>) {
        self.clear(response);
        for &(variable, step) in steps {
            self.steps += 20 + subtract(response, -step, &self.columns[variable as usize]) as u64;
        }
        self.factors.solve(response);
        self.steps += gather(response, falls);
    }

    fn shift(&mut self, falls: &[Entry], length: f64) {
        let Simplex { vertex, costs, bounds, .. } = self;
        for &(position, fall) in falls {
            let variable = vertex.basic[position as usize] as usize;
            vertex.values[variable] -= length * fall;
            vertex.cost -= length * fall * costs[variable];
            vertex.violations[position as usize] = violation(vertex.values[variable], bounds[variable]);
        }
    }

    pub(super) fn place(&mut self, variable: u32, value: f64) {
        let (vertex, variable) = (&mut self.vertex, variable as usize);
        vertex.cost +=
            (value - std::mem::replace(&mut vertex.values[variable], value)) * self.costs[variable];
        if let Some(own) = vertex.violations.get_mut(vertex.positions[variable] as usize) {
            *own = violation(value, self.bounds[variable]);
        }
    }

    /// Brings the lengths of the dual edges to the next basis.
    fn reweigh(&mut self, space: &mut Workspace, position: usize, sign: f64) {
        let own = self.vertex.weights[position];
        space.overlaps.clone_from(&space.ray);
        self.factors.solve(&mut space.overlaps);
        let inverse = 1.0 / space.column[position];
        for &(other, fall) in &space.falls {
            let (weight, share) = (&mut self.vertex.weights[other as usize], fall * inverse);
            *weight = (*weight + share * (share * own + 2.0 * sign * space.overlaps[other as usize]))
                .max(LEAST_WEIGHT);
        }
        self.vertex.weights[position] = (own * inverse * inverse).max(LEAST_WEIGHT);
    }
}
