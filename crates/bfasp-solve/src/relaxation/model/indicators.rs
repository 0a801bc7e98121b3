//! Constraints that a Boolean switches on, as in `if on then out in 30..90 else out = 0 endif`.
//!
//! The switch serves as the bit of each comparison that nothing else reads. What its two values say of one
//! variable becomes one row for each end, `30 * on <= out <= 90 * on`, which is their convex hull.

use std::collections::BTreeMap;

use bfasp_program::{Definition, Kind, Op, Operand, Program};

use super::builder::Builder;
use crate::presolve::is_boolean;
use crate::relaxation::graph::Literal;
use crate::relaxation::linear::{Bit, Span};

pub(super) struct Indicators {
    /// By definition.
    readers: Vec<u8>,
    /// By the columns of a switch and of a variable: its spans when the switch is off, and on.
    cases: BTreeMap<(usize, usize), [Span; 2]>,
}

impl Indicators {
    pub(super) fn new(program: &Program) -> Indicators {
        let mut readers = vec![0u8; program.definitions().len()];
        let operands = program.definitions().flat_map(|def| program.definition(def).operands());
        for operand in operands.chain(program.rules().flat_map(|rule| [rule.body, rule.guard])) {
            if let Operand::Def(def) = operand {
                readers[def.index()] = readers[def.index()].saturating_add(1);
            }
        }
        Indicators { readers, cases: BTreeMap::new() }
    }
}

impl Builder<'_> {
    /// Adds the rows of a constraint, if it is switched.
    pub(super) fn require_switched(&mut self, literal: Literal) -> Option<()> {
        let program = self.program;
        let truth = |operand| is_boolean(program, operand).then(|| Literal::new(program, operand, true));
        let (op, operands) = self.applied(literal.operand).filter(|_| literal.holds)?;
        let cases = match (op, &operands[..]) {
            (Op::Or, &[a, b]) => {
                let (a, b) = (truth(a)?, truth(b)?);
                let is_switched = |(switch, rest): &(Literal, Literal)| {
                    matches!(switch.operand, Operand::Var(_)) && self.is_private(rest.operand)
                };
                vec![[(!a, b), (!b, a)].into_iter().find(is_switched)?]
            }
            (Op::If, &[switch, a, b]) => vec![(truth(switch)?, truth(a)?), (!truth(switch)?, truth(b)?)],
            _ => return None,
        };
        for (switch, claim) in cases {
            let switch = self.premise(switch)?;
            let parts = match self.applied(claim.operand).filter(|_| self.is_private(claim.operand)) {
                Some((Op::And, parts)) if claim.holds => parts.into_iter().filter_map(truth).collect(),
                _ => vec![claim],
            };
            for part in parts {
                if self.switch_comparison(switch, part).is_none() {
                    let clause =
                        self.bit(part).and_then(|bit| Bit::clause([!switch, bit], &self.model.spans));
                    self.steps += 30;
                    self.rows.extend(clause);
                }
            }
        }
        Some(())
    }

    /// Adds the rows for what switches say of single variables.
    pub(super) fn join_cases(&mut self) {
        for ((switch, column), [off, on]) in std::mem::take(&mut self.indicators.cases) {
            let whole = self.model.spans[column];
            for (sign, whole, off, on) in [(1, whole.lo, off.lo, on.lo), (-1, -whole.hi, -off.hi, -on.hi)] {
                if off.max(on) > whole {
                    self.add_row(vec![(column, sign), (switch, off - on)], off.into());
                }
            }
        }
    }

    fn switch_comparison(&mut self, switch: Bit, Literal { operand, holds }: Literal) -> Option<()> {
        let (op, sides) = self.applied(operand).filter(|_| self.is_private(operand))?;
        let (signs, least): (&[i64], _) = match (op, holds) {
            (Op::Le | Op::Lt, true) => (&[1], i128::from(op == Op::Lt)),
            (Op::Le | Op::Lt, false) => (&[-1], i128::from(op == Op::Le)),
            (Op::Eq, true) | (Op::Ne, false) => (&[1, -1], 0),
            _ => return None,
        };
        sides.iter().all(|&side| self.is_sum_of_decisions(side)).then_some(())?;
        for &sign in signs {
            let terms = [(-sign, sides[0]), (sign, sides[1])];
            match self.form(&terms)? {
                (constant, columns) if let [(column, weight @ (1 | -1))] = columns[..] => {
                    let (whole, end) = (self.model.spans[column], least - i128::from(constant));
                    let end =
                        (i128::from(weight) * end).clamp((whole.lo - 1).into(), (whole.hi + 1).into()) as i64;
                    let cases = self.indicators.cases.entry((switch.column, column)).or_insert([whole; 2]);
                    let case = &mut cases[usize::from(switch.value)];
                    *case = if weight > 0 {
                        Span { lo: case.lo.max(end), ..*case }
                    } else {
                        Span { hi: case.hi.min(end), ..*case }
                    };
                }
                _ => _ = self.imply(switch, &terms, None, least),
            }
        }
        Some(())
    }

    fn applied(&self, operand: Operand) -> Option<(Op, Vec<Operand>)> {
        let Operand::Def(def) = operand else { return None };
        let Definition::Apply { op, operands } = self.program.definition(def) else { return None };
        Some((op, operands.collect()))
    }

    /// Whether it is a definition whose column nothing else could use.
    fn is_private(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Def(def) if self.indicators.readers[def.index()] == 1 && !self.values.is_tabular(def))
    }

    /// Comparisons of founded values have cuts of their own.
    fn is_sum_of_decisions(&self, operand: Operand) -> bool {
        let is_plain = |operand| match operand {
            Operand::Var(var) => self.program.domain(var).kind == Kind::Standard,
            other => matches!(other, Operand::Const(_)),
        };
        match operand {
            Operand::Def(def) => {
                let definition = self.program.definition(def);
                matches!(definition, Definition::Linear { .. }) && definition.operands().all(is_plain)
            }
            _ => is_plain(operand),
        }
    }
}
