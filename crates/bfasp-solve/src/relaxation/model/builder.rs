//! Builds the [`Model`] of a program: columns, sums of them, and the rows that constraints give.
//!
//! Columns and rows are made on request, from the objective and the constraints down, and only for
//! the side on which a value could cheat. What has no linear form is left free within its range.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use bfasp_program::{Definition, Kind, Num, Op, Operand, Program, Sense};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Model;
use super::founded::Founded;
use super::indicators::Indicators;
use super::knapsack::Knapsack;
use super::loops::Conditional;
use super::obedience::Obedience;
use super::values::Values;
use crate::api::Options;
use crate::presolve::{Ranges, is_boolean, open_sums, size};
use crate::relaxation::graph::Literal;
use crate::relaxation::linear::{Bit, LARGEST, Row, Span, lowest, merged};
use crate::relaxation::tree::Formulation;

/// How often bounds analysis lets a cycle move a variable before it assumes the worst.
const WIDENING_DELAY: u8 = 24;

/// So many definitions above a distance that may be infinite can have columns.
const DEEPEST_INFINITY: u8 = 3;

/// A constant, and columns with their coefficients.
pub(super) type Linear = (i64, Vec<(usize, i64)>);

/// The model, its rows, and the effort that they took. `None` if the objective has no linear form, or the
/// numbers are too large.
pub(super) fn linearise(program: &Program, options: &Options) -> Option<(Model, Formulation, u64)> {
    let (objective, tuning) = (program.objective()?, &options.tuning.relaxation);
    let ranges = Ranges::declared(program).justify(WIDENING_DELAY);
    let mut builder = Builder {
        program,
        founded: Founded::new(program, &ranges)?,
        values: Values::new(program, tuning.most_values),
        obedience: Obedience::default(),
        indicators: Indicators::new(program),
        ranges,
        model: Model::default(),
        rows: Vec::new(),
        required: Vec::new(),
        columns: FxHashMap::default(),
        comparisons: FxHashMap::default(),
        held: FxHashSet::default(),
        pending: VecDeque::new(),
        steps: 0,
        most_steps: tuning.most_steps,
    };
    for var in program.variables().filter(|&var| program.domain(var).kind == Kind::Standard) {
        builder.column(Operand::Var(var))?;
        builder.model.decisions.push(var);
    }
    program.constraints().iter().for_each(|&condition| _ = builder.share_column(condition));
    let gain = if objective.sense == Sense::Maximize { 1 } else { -1 };
    let (constant, gains) = builder.form(&[(gain, objective.value)])?;
    for &condition in program.constraints() {
        if builder.has_room() {
            builder.require(Literal::new(program, condition, true));
        }
    }
    builder.join_cases();
    builder.separate_values();
    while builder.has_room() && !options.interrupt.is_raised() {
        match builder.pending.pop_front() {
            Some((operand, side)) => builder.hold(operand, side),
            None if builder.hold_gates() || builder.hold_waiting_booleans() => {}
            None => break,
        }
    }
    builder.mark_atoms();
    let Builder { mut model, mut rows, required, founded, steps, .. } = builder;
    model.sums.add_rows(&mut model.spans, &mut rows);
    model.forcing.finish();
    let branchable = model.spans.len();
    founded.finish(&mut model, &mut rows);
    model.costs = vec![0; model.spans.len()];
    gains.iter().for_each(|&(column, gain)| model.costs[column] = -gain);
    model.constant = -constant;
    let extreme = |&(column, gain): &(usize, i64)| {
        i128::from(gain.abs()) * i128::from(model.spans[column].lo.abs().max(model.spans[column].hi.abs()))
    };
    (gains.iter().map(extreme).sum::<i128>() + i128::from(constant.abs()) < 1 << 52).then_some(())?;
    let (mut spans, mut work) = (model.spans.clone(), 100 * size(program) as u64 + 15 * steps as u64);
    required.iter().for_each(|bit| spans[bit.column] = spans[bit.column].meet(Span::point(bit.value.into())));
    // Rules that mirror each other give the same row.
    let mut seen = FxHashSet::default();
    rows.retain(|row| seen.insert(FxBuildHasher.hash_one(row)));
    let cuts =
        model.gates.as_ref().map(|gates| gates.first_cuts(&model, &spans, &options.interrupt, &mut work));
    let formulation = Formulation {
        spans,
        costs: model.costs.clone(),
        rows,
        cuts: cuts.unwrap_or_default(),
        decisions: model.decisions.len(),
        branchable,
        is_covering: false,
    };
    Some((model, formulation, work))
}

/// The side on which rows must hold a column to its operand's value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    NotAbove,
    NotBelow,
}

impl Side {
    /// The side on which a term of `sum >= least` could cheat.
    pub(super) fn of(weight: i64) -> Side {
        if weight > 0 { Side::NotAbove } else { Side::NotBelow }
    }

    pub(super) fn sign(self) -> i64 {
        if self == Side::NotAbove { 1 } else { -1 }
    }
}

/// A multiple of a column that is being held on one side.
#[derive(Clone, Copy)]
pub(super) struct Held {
    pub(super) column: usize,
    pub(super) times: i64,
    pub(super) side: Side,
}

pub(super) struct Builder<'p> {
    pub(super) program: &'p Program,
    pub(super) ranges: Ranges<'p>,
    pub(super) founded: Founded<'p>,
    pub(super) values: Values,
    pub(super) obedience: Obedience,
    pub(super) indicators: Indicators,
    pub(super) model: Model,
    pub(super) rows: Vec<Row>,
    /// What the constraints fix.
    required: Vec<Bit>,
    pub(super) columns: FxHashMap<Operand, usize>,
    /// For each comparison, the position of the conditional that makes it hold.
    pub(super) comparisons: FxHashMap<Operand, usize>,
    held: FxHashSet<(Operand, Side)>,
    pending: VecDeque<(Operand, Side)>,
    pub(super) steps: usize,
    most_steps: usize,
}

impl Builder<'_> {
    pub(super) fn has_room(&self) -> bool {
        self.steps < self.most_steps
    }

    /// Under `decision = definition`, one column serves both.
    fn share_column(&mut self, condition: Operand) -> Option<()> {
        let Operand::Def(equation) = condition else { return None };
        let Definition::Apply { op: Op::Eq, mut operands } = self.program.definition(equation) else {
            return None;
        };
        let ((var @ Operand::Var(_), other @ Operand::Def(def))
        | (other @ Operand::Def(def), var @ Operand::Var(_))) = (operands.next()?, operands.next()?)
        else {
            return None;
        };
        let (column, span) = (*self.columns.get(&var)?, self.span(other)?);
        let is_opened =
            self.values.is_tabular(def) || matches!(self.program.definition(def), Definition::Linear { .. });
        // What reads a Boolean takes its column for a bit.
        let fits = is_boolean(self.program, var) == is_boolean(self.program, other)
            && span.meet(self.model.spans[column]) == self.model.spans[column];
        (fits && !is_opened).then(|| _ = self.columns.entry(other).or_insert(column))
    }

    fn require(&mut self, literal: Literal) -> Option<()> {
        self.require_choice_of_atoms(literal);
        if self.require_switched(literal).is_some() {
            return Some(());
        }
        if let Operand::Def(def) = literal.operand
            && !self.values.is_tabular(def)
            && let Definition::Apply { op, operands } = self.program.definition(def)
        {
            match (op, literal.holds, &operands.collect::<Vec<_>>()[..]) {
                (Op::Eq, true, &[a, b]) | (Op::Ne, false, &[a, b])
                    if self.equate(&[(1, a), (-1, b)], Vec::new()).is_some() =>
                {
                    return Some(());
                }
                (Op::Ne, true, &[a, b]) | (Op::Eq, false, &[a, b]) if self.values.note_different(a, b) => {
                    return Some(());
                }
                // Over reals, the coefficient that would switch this off is too large.
                (Op::Le | Op::Lt, true, &[a, b])
                    if self.ranges.of(a).hi.raw().saturating_sub(self.ranges.of(b).lo.raw()) >= LARGEST =>
                {
                    if let Some((constant, terms)) = self.form(&[(-1, a), (1, b)]) {
                        self.add_row(terms, i128::from(op == Op::Lt) - i128::from(constant));
                    }
                }
                (Op::Or, true, operands) => {
                    let (constant, terms) =
                        self.form(&operands.iter().map(|&term| (1, term)).collect::<Vec<_>>())?;
                    return self.add_row(terms, 1 - i128::from(constant));
                }
                _ => {}
            }
        }
        let bit = self.bit(literal)?;
        self.required.push(bit);
        Some(())
    }

    /// Adds `terms + columns = 0`.
    pub(super) fn equate(&mut self, terms: &[(i64, Operand)], mut columns: Vec<(usize, i64)>) -> Option<()> {
        self.form(&terms.iter().map(|&(weight, term)| (-weight, term)).collect::<Vec<_>>())?;
        let (constant, terms) = self.form(terms)?;
        columns.extend(terms);
        let row = Row::equation(columns, -constant)?;
        self.rows.extend(Some(row).filter(|row| !row.terms.is_empty() || row.least != 0));
        Some(())
    }

    pub(super) fn add_row(&mut self, terms: Vec<(usize, i64)>, least: i128) -> Option<()> {
        self.steps += 30;
        self.rows.push(Row::new(terms, least, &self.model.spans)?);
        Some(())
    }

    pub(super) fn add_column(&mut self, span: Span) -> usize {
        self.steps += 8;
        self.model.spans.push(span);
        self.model.spans.len() - 1
    }

    /// The range of an operand that is always finite and defined, and not too large.
    pub(super) fn span(&self, operand: Operand) -> Option<Span> {
        let range = self.ranges.of(operand);
        let span = Span { lo: range.lo.raw(), hi: range.hi.raw() };
        (!range.partial && span.lo.abs().max(span.hi.abs()) <= LARGEST).then_some(span)
    }

    fn column(&mut self, operand: Operand) -> Option<usize> {
        if let Some(&column) = self.columns.get(&operand) {
            return Some(column);
        }
        let span = self.span(operand).or_else(|| self.span_short_of_infinity(operand, DEEPEST_INFINITY))?;
        let column = self.add_column(span);
        self.columns.insert(operand, column);
        Some(column)
    }

    /// The operand's column, which rows will hold on this side.
    fn held_column(&mut self, operand: Operand, side: Side) -> Option<usize> {
        let operand = self.canonical(operand);
        if !self.held.contains(&(operand, side)) {
            let range = self.ranges.of(operand);
            let best = if side == Side::NotAbove { range.hi } else { range.lo };
            (best.is_finite() || self.is_finite_in_solutions(operand)).then_some(())?;
            self.column(operand)?;
            self.held.insert((operand, side));
            self.pending.push_back((operand, side));
        }
        self.column(operand)
    }

    /// A bit that rows let hold only if the literal does.
    pub(super) fn bit(&mut self, Literal { operand, holds }: Literal) -> Option<Bit> {
        if let Some(bit) = self.value_bit(operand) {
            return Some(if holds { bit } else { !bit });
        }
        let column = self.held_column(operand, if holds { Side::NotAbove } else { Side::NotBelow })?;
        Some(Bit { column, value: holds })
    }

    /// A bit that rows make hold if the literal does.
    pub(super) fn premise(&mut self, literal: Literal) -> Option<Bit> {
        self.bit(!literal).map(|bit| !bit)
    }

    /// A constant and terms over columns, which add up to no less than these terms do.
    pub(super) fn form(&mut self, terms: &[(i64, Operand)]) -> Option<Linear> {
        let (constant, terms) = open_sums(self.program, terms)?;
        self.steps += 8 * terms.len();
        let (mut constant, mut columns) = (i128::from(constant), Vec::new());
        for (mut weight, mut operand) in terms.into_iter().filter(|&(weight, _)| weight != 0) {
            if is_boolean(self.program, operand) {
                let literal = Literal::new(self.program, operand, true);
                if !literal.holds {
                    (constant, weight) = (constant + i128::from(weight), -weight);
                }
                operand = literal.operand;
            }
            let (part, terms) = match operand {
                Operand::Const(value) => (value.finite()?, Vec::new()),
                _ => match self.table(operand) {
                    Some(table) => table,
                    None => {
                        columns.push((self.held_column(operand, Side::of(weight))?, weight));
                        continue;
                    }
                },
            };
            constant = constant.checked_add(i128::from(weight) * i128::from(part))?;
            for (column, coefficient) in terms {
                columns.push((column, coefficient.checked_mul(weight)?));
            }
        }
        Some((Num::new(constant).ok()?.raw(), merged(columns)?))
    }

    /// Adds `terms + own >= least`, for when the condition holds.
    pub(super) fn imply(
        &mut self,
        condition: Bit,
        terms: &[(i64, Operand)],
        own: Option<(usize, i64)>,
        least: i128,
    ) -> Option<()> {
        let (constant, mut terms) = self.form(terms)?;
        terms.extend(own);
        let (terms, spans) = (merged(terms)?, &self.model.spans);
        let need = i64::try_from(least - i128::from(constant) - lowest(&terms, spans)).ok()?;
        let knapsack = Knapsack::new(&terms, need, spans);
        self.steps += 60;
        (1..=LARGEST)
            .contains(&need)
            .then(|| self.model.sums.conditionals.push(Conditional { condition, knapsack }))
    }

    /// Adds `held <= terms + constant`, or `>=` on the other side, for when the condition holds.
    pub(super) fn bound(
        &mut self,
        held: Held,
        condition: Option<Bit>,
        terms: &[(i64, Operand)],
        constant: i128,
    ) -> Option<()> {
        let sign = held.side.sign();
        let signed: Vec<_> = terms.iter().map(|&(weight, operand)| (sign * weight, operand)).collect();
        let (own, least) = ((held.column, -sign * held.times), -i128::from(sign) * constant);
        if let Some(condition) = condition {
            return self.imply(condition, &signed, Some(own), least);
        }
        let (inner, mut terms) = self.form(&signed)?;
        terms.push(own);
        self.add_row(terms, least - i128::from(inner))
    }

    /// Bits of which one at least holds.
    pub(super) fn selectors(&mut self, count: usize) -> Vec<Bit> {
        if count == 2 {
            let bit = Bit::set(self.add_column(Span::BINARY));
            return vec![bit, !bit];
        }
        let bits: Vec<_> = (0..count).map(|_| Bit::set(self.add_column(Span::BINARY))).collect();
        self.rows.extend(Bit::clause(bits.iter().copied(), &self.model.spans));
        bits
    }

    fn hold(&mut self, operand: Operand, side: Side) {
        let held = Held { column: self.columns[&operand], times: 1, side };
        match operand {
            Operand::Def(def) => _ = self.hold_definition(def, held),
            Operand::Var(var) => self.hold_variable(var, held),
            Operand::Const(_) | Operand::Undefined => {}
        }
    }
}
