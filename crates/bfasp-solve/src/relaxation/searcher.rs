//! The work on each node: solving, cutting, rounding, fixing by reduced cost, and branching.

use bfasp_program::{Interrupt, Program};

use super::branching::{Brancher, is_fractional};
use super::cuts::LinearProgram;
use super::judge::Judge;
use super::model::Model;
use super::proof::Proof;
use super::rounding;
use super::row::Span;
use super::simplex::Ending;
use super::tree::{Node, Tree};
use crate::Options;

/// The simplex method yields after so many pivots, so that budgets and the interrupt are heeded.
const PIVOTS_AT_A_TIME: usize = 200;
/// All else gets this many times the work that rounding gets.
const ROUNDING_RELUCTANCE: u64 = 12;
/// The most work on one rounding, and on one neighbourhood.
const LONGEST_HEURISTIC: u64 = 20_000_000;
const NEIGHBOURHOOD_NODES: u64 = 40;
/// One neighbourhood gets at most this part of the work so far.
const NEIGHBOURHOOD_SHARE: u64 = 6;

/// Cutting stops after so many rounds in a row that each close less than this share of the gap.
#[derive(Clone, Copy)]
struct Persistence {
    rounds: u32,
    share: f64,
}

const AT_THE_ROOT: Persistence = Persistence { rounds: 8, share: 0.01 };
const AT_A_NODE: Persistence = Persistence { rounds: 2, share: 0.1 };

/// How the work on a node ended.
enum Verdict {
    Closed,
    Paused,
    Undecided,
}

/// What all trees share. Costs here leave out the model's constant.
pub(super) struct Searcher<'p> {
    pub(super) linear: LinearProgram,
    pub(super) judge: Judge<'p>,
    pub(super) nodes: u64,
    /// Nodes that were split although the point was integral.
    pub(super) blind_nodes: u64,
    brancher: Brancher,
    interrupt: Interrupt,
    eager: bool,
    /// Kept to fix more columns whenever the cutoff falls.
    root_proof: Option<Proof>,
    roundings: usize,
    rounding_work: u64,
}

impl<'p> Searcher<'p> {
    pub(super) fn new(program: &'p Program, model: Model, options: &Options) -> Searcher<'p> {
        Searcher {
            judge: Judge::new(program, &model),
            brancher: Brancher::new(model.spans.len()),
            linear: LinearProgram::new(model, options.eager),
            nodes: 0,
            blind_nodes: 0,
            interrupt: options.interrupt.clone(),
            eager: options.eager,
            root_proof: None,
            roundings: 0,
            rounding_work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.linear.simplex.work + self.judge.work
    }

    pub(super) fn may_go_on(&self, until: u64) -> bool {
        self.work() < until && !self.interrupt.is_raised()
    }

    /// Works on the next node of a tree, and tells whether there was one.
    pub(super) fn step(&mut self, tree: &mut Tree, until: u64) -> bool {
        if let Some(proof) = &self.root_proof {
            proof.narrow(&mut tree.spans, self.judge.cutoff);
        }
        let Some(mut node) = tree.pop(self.judge.cutoff) else { return false };
        self.linear.simplex.work += 20 * node.spans.len() as u64 + 200;
        match self.tighten(&mut node, until) {
            Verdict::Closed => self.nodes += 1,
            Verdict::Paused => tree.resume_with(node),
            Verdict::Undecided => {
                self.nodes += 1;
                self.blind_nodes += u64::from(self.is_integral());
                let threshold = self.threshold();
                if let Some(branches) = self.brancher.choose(&mut self.linear, &node.spans, threshold) {
                    tree.split(node, branches);
                } else {
                    let model = &self.linear.model;
                    self.judge.consider(model, &rounding::nearest(model, self.linear.point(), &node.spans));
                }
            }
        }
        true
    }

    /// Searches where the current point and the best solution agree (Danna, Rothberg and Le Pape, 2005).
    pub(super) fn search_neighbourhood(&mut self, whole: &Tree) {
        if self.judge.best_choice.is_empty() {
            return;
        }
        let mut spans = whole.spans.clone();
        for ((span, &value), &best) in spans.iter_mut().zip(self.linear.point()).zip(&self.judge.best_choice)
        {
            if (value - best as f64).abs() < 0.01 && (span.lo..=span.hi).contains(&best) {
                *span = Span { lo: best, hi: best };
            }
        }
        let last_node = self.nodes + NEIGHBOURHOOD_NODES;
        let share = if self.eager { u64::MAX } else { self.work() / NEIGHBOURHOOD_SHARE };
        let until = self.work() + share.min(LONGEST_HEURISTIC);
        let mut tree = Tree::new(spans, i64::MIN);
        while self.nodes < last_node && self.may_go_on(until) && self.step(&mut tree, until) {}
    }

    /// A relaxation that costs more than this holds nothing better, by a margin for rounding.
    fn threshold(&self) -> f64 {
        self.judge.cutoff as f64 - 0.95
    }

    /// Whether the point leaves nothing fractional to branch on.
    fn is_integral(&self) -> bool {
        let (model, point) = (&self.linear.model, self.linear.point());
        !(0..point.len()).any(|column| is_fractional(point[column]) && model.can_branch_on(column))
    }

    /// Solves and cuts in turn, while the bound of a node keeps rising.
    fn tighten(&mut self, node: &mut Node, until: u64) -> Verdict {
        let is_root = self.nodes == 0;
        let persistence = if is_root && !self.eager { AT_THE_ROOT } else { AT_A_NODE };
        let mut threshold = self.threshold();
        while node.spans.iter().all(|span| span.lo <= span.hi) {
            // At first it yields sooner, in case clause learning is done in a moment.
            let pivots = PIVOTS_AT_A_TIME.min(30 + self.work() as usize / 20_000);
            let ending = self.linear.simplex.solve(&node.spans, threshold, pivots);
            let cost = self.linear.simplex.cost();
            if let Some(branch) = node.branch.take().filter(|_| ending != Ending::Infeasible) {
                self.brancher.observe(branch, cost.min(threshold));
            }
            let Some(proof) = self.linear.proof(ending, &node.spans) else { return Verdict::Undecided };
            node.bound = node.bound.max(proof.bound());
            if node.bound < self.judge.cutoff && ending == Ending::Optimal {
                self.round(&node.spans);
            }
            if node.bound >= self.judge.cutoff {
                break;
            }
            proof.narrow(&mut node.spans, self.judge.cutoff);
            if is_root {
                self.root_proof = Some(proof);
            }
            if ending == Ending::Stopped && cost > threshold {
                // The proof fell short of what floating point promised.
                threshold = f64::MAX;
            }
            let gap = (self.judge.cutoff as f64 - cost).max(0.03 * cost.abs()).min(cost.abs());
            let has_risen = cost - std::mem::replace(&mut node.cost, cost) > gap * persistence.share;
            node.stalls = if has_risen { 0 } else { node.stalls + 1 };
            // Branching does little for a point that is integral already, or not yet optimal.
            let rounds =
                persistence.rounds * if self.is_integral() || ending == Ending::Stopped { 5 } else { 1 };
            if node.stalls >= rounds || (ending == Ending::Optimal && !self.linear.cut()) {
                return Verdict::Undecided;
            }
            if !self.may_go_on(until) {
                return Verdict::Paused;
            }
        }
        Verdict::Closed
    }

    /// Tries the choices that the current point suggests.
    fn round(&mut self, spans: &[Span]) {
        let (model, point) = (&self.linear.model, self.linear.point());
        if self.is_integral() {
            self.judge.consider(model, &rounding::nearest(model, point, spans));
        }
        if ROUNDING_RELUCTANCE * self.rounding_work > self.work() && !self.eager {
            return;
        }
        let before = self.judge.work;
        let steps: usize = model.demands.iter().map(|demand| demand.route.steps.len()).sum();
        if steps > 0 && (self.judge.cutoff < i64::MAX || self.roundings.is_multiple_of(2)) {
            self.judge.work += 20 * steps as u64;
            self.judge.consider(model, &rounding::along_paths(model, point, spans, self.roundings));
        } else {
            let work =
                if self.eager { u64::MAX / 2 } else { self.linear.simplex.work.min(LONGEST_HEURISTIC) };
            rounding::buy_and_trim(model, point, &mut self.judge, work);
        }
        self.roundings += 1;
        self.rounding_work += self.judge.work - before;
    }
}
