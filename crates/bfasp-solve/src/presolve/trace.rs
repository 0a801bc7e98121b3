//! The way back from a presolved program's values to the original's.

use bfasp_program::{Domain, Kind, Num, Program, VarId};

/// What a variable stands for in the original program.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Same(VarId),
    /// Whether a variable has come as far as this value. The rungs of a ladder come in order.
    Reaches(VarId, Num),
}

impl Origin {
    pub(super) fn var(self) -> VarId {
        let (Origin::Same(var) | Origin::Reaches(var, _)) = self;
        var
    }

    /// The origin of a Boolean that tells whether this variable has come as far as `value`.
    pub(super) fn at_threshold(self, value: Num) -> Origin {
        match self {
            Origin::Same(var) => Origin::Reaches(var, value),
            Origin::Reaches(..) => self,
        }
    }
}

#[derive(Default)]
pub(super) struct Trace {
    /// For each variable of the current program.
    pub(super) origins: Vec<Origin>,
    /// Each original variable that was merged, with the one that took its place.
    pub(super) aliases: Vec<(VarId, VarId)>,
    /// The values of variables that may since have been dropped. A later one overrides an earlier.
    settled: Vec<(Origin, Num)>,
}

impl Trace {
    /// Notes a variable's narrowed domain, in case it is dropped.
    pub(super) fn settle(&mut self, origin: Origin, domain: Domain) {
        self.settled.push((origin, resting_value(domain)));
    }

    /// A value for each original variable: final for a standard one, and justified for a founded one.
    pub(super) fn seeds(&self, original: &Program, values: &[Num]) -> Vec<Num> {
        let mut seeds: Vec<_> = original.variables().map(|var| resting_value(original.domain(var))).collect();
        let current = self.origins.iter().copied().zip(values.iter().copied());
        for (origin, value) in self.settled.iter().copied().chain(current) {
            let value = match origin {
                Origin::Same(_) => value,
                Origin::Reaches(_, threshold) if value == Num::ONE => threshold,
                Origin::Reaches(..) => continue,
            };
            let (seed, direction) =
                (&mut seeds[origin.var().index()], original.domain(origin.var()).direction());
            if direction.is_none_or(|direction| direction.orient(value) > direction.orient(*seed)) {
                *seed = value;
            }
        }
        for &(var, representative) in self.aliases.iter().rev() {
            seeds[var.index()] = seeds[representative.index()];
        }
        seeds
    }
}

/// The value of a variable that nothing moves.
fn resting_value(domain: Domain) -> Num {
    if domain.kind == Kind::Standard { Num::ZERO.clamp(domain.lo, domain.hi) } else { domain.start() }
}
