//! The work on each node: solving, cutting, rounding, fixing by reduced cost, and branching.

use bfasp_program::Interrupt;

use super::branching::Brancher;
use super::nodes::{Node, Tree};
use super::pool::LinearProgram;
use super::root::{FIRST_SLICE, Root};
use super::{Formulation, Problem, nearest};
use crate::relaxation::linear::{Ending, Narrowing, Proof, Span, lowest};
use crate::tuning::RelaxationTuning;

/// One neighbourhood gets at most this part of the work so far.
const NEIGHBOURHOOD_SHARE: u64 = 6;
/// A solution is far from the bound if the gap is more than this part of the bound.
const FAR_GAP: u64 = 2;
/// A cut is taken if the point misses it by this much.
const WORTH_ADDING: f64 = 1e-5;
/// A round of cuts has stalled if it closes less than this share of the gap.
const STALL_AT_THE_ROOT: f64 = 0.01;
const STALL_AT_A_NODE: f64 = 0.1;

/// How the work on a node ended.
enum Verdict {
    Closed,
    Paused,
    Undecided,
}

/// What the current node belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// What is proved here holds of every point of interest.
    Root,
    Tree,
    Neighbourhood,
    /// A tree for any better solution at all.
    Dive,
}

/// What all trees share.
pub(super) struct Searcher {
    pub(super) linear: LinearProgram,
    pub(super) tuning: RelaxationTuning,
    /// They hold of every point that is cheaper than `cutoff`.
    pub(super) spans: Vec<Span>,
    cutoff: i64,
    /// Kept to fix more columns whenever the cutoff falls.
    pub(super) root_proof: Option<Proof>,
    pub(super) nodes: u64,
    /// Nodes that were split although the point was integral.
    pub(super) blind_nodes: u64,
    brancher: Brancher,
    narrowing: Narrowing,
    pub(super) root: Root,
    pub(super) mode: Mode,
    is_covering: bool,
    /// Whether the last search beside the whole tree was a dive.
    has_dived: bool,
    interrupt: Interrupt,
    /// The effort that the problem has spent for us: in all, on rounding, and on cuts below the root.
    delegated: u64,
    rounding_work: u64,
    separation_work: u64,
}

impl Searcher {
    pub(super) fn new(formulation: Formulation, tuning: RelaxationTuning, interrupt: Interrupt) -> Searcher {
        let Formulation { spans, costs, rows, cuts, decisions, branchable, is_covering } = formulation;
        let (narrowing, root) = (Narrowing::new(&rows, &spans), Root::new(&rows, &spans, tuning));
        let mut linear = LinearProgram::new(costs, &spans, rows, &tuning);
        linear.add_cuts(cuts, &spans);
        Searcher {
            brancher: Brancher::new(&spans, decisions, branchable, &tuning),
            narrowing,
            root,
            mode: Mode::Root,
            linear,
            tuning,
            spans,
            cutoff: i64::MAX,
            root_proof: None,
            nodes: 0,
            blind_nodes: 0,
            is_covering,
            has_dived: false,
            interrupt,
            delegated: 0,
            rounding_work: 0,
            separation_work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.own_work() + self.delegated
    }

    pub(super) fn own_work(&self) -> u64 {
        self.linear.work() + self.narrowing.work + self.root.cutter.work
    }

    pub(super) fn may_go_on(&self, until: u64) -> bool {
        self.work() < until && !self.interrupt.is_raised()
    }

    /// What the spans alone say of the cost.
    pub(super) fn least_cost(&self) -> i64 {
        lowest(&self.linear.costs.iter().copied().enumerate().collect::<Vec<_>>(), &self.spans) as i64
    }

    /// Works on the next node of a tree, and tells whether there was one.
    pub(super) fn step(&mut self, problem: &mut dyn Problem, tree: &mut Tree, until: u64) -> bool {
        self.heed_cutoff(problem);
        let Some(mut node) = tree.pop(self.cutoff) else { return false };
        self.linear.overhead += 10 * node.spans.len() as u64 + 400;
        let verdict = self.tighten(problem, &mut node, until);
        if self.mode == Mode::Root && !matches!(verdict, Verdict::Paused) {
            self.mode = Mode::Tree;
        }
        match verdict {
            Verdict::Closed => self.nodes += 1,
            Verdict::Paused => tree.resume_with(node),
            Verdict::Undecided => {
                self.nodes += 1;
                self.blind_nodes += u64::from(self.is_integral());
                let threshold = self.threshold();
                let dive = (self.mode == Mode::Dive)
                    .then(|| self.brancher.dive(&self.linear, &node.spans))
                    .flatten();
                if let Some(branches) =
                    dive.or_else(|| self.brancher.choose(&mut self.linear, &node.spans, threshold))
                {
                    tree.split(node, branches);
                } else {
                    let choice = nearest(self.linear.point(), &node.spans, self.brancher.decisions);
                    self.delegate(problem, |problem, _| problem.settle(&choice));
                }
            }
        }
        true
    }

    /// Searches where the current point and the best solution agree (Danna, Rothberg and Le Pape, 2005).
    /// While that is missing or far from the bound, every other search is a dive instead.
    pub(super) fn search_neighbourhood(&mut self, problem: &mut dyn Problem, bound: i64) {
        let is_far = self.cutoff.abs_diff(bound) > bound.unsigned_abs() / FAR_GAP;
        self.has_dived = self.cutoff == i64::MAX || (is_far && !self.has_dived && !self.is_covering);
        let (mut spans, best) =
            (self.spans.clone(), if self.has_dived { Vec::new() } else { problem.best_choice() });
        self.linear.overhead += 10 * spans.len() as u64;
        for ((span, &value), &best) in spans.iter_mut().zip(self.linear.point()).zip(&best) {
            if (value - best as f64).abs() < 0.01 && (span.lo..=span.hi).contains(&best) {
                *span = Span::point(best);
            }
        }
        let mode =
            std::mem::replace(&mut self.mode, if self.has_dived { Mode::Dive } else { Mode::Neighbourhood });
        let (nodes, share) = if self.has_dived {
            (spans.len() as u64, 1)
        } else {
            (self.tuning.neighbourhood_nodes, NEIGHBOURHOOD_SHARE)
        };
        let (last_node, cutoff) = (self.nodes + nodes, self.cutoff);
        let until =
            self.work() + self.work().min(NEIGHBOURHOOD_SHARE * self.tuning.longest_heuristic) / share;
        let mut tree = Tree::new(spans, i64::MIN);
        while self.nodes < last_node && self.may_go_on(until) && self.step(problem, &mut tree, until) {
            if self.has_dived && self.cutoff < cutoff {
                break;
            }
        }
        self.mode = mode;
    }

    /// Has the problem do something, and returns the effort that took.
    fn delegate(&mut self, problem: &mut dyn Problem, task: impl FnOnce(&mut dyn Problem, &Searcher)) -> u64 {
        let before = problem.work();
        task(problem, self);
        let work = problem.work() - before;
        self.delegated += work;
        self.heed_cutoff(problem);
        work
    }

    fn heed_cutoff(&mut self, problem: &dyn Problem) {
        if problem.cutoff() < self.cutoff {
            self.cutoff = problem.cutoff();
            self.narrow_for_good();
        }
    }

    /// Narrows the spans by the reduced costs at the root, by the plain costs, and by the root's bound.
    fn narrow_for_good(&mut self) {
        let (costs, spans) = (&self.linear.costs, &mut self.spans);
        let plain = Proof::new(costs.iter().copied(), spans, std::iter::empty());
        plain.iter().chain(&self.root_proof).for_each(|proof| proof.narrow(spans, self.cutoff));
        // The highest cost is the least of its negation, and no point falls short of the bound.
        if let Some(root) = &self.root_proof
            && let Some(mirror) = Proof::new(costs.iter().map(|cost| -cost), spans, std::iter::empty())
        {
            mirror.narrow(spans, 1i64.saturating_sub(root.bound()));
        }
        self.linear.overhead += 30 * spans.len() as u64;
        self.linear.fold_fixed(&self.spans);
    }

    /// A relaxation that costs more than this holds nothing better, by a margin for rounding.
    fn threshold(&self) -> f64 {
        self.cutoff as f64 - 0.95
    }

    fn is_integral(&self) -> bool {
        self.brancher.fractional(self.linear.point()).next().is_none()
    }

    /// Solves and cuts in turn, while the bound of a node keeps rising.
    fn tighten(&mut self, problem: &mut dyn Problem, node: &mut Node, until: u64) -> Verdict {
        let (is_root, mut trusts_cost) = (self.mode == Mode::Root, true);
        while node.keep_within(&self.spans) && self.narrowing.narrow(&mut node.spans) {
            if is_root {
                self.spans.clone_from(&node.spans);
            }
            // At first it yields sooner, in case clause learning is done in a moment.
            let slice = self.tuning.simplex_slice.min(FIRST_SLICE + self.work() / 2);
            let threshold = if trusts_cost { self.threshold() } else { f64::MAX };
            let ending = self.linear.simplex.solve(&node.spans, threshold, slice);
            let cost = self.linear.simplex.cost();
            if let Some(branch) = node.branch.take().filter(|_| ending != Ending::Infeasible) {
                self.brancher.observe(branch, cost.min(threshold));
            }
            let Some(proof) = self.linear.proof(ending, &node.spans) else { return Verdict::Undecided };
            node.bound = node.bound.max(proof.bound());
            if node.bound < self.cutoff && ending == Ending::Optimal {
                self.round(problem, &node.spans);
            }
            if node.bound >= self.cutoff {
                break;
            }
            proof.narrow(&mut node.spans, self.cutoff);
            if is_root && self.root_proof.as_ref().is_none_or(|best| proof.bound() >= best.bound()) {
                self.root_proof = Some(proof);
                self.narrow_for_good();
            }
            if !node.keep_within(&self.spans) {
                break;
            }
            // The proof may fall short of what floating point promised.
            trusts_cost &= ending != Ending::Stopped || cost <= threshold;
            if self.has_stalled(node, ending, cost) || (ending == Ending::Optimal && !self.cut(problem, node))
            {
                return Verdict::Undecided;
            }
            if !self.may_go_on(until) {
                return Verdict::Paused;
            }
        }
        Verdict::Closed
    }

    fn has_stalled(&mut self, node: &mut Node, ending: Ending, cost: f64) -> bool {
        let is_root = self.mode == Mode::Root;
        let (rounds, share) = if is_root {
            (self.tuning.root_stalls, STALL_AT_THE_ROOT)
        } else {
            (self.tuning.node_stalls, STALL_AT_A_NODE)
        };
        let patience = |is_premature: bool| {
            let is_covering = self.is_covering && (is_premature || is_root);
            rounds * if is_premature { 5 } else { 1 } * if is_covering { 5 } else { 1 }
        };
        // Branching does little for a point that is integral already, or not yet optimal.
        if ending != Ending::Optimal {
            return node.pivoting.note(cost, 1e-9 * cost.abs()) >= patience(true);
        }
        let gap = (self.cutoff as f64 - cost).max(0.03 * cost.abs()).min(cost.abs());
        let (rise, patience) = (cost - node.cutting.cost, patience(self.is_integral()));
        let stalls = node.cutting.note(cost, gap * share);
        if is_root {
            self.root.note(rise / gap, stalls > 0);
        }
        stalls >= patience
    }

    /// Adds rows that the point violates, from the pool or else new ones. Tells whether there is reason to
    /// solve again.
    fn cut(&mut self, problem: &mut dyn Problem, node: &Node) -> bool {
        let is_outside =
            |(value, span): (&f64, &Span)| *value < span.lo as f64 - 0.5 || *value > span.hi as f64 + 0.5;
        if self.linear.point().iter().zip(&node.spans).any(is_outside) {
            return true;
        }
        let (has_recalled, is_root) = (self.linear.recall(), self.mode == Mode::Root);
        // A cost that has fallen only lacks the rows that a search elsewhere sent to the pool.
        let is_stalling =
            is_root && node.cutting.stalls > 0 && node.cutting.is_held(self.linear.simplex.cost());
        if has_recalled && !is_stalling {
            return true;
        }
        let is_optional = !is_root && !self.is_integral();
        if is_optional && self.tuning.node_cutting_interval * self.separation_work > self.work() {
            return false;
        }
        let mut cuts = Vec::new();
        let work = self
            .delegate(problem, |problem, this| problem.separate(this.linear.point(), &this.spans, &mut cuts));
        cuts.retain(|row| row.violation(self.linear.point()) > WORTH_ADDING);
        if (is_stalling || (is_root && cuts.is_empty())) && !self.is_integral() {
            cuts.extend(self.root.cuts(&mut self.linear, &mut self.narrowing, &mut self.spans));
        }
        let has_any = !cuts.is_empty();
        self.linear.add_cuts(cuts, &self.spans);
        // A search that was in vain puts the next one off for longer.
        self.separation_work += u64::from(is_optional) * if has_any { work } else { 4 * work };
        has_any || has_recalled
    }

    /// Tries the choices that the current point suggests.
    fn round(&mut self, problem: &mut dyn Problem, spans: &[Span]) {
        if self.is_integral() {
            let choice = nearest(self.linear.point(), spans, self.brancher.decisions);
            self.delegate(problem, |problem, _| problem.check(&choice));
        }
        if self.tuning.rounding_interval * self.rounding_work <= self.work() {
            let work = self.work();
            self.rounding_work +=
                self.delegate(problem, |problem, this| problem.round(this.linear.point(), spans, work));
        }
    }
}
