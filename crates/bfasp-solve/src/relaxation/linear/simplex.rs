//! The dual simplex method, for a program whose bounds and rows change between solves (Koberstein, 2005).
//!
//! Each row has a *logical* variable that equals its left-hand side, numbered after the columns. Every
//! variable is bounded on both sides, so any basis is made dual feasible by resting each other variable at
//! its cheaper end, and a solve can start from wherever the last one stopped.
//!
//! Invariants: there are as many basic variables as rows, and `positions` is the inverse of `basic`.
//! Nothing here is trusted: see [`super::proof`].

use std::mem::take;

use super::factors::Factors;
use super::pivot::{Step, Workspace, violation};
use super::row::{Row, Span};
use super::vector::{Entry, subtract};

pub(super) const FEASIBILITY: f64 = 1e-7;
pub(super) const OPTIMALITY: f64 = 1e-10;
/// A reduced cost of the wrong sign is put up with to this size.
const DRIFT: f64 = 1e-8;
/// Costs are shifted by about this share of the largest, so that ties do not stall the method, but by
/// no more than `LARGEST_SHIFT`, since the bound loses as much.
const PERTURBATION: f64 = 2e-7;
const LARGEST_SHIFT: f64 = 1e-4;
/// A wider column is scaled down to about this width.
const WIDEST: u64 = 1 << 10;
/// Errors add up, so the basis is factorised afresh after this many pivots at the latest.
const MOST_UPDATES: usize = 100;
pub(super) const NONBASIC: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Optimal,
    /// The multipliers add the rows up to one that cannot be met.
    Infeasible,
    /// The cost passed the cutoff, or the pivots ran out. The multipliers still give a bound.
    Stopped,
}

/// A row over the scaled columns, divided by its largest coefficient.
pub(super) struct Scaled {
    pub(super) terms: Vec<Entry>,
    scale: f64,
}

/// What a pivot changes, besides the factors.
#[derive(Default)]
pub(super) struct Vertex {
    /// By position: the basic variable, the squared length of its dual edge, and how far it must rise to be
    /// within its bounds.
    pub(super) basic: Vec<u32>,
    pub(super) weights: Vec<f64>,
    pub(super) violations: Vec<f64>,
    /// By variable.
    pub(super) positions: Vec<u32>,
    pub(super) values: Vec<f64>,
    pub(super) reduced: Vec<f64>,
    pub(super) cost: f64,
}

impl Vertex {
    fn copy(&mut self, other: &Vertex) {
        self.basic.clone_from(&other.basic);
        self.weights.clone_from(&other.weights);
        self.violations.clone_from(&other.violations);
        self.positions.clone_from(&other.positions);
        self.values.clone_from(&other.values);
        self.reduced.clone_from(&other.reduced);
        self.cost = other.cost;
    }
}

#[derive(Default)]
pub(crate) struct Simplex {
    pub(super) vertex: Vertex,
    saved: Vertex,
    pub(super) factors: Factors,
    /// Whether the factors and the reduced costs fit the rows.
    is_fresh: bool,
    /// By variable.
    pub(super) costs: Vec<f64>,
    pub(super) bounds: Vec<(f64, f64)>,
    pub(super) columns: Vec<Vec<Entry>>,
    pub(super) rows: Vec<Scaled>,
    /// By column: what one scaled unit stands for, the widest span, and the unscaled value.
    units: Vec<f64>,
    spans: Vec<Span>,
    point: Vec<f64>,
    cost_scale: f64,
    pub(super) workspace: Workspace,
    pub(super) steps: u64,
    pub(crate) pivots: u64,
}

impl Simplex {
    /// A program without rows. Every solve must keep within these spans.
    pub(crate) fn new(costs: &[i64], spans: &[Span]) -> Simplex {
        let unit = |span: &Span| (span.width() / WIDEST).next_power_of_two() as f64;
        let (units, count): (Vec<_>, _) = (spans.iter().map(unit).collect(), costs.len());
        let cost_scale =
            costs.iter().zip(&units).map(|(&cost, unit)| cost.abs() as f64 * unit).fold(1.0, f64::max);
        let perturbed =
            costs.iter().zip(spans).zip(&units).zip(0u32..).map(|(((&cost, span), unit), column)| {
                let spread = 1.0 + (f64::from(column) * std::f64::consts::GOLDEN_RATIO).fract();
                let shift = PERTURBATION.min(LARGEST_SHIFT / cost_scale) * spread;
                let cost = cost as f64 * unit / cost_scale;
                cost + (shift / (span.width().max(1) as f64 / unit).sqrt()).copysign(cost)
            });
        let zeros = || vec![0.0; count];
        Simplex {
            vertex: Vertex { positions: vec![NONBASIC; count], values: zeros(), ..Vertex::default() },
            costs: perturbed.collect(),
            bounds: vec![(0.0, 0.0); count],
            columns: vec![Vec::new(); count],
            units,
            spans: spans.to_vec(),
            point: zeros(),
            cost_scale,
            ..Simplex::default()
        }
    }

    pub(crate) fn add_row(&mut self, row: &Row) {
        let size = |&(column, weight): &(usize, i64)| weight.abs() as f64 * self.units[column];
        let (scale, number) = (row.terms.iter().map(size).fold(1.0, f64::max), self.rows.len() as u32);
        let (mut terms, mut most) = (Vec::with_capacity(row.terms.len()), 0.0);
        for &(column, weight) in &row.terms {
            let scaled = weight as f64 * self.units[column] / scale;
            terms.push((column as u32, scaled));
            self.columns[column].push((number, scaled));
            most += weight as f64 * self.spans[column].least_for(weight < 0) as f64 / scale;
        }
        let least = row.least as f64 / scale;
        self.rows.push(Scaled { terms, scale });
        // No point reaches the upper bound of an inequality, so none rests there at the optimum.
        self.bounds.push((least, if row.is_equation { least } else { least.max(most) + 1.0 }));
        self.columns.push(vec![(number, -1.0)]);
        self.costs.push(0.0);
        let vertex = &mut self.vertex;
        vertex.basic.push(vertex.values.len() as u32);
        vertex.weights.push(1.0);
        vertex.positions.push(number);
        vertex.values.push(0.0);
        self.is_fresh = false;
        self.steps += 100 + 8 * row.terms.len() as u64;
    }

    /// Drops the rows that are not `kept`, none of which may be tight.
    pub(crate) fn retain_rows(&mut self, kept: &[bool]) {
        debug_assert!(kept.iter().enumerate().all(|(row, &kept)| kept || !self.is_tight(row)));
        let count = self.units.len();
        let stays = [&vec![true; count], kept].concat();
        let numbers: Vec<u32> = stays
            .iter()
            .scan(0, |next, &stays| Some(std::mem::replace(next, *next + u32::from(stays))))
            .collect();
        let vertex = &mut self.vertex;
        keep(&mut vertex.weights, vertex.basic.iter().map(|&variable| stays[variable as usize]));
        vertex.basic.retain(|&variable| stays[variable as usize]);
        vertex.basic.iter_mut().for_each(|variable| *variable = numbers[*variable as usize]);
        keep(&mut vertex.values, stays.iter().copied());
        vertex.positions = vec![NONBASIC; vertex.values.len()];
        vertex.basic.iter().zip(0..).for_each(|(&variable, at)| vertex.positions[variable as usize] = at);
        keep(&mut self.bounds, stays.iter().copied());
        keep(&mut self.rows, kept.iter().copied());
        self.costs.truncate(self.bounds.len());
        self.columns.truncate(self.bounds.len());
        self.rebuild_columns();
    }

    /// Takes the columns that are fixed for good out of the rows. Later solves must keep within `spans`.
    pub(crate) fn fold_fixed(&mut self, spans: &[Span]) {
        let count = self.units.len();
        for (row, (lo, hi)) in self.rows.iter_mut().zip(&mut self.bounds[count..]) {
            row.terms.retain(|&(column, weight)| {
                let column = column as usize;
                let stays = !spans[column].is_fixed() || self.vertex.positions[column] != NONBASIC;
                let part = if stays { 0.0 } else { weight * spans[column].lo as f64 / self.units[column] };
                (*lo, *hi) = (*lo - part, *hi - part);
                stays
            });
        }
        self.rebuild_columns();
    }

    fn rebuild_columns(&mut self) {
        self.columns.iter_mut().for_each(Vec::clear);
        for (row, number) in self.rows.iter().zip(0..) {
            row.terms
                .iter()
                .for_each(|&(column, weight)| self.columns[column as usize].push((number, weight)));
            self.columns[self.units.len() + number as usize].push((number, -1.0));
            self.steps += 20 + 3 * row.terms.len() as u64;
        }
        self.is_fresh = false;
    }

    pub(crate) fn is_tight(&self, row: usize) -> bool {
        self.vertex.positions[self.units.len() + row] == NONBASIC
    }

    /// The value of each column after the last solve.
    pub(crate) fn point(&self) -> &[f64] {
        &self.point
    }

    pub(crate) fn cost(&self) -> f64 {
        self.vertex.cost * self.cost_scale
    }

    /// The effort so far.
    pub(crate) fn work(&self) -> u64 {
        self.steps + self.factors.steps
    }

    /// The multiplier of each row in the proof of the last solve, which ended like this.
    pub(crate) fn multipliers(&self, ending: Ending) -> impl Iterator<Item = (usize, f64)> {
        // A ray has no scale of its own, and a long one loses less when it is rounded.
        let (duals, scale) = match ending {
            Ending::Infeasible => (&self.workspace.ray[..], f64::from(1 << 20)),
            _ => (&self.vertex.reduced[self.units.len()..], self.cost_scale),
        };
        let used = duals.iter().enumerate().filter(|&(_, &dual)| dual != 0.0);
        used.map(move |(row, dual)| (row, dual * scale / self.rows[row].scale))
    }

    /// The squared length of a column's dual edge, if it is basic.
    pub(crate) fn edge_length(&self, column: usize) -> Option<f64> {
        self.vertex.weights.get(self.vertex.positions[column] as usize).copied()
    }

    /// Rows with multipliers, whose sum has a basic column once and no other that is basic.
    pub(crate) fn isolating(&mut self, column: usize) -> Vec<(usize, f64)> {
        if !self.is_fresh {
            self.refresh();
        }
        let mut duals = vec![0.0; self.rows.len()];
        if let Some(own) = duals.get_mut(self.vertex.positions[column] as usize) {
            *own = self.units[column];
        }
        self.factors.solve_transposed(&mut duals);
        let used = duals.into_iter().enumerate().filter(|&(_, dual)| dual != 0.0);
        used.map(|(row, dual)| (row, dual / self.rows[row].scale)).collect()
    }

    /// Pivots until the point is optimal within `spans`, the cost passes `cutoff`, or `work` is spent.
    pub(crate) fn solve(&mut self, spans: &[Span], cutoff: f64, work: u64) -> Ending {
        for ((bounds, span), unit) in self.bounds.iter_mut().zip(spans).zip(&self.units) {
            *bounds = (span.lo as f64 / unit, span.hi as f64 / unit);
        }
        self.refresh();
        let until = self.work().saturating_add(work);
        let ending = loop {
            match self.pivot(cutoff / self.cost_scale) {
                Step::Ended(ending) => break ending,
                Step::Made if !self.factors.is_worn() && self.factors.update_count() < MOST_UPDATES => {}
                Step::Made | Step::Unstable => {
                    self.is_fresh = false;
                    self.refresh();
                }
            }
            if self.work() > until {
                break Ending::Stopped;
            }
        };
        let values = self.vertex.values.iter().zip(&self.units);
        self.point.iter_mut().zip(values).for_each(|(point, (value, unit))| *point = value * unit);
        ending
    }

    /// The cost after a few pivots with a basic column narrowed, or `None` if that leaves no point.
    /// The last solve stays in place.
    pub(crate) fn probe(&mut self, column: usize, span: Span, cutoff: f64, pivots: usize) -> Option<f64> {
        if !self.is_fresh {
            self.refresh();
        }
        self.saved.copy(&self.vertex);
        self.steps += 2 * self.costs.len() as u64;
        let (unit, updates, limit) =
            (self.units[column], self.factors.update_count(), cutoff / self.cost_scale);
        let bounds =
            std::mem::replace(&mut self.bounds[column], (span.lo as f64 / unit, span.hi as f64 / unit));
        self.place(column as u32, self.vertex.values[column]);
        let last = (0..pivots).map(|_| self.pivot(limit)).find(|&step| step != Step::Made);
        let cost = self.cost();
        self.bounds[column] = bounds;
        self.factors.rewind(updates);
        std::mem::swap(&mut self.vertex, &mut self.saved);
        (last != Some(Step::Ended(Ending::Infeasible))).then_some(cost)
    }

    /// Derives the point from the basis and the bounds, and first the factors and duals if they are stale.
    fn refresh(&mut self) {
        let mut vector = take(&mut self.workspace.column);
        if !std::mem::replace(&mut self.is_fresh, true) {
            self.factorise();
            self.price_all(&mut vector);
        }
        vector.clear();
        vector.resize(self.rows.len(), 0.0);
        let vertex = &mut self.vertex;
        for (variable, (value, &(lo, hi))) in vertex.values.iter_mut().zip(&self.bounds).enumerate() {
            if vertex.positions[variable] == NONBASIC {
                let reduced = vertex.reduced[variable];
                let rests_low = if reduced.abs() > DRIFT { reduced > 0.0 } else { *value < hi };
                *value = if rests_low { lo } else { hi };
                if *value != 0.0 {
                    self.steps += subtract(&mut vector, *value, &self.columns[variable]) as u64;
                }
            }
        }
        self.factors.solve(&mut vector);
        vertex.violations.clear();
        for (&variable, &value) in vertex.basic.iter().zip(&vector) {
            vertex.values[variable as usize] = value;
            vertex.violations.push(violation(value, self.bounds[variable as usize]));
        }
        vertex.cost = self.costs.iter().zip(&vertex.values).map(|(cost, value)| cost * value).sum();
        self.steps += 6 * self.costs.len() as u64;
        self.workspace.column = vector;
    }

    /// A basic column that depends on the others gives way to a logical variable.
    fn factorise(&mut self) {
        let vertex = &mut self.vertex;
        debug_assert!(vertex.basic.len() == self.rows.len());
        debug_assert!(
            vertex.basic.iter().zip(0..).all(|(&basic, at)| vertex.positions[basic as usize] == at)
        );
        loop {
            let columns = vertex.basic.iter().map(|&variable| &self.columns[variable as usize][..]);
            let defects = self.factors.factorise(columns);
            if defects.is_empty() {
                return;
            }
            defects.iter().for_each(|&(at, _)| vertex.positions[vertex.basic[at] as usize] = NONBASIC);
            for (position, row) in defects {
                let logical = self.units.len() + row;
                (vertex.basic[position], vertex.weights[position]) = (logical as u32, 1.0);
                vertex.positions[logical] = position as u32;
            }
        }
    }

    fn price_all(&mut self, duals: &mut Vec<f64>) {
        let vertex = &mut self.vertex;
        duals.clear();
        duals.extend(vertex.basic.iter().map(|&variable| self.costs[variable as usize]));
        self.factors.solve_transposed(duals);
        vertex.reduced.clone_from(&self.costs);
        vertex.reduced[self.units.len()..].copy_from_slice(duals);
        for (row, &dual) in self.rows.iter().zip(&*duals).filter(|&(_, &dual)| dual != 0.0) {
            self.steps += subtract(&mut vertex.reduced, dual, &row.terms) as u64;
        }
        vertex.basic.iter().for_each(|&variable| vertex.reduced[variable as usize] = 0.0);
    }
}

fn keep<T>(items: &mut Vec<T>, mut stays: impl Iterator<Item = bool>) {
    items.retain(|_| stays.next() == Some(true));
}
