//! One round of simplification: the program written anew with all that the analyses found.

mod rules;

use std::cell::OnceCell;

use bfasp_analysis::{Builder, Nodes, Ranges, Threshold, definitions_under, direction_of};
use bfasp_program::{
    DefId, Definition, Direction, Domain, Interval, Kind, Objective, Op, Operand, Operands, Polarity,
    Program, VarId,
};
use smallvec::SmallVec;

use super::decisions::Decisions;
use super::disguises::{Decided, plain_form};
use super::pruning::Pruning;
use super::strides::Strides;
use super::trace::Trace;
use crate::tuning::PresolveTuning;

struct Rewriter<'p> {
    source: &'p Program,
    nodes: Nodes,
    ranges: &'p Ranges<'p>,
    strides: Strides<'p>,
    declared: OnceCell<Ranges<'p>>,
    pruning: Pruning,
    builder: Builder,
    /// What each node has become. A variable that thresholds replace has the Boolean of its first threshold.
    images: Vec<Operand>,
    /// By definition: whether it reads no founded variable.
    is_decided: Vec<bool>,
    /// By definition: whether a rule reads it.
    is_in_rules: OnceCell<Vec<bool>>,
    most_copies: usize,
    /// How many more operands may be copied out of a definition that others might share.
    room: usize,
    has_split: bool,
}

/// Simplifies a program, and brings `trace` from its variables to the new one's. Tells also whether a rule or a
/// constraint was split, which gives the analyses more to find.
pub(super) fn rewrite(
    source: &Program,
    enumerating: bool,
    tuning: &PresolveTuning,
    trace: &mut Trace,
) -> (Program, bool) {
    let mut decisions = Decisions::new(source, tuning);
    let ranges = decisions.ranges(source, !enumerating).justify(tuning.patience);
    let pruning = Pruning::new(&ranges, tuning);
    let nodes = Nodes::of(source);
    let images = vec![Operand::Undefined; nodes.count()];
    let mut rewriter = Rewriter {
        source,
        nodes,
        ranges: &ranges,
        strides: Strides::new(&ranges),
        declared: OnceCell::new(),
        pruning,
        builder: Builder::with_capacity(source.definitions().len()),
        images,
        is_decided: Vec::with_capacity(source.definitions().len()),
        is_in_rules: OnceCell::new(),
        most_copies: tuning.most_copies,
        room: source.operand_count(),
        has_split: false,
    };
    rewriter.variables(&decisions.representatives, trace);
    for def in source.definitions() {
        let is_decided = source.definition(def).operands().all(|operand| rewriter.is_decided(operand));
        rewriter.is_decided.push(is_decided);
        rewriter.images[nodes.def(def)] = rewriter.definition(def);
    }
    for (index, rule) in source.rules().enumerate() {
        if rewriter.pruning.keep[index] {
            rewriter.rule(rule);
        }
    }
    let has_split = rewriter.has_split;
    (rewriter.finish(&decisions.conjuncts), has_split)
}

impl Rewriter<'_> {
    fn variables(&mut self, representatives: &[VarId], trace: &mut Trace) {
        let mut origins = Vec::new();
        for var in self.source.variables().filter(|var| representatives[var.index()] == *var) {
            let domain = narrowed(self.source.domain(var), self.ranges.of(Operand::Var(var)));
            let origin = trace.origins[var.index()];
            trace.settle(origin, domain);
            if self.ranges.of(Operand::Var(var)).fixed().is_some() && !self.pruning.is_head[var.index()] {
                continue;
            }
            let program = &mut self.builder.program;
            self.images[var.index()] = Operand::Var(VarId::from_index(origins.len()));
            for &threshold in self.pruning.thresholds(var) {
                program.add_variable(Domain::boolean(Kind::Founded(Direction::Up)));
                origins.push(origin.at_threshold(direction_of(self.source, var).orient(threshold)));
            }
            if self.pruning.thresholds(var).is_empty() {
                program.add_variable(domain);
                origins.push(origin);
            }
        }
        for (var, representative) in representatives.iter().map(|var| var.index()).enumerate() {
            if var != representative {
                self.images[var] = self.images[representative];
                trace.aliases.push((trace.origins[var].var(), trace.origins[representative].var()));
            }
        }
        trace.origins = origins;
    }

    fn image(&self, operand: Operand) -> Operand {
        let Some(node) = self.nodes.number(operand) else { return operand };
        let fixed = matches!(operand, Operand::Var(_)).then(|| self.ranges.of(operand).fixed()).flatten();
        fixed.map_or(self.images[node], Operand::Const)
    }

    fn is_decided(&self, operand: Operand) -> bool {
        match operand {
            Operand::Var(var) => {
                self.source.domain(var).kind == Kind::Standard || self.ranges.of(operand).fixed().is_some()
            }
            Operand::Def(def) => self.is_decided[def.index()],
            Operand::Const(_) | Operand::Undefined => true,
        }
    }

    /// The new variable for an old one, or for its threshold at this position.
    fn variable(&self, var: VarId, position: usize) -> VarId {
        let Operand::Var(first) = self.images[var.index()] else {
            unreachable!("the head of a kept rule stays")
        };
        VarId::from_index(first.index() + position)
    }

    fn definition(&mut self, def: DefId) -> Operand {
        if let Some(value) = self.ranges.of(Operand::Def(def)).fixed() {
            return Operand::Const(value);
        }
        if let Some(Threshold { var, bound: threshold, negated }) = Threshold::of(self.source, def)
            && let Ok(position) = self.pruning.thresholds(var).binary_search(&threshold)
        {
            let reached = Operand::Var(self.variable(var, position));
            return if negated { self.builder.apply(Op::Not, &[reached]) } else { reached };
        }
        match self.source.definition(def) {
            Definition::Linear { constant, terms } => {
                let terms: SmallVec<[_; 8]> =
                    terms.map(|(coefficient, term)| (coefficient, self.image(term))).collect();
                self.builder.linear(constant, terms)
            }
            Definition::Apply { op, operands } => {
                let mut images: SmallVec<[_; 8]> =
                    operands.clone().map(|operand| self.image(operand)).collect();
                if matches!(op, Op::Eq | Op::Le | Op::Lt) {
                    let sides: SmallVec<[_; 2]> = operands.clone().collect();
                    if op == Op::Eq && self.strides.never_meet(sides[0], sides[1]) {
                        return Operand::FALSE;
                    }
                    if let Some((position, constant)) = self.strides.tightened(op, sides[0], sides[1]) {
                        images[position] = Operand::Const(constant);
                    }
                }
                if let Some(comparison) =
                    self.as_one_sided(def, op, operands.clone()).or_else(|| self.for_each_item(op, &images))
                {
                    self.has_split = true;
                    return comparison;
                }
                let decided = Decided {
                    whole: self.is_decided[def.index()],
                    first: operands.clone().take(1).all(|operand| self.is_decided(operand)),
                };
                if let Some(plain) = plain_form(&mut self.builder, op, &images, decided) {
                    return plain;
                }
                let is_negated =
                    matches!(op, Op::Product | Op::MulDiv) && self.keep_signs(op, operands, &mut images);
                let image = self.builder.apply(op, &images);
                if is_negated { self.builder.negated(image) } else { image }
            }
        }
    }

    /// Outside the rules, `x = 9` only asks for `x >= 9` if that is the most it can be. It then shows what a
    /// founded value must reach.
    fn as_one_sided(&mut self, def: DefId, op: Op, mut operands: Operands<'_>) -> Option<Operand> {
        (matches!(op, Op::Eq | Op::Ne) && !self.is_decided[def.index()]).then_some(())?;
        let (a, b) = (operands.next()?, operands.next()?);
        let (other, end) =
            [(a, b), (b, a)].into_iter().find_map(|(a, b)| Some((a, self.ranges.of(b).fixed()?)))?;
        let range = self.ranges.of(other);
        let side =
            if end == range.hi { Direction::Up } else { (end == range.lo).then_some(Direction::Down)? };
        let in_rules =
            || definitions_under(self.source, self.source.rules().flat_map(|rule| [rule.body, rule.guard]));
        (!range.partial && !self.is_in_rules.get_or_init(in_rules)[def.index()]).then_some(())?;
        let (other, end) = (self.image(other), Operand::Const(end));
        Some(match (op, side) {
            (Op::Eq, _) => self.reaches(side, other, end),
            (_, Direction::Up) => self.builder.apply(Op::Lt, &[other, end]),
            (_, Direction::Down) => self.builder.apply(Op::Lt, &[end, other]),
        })
    }

    /// `max(x, y) <= 9` is `x <= 9 /\ y <= 9`.
    fn for_each_item(&mut self, op: Op, sides: &[Operand]) -> Option<Operand> {
        let (position, extreme) = match (op, sides) {
            (Op::Le | Op::Lt, [_, Operand::Const(_)]) => (0, Op::Max),
            (Op::Le | Op::Lt, [Operand::Const(_), _]) => (1, Op::Min),
            _ => return None,
        };
        let Definition::Apply { op: inner, operands } = self.builder.definition(sides[position])? else {
            return None;
        };
        self.room = self.room.checked_sub(operands.len()).filter(|_| inner == extreme)?;
        let items = Vec::from_iter(operands);
        let compared = |item| {
            let mut sides = [sides[0], sides[1]];
            sides[position] = item;
            self.builder.apply(op, &sides)
        };
        let comparisons: Vec<_> = items.into_iter().map(compared).collect();
        Some(self.builder.apply(Op::And, &comparisons))
    }

    /// Zero absorbs an undefined factor, so it matters which way the other factors are read. But a
    /// negative factor that is narrowed to zero or undefined would pass for a positive one. So one
    /// that may be undefined is made positive. Returns whether that negates the result.
    fn keep_signs(&mut self, op: Op, operands: Operands<'_>, images: &mut [Operand]) -> bool {
        let factors = if op == Op::MulDiv { 2 } else { images.len() };
        let mut is_negated = false;
        for (operand, image) in operands.zip(&mut *images).take(factors) {
            let declared = || self.declared.get_or_init(|| Ranges::declared(self.source)).of(operand);
            if self.ranges.of(operand).partial && Polarity::of_factor(declared()) == Polarity::Decreasing {
                (*image, is_negated) = (self.builder.negated(*image), !is_negated);
            }
        }
        if is_negated && op == Op::MulDiv {
            images[2] = self.builder.negated(images[2]);
        }
        is_negated && op == Op::Product
    }

    fn reaches(&mut self, direction: Direction, value: Operand, bound: Operand) -> Operand {
        self.builder.apply(Op::Le, &if direction == Direction::Up { [bound, value] } else { [value, bound] })
    }

    fn finish(mut self, conjuncts: &[(Operand, bool)]) -> Program {
        for &(operand, holds) in conjuncts {
            let image = self.image(operand);
            let condition = if holds { image } else { self.builder.apply(Op::Not, &[image]) };
            if condition != Operand::TRUE {
                self.builder.program.add_constraint(condition);
            }
        }
        for &var in self.source.shown() {
            if let Operand::Var(var) = self.image(Operand::Var(var)) {
                self.builder.program.show(var);
            }
        }
        if let Some(objective) = self.source.objective() {
            let value = self.image(objective.value);
            self.builder.program.set_objective(Objective { value, ..objective });
            self.builder.program.set_tolerance(self.source.tolerance());
        }
        self.builder.program
    }
}

/// A founded variable starts at what is surely justified, and keeps its far bound, which a tighter
/// one would turn into something to check.
fn narrowed(domain: Domain, range: Interval) -> Domain {
    match domain.direction() {
        None => Domain { lo: range.lo, hi: range.hi, ..domain },
        Some(Direction::Up) => Domain { lo: range.lo, ..domain },
        Some(Direction::Down) => Domain { hi: range.hi, ..domain },
    }
}
