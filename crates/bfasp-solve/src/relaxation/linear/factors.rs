//! A sparse LU factorisation with Markowitz pivoting (Suhl and Suhl, 1990), and updates in product form.
//!
//! The matrix has *rows*, and a column at each *position*. A right-hand side is indexed by row and a
//! solution by position; for the transposed system it is the other way round.
//!
//! Invariant: once `factorise` has reported no defect, the factors times the updates equal the matrix.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use bfasp_program::Lists;

use super::vector::{BLOCK, Entry, NEGLIGIBLE, dot, each_nonzero, is_blank, subtract};

/// A column with nothing larger left depends on the others.
const SINGULAR: f64 = 1e-9;
/// A pivot is at least this share of the largest entry in its column.
const STABILITY: f64 = 0.1;

#[derive(Clone, Copy)]
struct Pivot {
    row: u32,
    position: u32,
    inverse: f64,
}

/// Elementary matrices, each of which adds multiples of one entry of a vector to others.
#[derive(Default)]
struct Etas {
    /// For each: that entry's index, what it is scaled by first, and where its multiples lie.
    heads: Vec<(u32, f64, std::ops::Range<usize>)>,
    multiples: Vec<Entry>,
}

impl Etas {
    fn close(&mut self, index: u32, scale: f64) {
        let start = self.heads.last().map_or(0, |head| head.2.end);
        self.heads.push((index, scale, start..self.multiples.len()));
    }

    fn truncate(&mut self, count: usize) {
        self.heads.truncate(count);
        self.multiples.truncate(self.heads.last().map_or(0, |head| head.2.end));
    }

    fn apply(&self, vector: &mut [f64]) -> usize {
        let mut steps = self.heads.len();
        for (index, scale, range) in &self.heads {
            let value = vector[*index as usize] * scale;
            vector[*index as usize] = value;
            if value.abs() > NEGLIGIBLE {
                steps += subtract(vector, value, &self.multiples[range.clone()]);
            }
        }
        steps
    }

    fn apply_transposed(&self, vector: &mut [f64]) -> usize {
        for (index, scale, range) in self.heads.iter().rev() {
            vector[*index as usize] =
                (vector[*index as usize] - dot(vector, &self.multiples[range.clone()])) * scale;
        }
        self.multiples.len()
    }
}

/// The upper factor or its transpose, renumbered so that an unknown depends only on earlier ones.
#[derive(Default)]
struct Triangle {
    /// Where each entry of a right-hand side goes.
    ranks: Vec<u32>,
    /// By rank: the unknown's index, the inverse of its pivot, and its multiples in later equations.
    unknowns: Vec<(u32, f64)>,
    multiples: Lists<Entry>,
}

impl Triangle {
    /// `pivots` pairs each equation with its unknown, in order. `entries` are the others, by unknown and equation.
    fn new(
        pivots: impl ExactSizeIterator<Item = (u32, u32, f64)>,
        entries: impl Iterator<Item = (u32, u32, f64)> + Clone,
    ) -> Triangle {
        let count = pivots.len();
        let (mut ranks, mut of_unknown, mut unknowns) =
            (vec![0; count], vec![0; count], Vec::with_capacity(count));
        for ((equation, unknown, inverse), rank) in pivots.zip(0..) {
            (ranks[equation as usize], of_unknown[unknown as usize]) = (rank, rank as usize);
            unknowns.push((unknown, inverse));
        }
        let renumbered = entries.map(|(unknown, equation, value)| {
            (of_unknown[unknown as usize], (ranks[equation as usize], value))
        });
        Triangle { multiples: Lists::grouped(count, renumbered), ranks, unknowns }
    }

    /// `ranked` is all zeros before and after, and holds whole blocks.
    fn solve(&self, vector: &mut [f64], ranked: &mut [f64]) -> usize {
        let mut steps =
            each_nonzero(vector, |index, value| ranked[self.ranks[index] as usize] = value) as usize;
        vector.fill(0.0);
        for block in 0..ranked.len() / BLOCK {
            if is_blank(&ranked.as_chunks().0[block]) {
                continue;
            }
            for rank in block * BLOCK..(block + 1) * BLOCK {
                let value = take(&mut ranked[rank]);
                if value.abs() > NEGLIGIBLE {
                    let (index, inverse) = self.unknowns[rank];
                    vector[index as usize] = value * inverse;
                    steps += 12 + subtract(ranked, value * inverse, self.multiples.get(rank));
                }
            }
        }
        steps + ranked.len() / 2
    }
}

#[derive(Default)]
pub(crate) struct Factors {
    pivots: Vec<Pivot>,
    lower: Etas,
    /// The upper factor without its diagonal. While factorising, it also holds what is left to do.
    rows: Vec<Vec<Entry>>,
    upper: Triangle,
    upper_transposed: Triangle,
    updates: Etas,
    /// The rows that have, or had, an entry at each position.
    patterns: Vec<Vec<u32>>,
    scratch: Vec<f64>,
    /// The steps that the last factorisation took, and those that updates have added to solves since.
    cost: usize,
    burden: usize,
    pub(super) steps: u64,
}

/// What elimination has yet to do.
struct Active {
    /// By position: how many active rows have an entry there. `DONE` once it has been dealt with.
    counts: Vec<u32>,
    is_row_done: Vec<bool>,
    shortest_columns: BinaryHeap<Reverse<(u32, u32)>>,
    singleton_rows: Vec<u32>,
}

const DONE: u32 = u32::MAX;

impl Factors {
    /// Factorises the matrix with these columns. Returns its defects: positions whose columns depend on
    /// the others, each with a row whose unit vector could take its place.
    pub(crate) fn factorise<'c>(
        &mut self,
        columns: impl ExactSizeIterator<Item = &'c [Entry]>,
    ) -> Vec<(usize, usize)> {
        let (size, before) = (columns.len(), self.steps);
        self.load(columns);
        let mut active = Active {
            counts: self.patterns.iter().map(|pattern| pattern.len() as u32).collect(),
            is_row_done: vec![false; size],
            shortest_columns: BinaryHeap::new(),
            singleton_rows: (0..size as u32).filter(|&row| self.rows[row as usize].len() == 1).collect(),
        };
        let mut dependent = Vec::new();
        // Most columns are slacks, which need neither the heap nor any elimination.
        for position in 0..size as u32 {
            if active.counts[position as usize] == 1 {
                dependent.extend(self.pivot_in(position, &mut active, false).err());
            }
        }
        let left = active.counts.iter().copied().zip(0..).filter(|&(count, _)| count != DONE);
        active.shortest_columns = left.map(Reverse).collect();
        loop {
            while let Some(row) = active.singleton_rows.pop() {
                if let (false, &[(position, value)]) =
                    (active.is_row_done[row as usize], &self.rows[row as usize][..])
                    && value.abs() > STABILITY * STABILITY
                {
                    self.eliminate(row, position, &mut active, true);
                }
            }
            let Some(Reverse((count, position))) = active.shortest_columns.pop() else { break };
            self.steps += 20;
            if active.counts[position as usize] == count {
                dependent.extend(self.pivot_in(position, &mut active, true).err());
            }
        }
        if dependent.is_empty() {
            let (pivots, rows) = (self.pivots.iter(), self.rows.iter().zip(0..));
            let entries = rows.flat_map(|(entries, row)| {
                entries.iter().map(move |&(position, value)| (row, position, value))
            });
            self.upper = Triangle::new(
                pivots.clone().rev().map(|pivot| (pivot.row, pivot.position, pivot.inverse)),
                entries.clone().map(|(row, position, value)| (position, row, value)),
            );
            self.upper_transposed =
                Triangle::new(pivots.map(|pivot| (pivot.position, pivot.row, pivot.inverse)), entries);
        }
        (self.cost, self.burden) = ((self.steps - before) as usize, 0);
        dependent.into_iter().zip((0..size).filter(|&row| !active.is_row_done[row])).collect()
    }

    fn load<'c>(&mut self, columns: impl ExactSizeIterator<Item = &'c [Entry]>) {
        let size = columns.len();
        self.pivots.clear();
        self.lower.truncate(0);
        self.updates.truncate(0);
        self.rows.resize_with(size, Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        self.patterns.resize_with(size, Vec::new);
        self.scratch.clear();
        self.scratch.resize(size.next_multiple_of(BLOCK), 0.0);
        for ((column, pattern), position) in columns.zip(&mut self.patterns).zip(0..) {
            pattern.clear();
            pattern.extend(column.iter().map(|&(row, _)| row));
            column.iter().for_each(|&(row, value)| self.rows[row as usize].push((position, value)));
            self.steps += 50 + 20 * column.len() as u64;
        }
    }

    /// Pivots on the shortest row that is stable. The error is the position, if there is none.
    fn pivot_in(&mut self, position: u32, active: &mut Active, requeues: bool) -> Result<(), usize> {
        self.patterns[position as usize].retain(|&row| !active.is_row_done[row as usize]);
        let size_in = |row: u32| {
            let entry = self.rows[row as usize].iter().find(|entry| entry.0 == position);
            entry.map_or(0.0, |entry| entry.1.abs())
        };
        let pattern = self.patterns[position as usize].iter().copied();
        let largest = pattern.clone().map(size_in).fold(0.0, f64::max);
        let stable = pattern.filter(|&row| size_in(row) >= SINGULAR.max(STABILITY * largest));
        let Some(row) = stable.min_by_key(|&row| self.rows[row as usize].len()) else {
            active.counts[position as usize] = DONE;
            for &row in &self.patterns[position as usize] {
                self.rows[row as usize].retain(|entry| entry.0 != position);
            }
            return Err(position as usize);
        };
        self.eliminate(row, position, active, requeues);
        Ok(())
    }

    fn eliminate(&mut self, row: u32, position: u32, active: &mut Active, requeues: bool) {
        let remove = |entries: &mut Vec<Entry>| {
            let at = entries.iter().position(|entry| entry.0 == position);
            entries.swap_remove(at.expect("a pattern lists only rows with an entry")).1
        };
        let mut source = take(&mut self.rows[row as usize]);
        let inverse = 1.0 / remove(&mut source);
        (active.is_row_done[row as usize], active.counts[position as usize]) = (true, DONE);
        let (pattern, multiples) = (take(&mut self.patterns[position as usize]), self.lower.multiples.len());
        for &other in pattern.iter().filter(|&&other| !active.is_row_done[other as usize]) {
            let target = &mut self.rows[other as usize];
            let factor = remove(target) * inverse;
            self.steps += 4 * (source.len() + target.len()) as u64;
            if factor.abs() > NEGLIGIBLE {
                self.lower.multiples.push((other, factor));
                source.iter().for_each(|&(at, value)| self.scratch[at as usize] = factor * value);
                target.iter_mut().for_each(|(at, value)| *value -= take(&mut self.scratch[*at as usize]));
                for &(at, _) in &source {
                    let fill = take(&mut self.scratch[at as usize]);
                    if fill.abs() > NEGLIGIBLE {
                        target.push((at, -fill));
                        self.patterns[at as usize].push(other);
                        active.counts[at as usize] += 1;
                    }
                }
            }
            if target.len() == 1 {
                active.singleton_rows.push(other);
            }
        }
        if self.lower.multiples.len() > multiples {
            self.lower.close(row, 1.0);
        }
        for &(at, _) in &source {
            active.counts[at as usize] -= 1;
            active.shortest_columns.extend(requeues.then_some(Reverse((active.counts[at as usize], at))));
        }
        source.retain(|entry| entry.1.abs() > NEGLIGIBLE);
        (self.rows[row as usize], self.patterns[position as usize]) = (source, pattern);
        self.pivots.push(Pivot { row, position, inverse });
    }

    /// Replaces a right-hand side by the solution.
    pub(crate) fn solve(&mut self, vector: &mut [f64]) {
        let steps = self.lower.apply(vector) + self.upper.solve(vector, &mut self.scratch);
        let extra = self.updates.apply(vector);
        self.burden += extra;
        self.steps += (steps + extra) as u64;
    }

    /// Like [`Factors::solve`], for the transposed matrix.
    pub(super) fn solve_transposed(&mut self, vector: &mut [f64]) {
        let extra = self.updates.apply_transposed(vector);
        let steps = self.upper_transposed.solve(vector, &mut self.scratch);
        self.burden += extra;
        self.steps += (steps + extra + self.lower.apply_transposed(vector)) as u64;
    }

    /// Puts another column at a position. It is given as the solution for that column.
    pub(super) fn update(&mut self, position: usize, solved: &[Entry]) {
        let own = solved.partition_point(|&(at, _)| (at as usize) < position);
        self.updates.multiples.extend_from_slice(&solved[..own]);
        self.updates.multiples.extend_from_slice(&solved[own + 1..]);
        self.updates.close(position as u32, 1.0 / solved[own].1);
    }

    pub(super) fn update_count(&self) -> usize {
        self.updates.heads.len()
    }

    /// Takes back all updates but the first `count`.
    pub(super) fn rewind(&mut self, count: usize) {
        self.updates.truncate(count);
    }

    /// Whether the updates have cost more than factorising afresh would.
    pub(super) fn is_worn(&self) -> bool {
        self.burden > 2 * self.cost && self.update_count() > 8
    }
}
