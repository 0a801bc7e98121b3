//! Builds the [`Model`] of a program.
//!
//! Columns and rows are made on demand, from the constraints and the objective down, and only for
//! the side on which a value could cheat. What has no linear form is left free within its range.

use bfasp_program::{
    DefId, Definition, Direction, Domain, Interval, Kind, Num, Op, Operand, Program, Rule, Sense, VarId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::{Claim, Demand};
use super::knapsack::{Knapsack, Literal};
use super::loops::Conditional;
use super::model::Model;
use super::network::Network;
use super::row::{LARGEST, Row, Span, lowest, merged};
use super::support::assign_gates;
use crate::presolve::{Groups, PATIENCE, Ranges, Threshold, direction_of, open_sums};

/// Routes and rows may hold this many steps in all, with a term counted as eight.
const MOST_STEPS: usize = 4_000_000;

/// `None` if the objective has no linear form, or the numbers or the routes are too large.
pub(super) fn linearise(program: &Program) -> Option<Model> {
    let objective = program.objective()?;
    let ranges = Ranges::declared(program).justify(PATIENCE);
    let network = Network::new(program, &ranges)?;
    let mut builder = Builder {
        program,
        ranges,
        rules_of: Groups::rules_by_head(program),
        guards: vec![None; network.arcs.len()],
        network,
        model: Model::default(),
        columns: FxHashMap::default(),
        held: FxHashSet::default(),
        pending: Vec::new(),
        steps: 0,
    };
    for var in program.variables().filter(|&var| program.domain(var).kind == Kind::Standard) {
        builder.column(Operand::Var(var))?;
        builder.model.decisions.push(var);
    }
    program.constraints().iter().try_for_each(|&condition| builder.require(condition))?;
    let gain = if objective.sense == Sense::Maximize { 1 } else { -1 };
    let (constant, gains) = builder.form(&[(gain, objective.value)])?;
    while let Some((operand, side)) = builder.pending.pop() {
        builder.hold(operand, side);
        (builder.steps < MOST_STEPS).then_some(())?;
    }
    builder.mark_atoms();
    let mut model = builder.model;
    model.sums.add_rows(&mut model.spans, &mut model.rows);
    assign_gates(&mut model, &builder.network, builder.guards);
    model.costs = vec![0; model.spans.len()];
    gains.iter().for_each(|&(column, gain)| model.costs[column] = -gain);
    model.constant = -constant;
    let extreme = |&(column, gain): &(usize, i64)| {
        i128::from(gain.abs()) * i128::from(model.spans[column].lo.abs().max(model.spans[column].hi.abs()))
    };
    (gains.iter().map(extreme).sum::<i128>() + i128::from(constant.abs()) < 1 << 52).then_some(model)
}

/// The side on which rows must hold a column to its operand's value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    NotAbove,
    NotBelow,
}

impl Side {
    /// The side on which a term of `sum >= least` could cheat.
    fn of(weight: i64) -> Side {
        if weight > 0 { Side::NotAbove } else { Side::NotBelow }
    }

    fn sign(self) -> i64 {
        if self == Side::NotAbove { 1 } else { -1 }
    }
}

struct Builder<'p> {
    program: &'p Program,
    ranges: Ranges<'p>,
    rules_of: Groups,
    network: Network,
    /// The column of each arc's guard, once a route takes it.
    guards: Vec<Option<usize>>,
    model: Model,
    columns: FxHashMap<Operand, usize>,
    held: FxHashSet<(Operand, Side)>,
    pending: Vec<(Operand, Side)>,
    steps: usize,
}

impl Builder<'_> {
    fn require(&mut self, condition: Operand) -> Option<()> {
        let (constant, terms) = self.form(&[(1, condition)])?;
        match terms[..] {
            [(column, weight @ (1 | -1))] if self.model.spans[column] == Span::BINARY => {
                self.model.required.push(Literal { column, value: (1 - constant) * weight == 1 });
            }
            _ => self.model.rows.extend(Row::new(terms, (1 - constant).into(), &self.model.spans)),
        }
        Some(())
    }

    /// A Boolean with one rule equals that rule's comparison in every solution, and shares its column.
    fn canonical(&self, operand: Operand) -> Operand {
        let Operand::Var(var) = operand else { return operand };
        if let Some(rule) = self.only_rule(var)
            && self.program.domain(var) == Domain::boolean(Kind::Founded(Direction::Up))
            && matches!(rule.body, Operand::Const(_))
            && self.ranges.best(rule) == Num::ONE
            && let Operand::Def(def) = rule.guard
            && matches!(self.program.definition(def), Definition::Apply { op: Op::Le | Op::Lt, .. })
        {
            return rule.guard;
        }
        operand
    }

    fn mark_atoms(&mut self) {
        let guards = self.program.variables().map(|var| self.canonical(Operand::Var(var)));
        let guards = guards.filter(|guard| matches!(guard, Operand::Def(_)));
        let columns: FxHashSet<_> = guards.filter_map(|guard| self.columns.get(&guard).copied()).collect();
        let sums = &mut self.model.sums;
        for (position, Conditional { condition, .. }) in sums.conditionals.iter().enumerate() {
            if condition.value && columns.contains(&condition.column) {
                sums.atoms.insert(condition.column, position);
            }
        }
    }

    fn only_rule(&self, var: VarId) -> Option<Rule> {
        let mut rules = self.rules_of.of(var.index());
        rules.next().filter(|_| rules.len() == 0).map(|index| self.program.rule(index))
    }

    /// A variable that starts at an infinity has a column that stops short of it, which flatters it.
    fn column(&mut self, operand: Operand) -> Option<usize> {
        if let Some(&column) = self.columns.get(&operand) {
            return Some(column);
        }
        let range = self.ranges.of(operand);
        let mut span = Span { lo: range.lo.raw(), hi: range.hi.raw() };
        if let (Operand::Var(var), false) = (operand, range.is_finite()) {
            let route = self.network.route(var, LARGEST);
            self.steps += route.steps.len();
            let worst = route.shortest.saturating_add(route.longest_detour()).saturating_add(1);
            match direction_of(self.program, var) {
                Direction::Up => span.lo = span.hi.min(-worst),
                Direction::Down => span.hi = span.lo.max(worst),
            }
        }
        (!range.partial && span.lo.abs().max(span.hi.abs()) <= LARGEST && self.steps < MOST_STEPS).then(
            || {
                self.columns.insert(operand, self.model.spans.len());
                self.model.spans.push(span);
                self.model.spans.len() - 1
            },
        )
    }

    /// The operand's column, which rows will hold on this side.
    fn held_column(&mut self, operand: Operand, side: Side) -> Option<usize> {
        let operand = self.canonical(operand);
        let range = self.ranges.of(operand);
        let best = if side == Side::NotAbove { range.hi } else { range.lo };
        let column = best.finite().and_then(|_| self.column(operand))?;
        if self.held.insert((operand, side)) {
            self.pending.push((operand, side));
        }
        Some(column)
    }

    /// A constant and terms over columns, which add up to no less than these terms do.
    fn form(&mut self, terms: &[(i64, Operand)]) -> Option<(i64, Vec<(usize, i64)>)> {
        let (constant, terms) = open_sums(self.program, terms)?;
        self.steps += 8 * terms.len();
        let (mut constant, mut columns) = (i128::from(constant), Vec::new());
        for (mut weight, mut operand) in terms {
            if let Operand::Def(def) = operand
                && let Definition::Apply { op: Op::Not, mut operands } = self.program.definition(def)
            {
                (constant, weight, operand) = (constant + i128::from(weight), -weight, operands.next()?);
            }
            match operand {
                Operand::Const(value) => {
                    constant = constant.checked_add(i128::from(weight) * i128::from(value.finite()?))?
                }
                _ => columns.push((self.held_column(operand, Side::of(weight))?, weight)),
            }
        }
        Some((Num::new(constant).ok()?.raw(), merged(columns)?))
    }

    /// Adds `terms >= least`, for when the condition holds.
    fn imply(&mut self, condition: Literal, terms: &[(i64, Operand)], least: i64) -> Option<()> {
        let (constant, terms) = self.form(terms)?;
        let spans = &self.model.spans;
        let need = i64::try_from(i128::from(least) - i128::from(constant) - lowest(&terms, spans)).ok()?;
        let knapsack = Knapsack::new(&terms, need, spans);
        (1..=LARGEST)
            .contains(&need)
            .then(|| self.model.sums.conditionals.push(Conditional { condition, knapsack }))
    }

    /// Adds `column <= terms + constant`, or `>=` on the other side.
    fn bound(&mut self, column: usize, side: Side, terms: &[(i64, Operand)], constant: i64) -> Option<()> {
        let signed: Vec<_> = terms.iter().map(|&(weight, operand)| (side.sign() * weight, operand)).collect();
        let (inner, mut terms) = self.form(&signed)?;
        terms.push((column, -side.sign()));
        self.model.rows.push(Row::new(
            terms,
            -i128::from(inner + side.sign() * constant),
            &self.model.spans,
        )?);
        Some(())
    }

    fn hold(&mut self, operand: Operand, side: Side) {
        let column = self.columns[&operand];
        match operand {
            Operand::Def(def) => self.hold_definition(def, column, side),
            Operand::Var(var) => match self.program.domain(var).direction() {
                Some(direction) if (direction == Direction::Up) == (side == Side::NotAbove) => {
                    self.justify(var, column, side)
                }
                Some(_) => self.obey_rules(var, side),
                None => {}
            },
            Operand::Const(_) | Operand::Undefined => {}
        }
    }

    fn hold_definition(&mut self, def: DefId, column: usize, side: Side) {
        let claimed = side == Side::NotAbove;
        if let Some(Threshold { var, level, negated }) = Threshold::of(self.program, def)
            && claimed != negated
        {
            return self.demand(var, -level.raw(), column, Claim::Reached(claimed));
        }
        let (op, operands): (_, Vec<_>) = match self.program.definition(def) {
            Definition::Linear { constant, terms } => {
                self.bound(column, side, &terms.collect::<Vec<_>>(), constant);
                return;
            }
            Definition::Apply { op, operands } => (op, operands.map(|operand| (1, operand)).collect()),
        };
        let mut compare = |sign: i64, least| {
            self.imply(
                Literal { column, value: claimed },
                &[(-sign, operands[0].1), (sign, operands[1].1)],
                least,
            )
        };
        _ = match (op, claimed) {
            (Op::Le | Op::Lt, _) => compare(side.sign(), (claimed == (op == Op::Lt)).into()),
            (Op::Eq, true) | (Op::Ne, false) => compare(1, 0).and(compare(-1, 0)),
            (Op::And | Op::Min, true) | (Op::Or | Op::Max, false) => {
                operands.iter().map(|&term| self.bound(column, side, &[term], 0)).fold(None, Option::or)
            }
            (Op::Or, true) => self.bound(column, side, &operands, 0),
            (Op::And, false) => self.bound(column, side, &operands, 1 - operands.len() as i64),
            (Op::Not, _) => self.bound(column, side, &[(-1, operands[0].1)], 1),
            _ => None,
        };
    }

    /// Keeps a founded variable's column from claiming more than its rules justify.
    fn justify(&mut self, var: VarId, column: usize, side: Side) {
        let range = self.ranges.along(direction_of(self.program, var), Operand::Var(var));
        let span = self.model.spans[column];
        if range.is_finite() && self.ranges.of(Operand::Var(var)) == Interval::BOOLEAN {
            return self.demand(var, -range.hi.raw(), column, Claim::Reached(side == Side::NotAbove));
        }
        if let Some(rule) = self.only_rule(var)
            && rule.guard == Operand::TRUE
            && range.lo.is_finite()
            && self.ranges.sure(rule) == range.lo
        {
            self.bound(column, side, &[(1, rule.body)], rule.offset);
        }
        let longest = if side == Side::NotAbove { -span.lo } else { span.hi };
        self.demand(var, longest, column, Claim::Length(-side.sign()));
    }

    /// Keeps a founded variable's column from falling short of what its rules force.
    fn obey_rules(&mut self, var: VarId, side: Side) {
        let rules: Vec<_> = self.rules_of.of(var.index()).map(|index| self.program.rule(index)).collect();
        let sign = -side.sign();
        for rule in rules {
            if let Some(guard) = self.held_column(rule.guard, Side::NotBelow) {
                self.imply(
                    Literal { column: guard, value: true },
                    &[(sign, Operand::Var(var)), (-sign, rule.body)],
                    sign * rule.offset,
                );
            }
        }
    }

    fn demand(&mut self, var: VarId, longest: i64, column: usize, claim: Claim) {
        let route = self.network.route(var, longest.clamp(-LARGEST << 20, LARGEST << 20));
        self.steps += route.steps.len();
        for arc in route.steps.iter().filter_map(|step| step.arc) {
            let guard = self.network.arcs[arc].guard;
            if guard != Operand::TRUE && self.guards[arc].is_none() {
                self.guards[arc] = self.held_column(guard, Side::NotAbove);
            }
        }
        let route = if matches!(claim, Claim::Length(_)) { route.or_giving_up() } else { route };
        self.model.demands.push(Demand { route, column, claim });
    }
}
