//! What the constraints and the objective say of each standard variable by itself.

use bfasp_analysis::{Comparison, Nodes, Ranges};
use bfasp_program::{Definition, Interval, Kind, Num, Op, Operand, Program, VarId};
use petgraph::unionfind::UnionFind;

use super::bounds::imply_bounds;
use super::pulls::{Pull, pulls};
use crate::tuning::PresolveTuning;

/// Narrower ranges for the standard variables, and one variable for each class of equal ones.
///
/// The constraints that these come from are left in place, where they fold to true, or to false if
/// they cannot be met.
pub(super) struct Decisions {
    ranges: Vec<Interval>,
    pub(super) representatives: Vec<VarId>,
    /// The Booleans that the constraints require to hold, or to fail, with conjunctions taken apart.
    pub(super) conjuncts: Vec<(Operand, bool)>,
}

impl Decisions {
    pub(super) fn new(program: &Program, tuning: &PresolveTuning) -> Decisions {
        let mut ranges: Vec<_> = program.variables().map(|var| program.domain(var).values()).collect();
        let mut classes = UnionFind::<u32>::new(ranges.len());
        let conjuncts = conjuncts(program);
        for &(operand, holds) in &conjuncts {
            match fact(program, operand, holds) {
                Some(Fact::Within(var, range)) => narrow(&mut ranges[var.index()], range),
                Some(Fact::Equal(a, b)) => drop(classes.union(a.index() as u32, b.index() as u32)),
                None => {}
            }
        }
        let holding = conjuncts.iter().filter(|&&(_, holds)| holds).map(|&(operand, _)| operand);
        imply_bounds(program, holding, &mut ranges, tuning);
        let labels = classes.into_labeling();
        let mut representatives: Vec<_> = program.variables().collect();
        for (var, label) in labels.into_iter().map(|label| label as usize).enumerate() {
            let range = ranges[var];
            if range.lo <= ranges[label].hi && ranges[label].lo <= range.hi {
                narrow(&mut ranges[label], range);
                representatives[var] = VarId::from_index(label);
            }
        }
        for (var, representative) in representatives.iter().enumerate() {
            ranges[var] = ranges[representative.index()];
        }
        Decisions { ranges, representatives, conjuncts }
    }

    /// The ranges that follow. If `may_lose_solutions`, each variable that nothing wants to move from one
    /// end of its range is fixed there, which never loses all solutions, nor all the best.
    pub(super) fn ranges<'p>(&mut self, program: &'p Program, may_lose_solutions: bool) -> Ranges<'p> {
        let ranges = Ranges::within(program, self.ranges.clone());
        if may_lose_solutions && self.fix_dominated(&ranges) {
            Ranges::within(program, self.ranges.clone())
        } else {
            ranges
        }
    }

    /// Tells whether it fixed any.
    fn fix_dominated(&mut self, ranges: &Ranges<'_>) -> bool {
        let (program, mut has_fixed) = (ranges.program(), false);
        let mut pulls = pulls(ranges, |_| false);
        for (var, representative) in self.representatives.iter().enumerate() {
            let pull = pulls[var];
            pulls[representative.index()] |= pull;
        }
        for var in program.variables().filter(|&var| program.domain(var).kind == Kind::Standard) {
            let range = &mut self.ranges[var.index()];
            match pulls[self.representatives[var.index()].index()] {
                Pull::UP if range.hi < Num::MAX => range.lo = range.hi,
                Pull::DOWN if range.lo > Num::MIN => range.hi = range.lo,
                _ => {}
            }
            has_fixed |= *range != ranges.of(Operand::Var(var));
        }
        has_fixed
    }
}

fn narrow(range: &mut Interval, to: Interval) {
    let (lo, hi) = (range.lo.max(to.lo), range.hi.min(to.hi));
    if lo <= hi {
        *range = Interval::new(lo, hi);
    }
}

fn conjuncts(program: &Program) -> Vec<(Operand, bool)> {
    let mut pending: Vec<_> =
        program.constraints().iter().rev().map(|&condition| (condition, true)).collect();
    let nodes = Nodes::of(program);
    let (mut seen, mut found) = (vec![[false; 2]; nodes.count()], Vec::new());
    while let Some((operand, holds)) = pending.pop() {
        if nodes
            .number(operand)
            .is_some_and(|node| std::mem::replace(&mut seen[node][usize::from(holds)], true))
        {
            continue;
        }
        if let Operand::Def(def) = operand
            && let Definition::Apply { op, operands } = program.definition(def)
            && matches!((op, holds), (Op::Not, _) | (Op::And, true) | (Op::Or, false))
        {
            pending.extend(operands.map(|operand| (operand, holds != (op == Op::Not))));
        } else {
            found.push((operand, holds));
        }
    }
    found
}

enum Fact {
    Within(VarId, Interval),
    Equal(VarId, VarId),
}

fn fact(program: &Program, operand: Operand, holds: bool) -> Option<Fact> {
    let standard = |operand| match operand {
        Operand::Var(var) if program.domain(var).kind == Kind::Standard => Some(var),
        _ => None,
    };
    let Operand::Def(def) = operand else {
        return Some(Fact::Within(standard(operand)?, Interval::point(holds.into())));
    };
    if let Some(Comparison { operand, least, negated }) = Comparison::of(program, def) {
        let (lo, hi) = if holds == negated { (i64::MIN, least - 1) } else { (least, i64::MAX) };
        return Some(Fact::Within(standard(operand)?, Interval::new(Num::clamped(lo), Num::clamped(hi))));
    }
    let Definition::Apply { op, mut operands } = program.definition(def) else { return None };
    if op != if holds { Op::Eq } else { Op::Ne } {
        return None;
    }
    Some(match (operands.next()?, operands.next()?) {
        (Operand::Const(value), other) | (other, Operand::Const(value)) => {
            Fact::Within(standard(other)?, Interval::point(value))
        }
        (a, b) => Fact::Equal(standard(a)?, standard(b)?),
    })
}
