//! The open nodes of a branch-and-bound search.
//!
//! Invariant: a node that waits is stored as its chain of branches alone, and its bound holds within them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::relaxation::linear::Span;

/// A column's values, split below or above a fractional value.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) column: usize,
    pub(super) span: Span,
    /// The column's value in the parent's relaxation, and that relaxation's cost.
    pub(super) value: f64,
    pub(super) cost: f64,
}

/// The root, or the last of a chain of branches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place(Option<u32>);

/// A part of the search space, and a proven bound of its cost.
pub(super) struct Node {
    place: Place,
    pub(super) bound: i64,
    pub(super) spans: Vec<Span>,
    /// The branch that made it, until what that gained has been noted.
    pub(super) branch: Option<Branch>,
    /// From one round of cuts to the next, and from one slice of pivots to the next.
    pub(super) cutting: Pace,
    pub(super) pivoting: Pace,
}

/// The highest cost of a relaxation, and how often in a row that has barely risen.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub(super) cost: f64,
    pub(super) stalls: u32,
}

impl Pace {
    const FRESH: Pace = Pace { cost: f64::MIN, stalls: 0 };

    /// Returns the stalls, of which a rise of no more than `least` is one.
    pub(super) fn note(&mut self, cost: f64, least: f64) -> u32 {
        self.stalls = if cost - self.cost > least { 0 } else { self.stalls + 1 };
        self.cost = self.cost.max(cost);
        self.stalls
    }

    pub(super) fn is_held(self, cost: f64) -> bool {
        cost >= self.cost - 1e-4 * cost.abs()
    }
}

impl Node {
    fn new(place: Place, bound: i64, spans: Vec<Span>, branch: Option<Branch>) -> Node {
        Node { place, bound, spans, branch, cutting: Pace::FRESH, pivoting: Pace::FRESH }
    }

    /// Narrows its spans to these, and tells whether any point is left.
    pub(super) fn keep_within(&mut self, spans: &[Span]) -> bool {
        self.spans.iter_mut().zip(spans).fold(true, |has_points, (own, &span)| {
            *own = own.meet(span);
            has_points & (own.lo <= own.hi)
        })
    }
}

/// Goes depth first from the open node with the lowest bound, since near nodes need few pivots, but leaves
/// for later those whose bound has used up half the gap.
pub(super) struct Tree {
    /// What holds of every node.
    spans: Vec<Span>,
    branches: Vec<(Place, Branch)>,
    open: BinaryHeap<(Reverse<i64>, Place)>,
    /// The siblings of the current node and its forebears, with their bounds.
    passed: Vec<(Reverse<i64>, Place)>,
    next: Option<Node>,
}

impl Tree {
    pub(super) fn new(spans: Vec<Span>, bound: i64) -> Tree {
        Tree {
            spans,
            branches: Vec::new(),
            open: [(Reverse(bound), Place(None))].into(),
            passed: Vec::new(),
            next: None,
        }
    }

    /// The lowest bound of a node that is still open.
    pub(super) fn bound(&self) -> Option<i64> {
        let waiting = self.open.peek().into_iter().chain(&self.passed).map(|&(Reverse(bound), _)| bound);
        waiting.chain(self.next.as_ref().map(|node| node.bound)).min()
    }

    /// Takes in a bound that holds of every node.
    pub(super) fn raise(&mut self, bound: i64) {
        let raised = |(Reverse(own), place): (Reverse<i64>, Place)| (Reverse(own.max(bound)), place);
        self.open = self.open.drain().map(raised).collect();
        self.passed = self.passed.drain(..).map(raised).collect();
        self.next.iter_mut().for_each(|node| node.bound = node.bound.max(bound));
    }

    /// The next node that might hold something cheaper than `cutoff`.
    pub(super) fn pop(&mut self, cutoff: i64) -> Option<Node> {
        if let Some(node) = self.next.take().filter(|node| node.bound < cutoff) {
            return Some(node);
        }
        let near = self.bound().unwrap_or(cutoff).midpoint(cutoff).min(cutoff.saturating_sub(1));
        while let Some(far) = self.passed.pop_if(|(Reverse(bound), _)| *bound > near) {
            self.open.push(far);
        }
        let next = self.passed.pop().or_else(|| self.open.pop());
        let Some((Reverse(bound), place)) = next.filter(|&(Reverse(bound), _)| bound < cutoff) else {
            self.open.clear();
            return None;
        };
        let mut spans = self.spans.clone();
        for (_, branch) in std::iter::successors(self.step(place), |&(parent, _)| self.step(parent)) {
            spans[branch.column] = spans[branch.column].meet(branch.span);
        }
        Some(Node::new(place, bound, spans, self.step(place).map(|(_, branch)| branch)))
    }

    /// Puts back a node whose work was cut short.
    pub(super) fn resume_with(&mut self, node: Node) {
        self.next = Some(node);
    }

    /// Replaces a node by two children, of which the first is taken next.
    pub(super) fn split(&mut self, mut node: Node, [first, second]: [Branch; 2]) {
        let place = self.extend(node.place, second);
        self.passed.push((Reverse(node.bound), place));
        node.spans[first.column] = node.spans[first.column].meet(first.span);
        self.next = Some(Node::new(self.extend(node.place, first), node.bound, node.spans, Some(first)));
    }

    fn step(&self, place: Place) -> Option<(Place, Branch)> {
        place.0.map(|index| self.branches[index as usize])
    }

    fn extend(&mut self, parent: Place, branch: Branch) -> Place {
        self.branches.push((parent, branch));
        Place(Some(self.branches.len() as u32 - 1))
    }
}
