//! Variables that only name a cost, as `total` does under `total = sum(...)` and `minimize total`.
//!
//! A decision that is a term of the objective, and that one constraint settles and nothing else reads, gives way to
//! the value that it gets there. So does a founded number with one rule, if no rule reads it. The prices then stand in
//! the objective, where cores and dual ascent look for them.

use bfasp_analysis::{Comparison, Graph, Ranges, direction_of};
use bfasp_program::{
    DefId, Definition, Direction, Interval, Kind, Num, Objective, Op, Operand, Program, Sense, VarId,
};
use rustc_hash::FxHashMap;

use super::disguises::is_boolean;
use super::parts::open_sums;
use super::substitution::Substitution;
use super::trace::Replaced;

/// What a variable is in some best solution.
#[derive(Clone, Copy)]
enum Value {
    Operand(Operand),
    /// The first if the Boolean fails, and the second if it holds.
    Switched(Operand, [i64; 2]),
}

/// The program with such variables written out in its objective, if it has any.
pub(super) fn open_costs(source: &Program) -> Option<(Program, Replaced)> {
    let objective = source.objective()?;
    let (constant, terms) = open_sums(source, &[(1, objective.value)])?;
    let survey = Survey::new(source, objective.sense, &terms)?;
    let settled = survey.settled(&terms);
    let founded = Vec::from_iter(terms.iter().filter_map(|&(_, term)| survey.by_its_rule(term)));
    (!settled.is_empty() || !founded.is_empty()).then_some(())?;

    let mut copy = Substitution::new(source, |var| source.domain(var));
    source.definitions().for_each(|def| copy.copy_definition(def));
    source.rules().for_each(|rule| copy.copy_rule(rule));
    let mut replaced = Replaced::default();
    let decided = settled.into_iter().map(|(def, var, value)| (Some(def), var, value));
    for (constraint, var, value) in decided.chain(founded.into_iter().map(|(var, value)| (None, var, value)))
    {
        let value = match value {
            Value::Operand(operand) => copy.image(operand),
            Value::Switched(switch, [off, on]) => copy.builder.linear(off, [(on - off, copy.image(switch))]),
        };
        replaced.0.push((var, value));
        if let Some(def) = constraint {
            let [lo, hi] = [source.domain(var).lo, source.domain(var).hi].map(Operand::Const);
            let ends = [[lo, value], [value, hi]].map(|sides| copy.builder.apply(Op::Le, &sides));
            let fits = copy.builder.apply(Op::And, &ends);
            copy.replace(Operand::Def(def), fits);
        }
    }
    let values = FxHashMap::from_iter(replaced.0.iter().map(|&(var, value)| (Operand::Var(var), value)));
    let written =
        |&(weight, term): &(i64, Operand)| (weight, values.get(&term).copied().unwrap_or(copy.image(term)));
    let terms = Vec::from_iter(terms.iter().map(written));
    let value = copy.builder.linear(constant, terms);
    let mut program = copy.finish();
    program.set_objective(Objective { value, ..objective });
    Some((program, replaced))
}

struct Survey<'p> {
    program: &'p Program,
    graph: Graph<'p>,
    ranges: Ranges<'p>,
    /// By node: whether a rule reads it.
    is_in_rules: Vec<bool>,
    /// The decisions that are terms of the objective and that no rule reads, each with the way in which it costs more.
    costs: FxHashMap<VarId, Direction>,
}

impl<'p> Survey<'p> {
    fn new(program: &'p Program, sense: Sense, terms: &[(i64, Operand)]) -> Option<Survey<'p>> {
        // Without a number among the terms, the prices are in place already.
        terms.iter().find(|&&(_, term)| matches!(term, Operand::Var(_)) && !is_boolean(program, term))?;
        let graph = Graph::new(program);
        let is_in_rules = graph.under(program.rules().flat_map(|rule| [rule.body, rule.guard]));
        let mut weights = FxHashMap::<VarId, i128>::default();
        for &(weight, term) in terms {
            if let Operand::Var(var) = term
                && program.domain(var).kind == Kind::Standard
                && !is_in_rules[var.index()]
            {
                *weights.entry(var).or_default() += i128::from(weight);
            }
        }
        let direction = |weight: i128| {
            if (weight > 0) == (sense == Sense::Minimize) { Direction::Up } else { Direction::Down }
        };
        let costs = weights.into_iter().map(|(var, weight)| (var, direction(weight))).collect();
        Some(Survey { program, graph, ranges: Ranges::declared(program), is_in_rules, costs })
    }

    /// Each constraint that settles a decision which nothing else reads.
    fn settled(&self, terms: &[(i64, Operand)]) -> Vec<(DefId, VarId, Value)> {
        let mut read =
            Vec::from_iter(terms.iter().map(|term| term.1).filter(|term| matches!(term, Operand::Def(_))));
        let (mut settled, mut counts) = (Vec::new(), FxHashMap::<VarId, u32>::default());
        for &condition in self.program.constraints() {
            let Some(found @ (_, var, Value::Operand(operand) | Value::Switched(operand, _))) =
                self.by_constraint(condition)
            else {
                read.push(condition);
                continue;
            };
            read.push(operand);
            settled.push(found);
            *counts.entry(var).or_default() += 1;
        }
        let is_read = self.graph.under(read);
        settled.retain(|&(_, var, _)| counts[&var] == 1 && !is_read[var.index()]);
        settled
    }

    fn by_constraint(&self, condition: Operand) -> Option<(DefId, VarId, Value)> {
        let Operand::Def(def) = condition else { return None };
        let Definition::Apply { op, mut operands } = self.program.definition(def) else { return None };
        let (Some(a), Some(b), None) = (operands.next(), operands.next(), operands.next()) else {
            return None;
        };
        let settles = |(own, other, side): (Operand, Operand, Direction)| {
            if op == Op::Or {
                let (var, heights) = self.demanded(own)?;
                return is_boolean(self.program, other).then_some((
                    def,
                    var,
                    Value::Switched(other, heights),
                ));
            }
            let (Operand::Var(var), range) = (own, self.plain_range(other)?) else { return None };
            let (direction, cheapest) = (*self.costs.get(&var)?, self.ranges.along(side, own).lo);
            let is_tight = op == Op::Le && direction == side && cheapest <= range.oriented(side).lo;
            (op == Op::Eq || is_tight).then_some((def, var, Value::Operand(other)))
        };
        [(b, a, Direction::Up), (a, b, Direction::Down)].into_iter().find_map(settles)
    }

    /// For a comparison that makes a decision dearer: the least that it allows, and the decision's cheapest value.
    fn demanded(&self, comparison: Operand) -> Option<(VarId, [i64; 2])> {
        let Operand::Def(def) = comparison else { return None };
        let Comparison { operand: Operand::Var(var), least, negated } = Comparison::of(self.program, def)?
        else {
            return None;
        };
        let Interval { lo, hi, .. } = self.plain_range(Operand::Var(var))?;
        match (self.costs.get(&var)?, negated) {
            (Direction::Up, false) => Some((var, [least.max(lo.raw()), lo.raw()])),
            (Direction::Down, true) => Some((var, [(least - 1).min(hi.raw()), hi.raw()])),
            _ => None,
        }
        .filter(|(_, [a, b])| a.abs_diff(*b) < Num::MAX.raw() as u64)
    }

    fn by_its_rule(&self, term: Operand) -> Option<(VarId, Value)> {
        let (Operand::Var(var), false) = (term, is_boolean(self.program, term)) else { return None };
        let mut rules = self.graph.rules(var);
        let rule = rules.next().filter(|_| rules.len() == 0 && !self.is_in_rules[var.index()])?;
        let (direction, start) = (direction_of(self.program, var), self.program.domain(var).start());
        let range = self.plain_range(rule.body).filter(|_| rule.offset == 0)?;
        (direction.orient(start) <= range.oriented(direction).lo).then_some(())?;
        match rule.body {
            _ if rule.guard == Operand::TRUE => Some((var, Value::Operand(rule.body))),
            Operand::Const(value) if is_boolean(self.program, rule.guard) => {
                self.plain_range(Operand::Const(start))?;
                Some((var, Value::Switched(rule.guard, [start.raw(), value.raw()])))
            }
            _ => None,
        }
    }

    /// The range of an operand that is always defined, and far from the edge of the supported range.
    fn plain_range(&self, operand: Operand) -> Option<Interval> {
        let range = self.ranges.of(operand);
        (!range.partial && range.lo.abs().max(range.hi.abs()).raw() < Num::MAX.raw() / 4).then_some(range)
    }
}
