//! Grounding conditions: the paper's Table 1, composed through the introduced variables.
//!
//! A node is *at rest* while none of its kept occurrences is created: they then equal their `ujb`,
//! and every other variable may be anywhere in its domain. All values here are oriented, so that
//! higher justifies more; under a decreasing polarity `min` and `max` change places.

use bfasp_lang::Model;
use bfasp_program::{Domain, Interval, Num, Op, Polarity};

use crate::enumerator::fixed::{Fixed, Shared, Slots, Test};
use crate::flat::{Condition, FlatRule, Formula, Item, Leaf, Node, NodeKind, Printer, oriented};

/// Below this many sums and minima only "some variable is created" is asked, as each layer may
/// double the condition.
const REFINED_DEPTH: usize = 6;

/// `y >= x <- r` needs `r` to be able to hold, and `x` to be able to pass `ujb(y)`.
pub(super) fn condition(
    model: &Model,
    rule: &FlatRule,
    (guards, bound): (&[&Node], &Node),
    domains: &[Domain],
) -> Condition {
    let conditions = Conditions { printer: Printer { model, rule }, domains };
    let ujb = rule.direction.orient(domains[rule.head().index()].start());
    let top = Context { depth: 0, undefined_helps: false };
    let guards = guards.iter().map(|guard| conditions.exceeds(guard, Num::ZERO, top));
    Condition::all(guards.chain([conditions.exceeds(bound, ujb, top)]))
}

struct Conditions<'a> {
    printer: Printer<'a>,
    domains: &'a [Domain],
}

#[derive(Clone, Copy)]
struct Context {
    depth: usize,
    /// Under a negated comparison, an undefined number justifies more than a defined one.
    undefined_helps: bool,
}

/// Which operands decide an oriented value.
#[derive(PartialEq, Eq)]
enum Row {
    Sum,
    Max,
    Min,
    Other,
}

fn row(node: &Node) -> Row {
    match (&node.kind, node.polarity == Polarity::Increasing) {
        (NodeKind::Apply(Op::Sum, _), _) => Row::Sum,
        (NodeKind::Apply(Op::Max | Op::Or, _), true) | (NodeKind::Apply(Op::Min | Op::And, _), false) => {
            Row::Max
        }
        (NodeKind::Apply(Op::Min | Op::And, _), true) | (NodeKind::Apply(Op::Max | Op::Or, _), false) => {
            Row::Min
        }
        (NodeKind::OneOf(_), _) => Row::Max,
        _ => Row::Other,
    }
}

fn at_rest(leaf: &Leaf, domains: &[Domain]) -> Interval {
    let domain = domains[leaf.atom.array.index()];
    if leaf.kept { Interval::point(domain.start()) } else { domain.values().opened() }
}

impl Conditions<'_> {
    fn rest(&self, node: &Node) -> Interval {
        oriented(node.bounds(&|leaf: &Leaf, _: &Node| at_rest(leaf, self.domains)), node.polarity)
    }

    /// The most that the node can be at rest, in the instance where that is least.
    fn least_best(&self, node: &Node) -> Num {
        let at_best = |leaf: &Leaf, node: &Node| match (at_rest(leaf, self.domains), node.polarity) {
            (values, Polarity::Increasing) => Interval::point(values.hi),
            (values, Polarity::Decreasing) => Interval::point(values.lo),
            (values, Polarity::NonMonotone) => values,
        };
        oriented(node.bounds(&at_best), node.polarity).lo
    }

    /// Necessary for the node to be above `bound`.
    fn exceeds(&self, node: &Node, bound: Num, context: Context) -> Condition {
        if node.polarity == Polarity::NonMonotone || self.least_best(node) > bound {
            return Condition::always();
        }
        let exceeds = |item: &Item| self.exceeds(&item.node, bound, context);
        match row(node) {
            Row::Max => {
                Condition::any(node.items().iter().map(|item| Condition::exists(&item.scope, exceeds(item))))
            }
            Row::Min => {
                Condition::all(node.items().iter().map(|item| Condition::for_all(&item.scope, exceeds(item))))
            }
            Row::Sum if bound == Num::NEG_INFINITY => self.no_term_is_infinitely_bad(node, context),
            Row::Sum | Row::Other => {
                Condition::any([self.exceeds_at_rest(node, bound), self.moves(node, context)])
            }
        }
    }

    fn no_term_is_infinitely_bad(&self, sum: &Node, context: Context) -> Condition {
        let finite = |item: &Item| {
            Condition::for_all(&item.scope, self.exceeds(&item.node, Num::NEG_INFINITY, context))
        };
        Condition::all(sum.items().iter().map(finite))
    }

    /// Necessary for the node to be above the most that it can be at rest: its `cr`.
    fn moves(&self, node: &Node, mut context: Context) -> Condition {
        match &node.kind {
            NodeKind::Variable(Leaf { occurrence: Some(id), kept: true, .. }) => {
                return Condition(Formula::Created(*id));
            }
            _ if node.polarity == Polarity::NonMonotone || node.items().is_empty() => {
                return Condition::never();
            }
            NodeKind::Apply(op, _) if op.is_boolean() => {
                context.undefined_helps = node.polarity == Polarity::Decreasing
            }
            _ => {}
        }
        let refine = context.depth < REFINED_DEPTH && !(context.undefined_helps && node.range.partial);
        let row = if refine { row(node) } else { Row::Other };
        context.depth += usize::from(matches!(row, Row::Sum | Row::Min));
        let some_item_moves = || {
            let moves = |item: &Item| Condition::exists(&item.scope, self.moves(&item.node, context));
            Condition::any(node.items().iter().map(moves))
        };
        let (necessary, implies_a_move) = match row {
            Row::Sum => {
                let starts_infinite =
                    |item: &Item| item.count.least > 0 && self.rest(&item.node).hi == Num::NEG_INFINITY;
                (self.no_term_is_infinitely_bad(node, context), node.items().iter().any(starts_infinite))
            }
            Row::Min => {
                let rest = self.rest(node);
                (self.exceeds(node, rest.lo, context), rest.lo == rest.hi)
            }
            Row::Max | Row::Other => (Condition::always(), false),
        };
        if implies_a_move { necessary } else { Condition::all([necessary, some_item_moves()]) }
    }

    /// Whether the node can be above `bound` with nothing created. Data may leave that to each instance.
    fn exceeds_at_rest(&self, node: &Node, bound: Num) -> Condition {
        if self.rest(node).hi <= bound {
            return Condition::never();
        }
        let increasing = node.polarity == Polarity::Increasing;
        Condition::test(match &node.kind {
            NodeKind::Fixed(fixed) if increasing && bound == Num::ZERO && node.range == Interval::BOOLEAN => {
                fixed.clone()
            }
            NodeKind::Fixed(fixed) if increasing => Fixed::binary(Op::Lt, bound, fixed.clone()),
            NodeKind::Fixed(fixed) => Fixed::binary(Op::Lt, fixed.clone(), -bound),
            _ => self.instance_test(node, bound),
        })
    }

    fn instance_test(&self, node: &Node, bound: Num) -> Fixed {
        let mut reads = Slots::new();
        node.collect_reads(&mut reads);
        let text = match (node.polarity, self.printer.nested(node)) {
            (Polarity::Increasing, text) if node.range == Interval::BOOLEAN => format!("at_rest({text})"),
            (Polarity::Increasing, text) => format!("at_rest({text} > {bound})"),
            (_, text) => format!("at_rest({text} < {})", -bound),
        };
        let mut node = node.clone();
        settle(&mut node, self.domains);
        let holds = Box::new(move |frame: &mut crate::enumerator::Frame<'_>| {
            let bounds =
                frame.preserving_slots(|frame| node.bounds_at(frame, &|_: &Leaf, node: &Node| node.range));
            oriented(bounds, node.polarity).hi > bound
        });
        Fixed::Test(Shared::new(Test { text, reads, holds }))
    }
}

/// Narrows the range of each variable to its values at rest, and drops the terms that are then zero.
fn settle(node: &mut Node, domains: &[Domain]) {
    let is_sum = matches!(node.kind, NodeKind::Apply(Op::Sum, _));
    match &mut node.kind {
        NodeKind::Fixed(_) => {}
        NodeKind::Variable(leaf) => node.range = at_rest(leaf, domains),
        NodeKind::Apply(_, items) | NodeKind::OneOf(items) => items.retain_mut(|item| {
            settle(&mut item.node, domains);
            !is_sum || item.node.bounds(&|_: &Leaf, node: &Node| node.range).fixed() != Some(Num::ZERO)
        }),
    }
}
