//! A number that one Boolean settles is linear in it: `if p then 7 else 3` and `min(7, 3 + 9 * p)` are `3 + 4 * p`.

use bfasp_analysis::Builder;
use bfasp_program::{Definition, Num, Op, Operand, Program};

/// `op(operands)` as such a sum, if it is one.
pub(super) fn as_switched_sum(builder: &mut Builder, op: Op, operands: &[Operand]) -> Option<Operand> {
    (!op.is_boolean()).then_some(())?;
    let (mut switch, mut cases) = (None, [Vec::new(), Vec::new()]);
    for &operand in operands {
        let (constant, term) = match (operand, builder.definition(operand)) {
            (Operand::Const(value), _) => (value.finite()?, None),
            (_, Some(Definition::Linear { constant, mut terms })) if terms.len() == 1 => {
                (constant, terms.next())
            }
            _ => (0, Some((1, operand))),
        };
        if let Some((_, term)) = term {
            (is_boolean(&builder.program, term) && *switch.get_or_insert(term) == term).then_some(())?;
        }
        for (case, gain) in cases.iter_mut().zip([0, term.map_or(0, |term| term.0)]) {
            case.push(Some(Num::new(i128::from(constant) + i128::from(gain)).ok()?));
        }
    }
    let [off, on] = cases.map(|case| op.apply(&case).ok()??.finite());
    Some(match (off?, Num::new(i128::from(on?) - i128::from(off?)).ok()?.raw()) {
        (1, -1) => builder.apply(Op::Not, &[switch?]),
        (constant, gain) => builder.linear(constant, [(gain, switch?)]),
    })
}

/// Whether an operand is 0 or 1 by its very kind.
pub(crate) fn is_boolean(program: &Program, operand: Operand) -> bool {
    match operand {
        Operand::Var(var) => (program.domain(var).lo, program.domain(var).hi) == (Num::ZERO, Num::ONE),
        Operand::Def(def) => {
            matches!(program.definition(def), Definition::Apply { op, .. } if op.is_boolean())
        }
        Operand::Const(_) | Operand::Undefined => false,
    }
}
