//! Why a vertex cannot reach a level: the cut of outside supports that have failed.
//!
//! Working back from the vertex, each one is given a limit that it stays below. If every vertex
//! with a limit stays below it whenever its inputs stay below theirs, then so does the least
//! fixpoint. Limits are as high as the requirement allows, and only those on leaves are reported.

use super::fixpoint::{Agenda, Fixpoint, TANGLED};
use super::graph::{Graph, INFINITY, Input, Kind, Level, MAX, VertexId, is_finite, rounded_up, total};
use crate::engine::{Lit, Trail};

const NO_LIMIT: Level = Level::MAX;
/// A limit that has been lowered this often drops to just above the vertex's level.
const PATIENCE: u8 = 3;

#[derive(Clone, Copy, Debug)]
struct Demand {
    limit: Level,
    visits: u8,
    is_queued: bool,
}

const NO_DEMAND: Demand = Demand { limit: NO_LIMIT, visits: 0, is_queued: false };

/// Room to work in, by vertex.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    demands: Vec<Demand>,
    touched: Vec<VertexId>,
    agenda: Agenda,
    /// Inputs whose guards are false, each with the limit that would make the guard needless.
    guarded: Vec<(Input, Level)>,
}

/// One explanation in the making, from the levels as they were at `time`.
pub(super) struct Cut<'a> {
    graph: &'a Graph,
    fixpoint: &'a Fixpoint,
    scratch: &'a mut Scratch,
    time: u32,
}

impl<'a> Cut<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        fixpoint: &'a Fixpoint,
        scratch: &'a mut Scratch,
        time: u32,
    ) -> Cut<'a> {
        scratch.demands.resize(graph.vertices.len(), NO_DEMAND);
        Cut { graph, fixpoint, scratch, time }
    }

    #[inline]
    fn level(&self, id: VertexId) -> Level {
        self.fixpoint.level_at(id, self.time)
    }

    /// The highest level that the root and the limits so far leave a vertex.
    #[inline]
    fn allowed(&self, id: VertexId) -> Level {
        self.fixpoint.root[id as usize].min(self.scratch.demands[id as usize].limit - 1)
    }

    /// Adds the literals that keep a vertex below a limit.
    pub(super) fn explain_below(mut self, id: VertexId, limit: Level, out: &mut Vec<Lit>) {
        self.demand(id, limit.max(self.level(id) + 1));
        loop {
            while let Some(id) = self.scratch.agenda.pop() {
                if std::mem::take(&mut self.scratch.demands[id as usize].is_queued) {
                    self.expand(id);
                }
            }
            let Some((input, limit)) = self.scratch.guarded.pop() else { break };
            if self.allowed(input.vertex) >= limit {
                self.demand(input.guard, 1);
            }
        }
        while let Some(id) = self.scratch.touched.pop() {
            let limit = std::mem::replace(&mut self.scratch.demands[id as usize], NO_DEMAND).limit;
            if let Some(leaf) = self.graph.leaf(id) {
                leaf.explain_below(limit, self.level(id), out);
            }
        }
    }

    #[inline]
    fn demand(&mut self, id: VertexId, mut limit: Level) {
        if self.allowed(id) < limit {
            return;
        }
        if self.scratch.demands[id as usize].visits >= PATIENCE {
            limit = self.level(id) + 1;
        }
        let demand = &mut self.scratch.demands[id as usize];
        if std::mem::replace(&mut demand.limit, limit) == NO_LIMIT {
            self.scratch.touched.push(id);
        }
        let key = self.graph.is_descending.then_some(-limit);
        if self.graph.leaf(id).is_none() && (!std::mem::replace(&mut demand.is_queued, true) || key.is_some())
        {
            self.scratch.agenda.push(id, key);
        }
    }

    fn expand(&mut self, id: VertexId) {
        let (vertex, inputs) = (self.graph.vertex(id), self.graph.inputs(id));
        self.scratch.demands[id as usize].visits += 1;
        let limit = self.scratch.demands[id as usize].limit;
        // A number's cap is a last resort: clauses about caps would count around the loop for ever.
        let prefers_cap = || {
            vertex.ceiling <= vertex.floor + 1 || self.graph.evaluate(id, |input| self.level(input)) >= limit
        };
        if let Some(cap) = vertex.cap.filter(|&cap| self.level(cap) < limit && prefers_cap()) {
            return self.demand(cap, limit);
        }
        match vertex.kind {
            Kind::Max => inputs.iter().for_each(|&input| self.block(input, limit)),
            Kind::Min => {
                let low = inputs.iter().map(|input| input.vertex).filter(|&input| self.level(input) < limit);
                let cheapest =
                    low.min_by_key(|&input| (self.allowed(input) >= limit, self.graph.leaf(input).is_none()));
                cheapest.into_iter().for_each(|input| self.demand(input, limit));
            }
            Kind::Sum { constant } => self.hold_down(constant, inputs, limit),
            Kind::Step { constant } => self.hold_down(constant, inputs, 0),
            _ => inputs.iter().for_each(|input| self.demand(input.vertex, self.level(input.vertex) + 1)),
        }
    }

    /// Keeps an input from giving a maximum `limit` or more.
    #[inline]
    fn block(&mut self, input: Input, limit: Level) {
        let is_shifted = -MAX < limit && limit <= INFINITY;
        let limit = if is_shifted { rounded_up(i128::from(limit) - i128::from(input.weight)) } else { limit };
        if self.allowed(input.vertex) < limit || self.allowed(input.guard) < 1 {
        } else if self.level(input.guard) < 1 {
            self.scratch.guarded.push((input, limit));
        } else {
            self.demand(input.vertex, limit);
        }
    }

    /// Keeps a sum below `limit`, leaving out as many of its terms as the slack allows.
    fn hold_down(&mut self, constant: i64, inputs: &[Input], limit: Level) {
        let mut slack = match total(constant, inputs, |id| self.level(id)) {
            Ok(total) => i128::from(limit - 1).saturating_sub(total),
            Err(_) => {
                let absorbing = inputs.iter().find(|input| self.level(input.vertex) < -MAX);
                return absorbing.into_iter().for_each(|input| self.demand(input.vertex, -MAX));
            }
        };
        let mut needed = smallvec::SmallVec::<[Input; 16]>::new();
        for &input in inputs {
            let (level, allowed) = (self.level(input.vertex), self.allowed(input.vertex));
            let gain = i128::from(input.weight) * (i128::from(allowed) - i128::from(level));
            if is_finite(allowed) && gain <= slack {
                slack -= gain;
            } else {
                needed.push(input);
            }
        }
        for input in needed {
            let level = self.level(input.vertex);
            let step = if slack < input.weight.into() {
                0
            } else {
                (slack / i128::from(input.weight)).min((MAX - level).into())
            };
            slack -= step * i128::from(input.weight);
            self.demand(input.vertex, level + step as Level + 1);
        }
    }

    /// With all leaves fixed: adds the literals from which a vertex's level was derived.
    pub(super) fn explain_reached(self, id: VertexId, trail: &Trail, out: &mut Vec<Lit>) {
        let Scratch { demands, touched, .. } = self.scratch;
        let mut open = vec![id];
        while let Some(id) = open.pop() {
            if std::mem::replace(&mut demands[id as usize].is_queued, true) {
                continue;
            }
            touched.push(id);
            let (vertex, support) = (self.graph.vertex(id), self.fixpoint.supports[id as usize]);
            let mut inputs = self.graph.inputs(id);
            match &vertex.kind {
                Kind::Leaf(leaf) => leaf.explain_reached(trail, out),
                _ if support.level == vertex.floor => inputs = &[],
                Kind::Max if support.source != TANGLED => inputs = &inputs[support.source as usize..][..1],
                _ => {}
            }
            open.extend(inputs.iter().flat_map(|input| [input.vertex, input.guard]));
        }
        touched.drain(..).for_each(|id| demands[id as usize] = NO_DEMAND);
    }
}
