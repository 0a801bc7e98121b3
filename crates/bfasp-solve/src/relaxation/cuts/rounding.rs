//! Mixed-integer rounding of a sum of rows (Marchand and Wolsey, 2001).
//!
//! With a slack for each row, the sum is an equation. Each column is measured from one end of its span, so
//! that all unknowns are integers that are never negative. A subadditive function of the coefficients then
//! gives a valid inequality, and the slacks are written out again.

use bfasp_program::Lists;
use num_integer::Integer;

use super::{INTEGRAL, Vertex};
use crate::relaxation::linear::{LARGEST, Row, Span};
use crate::tuning::RelaxationTuning;

/// How many divisors are tried, and how many columns are tried from their other end.
const MOST_TRIES: usize = 8;
/// A remainder nearer than this share to a multiple of the divisor gives a weak or wild cut.
const LEAST_REMAINDER: f64 = 0.01;
/// A cut keeps its coefficients to one part in this of its weightiest term.
const PRECISION: i128 = 1 << 14;

/// A multiple of a row.
pub(super) type Multiple<'a> = (i128, &'a Row);

/// The rows that bound a wide column by a binary one, such as `x <= 40 * open`.
pub(super) struct VariableBounds {
    rows: Vec<Row>,
    /// By the wide column, whose coefficient is 1 or -1.
    positions: Lists<u32>,
}

impl VariableBounds {
    pub(super) fn new(rows: &[Row], spans: &[Span]) -> VariableBounds {
        let bounded = |row: &Row| match row.terms[..] {
            [(wide, 1 | -1), (switch, _)] | [(switch, _), (wide, 1 | -1)]
                if spans[wide].width() > 1 && spans[switch].width() == 1 =>
            {
                Some((wide, row.clone()))
            }
            _ => None,
        };
        let (columns, rows): (Vec<_>, _) = rows.iter().filter_map(bounded).unzip();
        VariableBounds { rows, positions: Lists::grouped(spans.len(), columns.iter().copied().zip(0..)) }
    }

    /// The tightest of a column's, if it is no further from the point than the column's own bounds are.
    pub(super) fn nearest(&self, column: usize, vertex: Vertex) -> Option<(f64, &Row)> {
        let rows = self.positions.get(column).iter().map(|&position| &self.rows[position as usize]);
        let nearest = rows.map(|row| (row.slack(vertex.point), row)).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.filter(|&(slack, _)| slack < vertex.distance(column) - INTEGRAL)
    }
}

#[derive(Clone, Copy)]
enum Unknown<'a> {
    /// A column's distance from its lower end, or from its upper one.
    Column {
        column: usize,
        is_from_top: bool,
    },
    Slack(&'a Row),
}

#[derive(Clone, Copy)]
struct Part<'a> {
    unknown: Unknown<'a>,
    weight: i128,
    /// The weight again, and the unknown's value at the point.
    rough: f64,
    value: f64,
}

/// The parts add up to `total`. Those that are not zero at the point come first.
struct Equation<'a> {
    parts: Vec<Part<'a>>,
    in_play: usize,
    total: i128,
}

impl Equation<'_> {
    /// How far the rounding by a divisor would cut the point off, if at all.
    fn depth(&self, divisor: i128) -> Option<f64> {
        let (size, total) = (divisor as f64, self.total as f64);
        let remainder = total / size - (total / size).floor();
        (LEAST_REMAINDER..1.0 - LEAST_REMAINDER).contains(&remainder).then_some(())?;
        let rounded = |weight: f64| {
            let whole = (weight / size).floor();
            whole + ((weight / size - whole) / remainder).min(1.0)
        };
        let met: f64 = self.parts[..self.in_play].iter().map(|part| rounded(part.rough) * part.value).sum();
        let length = || self.parts.iter().map(|part| rounded(part.rough).powi(2)).sum::<f64>().sqrt();
        (rounded(total) - met > INTEGRAL).then(|| (rounded(total) - met) / length().max(INTEGRAL))
    }

    /// Measures a column from its other end.
    fn flip(&mut self, position: usize, spans: &[Span]) -> Option<()> {
        let part = &mut self.parts[position];
        let Unknown::Column { column, is_from_top } = &mut part.unknown else { return None };
        let width = spans[*column].width();
        self.total = self.total.checked_sub(part.weight.checked_mul(width.into())?)?;
        (*is_from_top, part.weight, part.rough) = (!*is_from_top, -part.weight, -part.rough);
        part.value = width as f64 - part.value;
        Some(())
    }
}

pub(super) struct Rounder<'a> {
    pub(super) vertex: Vertex<'a>,
    pub(super) bounds: &'a VariableBounds,
    /// A wider column stands for a real, and is no help in rounding.
    pub(super) widest: u64,
    longest: usize,
    /// By column. It is all zeros between sums.
    scratch: Vec<i128>,
    pub(super) cuts: Vec<Row>,
    pub(super) work: u64,
}

impl<'a> Rounder<'a> {
    pub(super) fn new(
        vertex: Vertex<'a>,
        bounds: &'a VariableBounds,
        tuning: &RelaxationTuning,
    ) -> Rounder<'a> {
        let (count, widest) = (vertex.spans.len(), tuning.most_values);
        let open = vertex.spans.iter().filter(|span| !span.is_fixed()).count();
        let longest = tuning.longest_cut + open / 8;
        Rounder { vertex, bounds, widest, longest, scratch: vec![0; count], cuts: Vec::new(), work: 0 }
    }

    /// The terms of a sum of rows, and what their least values add up to. `None` if that overflows.
    pub(super) fn add_up(&mut self, multiples: &[Multiple]) -> Option<(Vec<(usize, i128)>, i128)> {
        let (mut columns, mut least) = (Vec::new(), Some(0i128));
        for &(times, row) in multiples {
            self.work += 20 + 6 * row.terms.len() as u64;
            // With the limit on coefficients, this keeps each column's sum in range.
            if times.unsigned_abs() >= 1 << 64 {
                least = None;
                break;
            }
            least = least.and_then(|least| least.checked_add(times.checked_mul(row.least.into())?));
            for &(column, weight) in &row.terms {
                columns.extend((self.scratch[column] == 0).then_some(column));
                self.scratch[column] += times * i128::from(weight);
            }
        }
        let terms = columns.into_iter().map(|column| (column, std::mem::take(&mut self.scratch[column])));
        Some((terms.filter(|&(_, weight)| weight != 0).collect(), least?))
    }

    /// Keeps the best rounding of a sum of rows, if one cuts the point off. The coefficients of narrow columns
    /// are tried as divisors, and so is `divisor`.
    pub(super) fn round(&mut self, mut multiples: Vec<Multiple<'a>>, divisor: Option<i128>) -> Option<()> {
        let mut equation = self.equation(&mut multiples)?;
        let narrow = (0..equation.in_play).filter(|&position| {
            matches!(equation.parts[position].unknown,
                Unknown::Column { column, .. } if self.vertex.spans[column].width() <= self.widest)
        });
        let mut narrow: Vec<_> = narrow.collect();
        narrow.sort_by(|&a, &b| equation.parts[b].value.total_cmp(&equation.parts[a].value));
        let mut divisors: Vec<_> =
            narrow.iter().map(|&position| equation.parts[position].weight.abs()).collect();
        let greatest = divisors.iter().max().map(|greatest| greatest + 1);
        divisors.dedup();
        divisors.truncate(MOST_TRIES);
        self.work += 12 * (divisors.len() * equation.in_play) as u64;
        let deepest = |equation: &Equation, divisors: &mut dyn Iterator<Item = i128>| {
            let depths = divisors
                .filter(|&divisor| divisor > 1)
                .filter_map(|divisor| Some((equation.depth(divisor)?, divisor)));
            depths.max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let (_, coarse) = deepest(&equation, &mut divisors.into_iter().chain(divisor).chain(greatest))?;
        let (mut depth, divisor) = deepest(&equation, &mut (0..4).rev().map(|halvings| coarse >> halvings))?;
        for &position in narrow.iter().take(MOST_TRIES) {
            equation.flip(position, self.vertex.spans)?;
            match equation.depth(divisor) {
                Some(deeper) if deeper > depth => depth = deeper,
                _ => equation.flip(position, self.vertex.spans)?,
            }
        }
        self.work += 150 * equation.parts.len() as u64;
        let cut = self.cut(&equation, divisor).filter(|cut| cut.terms.len() <= self.longest)?;
        self.cuts.push(cut);
        Some(())
    }

    /// A wide column that is nearer to a variable bound than to its own gives way to that row's slack.
    fn equation(&mut self, multiples: &mut Vec<Multiple<'a>>) -> Option<Equation<'a>> {
        let (vertex, given) = (self.vertex, multiples.len());
        let (mut terms, mut total) = self.add_up(multiples)?;
        for &(column, weight) in &terms {
            if let Some((_, row)) = self.bounds.nearest(column, vertex) {
                multiples.push((-weight * i128::from(row.coefficient(column)), row));
            }
        }
        if multiples.len() > given {
            (terms, total) = self.add_up(multiples)?;
        }
        let part = |unknown, weight: i128, value| Part { unknown, weight, rough: weight as f64, value };
        let slacks = multiples.iter().filter(|(_, row)| !row.is_equation);
        let mut parts: Vec<_> =
            slacks.map(|&(times, row)| part(Unknown::Slack(row), -times, row.slack(vertex.point))).collect();
        for (column, weight) in terms {
            let span = vertex.spans[column];
            let is_from_top = 2.0 * vertex.point[column] > span.lo as f64 + span.hi as f64;
            total = total.checked_sub(weight.checked_mul(span.least_for(!is_from_top).into())?)?;
            if !span.is_fixed() {
                let weight = if is_from_top { -weight } else { weight };
                parts.push(part(Unknown::Column { column, is_from_top }, weight, vertex.distance(column)));
            }
        }
        self.work += 30 * parts.len() as u64;
        let (mut parts, idle): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.value > 1e-7);
        let in_play = parts.len();
        parts.extend(idle);
        Some(Equation { parts, in_play, total })
    }

    fn cut(&mut self, equation: &Equation, divisor: i128) -> Option<Row> {
        let remainder = Some(equation.total.rem_euclid(divisor)).filter(|&remainder| remainder > 0)?;
        let rounded = |weight: i128| {
            let (whole, rest) = weight.div_mod_floor(&divisor);
            whole * remainder + rest.min(remainder)
        };
        let (mut slacks, mut own, mut least) = (Vec::new(), Vec::new(), rounded(equation.total));
        for part in &equation.parts {
            match (part.unknown, rounded(part.weight)) {
                (_, 0) => {}
                (Unknown::Slack(row), weight) => slacks.push((weight, row)),
                (Unknown::Column { column, is_from_top }, weight) => {
                    let (weight, span) =
                        (if is_from_top { -weight } else { weight }, self.vertex.spans[column]);
                    least = least.checked_add(weight.checked_mul(span.least_for(!is_from_top).into())?)?;
                    own.push((column, weight));
                }
            }
        }
        own.iter().for_each(|&(column, weight)| self.scratch[column] = weight);
        let sum = self.add_up(&slacks);
        own.iter_mut().for_each(|(column, weight)| *weight = std::mem::take(&mut self.scratch[*column]));
        let (terms, more) = sum?;
        own.extend(terms);
        self.scaled_down(own, least.checked_add(more)?)
    }

    /// A row with small coefficients that follows from `terms >= least`.
    fn scaled_down(&self, mut terms: Vec<(usize, i128)>, mut least: i128) -> Option<Row> {
        let Vertex { point, spans, .. } = self.vertex;
        let width = |column: usize| i128::from(spans[column].width());
        let reach = |&(column, weight): &(usize, i128)| weight.abs().saturating_mul(width(column));
        let negligible = terms.iter().map(reach).max()? / PRECISION;
        // The least value that a column can add when its coefficient is changed to another.
        let mut change = |column: usize, from: i128, to: i128| {
            let gain = (to - from).checked_mul(spans[column].least_for(to > from).into())?;
            least = least.checked_add(gain)?;
            Some(())
        };
        for (column, weight) in terms.extract_if(.., |term| reach(term) <= negligible) {
            change(column, weight, 0)?;
        }
        let widest = terms.iter().map(|&(column, _)| width(column)).max()?;
        let heaviest = terms.iter().map(|&(_, weight)| weight.abs()).max()?;
        let coarsest = (negligible / widest).max(heaviest / i128::from(LARGEST / 2)).max(1);
        let unit = common_unit(&terms, coarsest);
        let mut scaled = Vec::with_capacity(terms.len());
        for (column, weight) in terms {
            // At the end of the span where the point lies, the change costs nothing.
            let is_low = 2.0 * point[column] < spans[column].lo as f64 + spans[column].hi as f64;
            let steps = if is_low { Integer::div_ceil(&weight, &unit) } else { weight.div_euclid(unit) };
            change(column, weight, steps * unit)?;
            scaled.push((column, steps.try_into().ok()?));
        }
        Row::new(scaled, Integer::div_ceil(&least, &unit), spans)
    }
}

/// The greatest common divisor of the coefficients, unless that is finer than `coarsest`.
fn common_unit(terms: &[(usize, i128)], coarsest: i128) -> i128 {
    let mut weights = terms.iter().map(|&(_, weight)| weight);
    weights
        .try_fold(0, |common: i128, weight| Some(common.gcd(&weight)).filter(|&common| common >= coarsest))
        .unwrap_or(coarsest)
}
