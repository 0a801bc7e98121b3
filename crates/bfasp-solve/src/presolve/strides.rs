//! Sums that only take every so-manieth value, as `5 * x + 10 * y + 3` does.
//!
//! Bounds cannot see that, so a search for a value in between would try every `x` and `y`. Here an
//! equation that no such values meet becomes false, and an inequality's constant moves onto them.

use bfasp_analysis::Ranges;
use bfasp_program::{DefId, Definition, Interval, Kind, Num, Op, Operand, Program};
use num_integer::Integer;
use rustc_hash::FxHashMap;

/// The integers `residue + k * step`. With a step of zero that is one integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stride {
    step: i64,
    residue: i64,
}

impl Stride {
    const ANY: Stride = Stride { step: 1, residue: 0 };

    /// `None` if a number is too large.
    fn plus(self, factor: i64, other: Stride) -> Option<Stride> {
        let step = self.step.gcd(&other.step.checked_mul(factor)?.checked_abs()?);
        let residue = i128::from(self.residue) + i128::from(factor) * i128::from(other.residue);
        let residue = if step == 0 { residue } else { residue.rem_euclid(step.into()) };
        Some(Stride { step, residue: Num::new(residue).ok()?.raw() })
    }
}

/// The stride of each operand that is never infinite.
pub(super) struct Strides<'r> {
    program: &'r Program,
    ranges: &'r Ranges<'r>,
    /// The sums whose stride says more than their range does.
    sums: FxHashMap<DefId, Stride>,
}

impl<'r> Strides<'r> {
    pub(super) fn new(ranges: &'r Ranges<'r>) -> Strides<'r> {
        let program = ranges.program();
        let mut strides = Strides { program, ranges, sums: FxHashMap::default() };
        for def in program.definitions() {
            let Definition::Linear { constant, mut terms } = program.definition(def) else { continue };
            let constant = Stride { step: 0, residue: constant };
            let stride = terms.try_fold(constant, |sum, (factor, term)| sum.plus(factor, strides.of(term)?));
            let is_news = |stride: &Stride| stride.step > 1 || !ranges.of(Operand::Def(def)).is_finite();
            strides.sums.extend(stride.filter(is_news).map(|stride| (def, stride)));
        }
        strides
    }

    /// Whether the two can never be equal.
    pub(super) fn never_meet(&self, a: Operand, b: Operand) -> bool {
        let difference = self.of(a).zip(self.of(b)).and_then(|(a, b)| a.plus(-1, b));
        let misses = |sum, other| {
            let Interval { lo, hi, .. } = self.ranges.of(other).opened();
            let (Stride { step, residue }, lo, hi) = (self.of(sum)?, lo.finite()?, hi.finite()?);
            Some((residue - lo).checked_rem_euclid(step)? > hi - lo)
        };
        difference.is_some_and(|difference| difference.residue != 0)
            || [misses(a, b), misses(b, a)].contains(&Some(true))
    }

    /// For `a <= b` or `a < b` with a constant side: its position, and the value of the other side that
    /// can take its place.
    pub(super) fn tightened(&self, op: Op, a: Operand, b: Operand) -> Option<(usize, Num)> {
        let (position, constant, other) = match (self.ranges.of(a).fixed(), self.ranges.of(b).fixed()) {
            (Some(constant), None) => (0, constant.finite()?, b),
            (None, Some(constant)) => (1, constant.finite()?, a),
            _ => return None,
        };
        let Stride { step, residue } = self.of(other).filter(|stride| stride.step > 1 && op != Op::Eq)?;
        let upward = if (position == 0) == (op == Op::Le) { 1 } else { -1 };
        let distance = (upward * (residue - constant)).rem_euclid(step);
        Some((position, Num::new(i128::from(constant) + i128::from(upward * distance)).ok()?))
    }

    fn of(&self, operand: Operand) -> Option<Stride> {
        let range = self.ranges.of(operand);
        match (range.fixed(), operand) {
            (Some(value), _) => Some(Stride { step: 0, residue: value.finite()? }),
            (_, Operand::Def(def)) if let Some(&stride) = self.sums.get(&def) => Some(stride),
            (_, Operand::Var(var)) if self.program.domain(var).kind == Kind::Standard => Some(Stride::ANY),
            _ => range.is_finite().then_some(Stride::ANY),
        }
    }
}
