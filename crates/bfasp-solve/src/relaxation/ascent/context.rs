//! What all the work on one graph shares: the best derivation, and the counts.

use bfasp_program::Interrupt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::edit::Subproblem;
use crate::relaxation::graph::{ArcId, Closure, Dual, Graph, Ledger, ascend};
use crate::tuning::RelaxationTuning;

pub(super) struct Context {
    pub(super) ledger: Ledger,
    /// Only derivations that cost less are of interest.
    pub(super) cutoff: i64,
    /// The leaves of the best derivation found here, and its cost if it has yet to be verified.
    pub(super) best: Vec<bool>,
    pub(super) unverified: Option<i64>,
    /// What each arc that chooses a root bears, or zero.
    pub(super) toll: i64,
    /// Whether the graph has so far said all that matters of the program.
    pub(super) is_faithful: bool,
    pub(super) tuning: RelaxationTuning,
    pub(super) random: ChaCha8Rng,
    pub(super) interrupt: Interrupt,
    pub(super) work: u64,
    pub(super) ascents: u64,
    pub(super) nodes: u64,
}

impl Context {
    /// Keeps a choice of arcs if, with the free ones, it is the best derivation so far. Returns its cost.
    pub(super) fn record(&mut self, problem: &Subproblem, arcs: &[ArcId]) -> i64 {
        let graph = &problem.graph;
        let cost = problem.paid + arcs.iter().map(|&arc| graph.arcs[arc].cost).sum::<i64>();
        if cost < self.cutoff {
            let mut closure = Closure::new(graph, |arc| graph.arcs[arc].cost == 0);
            arcs.iter().for_each(|&arc| _ = closure.open(arc));
            self.work += closure.work + 10 * self.best.len() as u64;
            if !closure.has_all_goals() {
                return i64::MAX;
            }
            let origins = closure.sources.iter().flatten().map(|&source| graph.arcs[source].origin);
            self.best = self.ledger.expand(origins.chain([problem.taken]).collect());
            (self.cutoff, self.unverified) = (cost, Some(cost));
        }
        cost
    }

    /// For each arc, whether the best derivation has paid for it.
    pub(super) fn best_arcs(&mut self, graph: &Graph) -> Vec<bool> {
        let is_within = self.ledger.within(&self.best);
        self.work += 4 * (self.best.len() + self.ledger.mark() + graph.arcs.len()) as u64;
        graph.arcs.iter().map(|arc| is_within(arc.origin)).collect()
    }

    /// A dual ascent that differs from run to run.
    pub(super) fn ascend(&mut self, problem: &Subproblem) -> Dual {
        let (graph, mut goals) = (&problem.graph, problem.graph.goals.clone());
        goals.shuffle(&mut self.random);
        let root = *goals.choose(&mut self.random).filter(|_| graph.is_undirected).unwrap_or(&graph.root);
        let mut start = Dual::new(root, graph.costs());
        if !self.is_faithful {
            start.most_work = self.tuning.unfaithful_work;
        }
        let dual = ascend(graph, &goals, start, self.cutoff - problem.paid, &self.interrupt);
        (self.work, self.ascents) = (self.work + dual.work, self.ascents + 1);
        dual
    }
}
