//! Numbers that may be infinite or undefined, in terms of the engine's integers.

use std::ops::Neg;

use bfasp_program::{Interval, Num};

use crate::engine::{Lit, Shifted, Trail};

/// A finite part, and the literals that say when the number is something else.
///
/// While a flag holds, the finite part means nothing. `undefined` overrides the other two flags,
/// which otherwise exclude each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Extended<T> {
    pub(crate) finite: T,
    /// It is `-infinity`.
    pub(crate) below: Lit,
    /// It is `infinity`.
    pub(crate) above: Lit,
    pub(crate) undefined: Lit,
}

impl<T> Extended<T> {
    /// A number that is always finite.
    pub(crate) fn regular(finite: T) -> Extended<T> {
        Extended { finite, below: Lit::FALSE, above: Lit::FALSE, undefined: Lit::FALSE }
    }

    pub(crate) fn flags(&self) -> [Lit; 3] {
        [self.below, self.above, self.undefined]
    }

    /// Whether it is known to be finite.
    pub(crate) fn is_regular(&self, trail: &Trail) -> bool {
        self.flags().iter().all(|&flag| trail.is_false(flag))
    }

    /// The same flags with another finite part.
    pub(crate) fn with<U>(&self, finite: U) -> Extended<U> {
        Extended { finite, below: self.below, above: self.above, undefined: self.undefined }
    }
}

impl<T: Neg<Output = T>> Neg for Extended<T> {
    type Output = Extended<T>;

    fn neg(self) -> Extended<T> {
        Extended { finite: -self.finite, below: self.above, above: self.below, undefined: self.undefined }
    }
}

impl Extended<Shifted> {
    /// The values that it can still take. An infinity stands in for those beyond the supported range.
    pub(crate) fn interval(&self, trail: &Trail) -> Interval {
        if trail.is_true(self.undefined) {
            return Interval::of(None);
        }
        let interval = Interval::new(-(-*self).highest(trail), self.highest(trail));
        Interval { lo: interval.lo.min(interval.hi), ..interval }.partial_if(!trail.is_false(self.undefined))
    }

    fn highest(&self, trail: &Trail) -> Num {
        match self.finite.upper(trail) {
            _ if trail.is_true(self.below) => Num::NEG_INFINITY,
            upper if upper > Num::MAX.raw() || !trail.is_false(self.above) => Num::INFINITY,
            upper => Num::clamped(upper),
        }
    }

    /// Its value once that is known and supported, with an inner `None` for undefined.
    pub(crate) fn value(&self, trail: &Trail) -> Option<Option<Num>> {
        if trail.is_true(self.undefined) { Some(None) } else { self.interval(trail).fixed().map(Some) }
    }

    /// All that is known of it, as true literals.
    pub(crate) fn facts(&self, trail: &Trail) -> impl Iterator<Item = Lit> {
        let flags = self.flags().into_iter().flat_map(|flag| [flag, !flag]).filter(|&lit| trail.is_true(lit));
        flags.chain([trail.lower_lit(self.finite.view), trail.lower_lit(-self.finite.view)])
    }
}
