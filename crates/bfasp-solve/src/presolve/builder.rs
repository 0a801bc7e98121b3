//! Adding definitions to a program with constants folded and equal ones shared.
//!
//! Terms are never merged or cancelled: inside a rule, `x - x` is not zero and `p \/ not p` is not true.

use std::hash::BuildHasher;

use bfasp_program::{Definition, Kind, Num, Op, Operand, Program, Rule};
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Default)]
pub(super) struct Builder {
    pub(super) program: Program,
    by_hash: FxHashMap<u64, Operand>,
}

impl Builder {
    pub(super) fn linear(&mut self, mut constant: i64, mut terms: Vec<(i64, Operand)>) -> Operand {
        terms.retain(|&(coefficient, term)| {
            let Operand::Const(value) = term else { return coefficient != 0 };
            let total = i128::from(constant) + i128::from(coefficient) * i128::from(value.raw());
            let folded = Num::new(total).ok().filter(|_| value.is_finite());
            folded.map(|total| constant = total.raw()).is_none()
        });
        match terms[..] {
            [] => return Operand::Const(Num::clamped(constant)),
            [(1, term)] if constant == 0 => return term,
            _ => terms.sort_unstable_by_key(|&(coefficient, term)| (term, coefficient)),
        }
        let hash = FxBuildHasher.hash_one((constant, &terms));
        let known = self.known(hash, |definition| {
            matches!(definition, Definition::Linear { constant: other, terms: others }
                if other == constant && others.clone().eq(terms.iter().copied()))
        });
        known.unwrap_or_else(|| {
            *self.by_hash.entry(hash).insert_entry(self.program.define_linear(constant, terms)).get()
        })
    }

    pub(super) fn negated(&mut self, operand: Operand) -> Operand {
        self.linear(0, vec![(-1, operand)])
    }

    pub(super) fn apply(&mut self, op: Op, mut operands: Vec<Operand>) -> Operand {
        if matches!(op, Op::And | Op::Or | Op::Min | Op::Max | Op::Product | Op::Eq | Op::Ne) {
            operands.sort_unstable();
        }
        if matches!(op, Op::And | Op::Or) {
            operands.retain(|&operand| operand != Operand::Const((op == Op::And).into()));
            operands.dedup();
        }
        if let Some(simpler) = self.simpler(op, &operands) {
            return simpler;
        }
        let hash = FxBuildHasher.hash_one((op, &operands));
        let known = self.known(hash, |definition| {
            matches!(definition, Definition::Apply { op: other, operands: others }
                if other == op && others.clone().eq(operands.iter().copied()))
        });
        known.unwrap_or_else(|| {
            *self.by_hash.entry(hash).insert_entry(self.program.define(op, operands)).get()
        })
    }

    /// Adds a rule, as a difference rule if its body is one term and a constant.
    pub(super) fn rule(&mut self, mut rule: Rule) {
        if let Some(Definition::Linear { constant, mut terms }) = self.definition(rule.body)
            && let (Some((1, term)), None) = (terms.next(), terms.next())
            && let Ok(offset) = Num::new(rule.offset + constant)
        {
            (rule.body, rule.offset) = (term, offset.raw());
        }
        self.program.add_rule(rule);
    }

    fn simpler(&mut self, op: Op, operands: &[Operand]) -> Option<Operand> {
        let is_standard = |var| self.program.domain(var).kind == Kind::Standard;
        match (op, operands) {
            (Op::And | Op::Or | Op::Min | Op::Max, &[only]) => Some(only),
            (Op::And, []) | (Op::Not, [Operand::FALSE]) => Some(Operand::TRUE),
            (Op::Or, []) | (Op::Not, [Operand::TRUE]) => Some(Operand::FALSE),
            (Op::If | Op::DefinedIf, &[Operand::TRUE, taken, ..]) | (Op::If, &[Operand::FALSE, _, taken]) => {
                Some(taken)
            }
            (Op::Eq | Op::Ne, &[Operand::Var(a), Operand::Var(b)]) if a == b && is_standard(a) => {
                Some(Operand::Const((op == Op::Eq).into()))
            }
            (Op::Product, &[Operand::Const(factor), other]) if factor.is_finite() && factor != Num::ZERO => {
                Some(self.linear(0, vec![(factor.raw(), other)]))
            }
            (Op::Not, &[inner]) => match self.definition(inner)? {
                Definition::Apply { op: Op::Not, mut operands } => operands.next(),
                _ => None,
            },
            _ => None,
        }
    }

    fn definition(&self, operand: Operand) -> Option<Definition<'_>> {
        let Operand::Def(def) = operand else { return None };
        Some(self.program.definition(def))
    }

    fn known(&self, hash: u64, is_same: impl FnOnce(Definition) -> bool) -> Option<Operand> {
        self.by_hash.get(&hash).copied().filter(|&known| self.definition(known).is_some_and(is_same))
    }
}
