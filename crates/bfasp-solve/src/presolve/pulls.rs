//! Which way the constraints and the objective would have each value move.

use bfasp_analysis::{Nodes, Ranges, each_operand};
use bfasp_program::{DefId, Definition, Interval, Num, Operand, Polarity, Sense};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Pull {
    up: bool,
    down: bool,
}

impl Pull {
    pub(super) const NONE: Pull = Pull { up: false, down: false };
    pub(super) const UP: Pull = Pull { up: true, down: false };
    pub(super) const DOWN: Pull = Pull { up: false, down: true };
    const BOTH: Pull = Pull { up: true, down: true };
}

impl std::ops::BitOrAssign for Pull {
    fn bitor_assign(&mut self, other: Pull) {
        *self = Pull { up: self.up || other.up, down: self.down || other.down };
    }
}

/// For each node, the ways in which moving it could help a constraint or the objective, but for the
/// definitions that are `ignored`.
pub(super) fn pulls(ranges: &Ranges, ignored: impl Fn(DefId) -> bool) -> Vec<Pull> {
    let program = ranges.program();
    let nodes = Nodes::of(program);
    let mut pulls = vec![Pull::NONE; nodes.count()];
    let add = |pulls: &mut [Pull], operand, pull: Pull, polarity| {
        let Some(node) = nodes.number(operand) else { return };
        pulls[node] |= match polarity {
            Polarity::Increasing => pull,
            Polarity::Decreasing => Pull { up: pull.down, down: pull.up },
            Polarity::NonMonotone => Pull::BOTH,
        };
    };
    let goal = program
        .objective()
        .map(|goal| (goal.value, if goal.sense == Sense::Maximize { Pull::UP } else { Pull::DOWN }));
    let in_rules = program.rules().flat_map(|rule| [(rule.body, Pull::BOTH), (rule.guard, Pull::BOTH)]);
    let required = program.constraints().iter().map(|&condition| (condition, Pull::UP));
    for (operand, pull) in required.chain(goal).chain(in_rules) {
        add(&mut pulls, operand, pull, Polarity::Increasing);
    }
    // Near an infinite, undefined or overflowing value, polarity does not tell what helps.
    let plain = |range: Interval| !range.partial && Num::MIN < range.lo && range.hi < Num::MAX;
    for def in program.definitions().rev() {
        let (pull, range) = (pulls[nodes.def(def)], ranges.of(Operand::Def(def)));
        if pull == Pull::NONE || ignored(def) || range.fixed().is_some() {
            continue;
        }
        let definition = program.definition(def);
        let is_regular = plain(range)
            && (matches!(definition, Definition::Linear { .. })
                || definition.operands().all(|operand| plain(ranges.of(operand))));
        each_operand(
            definition,
            |operand| ranges.of(operand),
            |operand, polarity| {
                add(&mut pulls, operand, pull, if is_regular { polarity } else { Polarity::NonMonotone })
            },
        );
    }
    pulls
}
