//! Which way a primitive follows an operand, as far as data and domains tell.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Mul;

use bfasp_program::{Direction, Domain, Num, Op, RealFunction};

use crate::arithmetic::{Overflow, Value, apply, real};

/// How one quantity follows another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slope {
    Rising,
    Falling,
    Unknown,
}

impl Slope {
    fn only_if(self, condition: bool) -> Slope {
        if condition { self } else { Slope::Unknown }
    }
}

impl Mul for Slope {
    type Output = Slope;

    fn mul(self, inner: Slope) -> Slope {
        let slope = if self == inner { Slope::Rising } else { Slope::Falling };
        slope.only_if(self != Slope::Unknown && inner != Slope::Unknown)
    }
}

/// How a founded variable's value follows its distance from the start.
impl From<Direction> for Slope {
    fn from(direction: Direction) -> Slope {
        if direction == Direction::Up { Slope::Rising } else { Slope::Falling }
    }
}

/// The values that an expression can take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    /// The lowest and highest, unless it is never defined.
    ends: Option<(Num, Num)>,
    can_be_undefined: bool,
}

impl FromIterator<Value> for Range {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Range {
        let mut range = Range { ends: None, can_be_undefined: false };
        for value in values {
            match (value, range.ends) {
                (None, _) => range.can_be_undefined = true,
                (Some(value), None) => range.ends = Some((value, value)),
                (Some(value), Some((lo, hi))) => range.ends = Some((lo.min(value), hi.max(value))),
            }
        }
        range
    }
}

impl From<Domain> for Range {
    fn from(domain: Domain) -> Range {
        // A variable never takes an infinite far bound.
        let furthest = Num::clamped(domain.far_bound().raw());
        Range::from_iter([Some(domain.start()), Some(furthest)])
    }
}

impl Range {
    fn lo(self) -> Num {
        self.ends.unwrap_or_default().0
    }

    fn hi(self) -> Num {
        self.ends.unwrap_or_default().1
    }

    fn contains(self, value: Num) -> bool {
        self.ends.is_some_and(|(lo, hi)| lo <= value && value <= hi)
    }

    /// The slope of multiplying by a value from here.
    fn sign(self) -> Slope {
        if self.lo() >= Num::ZERO { Slope::Rising } else { Slope::Falling.only_if(self.hi() <= Num::ZERO) }
    }

    /// The values at which a primitive can have an extreme: next to each end, around zero, and
    /// where `other` ends.
    fn samples(self, other: Range) -> impl Iterator<Item = Value> + Clone {
        let beside = |end: Num, step: i64| Num::clamped(i128::from(end.raw()) + i128::from(step));
        let (lo, hi) = (self.lo(), self.hi());
        let inner = [beside(lo, 1), beside(hi, -1), -Num::ONE, Num::ZERO, Num::ONE, other.lo(), other.hi()];
        let inner = inner.into_iter().filter(move |&sample| lo < sample && sample < hi);
        let ends = self.ends.map(|_| lo).into_iter().chain((lo < hi).then_some(hi));
        ends.chain(inner).map(Some).chain(self.can_be_undefined.then_some(None))
    }
}

/// The range of a primitive's result.
pub(crate) fn range(op: Op, operands: &[Range]) -> Range {
    let at = |values: &[Value]| apply(op, values).unwrap_or_else(|Overflow(end)| Some(end));
    let pairs = |a: Range, b: Range| a.samples(b).flat_map(move |x| b.samples(a).map(move |y| [x, y]));
    let over_pairs = |a: Range, b: Range| pairs(a, b).map(|pair| at(&pair)).collect::<Range>();
    let widened = |range: Range, ends: [Num; 2]| range.samples(range).chain(ends.map(Some)).collect();
    match (op, operands) {
        (_, []) => Range::from_iter([at(&[])]),
        (Op::Element, &[index, ref items @ ..]) => {
            let chosen = items.iter().zip(0..).filter(|&(_, i)| index.contains(Num::from(i)));
            let can_miss = index.samples(index).any(|i| i.is_none_or(|i| i.raw() as usize >= items.len()));
            chosen.flat_map(|(&item, _)| item.samples(item)).chain(can_miss.then_some(None)).collect()
        }
        (Op::Mod, &[a, b]) if a.lo() < a.hi() || b.lo() < b.hi() => {
            let most = Num::clamped((b.hi().max(-b.lo()).raw() - 1).max(0));
            widened(over_pairs(a, b), [a.lo().clamp(-most, Num::ZERO), a.hi().clamp(Num::ZERO, most)])
        }
        (Op::Real { function: RealFunction::Pow, .. }, &[a, b]) if a.lo() < Num::ZERO && b.lo() < b.hi() => {
            Range::from_iter([None, Some(Num::NEG_INFINITY), Some(Num::INFINITY)])
        }
        (Op::If | Op::MulDiv, &[a, b, c]) => {
            pairs(a, b).flat_map(|[x, y]| c.samples(c).map(move |z| at(&[x, y, z]))).collect()
        }
        (Op::Real { function, digits_in, digits_out }, &[x]) => {
            let one = Num::clamped(10i128.pow(digits_out.into()));
            let peaks = peaks(function, x, digits_in).map(|is_top| Some(if is_top { one } else { -one }));
            x.samples(x).map(|x| at(&[x])).chain(peaks).collect()
        }
        (_, &[a]) => a.samples(a).map(|x| at(&[x])).collect(),
        (_, &[first, ref rest @ ..]) => rest.iter().copied().fold(first, over_pairs),
    }
}

/// The slope of a primitive in one operand, where that needs no ranges.
pub(crate) fn constant_slope(op: Op, position: usize) -> Option<Slope> {
    match (op, position) {
        (Op::Not, _) | (Op::Le | Op::Lt, 0) => Some(Slope::Falling),
        (Op::Eq | Op::Ne | Op::Mod, _) | (Op::If | Op::Element | Op::DefinedIf, 0) => Some(Slope::Unknown),
        (Op::Product | Op::Div | Op::MulDiv | Op::Abs | Op::Pow | Op::Real { .. }, _) => None,
        _ => Some(Slope::Rising),
    }
}

/// The slope of any other primitive in one operand.
pub(crate) fn slope(op: Op, position: usize, operands: &[Range]) -> Slope {
    let this = operands[position];
    let others = operands.iter().enumerate().filter(|&(other, _)| other != position);
    let sign_of_others = others.fold(Slope::Rising, |sign, (_, other)| sign * other.sign());
    match (op, position) {
        (Op::Div, 1) | (Op::MulDiv, 2) => {
            (Slope::Falling * sign_of_others).only_if(!this.contains(Num::ZERO))
        }
        (Op::Product | Op::Div | Op::MulDiv, _) => sign_of_others,
        (Op::Abs, _) => this.sign(),
        (Op::Pow, _) => slope_of_power(position, operands[0], operands[1], 0),
        (Op::Real { function, digits_in, .. }, _) => match function {
            RealFunction::Exp => Slope::Rising,
            RealFunction::Sqrt | RealFunction::Ln => Slope::Rising.only_if(this.lo() >= Num::ZERO),
            RealFunction::Pow => slope_of_power(position, operands[0], operands[1], digits_in),
            _ => {
                let middle = real(this.lo(), digits_in).midpoint(real(this.hi(), digits_in));
                let derivative = if function == RealFunction::Sin { middle.cos() } else { -middle.sin() };
                let slope = if derivative >= 0.0 { Slope::Rising } else { Slope::Falling };
                slope.only_if(peaks(function, this, digits_in).next().is_none())
            }
        },
        _ => Slope::Unknown,
    }
}

fn slope_of_power(position: usize, base: Range, exponent: Range, digits: u8) -> Slope {
    if position == 1 {
        let shrinks = base.lo() > Num::ZERO && real(base.hi(), digits) <= 1.0;
        return if real(base.lo(), digits) >= 1.0 { Slope::Rising } else { Slope::Falling.only_if(shrinks) };
    }
    let is_exact = exponent.lo() == exponent.hi() && exponent.lo().raw().abs() < 1 << f64::MANTISSA_DIGITS;
    let parity = is_exact.then(|| real(exponent.lo(), digits).rem_euclid(2.0));
    let slope = if base.lo() >= Num::ZERO || parity == Some(1.0) {
        Slope::Rising
    } else {
        base.sign().only_if(parity == Some(0.0))
    };
    (slope * exponent.sign()).only_if(exponent.lo() >= Num::ZERO || !base.contains(Num::ZERO))
}

/// For the first two turning points strictly inside the range, whether each is a top.
fn peaks(function: RealFunction, x: Range, digits: u8) -> impl Iterator<Item = bool> {
    let top = match function {
        RealFunction::Sin => Some(FRAC_PI_2),
        RealFunction::Cos => Some(0.0),
        _ => None,
    };
    top.into_iter().flat_map(move |top| {
        let turns = |end: Num| (real(Num::clamped(end.raw()), digits) - top) / PI;
        let (first, end) = (turns(x.lo()).floor() as i64 + 1, turns(x.hi()));
        (first..first + 2).filter(move |&turn| (turn as f64) < end).map(|turn| turn % 2 == 0)
    })
}
