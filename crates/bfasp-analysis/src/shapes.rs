//! The shapes of rules and comparisons that techniques key on.

use bfasp_program::{DefId, Definition, Direction, Num, Op, Operand, Program, Rule, VarId};

/// The direction of a variable that is known to be founded.
#[inline]
pub fn direction_of(program: &Program, var: VarId) -> Direction {
    program.domain(var).direction().expect("the variable is founded")
}

/// A rule that hands on a founded variable's bound and gains nothing on the way, as an edge does
/// with a distance. Cycles of such rules never rise.
#[derive(Clone, Copy)]
pub struct Difference {
    /// The variable that is read.
    pub tail: VarId,
    /// How much nearer to its start the head is left than the tail. Never negative.
    pub loss: i64,
}

impl Difference {
    /// The rule in this form, if it has it.
    #[inline]
    pub fn of(program: &Program, rule: Rule) -> Option<Difference> {
        let Operand::Var(tail) = rule.body else { return None };
        let direction = program.domain(tail).direction()?;
        let loss = if direction == Direction::Up { -rule.offset } else { rule.offset };
        (loss >= 0 && direction == direction_of(program, rule.head)).then_some(Difference { tail, loss })
    }
}

/// A comparison with a constant, as `operand >= least` or its negation.
#[derive(Clone, Copy)]
pub struct Comparison {
    /// The other side.
    pub operand: Operand,
    /// The least value on the upper side of the comparison.
    pub least: i64,
    /// Whether the comparison holds below that.
    pub negated: bool,
}

impl Comparison {
    /// The definition in this form, if it has it.
    #[inline]
    pub fn of(program: &Program, def: DefId) -> Option<Comparison> {
        let Definition::Apply { op: op @ (Op::Le | Op::Lt), mut operands } = program.definition(def) else {
            return None;
        };
        let (operand, constant, negated) = match (operands.next()?, operands.next()?) {
            (Operand::Const(constant), operand) => (operand, constant, false),
            (operand, Operand::Const(constant)) => (operand, constant, true),
            _ => return None,
        };
        let least =
            (constant.abs() < Num::MAX).then(|| constant.raw() + i64::from(negated == (op == Op::Le)))?;
        Some(Comparison { operand, least, negated })
    }

    /// The bound along a direction at which it changes, and whether it holds short of that.
    #[inline]
    pub fn along(self, direction: Direction) -> (Num, bool) {
        match direction {
            Direction::Up => (Num::clamped(self.least), self.negated),
            Direction::Down => (Num::clamped(1 - self.least), !self.negated),
        }
    }
}

/// A comparison that asks only whether a founded variable has come as far as some bound.
#[derive(Clone, Copy)]
pub struct Threshold {
    /// The variable.
    pub var: VarId,
    /// The bound, along the variable's direction.
    pub bound: Num,
    /// Whether the comparison holds when the bound is missed.
    pub negated: bool,
}

impl Threshold {
    /// The definition in this form, if it has it.
    #[inline]
    pub fn of(program: &Program, def: DefId) -> Option<Threshold> {
        let comparison = Comparison::of(program, def)?;
        let Operand::Var(var) = comparison.operand else { return None };
        let (bound, negated) = comparison.along(program.domain(var).direction()?);
        Some(Threshold { var, bound, negated })
    }
}
