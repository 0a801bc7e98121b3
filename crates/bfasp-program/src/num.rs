//! Exact integers with two infinities.

use std::fmt;
use std::ops::Neg;

/// An integer from [`Num::MIN`] to [`Num::MAX`], or an infinity. An undefined value is `None`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Num(i64);

/// A finite value fell outside the supported range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a value is outside the supported integer range, {} to {}", Num::MIN, Num::MAX)]
pub struct OutOfRange;

impl Num {
    /// Zero, and false.
    pub const ZERO: Num = Num(0);
    /// One, and true.
    pub const ONE: Num = Num(1);
    /// The highest finite value, 2^62 - 1: two can be added without wrapping.
    pub const MAX: Num = Num((1 << 62) - 1);
    /// The lowest finite value.
    pub const MIN: Num = Num(-Self::MAX.0);
    /// Above every integer.
    pub const INFINITY: Num = Num(i64::MAX);
    /// Below every integer.
    pub const NEG_INFINITY: Num = Num(-i64::MAX);

    /// The finite value, if it is in the supported range.
    #[inline]
    pub fn new(value: impl Into<i128>) -> Result<Num, OutOfRange> {
        let value = value.into();
        if value.unsigned_abs() <= Self::MAX.0 as u128 { Ok(Num(value as i64)) } else { Err(OutOfRange) }
    }

    /// The nearest finite value. For bounds only: a value itself is never clamped.
    #[inline]
    pub fn clamped(value: impl Into<i128>) -> Num {
        Num(value.into().clamp(Self::MIN.0.into(), Self::MAX.0.into()) as i64)
    }

    /// The integer, unless this is an infinity.
    #[inline]
    pub fn finite(self) -> Option<i64> {
        self.is_finite().then_some(self.0)
    }

    /// Whether this is an integer.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.0.abs() != i64::MAX
    }

    /// The integer, with the infinities as `i64::MAX` and `-i64::MAX`. Order is kept.
    #[inline]
    pub const fn raw(self) -> i64 {
        self.0
    }

    /// The inverse of [`Num::raw`]; `None` for an integer that no value has.
    #[inline]
    pub fn from_raw(raw: i64) -> Option<Num> {
        (raw.unsigned_abs() <= Self::MAX.0 as u64 || raw.unsigned_abs() == i64::MAX as u64)
            .then_some(Num(raw))
    }

    /// The absolute value.
    pub fn abs(self) -> Num {
        Num(self.0.abs())
    }

    /// -1, 0 or 1.
    pub fn signum(self) -> i64 {
        self.0.signum()
    }

    /// The infinity with the sign of `sign`, or zero.
    pub(crate) fn infinity_times(sign: i64) -> Num {
        Num(i64::MAX * sign.signum())
    }
}

impl Neg for Num {
    type Output = Num;

    #[inline]
    fn neg(self) -> Num {
        Num(-self.0)
    }
}

impl From<bool> for Num {
    #[inline]
    fn from(value: bool) -> Num {
        Num(value.into())
    }
}

impl From<i32> for Num {
    #[inline]
    fn from(value: i32) -> Num {
        Num(value.into())
    }
}

impl fmt::Display for Num {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Num::INFINITY => f.write_str("infinity"),
            Num::NEG_INFINITY => f.write_str("-infinity"),
            Num(value) => value.fmt(f),
        }
    }
}

impl fmt::Debug for Num {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
