//! Ground definitions, with the constants that an instance brings folded in.
//!
//! Nothing here merges occurrences: in a rule, `x - x` and `p \/ not p` are not constants.

use bfasp_program::{Num, Op, Operand, OutOfRange, Program};
use smallvec::SmallVec;

/// `op(operands)` in its simplest form. Not for sums.
pub(crate) fn apply(program: &mut Program, op: Op, operands: &[Operand]) -> Result<Operand, OutOfRange> {
    let constant = |operand: &Operand| match *operand {
        Operand::Const(value) => Some(Some(value)),
        Operand::Undefined => Some(None),
        Operand::Var(_) | Operand::Def(_) => None,
    };
    if operands.iter().all(|operand| constant(operand).is_some()) {
        return op
            .apply(&operands.iter().filter_map(constant).collect::<SmallVec<[_; 4]>>())
            .map(Operand::from);
    }
    let (neutral, deciding) = match op {
        Op::And | Op::Product => (Operand::TRUE, Operand::FALSE),
        Op::Or => (Operand::FALSE, Operand::TRUE),
        Op::Min | Op::Max if operands.len() == 1 => return Ok(operands[0]),
        Op::If if operands[0] == Operand::TRUE => return Ok(operands[1]),
        Op::If if operands[0] == Operand::FALSE => return Ok(operands[2]),
        Op::Element if let Some(index) = constant(&operands[0]) => {
            let item = index.and_then(|index| operands[1..].get(usize::try_from(index.raw()).ok()?));
            return Ok(item.copied().unwrap_or(Operand::Undefined));
        }
        _ => return Ok(program.define(op, operands.iter().copied())),
    };
    let mut open = operands.iter().copied().filter(|&operand| operand != neutral);
    Ok(match open.clone().count() {
        _ if operands.contains(&deciding) => deciding,
        1 => open.next().unwrap_or(neutral),
        _ => program.define(op, open),
    })
}

/// Sums under construction. Those of nested sums share one stack of terms.
#[derive(Default)]
pub(crate) struct Sums {
    terms: Vec<(i64, Operand)>,
}

/// One of them.
pub(crate) struct Sum {
    start: usize,
    constant: i128,
}

impl Sums {
    #[inline]
    pub(crate) fn open(&self) -> Sum {
        Sum { start: self.terms.len(), constant: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    #[inline]
    pub(crate) fn add(
        &mut self,
        sum: &mut Sum,
        coefficient: i64,
        operand: Operand,
    ) -> Result<(), OutOfRange> {
        match operand {
            Operand::Const(value) if value.is_finite() && coefficient == 1 => {
                sum.constant += i128::from(value.raw())
            }
            Operand::Const(value) if value.is_finite() => {
                sum.constant +=
                    i128::from(Num::new(i128::from(coefficient) * i128::from(value.raw()))?.raw());
            }
            _ if coefficient == 0 => {}
            _ => self.terms.push((coefficient, operand)),
        }
        Ok(())
    }

    /// The sum as an operand plus an offset, which saves a difference rule its definition.
    #[inline]
    pub(crate) fn close_with_offset(
        &mut self,
        sum: Sum,
        program: &mut Program,
    ) -> Result<(Operand, i64), OutOfRange> {
        match self.terms[sum.start..] {
            [(1, operand)] => {
                self.terms.pop();
                Ok((operand, Num::new(sum.constant)?.raw()))
            }
            _ => Ok((self.close(sum, program)?, 0)),
        }
    }

    pub(crate) fn close(&mut self, sum: Sum, program: &mut Program) -> Result<Operand, OutOfRange> {
        let terms = self.terms.drain(sum.start..);
        let constant = Num::new(sum.constant)?;
        Ok(match *terms.as_slice() {
            [] => Operand::Const(constant),
            [(1, operand)] if constant == Num::ZERO => operand,
            _ => program.define_linear(constant.raw(), terms),
        })
    }
}
