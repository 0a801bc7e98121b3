//! Branch-and-cut (Padberg and Rinaldi, 1991), for any [`Problem`] that can find cuts and check choices.
//!
//! Invariant: each point that is cheaper than the problem's cutoff lies in an open node. Nodes are closed
//! only by [exact proofs](super::linear::Proof) or once all decisions are fixed, so floating point decides
//! only how fast the answer comes.

mod branching;
mod nodes;
mod pool;
mod root;
mod searcher;

use bfasp_program::Interrupt;

use self::nodes::Tree;
use self::searcher::{Mode, Searcher};
use super::linear::{Proof, Row, Span};
use crate::statistics::Statistics;
use crate::tuning::RelaxationTuning;

/// The tree starts afresh if the root has overtaken it by one part in this of the gap.
const RESTART_GAIN: u64 = 50;

/// Columns and rows, in which every solution has an integer point that costs no more.
pub(crate) struct Formulation {
    pub(crate) spans: Vec<Span>,
    pub(crate) costs: Vec<i64>,
    pub(crate) rows: Vec<Row>,
    /// Rows that separation could find again.
    pub(crate) cuts: Vec<Row>,
    /// So many columns, from the first on, are decisions: they determine a solution.
    pub(crate) decisions: usize,
    /// Of so many columns, from the first on, the binary ones may be branched on too.
    pub(crate) branchable: usize,
    /// Whether the cuts are all there is to the problem, so that no integral point is worth branching on.
    pub(crate) is_covering: bool,
}

/// What branch-and-cut asks of whoever knows what the columns mean.
pub(crate) trait Problem {
    /// Only points that cost less are of interest. It never rises.
    fn cutoff(&self) -> i64;

    /// The effort that these methods have spent.
    fn work(&self) -> u64;

    /// Adds rows that may cut `point` off. They hold of all solutions of interest, which lie within `spans`.
    fn separate(&mut self, point: &[f64], spans: &[Span], cuts: &mut Vec<Row>);

    /// Lowers the cutoff if these values of the decisions give a cheaper solution.
    fn check(&mut self, choice: &[i64]);

    /// Like `check`, for a choice that nothing else will cover.
    fn settle(&mut self, choice: &[i64]) {
        self.check(choice);
    }

    /// Looks for a solution near a fractional point, for a part of the `work` done so far.
    fn round(&mut self, point: &[f64], spans: &[Span], work: u64);

    /// The decisions of the best solution, or none.
    fn best_choice(&mut self) -> Vec<i64>;
}

/// Each decision at the integer nearest to the point.
pub(crate) fn nearest(point: &[f64], spans: &[Span], decisions: usize) -> Vec<i64> {
    let rounded = |(value, span): (&f64, &Span)| (value.round() as i64).min(span.hi).max(span.lo);
    point.iter().zip(spans).take(decisions).map(rounded).collect()
}

/// A resumable search for the cheapest point.
pub(crate) struct BranchAndCut {
    searcher: Searcher,
    tree: Tree,
    /// The tree so far, while the root is cut again.
    suspended: Option<Tree>,
    /// The work at which that happens, once the root is done, and at which the next neighbourhood is searched.
    next_root: Option<u64>,
    next_neighbourhood: u64,
}

impl BranchAndCut {
    pub(crate) fn new(
        formulation: Formulation,
        tuning: RelaxationTuning,
        interrupt: Interrupt,
    ) -> BranchAndCut {
        let searcher = Searcher::new(formulation, tuning, interrupt);
        let tree = Tree::new(searcher.spans.clone(), searcher.least_cost());
        BranchAndCut { searcher, tree, suspended: None, next_root: None, next_neighbourhood: 0 }
    }

    /// Searches for about `budget` effort.
    pub(crate) fn run(&mut self, problem: &mut dyn Problem, budget: u64) {
        let until = self.searcher.work() + budget;
        while self.searcher.may_go_on(until) && self.searcher.step(problem, &mut self.tree, until) {
            let (bound, searcher) = (self.bound(), &mut self.searcher);
            let (Some(bound), before) = (bound, searcher.work()) else { return };
            if (searcher.mode == Mode::Tree || before > searcher.tuning.early_dive)
                && before >= self.next_neighbourhood
            {
                searcher.search_neighbourhood(problem, bound);
                self.next_neighbourhood =
                    before + searcher.tuning.neighbourhood_interval * (searcher.work() - before);
            }
            if searcher.mode == Mode::Tree {
                self.revisit_root(bound, problem.cutoff());
            }
        }
    }

    /// Goes back to the root when that is due. Afterwards the tree so far goes on, unless the root has overtaken it.
    fn revisit_root(&mut self, bound: i64, cutoff: i64) {
        let searcher = &mut self.searcher;
        if let Some(first) = self.suspended.take() {
            if first.bound().is_none_or(|earlier| {
                bound.abs_diff(earlier) <= cutoff.abs_diff(earlier).min(earlier.unsigned_abs()) / RESTART_GAIN
            }) {
                self.tree = first;
            }
            self.tree.raise(bound);
        }
        let (work, tuning) = (searcher.own_work(), searcher.tuning);
        if work >= *self.next_root.get_or_insert(tuning.root_interval * (work + tuning.early_dive / 8)) {
            self.next_root = None;
            searcher.root.revisit();
            searcher.mode = Mode::Root;
            self.suspended =
                Some(std::mem::replace(&mut self.tree, Tree::new(searcher.spans.clone(), bound)));
        }
    }

    /// No point that is cheaper than the cutoff costs less. `None` if there is no such point.
    pub(crate) fn bound(&self) -> Option<i64> {
        self.tree.bound()
    }

    /// What holds of all such points: their spans, and the best proof at the root once that is done.
    pub(crate) fn root(&self) -> (&[Span], Option<&Proof>) {
        (&self.searcher.spans, self.searcher.root_proof.as_ref().filter(|_| self.searcher.mode != Mode::Root))
    }

    /// Whether the relaxation often takes for a solution what is none, and finds no cut against it.
    pub(crate) fn is_blind(&self) -> bool {
        4 * self.searcher.blind_nodes > self.searcher.nodes
    }

    /// Its own effort, without the problem's.
    pub(crate) fn work(&self) -> u64 {
        self.searcher.own_work()
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::default();
        statistics.relaxation.nodes = self.searcher.nodes;
        statistics.relaxation.cuts = self.searcher.linear.cuts;
        statistics.relaxation.pivots = self.searcher.linear.simplex.pivots;
        statistics
    }
}
