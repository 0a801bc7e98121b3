//! Sums of rows that are worth rounding.

use bfasp_program::Lists;
use num_integer::Integer;

use super::rounding::{Multiple, Rounder};
use super::{INTEGRAL, is_fractional};
use crate::relaxation::linear::Simplex;

/// The multipliers of a row of the tableau count in this fraction, of which simple fractions are multiples.
const WHOLE: i128 = 720_720 << 16;
/// A path has at most this many rows.
const LONGEST_PATH: usize = 7;
/// A row is worth summing if its slack is at most this share of its largest coefficient.
const TIGHT: f64 = 1e-3;

/// Gomory's cuts: for a fractional column, the sum in which it is the only one that is off its bounds.
pub(super) fn of_tableau(rounder: &mut Rounder, simplex: &mut Simplex, allowance: u64) {
    let (vertex, until) = (rounder.vertex, rounder.work + simplex.work() + allowance);
    let is_candidate = |&column: &usize| {
        is_fractional(vertex.point[column]) && vertex.spans[column].width() <= rounder.widest
    };
    let promise = |column: usize| {
        let fraction = vertex.point[column] - vertex.point[column].floor();
        Some((fraction * (1.0 - fraction) / simplex.edge_length(column)?, column))
    };
    let mut columns: Vec<_> = (0..vertex.point.len()).filter(is_candidate).filter_map(promise).collect();
    columns.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, column) in columns {
        if rounder.work + simplex.work() > until {
            break;
        }
        let multiples = simplex.isolating(column).into_iter();
        let multiples =
            multiples.map(|(row, times)| ((times * WHOLE as f64).round() as i128, vertex.rows[row]));
        rounder.round(multiples.filter(|&(times, _)| times != 0).collect(), None);
    }
}

/// Each tight row, and the sums that go on from it by cancelling the wide column that is furthest from its
/// bounds. Along a flow, that gives its cut-set inequalities. The first row changes with the `round`.
pub(super) fn along_wide_columns(rounder: &mut Rounder, round: usize, allowance: u64) {
    let (vertex, until) = (rounder.vertex, rounder.work + allowance);
    let tight: Vec<_> =
        vertex.rows.iter().copied().filter(|row| row.slack(vertex.point) <= TIGHT * row.scale()).collect();
    rounder.work += vertex.rows.iter().map(|row| 10 + 3 * row.terms.len() as u64).sum::<u64>();
    let leeway = |column: usize| match rounder.bounds.nearest(column, vertex) {
        _ if vertex.spans[column].width() <= 1 => 0.0,
        Some((slack, _)) => slack,
        None => vertex.distance(column),
    };
    let leeways: Vec<_> = (0..vertex.point.len()).map(leeway).collect();
    let terms = tight.iter().flat_map(|&row| row.terms.iter().map(move |&(column, _)| (column, row)));
    let rows_of = Lists::grouped(leeways.len(), terms.filter(|&(column, _)| leeways[column] > INTEGRAL));

    let (later, sooner) = tight.split_at(round.wrapping_mul(0x9e37_79b9) % tight.len().max(1));
    for (&first, turn) in sooner.iter().chain(later).zip(round..) {
        let mut path: Vec<Multiple> = vec![(1, first)];
        // A row of unit coefficients over binary columns is as round as it can be.
        let is_round = first
            .terms
            .iter()
            .all(|&(column, weight)| weight.abs() == 1 && vertex.spans[column].width() <= 1);
        while !is_round && rounder.work < until {
            rounder.round(path.clone(), None);
            let Some((terms, _)) = rounder.add_up(&path).filter(|_| path.len() < LONGEST_PATH) else { break };
            let ways = terms.into_iter().filter_map(|(column, weight)| {
                let rows = rows_of.get(column).iter().copied();
                let fresh = rows.filter(|&row| path.iter().all(|&(_, used)| !std::ptr::eq(used, row)));
                let row = fresh.clone().nth(turn % fresh.count().max(1))?;
                Some((leeways[column], weight, i128::from(row.coefficient(column)), row))
            });
            let Some((_, weight, own, row)) = ways.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let common = weight.gcd(&own) * own.signum();
            path.iter_mut().for_each(|(times, _)| *times *= own / common);
            path.push((-weight / common, row));
        }
    }
}
