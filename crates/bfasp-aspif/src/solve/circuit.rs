//! Boolean gates and clauses in a [`Program`].

use bfasp_program::{Definition, Domain, Kind, Op, Operand, Program, VarId};
use rustc_hash::FxHashMap;

use crate::program::List;

#[derive(Default)]
pub(super) struct Circuit {
    pub(super) program: Program,
    /// By variable, and by definition.
    negations: [Vec<Option<Operand>>; 2],
    copies: FxHashMap<Operand, VarId>,
}

impl Circuit {
    /// A new standard Boolean.
    pub(super) fn input(&mut self) -> VarId {
        self.program.add_variable(Domain::boolean(Kind::Standard))
    }

    pub(super) fn not(&mut self, operand: Operand) -> Operand {
        let (known, index) = match operand {
            Operand::Var(var) => (&mut self.negations[0], var.index()),
            Operand::Def(def) => match self.program.definition(def) {
                Definition::Apply { op: Op::Not, mut operands } => {
                    return operands.next().expect("`not` has an operand");
                }
                _ => (&mut self.negations[1], def.index()),
            },
            _ => return Operand::Const((operand == Operand::FALSE).into()),
        };
        known.resize(known.len().max(index + 1), None);
        *known[index].get_or_insert_with(|| self.program.define(Op::Not, [operand]))
    }

    pub(super) fn and(&mut self, operands: impl IntoIterator<Item = Operand>) -> Operand {
        self.junction(Op::And, operands.into_iter().collect())
    }

    pub(super) fn or(&mut self, operands: impl IntoIterator<Item = Operand>) -> Operand {
        self.junction(Op::Or, operands.into_iter().collect())
    }

    /// `And` or `Or`, without the operands that do not matter.
    fn junction(&mut self, op: Op, mut operands: List<Operand>) -> Operand {
        let [neutral, deciding] = [op == Op::And, op != Op::And].map(|value| Operand::Const(value.into()));
        operands.retain(|&mut operand| operand != neutral);
        match operands[..] {
            [] => neutral,
            [only] => only,
            _ if operands.contains(&deciding) => deciding,
            _ => self.program.define(op, operands),
        }
    }

    /// Whether the weights of the true operands, none of them negative, reach `bound`.
    pub(super) fn threshold(&mut self, mut bound: i64, mut terms: List<(i64, Operand)>) -> Operand {
        terms.retain(|&mut (weight, operand)| {
            bound -= if operand == Operand::TRUE { weight } else { 0 };
            !matches!(operand, Operand::Const(_))
        });
        let weights = || terms.iter().map(|&(weight, _)| weight);
        let (total, lightest) = (weights().sum::<i64>(), weights().min().unwrap_or(0));
        let operands = terms.iter().map(|&(_, operand)| operand);
        if bound <= 0 || total < bound {
            Operand::Const((bound <= 0).into())
        } else if total - lightest < bound {
            self.and(operands)
        } else if lightest >= bound {
            self.or(operands)
        } else {
            let surplus = self.program.define_linear(-bound, terms);
            self.program.define(Op::Le, [Operand::FALSE, surplus])
        }
    }

    /// `constraint condition -> consequence`
    pub(super) fn require(&mut self, condition: Operand, consequence: Operand) {
        if condition != consequence {
            let unmet = self.not(condition);
            self.require_one([unmet, consequence]);
        }
    }

    pub(super) fn require_one(&mut self, operands: impl IntoIterator<Item = Operand>) {
        let clause = self.or(operands);
        if clause != Operand::TRUE {
            self.program.add_constraint(clause);
        }
    }

    /// A standard variable that always has the value of `operand`.
    pub(super) fn standard(&mut self, operand: Operand) -> VarId {
        match operand {
            Operand::Var(var) if self.program.domain(var).kind == Kind::Standard => var,
            _ if let Some(&copy) = self.copies.get(&operand) => copy,
            _ => {
                let copy = self.input();
                self.require(operand, Operand::Var(copy));
                self.require(Operand::Var(copy), operand);
                self.copies.insert(operand, copy);
                copy
            }
        }
    }
}
