//! Landmarks as cuts: a founded Boolean's column may claim only what the open gates derive.
//!
//! Each leaf of the [graph](crate::relaxation::graph) is a *gate*, which a bit opens.

use bfasp_program::Interrupt;
use rand::Rng;
use rustc_hash::FxHashMap;

use super::Model;
use crate::relaxation::graph::{
    ArcId, Atom, Dual, Extraction, FAR, Graph, Literal, Meaning, Target, ascend, greedy, violated_landmarks,
};
use crate::relaxation::linear::{Bit, Row, Span};

/// The atoms and gates that have come up so far.
pub(super) struct GateDraft<'p> {
    pub(super) extraction: Extraction<'p>,
    pub(super) bits: FxHashMap<Literal, Bit>,
    claims: Vec<(Atom, Option<Bit>)>,
    seen: usize,
}

impl<'p> GateDraft<'p> {
    pub(super) fn new(mut extraction: Extraction<'p>) -> GateDraft<'p> {
        extraction.gates_sums = true;
        GateDraft { extraction, bits: FxHashMap::default(), claims: Vec::new(), seen: 0 }
    }

    pub(super) fn claim(&mut self, literal: Literal, bit: Bit) {
        self.claims.push((self.extraction.atom(literal), Some(bit)));
    }

    /// What the atoms mean that have come up since the last call.
    pub(super) fn new_meanings(&mut self) -> Vec<Meaning> {
        let meanings = &self.extraction.meanings;
        meanings[std::mem::replace(&mut self.seen, meanings.len())..].to_vec()
    }

    /// `None` if nothing is claimed.
    pub(super) fn finish(mut self, model: &mut Model, rows: &mut Vec<Row>) -> Option<Gates> {
        self.claims.extend(self.extraction.goals.iter().map(|&goal| (goal, None)));
        self.claims.first()?;
        let ledger = self.extraction.price_leaves(|_| 1);
        self.extraction.anchor_purchases(self.claims.iter().map(|&(atom, _)| atom));
        let graph = self.extraction.into_graph();
        let (mut bits, mut unpaired) = (Vec::new(), FxHashMap::default());
        for (arc, id) in graph.arcs.iter().zip(graph.arc_ids()) {
            bits.push(ledger.leaf(arc.origin).and_then(|leaf| self.bits.get(&leaf).copied()));
            // A single derivation of one atom never takes both arcs anyway.
            if let Some(guard) = bits[id].filter(|_| self.claims.len() > 1)
                && let Some(reverse) = unpaired.insert(arc.origin, id)
            {
                [bits[id], bits[reverse]] = model.add_sources(guard, rows).map(Some);
            }
        }
        Some(Gates { graph, bits, claims: self.claims })
    }
}

pub(super) struct Gates {
    graph: Graph,
    /// By arc: the bit that holds whenever it is a source. Without one it is always open.
    pub(super) bits: Vec<Option<Bit>>,
    /// Atoms that are derived when their bits hold, or always.
    claims: Vec<(Atom, Option<Bit>)>,
}

impl Gates {
    /// Adds rows that may cut `point` off, and returns the effort.
    pub(super) fn separate(
        &self,
        point: &[f64],
        spans: &[Span],
        random: &mut impl Rng,
        cuts: &mut Vec<Row>,
    ) -> u64 {
        let openings: Vec<_> =
            self.bits.iter().map(|bit| bit.map_or(f64::INFINITY, |bit| bit.truth(point))).collect();
        let (targets, mut work): (Vec<_>, _) = (self.targets(point).collect(), 0);
        let landmarks = violated_landmarks(&self.graph, &openings, &targets, random, &mut work);
        cuts.extend(
            landmarks.into_iter().filter_map(|(target, arcs)| self.row(arcs, self.claims[target].1, spans)),
        );
        work
    }

    /// The landmarks of a dual ascent for the atoms that `spans` require.
    pub(super) fn first_cuts(
        &self,
        model: &Model,
        spans: &[Span],
        interrupt: &Interrupt,
        work: &mut u64,
    ) -> Vec<Row> {
        let is_sure = |bit: Bit| spans[bit.column] == Span::point(bit.value.into());
        let required = self.claims.iter().filter(|(_, claim)| claim.is_none_or(is_sure));
        let goals: Vec<_> = required.map(|&(atom, _)| atom).collect();
        let costs = self.bits.iter().map(|bit| bit.map_or(0, |bit| model.price(bit))).collect();
        let dual = ascend(
            &self.graph,
            &goals,
            Dual::new(self.graph.root, costs).keeping_landmarks(),
            FAR,
            interrupt,
        );
        *work += dual.work;
        dual.landmarks.into_iter().filter_map(|arcs| self.row(arcs, None, spans)).collect()
    }

    /// The gates of a cheap derivation of the atoms that the point mostly claims.
    pub(super) fn cheap_gates(&self, point: &[f64], toll: impl Fn(Bit) -> f64, work: &mut u64) -> Vec<Bit> {
        let goals: Vec<_> =
            self.targets(point).filter(|target| target.amount > 0.5).map(|target| target.atom).collect();
        let costs =
            self.bits.iter().map(|bit| bit.map_or(0, |bit| (1e4 * toll(bit)).min(1e17) as i64)).collect();
        greedy(&self.graph, self.graph.root, &goals, costs, work)
            .into_iter()
            .filter_map(|arc| self.bits[arc])
            .collect()
    }

    fn targets(&self, point: &[f64]) -> impl Iterator<Item = Target> {
        self.claims
            .iter()
            .map(|&(atom, claim)| Target { atom, amount: claim.map_or(1.0, |bit| bit.truth(point)) })
    }

    fn row(&self, landmark: Vec<ArcId>, claim: Option<Bit>, spans: &[Span]) -> Option<Row> {
        let gates = landmark
            .into_iter()
            .map(|arc| self.bits[arc].expect("no landmark has an arc that is always open"));
        Bit::clause(gates.chain(claim.map(|bit| !bit)), spans)
    }
}
