//! Reliability branching (Achterberg, Koch and Martin, 2005): a column is tried out until what
//! splitting it has gained before can be trusted.

use super::nodes::Branch;
use super::pool::LinearProgram;
use crate::relaxation::linear::Span;
use crate::tuning::RelaxationTuning;

/// A value this near to an integer counts as one.
const INTEGRAL: f64 = 1e-5;
/// After so many columns in a row that beat nothing, only those that have never been split are tried.
const LOOKAHEAD: usize = 4;

/// The mean rise in cost for each unit that a column was pushed.
#[derive(Clone, Copy, Default)]
struct Gain {
    total: f64,
    count: u32,
}

pub(super) struct Brancher {
    /// For each column, downward and upward.
    gains: Vec<[Gain; 2]>,
    overall: Gain,
    /// The columns that may be split, in order, of which so many are decisions.
    columns: Vec<usize>,
    pub(super) decisions: usize,
    reliability: u32,
    trial_pivots: usize,
    trial_share: f64,
    trial_work: u64,
}

impl Brancher {
    pub(super) fn new(
        spans: &[Span],
        decisions: usize,
        branchable: usize,
        tuning: &RelaxationTuning,
    ) -> Brancher {
        Brancher {
            gains: vec![Default::default(); branchable],
            overall: Gain { total: 1.0, count: 1 },
            columns: (0..branchable)
                .filter(|&column| column < decisions || spans[column] == Span::BINARY)
                .collect(),
            decisions,
            reliability: tuning.reliability,
            trial_pivots: tuning.trial_pivots,
            trial_share: tuning.trial_share,
            trial_work: 0,
        }
    }

    /// The columns that could be split to cut the point off.
    pub(super) fn fractional(&self, point: &[f64]) -> impl Iterator<Item = usize> {
        let is_fractional = |value: f64| value != 0.0 && (value - value.round()).abs() > INTEGRAL;
        self.columns.iter().copied().filter(move |&column| is_fractional(point[column]))
    }

    /// Learns from the cost of the relaxation after a branch.
    pub(super) fn observe(&mut self, branch: Branch, cost: f64) {
        let (value, span) = (branch.value, branch.span);
        let push = value.max(span.lo as f64).min(span.hi as f64) - value;
        if push.abs() > INTEGRAL {
            for gain in [&mut self.gains[branch.column][usize::from(push > 0.0)], &mut self.overall] {
                gain.total += (cost - branch.cost).max(0.0) / push.abs();
                gain.count += 1;
            }
        }
    }

    /// Two branches that cover `spans`, the more promising first. `None` if every decision is fixed.
    pub(super) fn choose(
        &mut self,
        program: &mut LinearProgram,
        spans: &[Span],
        cutoff: f64,
    ) -> Option<[Branch; 2]> {
        let (point, cost) = (program.point(), program.simplex.cost());
        let is_open = |&column: &usize| !spans[column].is_fixed();
        let split = |column: usize| halves(column, spans[column], point[column], cost);
        let mut candidates: Vec<_> = self
            .fractional(point)
            .filter(is_open)
            .map(|column| (self.score(split(column)), split(column)))
            .collect();
        // Splitting a wide range gains little while there is a truth value to settle. And to settle
        // an atom or a comparison settles more than to settle one of the decisions beneath it.
        let rank = |&(_, [Branch { column, .. }, _]): &(f64, [Branch; 2])| {
            (spans[column].hi - spans[column].lo == 1, column >= self.decisions)
        };
        let best = candidates.iter().map(rank).max();
        candidates.retain(|candidate| Some(rank(candidate)) == best);
        if candidates.len() <= 1 {
            let raised = |&column: &usize| point[column] > spans[column].lo as f64 + INTEGRAL;
            let decisions = (0..self.decisions).filter(is_open);
            let fallback = || decisions.clone().find(raised).or(decisions.clone().next()).map(split);
            return candidates.pop().map(|(_, branches)| branches).or_else(fallback);
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut misses) = ((f64::MIN, candidates[0].1), 0);
        for (estimate, branches) in candidates {
            let is_reliable =
                self.gains[branches[0].column].iter().all(|gain| gain.count >= self.reliability);
            let is_new = self.gains[branches[0].column].iter().all(|gain| gain.count == 0);
            if misses >= LOOKAHEAD
                && !(is_new && (self.trial_work as f64) < self.trial_share * program.work() as f64)
            {
                continue;
            }
            let before = program.work();
            let score = if is_reliable { estimate } else { self.try_out(program, branches, cutoff) };
            self.trial_work += program.work() - before;
            (best, misses) = if score > best.0 { ((score, branches), 0) } else { (best, misses + 1) };
        }
        Some(best.1)
    }

    /// The split that a dive takes: it sets the binary column that is nearest to being set.
    pub(super) fn dive(&self, program: &LinearProgram, spans: &[Span]) -> Option<[Branch; 2]> {
        let point = program.point();
        let binary = self.fractional(point).filter(|&column| spans[column] == Span::BINARY);
        let column = binary.max_by(|&a, &b| point[a].total_cmp(&point[b]))?;
        let [first, second] = halves(column, spans[column], point[column], program.simplex.cost());
        Some(if first.span.lo == 1 { [first, second] } else { [second, first] })
    }

    fn score(&self, branches: [Branch; 2]) -> f64 {
        product(branches.map(|branch| {
            let upward = branch.value < branch.span.lo as f64;
            let own = self.gains[branch.column][usize::from(upward)];
            let gain = if own.count > 0 { own } else { self.overall };
            let push = branch.value - if upward { branch.span.lo } else { branch.span.hi } as f64;
            push.abs() * gain.total / f64::from(gain.count)
        }))
    }

    fn try_out(&mut self, program: &mut LinearProgram, branches: [Branch; 2], cutoff: f64) -> f64 {
        product(branches.map(|branch| {
            let Some(cost) = program.simplex.probe(branch.column, branch.span, cutoff, self.trial_pivots)
            else {
                return cutoff.min(2.0 * branch.cost.abs() + 1.0) - branch.cost;
            };
            self.observe(branch, cost.min(cutoff));
            cost.min(cutoff) - branch.cost
        }))
    }
}

fn product(gains: [f64; 2]) -> f64 {
    gains[0].max(1e-4) * gains[1].max(1e-4)
}

fn halves(column: usize, span: Span, value: f64, cost: f64) -> [Branch; 2] {
    let middle = ((value + INTEGRAL).floor() as i64).clamp(span.lo, span.hi - 1);
    let [down, up] = [Span { hi: middle, ..span }, Span { lo: middle + 1, ..span }].map(|span| Branch {
        column,
        span,
        value,
        cost,
    });
    if value - middle as f64 > 0.3 { [up, down] } else { [down, up] }
}
