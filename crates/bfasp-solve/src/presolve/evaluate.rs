//! The founded values that a choice of the standard variables justifies.

use bfasp_program::{DefId, Definition, Direction, Num, Op, Operand, OutOfRange, Program, Rule};

use super::fixpoint::{Fixpoint, Valuation};

/// A number, undefined, or beyond the supported range, which is an error only where it is used.
type Value = Result<Option<Num>, OutOfRange>;

/// Computes least fixpoints of one program.
pub(crate) struct Evaluator<'p> {
    program: &'p Program,
    fixpoint: Fixpoint<'p>,
}

/// A value for each variable and definition.
pub(crate) struct Evaluation<'p> {
    program: &'p Program,
    variables: Vec<Num>,
    definitions: Vec<Value>,
    arguments: Vec<Option<Num>>,
    past_far_bound: bool,
    overflowed: bool,
}

impl<'p> Evaluator<'p> {
    pub(crate) fn new(program: &'p Program) -> Evaluator<'p> {
        Evaluator { program, fixpoint: Fixpoint::new(program) }
    }

    /// Raises the founded variables from `values` as far as the rules justify.
    ///
    /// Whatever an [unsettled](super::Hazard::Unsettled) rule reads must have its final value already.
    pub(crate) fn raise(&self, values: Vec<Num>) -> Result<Evaluation<'p>, OutOfRange> {
        let mut evaluation = Evaluation {
            program: self.program,
            variables: values,
            definitions: vec![Ok(None); self.program.definitions().len()],
            arguments: Vec::new(),
            past_far_bound: false,
            overflowed: false,
        };
        self.fixpoint.run(&mut evaluation);
        if evaluation.overflowed {
            // A value that left the range on the way may have come back.
            self.program.rules().try_for_each(|rule| evaluation.bound(rule).map(drop))?;
        }
        Ok(evaluation)
    }
}

impl Evaluation<'_> {
    #[inline]
    pub(crate) fn value(&self, operand: Operand) -> Value {
        match operand {
            Operand::Const(value) => Ok(Some(value)),
            Operand::Undefined => Ok(None),
            Operand::Var(var) => Ok(Some(self.variables[var.index()])),
            Operand::Def(def) => self.definitions[def.index()],
        }
    }

    /// Whether the constraints hold and no rule pushes its head past the far bound.
    pub(crate) fn is_solution(&self) -> Result<bool, OutOfRange> {
        let mut constraints = self.program.constraints().iter();
        constraints.try_fold(!self.past_far_bound, |so_far, &condition| {
            Ok(so_far && self.value(condition)? == Some(Num::ONE))
        })
    }

    pub(crate) fn into_values(self) -> Vec<Num> {
        self.variables
    }

    /// The bound that a rule justifies, if any.
    #[inline]
    fn bound(&self, rule: Rule) -> Value {
        if self.value(rule.guard)? != Some(Num::ONE) {
            return Ok(None);
        }
        let shift = |body: Num| body.finite().map_or(Ok(body), |body| Num::new(body + rule.offset));
        self.value(rule.body)?.map(shift).transpose()
    }

    fn compute(&mut self, def: DefId) -> Value {
        self.arguments.clear();
        match self.program.definition(def) {
            Definition::Apply { op, operands } => {
                for operand in operands {
                    self.arguments.push(self.value(operand)?);
                }
                op.apply(&self.arguments)
            }
            Definition::Linear { constant, terms } => {
                let mut total = i128::from(constant);
                for (coefficient, operand) in terms {
                    let value = self.value(operand)?;
                    if let Some(finite) = value.and_then(Num::finite) {
                        let term = i128::from(coefficient) * i128::from(finite);
                        total = total.checked_add(term).ok_or(OutOfRange)?;
                    } else {
                        self.arguments.push(value.map(|value| if coefficient < 0 { -value } else { value }));
                    }
                }
                if self.arguments.is_empty() {
                    Num::new(total).map(Some)
                } else {
                    Op::Sum.apply(&self.arguments)
                }
            }
        }
    }
}

impl Valuation for Evaluation<'_> {
    fn refresh(&mut self, def: DefId) -> bool {
        let value = self.compute(def);
        std::mem::replace(&mut self.definitions[def.index()], value) != value
    }

    #[inline]
    fn apply(&mut self, rule: Rule) -> Option<Num> {
        let bound = self.bound(rule).inspect_err(|_| self.overflowed = true).ok()??;
        let domain = self.program.domain(rule.head);
        let direction = domain.direction().unwrap_or(Direction::Up);
        let reached = direction.orient(bound);
        if reached <= direction.orient(self.variables[rule.head.index()]) {
            return None;
        }
        if !domain.values().contains(bound) {
            self.past_far_bound = true;
            return None;
        }
        self.variables[rule.head.index()] = bound;
        Some(reached)
    }
}
