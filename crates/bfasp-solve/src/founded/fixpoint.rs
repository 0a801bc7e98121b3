//! The most that could still be justified, kept up to date as leaves fall.
//!
//! Each vertex remembers what gave it its level, and when. A fall resets just the vertices that
//! depended on it and have no other support older than themselves; those then rise again to their
//! least fixpoint. No level ever counts down around a cycle.

use std::collections::{BinaryHeap, VecDeque};

use super::graph::{CAP, Graph, Kind, Level, NOTHING, VertexId, is_finite, rounded_up, total};
use super::leap::Window;
use crate::engine::Context;

/// The source of a vertex that may depend on any input, even through its own earlier levels.
pub(super) const TANGLED: u32 = u32::MAX - 1;
const NO_CHANGE: u32 = u32::MAX;
/// Even a vertex that is slowing down jumps after this many steps.
const SLOWEST: u32 = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub(super) struct Support {
    pub(super) level: Level,
    /// When it got its level. It cannot depend on a vertex with a later stamp.
    stamp: u64,
    /// For a comparison, a loss that its older inputs can surely bear.
    slack: i64,
    /// For a maximum, the place of the input that gave the level.
    pub(super) source: u32,
    /// The entry of the history that holds what it was before.
    change: u32,
}

/// What is known of a vertex while it rises again.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rise {
    /// Its level before the reset, or its cap if that is lower.
    pub(super) limit: Level,
    /// For a maximum, its best offer so far and the input's place.
    offer: Level,
    place: u32,
    steps: u32,
    /// Its levels when the steps last numbered a power of two, the earlier first.
    milestones: [Level; 2],
    is_reset: bool,
    is_queued: bool,
}

impl Rise {
    /// At a power of two of steps: whether it climbs as fast as ever, and so is not converging.
    fn keeps_pace(&mut self, level: Level) -> bool {
        let [earlier, later] = self.milestones.map(i128::from);
        self.milestones = [self.milestones[1], level];
        10 * (i128::from(level) - later) >= 19 * (later - earlier)
    }
}

/// Vertices that wait: the highest key first, or in order of arrival.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    by_key: BinaryHeap<(Level, VertexId)>,
    in_order: VecDeque<VertexId>,
}

impl Agenda {
    #[inline]
    pub(super) fn push(&mut self, id: VertexId, key: Option<Level>) {
        match key {
            Some(key) => self.by_key.push((key, id)),
            None => self.in_order.push_back(id),
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<VertexId> {
        self.in_order.pop_front().or_else(|| self.by_key.pop().map(|(_, id)| id))
    }
}

#[derive(Debug)]
pub(super) struct Fixpoint {
    pub(super) supports: Vec<Support>,
    /// The levels at the root.
    pub(super) root: Vec<Level>,
    history: Vec<(VertexId, Support)>,
    /// Search levels, each with the length of the history before it.
    marks: Vec<(u32, usize)>,
    pub(super) rises: Vec<Rise>,
    /// The vertices that the last update reset.
    pub(super) reset: Vec<VertexId>,
    agenda: Agenda,
    /// Vertices whose readers have yet to hear how far they fell.
    fallen: Vec<(VertexId, i64)>,
    clock: u64,
    /// After so many steps a vertex that keeps its pace jumps to its limit, unless the fixpoint must be exact.
    patience: u32,
    /// Whether a level, or a bound taken from one, may be too high.
    pub(super) is_loose: bool,
}

impl Fixpoint {
    pub(super) fn new(graph: &Graph, patience: u32) -> Fixpoint {
        let root: Vec<_> = graph.vertices.iter().map(|vertex| vertex.ceiling).collect();
        Fixpoint {
            supports: root
                .iter()
                .map(|&level| Support { level, stamp: 0, slack: 0, source: 0, change: NO_CHANGE })
                .collect(),
            rises: vec![Rise::default(); root.len()],
            root,
            history: Vec::new(),
            marks: Vec::new(),
            reset: Vec::new(),
            agenda: Agenda::default(),
            fallen: Vec::new(),
            clock: 0,
            patience,
            is_loose: false,
        }
    }

    #[inline]
    pub(super) fn level(&self, id: VertexId) -> Level {
        self.supports[id as usize].level
    }

    /// The present, for [`Fixpoint::level_at`].
    pub(super) fn time(&self) -> u32 {
        self.history.len() as u32
    }

    #[inline]
    pub(super) fn level_at(&self, id: VertexId, time: u32) -> Level {
        let mut support = &self.supports[id as usize];
        while support.change != NO_CHANGE && support.change >= time {
            support = &self.history[support.change as usize].1;
        }
        support.level
    }

    pub(super) fn backtrack(&mut self, search_level: u32) {
        while let Some((_, length)) = self.marks.pop_if(|(marked, _)| *marked > search_level) {
            self.history.drain(length..).rev().for_each(|(id, support)| self.supports[id as usize] = support);
        }
    }

    /// Gives a vertex a lower level, which going back will undo.
    #[inline]
    fn lower(&mut self, id: VertexId, level: Level, search_level: u32) {
        let support = &mut self.supports[id as usize];
        if search_level > 0 {
            if self.marks.last().is_none_or(|&(marked, _)| marked < search_level) {
                self.marks.push((search_level, self.history.len()));
            }
            self.history.push((id, *support));
            support.change = self.history.len() as u32 - 1;
        }
        *support = Support { level, stamp: 0, slack: 0, source: 0, ..*support };
    }

    /// Brings all levels up to date after these leaves may have fallen.
    pub(super) fn update(
        &mut self,
        graph: &Graph,
        leaves: impl Iterator<Item = VertexId>,
        context: &mut Context<'_>,
    ) {
        self.reset.clear();
        self.read(graph, leaves, context);
        while let Some((id, fall)) = self.fallen.pop() {
            let readers = graph.readers.get(id as usize);
            *context.work += readers.len() as u64;
            for &(reader, place) in readers {
                if !self.rises[reader as usize].is_reset && !self.survives(graph, reader, place, fall) {
                    self.fallen.push((reader, distance(self.level(reader), graph.vertex(reader).floor)));
                    self.take_back(graph, reader, context.level());
                }
            }
        }
        self.rise(graph, false, context);
    }

    /// Works all levels out from the floors.
    pub(super) fn rebuild(&mut self, graph: &Graph, is_exact: bool, context: &mut Context<'_>) {
        self.reset.clear();
        self.read(graph, graph.ids(), context);
        self.fallen.clear();
        for id in graph.ids().filter(|&id| graph.leaf(id).is_none()) {
            self.take_back(graph, id, context.level());
        }
        self.rise(graph, is_exact, context);
    }

    fn read(&mut self, graph: &Graph, leaves: impl Iterator<Item = VertexId>, context: &Context<'_>) {
        for (id, leaf) in leaves.filter_map(|id| Some((id, graph.leaf(id)?))) {
            let level = leaf.level(context);
            if level < self.level(id) {
                self.fallen.push((id, distance(self.level(id), level)));
                self.lower(id, level, context.level());
                if context.level() == 0 {
                    self.root[id as usize] = level;
                }
            }
        }
    }

    fn take_back(&mut self, graph: &Graph, id: VertexId, search_level: u32) {
        let vertex = graph.vertex(id);
        let limit = self.level(id).min(vertex.cap.map_or(Level::MAX, |cap| self.level(cap)));
        self.rises[id as usize] = Rise { limit, offer: NOTHING, is_reset: true, ..Rise::default() };
        self.lower(id, vertex.floor, search_level);
        self.reset.push(id);
    }

    /// Whether a vertex keeps its level though the input in `place` fell.
    #[inline]
    fn survives(&mut self, graph: &Graph, id: VertexId, place: u32, fall: i64) -> bool {
        let (vertex, Support { level, stamp, slack, source, .. }) =
            (graph.vertex(id), self.supports[id as usize]);
        let older = |input: VertexId| match self.supports[input as usize] {
            support if support.stamp < stamp => support.level,
            _ => graph.vertex(input).floor,
        };
        match vertex.kind {
            _ if level == vertex.floor => true,
            _ if place == CAP => vertex.cap.is_some_and(|cap| self.level(cap) >= level),
            _ if source == TANGLED => false,
            Kind::Max if source != place => true,
            Kind::Max => {
                let inputs = graph.inputs(id);
                let mut places = (place as usize..inputs.len()).chain(0..place as usize);
                let other = places.find(|&other| inputs[other].offer(older) >= level);
                other.map(|other| self.supports[id as usize].source = other as u32).is_some()
            }
            Kind::Min => older(graph.inputs(id)[place as usize].vertex) >= level,
            Kind::Step { constant } => {
                let inputs = graph.inputs(id);
                let slack = match slack.saturating_sub(fall.saturating_mul(inputs[place as usize].weight)) {
                    left @ 0.. => left,
                    _ => total(constant, inputs, older).map_or_else(|infinity| infinity.min(0), rounded_up),
                };
                self.supports[id as usize].slack = slack;
                slack >= 0
            }
            _ => false,
        }
    }

    /// Raises the reset vertices to their least fixpoint, or past it if they take too many steps.
    fn rise(&mut self, graph: &Graph, is_exact: bool, context: &mut Context<'_>) {
        for index in 0..self.reset.len() {
            let id = self.reset[index];
            match graph.vertex(id).kind {
                _ if self.rises[id as usize].limit <= self.level(id) => {}
                Kind::Max => {
                    (0..graph.inputs(id).len() as u32).for_each(|place| self.notify(graph, id, place))
                }
                _ => self.notify(graph, id, 0),
            }
            *context.work += 2 + graph.inputs(id).len() as u64;
        }
        let mut window = Window::default();
        while let Some(id) = self.agenda.pop() {
            let before = self.level(id);
            if !std::mem::take(&mut self.rises[id as usize].is_queued) || !self.step(graph, id, is_exact) {
                continue;
            }
            *context.work += 2 + graph.readers.get(id as usize).len() as u64;
            self.announce(graph, id);
            if is_exact && self.rises[id as usize].steps > self.patience {
                for (id, level) in window.record(graph, self, id, self.rises[id as usize].place, before) {
                    self.supports[id as usize].level = level;
                    self.announce(graph, id);
                }
            }
            if context.interrupt.is_raised() {
                break;
            }
        }
        for &id in &self.reset {
            self.rises[id as usize].is_reset = false;
            if context.level() == 0 {
                self.root[id as usize] = self.supports[id as usize].level;
            }
        }
    }

    /// Gives a vertex what its inputs justify. Returns whether that is more than it had.
    #[inline]
    fn step(&mut self, graph: &Graph, id: VertexId, is_exact: bool) -> bool {
        let Rise { limit, offer, place, steps, .. } = self.rises[id as usize];
        let is_max = matches!(graph.vertex(id).kind, Kind::Max);
        let mut level = limit.min(if is_max { offer } else { graph.evaluate(id, |input| self.level(input)) });
        if level <= self.level(id) {
            return false;
        }
        let may_jump = steps.is_power_of_two() && !is_exact;
        if may_jump
            && (self.rises[id as usize].keeps_pace(level) || steps >= SLOWEST)
            && steps >= self.patience
        {
            (level, self.is_loose) = (limit, true);
        }
        self.rises[id as usize].steps = steps.saturating_add(1);
        self.clock += 1;
        let support = &mut self.supports[id as usize];
        (support.level, support.stamp, support.source) =
            (level, self.clock, if steps > 0 { TANGLED } else { place });
        true
    }

    #[inline]
    fn announce(&mut self, graph: &Graph, id: VertexId) {
        for &(reader, place) in graph.readers.get(id as usize) {
            let rise = &self.rises[reader as usize];
            if rise.is_reset && rise.limit > self.level(reader) {
                self.notify(graph, reader, place);
            }
        }
    }

    /// Puts a vertex on the agenda if its input in `place` may raise it.
    #[inline]
    fn notify(&mut self, graph: &Graph, id: VertexId, place: u32) {
        let mut key = None;
        if matches!(graph.vertex(id).kind, Kind::Max) {
            let offer = graph.inputs(id)[place as usize].offer(|input| self.level(input));
            let rise = &mut self.rises[id as usize];
            if offer <= rise.offer.max(self.supports[id as usize].level) || rise.offer >= rise.limit {
                return;
            }
            (rise.offer, rise.place) = (offer, place);
            key = graph.is_descending.then_some(offer.min(rise.limit));
        }
        if !std::mem::replace(&mut self.rises[id as usize].is_queued, true) || key.is_some() {
            self.agenda.push(id, key);
        }
    }
}

/// How far a level fell, and as far as can be if either end is not finite.
fn distance(from: Level, to: Level) -> i64 {
    if is_finite(from) && is_finite(to) { from - to } else { i64::MAX }
}
