//! The part of the network that can justify one value, and searches in it.
//!
//! A route runs backward, from the founded variable to the root, so that the cuts found first lie
//! close to the variable and differ from those of other routes. Lengths are detours over the
//! shortest path: none is negative.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::presolve::Groups;
use crate::relaxation::linear::Bit;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) detour: i64,
    /// Its position in the network, unless it stands for giving up.
    pub(super) arc: Option<usize>,
    /// The bit that holds whenever the step is used. Without one the step is always open.
    pub(super) gate: Option<Bit>,
}

impl Step {
    /// How far a point opens the step.
    pub(super) fn opening(&self, point: &[f64]) -> f64 {
        self.gate.map_or(f64::INFINITY, |gate| gate.truth(point))
    }
}

pub(super) struct Route {
    pub(super) nodes: usize,
    pub(super) steps: Vec<Step>,
    pub(super) leaving: Groups,
    pub(super) entering: Groups,
    /// The length of the shortest path.
    pub(super) shortest: i64,
    /// The most detour that a path may take.
    pub(super) allowance: i64,
}

/// A node keeps at most this many trade-offs of price against detour.
const MOST_LABELS: u8 = 8;

impl Route {
    pub(super) const SOURCE: usize = 0;
    pub(super) const SINK: usize = 1;

    pub(super) fn new(nodes: usize, steps: Vec<Step>, shortest: i64, allowance: i64) -> Route {
        let by = |end: fn(&Step) -> usize| Groups::new(nodes, steps.iter().map(end).zip(0..));
        let (leaving, entering) = (by(|step| step.from), by(|step| step.to));
        Route { nodes, steps, leaving, entering, shortest, allowance }
    }

    /// The route with one more way, always open, that uses up the whole allowance.
    pub(super) fn or_giving_up(mut self) -> Route {
        let detour = self.allowance.max(0);
        self.steps.push(Step { from: Route::SOURCE, to: Route::SINK, detour, arc: None, gate: None });
        Route::new(self.nodes, self.steps, self.shortest, self.allowance)
    }

    /// No simple path takes a longer detour.
    pub(super) fn longest_detour(&self) -> i64 {
        let worst = |node| self.leaving.of(node).map(|step| self.steps[step].detour).max().unwrap_or(0);
        (0..self.nodes).map(worst).fold(0, i64::saturating_add)
    }

    /// A cheap path within an allowance, if one costs less than `enough`. Prices are not negative.
    pub(super) fn cheap_path(
        &self,
        allowance: i64,
        enough: f64,
        price: impl Fn(&Step) -> f64,
    ) -> Option<Vec<&Step>> {
        // Each label is its last step and the label before. The bits of prices sort as prices do.
        let mut labels: Vec<(Option<&Step>, usize)> = vec![(None, 0)];
        let mut frontier = BinaryHeap::from([Reverse((0f64.to_bits(), 0, Route::SOURCE, 0))]);
        let mut seen = vec![(i64::MAX, 0); self.nodes];
        while let Some(Reverse((paid, detour, node, label))) = frontier.pop() {
            if node == Route::SINK {
                let path = std::iter::successors(Some(label), |&label| Some(labels[label].1));
                return Some(path.map_while(|label| labels[label].0).collect());
            }
            let (least_detour, count) = seen[node];
            if detour >= least_detour || count == MOST_LABELS {
                continue;
            }
            seen[node] = (detour, count + 1);
            for step in self.leaving.of(node).map(|step| &self.steps[step]) {
                if detour + step.detour < seen[step.to].0.min(allowance + 1)
                    && let paid = f64::from_bits(paid) + price(step)
                    && paid < enough
                {
                    frontier.push(Reverse((paid.to_bits(), detour + step.detour, step.to, labels.len())));
                    labels.push((Some(step), label));
                }
            }
        }
        None
    }

    /// Gates of which every path within an allowance passes one, chosen to be nearly shut at `point`.
    /// `None` as soon as their openings add up to `enough`.
    ///
    /// Steps are let in widest first, unless they would complete such a path.
    pub(super) fn blocking_gates(&self, point: &[f64], allowance: i64, enough: f64) -> Option<Vec<Bit>> {
        let mut order: Vec<_> = self.steps.iter().map(|step| step.opening(point)).zip(0..).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let beyond = allowance + 1;
        let (mut ahead, mut behind) = (vec![beyond; self.nodes], vec![beyond; self.nodes]);
        (ahead[Route::SOURCE], behind[Route::SINK]) = (0, 0);
        let (mut open, mut pending) = (vec![false; self.steps.len()], Vec::new());
        let (mut gates, mut total) = (Vec::new(), 0.0);
        for (opening, index) in order {
            let step = self.steps[index];
            if step.gate.is_some_and(|gate| gates.contains(&gate)) {
                continue;
            }
            if ahead[step.from] + step.detour + behind[step.to] <= allowance {
                total += opening;
                gates.push(step.gate.filter(|_| total < enough)?);
                continue;
            }
            open[index] = true;
            pending.push(index);
            self.spread(&mut ahead, &self.leaving, &open, &mut pending, |step| (step.from, step.to));
            pending.push(index);
            self.spread(&mut behind, &self.entering, &open, &mut pending, |step| (step.to, step.from));
        }
        Some(gates)
    }

    /// Lowers `distances` along the `pending` steps, and on through the open ones.
    fn spread(
        &self,
        distances: &mut [i64],
        onward: &Groups,
        open: &[bool],
        pending: &mut Vec<usize>,
        ends: impl Fn(&Step) -> (usize, usize),
    ) {
        let mut next = 0;
        while let Some(step) = pending.get(next).map(|&index| &self.steps[index]) {
            let (near, far) = ends(step);
            if distances[near] + step.detour < distances[far] {
                distances[far] = distances[near] + step.detour;
                pending.extend(onward.of(far).filter(|&index| open[index]));
            }
            next += 1;
        }
        pending.clear();
    }
}
