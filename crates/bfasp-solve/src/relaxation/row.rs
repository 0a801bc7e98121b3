//! Linear inequalities over bounded integer columns, in exact arithmetic.

/// No bound, coefficient or cost of the relaxation is larger, so that `f64` holds each exactly.
pub(super) const LARGEST: i64 = 1 << 40;

/// The values that a column may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) lo: i64,
    pub(super) hi: i64,
}

impl Span {
    pub(super) const BINARY: Span = Span { lo: 0, hi: 1 };

    pub(super) fn is_fixed(self) -> bool {
        self.lo >= self.hi
    }

    pub(super) fn meet(self, other: Span) -> Span {
        Span { lo: self.lo.max(other.lo), hi: self.hi.min(other.hi) }
    }

    /// The value that makes a term with a coefficient of this sign least.
    pub(super) fn least_for(self, positive: bool) -> i64 {
        if positive { self.lo } else { self.hi }
    }
}

/// `sum of coefficient * column >= least`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    /// Each column once, in order, with its coefficient.
    pub(super) terms: Vec<(usize, i64)>,
    pub(super) least: i64,
}

impl Row {
    /// The inequality with fixed columns folded in, and each coefficient cut down to the one that
    /// meets it alone. `None` if it always holds or its numbers are too large.
    pub(super) fn new(terms: Vec<(usize, i64)>, least: i128, spans: &[Span]) -> Option<Row> {
        let mut terms = merged(terms)?;
        let shortfall =
            i64::try_from(least - lowest(&terms, spans)).ok().filter(|&shortfall| shortfall > 0)?;
        terms.retain(|&(column, _)| !spans[column].is_fixed());
        terms
            .iter_mut()
            .for_each(|(_, coefficient)| *coefficient = (*coefficient).clamp(-shortfall, shortfall));
        let least = i64::try_from(i128::from(shortfall) + lowest(&terms, spans)).ok()?;
        Some(Row { terms, least })
    }

    /// How far a point is from meeting the row, in units of its largest coefficient.
    pub(super) fn violation(&self, point: &[f64]) -> f64 {
        let activity: f64 = self.terms.iter().map(|&(column, weight)| weight as f64 * point[column]).sum();
        let shortfall = self.least as f64 - activity;
        if shortfall > 0.0 { shortfall / self.scale() } else { 0.0 }
    }

    pub(super) fn scale(&self) -> f64 {
        self.terms.iter().map(|(_, coefficient)| coefficient.abs()).max().unwrap_or(1) as f64
    }
}

/// The terms with each column once. `None` if a coefficient is too large.
pub(super) fn merged(mut terms: Vec<(usize, i64)>) -> Option<Vec<(usize, i64)>> {
    terms.sort_unstable();
    let total = |same: &[(usize, i64)]| {
        let sum: i128 = same.iter().map(|&(_, coefficient)| i128::from(coefficient)).sum();
        (sum.abs() <= LARGEST.into()).then_some((same[0].0, sum as i64))
    };
    terms.chunk_by(|a, b| a.0 == b.0).map(total).filter(|term| !matches!(term, Some((_, 0)))).collect()
}

/// The least that these terms can add up to.
pub(super) fn lowest(terms: &[(usize, i64)], spans: &[Span]) -> i128 {
    let least = |&(column, coefficient): &(usize, i64)| {
        i128::from(coefficient) * i128::from(spans[column].least_for(coefficient > 0))
    };
    terms.iter().map(least).sum()
}
