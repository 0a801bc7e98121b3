//! Connectives and comparisons.

use bfasp_program::Op;

use super::Elaborator;
use crate::stop::Result;
use crate::syntax::ast::Comparison;
use crate::value::{Term, Unit, Value};

impl Elaborator<'_> {
    pub(super) fn not(&mut self, operand: Value) -> Result<Value> {
        self.expect_boolean(&operand)?;
        match operand {
            Value::Term(Term { id, .. }) if let Some(&[inner]) = self.graph.operands_of(Op::Not, id) => {
                Ok(self.value_of(inner, Unit::Bool))
            }
            operand => self.apply(Op::Not, &[operand]),
        }
    }

    /// `And` or `Or`. In a rule no constant hides the other operands, whose faults still count.
    pub(super) fn connect(&mut self, op: Op, mut operands: Vec<Value>) -> Result<Value> {
        operands.iter().try_for_each(|operand| self.expect_boolean(operand))?;
        let decisive = op == Op::Or;
        operands.retain(|operand| !matches!(*operand, Value::Bool(value) if value != decisive));
        let constants = operands.iter().filter(|operand| decides(op, operand)).count();
        if operands.is_empty() || constants == operands.len() || (constants > 0 && !self.in_rule()) {
            return Ok(Value::Bool(decisive == (constants > 0)));
        }
        // In `i > 1 /\ w[i - 1] > 0 /\ p[i]` the fixed start is one operand, read from left to right.
        let fixed = operands.iter().take_while(|operand| self.is_fixed(operand)).count();
        if 1 < fixed && fixed < operands.len() {
            let start = operands.drain(..fixed).collect();
            operands.insert(0, self.connect(op, start)?);
        }
        if let [only] = &operands[..] {
            return Ok(only.clone());
        }
        let operands = self.ids(&operands)?;
        let operands = self.spliced(op, operands);
        Ok(Value::Term(Term { id: self.graph.apply(op, &operands, self.span), unit: Unit::Bool }))
    }

    /// The checker cannot vouch for a value of type `$T`.
    fn expect_boolean(&self, value: &Value) -> Result<()> {
        match value {
            _ if value.is_boolean() => Ok(()),
            Value::Term(_) => Err(self.invalid("this needs a Boolean, but is given a number")),
            _ => Err(self.mismatch(value, "a Boolean")),
        }
    }

    pub(super) fn implication(&mut self, premise: Value, conclusion: Value) -> Result<Value> {
        let fails = self.not(premise)?;
        self.connect(Op::Or, vec![fails, conclusion])
    }

    /// A chain of `<->` (`Eq`) or of `xor` (`Ne`). Both are associative, so it need not be deep.
    pub(super) fn parity(&mut self, op: Op, operands: &[Value]) -> Result<Value> {
        match operands {
            [] => Ok(Value::Bool(op == Op::Eq)),
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = operands.split_at(operands.len() / 2);
                let halves = [self.parity(op, left)?, self.parity(op, right)?];
                self.apply(op, &halves)
            }
        }
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: Value, right: Value) -> Result<Value> {
        let (op, mirrored) = match comparison {
            Comparison::Eq => (Op::Eq, false),
            Comparison::Ne => (Op::Ne, false),
            Comparison::Lt => (Op::Lt, false),
            Comparison::Le => (Op::Le, false),
            Comparison::Gt => (Op::Lt, true),
            Comparison::Ge => (Op::Le, true),
        };
        let result = self.relate(op, if mirrored { [right, left] } else { [left, right] })?;
        if let (Value::Term(term), true) = (&result, mirrored) {
            self.graph.mirror(term.id);
        }
        Ok(result)
    }

    /// `Eq`, `Ne`, `Lt` or `Le` on values of any type.
    pub(super) fn relate(&mut self, op: Op, sides: [Value; 2]) -> Result<Value> {
        let same = match &sides {
            [Value::String(left), Value::String(right)] => return Ok(ordered(op, left, right)),
            [left, right] if left.is_array() || right.is_array() => self.equal_arrays(left, right)?,
            [left, right] if left.is_set() => Value::Bool(self.known_set(left)? == self.known_set(right)?),
            [left, right] if left.is_real() || right.is_real() => {
                return match left.rank().zip(right.rank()) {
                    Some((left, right)) => Ok(ordered(op, left, right)),
                    None => self.real_comparison(op, sides),
                };
            }
            _ => return self.apply(op, &sides),
        };
        if op == Op::Ne { self.not(same) } else { Ok(same) }
    }

    fn equal_arrays(&mut self, left: &Value, right: &Value) -> Result<Value> {
        let (left, right) = (self.items(left)?, self.items(right)?);
        if left.len() != right.len() {
            return Ok(Value::FALSE);
        }
        let pairs = left.into_iter().zip(right).map(|pair| self.relate(Op::Eq, pair.into()));
        let pairs = pairs.collect::<Result<_>>()?;
        self.connect(Op::And, pairs)
    }
}

/// Whether this operand alone settles an `And` or an `Or`.
pub(super) fn decides(op: Op, operand: &Value) -> bool {
    matches!((op, operand), (Op::And, Value::Bool(false)) | (Op::Or, Value::Bool(true)))
}

fn ordered<T: Ord>(op: Op, left: T, right: T) -> Value {
    Value::Bool(match op {
        Op::Eq => left == right,
        Op::Ne => left != right,
        Op::Lt => left < right,
        _ => left <= right,
    })
}
