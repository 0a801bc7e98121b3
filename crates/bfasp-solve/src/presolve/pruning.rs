//! Which rules can go, and which founded integers can become Booleans.
//!
//! Invariant: each constraint, the objective, each shown variable, each comparison with a threshold and
//! all that a hazardous rule reads keep their values. A hazardous rule goes only if it cannot move its head.

use bfasp_analysis::{Difference, Graph, Need, Needs, Ranges, Threshold, direction_of, goals};
use bfasp_program::{Domain, Lists, Num, Operand, Rule, VarId};

use super::hazards::Hazards;
use crate::tuning::PresolveTuning;

pub(super) struct Pruning {
    /// For each rule, whether it stays.
    pub(super) keep: Vec<bool>,
    /// For each variable, whether one of its rules stays.
    pub(super) is_head: Vec<bool>,
    /// For each variable, the thresholds whose Booleans replace it, in order. None if it stays as it is.
    thresholds: Lists<Num>,
}

impl Pruning {
    pub(super) fn new(ranges: &Ranges<'_>, tuning: &PresolveTuning) -> Pruning {
        let program = ranges.program();
        let count = program.variables().len();
        let moves_head = |rule: Rule| ranges.best(rule) > ranges.of_head(rule.head).lo;
        let is_number = |var: VarId| {
            let (domain, range) = (program.domain(var), ranges.of(Operand::Var(var)));
            domain.direction().is_some() && domain != Domain::boolean(domain.kind) && range.fixed().is_none()
        };
        // A Boolean is needed whole or not at all, and slicing sees to that.
        let (keep, thresholds) = if program.variables().any(is_number) {
            Pruning::by_needs(ranges, moves_head, tuning)
        } else {
            (program.rules().map(moves_head).collect(), Lists::grouped(count, std::iter::empty()))
        };
        let mut is_head = vec![false; count];
        program.rules().zip(&keep).for_each(|(rule, &is_kept)| is_head[rule.head.index()] |= is_kept);
        Pruning { keep, is_head, thresholds }
    }

    fn by_needs(
        ranges: &Ranges<'_>,
        moves_head: impl Fn(Rule) -> bool,
        tuning: &PresolveTuning,
    ) -> (Vec<bool>, Lists<Num>) {
        let program = ranges.program();
        let (graph, hazards) = (Graph::new(program), Hazards::new(program));
        let mut needs = Needs::of_goals(ranges, tuning.patience);
        let mut readers =
            Readers { thresholds: Vec::new(), is_read_whole: vec![false; program.variables().len()] };
        for def in program.definitions() {
            if ranges.of(Operand::Def(def)).fixed().is_some() {
                needs.waive(def);
            } else if let Some(Threshold { var, bound, .. }) = Threshold::of(program, def) {
                needs.waive(def);
                needs.add(Operand::Var(var), Need::Reaching(direction_of(program, var), bound));
                readers.thresholds.push((var, bound));
            } else {
                program.definition(def).operands().for_each(|operand| readers.read_whole(operand));
            }
        }
        let shown = program.shown().iter().copied().map(Operand::Var);
        goals(program).chain(shown).for_each(|goal| readers.read_whole(goal));

        let mut keep = vec![false; program.rule_count()];
        for (rule, keep) in program.rules().zip(&mut keep) {
            if hazards.of(rule).is_some() && moves_head(rule) {
                *keep = true;
                readers.read_whole(Operand::Var(rule.head));
                [rule.body, rule.guard].into_iter().for_each(|operand| needs.add_exact(operand));
            }
        }
        needs.spread(&graph, &|| false);
        for (rule, keep) in program.rules().zip(&mut keep) {
            *keep = *keep || needs.is_needed(rule);
            if *keep {
                [rule.body, rule.guard].into_iter().for_each(|operand| readers.read_whole(operand));
                if Difference::of(program, rule).is_some() {
                    readers.read_whole(Operand::Var(rule.head));
                }
            }
        }

        readers.thresholds.sort_unstable();
        readers.thresholds.dedup();
        let is_replaced = |same: &&[(VarId, Num)]| {
            let (var, copies) = (same[0].0, same.len());
            let rules = graph.positions(var).filter(|&position| keep[position]).count();
            !readers.is_read_whole[var.index()] && rules * copies <= tuning.most_copies * (rules + copies)
        };
        let replaced: Vec<_> = readers.thresholds.chunk_by(|a, b| a.0 == b.0).filter(is_replaced).collect();
        let pairs = replaced.iter().copied().flatten().map(|&(var, threshold)| (var.index(), threshold));
        (keep, Lists::grouped(program.variables().len(), pairs))
    }

    pub(super) fn thresholds(&self, var: VarId) -> &[Num] {
        self.thresholds.get(var.index())
    }
}

/// How the variables are read.
struct Readers {
    thresholds: Vec<(VarId, Num)>,
    /// By variable: whether it must stay a number, for a reader other than a threshold or for a rule of its own.
    is_read_whole: Vec<bool>,
}

impl Readers {
    fn read_whole(&mut self, operand: Operand) {
        if let Operand::Var(var) = operand {
            self.is_read_whole[var.index()] = true;
        }
    }
}
