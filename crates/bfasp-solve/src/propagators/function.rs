//! Any primitive, by its meaning on intervals.

use bfasp_program::{Interval, Num, Op, OutOfRange};
use smallvec::SmallVec;

use crate::engine::{Conflict, Context, Lit, Propagator, Shifted, Sum, TOP, Trail, View};
use crate::extended::Extended;

type Intervals = SmallVec<[Interval; 3]>;

/// `result = op(operands)`.
#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) op: Op,
    pub(crate) operands: Vec<Extended<Shifted>>,
    pub(crate) result: Extended<Shifted>,
}

impl Function {
    fn facts(&self, trail: &Trail) -> SmallVec<[Lit; 20]> {
        self.operands.iter().chain([&self.result]).flat_map(|number| number.facts(trail)).collect()
    }

    /// What these operands say of the result.
    fn consequences(&self, operands: &[Interval], trail: &Trail) -> SmallVec<[Lit; 5]> {
        let undefined = self.result.undefined;
        let values: Option<SmallVec<[_; 3]>> =
            self.operands.iter().map(|operand| operand.value(trail)).collect();
        let mut bounds = self.op.bounds(operands);
        // An interval's end at the edge of the range is no bound, unless it is the exact value.
        let mut least =
            [bounds.lo, -bounds.hi].map(|lo| if lo > Num::MIN { lo.min(Num::MAX).raw() } else { -TOP });
        match values.map(|values| self.op.apply(&values)) {
            Some(Ok(None)) => return SmallVec::from_slice(&[undefined]),
            Some(Ok(Some(value))) => {
                bounds = Interval::point(value);
                least = value.finite().map_or([-TOP; 2], |value| [value, -value]);
            }
            Some(Err(OutOfRange)) => {
                least = [-TOP; 2];
                least[usize::from(bounds.lo == Num::MIN)] = Num::MAX.raw() + 1;
                bounds = Interval::new(Num::MIN, Num::MAX);
            }
            None => {}
        }
        let mut lits = SmallVec::new();
        lits.extend((!bounds.partial).then_some(!undefined));
        for (result, lo, least) in [(self.result, bounds.lo, least[0]), (-self.result, -bounds.hi, least[1])]
        {
            lits.extend((lo == Num::INFINITY && !bounds.partial).then_some(result.above));
            lits.extend((lo != Num::NEG_INFINITY).then_some(!result.below));
            lits.extend(result.is_regular(trail).then_some(result.finite.at_least(least)));
        }
        lits
    }

    /// The last value, going from one end of an operand toward the other, up to which the result is
    /// out of reach.
    fn shave(
        &self,
        position: usize,
        operands: &Intervals,
        from: Num,
        to: Num,
        wanted: Interval,
    ) -> Option<i64> {
        let mut trial = operands.clone();
        let mut is_hopeless = |end: i64| {
            trial[position] = Interval::point(from).hull(Interval::point(Num::clamped(end)));
            let bounds = self.op.bounds(&trial);
            bounds.hi < wanted.lo || bounds.lo > wanted.hi
        };
        let (mut hopeless, mut open) = (from.finite()?, Num::clamped(to.raw()).raw());
        is_hopeless(hopeless).then_some(())?;
        while hopeless.abs_diff(open) > 1 {
            let middle = hopeless.midpoint(open);
            *(if is_hopeless(middle) { &mut hopeless } else { &mut open }) = middle;
        }
        Some(hopeless)
    }
}

impl Propagator for Function {
    fn watches(&self) -> Vec<View> {
        let numbers = self.operands.iter().chain([&self.result]);
        let views =
            numbers.flat_map(|number| number.flags().map(Lit::view).into_iter().chain([number.finite.view]));
        views.flat_map(|view| [view, -view]).collect()
    }

    fn propagate(&mut self, context: &mut Context<'_>, _: &[u32]) -> Result<(), Conflict> {
        *context.work += 50;
        let operands: Intervals = self.operands.iter().map(|operand| operand.interval(context)).collect();
        let (facts, wanted) = (self.facts(context), self.result.interval(context));
        let mut lits = self.consequences(&operands, context);
        for (position, operand) in self.operands.iter().enumerate() {
            let Interval { lo, hi, .. } = operands[position];
            if lo < hi && !wanted.partial && operand.is_regular(context) {
                let shave = |from, to| self.shave(position, &operands, from, to, wanted);
                lits.extend(shave(lo, hi).map(|end| operand.finite.at_least(end + 1)));
                lits.extend(shave(hi, lo).map(|end| operand.finite.at_most(end - 1)));
            }
        }
        lits.into_iter().try_for_each(|lit| context.set(lit, facts.iter().copied()))
    }

    /// A quotient is linear, up to its remainder, while only its dividend is open.
    fn linearised(&self, view: View, trail: &Trail, because: &mut Vec<Lit>) -> Option<Sum> {
        let fixed = |operand: &Extended<Shifted>| operand.value(trail)??.finite();
        let (dividend, factor, divisor) = match (self.op, &self.operands[..]) {
            (Op::Div, [a, divisor]) => (a, 1, fixed(divisor)?),
            (Op::MulDiv, [a, b, divisor]) => {
                let (open, factor) = fixed(b).map(|b| (a, b)).or_else(|| Some((b, fixed(a)?)))?;
                (open, factor, fixed(divisor)?)
            }
            _ => return None,
        };
        let fits = divisor != 0 && factor.abs().max(divisor.abs()) < 1 << 40;
        (fits && dividend.is_regular(trail) && self.result.is_regular(trail)).then_some(())?;
        let mut remainder = Sum::default();
        remainder.add(factor * divisor.signum(), &dividend.finite.into());
        let rounds_down = self.op == Op::MulDiv || remainder.lower(trail) >= 0;
        let rounds_up = self.op == Op::Div && remainder.upper(trail) <= 0;
        remainder.add(-divisor.abs(), &self.result.finite.into());
        let spare = |is_exact: bool| if is_exact { 0 } else { 1 - divisor.abs() };
        // The bounds that creep stay out of the reason, but for the sign that decides the rounding.
        let others = self.operands.iter().filter(|&operand| !std::ptr::eq(operand, dividend));
        because.extend(others.flat_map(|operand| operand.facts(trail)));
        because
            .extend([dividend, &self.result].into_iter().flat_map(|number| number.flags().map(|flag| !flag)));
        let signs = [dividend.finite.at_least(0), dividend.finite.at_most(0)];
        because.extend(signs.into_iter().filter(|&sign| self.op == Op::Div && trail.is_true(sign)));
        let sides = [remainder.clone().plus(spare(rounds_up)), (-remainder).plus(spare(rounds_down))];
        sides.into_iter().map(Sum::merged).find(|side| side.terms.iter().any(|&(_, own)| own == -view))
    }

    #[cfg(feature = "check-explanations")]
    fn refutes(&self, bounds: &mut Trail) -> bool {
        crate::engine::fails_from_scratch(self.clone(), bounds)
    }
}
