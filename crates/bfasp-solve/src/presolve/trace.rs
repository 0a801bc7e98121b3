//! The way back from a presolved program's values to the original's.

use bfasp_analysis::Evaluator;
use bfasp_program::{Domain, Kind, Num, Operand, OutOfRange, Program, VarId};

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

/// Variables that nothing in a program reads any more, each with the operand that is read in its place.
#[derive(Default)]
pub(super) struct Replaced(pub(super) Vec<(VarId, Operand)>);

impl Replaced {
    /// Completes the seeds of a solution.
    pub(super) fn fill(&self, program: &Program, seeds: Vec<Num>) -> Result<Vec<Num>, OutOfRange> {
        if self.0.is_empty() {
            return Ok(seeds);
        }
        let evaluator = Evaluator::new(program);
        let evaluation = evaluator.raise(seeds)?;
        let value = |&(var, operand): &(VarId, Operand)| {
            Ok((var, evaluation.value(operand)?.expect("a replacement is total")))
        };
        let filled: Vec<_> = self.0.iter().map(value).collect::<Result<_, _>>()?;
        let mut values = evaluation.into_values();
        filled.into_iter().for_each(|(var, value)| values[var.index()] = value);
        Ok(values)
    }
}

/// The value of a variable that nothing moves.
fn resting_value(domain: Domain) -> Num {
    if domain.kind == Kind::Standard { Num::ZERO.clamp(domain.lo, domain.hi) } else { domain.start() }
}
