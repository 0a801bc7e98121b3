//! A program's Booleans in negation normal form.

use bfasp_program::{Definition, Direction, Kind, Num, Op, Operand, Program, Rule, VarId};

use crate::presolve::{is_boolean, open_sums};

/// A comparison that needs more than this is not taken apart.
const LARGEST_NEED: i128 = 1 << 30;

/// A Boolean having a value. It is never a negation, nor a comparison of a Boolean with a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal {
    pub(crate) operand: Operand,
    pub(crate) holds: bool,
}

/// What a literal is made of.
pub(crate) enum Form {
    Constant(bool),
    /// It is not taken apart.
    Leaf,
    /// A founded Boolean has left its start.
    Founded(VarId),
    All(Vec<Literal>),
    Any(Vec<Literal>),
    /// The weights of the literals that hold add up to so much.
    AtLeast(u32, Vec<(u32, Literal)>),
}

impl Literal {
    const TRUE: Literal = Literal { operand: Operand::TRUE, holds: true };

    pub(crate) fn new(program: &Program, mut operand: Operand, mut holds: bool) -> Literal {
        while let Operand::Def(def) = operand
            && let Definition::Apply { op, mut operands } = program.definition(def)
        {
            let (inner, outcomes) = match (op, operands.next(), operands.next()) {
                (Op::Not, Some(inner), _) => (inner, [true, false]),
                (Op::Le | Op::Lt | Op::Eq | Op::Ne, Some(a), Some(b)) => {
                    let compare = |a, b| op.apply(&[Some(a), Some(b)]) == Ok(Some(Num::ONE));
                    match (a, b) {
                        (Operand::Const(a), b) => (b, [Num::ZERO, Num::ONE].map(|b| compare(a, b))),
                        (a, Operand::Const(b)) => (a, [Num::ZERO, Num::ONE].map(|a| compare(a, b))),
                        _ => break,
                    }
                }
                _ => break,
            };
            // A founded variable under `=` is read from the solution, and derives nothing.
            let is_opaque = matches!(op, Op::Eq | Op::Ne) && standard(program, inner).is_none();
            if outcomes[0] == outcomes[1] || !is_boolean(program, inner) || is_opaque {
                break;
            }
            (operand, holds) = (inner, holds == outcomes[1]);
        }
        Literal { operand, holds }
    }

    /// That a founded Boolean has left its start.
    pub(crate) fn moved(program: &Program, var: VarId) -> Literal {
        Literal { operand: Operand::Var(var), holds: program.domain(var).direction() == Some(Direction::Up) }
    }

    /// What must hold for a rule to move its Boolean head, or at least some of that. `None` if it cannot.
    pub(crate) fn conditions(program: &Program, rule: Rule) -> Option<[Literal; 2]> {
        let rises = program.domain(rule.head).direction() == Some(Direction::Up);
        let body = match rule.body {
            Operand::Undefined => return None,
            Operand::Const(value) => {
                let bound = value.raw().saturating_add(rule.offset);
                (rises == (bound >= 1)).then_some(Literal::TRUE)?
            }
            body if rule.offset == 0 && is_boolean(program, body) => Literal::new(program, body, rises),
            _ => Literal::TRUE,
        };
        Some([Literal::new(program, rule.guard, true), body])
    }

    /// The value that the literal gives a standard variable, if that is all it says.
    pub(crate) fn assignment(self, program: &Program) -> Option<(VarId, Num)> {
        let Operand::Def(def) = self.operand else {
            return Some((standard(program, self.operand)?, self.holds.into()));
        };
        let Definition::Apply { op, mut operands } = program.definition(def) else { return None };
        match (operands.next()?, operands.next()?) {
            _ if op != if self.holds { Op::Eq } else { Op::Ne } => None,
            (Operand::Const(value), other) | (other, Operand::Const(value)) => {
                Some((standard(program, other)?, value))
            }
            _ => None,
        }
    }

    /// The form, or that of each half of an equation between sums.
    pub(crate) fn halves(self, program: &Program) -> Vec<Form> {
        if let Operand::Def(def) = self.operand
            && let Definition::Apply { op, operands } = program.definition(def)
            && op == if self.holds { Op::Eq } else { Op::Ne }
        {
            let half = |signs: [i64; 2]| {
                at_least(program, &signs.into_iter().zip(operands.clone()).collect::<Vec<_>>(), false)
            };
            return [[1, -1], [-1, 1]].into_iter().filter_map(half).collect();
        }
        vec![self.form(program)]
    }

    pub(crate) fn form(self, program: &Program) -> Form {
        let def = match self.operand {
            Operand::Const(value) => return Form::Constant((value == Num::ONE) == self.holds),
            Operand::Undefined => return Form::Constant(!self.holds),
            Operand::Var(var) => {
                let away = if self.holds { Direction::Up } else { Direction::Down };
                let is_founded = program.domain(var).direction() == Some(away);
                return if is_founded && is_boolean(program, self.operand) {
                    Form::Founded(var)
                } else {
                    Form::Leaf
                };
            }
            Operand::Def(def) => def,
        };
        let Definition::Apply { op, operands } = program.definition(def) else { return Form::Leaf };
        let parts = operands.clone().map(|operand| Literal::new(program, operand, self.holds));
        match (op, self.holds) {
            (Op::And, true) | (Op::Or, false) => Form::All(parts.collect()),
            (Op::Or, true) | (Op::And, false) => Form::Any(parts.collect()),
            (Op::Le | Op::Lt, _) => {
                let sign = if self.holds { 1 } else { -1 };
                let sides: Vec<_> = [-sign, sign].into_iter().zip(operands).collect();
                at_least(program, &sides, self.holds == (op == Op::Lt)).unwrap_or(Form::Leaf)
            }
            _ => Form::Leaf,
        }
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal { holds: !self.holds, ..self }
    }
}

fn standard(program: &Program, operand: Operand) -> Option<VarId> {
    let Operand::Var(var) = operand else { return None };
    (program.domain(var).kind == Kind::Standard).then_some(var)
}

/// `sum >= 0`, or `sum > 0`, if its terms are all Boolean.
fn at_least(program: &Program, sum: &[(i64, Operand)], is_strict: bool) -> Option<Form> {
    let (constant, terms) = open_sums(program, sum)?;
    let (mut need, mut parts) = (i128::from(is_strict) - i128::from(constant), Vec::new());
    for (weight, operand) in terms {
        if let Operand::Const(value) = operand {
            need = need.checked_sub(i128::from(weight) * i128::from(value.finite()?))?;
        } else {
            is_boolean(program, operand).then_some(())?;
            need -= i128::from(weight.min(0));
            parts.push((i128::from(weight).abs(), Literal::new(program, operand, weight > 0)));
        }
    }
    let spare = parts.iter().map(|part| part.0).sum::<i128>() - need;
    let (lightest, literals) = (parts.iter().map(|part| part.0).min(), parts.iter().map(|part| part.1));
    Some(match lightest {
        _ if need <= 0 || spare < 0 => Form::Constant(need <= 0),
        Some(lightest) if lightest > spare => Form::All(literals.collect()),
        Some(lightest) if lightest >= need => Form::Any(literals.collect()),
        _ if need > LARGEST_NEED => return None,
        _ => Form::AtLeast(
            need as u32,
            parts.into_iter().map(|(weight, part)| (weight.min(need) as u32, part)).collect(),
        ),
    })
}
