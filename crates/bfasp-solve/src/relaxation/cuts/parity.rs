//! Zero-half cuts (Caprara and Fischetti, 1996): sums of rows with even coefficients and an odd bound.
//!
//! Half of such a sum can be rounded up. That gives the odd cycles of independent sets and of cuts, and the
//! blossoms of tours. The sums are found by Gaussian elimination modulo two, on the tightest rows first.

use super::rounding::Rounder;
use super::{INTEGRAL, Vertex};
use crate::relaxation::linear::Row;

/// A sum whose slacks and odd columns come to more than this gives too weak a cut.
const MOST_LOSS: f64 = 0.9;
/// A sum of more rows gives too dense a cut.
const MOST_ROWS: usize = 60;

/// A sum of rows, modulo two, with each column measured from its nearer end.
#[derive(Clone, Default)]
struct Parity {
    /// Both are in order. Columns that are at an end are left out.
    rows: Vec<u32>,
    odd_columns: Vec<u32>,
    is_bound_odd: bool,
    slack: f64,
}

impl Parity {
    fn of(number: u32, row: &Row, vertex: Vertex) -> Parity {
        let slack = if row.is_equation { 0.0 } else { row.slack(vertex.point).max(0.0) };
        let mut parity =
            Parity { rows: vec![number], is_bound_odd: row.least & 1 == 1, slack, ..Parity::default() };
        for &(column, _) in row.terms.iter().filter(|&(_, weight)| weight & 1 == 1) {
            let span = vertex.spans[column];
            let is_low = 2.0 * vertex.point[column] <= span.lo as f64 + span.hi as f64;
            parity.is_bound_odd ^= span.least_for(is_low) & 1 == 1;
            parity.odd_columns.extend((vertex.distance(column) > INTEGRAL).then_some(column as u32));
        }
        parity
    }

    fn add(&mut self, other: &Parity) {
        self.rows = either(&self.rows, &other.rows);
        self.odd_columns = either(&self.odd_columns, &other.odd_columns);
        self.is_bound_odd ^= other.is_bound_odd;
        self.slack += other.slack;
    }

    fn is_alive(&self) -> bool {
        self.slack < MOST_LOSS && self.rows.len() <= MOST_ROWS
    }

    fn cuts_off(&self, vertex: Vertex) -> bool {
        let mut loss = self.slack;
        self.is_bound_odd
            && self.is_alive()
            && self.odd_columns.iter().all(|&column| {
                loss += vertex.distance(column as usize);
                loss < MOST_LOSS
            })
    }
}

/// What is in just one of two lists that are in order.
fn either(a: &[u32], b: &[u32]) -> Vec<u32> {
    let mut both = [a, b].concat();
    both.sort();
    both.chunk_by(PartialEq::eq).filter(|same| same.len() == 1).map(|same| same[0]).collect()
}

pub(super) fn halves(rounder: &mut Rounder, allowance: u64) {
    let (vertex, until) = (rounder.vertex, rounder.work + allowance);
    let all = vertex.rows.iter().zip(0..).map(|(row, number)| Parity::of(number, row, vertex));
    let mut sums: Vec<_> = all.filter(|sum| sum.is_alive() && !sum.odd_columns.is_empty()).collect();
    rounder.work += vertex.rows.iter().map(|row| 60 + 6 * row.terms.len() as u64).sum::<u64>();
    // By column: the sums in which it is odd, or once was.
    let mut holders = vec![Vec::new(); vertex.point.len()];
    for (position, sum) in sums.iter().enumerate() {
        sum.odd_columns.iter().for_each(|&column| holders[column as usize].push(position));
    }
    let mut columns: Vec<_> = (0..holders.len()).filter(|&column| !holders[column].is_empty()).collect();
    columns.sort_by(|&a, &b| vertex.distance(b).total_cmp(&vertex.distance(a)));
    for column in columns {
        let mut odd = std::mem::take(&mut holders[column]);
        odd.sort_unstable();
        odd.dedup();
        odd.retain(|&sum| sums[sum].is_alive() && sums[sum].odd_columns.contains(&(column as u32)));
        let size = |sum: usize| {
            ((sums[sum].slack / INTEGRAL) as u64, sums[sum].rows.len() + sums[sum].odd_columns.len())
        };
        let Some(least) = odd.iter().copied().min_by_key(|&sum| size(sum)) else { continue };
        let pivot = std::mem::take(&mut sums[least]);
        for position in odd.into_iter().filter(|&position| position != least) {
            if rounder.work > until {
                return;
            }
            let sum = &mut sums[position];
            sum.add(&pivot);
            pivot.odd_columns.iter().for_each(|&other| holders[other as usize].push(position));
            rounder.work += 150 + 12 * (sum.rows.len() + sum.odd_columns.len()) as u64;
            if sum.cuts_off(vertex) {
                rounder.round(sum.rows.iter().map(|&row| (1, vertex.rows[row as usize])).collect(), Some(2));
                *sum = Parity::default();
            }
        }
    }
}
