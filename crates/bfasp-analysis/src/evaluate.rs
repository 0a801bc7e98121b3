//! The founded values that a choice of the standard variables justifies.

use bfasp_program::{DefId, Definition, Direction, Num, Op, Operand, OutOfRange, Program, Rule, VarId};

use crate::fixpoint::{Fixpoint, Valuation};

/// A number, undefined, or beyond the supported range, which is an error only where it is used.
type Value = Result<Option<Num>, OutOfRange>;

/// Computes least fixpoints of one program.
pub struct Evaluator<'p> {
    program: &'p Program,
    fixpoint: Fixpoint<'p>,
}

/// A value for each variable and definition.
pub struct Evaluation<'p> {
    program: &'p Program,
    variables: Vec<Num>,
    definitions: Vec<Value>,
    arguments: Vec<Option<Num>>,
    past_far_bound: bool,
    overflowed: bool,
    /// How many more times a head may move.
    steps_left: u64,
}

impl<'p> Evaluator<'p> {
    /// Indexes the program's rules, once for all evaluations.
    pub fn new(program: &'p Program) -> Evaluator<'p> {
        Evaluator { program, fixpoint: Fixpoint::new(program) }
    }

    /// Raises the founded variables from `values` as far as the rules justify.
    ///
    /// Whatever a rule reads against its direction must have its final value already, and no cycle
    /// may have far to climb.
    pub fn raise(&self, values: Vec<Num>) -> Result<Evaluation<'p>, OutOfRange> {
        self.raise_within(values, u64::MAX)
    }

    /// Like [`Evaluator::raise`], but cycles may climb: it stops short once heads have moved `steps` times.
    pub fn raise_within(&self, values: Vec<Num>, steps: u64) -> Result<Evaluation<'p>, OutOfRange> {
        let mut evaluation = Evaluation {
            program: self.program,
            variables: values,
            definitions: vec![Ok(None); self.program.definitions().len()],
            arguments: Vec::new(),
            past_far_bound: false,
            overflowed: false,
            steps_left: steps,
        };
        self.fixpoint.still().for_each(|def| _ = evaluation.refresh(def));
        self.fixpoint.run(&mut evaluation, u32::MAX);
        // A value that left the range on the way may have come back.
        let is_beyond =
            || evaluation.overflowed && self.program.rules().any(|rule| evaluation.bound(rule).is_err());
        if evaluation.is_complete() && is_beyond() { Err(OutOfRange) } else { Ok(evaluation) }
    }
}

impl Evaluation<'_> {
    /// An operand's value, with `None` for undefined.
    #[inline]
    pub fn value(&self, operand: Operand) -> Value {
        match operand {
            Operand::Const(value) => Ok(Some(value)),
            Operand::Undefined => Ok(None),
            Operand::Var(var) => Ok(Some(self.variables[var.index()])),
            Operand::Def(def) => self.definitions[def.index()],
        }
    }

    /// Whether the fixpoint was reached. If not, the values are justified and may have further to go.
    pub fn is_complete(&self) -> bool {
        self.steps_left > 0
    }

    /// Whether the constraints hold and no rule pushes its head past the far bound.
    pub fn is_solution(&self) -> Result<bool, OutOfRange> {
        let mut constraints = self.program.constraints().iter();
        constraints.try_fold(!self.past_far_bound, |so_far, &condition| {
            Ok(so_far && self.value(condition)? == Some(Num::ONE))
        })
    }

    /// The value of each variable.
    pub fn into_values(self) -> Vec<Num> {
        self.variables
    }

    /// The bound that a rule justifies, if any.
    #[inline]
    pub fn bound(&self, rule: Rule) -> Value {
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
        self.steps_left = self.steps_left.checked_sub(1)?;
        self.variables[rule.head.index()] = bound;
        Some(if bound == domain.far_bound() { Num::INFINITY } else { reached })
    }

    fn widen(&mut self, _: VarId) -> bool {
        true
    }
}
