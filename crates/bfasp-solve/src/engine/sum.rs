//! Linear expressions over views.

use std::ops::Neg;

use num_integer::Integer;
use smallvec::{SmallVec, smallvec};

use super::{Lit, TOP, Trail, View, saturate};

/// A bound that stands for "none". It is beyond every sum, and two can be added.
pub(crate) const UNBOUNDED: i128 = 1 << 125;

/// `constant + coefficient * view + ...`, with positive coefficients.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sum {
    pub(crate) constant: i128,
    pub(crate) terms: SmallVec<[(i64, View); 2]>,
}

impl Sum {
    pub(crate) fn constant(constant: impl Into<i128>) -> Sum {
        Sum { constant: constant.into(), terms: SmallVec::new() }
    }

    pub(crate) fn plus(mut self, constant: impl Into<i128>) -> Sum {
        self.constant += constant.into();
        self
    }

    pub(crate) fn minus(mut self, other: &Sum) -> Sum {
        self.add(-1, other);
        self
    }

    /// Adds `factor * other`. The caller keeps the coefficients in range.
    pub(crate) fn add(&mut self, factor: i64, other: &Sum) {
        self.constant += i128::from(factor) * other.constant;
        for &(coefficient, view) in &other.terms {
            self.add_term(factor * coefficient, view);
        }
    }

    pub(crate) fn add_term(&mut self, coefficient: i64, view: View) {
        if coefficient != 0 {
            self.terms.push((coefficient.abs(), if coefficient < 0 { -view } else { view }));
        }
    }

    /// Moves fixed terms into the constant, and merges the others.
    pub(crate) fn simplified(mut self, trail: &Trail) -> Sum {
        self.terms.retain(|&mut (coefficient, view)| {
            let value = trail.fixed(view).filter(|value| value.abs() != TOP);
            self.constant += i128::from(coefficient) * i128::from(value.unwrap_or(0));
            value.is_none()
        });
        self.merged()
    }

    /// The same sum with one term for each variable.
    pub(crate) fn merged(mut self) -> Sum {
        self.terms.sort_unstable_by_key(|&(_, view)| view);
        let mut merged = Sum::constant(self.constant);
        for (mut coefficient, view) in self.terms {
            if let Some(&(earlier, same)) = merged.terms.last()
                && same.variable() == view.variable()
                && let Some(total) = coefficient.checked_add(if same == view { earlier } else { -earlier })
            {
                merged.terms.pop();
                coefficient = total;
            }
            merged.add_term(coefficient, view);
        }
        merged
    }

    /// For `self <= 0`: the same condition with the coefficients' common factor divided out.
    pub(crate) fn reduced(mut self) -> Sum {
        let factor = self
            .terms
            .iter()
            .fold(0i64, |factor, &(coefficient, _)| if factor == 1 { 1 } else { factor.gcd(&coefficient) });
        if factor > 1 {
            self.terms.iter_mut().for_each(|(coefficient, _)| *coefficient /= factor);
            self.constant = -(-self.constant).div_euclid(factor.into());
        }
        self
    }

    /// The least value, or `-UNBOUNDED`.
    pub(crate) fn lower(&self, trail: &Trail) -> i128 {
        self.at(|view| Some(trail.lower(view)).filter(|&lower| lower != -TOP)).unwrap_or(-UNBOUNDED)
    }

    /// The greatest value, or `UNBOUNDED`.
    pub(crate) fn upper(&self, trail: &Trail) -> i128 {
        self.at(|view| Some(trail.upper(view)).filter(|&upper| upper != TOP)).unwrap_or(UNBOUNDED)
    }

    fn at(&self, value: impl Fn(View) -> Option<i64>) -> Option<i128> {
        self.terms.iter().try_fold(self.constant, |total, &(coefficient, view)| {
            Some(total + i128::from(coefficient) * i128::from(value(view)?))
        })
    }
}

impl From<View> for Sum {
    fn from(view: View) -> Sum {
        Sum { constant: 0, terms: smallvec![(1, view)] }
    }
}

impl From<Shifted> for Sum {
    fn from(shifted: Shifted) -> Sum {
        Sum::from(shifted.view).plus(shifted.offset)
    }
}

impl Neg for Sum {
    type Output = Sum;

    fn neg(mut self) -> Sum {
        self.constant = -self.constant;
        self.terms.iter_mut().for_each(|(_, view)| *view = -*view);
        self
    }
}

/// `view + offset`. Only a view without an offset may reach [`TOP`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shifted {
    pub(crate) view: View,
    pub(crate) offset: i64,
}

impl Shifted {
    #[inline]
    pub(crate) fn lower(self, trail: &Trail) -> i64 {
        trail.lower(self.view) + self.offset
    }

    #[inline]
    pub(crate) fn upper(self, trail: &Trail) -> i64 {
        trail.upper(self.view) + self.offset
    }

    #[inline]
    pub(crate) fn at_least(self, value: i64) -> Lit {
        self.view.at_least(saturate(i128::from(value) - i128::from(self.offset)))
    }

    #[inline]
    pub(crate) fn at_most(self, value: i64) -> Lit {
        (-self).at_least(-value)
    }
}

impl From<View> for Shifted {
    fn from(view: View) -> Shifted {
        Shifted { view, offset: 0 }
    }
}

impl Neg for Shifted {
    type Output = Shifted;

    #[inline]
    fn neg(self) -> Shifted {
        Shifted { view: -self.view, offset: -self.offset }
    }
}
