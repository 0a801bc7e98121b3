//! Definitions, by their primitive.

use bfasp_program::{DefId, Definition, Op, Operand, Operands};
use smallvec::SmallVec;

use super::builder::Number;
use super::{Lowering, Value};
use crate::engine::{Lit, Sum};
use crate::structure::Usage;

impl<'a> Lowering<'a> {
    pub(super) fn define(&mut self, def: DefId, usage: Usage) -> Value {
        let definition = self.structure.program.definition(def);
        let mut number = match definition.clone() {
            Definition::Linear { constant, terms } => {
                let scaled = |(coefficient, operand)| {
                    let number = self.number(operand);
                    self.builder.scale(coefficient, number)
                };
                let terms: Vec<_> = terms.map(scaled).collect();
                self.builder.sum(constant, terms.into_iter())
            }
            Definition::Apply { op, operands } if op.is_boolean() => {
                return Value::Truth(self.condition(op, operands, usage.fact));
            }
            Definition::Apply { op, operands } => self.apply(op, operands),
        };
        let depth = definition.operands().map(|operand| self.depth(operand)).max().unwrap_or(0) + 1;
        self.builder.confine(&number, true);
        if number.finite.terms.len() > 1 && (usage.readers > 1 || depth > self.tuning.lowering.deepest_sum) {
            number.finite = self.builder.shifted(number.finite).into();
        }
        let depth = if number.finite.terms.len() > 1 { depth } else { 0 };
        Value::Number { number: Box::new(number), depth }
    }

    fn depth(&self, operand: Operand) -> u8 {
        match self.value(operand) {
            Some(&Value::Number { depth, .. }) => depth,
            _ => 0,
        }
    }

    fn condition(&mut self, op: Op, operands: Operands<'a>, fact: Option<bool>) -> Lit {
        if !matches!(op, Op::And | Op::Or | Op::Not) {
            let sides: SmallVec<[Number; 2]> = operands.map(|operand| self.number(operand)).collect();
            return self.builder.compare(op, &sides[0], &sides[1], fact);
        }
        // `Or` is the negated conjunction of negations, and `Not` the conjunction of one negation.
        let (mut conjuncts, mut pending) = (SmallVec::<[Lit; 8]>::new(), SmallVec::<[_; 4]>::new());
        pending.push((operands, op == Op::And));
        while let Some((operands, holds)) = pending.pop() {
            for operand in operands {
                match self.structure.inlined(operand) {
                    Some((op, inner)) => pending.push((inner, holds != (op == Op::Not))),
                    None => conjuncts.push(self.truth(operand).is(holds)),
                }
            }
        }
        let all = match fact {
            Some(holds) => {
                let all = Lit::from(holds).is(op != Op::Or);
                self.builder.equate_to_and(all, &conjuncts);
                all
            }
            None => self.builder.and(conjuncts),
        };
        all.is(op != Op::Or)
    }

    fn apply(&mut self, op: Op, mut operands: Operands<'_>) -> Number {
        let condition = matches!(op, Op::If | Op::DefinedIf).then(|| operands.next()).flatten();
        let condition = condition.map_or(Lit::TRUE, |condition| self.truth(condition));
        let mut numbers: Vec<_> = operands.map(|operand| self.number(operand)).collect();
        let builder = &mut self.builder;
        match op {
            Op::Max => builder.maximum(numbers),
            Op::Min => -builder.maximum(numbers.into_iter().map(|number| -number).collect()),
            Op::Abs => builder.absolute(&numbers[0]),
            Op::If => builder.choose([condition, !condition].into_iter().zip(numbers).collect()),
            Op::DefinedIf => {
                Number { undefined: builder.or([!condition, numbers[0].undefined]), ..numbers.swap_remove(0) }
            }
            Op::Element => builder.element(&numbers.remove(0), numbers.into_iter()),
            Op::Product => {
                numbers.into_iter().fold(Number::regular(Sum::constant(1)), |a, b| builder.product(a, b))
            }
            _ => builder.arithmetic(op, &numbers),
        }
    }
}
