//! The rules as a network, in which whatever justifies a founded value is a path from the root.
//!
//! A value's length is how far it lies back from zero along its direction, so better is shorter.
//! A difference rule is an arc from its tail, or two if a Boolean sets its length. A rule that hands on no more
//! than a founded number has, as a minimum or a fraction does, is an arc from that number, or two if a Boolean
//! sets its cap. Any other rule, and each start, is an arc from the root with the best length it could give.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bfasp_program::{Definition, Direction, Num, Op, Operand, Program, Rule, VarId};
use rustc_hash::FxHashMap;

use super::route::{Route, Step};
use crate::presolve::{Difference, Groups, Ranges, direction_of, is_boolean, open_sums};
use crate::relaxation::graph::Literal;
use crate::relaxation::linear::LARGEST;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    /// `None` is the root.
    pub(super) tail: Option<VarId>,
    pub(super) head: VarId,
    pub(super) guard: Option<Literal>,
    length: i64,
    /// No path that ends with it is shorter.
    least: i64,
    /// Whether its rule gives just this length whenever the guard holds.
    is_exact: bool,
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
        let is_number = |var: VarId| !is_boolean(program, Operand::Var(var));
        let starts = program.variables().filter(|&head| is_number(head)).filter_map(|head| {
            let domain = program.domain(head);
            let length = -domain.direction()?.orient(domain.start()).finite()?;
            Some(Arc { tail: None, head, guard: None, length, least: length, is_exact: true })
        });
        let live =
            program.rules().filter(|&rule| is_number(rule.head) && ranges.best(rule) > Num::NEG_INFINITY);
        let arcs: Vec<_> =
            live.flat_map(|rule| arcs(program, ranges, rule)).flatten().chain(starts).collect();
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
                if so_far + detour <= allowance
                    && self.arcs[index].least <= longest
                    && tail != Some(var)
                    && tail != Some(head)
                {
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

    /// Whether an open path of the route always carries its variable that far.
    pub(super) fn is_exact(&self, route: &Route) -> bool {
        route.steps.iter().filter_map(|step| step.arc).all(|arc| self.arcs[arc].is_exact)
    }

    /// Whether arcs say all that the rules for a variable do.
    pub(super) fn captures(&self, var: VarId) -> bool {
        self.incoming.of(var.index()).all(|arc| self.arcs[arc].is_exact)
    }

    /// How much longer a path is for taking this arc into its head than the best one.
    fn detour(&self, arc: Arc) -> Option<i64> {
        let before = arc.tail.map_or(Some(0), |tail| self.shortest[tail.index()])?;
        Some(before + arc.length - self.shortest[arc.head.index()]?)
    }
}

fn arcs(program: &Program, ranges: &Ranges, rule: Rule) -> [Option<Arc>; 2] {
    let guard = (rule.guard != Operand::TRUE).then(|| Literal::new(program, rule.guard, true));
    let (length, is_exact) = (-ranges.best(rule).raw(), matches!(rule.body, Operand::Const(_)));
    let direction = direction_of(program, rule.head);
    let from_root = Arc { tail: None, head: rule.head, guard, length, least: length, is_exact };
    let along = |tail: Option<Operand>, offset: i64| {
        let Some(body) = tail else {
            let length = -direction.orient(Num::new(offset).ok()?).raw();
            return Some(Arc { length, is_exact: true, ..from_root });
        };
        let Difference { tail, loss } = Difference::of(program, Rule { body, offset, ..rule })?;
        let is_number = !is_boolean(program, body);
        is_number.then_some(Arc { tail: Some(tail), length: loss, is_exact: true, ..from_root })
    };
    // head <= tail + constant + weight * switch, where the tail may be missing
    let switched = || {
        let (constant, (weight, switch), tail) = switched_sum(program, rule.body)?;
        let off = Num::new(rule.offset + constant).ok()?.raw();
        let mut ways = [along(tail, off)?, along(tail, off + weight)?];
        let helps = direction.orient(Num::clamped(weight)) > Num::ZERO;
        let shorter = &mut ways[usize::from(helps)];
        (shorter.guard, shorter.is_exact) = (Some(Literal::new(program, switch, helps)), guard.is_none());
        Some(ways.map(Some))
    };
    let plain = if is_exact { Some(from_root) } else { along(Some(rule.body), rule.offset) };
    let bounded = || {
        Some(Arc {
            is_exact: false,
            ..along(Some(ceiling(program, ranges, direction, rule.body)?), rule.offset)?
        })
    };
    // head >= min(tail, constant + weight * switch)
    let widened = |wide: Arc| {
        let Operand::Def(def) = rule.body else { return None };
        let Definition::Apply { op: Op::Min | Op::Max, mut operands } = program.definition(def) else {
            return None;
        };
        let (constant, (weight, switch), _) =
            operands.find_map(|operand| switched_sum(program, operand).filter(|sum| sum.2.is_none()))?;
        let helps = direction.orient(Num::clamped(weight)) > Num::ZERO;
        let narrow =
            [rule.offset, constant, if helps { 0 } else { weight }].map(i128::from).iter().sum::<i128>();
        let least = wide.least.max(-direction.orient(Num::new(narrow).ok()?).raw());
        Some(
            [Arc { least, ..wide }, Arc { guard: Some(Literal::new(program, switch, helps)), ..wide }]
                .map(Some),
        )
    };
    let single = |arc| [Some(arc), None];
    let capped = || bounded().map(|arc| widened(arc).unwrap_or(single(arc)));
    plain.map(single).or_else(switched).or_else(capped).unwrap_or(single(from_root))
}

/// A sum as a constant, a Boolean with its weight, and perhaps one more term.
fn switched_sum(program: &Program, sum: Operand) -> Option<(i64, (i64, Operand), Option<Operand>)> {
    let is_long = matches!(sum, Operand::Def(def) if program.definition(def).operands().len() > 2);
    let (constant, terms) = (!is_long).then(|| open_sums(program, &[(1, sum)]))??;
    let (switches, others): (Vec<_>, Vec<_>) =
        terms.into_iter().partition(|term| is_boolean(program, term.1));
    let (&[switch], [] | [(1, _)]) = (&switches[..], &others[..]) else { return None };
    Some((constant, switch, others.first().map(|term| term.1)))
}

/// A founded variable that a body never lies beyond.
fn ceiling(program: &Program, ranges: &Ranges, direction: Direction, body: Operand) -> Option<Operand> {
    let Operand::Def(def) = body else { return None };
    let Definition::Apply { op, mut operands } = program.definition(def) else { return None };
    let is_founded = |&operand: &Operand| matches!(operand, Operand::Var(var) if program.domain(var).direction() == Some(direction));
    match (op, direction) {
        (Op::Min, Direction::Up) | (Op::Max, Direction::Down) => operands.find(is_founded),
        (Op::MulDiv, Direction::Up) => {
            let (a, Operand::Const(b), Operand::Const(divisor)) =
                (operands.next()?, operands.next()?, operands.next()?)
            else {
                return None;
            };
            let (0, terms) = open_sums(program, &[(b.finite()?, a)])? else { return None };
            let [(factor, tail)] = terms[..] else { return None };
            let is_fraction = (1..=divisor.finite()?).contains(&factor) && ranges.of(tail).lo >= Num::ZERO;
            Some(tail).filter(|tail| is_fraction && is_founded(tail))
        }
        _ => None,
    }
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
