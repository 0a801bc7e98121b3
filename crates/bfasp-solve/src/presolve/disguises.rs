//! Sums and conjunctions in disguise. The techniques that key on structure know only the plain forms.

use bfasp_analysis::Builder;
use bfasp_program::{Definition, Num, Op, Operand, Program};

/// Which operands read no founded variable.
#[derive(Clone, Copy)]
pub(super) struct Decided {
    pub(super) whole: bool,
    pub(super) first: bool,
}

/// A plainer form of `op(operands)`.
pub(super) fn plain_form(
    builder: &mut Builder,
    op: Op,
    operands: &[Operand],
    decided: Decided,
) -> Option<Operand> {
    let is_truth = |&operand: &Operand| {
        matches!(operand, Operand::TRUE | Operand::FALSE) || is_boolean(&builder.program, operand)
    };
    let are_truths = || operands.iter().all(is_truth);
    match (op, operands) {
        (Op::Product | Op::Min, [_, ..]) if are_truths() => Some(builder.apply(Op::And, operands)),
        (Op::Max, [_, ..]) if are_truths() => Some(builder.apply(Op::Or, operands)),
        (Op::If, &[switch, a, b]) if decided.first && !decided.whole && are_truths() => {
            let cases = [[switch, a], [builder.apply(Op::Not, &[switch]), b]]
                .map(|case| builder.apply(Op::And, &case));
            Some(builder.apply(Op::Or, &cases))
        }
        (Op::MulDiv, &[sum, Operand::Const(factor), Operand::Const(divisor)])
            if let Some(quotient) = as_quotient(builder, sum, factor, divisor) =>
        {
            Some(quotient)
        }
        // A founded variable in a sum would be read in another way than under most primitives.
        _ => decided.whole.then(|| as_switched_sum(builder, op, operands))?,
    }
}

/// `(7 * x + 29) / 7`, rounded down, is `x + 4`. A real plus a fraction has this form.
fn as_quotient(builder: &mut Builder, sum: Operand, factor: Num, divisor: Num) -> Option<Operand> {
    let Definition::Linear { constant, terms } = builder.definition(sum)? else { return None };
    let [factor, divisor] =
        [factor, divisor].map(|number| number.finite().filter(|&number| number > 0).map(i128::from));
    let (factor, divisor) = (factor?, divisor?);
    let scaled = |number: i64| Some(Num::new((i128::from(number) * factor).div_euclid(divisor)).ok()?.raw());
    let term = |(weight, term): (i64, Operand)| {
        Some((scaled(weight).filter(|_| i128::from(weight) * factor % divisor == 0)?, term))
    };
    let terms: Vec<_> = terms.map(term).collect::<Option<_>>()?;
    Some(builder.linear(scaled(constant)?, terms))
}

/// A number that one Boolean settles is linear in it: `if p then 7 else 3` and `min(7, 3 + 9 * p)` are `3 + 4 * p`.
fn as_switched_sum(builder: &mut Builder, op: Op, operands: &[Operand]) -> Option<Operand> {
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
