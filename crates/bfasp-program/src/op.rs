//! The primitive operations, and their meaning on values.

use crate::{Num, OutOfRange};

/// A primitive operation.
///
/// An undefined operand makes a number undefined and a comparison false, except where a variant
/// says otherwise. Boolean operands are 0 or 1 and never undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// Any number of terms. An infinity absorbs finite terms; opposite infinities are undefined.
    Sum,
    /// Any number of factors. Zero times anything, even infinite or undefined, is zero.
    Product,
    /// The least operand; undefined of none.
    Min,
    /// The greatest operand; undefined of none.
    Max,
    /// Whether all operands hold.
    And,
    /// Whether some operand holds.
    Or,
    /// Whether the operand fails.
    Not,
    /// `a <= b`, which holds of two equal infinities.
    Le,
    /// `a < b`.
    Lt,
    /// `a = b`.
    Eq,
    /// `a != b`.
    Ne,
    /// `a div b`, toward zero. Undefined when `b` is zero or both are infinite.
    Div,
    /// `a mod b`, with the sign of `a`. Undefined when `b` is zero or `a` is infinite.
    Mod,
    /// The absolute value.
    Abs,
    /// `a` to the power `b`, and `1 div pow(a, -b)` for a negative `b`. Undefined for an infinite `b`.
    Pow,
    /// `floor(a * b / c)` with an exact product: how reals are multiplied, divided and rounded.
    /// Undefined when `c` is zero or both `a * b` and `c` are infinite.
    MulDiv,
    /// `if c then a else b`. Only the branch taken need be defined.
    If,
    /// `i, x0, x1, ...`: the item `xi`. Only that item need be defined, and it must exist.
    Element,
    /// `c, x`: `x` when `c` holds, otherwise undefined.
    DefinedIf,
    /// A function of reals: operands count units of `10^-digits_in`, and the result is rounded to
    /// the nearest `10^-digits_out`. Undefined where `f64` arithmetic gives NaN; `ln(0)` is `-infinity`.
    Real {
        /// Which function.
        function: RealFunction,
        /// Decimal places of each operand.
        digits_in: u8,
        /// Decimal places of the result.
        digits_out: u8,
    },
}

/// A function that has no exact decimal form. `Pow` takes two operands and the others one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are those of mathematics")]
pub enum RealFunction {
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Pow,
}

impl Op {
    /// Whether the result is always 0 or 1.
    pub fn is_boolean(self) -> bool {
        matches!(self, Op::And | Op::Or | Op::Not | Op::Le | Op::Lt | Op::Eq | Op::Ne)
    }

    /// The result on these operands, with `None` for undefined.
    pub fn apply(self, operands: &[Option<Num>]) -> Result<Option<Num>, OutOfRange> {
        let holds = |operand: &Option<Num>| *operand == Some(Num::ONE);
        let is_zero = |operand: &Option<Num>| *operand == Some(Num::ZERO);
        match self {
            Op::If => return Ok(operands[if holds(&operands[0]) { 1 } else { 2 }]),
            Op::DefinedIf => return Ok(operands[1].filter(|_| holds(&operands[0]))),
            Op::Element => {
                let position = operands[0].and_then(|index| usize::try_from(index.raw()).ok());
                return Ok(position.and_then(|position| *operands[1..].get(position)?));
            }
            Op::Product if operands.iter().any(is_zero) => return Ok(Some(Num::ZERO)),
            Op::MulDiv if operands[..2].iter().any(is_zero) => {
                return Ok(operands[2].filter(|&divisor| divisor != Num::ZERO).map(|_| Num::ZERO));
            }
            _ if operands.contains(&None) => return Ok(self.is_boolean().then_some(Num::ZERO)),
            _ => {}
        }
        let mut values = operands.iter().flatten().copied();
        let at = |position: usize| operands[position].unwrap_or_default();
        Ok(match self {
            Op::Sum => sum(values)?,
            Op::Product => Some(product(values)?),
            Op::Min => values.min(),
            Op::Max => values.max(),
            Op::And => Some(values.all(|value| value == Num::ONE).into()),
            Op::Or => Some(values.any(|value| value == Num::ONE).into()),
            Op::Not => Some((at(0) == Num::ZERO).into()),
            Op::Le => Some((at(0) <= at(1)).into()),
            Op::Lt => Some((at(0) < at(1)).into()),
            Op::Eq => Some((at(0) == at(1)).into()),
            Op::Ne => Some((at(0) != at(1)).into()),
            Op::Div => divide(at(0), at(1)),
            Op::Mod => remainder(at(0), at(1)),
            Op::Abs => Some(at(0).abs()),
            Op::Pow => power(at(0), at(1))?,
            Op::MulDiv => mul_div(at(0), at(1), at(2))?,
            Op::Real { function, digits_in, digits_out } => {
                let real = |position| to_real(at(position), digits_in);
                from_real(function.apply(real(0), real(operands.len() - 1)), digits_out)?
            }
            Op::If | Op::DefinedIf | Op::Element => unreachable!("answered above"),
        })
    }
}

impl RealFunction {
    /// The function's name in models.
    pub fn name(self) -> &'static str {
        match self {
            RealFunction::Sqrt => "sqrt",
            RealFunction::Exp => "exp",
            RealFunction::Ln => "ln",
            RealFunction::Sin => "sin",
            RealFunction::Cos => "cos",
            RealFunction::Pow => "pow",
        }
    }

    pub(crate) fn apply(self, x: f64, exponent: f64) -> f64 {
        match self {
            RealFunction::Sqrt => x.sqrt(),
            RealFunction::Exp if x.is_finite() => x.exp().min(f64::MAX),
            RealFunction::Exp => x.exp(),
            RealFunction::Ln => x.ln(),
            RealFunction::Sin => x.sin(),
            RealFunction::Cos => x.cos(),
            RealFunction::Pow if x == 0.0 && exponent < 0.0 => f64::NAN,
            RealFunction::Pow if x.is_finite() && exponent.is_finite() => {
                x.powf(exponent).clamp(f64::MIN, f64::MAX)
            }
            RealFunction::Pow => x.powf(exponent),
        }
    }
}

pub(crate) fn to_real(value: Num, digits: u8) -> f64 {
    match value.finite() {
        Some(steps) => steps as f64 / 10f64.powi(digits.into()),
        None => value.signum() as f64 * f64::INFINITY,
    }
}

pub(crate) fn from_real(real: f64, digits: u8) -> Result<Option<Num>, OutOfRange> {
    if real.is_nan() {
        Ok(None)
    } else if real.is_infinite() {
        Ok(Some(Num::infinity_times(real.signum() as i64)))
    } else {
        Num::new((real * 10f64.powi(digits.into())).round() as i128).map(Some)
    }
}

fn sum(terms: impl Iterator<Item = Num>) -> Result<Option<Num>, OutOfRange> {
    let (mut total, mut infinity) = (0i128, None);
    for term in terms {
        match term.finite() {
            Some(value) => total += i128::from(value),
            None if infinity == Some(-term) => return Ok(None),
            None => infinity = Some(term),
        }
    }
    infinity.map_or_else(|| Num::new(total), Ok).map(Some)
}

fn product(factors: impl Iterator<Item = Num>) -> Result<Num, OutOfRange> {
    let (mut total, mut infinite) = (1i128, false);
    for factor in factors {
        infinite |= !factor.is_finite();
        total = total.saturating_mul(factor.raw().into());
    }
    if infinite { Ok(Num::infinity_times(total.signum() as i64)) } else { Num::new(total) }
}

pub(crate) fn divide(a: Num, b: Num) -> Option<Num> {
    match (a.finite(), b.finite()) {
        (_, Some(0)) | (None, None) => None,
        (None, Some(b)) => Some(Num::infinity_times(a.signum() * b.signum())),
        (Some(a), _) => Some(Num::clamped(a / b.raw())),
    }
}

fn remainder(a: Num, b: Num) -> Option<Num> {
    a.finite()?.checked_rem(b.raw()).map(Num::clamped)
}

pub(crate) fn power(base: Num, exponent: Num) -> Result<Option<Num>, OutOfRange> {
    let Some(exponent) = exponent.finite() else { return Ok(None) };
    let sign = if exponent % 2 == 0 { 1 } else { base.signum() };
    match (base.abs().finite(), exponent) {
        (_, 0) => Ok(Some(Num::ONE)),
        (Some(0), ..0) => Ok(None),
        (Some(1), _) => Num::new(sign).map(Some),
        (Some(0), _) | (_, ..0) => Ok(Some(Num::ZERO)),
        (None, _) => Ok(Some(Num::infinity_times(sign))),
        (Some(size), _) => {
            let size = u32::try_from(exponent).ok().and_then(|exponent| size.checked_pow(exponent));
            Num::new(size.ok_or(OutOfRange)? * sign).map(Some)
        }
    }
}

pub(crate) fn mul_div(a: Num, b: Num, c: Num) -> Result<Option<Num>, OutOfRange> {
    let product = i128::from(a.raw()) * i128::from(b.raw());
    let infinite = product != 0 && !(a.is_finite() && b.is_finite());
    match (infinite, c.finite()) {
        (_, Some(0)) | (true, None) => Ok(None),
        (true, Some(c)) => Ok(Some(Num::infinity_times(product.signum() as i64 * c.signum()))),
        (false, None) => Ok(Some(Num::ZERO)),
        (false, Some(c)) => Num::new((product * i128::from(c.signum())).div_euclid(c.abs().into())).map(Some),
    }
}
