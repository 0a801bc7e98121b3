//! The rules as a network, in which whatever justifies a founded value is a path from the root.
//!
//! A value's length is how far it lies back from zero along its direction, so better is shorter.
//! A difference rule is an arc from its tail, and a Boolean rule one from a founded Boolean in its
//! guard. Any other rule, and each start, is an arc from the root with the best length it could give.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bfasp_program::{Definition, Direction, Domain, Kind, Num, Op, Operand, Program, Rule, VarId};
use rustc_hash::FxHashMap;

use super::route::{Route, Step};
use super::row::LARGEST;
use crate::presolve::{Difference, Groups, Ranges};

#[derive(Clone, Copy)]
pub(super) struct Arc {
    /// `None` is the root.
    pub(super) tail: Option<VarId>,
    pub(super) head: VarId,
    pub(super) guard: Operand,
    length: i64,
}

pub(super) struct Network {
    pub(super) arcs: Vec<Arc>,
    incoming: Groups,
    /// Each variable's length with every guard true.
    shortest: Vec<Option<i64>>,
}

impl Network {
    /// `None` if some length is too large.
    pub(super) fn new(program: &Program, ranges: &Ranges) -> Option<Network> {
        let starts = program.variables().filter_map(|head| {
            let domain = program.domain(head);
            let length = -domain.direction()?.orient(domain.start()).finite()?;
            Some(Arc { tail: None, head, guard: Operand::TRUE, length })
        });
        let live = program.rules().filter(|&rule| ranges.best(rule) > Num::NEG_INFINITY);
        let arcs: Vec<_> = live.map(|rule| arc(program, ranges, rule)).chain(starts).collect();
        if arcs.iter().any(|arc| arc.length.abs() > LARGEST >> 10) {
            return None;
        }
        let count = program.variables().len();
        let incoming =
            Groups::new(count, arcs.iter().enumerate().map(|(index, arc)| (arc.head.index(), index)));
        let shortest = shortest_lengths(count, &arcs);
        Some(Network { arcs, incoming, shortest })
    }

    /// The arcs that can lie on a path to `var` that is no longer than `longest`.
    pub(super) fn route(&self, var: VarId, longest: i64) -> Route {
        let shortest = self.shortest[var.index()].unwrap_or(longest);
        let allowance = longest - shortest;
        let mut numbers = FxHashMap::from_iter([(Some(var), Route::SOURCE), (None, Route::SINK)]);
        let (mut steps, mut settled) = (Vec::new(), vec![false, true]);
        let mut frontier = BinaryHeap::from([Reverse((0, Route::SOURCE, Some(var)))]);
        while let Some(Reverse((so_far, from, head))) = frontier.pop() {
            let (Some(head), false) = (head, std::mem::replace(&mut settled[from], true)) else { continue };
            for index in self.incoming.of(head.index()) {
                let tail = self.arcs[index].tail;
                let Some(detour) = self.detour(self.arcs[index]) else { continue };
                if so_far + detour <= allowance && tail != Some(var) && tail != Some(head) {
                    let to = *numbers.entry(tail).or_insert(settled.len());
                    settled.resize(numbers.len(), false);
                    steps.push(Step { from, to, detour, arc: Some(index), gate: None });
                    if !settled[to] {
                        frontier.push(Reverse((so_far + detour, to, tail)));
                    }
                }
            }
        }
        Route::new(settled.len(), steps, shortest, allowance)
    }

    /// How much longer a path is for taking this arc into its head than the best one.
    fn detour(&self, arc: Arc) -> Option<i64> {
        let before = arc.tail.map_or(Some(0), |tail| self.shortest[tail.index()])?;
        Some(before + arc.length - self.shortest[arc.head.index()]?)
    }
}

fn arc(program: &Program, ranges: &Ranges, rule: Rule) -> Arc {
    let from_root = Arc { tail: None, head: rule.head, guard: rule.guard, length: -ranges.best(rule).raw() };
    if let Some(Difference { tail, loss }) = Difference::of(program, rule) {
        return Arc { tail: Some(tail), length: loss, ..from_root };
    }
    let rising = Domain::boolean(Kind::Founded(Direction::Up));
    let as_tail = |operand| match operand {
        Operand::Var(var) if program.domain(var) == rising && program.domain(rule.head) == rising => {
            Some(var)
        }
        _ => None,
    };
    let conjuncts: Vec<_> = match rule.guard {
        Operand::Def(def) if let Definition::Apply { op: Op::And, operands } = program.definition(def) => {
            operands.collect()
        }
        guard => vec![guard, Operand::TRUE],
    };
    let Some(tail) = conjuncts.iter().copied().find_map(as_tail) else { return from_root };
    let guard = match conjuncts[..] {
        [first, other] | [other, first] if first == Operand::Var(tail) => other,
        _ => rule.guard,
    };
    Arc { tail: Some(tail), guard, length: 0, ..from_root }
}

fn shortest_lengths(count: usize, arcs: &[Arc]) -> Vec<Option<i64>> {
    let outgoing = Groups::new(
        count,
        arcs.iter().enumerate().filter_map(|(index, arc)| Some((arc.tail?.index(), index))),
    );
    let from_root = arcs.iter().filter(|arc| arc.tail.is_none());
    let mut frontier: BinaryHeap<_> = from_root.map(|arc| Reverse((arc.length, arc.head))).collect();
    let mut shortest = vec![None; count];
    while let Some(Reverse((length, var))) = frontier.pop() {
        if shortest[var.index()].is_none() {
            shortest[var.index()] = Some(length);
            let open = outgoing
                .of(var.index())
                .map(|index| arcs[index])
                .filter(|arc| shortest[arc.head.index()].is_none());
            frontier.extend(open.map(|arc| Reverse((length + arc.length, arc.head))));
        }
    }
    shortest
}
