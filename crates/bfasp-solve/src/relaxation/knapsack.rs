//! Cuts for comparisons of sums: knapsack covers (Carr, Fleischer, Leung and Phillips, 2000) with
//! mixed-integer rounding.
//!
//! A linear row lets a half-true comparison live on any terms that add up to half of its need.
//! Granting some terms in full leaves a smaller need, to which the others count only up to that need.

use super::row::{Row, Span, lowest};

/// How many choices of granted terms, and of divisors for each, are tried.
const MOST_GRANTS: usize = 10;
const MOST_DIVISORS: usize = 5;

/// A column's distance from the end of its span that helps least.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) column: usize,
    /// Negative if the column helps by falling.
    pub(super) weight: i64,
    span: Span,
}

impl Term {
    fn distance(self, point: &[f64]) -> f64 {
        (point[self.column] - self.span.least_for(self.weight > 0) as f64).abs()
    }

    fn most(self) -> i64 {
        self.weight.abs().saturating_mul(self.span.hi - self.span.lo)
    }
}

/// Terms that must add up to `need`.
#[derive(Clone)]
pub(super) struct Knapsack {
    pub(super) terms: Vec<Term>,
    pub(super) need: i64,
}

/// A binary column having a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Literal {
    pub(super) column: usize,
    pub(super) value: bool,
}

impl Literal {
    pub(super) fn truth(self, point: &[f64]) -> f64 {
        if self.value { point[self.column] } else { 1.0 - point[self.column] }
    }

    /// The row that makes terms add up to `need` more than their least, when the literal holds.
    pub(super) fn implies(self, mut terms: Vec<(usize, i64)>, need: i64, spans: &[Span]) -> Option<Row> {
        let least = lowest(&terms, spans) + i128::from(if self.value { 0 } else { need });
        terms.push((self.column, if self.value { -need } else { need }));
        Row::new(terms, least, spans).filter(|_| need > 0)
    }
}

impl Knapsack {
    pub(super) fn new(terms: &[(usize, i64)], need: i64, spans: &[Span]) -> Knapsack {
        let terms = terms.iter().map(|&(column, weight)| Term { column, weight, span: spans[column] });
        Knapsack { terms: terms.filter(|term| !term.span.is_fixed()).collect(), need }
    }

    pub(super) fn columns(&self) -> Vec<(usize, i64)> {
        self.terms.iter().map(|term| (term.column, term.weight)).collect()
    }

    /// A knapsack that follows from this one with only the `usable` terms, chosen so that `point`
    /// meets little of its need, and the share that it meets.
    pub(super) fn cover(&self, point: &[f64], usable: impl Fn(&Term) -> bool) -> (f64, Knapsack) {
        let fullness = |term: &Term| term.distance(point) / (term.span.hi - term.span.lo) as f64;
        let mut terms: Vec<Term> = self.terms.iter().copied().filter(usable).collect();
        if terms.iter().fold(0, |total: i64, term| total.saturating_add(term.most())) < self.need {
            return (0.0, Knapsack { terms: Vec::new(), need: 1 });
        }
        terms.sort_by(|a, b| fullness(b).total_cmp(&fullness(a)).then(b.most().cmp(&a.most())));
        let terms_in_play = terms.partition_point(|term| term.distance(point) > 1e-9);
        let mut needs = vec![self.need];
        for term in &terms[..terms_in_play] {
            match needs[needs.len() - 1].saturating_sub(term.most()) {
                need @ 1.. => needs.push(need),
                _ => break,
            }
        }
        let mut best = (f64::MAX, 0, 1);
        for (granted, &need) in needs.iter().enumerate().rev().take(MOST_GRANTS) {
            let rest = &terms[granted..terms_in_play];
            let divisors =
                rest.iter().map(|term| term.weight.abs()).filter(|&weight| 1 < weight && weight < need);
            for divisor in divisors.take(MOST_DIVISORS).chain([need]) {
                let met = rest
                    .iter()
                    .map(|term| rounded(term.weight, need, divisor).abs() as f64 * term.distance(point));
                let share = met.sum::<f64>() / rounded(need, need, divisor) as f64;
                if share < best.0 + 1e-9 {
                    best = (share, granted, divisor);
                }
            }
        }
        let (share, granted, divisor) = best;
        let need = needs[granted];
        terms.drain(..granted);
        terms.iter_mut().for_each(|term| term.weight = rounded(term.weight, need, divisor));
        (share, Knapsack { terms, need: rounded(need, need, divisor) })
    }
}

/// The mixed-integer rounding function, which is subadditive and so keeps a knapsack valid.
fn rounded(weight: i64, need: i64, divisor: i64) -> i64 {
    let (size, remainder) = (weight.abs().min(need), (need - 1) % divisor + 1);
    weight.signum() * (size / divisor * remainder + (size % divisor).min(remainder))
}
