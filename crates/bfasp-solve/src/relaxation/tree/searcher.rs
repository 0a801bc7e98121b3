//! The work on each node: solving, cutting, rounding, fixing by reduced cost, and branching.

use bfasp_program::Interrupt;

use super::branching::Brancher;
use super::nodes::{Node, Tree};
use super::pool::LinearProgram;
use super::{Formulation, Problem, nearest};
use crate::relaxation::cuts::Cutter;
use crate::relaxation::linear::{Ending, Narrowing, Proof, Row, Span, lowest};
use crate::tuning::RelaxationTuning;

/// The work that the simplex method, and each kind of general cut, may do before anything else has been done.
const FIRST_SLICE: u64 = 200_000;
/// One neighbourhood gets at most this part of the work so far.
const NEIGHBOURHOOD_SHARE: u64 = 6;
/// A solution is far from the bound if the gap is more than this part of the bound.
const FAR_GAP: u64 = 2;
/// A round of cuts has stalled if it closes less than this share of the gap.
const STALL_AT_THE_ROOT: f64 = 0.01;
const STALL_AT_A_NODE: f64 = 0.1;

/// How the work on a node ended.
enum Verdict {
    Closed,
    Paused,
    Undecided,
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
    cutter: Cutter,
    /// The work of the linear program when general cuts were last sought.
    cut_at: u64,
    /// How many rounds with general cuts have stalled, less those since that have not, and whether the last had any.
    general_stalls: u32,
    has_general_cuts: bool,
    is_covering: bool,
    /// Whether the whole tree's root is still being cut.
    pub(super) is_at_root: bool,
    /// Whether the current tree is a neighbourhood, and whether any better solution is all that it is for.
    is_aside: bool,
    is_diving: bool,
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
        let (narrowing, cutter) = (Narrowing::new(&rows, &spans), Cutter::new(&rows, &spans, tuning));
        let mut linear = LinearProgram::new(costs, &spans, rows, &tuning);
        linear.add_cuts(cuts, &spans);
        Searcher {
            brancher: Brancher::new(&spans, decisions, branchable, &tuning),
            narrowing,
            cutter,
            cut_at: 0,
            general_stalls: 0,
            has_general_cuts: false,
            linear,
            tuning,
            spans,
            cutoff: i64::MAX,
            root_proof: None,
            nodes: 0,
            blind_nodes: 0,
            is_covering,
            is_at_root: true,
            is_aside: false,
            is_diving: false,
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
        self.linear.work() + self.narrowing.work + self.cutter.work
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
        self.is_at_root &= self.is_aside || matches!(verdict, Verdict::Paused);
        match verdict {
            Verdict::Closed => self.nodes += 1,
            Verdict::Paused => tree.resume_with(node),
            Verdict::Undecided => {
                self.nodes += 1;
                self.blind_nodes += u64::from(self.is_integral());
                let threshold = self.threshold();
                let dive = self.is_diving.then(|| self.brancher.dive(&self.linear, &node.spans)).flatten();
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
        (self.is_aside, self.is_diving) = (true, self.has_dived);
        let (nodes, share) = if self.is_diving {
            (spans.len() as u64, 1)
        } else {
            (self.tuning.neighbourhood_nodes, NEIGHBOURHOOD_SHARE)
        };
        let (last_node, cutoff) = (self.nodes + nodes, self.cutoff);
        let until =
            self.work() + self.work().min(NEIGHBOURHOOD_SHARE * self.tuning.longest_heuristic) / share;
        let mut tree = Tree::new(spans, i64::MIN);
        while self.nodes < last_node && self.may_go_on(until) && self.step(problem, &mut tree, until) {
            if self.is_diving && self.cutoff < cutoff {
                break;
            }
        }
        (self.is_aside, self.is_diving) = (false, false);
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

    fn is_cutting_root(&self) -> bool {
        self.is_at_root && !self.is_aside
    }

    fn is_integral(&self) -> bool {
        self.brancher.fractional(self.linear.point()).next().is_none()
    }

    /// Solves and cuts in turn, while the bound of a node keeps rising.
    fn tighten(&mut self, problem: &mut dyn Problem, node: &mut Node, until: u64) -> Verdict {
        let (is_root, mut trusts_cost) = (self.is_cutting_root(), true);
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
            if is_root && proof.bound() == node.bound {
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
        let (rounds, share) = match self.is_cutting_root() {
            true => (self.tuning.root_stalls, STALL_AT_THE_ROOT),
            false => (self.tuning.node_stalls, STALL_AT_A_NODE),
        };
        let patience = |is_premature: bool| {
            let is_covering = self.is_covering && (is_premature || self.is_cutting_root());
            rounds * if is_premature { 5 } else { 1 } * if is_covering { 5 } else { 1 }
        };
        // Branching does little for a point that is integral already, or not yet optimal.
        if ending != Ending::Optimal {
            return node.pivoting.note(cost, 1e-9 * cost.abs()) >= patience(true);
        }
        let gap = (self.cutoff as f64 - cost).max(0.03 * cost.abs()).min(cost.abs());
        let (stalls, patience) = (node.cutting.note(cost, gap * share), patience(self.is_integral()));
        if self.is_cutting_root() && std::mem::take(&mut self.has_general_cuts) {
            self.general_stalls =
                if stalls == 0 { self.general_stalls.saturating_sub(1) } else { self.general_stalls + 1 };
        }
        stalls >= patience
    }

    /// Adds rows that the point violates, from the pool or else new ones. Tells whether there is reason to
    /// solve again.
    fn cut(&mut self, problem: &mut dyn Problem, node: &Node) -> bool {
        let is_outside =
            |(value, span): (&f64, &Span)| *value < span.lo as f64 - 0.5 || *value > span.hi as f64 + 0.5;
        if self.linear.point().iter().zip(&node.spans).any(is_outside) || self.linear.recall() {
            return true;
        }
        let is_optional = !self.is_cutting_root() && !self.is_integral();
        if is_optional && self.tuning.node_cutting_interval * self.separation_work > self.work() {
            return false;
        }
        let mut cuts = Vec::new();
        let work = self
            .delegate(problem, |problem, this| problem.separate(this.linear.point(), &this.spans, &mut cuts));
        cuts.retain(|row| row.violation(self.linear.point()) > 1e-5);
        if self.is_cutting_root() && (cuts.is_empty() || node.cutting.stalls > 0) && !self.is_integral() {
            cuts.extend(self.general_cuts());
        }
        if self.is_cutting_root() && std::env::var("TRACE").is_ok() {
            eprintln!(
                "cost {:.2} cutoff {} rows {} cuts {} terms {} work {} lp {} cutter {} narrow {} frac {}",
                self.linear.simplex.cost(),
                self.cutoff,
                self.linear.parts().1.len(),
                cuts.len(),
                cuts.iter().map(|c| c.terms.len()).sum::<usize>(),
                self.work() / 1000,
                self.linear.work() / 1000,
                self.cutter.work / 1000,
                self.narrowing.work / 1000,
                self.brancher.fractional(self.linear.point()).count()
            );
        }
        let has_any = self.linear.add_violated(cuts, &self.spans);
        // A search that was in vain puts the next one off for longer.
        self.separation_work += u64::from(is_optional) * if has_any { work } else { 4 * work };
        has_any
    }

    fn general_cuts(&mut self) -> Vec<Row> {
        let since = self.linear.work() - std::mem::replace(&mut self.cut_at, self.linear.work());
        let allowance =
            (self.tuning.cutting_share * (since + self.linear.work() / 8 + FIRST_SLICE) as f64) as u64;
        if self.general_stalls >= self.tuning.general_stalls || !self.narrowing.narrow(&mut self.spans) {
            return Vec::new();
        }
        self.has_general_cuts = true;
        let (simplex, rows) = self.linear.parts();
        self.cutter.separate((simplex, &rows), (&mut self.narrowing, &self.spans), allowance)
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
