//! What holds the column of a founded variable to its value.
//!
//! | the column could claim | a Boolean gets | a number gets |
//! | --- | --- | --- |
//! | more than is justified | [landmarks](super::gates) | [a path](super::paths), and its completion |
//! | less than the rules force | [rows or cuts for its rules](super::obedience) | [a barrier](super::barrier), or a row for each rule |

use bfasp_program::{
    DefId, Definition, Direction, Domain, Interval, Kind, Num, Op, Operand, Program, Rule, VarId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Model;
use super::barrier::{Barrier, Height};
use super::builder::{Builder, Held};
use super::gates::GateDraft;
use super::network::Network;
use super::paths::{Claim, PathClaim};
use crate::presolve::{Groups, Ranges, Threshold, direction_of, is_boolean, open_sums};
use crate::relaxation::graph::{Extraction, Literal, Meaning};
use crate::relaxation::linear::{Bit, LARGEST, Row, Span};

/// What the builder knows of the rules.
pub(super) struct Founded<'p> {
    rules_of: Groups,
    network: Network,
    /// The bit of each arc's guard, once a path takes it.
    guards: Vec<Option<Bit>>,
    /// The terms of the objective, which are finite in every solution.
    finite: FxHashSet<Operand>,
    gates: Option<GateDraft<'p>>,
}

impl<'p> Founded<'p> {
    pub(super) fn new(program: &'p Program, ranges: &Ranges) -> Option<Founded<'p>> {
        let network = Network::new(program, ranges)?;
        let (_, terms) = open_sums(program, &[(1, program.objective()?.value)])?;
        Some(Founded {
            rules_of: Groups::rules_by_head(program),
            guards: vec![None; network.arcs.len()],
            network,
            finite: terms
                .into_iter()
                .map(|(_, term)| term)
                .filter(|term| matches!(term, Operand::Var(_)))
                .collect(),
            gates: (program.rule_count() > 0).then(|| Extraction::new(program)).flatten().map(GateDraft::new),
        })
    }

    /// Gives the model its gates, and adds the source columns.
    pub(super) fn finish(self, model: &mut Model, rows: &mut Vec<Row>) {
        model.direct_paths(&self.network, self.guards, rows);
        model.gates = self.gates.and_then(|draft| draft.finish(model, rows));
    }
}

impl<'p> Builder<'p> {
    pub(super) fn rules(&self, var: VarId) -> impl ExactSizeIterator<Item = Rule> {
        self.founded.rules_of.of(var.index()).map(|index| self.program.rule(index))
    }

    fn only_rule(&self, var: VarId) -> Option<Rule> {
        let mut rules = self.rules(var);
        rules.next().filter(|_| rules.len() == 0)
    }

    /// A Boolean with one rule equals that rule's comparison in every solution, and shares its column.
    pub(super) fn canonical(&self, operand: Operand) -> Operand {
        let Operand::Var(var) = operand else { return operand };
        if self.program.domain(var) == Domain::boolean(Kind::Founded(Direction::Up))
            && let Some(rule) = self.only_rule(var)
            && matches!(rule.body, Operand::Const(_))
            && self.ranges.best(rule) == Num::ONE
            && let Operand::Def(def) = rule.guard
            && matches!(self.program.definition(def), Definition::Apply { op: Op::Le | Op::Lt, .. })
            && Literal::new(self.program, rule.guard, true).operand == rule.guard
        {
            return rule.guard;
        }
        operand
    }

    /// Tells the sums which of their comparisons are such Booleans.
    pub(super) fn mark_atoms(&mut self) {
        for var in self.program.variables() {
            let guard = self.canonical(Operand::Var(var));
            if let Some(&position) = self.comparisons.get(&guard) {
                self.model.sums.atoms.insert(self.columns[&guard], position);
            }
        }
    }

    /// A variable that starts at an infinity has a column that stops short of it, which flatters it. So has a sum,
    /// a maximum or a minimum of such, up to `depth` definitions above them.
    pub(super) fn span_short_of_infinity(&mut self, operand: Operand, depth: u8) -> Option<Span> {
        let range = self.ranges.of(operand);
        (self.has_room() && !range.partial && !range.is_finite()).then_some(())?;
        let span = match operand {
            Operand::Var(var) => self.span_of_distance(var)?,
            Operand::Def(def) if depth > 0 && (range.lo.is_finite() || range.hi.is_finite()) => {
                let definition = self.program.definition(def);
                matches!(
                    definition,
                    Definition::Linear { .. } | Definition::Apply { op: Op::Min | Op::Max, .. }
                )
                .then_some(())?;
                let mut inner = FxHashMap::default();
                for operand in definition.operands() {
                    let span =
                        self.span(operand).or_else(|| self.span_short_of_infinity(operand, depth - 1))?;
                    inner.insert(operand, Interval::new(Num::clamped(span.lo), Num::clamped(span.hi)));
                }
                let Interval { lo, hi, .. } = definition.bounds(|operand| inner[&operand]);
                Span { lo: range.lo.finite().unwrap_or(lo.raw()), hi: range.hi.finite().unwrap_or(hi.raw()) }
            }
            _ => return None,
        };
        (span.lo <= span.hi && span.lo.abs().max(span.hi.abs()) <= LARGEST).then_some(span)
    }

    fn span_of_distance(&mut self, var: VarId) -> Option<Span> {
        let (direction, range) = (self.program.domain(var).direction()?, self.ranges.of(Operand::Var(var)));
        let mut span = Span { lo: range.lo.raw(), hi: range.hi.raw() };
        let route = self.founded.network.route(var, LARGEST << 20);
        self.steps += route.steps.len();
        let worst = route.shortest.saturating_add(route.longest_detour()).saturating_add(1);
        match direction {
            Direction::Up => span.lo = span.hi.min(-worst),
            Direction::Down => span.hi = span.lo.max(worst),
        }
        Some(span)
    }

    /// Whether such a column flatters no solution.
    pub(super) fn is_finite_in_solutions(&mut self, operand: Operand) -> bool {
        let Operand::Var(var) = operand else { return false };
        let is_founded = self.program.domain(var).direction().is_some();
        is_founded && self.has_room() && self.founded.finite.contains(&operand) && {
            let route = self.founded.network.route(var, LARGEST << 20);
            self.steps += route.steps.len();
            self.founded.network.is_exact(&route)
        }
    }

    pub(super) fn hold_variable(&mut self, var: VarId, held: Held) {
        let Some(direction) = self.program.domain(var).direction() else { return };
        let (span, sign) = (self.model.spans[held.column], -direction.orient(Num::ONE).raw());
        let longest = sign * span.least_for(sign < 0);
        let is_truth = is_boolean(self.program, Operand::Var(var));
        if held.side.sign() == sign {
            let height = Height::Length { column: held.column, sign };
            if is_truth && self.ways_to_move(var).is_some() {
                self.obedience.waiting.push(var);
            } else if is_truth || !self.raise_barrier(var, longest, height) {
                self.obey_rules(var, held);
            }
        } else if is_truth {
            let literal = Literal::moved(self.program, var);
            let bit = Bit { column: held.column, value: literal.holds };
            self.founded.gates.iter_mut().for_each(|gates| gates.claim(literal, bit));
        } else if !self.complete(var, held) {
            let is_finite = self.founded.finite.contains(&Operand::Var(var))
                && self.is_finite_in_solutions(Operand::Var(var));
            self.claim_path(var, longest, Claim::Length { column: held.column, sign, is_finite });
        }
    }

    /// Holds a comparison of a founded number with a constant, and tells whether that was one.
    pub(super) fn hold_threshold(&mut self, def: DefId, held: Held) -> bool {
        let threshold = Threshold::of(self.program, def).or_else(|| finiteness(self.program, def));
        let Some(Threshold { var, bound, negated }) = threshold else { return false };
        if is_boolean(self.program, Operand::Var(var)) {
            return false;
        }
        let (claim, longest) = (Bit { column: held.column, value: held.side.sign() > 0 }, -bound.raw());
        if claim.value == negated {
            return self.raise_barrier(var, longest, Height::Missed(claim));
        }
        self.claim_path(var, longest, Claim::Reached(claim));
        self.founded.network.captures(var)
    }

    /// A constraint that asks for one of some founded Booleans has landmarks of its own.
    pub(super) fn require_choice_of_atoms(&mut self, literal: Literal) {
        if let Some(gates) =
            self.founded.gates.as_mut().filter(|gates| gates.extraction.is_choice_of_atoms(literal))
        {
            gates.extraction.require(literal);
        }
    }

    /// Finds bits for the leaves that have come up, and tells whether there were any.
    pub(super) fn hold_gates(&mut self) -> bool {
        let Some(leaves) = self.founded.gates.as_mut().map(GateDraft::new_meanings) else { return false };
        self.steps += 8 * leaves.len();
        for literal in leaves.iter().copied().filter_map(Meaning::leaf) {
            let bit = self.bit(literal);
            self.founded.gates.iter_mut().for_each(|gates| gates.bits.extend(bit.map(|bit| (literal, bit))));
        }
        !leaves.is_empty()
    }

    /// Where some rule's bound is no plain difference: the column is no further than one rule that applies,
    /// or the start, carries it. Returns whether that says all there is to say.
    fn complete(&mut self, var: VarId, held: Held) -> bool {
        let (rules, direction) = (self.rules(var).collect::<Vec<_>>(), direction_of(self.program, var));
        let start = self.ranges.along(direction, Operand::Var(var)).lo;
        if !start.is_finite() || self.founded.network.captures(var) {
            return false;
        }
        let start_matters = !rules.iter().any(|&rule| {
            let floor = self.ranges.along(direction, rule.body);
            let gain = direction.orient(Num::clamped(rule.offset)).raw();
            rule.guard == Operand::TRUE
                && !floor.partial
                && floor.lo.finite().is_some_and(|lo| lo + gain >= start.raw())
        });
        if let ([rule], false) = (&rules[..], start_matters) {
            return self.bound(held, None, &[(1, rule.body)], rule.offset.into()).is_some();
        }
        let selectors = self.selectors(rules.len() + usize::from(start_matters));
        for (rule, &selector) in rules.iter().zip(&selectors) {
            self.bound(held, Some(selector), &[(1, rule.body)], rule.offset.into());
            self.imply(selector, &[(1, rule.guard)], None, 1);
        }
        if let Some(&selector) = selectors.get(rules.len()) {
            self.bound(held, Some(selector), &[], direction.orient(start).raw().into());
        }
        false
    }

    fn claim_path(&mut self, var: VarId, longest: i64, claim: Claim) {
        let route = self.founded.network.route(var, longest.clamp(-LARGEST << 20, LARGEST << 20));
        self.steps += route.steps.len();
        for arc in route.steps.iter().filter_map(|step| step.arc) {
            if let (Some(guard), None) = (self.founded.network.arcs[arc].guard, self.founded.guards[arc]) {
                self.founded.guards[arc] = self.bit(guard);
            }
        }
        let may_give_up = matches!(claim, Claim::Length { is_finite: false, .. });
        self.model
            .paths
            .push(PathClaim { route: if may_give_up { route.or_giving_up() } else { route }, claim });
    }

    /// Returns false if the rules are not all arcs.
    fn raise_barrier(&mut self, var: VarId, longest: i64, height: Height) -> bool {
        let mut route = self.founded.network.route(var, longest.clamp(-LARGEST << 20, LARGEST << 20));
        self.steps += route.steps.len();
        if !self.founded.network.is_exact(&route) {
            return false;
        }
        for step in &mut route.steps {
            if let Some(guard) = step.arc.and_then(|arc| self.founded.network.arcs[arc].guard) {
                let Some(premise) = self.premise(guard) else { return false };
                step.gate = Some(premise);
            }
        }
        self.model.barriers.push(Barrier { route, height });
        true
    }
}

/// A test such as `distance < infinity`, as the weakest of thresholds.
fn finiteness(program: &Program, def: DefId) -> Option<Threshold> {
    let Definition::Apply { op: op @ (Op::Le | Op::Lt), mut operands } = program.definition(def) else {
        return None;
    };
    let (first, second) = (operands.next()?, operands.next()?);
    let (var, direction) = match if op == Op::Lt { (first, second) } else { (second, first) } {
        (Operand::Var(var), Operand::Const(Num::INFINITY)) => (var, Direction::Down),
        (Operand::Const(Num::NEG_INFINITY), Operand::Var(var)) => (var, Direction::Up),
        _ => return None,
    };
    (program.domain(var).direction()? == direction).then_some(Threshold {
        var,
        bound: Num::MIN,
        negated: op == Op::Le,
    })
}
