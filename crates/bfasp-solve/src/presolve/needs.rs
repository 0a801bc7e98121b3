//! How much of each founded variable's value anything reads.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bfasp_program::{Num, Operand, Program, Rule, VarId};
use smallvec::SmallVec;

use super::hazards::Hazards;
use super::nodes::Groups;
use super::ranges::Ranges;
use super::shapes::{Difference, Threshold, direction_of};

/// Giving each level its own copy of a variable's rules may multiply them at most by this.
const MOST_COPIES: usize = 4;

/// The rules that can justify something that is read, and the variables that Booleans can replace.
pub(super) struct Needs {
    /// For each rule, whether it stays.
    pub(super) useful: Vec<bool>,
    /// For each variable, the levels that replace it. Empty for one that stays as it is.
    pub(super) levels: Vec<SmallVec<[Num; 2]>>,
}

impl Needs {
    pub(super) fn new(program: &Program, ranges: &Ranges) -> Needs {
        let (hazards, rules_of) = (Hazards::new(program), Groups::rules_by_head(program));
        let harmless: Vec<bool> = program.rules().map(|rule| hazards.of(rule).is_none()).collect();
        let passed_on =
            |index: usize| Difference::of(program, program.rule(index)).filter(|_| harmless[index]);
        let sure = |var| ranges.along(direction_of(program, var), Operand::Var(var)).lo;
        let moves_head = |rule: Rule| ranges.best(rule) > sure(rule.head);

        let mut levels = read_levels(program, ranges);
        let mut useful = vec![false; program.rule_count()];
        for (index, rule) in program.rules().enumerate().filter(|&(_, rule)| moves_head(rule)) {
            useful[index] = !harmless[index];
            read_whole(&mut levels, rule.guard);
            if passed_on(index).is_none() {
                read_whole(&mut levels, rule.body);
            }
        }

        // Weakest level first, as a difference rule asks more of its tail than is asked of its head.
        let lowest = |var: VarId| Some(Reverse((*levels[var.index()].iter().min()?, var)));
        let founded = program.variables().filter(|&var| program.domain(var).direction().is_some());
        let mut asked: BinaryHeap<_> = founded.filter_map(lowest).collect();
        let mut done = vec![false; levels.len()];
        while let Some(Reverse((level, var))) = asked.pop() {
            if std::mem::replace(&mut done[var.index()], true) {
                continue;
            }
            for index in rules_of.of(var.index()) {
                let rule = program.rule(index);
                useful[index] |= moves_head(rule) && ranges.best(rule) >= level;
                if let Some(Difference { tail, loss }) = passed_on(index).filter(|_| useful[index]) {
                    asked.push(Reverse((
                        level.finite().map_or(level, |level| Num::clamped(level + loss)),
                        tail,
                    )));
                    read_whole(&mut levels, rule.body);
                }
            }
        }

        for (var, levels) in levels.iter_mut().enumerate() {
            levels.sort_unstable();
            levels.dedup();
            let rules = rules_of.of(var).filter(|&index| useful[index]);
            let count = rules.clone().count();
            let replaceable = levels.first().is_some_and(|level| level.is_finite())
                && count * levels.len() <= MOST_COPIES * (count + levels.len())
                && rules.clone().all(|index| harmless[index] && passed_on(index).is_none());
            if !replaceable {
                levels.clear();
            }
        }
        Needs { useful, levels }
    }
}

/// The levels that anything but a rule compares each variable with. A variable that is read in any
/// other way has the level `-infinity`.
fn read_levels(program: &Program, ranges: &Ranges) -> Vec<SmallVec<[Num; 2]>> {
    let mut levels = vec![SmallVec::new(); program.variables().len()];
    for def in program.definitions().filter(|&def| ranges.of(Operand::Def(def)).fixed().is_none()) {
        match Threshold::of(program, def) {
            Some(threshold) => levels[threshold.var.index()].push(threshold.level),
            None => program.definition(def).operands().for_each(|operand| read_whole(&mut levels, operand)),
        }
    }
    let roots = program.constraints().iter().copied().chain(program.objective().map(|goal| goal.value));
    roots
        .chain(program.shown().iter().copied().map(Operand::Var))
        .for_each(|root| read_whole(&mut levels, root));
    levels
}

fn read_whole(levels: &mut [SmallVec<[Num; 2]>], operand: Operand) {
    if let Operand::Var(var) = operand
        && levels[var.index()].last() != Some(&Num::NEG_INFINITY)
    {
        levels[var.index()].push(Num::NEG_INFINITY);
    }
}
