//! The meaning of the primitives on ranges of values.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::op::{divide, from_real, mul_div, power, to_real};
use crate::{Direction, Num, Op, OutOfRange, RealFunction};

/// What an expression can evaluate to.
///
/// An infinite end means that the value can really be that infinity. A bound that would pass the
/// supported range stops at [`Num::MIN`] or [`Num::MAX`], since a value beyond is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// No defined value is lower.
    pub lo: Num,
    /// No defined value is higher.
    pub hi: Num,
    /// Whether the value can be undefined.
    pub partial: bool,
}

impl Interval {
    /// False or true.
    pub const BOOLEAN: Interval = Interval::new(Num::ZERO, Num::ONE);
    /// Anything at all.
    pub const ANY: Interval = Interval { lo: Num::NEG_INFINITY, hi: Num::INFINITY, partial: true };

    /// The values from `lo` to `hi`, always defined.
    #[inline]
    pub const fn new(lo: Num, hi: Num) -> Interval {
        Interval { lo, hi, partial: false }
    }

    /// One value.
    #[inline]
    pub const fn point(value: Num) -> Interval {
        Interval::new(value, value)
    }

    /// One value, or undefined.
    pub fn of(value: Option<Num>) -> Interval {
        Interval::point(value.unwrap_or_default()).partial_if(value.is_none())
    }

    /// The value, if only one is possible.
    #[inline]
    pub fn fixed(self) -> Option<Num> {
        (self.lo == self.hi && !self.partial).then_some(self.lo)
    }

    /// Whether `value` lies between the ends.
    pub fn contains(self, value: Num) -> bool {
        self.lo <= value && value <= self.hi
    }

    /// Whether neither end is infinite.
    pub fn is_finite(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// The smallest interval that holds both.
    #[inline]
    pub fn hull(self, other: Interval) -> Interval {
        Interval {
            lo: self.lo.min(other.lo),
            hi: self.hi.max(other.hi),
            partial: self.partial | other.partial,
        }
    }

    /// The same, but possibly undefined if `partial`.
    pub fn partial_if(self, partial: bool) -> Interval {
        Interval { partial: self.partial | partial, ..self }
    }

    /// The same with each end that stopped at the edge of the supported range made infinite, so
    /// that no proof rests on where it stopped.
    #[inline]
    pub fn opened(self) -> Interval {
        let lo = if self.lo == Num::MIN { Num::NEG_INFINITY } else { self.lo };
        let hi = if self.hi == Num::MAX { Num::INFINITY } else { self.hi };
        Interval { lo, hi, ..self }
    }

    /// The values on a scale where further in `direction` is higher.
    #[inline]
    pub fn oriented(self, direction: Direction) -> Interval {
        if direction == Direction::Up { self } else { Interval { lo: -self.hi, hi: -self.lo, ..self } }
    }

    /// The values times a constant.
    #[inline]
    pub fn scaled(self, factor: i64) -> Interval {
        if factor == 0 {
            return Interval::point(Num::ZERO);
        }
        let [a, b] = self.ends().map(|end| times(end, Num::clamped(factor)));
        Interval { lo: a.min(b), hi: a.max(b), ..self }
    }

    /// The bounds of a sum.
    pub fn sum(terms: impl IntoIterator<Item = Interval>) -> Interval {
        let (mut lo, mut hi) = (0i128, 0i128);
        let (mut below, mut above, mut partial) = (false, false, false);
        let mut always = None;
        for term in terms {
            let (term_below, term_above) = (term.lo == Num::NEG_INFINITY, term.hi == Num::INFINITY);
            partial |= term.partial || (below && term_above) || (above && term_below);
            (below, above) = (below | term_below, above | term_above);
            if term.lo == term.hi && !term.lo.is_finite() {
                always = Some(term.lo);
            }
            lo += i128::from(term.lo.raw());
            hi += i128::from(term.hi.raw());
        }
        let lo = always.unwrap_or(if below { Num::NEG_INFINITY } else { Num::clamped(lo) });
        let hi = always.unwrap_or(if above { Num::INFINITY } else { Num::clamped(hi) });
        Interval { lo, hi, partial }
    }

    fn ends(self) -> [Num; 2] {
        [self.lo, self.hi]
    }

    /// The extreme values on each side of zero.
    fn nonzero_ends(self) -> impl Iterator<Item = Num> + Clone {
        [self.lo, self.hi, Num::ONE, -Num::ONE]
            .into_iter()
            .filter(move |&end| end != Num::ZERO && self.contains(end))
    }

    fn magnitude(self) -> Num {
        self.lo.abs().max(self.hi.abs())
    }
}

impl Op {
    /// An interval that holds every result on operands from these intervals.
    pub fn bounds(self, operands: &[Interval]) -> Interval {
        let partial = operands.iter().any(|operand| operand.partial);
        let all = || operands.iter().copied();
        let at = |position: usize| operands[position];
        let truth = |always: bool, ever: bool| Interval::new((always && !partial).into(), ever.into());
        let overlap = || at(0).lo <= at(1).hi && at(1).lo <= at(0).hi;
        let same = || at(0).lo == at(1).hi && at(0).hi == at(1).lo;
        match self {
            Op::Sum => Interval::sum(all()),
            Op::Product => all().reduce(multiply).unwrap_or(Interval::point(Num::ONE)),
            Op::Min => pointwise(operands, Num::min),
            Op::Max => pointwise(operands, Num::max),
            Op::And => truth(all().all(|a| a.lo > Num::ZERO), all().all(|a| a.hi > Num::ZERO)),
            Op::Or => truth(all().any(|a| a.lo > Num::ZERO), all().any(|a| a.hi > Num::ZERO)),
            Op::Not => truth(at(0).hi <= Num::ZERO, at(0).lo <= Num::ZERO),
            Op::Le => truth(at(0).hi <= at(1).lo, at(0).lo <= at(1).hi),
            Op::Lt => truth(at(0).hi < at(1).lo, at(0).lo < at(1).hi),
            Op::Eq => truth(same(), overlap()),
            Op::Ne => truth(!overlap(), !same()),
            Op::Div => quotient(at(0), at(1), |end, divisor| Ok(divide(end, divisor))),
            Op::Mod => remainder(at(0), at(1)).partial_if(partial),
            Op::Abs => {
                let least =
                    if at(0).contains(Num::ZERO) { Num::ZERO } else { at(0).lo.abs().min(at(0).hi.abs()) };
                Interval { lo: least, hi: at(0).magnitude(), partial }
            }
            Op::Pow => integer_power(at(0), at(1)).partial_if(partial),
            Op::MulDiv => scaled_quotient(at(0), at(1), at(2)).partial_if(partial),
            Op::If => match at(0).fixed() {
                Some(Num::ZERO) => at(2),
                Some(_) => at(1),
                None => at(1).hull(at(2)),
            },
            Op::Element => {
                let (index, items) = (at(0), &operands[1..]);
                let possible = items.iter().zip(0i64..).filter(|&(_, i)| index.contains(Num::clamped(i)));
                let outside = index.lo < Num::ZERO || index.hi.raw() >= items.len() as i64;
                hull_of(possible.map(|(&item, _)| item)).partial_if(index.partial || outside)
            }
            Op::DefinedIf => at(1).partial_if(at(0).lo <= Num::ZERO),
            Op::Real { function, digits_in, digits_out } => {
                real_function(function, operands, digits_in, digits_out).partial_if(partial)
            }
        }
    }
}

fn hull_of(intervals: impl Iterator<Item = Interval>) -> Interval {
    intervals.reduce(Interval::hull).unwrap_or(Interval::of(None))
}

/// A corner's value, or the end of the range on the side where it left.
fn corner(value: Result<Option<Num>, OutOfRange>, sign: i64) -> Option<Interval> {
    value.unwrap_or(Some(if sign < 0 { Num::MIN } else { Num::MAX })).map(Interval::point)
}

fn pointwise(operands: &[Interval], pick: fn(Num, Num) -> Num) -> Interval {
    let both = |a: Interval, b: Interval| Interval {
        lo: pick(a.lo, b.lo),
        hi: pick(a.hi, b.hi),
        partial: a.partial | b.partial,
    };
    operands.iter().copied().reduce(both).unwrap_or(Interval::of(None))
}

#[inline]
fn times(x: Num, y: Num) -> Num {
    match (x.finite(), y.finite()) {
        (Some(x), Some(y)) => Num::clamped(x.saturating_mul(y)),
        _ => Num::infinity_times(x.signum() * y.signum()),
    }
}

fn multiply(a: Interval, b: Interval) -> Interval {
    if a.fixed() == Some(Num::ZERO) || b.fixed() == Some(Num::ZERO) {
        return Interval::point(Num::ZERO);
    }
    let [p, q, r, s] = [times(a.lo, b.lo), times(a.lo, b.hi), times(a.hi, b.lo), times(a.hi, b.hi)];
    Interval { lo: p.min(q).min(r).min(s), hi: p.max(q).max(r).max(s), partial: a.partial | b.partial }
}

/// The bounds of `divided`, which is monotone in each operand while the divisor keeps its sign.
fn quotient(
    dividend: Interval,
    divisor: Interval,
    divided: impl Fn(Num, Num) -> Result<Option<Num>, OutOfRange>,
) -> Interval {
    let finite = divisor.nonzero_ends().map(|by| Num::clamped(by.raw())).filter(|&by| divisor.contains(by));
    let corners = finite.flat_map(|by| dividend.ends().map(|end| (end, by)));
    let values = corners.map(|(end, by)| corner(divided(end, by), end.signum() * by.signum()));
    let vanishing =
        (!divisor.is_finite()).then_some(Interval::point(Num::ZERO).partial_if(!dividend.is_finite()));
    hull_of(values.flatten().chain(vanishing))
        .partial_if(dividend.partial || divisor.partial || divisor.contains(Num::ZERO))
}

fn scaled_quotient(a: Interval, b: Interval, c: Interval) -> Interval {
    let by_factor = b.ends().map(|factor| {
        let dividend = a.scaled(factor.signum());
        let dividend = if factor.is_finite() { dividend } else { multiply(a, Interval::point(factor)) };
        quotient(dividend, c, |end, divisor| mul_div(end, factor.abs(), divisor))
    });
    hull_of(by_factor.into_iter())
}

fn remainder(a: Interval, b: Interval) -> Interval {
    if a.lo == a.hi && b.lo == b.hi {
        return Interval::of(Op::Mod.apply(&[Some(a.lo), Some(b.lo)]).unwrap_or_default());
    }
    let most = Num::clamped((b.magnitude().raw() - 1).max(0));
    let (lo, hi) = (a.lo.clamp(-most, Num::ZERO), a.hi.clamp(Num::ZERO, most));
    Interval { lo, hi, partial: b.contains(Num::ZERO) || !a.is_finite() }
}

fn integer_power(base: Interval, exponent: Interval) -> Interval {
    // Extremes lie at the ends, around zero, and at the two highest exponents, one of each parity.
    let (lowest, highest) = (Num::clamped(exponent.lo.raw()), Num::clamped(exponent.hi.raw()));
    let exponents = [lowest.raw(), lowest.raw() + 1, 0, 1, highest.raw() - 1, highest.raw()];
    let exponents = exponents.into_iter().map(Num::clamped).filter(|&e| exponent.contains(e));
    let bases = base.nonzero_ends().chain(base.contains(Num::ZERO).then_some(Num::ZERO));
    let values = exponents.flat_map(|e| {
        bases.clone().filter_map(move |b| corner(power(b, e), if e.raw() % 2 == 0 { 1 } else { b.signum() }))
    });
    hull_of(values).partial_if(!exponent.is_finite() || (exponent.lo < Num::ZERO && base.contains(Num::ZERO)))
}

/// The numbers of the half-waves of `cos` that `from..=to` starts and ends in; even ones fall.
pub(crate) fn half_waves(function: RealFunction, from: f64, to: f64) -> (f64, f64) {
    let shift = if function == RealFunction::Sin { FRAC_PI_2 } else { 0.0 };
    (((from - shift) / PI).floor(), ((to - shift) / PI).floor())
}

fn real_function(function: RealFunction, operands: &[Interval], digits_in: u8, digits_out: u8) -> Interval {
    let result = |real: f64| corner(from_real(real, digits_out), real.signum() as i64);
    let real = |value| to_real(value, digits_in);
    let (x, exponent) = (operands[0], operands[operands.len() - 1]);
    if x.lo == x.hi && exponent.lo == exponent.hi {
        return hull_of(result(function.apply(real(x.lo), real(exponent.lo))).into_iter());
    }
    let negative = x.lo < Num::ZERO;
    let mut turning = Vec::new();
    let partial = match function {
        RealFunction::Sin | RealFunction::Cos => {
            let (first, last) = half_waves(function, real(x.lo), real(x.hi));
            if last - first >= 2.0 || !x.is_finite() {
                turning.extend([-1.0, 1.0]);
            } else if last > first {
                turning.push(if last % 2.0 == 0.0 { 1.0 } else { -1.0 });
            }
            !x.is_finite()
        }
        RealFunction::Exp => false,
        RealFunction::Sqrt | RealFunction::Ln => negative,
        RealFunction::Pow if negative && (exponent.lo != exponent.hi || !x.is_finite()) => {
            return Interval::ANY;
        }
        RealFunction::Pow => {
            (negative && real(exponent.lo).fract() != 0.0)
                || (x.contains(Num::ZERO) && exponent.lo < Num::ZERO)
        }
    };
    let points = x.nonzero_ends().chain(x.contains(Num::ZERO).then_some(Num::ZERO));
    let exponents = [exponent.lo, exponent.hi, Num::ZERO.clamp(exponent.lo, exponent.hi)];
    let values = points.flat_map(|x| exponents.map(|e| function.apply(real(x), real(e))));
    hull_of(values.chain(turning).filter_map(result)).partial_if(partial)
}
