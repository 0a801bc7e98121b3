//! Linear inequalities over bounded integer columns, in exact arithmetic.

/// No bound, coefficient or cost of the relaxation is larger, so that `f64` holds each exactly.
pub(crate) const LARGEST: i64 = 1 << 40;

/// The values that a column may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) lo: i64,
    pub(crate) hi: i64,
}

impl Span {
    pub(crate) const BINARY: Span = Span { lo: 0, hi: 1 };

    pub(crate) fn is_fixed(self) -> bool {
        self.lo >= self.hi
    }

    pub(crate) fn point(value: i64) -> Span {
        Span { lo: value, hi: value }
    }

    pub(crate) fn width(self) -> u64 {
        self.hi.abs_diff(self.lo)
    }

    pub(crate) fn meet(self, other: Span) -> Span {
        Span { lo: self.lo.max(other.lo), hi: self.hi.min(other.hi) }
    }

    /// The value that makes a term with a coefficient of this sign least.
    pub(crate) fn least_for(self, positive: bool) -> i64 {
        if positive { self.lo } else { self.hi }
    }
}

/// `sum of coefficient * column >= least`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Row {
    /// Each column once, in order, with its coefficient.
    pub(crate) terms: Vec<(usize, i64)>,
    pub(crate) least: i64,
    /// Whether the sum may not be greater either.
    pub(crate) is_equation: bool,
}

impl Row {
    /// The inequality with fixed columns folded in, and each coefficient cut down to the one that
    /// meets it alone. `None` if it always holds or its numbers are too large.
    pub(crate) fn new(terms: Vec<(usize, i64)>, least: i128, spans: &[Span]) -> Option<Row> {
        let mut terms = merged(terms)?;
        let shortfall =
            i64::try_from(least - lowest(&terms, spans)).ok().filter(|&shortfall| shortfall > 0)?;
        terms.retain(|&(column, _)| !spans[column].is_fixed());
        terms
            .iter_mut()
            .for_each(|(_, coefficient)| *coefficient = (*coefficient).clamp(-shortfall, shortfall));
        let least = i64::try_from(i128::from(shortfall) + lowest(&terms, spans)).ok()?;
        Some(Row { terms, least, is_equation: false })
    }

    /// `None` if its numbers are too large.
    pub(crate) fn equation(terms: Vec<(usize, i64)>, total: i64) -> Option<Row> {
        Some(Row { terms: merged(terms)?, least: total, is_equation: true })
    }

    /// Folds fixed columns in. The row then holds only within these spans.
    pub(crate) fn fold_fixed(&mut self, spans: &[Span]) {
        self.terms.retain(|&(column, weight)| {
            let part = spans[column].is_fixed().then(|| weight.checked_mul(spans[column].lo)).flatten();
            part.and_then(|part| self.least.checked_sub(part)).map(|least| self.least = least).is_none()
        });
    }

    /// The other half of an equation.
    pub(crate) fn negated(&self) -> Row {
        let terms = self.terms.iter().map(|&(column, weight)| (column, -weight)).collect();
        Row { terms, least: self.least.saturating_neg(), ..*self }
    }

    pub(crate) fn coefficient(&self, column: usize) -> i64 {
        self.terms.binary_search_by_key(&column, |term| term.0).map_or(0, |position| self.terms[position].1)
    }

    /// How far the sum is above its least at a point.
    pub(crate) fn slack(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, weight)| weight as f64 * point[column]).sum::<f64>()
            - self.least as f64
    }

    /// How far a point is from meeting the row, in units of its largest coefficient.
    pub(crate) fn violation(&self, point: &[f64]) -> f64 {
        let slack = self.slack(point);
        if slack < 0.0 || self.is_equation { slack.abs() / self.scale() } else { 0.0 }
    }

    pub(crate) fn scale(&self) -> f64 {
        self.terms.iter().map(|(_, coefficient)| coefficient.abs()).max().unwrap_or(1) as f64
    }
}

/// A binary column having a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bit {
    pub(crate) column: usize,
    pub(crate) value: bool,
}

impl Bit {
    pub(crate) fn set(column: usize) -> Bit {
        Bit { column, value: true }
    }

    pub(crate) fn truth(self, point: &[f64]) -> f64 {
        if self.value { point[self.column] } else { 1.0 - point[self.column] }
    }

    /// The term that is `weight` higher when the bit holds.
    pub(crate) fn times(self, weight: i64) -> (usize, i64) {
        (self.column, if self.value { weight } else { -weight })
    }

    /// The row that makes terms add up to `need` more than their least, when the bit holds.
    pub(crate) fn implies(self, mut terms: Vec<(usize, i64)>, need: i64, spans: &[Span]) -> Option<Row> {
        let least = lowest(&terms, spans) + i128::from(if self.value { 0 } else { need });
        terms.push(self.times(-need));
        Row::new(terms, least, spans).filter(|_| need > 0)
    }

    /// The row that makes one of these hold.
    pub(crate) fn clause(bits: impl IntoIterator<Item = Bit>, spans: &[Span]) -> Option<Row> {
        let mut bits: Vec<_> = bits.into_iter().collect();
        bits.sort_unstable();
        bits.dedup();
        let negated = bits.iter().filter(|bit| !bit.value).count() as i128;
        Row::new(bits.into_iter().map(|bit| bit.times(1)).collect(), 1 - negated, spans)
    }
}

impl std::ops::Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        Bit { value: !self.value, ..self }
    }
}

/// The terms with each column once. `None` if a coefficient is too large.
pub(crate) fn merged(mut terms: Vec<(usize, i64)>) -> Option<Vec<(usize, i64)>> {
    terms.sort_unstable();
    let total = |same: &[(usize, i64)]| {
        let sum: i128 = same.iter().map(|&(_, coefficient)| i128::from(coefficient)).sum();
        (sum.abs() <= LARGEST.into()).then_some((same[0].0, sum as i64))
    };
    terms.chunk_by(|a, b| a.0 == b.0).map(total).filter(|term| !matches!(term, Some((_, 0)))).collect()
}

/// The least that these terms can add up to.
pub(crate) fn lowest(terms: &[(usize, i64)], spans: &[Span]) -> i128 {
    let least = |&(column, coefficient): &(usize, i64)| {
        i128::from(coefficient) * i128::from(spans[column].least_for(coefficient > 0))
    };
    terms.iter().map(least).sum()
}
