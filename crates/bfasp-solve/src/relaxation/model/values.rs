//! A column for each value of a narrow variable.
//!
//! Whatever depends on such a variable alone is then a sum of those columns, however it is written. That
//! covers `x = 3` and `cost[x]`, and makes variables that must differ an assignment problem.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use bfasp_program::{DefId, Definition, Kind, Num, Op, Operand, Program, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, Linear};
use crate::presolve::is_boolean;
use crate::relaxation::graph::Literal;
use crate::relaxation::linear::{Bit, LARGEST, Row, Span};

/// A definition is tabulated only if it is made of at most this many others.
const LARGEST_TERM: u32 = 64;
/// Tests such as `x = 0` alone get a variable columns only if it has at most this many values for each.
const VALUES_PER_TEST: u64 = 8;

pub(super) struct Values {
    /// The most values that get a column each.
    pub(super) most: u64,
    /// By definition: the one narrow variable that it reads, and how many definitions it is made of.
    sole: Vec<Option<(VarId, u32)>>,
    /// The variables that are read in a way that their own column cannot say.
    encoded: FxHashSet<VarId>,
    /// The Boolean decisions that a constraint equates with a variable having a value.
    names: FxHashMap<(VarId, Num), VarId>,
    columns: FxHashMap<VarId, Rc<[usize]>>,
    tables: FxHashMap<DefId, Option<Linear>>,
    different: BTreeMap<VarId, BTreeSet<VarId>>,
}

impl Values {
    pub(super) fn new(program: &Program, most: u64) -> Values {
        let (sole, encoded, names, columns, tables, different) = Default::default();
        let mut values = Values { most, sole, encoded, names, columns, tables, different };
        let mut tests = FxHashMap::<VarId, u64>::default();
        for def in program.definitions() {
            let definition = program.definition(def);
            let mut reads = (definition.operands().filter(|operand| !matches!(operand, Operand::Const(_))))
                .map(|operand| values.sole_variable(program, operand));
            let same = |(var, size), next: Option<(VarId, u32)>| {
                next.map(|next| (next.0, size + next.1))
                    .filter(|&(other, size)| other == var && size < LARGEST_TERM)
            };
            let sole = reads.next().flatten().and_then(|first| reads.try_fold(first, same));
            if let Definition::Apply { op, mut operands } = definition {
                let read = match op {
                    Op::Element => operands.next().and_then(|index| values.sole_variable(program, index)),
                    Op::Eq | Op::Ne if let Some((var, 0)) = sole => {
                        let (count, domain) = (tests.entry(var).or_default(), program.domain(var));
                        *count += 1;
                        sole.filter(|_| *count * VALUES_PER_TEST > domain.hi.raw().abs_diff(domain.lo.raw()))
                    }
                    Op::Le
                    | Op::Lt
                    | Op::Not
                    | Op::And
                    | Op::Or
                    | Op::Min
                    | Op::Max
                    | Op::Abs
                    | Op::MulDiv => None,
                    _ => sole,
                };
                values.encoded.extend(read.map(|(var, _)| var));
            }
            values
                .sole
                .push(sole.map(|(var, size)| (var, size + 1)).filter(|&(_, size)| size < LARGEST_TERM));
        }
        for &condition in program.constraints() {
            if let Operand::Def(def) = condition
                && let Definition::Apply { op: Op::Ne, operands } = program.definition(def)
                && let Some(both) =
                    operands.map(|operand| values.sole_variable(program, operand)).collect::<Option<Vec<_>>>()
                && both.iter().all(|&(_, definitions)| definitions == 0)
            {
                values.encoded.extend(both.into_iter().map(|(var, _)| var));
            }
            if let Operand::Def(def) = condition
                && let Definition::Apply { op: Op::Eq, mut operands } = program.definition(def)
                && let (Some(Operand::Var(name)), Some(test)) | (Some(test), Some(Operand::Var(name))) =
                    (operands.next(), operands.next())
                && program.domain(name).kind == Kind::Standard
                && is_boolean(program, Operand::Var(name))
                && matches!(test, Operand::Def(_))
            {
                values.names.extend(
                    Literal { operand: test, holds: true }.assignment(program).map(|value| (value, name)),
                );
            }
        }
        values
    }

    fn sole_variable(&self, program: &Program, operand: Operand) -> Option<(VarId, u32)> {
        match operand {
            Operand::Def(def) => self.sole[def.index()],
            Operand::Var(var) => {
                let domain = program.domain(var);
                let is_narrow = (2..self.most).contains(&domain.hi.raw().abs_diff(domain.lo.raw()));
                (domain.kind == Kind::Standard && is_narrow).then_some((var, 0))
            }
            Operand::Const(_) | Operand::Undefined => None,
        }
    }

    /// Whether a definition reads only one variable, whose values have columns.
    pub(super) fn is_tabular(&self, def: DefId) -> bool {
        self.sole[def.index()].is_some_and(|(var, _)| self.encoded.contains(&var))
    }

    /// Notes that two operands must differ, if they are variables whose values have columns.
    pub(super) fn note_different(&mut self, a: Operand, b: Operand) -> bool {
        let (Operand::Var(a), Operand::Var(b)) = (a, b) else { return false };
        let applies = a != b && self.encoded.contains(&a) && self.encoded.contains(&b);
        for (var, other) in [(a, b), (b, a)].into_iter().filter(|_| applies) {
            self.different.entry(var).or_default().insert(other);
        }
        applies
    }
}

impl Builder<'_> {
    /// The columns of a variable's values, from the lowest up. Exactly one is set.
    fn value_columns(&mut self, var: VarId) -> Option<Rc<[usize]>> {
        if let Some(columns) = self.values.columns.get(&var) {
            return Some(columns.clone());
        }
        let own = *self.columns.get(&Operand::Var(var)).filter(|_| self.has_room())?;
        let span = self.model.spans[own];
        let column = |value: i64| match self.values.names.get(&(var, Num::clamped(value))) {
            Some(&name) => self.columns[&Operand::Var(name)],
            None => self.add_column(Span::BINARY),
        };
        let columns: Rc<[usize]> = (span.lo..=span.hi).map(column).collect();
        self.rows.extend(Row::equation(columns.iter().map(|&column| (column, 1)).collect(), 1));
        self.rows
            .extend(Row::equation(columns.iter().copied().zip(0..).chain([(own, -1)]).collect(), -span.lo));
        self.steps += 16 * columns.len();
        self.values.columns.insert(var, columns.clone());
        Some(columns)
    }

    /// The bit for `x = 3`, or for `x != 3`.
    pub(super) fn value_bit(&mut self, operand: Operand) -> Option<Bit> {
        matches!(operand, Operand::Def(def) if self.values.is_tabular(def)).then_some(())?;
        let named = |holds| Some((Literal { operand, holds }.assignment(self.program)?, holds));
        let ((var, value), holds) = named(true).or_else(|| named(false))?;
        let position = value.finite()?.checked_sub(self.program.domain(var).lo.raw())?;
        Some(Bit { column: *self.value_columns(var)?.get(usize::try_from(position).ok()?)?, value: holds })
    }

    /// The value of an operand for each bit of its one variable. `None` if some is undefined or too large.
    pub(super) fn value_cases(&mut self, operand: Operand) -> Option<Vec<(Bit, i64)>> {
        let program = self.program;
        let (var, size) = self
            .values
            .sole_variable(program, operand)
            .filter(|(var, _)| self.values.encoded.contains(var))?;
        let columns = self.value_columns(var)?;
        self.steps += 4 * (1 + size as usize) * columns.len();
        let case = |(&column, value): (&usize, i64)| {
            let result = evaluate(program, operand, Num::clamped(value))?.finite();
            Some((Bit::set(column), result.filter(|result| result.abs() <= LARGEST / 2)?))
        };
        columns.iter().zip(program.domain(var).lo.raw()..).map(case).collect()
    }

    /// A definition as a sum over the values of its one variable.
    pub(super) fn table(&mut self, operand: Operand) -> Option<Linear> {
        let Operand::Def(def) = operand else { return None };
        self.values.is_tabular(def).then_some(())?;
        if let Some(bit) = self.value_bit(operand) {
            return Some(((!bit.value).into(), vec![bit.times(1)]));
        }
        if !self.values.tables.contains_key(&def) {
            let table = self.value_cases(operand).and_then(|cases| {
                let least = cases.iter().map(|case| case.1).min()?;
                Some((
                    least,
                    cases
                        .iter()
                        .filter(|case| case.1 > least)
                        .map(|&(bit, value)| bit.times(value - least))
                        .collect(),
                ))
            });
            self.values.tables.insert(def, table);
        }
        self.values.tables[&def].clone().inspect(|(_, terms)| self.steps += 8 * terms.len())
    }

    /// Covers the pairs that must differ by cliques, in each of which a value is taken once at most.
    pub(super) fn separate_values(&mut self) {
        let different = std::mem::take(&mut self.values.different);
        let mut uncovered = different.clone();
        for &first in different.keys() {
            while let Some(&second) = uncovered[&first].first().filter(|_| self.has_room()) {
                let mut clique = vec![first, second];
                for &next in different[&first].intersection(&different[&second]) {
                    self.steps += clique.len();
                    if clique.iter().all(|member| different[&next].contains(member)) {
                        clique.push(next);
                    }
                }
                let mut takers = BTreeMap::<i64, Vec<_>>::new();
                for member in &clique {
                    uncovered
                        .entry(*member)
                        .and_modify(|left| clique.iter().for_each(|other| _ = left.remove(other)));
                    let Some(columns) = self.value_columns(*member) else { return };
                    let values = columns.iter().zip(self.program.domain(*member).lo.raw()..);
                    values.for_each(|(&column, value)| takers.entry(value).or_default().push((column, -1)));
                }
                let is_permutation = takers.len() == clique.len();
                for terms in takers.into_values() {
                    self.steps += 30 + 8 * terms.len();
                    self.rows.extend(if is_permutation {
                        Row::equation(terms, -1)
                    } else {
                        Row::new(terms, -1, &self.model.spans)
                    });
                }
            }
        }
    }
}

/// The value of an operand whose only variable has this value. `None` if any part that it needs is undefined.
fn evaluate(program: &Program, operand: Operand, value: Num) -> Option<Num> {
    let inner = |operand| evaluate(program, operand, value);
    match operand {
        Operand::Const(constant) => Some(constant),
        Operand::Undefined => None,
        Operand::Var(_) => Some(value),
        Operand::Def(def) => match program.definition(def) {
            Definition::Linear { constant, mut terms } => {
                let add = |sum: i128, (weight, term)| {
                    sum.checked_add(i128::from(weight) * i128::from(inner(term)?.finite()?))
                };
                Num::new(terms.try_fold(constant.into(), add)?).ok()
            }
            Definition::Apply { op: Op::Element, mut operands } => {
                let position = usize::try_from(inner(operands.next()?)?.finite()?).ok()?;
                inner(operands.nth(position)?)
            }
            Definition::Apply { op, operands } => op
                .apply(&operands.map(|operand| inner(operand).map(Some)).collect::<Option<Vec<_>>>()?)
                .ok()?,
        },
    }
}
