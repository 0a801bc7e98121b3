//! What the rows say of each column's span, without the simplex method.
//!
//! Invariant: each row that could narrow `settled` is in the queue.

use std::collections::VecDeque;

use bfasp_program::Lists;

use super::row::{Bit, Row, Span};

/// A wide span is narrowed only by more than one part in this, so that no bound creeps.
const LEAST_GAIN: u64 = 16;

/// Columns, each with a span.
pub(crate) type Changes = Vec<(usize, Span)>;

pub(crate) struct Narrowing {
    /// An equation is here as its two halves.
    rows: Vec<Row>,
    /// By [`end`]: the rows whose greatest sum falls when that end moves in.
    readers: Lists<u32>,
    settled: Vec<Span>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// The most work of one call.
    allowance: u64,
    pub(crate) work: u64,
}

fn end(column: usize, is_upper: bool) -> usize {
    2 * column + usize::from(is_upper)
}

impl Narrowing {
    pub(crate) fn new(rows: &[Row], spans: &[Span]) -> Narrowing {
        let mirrored = rows.iter().filter(|row| row.is_equation).map(Row::negated);
        let mut rows: Vec<_> = rows.iter().cloned().chain(mirrored).collect();
        rows.iter_mut().for_each(|row| row.fold_fixed(spans));
        let terms = rows.iter().zip(0..).flat_map(|(row, number)| {
            row.terms.iter().map(move |&(column, weight)| (end(column, weight > 0), number))
        });
        let size = terms.clone().count() as u64;
        Narrowing {
            readers: Lists::grouped(2 * spans.len(), terms),
            settled: spans.to_vec(),
            queue: (0..rows.len() as u32).collect(),
            is_queued: vec![true; rows.len()],
            allowance: 1000 + 60 * size,
            work: 20 * size,
            rows,
        }
    }

    /// Narrows the spans, and tells whether any integer point may be left.
    pub(crate) fn narrow(&mut self, spans: &mut [Span]) -> bool {
        if self.rows.is_empty() {
            return true;
        }
        self.move_to(spans);
        let mut changes = Changes::new();
        let has_points = self.settle(&mut changes);
        changes.iter().for_each(|&(column, _)| spans[column] = self.settled[column]);
        has_points
    }

    /// The narrower spans that follow from a bit within those last narrowed. `None` if it cannot hold.
    pub(crate) fn probe(&mut self, bit: Bit) -> Option<Changes> {
        let mut changes = Changes::new();
        let waiting = std::mem::take(&mut self.queue);
        self.set(bit.column, Span::point(bit.value.into()), &mut changes);
        let has_points = self.settle(&mut changes);
        for row in std::mem::replace(&mut self.queue, waiting) {
            self.is_queued[row as usize] = false;
        }
        let mut implied: Changes =
            changes[1..].iter().map(|&(column, _)| (column, self.settled[column])).collect();
        implied.sort_unstable_by_key(|&(column, _)| column);
        implied.dedup();
        changes.into_iter().rev().for_each(|(column, old)| self.settled[column] = old);
        has_points.then_some(implied)
    }

    fn move_to(&mut self, spans: &[Span]) {
        self.work += spans.len() as u64;
        for (column, &span) in spans.iter().enumerate() {
            if std::mem::replace(&mut self.settled[column], span) != span {
                self.wake(end(column, false));
                self.wake(end(column, true));
            }
        }
    }

    fn wake(&mut self, end: usize) {
        let readers = self.readers.get(end);
        self.work += 4 + readers.len() as u64;
        let asleep =
            readers.iter().filter(|&&row| !std::mem::replace(&mut self.is_queued[row as usize], true));
        self.queue.extend(asleep);
    }

    /// `changes` gets the span as it was.
    fn set(&mut self, column: usize, span: Span, changes: &mut Changes) {
        let old = std::mem::replace(&mut self.settled[column], span);
        changes.push((column, old));
        self.wake(end(column, span.hi < old.hi));
    }

    fn settle(&mut self, changes: &mut Changes) -> bool {
        let until = self.work + self.allowance;
        while let Some(&row) = self.queue.front().filter(|_| self.work < until) {
            if !self.apply(row as usize, changes) {
                return false;
            }
            self.queue.pop_front();
            self.is_queued[row as usize] = false;
        }
        true
    }

    /// No term may fall further below its greatest than the greatest sum lies above the least.
    fn apply(&mut self, row: usize, changes: &mut Changes) -> bool {
        let Row { terms, least, .. } = &self.rows[row];
        let (mut room, mut reach) = (-i128::from(*least), 0);
        for &(column, weight) in terms {
            let span = self.settled[column];
            room += i128::from(weight) * i128::from(span.least_for(weight < 0));
            reach = weight.unsigned_abs().saturating_mul(span.width()).max(reach);
        }
        self.work += 10 + 3 * terms.len() as u64;
        let Some(room) = u64::try_from(room).ok().filter(|&room| room < reach) else { return room >= 0 };
        for position in 0..terms.len() {
            let (column, weight) = self.rows[row].terms[position];
            let span = self.settled[column];
            if weight.unsigned_abs().saturating_mul(span.width() - span.width() / LEAST_GAIN) > room {
                let steps = (room / weight.unsigned_abs()) as i64;
                let (lo, hi) =
                    if weight > 0 { (span.hi - steps, span.hi) } else { (span.lo, span.lo + steps) };
                self.set(column, Span { lo, hi }, changes);
            }
        }
        true
    }
}
