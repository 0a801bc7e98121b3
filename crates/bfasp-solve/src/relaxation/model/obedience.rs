//! What keeps the column of a founded variable from falling short of what its rules force.
//!
//! A rule whose conditions all have columns is a row. Otherwise the atoms beneath a Boolean are left to
//! [cuts](super::forcing), since a column and rows for each would make the linear program many times larger.

use bfasp_program::{Operand, VarId};
use rustc_hash::FxHashMap;

use super::builder::{Builder, Held};
use super::forcing::Statement;
use crate::presolve::is_boolean;
use crate::relaxation::graph::{Form, Literal};
use crate::relaxation::linear::Bit;

/// Conjunctions within conjunctions are opened up to this many parts.
const LONGEST_CONDITION: usize = 32;

#[derive(Default)]
pub(super) struct Obedience {
    /// The Booleans that wait until all else has its columns.
    pub(super) waiting: Vec<VarId>,
    statements: FxHashMap<Literal, Statement>,
}

impl Builder<'_> {
    /// A row for each rule.
    pub(super) fn obey_rules(&mut self, var: VarId, held: Held) {
        for rule in self.rules(var).collect::<Vec<_>>() {
            let guard = Literal::new(self.program, rule.guard, true);
            if rule.guard == Operand::TRUE {
                self.bound(held, None, &[(1, rule.body)], rule.offset.into());
            } else if let Some(premise) = self.premise(guard) {
                self.bound(held, Some(premise), &[(1, rule.body)], rule.offset.into());
            }
        }
    }

    /// The conjunctions of which each moves a Boolean, if its rules come to no more than that.
    pub(super) fn ways_to_move(&self, var: VarId) -> Option<Vec<Vec<Literal>>> {
        let is_plain = |body, offset| {
            matches!(body, Operand::Const(_)) || (offset == 0 && is_boolean(self.program, body))
        };
        self.rules(var).all(|rule| is_plain(rule.body, rule.offset)).then_some(())?;
        let mut ways = Vec::new();
        for conditions in self.rules(var).filter_map(|rule| Literal::conditions(self.program, rule)) {
            match self.conjuncts(conditions.into())[..] {
                [only] if let Form::Any(parts) = only.form(self.program) => {
                    ways.extend(parts.into_iter().map(|part| self.conjuncts(vec![part])));
                }
                ref parts => ways.push(parts.into()),
            }
        }
        Some(ways)
    }

    fn conjuncts(&self, mut pending: Vec<Literal>) -> Vec<Literal> {
        let (mut parts, mut opened) = (Vec::new(), 0);
        while let Some(literal) = pending.pop() {
            match literal.form(self.program) {
                Form::Constant(true) => {}
                Form::All(inner) if opened + inner.len() <= LONGEST_CONDITION => {
                    opened += inner.len();
                    pending.extend(inner);
                }
                _ => parts.push(literal),
            }
        }
        parts
    }

    /// Holds the Booleans that wait, and tells whether there were any.
    pub(super) fn hold_waiting_booleans(&mut self) -> bool {
        let waiting = std::mem::take(&mut self.obedience.waiting);
        let mut pending = Vec::new();
        for &var in &waiting {
            let (moved, ways) =
                (Literal::moved(self.program, var), self.ways_to_move(var).unwrap_or_default());
            self.steps += 30 * ways.len();
            for way in ways {
                if way.iter().any(|&part| self.is_inner(part)) {
                    let head = self.statement(moved, &mut pending);
                    self.add_way(head, way, &mut pending);
                } else if let Some(bits) =
                    way.into_iter().map(|part| self.bit(!part)).collect::<Option<Vec<_>>>()
                {
                    let claim = Bit { column: self.columns[&moved.operand], value: moved.holds };
                    self.rows.extend(Bit::clause(bits.into_iter().chain([claim]), &self.model.spans));
                }
            }
        }
        while let Some((head, ways)) = pending.pop().filter(|_| self.has_room()) {
            ways.into_iter().for_each(|way| self.add_way(head, way, &mut pending));
        }
        !waiting.is_empty()
    }

    /// Whether a literal is a founded Boolean's moving, and has no column.
    fn is_inner(&self, literal: Literal) -> bool {
        matches!(literal.operand, Operand::Var(_))
            && matches!(literal.form(self.program), Form::Founded(_))
            && !self.columns.contains_key(&self.canonical(literal.operand))
    }

    fn add_way(
        &mut self,
        head: Statement,
        way: Vec<Literal>,
        pending: &mut Vec<(Statement, Vec<Vec<Literal>>)>,
    ) {
        self.steps += 2 * way.len();
        let tails = way.into_iter().map(|part| self.statement(part, pending)).collect();
        self.model.forcing.add_clause(head, tails);
    }

    fn statement(
        &mut self,
        literal: Literal,
        pending: &mut Vec<(Statement, Vec<Vec<Literal>>)>,
    ) -> Statement {
        if let Some(&known) = self.obedience.statements.get(&literal) {
            return known;
        }
        let statement = self.model.forcing.bits.len() as Statement;
        let ways = match literal.operand {
            Operand::Var(var) if self.is_inner(literal) => self.ways_to_move(var),
            _ => None,
        };
        let bit = if ways.is_some() { None } else { self.premise(literal) };
        self.model.forcing.bits.push(bit);
        self.obedience.statements.insert(literal, statement);
        pending.extend(ways.map(|ways| (statement, ways)));
        statement
    }
}
