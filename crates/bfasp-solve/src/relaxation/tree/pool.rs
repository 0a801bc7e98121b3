//! The linear program, and the pool of rows that come and go from it.
//!
//! Invariants: `active` lists the simplex's rows in its order, and every row holds of all points of
//! interest. A row that is no cut is never forgotten.

use std::iter::repeat_n;

use crate::relaxation::linear::{Ending, Proof, Row, Simplex, Span};
use crate::tuning::RelaxationTuning;

/// A pooled cut comes back only if the point misses it by this much.
const WORTH_RECALLING: f64 = 0.03;
/// The pooled cuts hold at most this many terms, since every round reads them all.
const MOST_POOLED_TERMS: usize = 300_000;

struct Entry {
    row: Row,
    /// Whether separation could find it again.
    is_cut: bool,
    idle: u32,
}

pub(super) struct LinearProgram {
    pub(super) simplex: Simplex,
    pub(super) costs: Vec<i64>,
    active: Vec<Entry>,
    /// Oldest first.
    pool: Vec<Entry>,
    idle_rounds: u32,
    capacity: usize,
    /// How many columns were not fixed when the rows were last folded.
    unfolded: usize,
    pub(super) cuts: u64,
    /// The effort outside the simplex method.
    pub(super) overhead: u64,
}

impl LinearProgram {
    pub(super) fn new(
        costs: Vec<i64>,
        spans: &[Span],
        rows: Vec<Row>,
        tuning: &RelaxationTuning,
    ) -> LinearProgram {
        let mut program = LinearProgram {
            simplex: Simplex::new(&costs, spans),
            costs,
            active: Vec::new(),
            pool: Vec::new(),
            idle_rounds: tuning.idle_rounds,
            capacity: tuning.pooled_per_column * spans.len(),
            unfolded: spans.len(),
            cuts: 0,
            overhead: 100 * spans.len() as u64,
        };
        let is_eager = rows.len() <= tuning.eager_rows;
        for mut row in rows {
            row.fold_fixed(spans);
            let entry = Entry { row, is_cut: false, idle: 0 };
            if is_eager || entry.row.is_equation { program.activate(entry) } else { program.pool.push(entry) }
        }
        program
    }

    pub(super) fn point(&self) -> &[f64] {
        self.simplex.point()
    }

    pub(super) fn work(&self) -> u64 {
        self.simplex.work() + self.overhead
    }

    /// What the last solve, which ended like this, proves of the cost within `spans`.
    pub(super) fn proof(&mut self, ending: Ending, spans: &[Span]) -> Option<Proof> {
        self.overhead += 12 * spans.len() as u64;
        let multiples = self.simplex.multipliers(ending).map(|(row, multiplier)| {
            self.overhead += 20 + 2 * self.active[row].row.terms.len() as u64;
            (multiplier, &self.active[row].row)
        });
        if ending == Ending::Infeasible {
            let contradiction = Proof::new(repeat_n(0, spans.len()), spans, multiples)?;
            return (contradiction.bound() > 0).then(Proof::of_infeasibility);
        }
        Proof::new(self.costs.iter().copied(), spans, multiples)
    }

    /// Brings back the pooled rows that the point violates, and tells whether there were any.
    pub(super) fn recall(&mut self) -> bool {
        self.retire_idle_rows();
        let point = self.simplex.point();
        self.overhead += self.pool.iter().map(|entry| 8 + entry.row.terms.len() as u64).sum::<u64>();
        let is_due = |entry: &mut Entry| {
            entry.row.violation(point) > if entry.is_cut { WORTH_RECALLING } else { 1e-7 }
        };
        let violated: Vec<_> = self.pool.extract_if(.., is_due).collect();
        let has_any = !violated.is_empty();
        violated.into_iter().for_each(|entry| self.activate(Entry { idle: 0, ..entry }));
        has_any
    }

    /// The simplex method, and its rows in order.
    pub(super) fn parts(&mut self) -> (&mut Simplex, Vec<&Row>) {
        (&mut self.simplex, self.active.iter().map(|entry| &entry.row).collect())
    }

    /// `spans` hold of all points of interest.
    pub(super) fn add_cuts(&mut self, mut cuts: Vec<Row>, spans: &[Span]) {
        self.overhead += cuts.iter().map(|row| 100 + 25 * row.terms.len() as u64).sum::<u64>();
        cuts.iter_mut().for_each(|row| row.fold_fixed(spans));
        cuts.sort_unstable();
        cuts.dedup();
        self.cuts += cuts.len() as u64;
        cuts.into_iter().for_each(|row| self.activate(Entry { row, is_cut: true, idle: 0 }));
    }

    /// Takes the columns that `spans` fix for good out of all rows, once there are enough of them.
    pub(super) fn fold_fixed(&mut self, spans: &[Span]) {
        let open = spans.iter().filter(|span| !span.is_fixed()).count();
        if 5 * open < 4 * self.unfolded {
            self.unfolded = open;
            self.active.iter_mut().chain(&mut self.pool).for_each(|entry| entry.row.fold_fixed(spans));
            self.simplex.fold_fixed(spans);
        }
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
        let cuts = self.pool.iter().filter(|entry| entry.is_cut);
        let mut excess = cuts.clone().count().saturating_sub(self.capacity);
        let mut terms: usize = cuts.map(|entry| entry.row.terms.len()).sum();
        self.pool.retain(|entry| {
            let is_dropped = entry.is_cut && (excess > 0 || terms > MOST_POOLED_TERMS);
            if is_dropped {
                (excess, terms) = (excess.saturating_sub(1), terms - entry.row.terms.len());
            }
            !is_dropped
        });
    }
}
