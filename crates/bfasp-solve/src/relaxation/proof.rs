//! Exact bounds from inexact duals.
//!
//! Any non-negative multipliers of valid rows give a valid bound (Neumaier and Shcherbina, 2004).
//! The simplex method only proposes them: they are rounded, and the rest is integer arithmetic. An
//! error in floating point can therefore weaken a bound, but never make it wrong.

use super::row::{Row, Span};

/// Multipliers and costs count units of this fraction.
const UNIT: i128 = 1 << 32;

/// `cost >= total + sum of |reduced cost| * distance from the column's cheaper end`.
#[derive(Clone)]
pub(super) struct Proof {
    total: i128,
    reduced: Vec<i128>,
    spans: Vec<Span>,
}

impl Proof {
    /// `None` if the arithmetic overflows.
    pub(super) fn new<'r>(
        costs: impl Iterator<Item = i64>,
        spans: &[Span],
        multiples: impl Iterator<Item = (f64, &'r Row)>,
    ) -> Option<Proof> {
        let mut reduced: Vec<i128> = costs.map(|cost| i128::from(cost) * UNIT).collect();
        let mut total = 0i128;
        for (multiplier, row) in multiples.filter(|&(multiplier, _)| multiplier > 0.0) {
            let multiplier = i128::from((multiplier * UNIT as f64).round() as i64);
            total = total.checked_add(multiplier * i128::from(row.least))?;
            for &(column, coefficient) in &row.terms {
                reduced[column] = reduced[column].checked_sub(multiplier * i128::from(coefficient))?;
            }
        }
        for (&cost, span) in reduced.iter().zip(spans) {
            total = total.checked_add(cost.checked_mul(span.least_for(cost > 0).into())?)?;
        }
        Some(Proof { total, reduced, spans: spans.to_vec() })
    }

    /// The proof that there is no point at all.
    pub(super) fn of_infeasibility() -> Proof {
        Proof { total: i128::MAX, reduced: Vec::new(), spans: Vec::new() }
    }

    /// No integer point costs less.
    pub(super) fn bound(&self) -> i64 {
        let rounded = self.total.div_euclid(UNIT) + i128::from(self.total.rem_euclid(UNIT) > 0);
        rounded.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// Narrows `spans` to the points that could cost less than `cutoff`.
    pub(super) fn narrow(&self, spans: &mut [Span], cutoff: i64) {
        let room = ((i128::from(cutoff) - 1) * UNIT).saturating_sub(self.total).max(0);
        for ((span, &proved), &cost) in spans.iter_mut().zip(&self.spans).zip(&self.reduced) {
            if cost.saturating_abs().saturating_mul((proved.hi - proved.lo).into()) > room {
                let steps = (room / cost.saturating_abs()) as i64;
                let (lo, hi) =
                    if cost > 0 { (proved.lo, proved.lo + steps) } else { (proved.hi - steps, proved.hi) };
                *span = span.meet(Span { lo, hi });
            }
        }
    }
}
