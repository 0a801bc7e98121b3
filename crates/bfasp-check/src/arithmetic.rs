//! What each primitive gives on values.

use bfasp_program::{Num, Op, RealFunction};

/// A number, or `None` for undefined.
pub(crate) type Value = Option<Num>;

pub(crate) const TRUE: Value = Some(Num::ONE);
pub(crate) const FALSE: Value = Some(Num::ZERO);

/// A finite result is outside the supported range, beyond this end of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overflow(pub(crate) Num);

type Outcome = Result<Value, Overflow>;

/// The common primitives are here, where they can be inlined.
#[inline(always)]
pub(crate) fn apply(op: Op, operands: &[Value]) -> Outcome {
    match (op, operands) {
        (Op::Sum, _) => sum(operands),
        (Op::Product, _) => product(operands),
        (Op::Le, &[Some(a), Some(b)]) => truth(a <= b),
        (Op::Lt, &[Some(a), Some(b)]) => truth(a < b),
        (Op::Eq, &[Some(a), Some(b)]) => truth(a == b),
        (Op::Ne, &[Some(a), Some(b)]) => truth(a != b),
        _ => apply_other(op, operands),
    }
}

fn apply_other(op: Op, operands: &[Value]) -> Outcome {
    let all_defined = || operands.iter().all(Option::is_some);
    match (op, operands) {
        (Op::Min, _) => Ok(operands.iter().flatten().copied().min().filter(|_| all_defined())),
        (Op::Max, _) => Ok(operands.iter().flatten().copied().max().filter(|_| all_defined())),
        (Op::And, _) => truth(operands.iter().all(|&operand| operand == TRUE)),
        (Op::Or, _) => truth(operands.contains(&TRUE)),
        (Op::Not, _) => truth(operands[0] != TRUE),
        (Op::Le | Op::Lt | Op::Eq | Op::Ne, _) => truth(false),
        (Op::If, &[condition, then, otherwise]) => Ok(if condition == TRUE { then } else { otherwise }),
        (Op::DefinedIf, &[condition, value]) => Ok(if condition == TRUE { value } else { None }),
        (Op::Element, [Some(index), items @ ..]) => {
            Ok(usize::try_from(index.raw()).ok().and_then(|index| items.get(index).copied().flatten()))
        }
        (Op::Abs, &[Some(a)]) => Ok(Some(a.max(-a))),
        (Op::Div, &[Some(a), Some(b)]) => div(a, b),
        (Op::Mod, &[Some(a), Some(b)]) => modulo(a, b),
        (Op::Pow, &[Some(base), Some(exponent)]) => pow(base, exponent),
        (Op::MulDiv, &[a, b, Some(c)]) => mul_div(a, b, c),
        (Op::Real { function, digits_in, digits_out }, _) if all_defined() => {
            let mut reals = operands.iter().flatten().map(|&operand| real(operand, digits_in));
            let x = reals.next().unwrap_or(f64::NAN);
            real_function(function, x, reals.next().unwrap_or(0.0), digits_out)
        }
        _ => Ok(None),
    }
}

/// The real number that `value` counts in units of `10^-digits`.
pub(crate) fn real(value: Num, digits: u8) -> f64 {
    let steps = value.finite().map_or(value.signum() as f64 * f64::INFINITY, |steps| steps as f64);
    steps / 10f64.powi(digits.into())
}

fn truth(holds: bool) -> Outcome {
    Ok(Some(holds.into()))
}

#[inline]
fn exact(value: i128) -> Outcome {
    Num::new(value).map(Some).map_err(|_| Overflow(Num::clamped(value)))
}

fn infinity(sign: i64) -> Outcome {
    Ok(Some(if sign < 0 { Num::NEG_INFINITY } else { Num::INFINITY }))
}

#[inline]
fn sum(terms: &[Value]) -> Outcome {
    let (mut total, mut above, mut below) = (0i128, false, false);
    for term in terms {
        match *term {
            None => return Ok(None),
            Some(Num::INFINITY) => above = true,
            Some(Num::NEG_INFINITY) => below = true,
            Some(finite) => total += i128::from(finite.raw()),
        }
    }
    match (above, below) {
        (false, false) => exact(total),
        (true, false) => infinity(1),
        (false, true) => infinity(-1),
        (true, true) => Ok(None),
    }
}

#[inline]
fn product(factors: &[Value]) -> Outcome {
    let (mut total, mut defined, mut finite) = (1i64, true, true);
    for factor in factors {
        match *factor {
            None => defined = false,
            Some(Num::ZERO) => return exact(0),
            Some(factor) => {
                (total, finite) = (total.saturating_mul(factor.raw()), finite && factor.is_finite())
            }
        }
    }
    match (defined, finite) {
        (false, _) => Ok(None),
        (true, false) => infinity(total),
        (true, true) => exact(total.into()),
    }
}

fn div(a: Num, b: Num) -> Outcome {
    match (a.finite(), b.finite()) {
        (_, Some(0)) | (None, None) => Ok(None),
        (Some(a), Some(b)) => exact((a / b).into()),
        (Some(_), None) => exact(0),
        (None, Some(_)) => infinity(a.signum() * b.signum()),
    }
}

fn modulo(a: Num, b: Num) -> Outcome {
    match (a.finite(), b.finite()) {
        (None, _) | (_, Some(0)) => Ok(None),
        (Some(a), Some(b)) => exact((a % b).into()),
        (Some(_), None) => Ok(Some(a)),
    }
}

fn pow(base: Num, exponent: Num) -> Outcome {
    let Some(exponent) = exponent.finite() else { return Ok(None) };
    // Past 64 factors only their parity tells: the result is 0, 1, -1, infinite or out of range.
    let factors = exponent.abs().min(64 + exponent.abs() % 2);
    let power = product(&vec![Some(base); factors as usize]);
    match power {
        _ if exponent >= 0 => power,
        Ok(Some(power)) => div(Num::ONE, power),
        _ => exact(0),
    }
}

fn mul_div(a: Value, b: Value, c: Num) -> Outcome {
    if c == Num::ZERO {
        return Ok(None);
    }
    if [a, b].contains(&Some(Num::ZERO)) {
        return exact(0);
    }
    let (Some(a), Some(b)) = (a, b) else { return Ok(None) };
    match (a.finite().zip(b.finite()), c.finite()) {
        (Some((a, b)), Some(c)) => {
            let (product, c) = (i128::from(a) * i128::from(b), i128::from(c));
            let rounded_up = product % c != 0 && (product < 0) != (c < 0);
            exact(product / c - i128::from(rounded_up))
        }
        (Some(_), None) => exact(0),
        (None, Some(_)) => infinity(a.signum() * b.signum() * c.signum()),
        (None, None) => Ok(None),
    }
}

fn real_function(function: RealFunction, x: f64, exponent: f64, digits: u8) -> Outcome {
    let result = match function {
        RealFunction::Sqrt => x.sqrt(),
        RealFunction::Exp => x.exp(),
        RealFunction::Ln => x.ln(),
        RealFunction::Sin => x.sin(),
        RealFunction::Cos => x.cos(),
        RealFunction::Pow if x != 0.0 || exponent >= 0.0 => x.powf(exponent),
        _ => f64::NAN,
    };
    let from_finite = x.is_finite() && exponent.is_finite() && function != RealFunction::Ln;
    if result.is_nan() {
        Ok(None)
    } else if result.is_infinite() && !from_finite {
        infinity(result.signum() as i64)
    } else {
        exact((result * 10f64.powi(digits.into())).round() as i128)
    }
}
