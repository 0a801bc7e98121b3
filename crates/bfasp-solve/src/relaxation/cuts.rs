//! The linear program, and the pool of rows that come and go from it.

use std::iter::repeat_n;

use super::demand::WORTHWHILE;
use super::model::Model;
use super::proof::Proof;
use super::row::{Row, Span};
use super::simplex::{Ending, Simplex};

/// A row leaves the linear program after so many rounds in which it was slack.
const IDLE_ROUNDS: u32 = 4;
/// The pool holds this many cuts for each column.
const POOLED_PER_COLUMN: usize = 8;
/// A pooled cut comes back only if the point misses it by this much.
const WORTH_RECALLING: f64 = 0.03;

struct Entry {
    row: Row,
    /// Whether separation could find it again.
    is_cut: bool,
    idle: u32,
}

pub(super) struct LinearProgram {
    pub(super) model: Model,
    pub(super) simplex: Simplex,
    /// The simplex's rows, in its order.
    active: Vec<Entry>,
    /// Oldest first.
    pool: Vec<Entry>,
    idle_rounds: u32,
    capacity: usize,
}

impl LinearProgram {
    pub(super) fn new(mut model: Model, eager: bool) -> LinearProgram {
        let (idle_rounds, capacity) =
            if eager { (0, 1) } else { (IDLE_ROUNDS, POOLED_PER_COLUMN * model.spans.len()) };
        let simplex = Simplex::new(&model.costs, &model.spans);
        let rows = std::mem::take(&mut model.rows);
        let mut program =
            LinearProgram { model, simplex, active: Vec::new(), pool: Vec::new(), idle_rounds, capacity };
        rows.into_iter().for_each(|row| program.activate(Entry { row, is_cut: false, idle: 0 }));
        program
    }

    pub(super) fn point(&self) -> &[f64] {
        &self.simplex.values
    }

    /// What the last solve, which ended like this, proves of the cost within `spans`.
    pub(super) fn proof(&self, ending: Ending, spans: &[Span]) -> Option<Proof> {
        let multiples =
            self.simplex.multipliers().map(|(row, multiplier)| (multiplier, &self.active[row].row));
        if ending == Ending::Infeasible {
            let contradiction = Proof::new(repeat_n(0, spans.len()), spans, multiples)?;
            return (contradiction.bound() > 0).then(Proof::of_infeasibility);
        }
        Proof::new(self.model.costs.iter().copied(), spans, multiples)
    }

    /// Adds rows that the point violates, from the pool or else new ones. Tells whether there were any.
    pub(super) fn cut(&mut self) -> bool {
        self.retire_idle_rows();
        let point = &self.simplex.values;
        self.simplex.work += self.pool.iter().map(|entry| entry.row.terms.len() as u64).sum::<u64>();
        let is_due = |entry: &mut Entry| {
            entry.row.violation(point) > if entry.is_cut { WORTH_RECALLING } else { 1e-7 }
        };
        let mut violated: Vec<_> = self.pool.extract_if(.., is_due).collect();
        if violated.is_empty() {
            violated.extend(self.separate().into_iter().map(|row| Entry { row, is_cut: true, idle: 0 }));
        }
        let has_any = !violated.is_empty();
        violated.into_iter().for_each(|entry| self.activate(Entry { idle: 0, ..entry }));
        has_any
    }

    fn separate(&mut self) -> Vec<Row> {
        let (model, point, mut cuts) = (&self.model, &self.simplex.values, Vec::new());
        self.simplex.work += model.sums.separate(point, &model.spans, &mut cuts);
        for demand in &model.demands {
            self.simplex.work += demand.separate(point, &model.spans, &mut cuts);
        }
        cuts.retain(|row| row.violation(point) > WORTHWHILE / 10.0);
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    }

    fn activate(&mut self, entry: Entry) {
        self.simplex.add_row(&entry.row);
        self.active.push(entry);
    }

    fn retire_idle_rows(&mut self) {
        for (row, entry) in self.active.iter_mut().enumerate() {
            entry.idle = if self.simplex.is_tight(row) { 0 } else { entry.idle + 1 };
        }
        let is_stale = |entry: &Entry| entry.idle > self.idle_rounds;
        if 5 * self.active.iter().filter(|entry| is_stale(entry)).count() <= self.active.len() {
            return;
        }
        self.simplex.retain_rows(&self.active.iter().map(|entry| !is_stale(entry)).collect::<Vec<_>>());
        self.pool.extend(self.active.extract_if(.., |entry| is_stale(entry)));
        let cuts = self.pool.iter().filter(|entry| entry.is_cut).count();
        let mut excess = cuts.saturating_sub(self.capacity);
        self.pool.retain(|entry| {
            let dropped = entry.is_cut && excess > 0;
            excess -= usize::from(dropped);
            !dropped
        });
    }
}
