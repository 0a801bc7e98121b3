//! Reliability branching (Achterberg, Koch and Martin, 2005): a column is tried out until what
//! splitting it has gained before can be trusted.

use super::cuts::LinearProgram;
use super::row::Span;
use super::simplex::Ending;
use super::tree::Branch;

/// A value this near to an integer counts as one.
const INTEGRAL: f64 = 1e-5;
const RELIABLE: u32 = 2;
const TRIAL_PIVOTS: usize = 15;
/// Trials end after so many columns in a row that beat nothing.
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
}

pub(super) fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > INTEGRAL
}

impl Brancher {
    pub(super) fn new(columns: usize) -> Brancher {
        Brancher { gains: vec![Default::default(); columns], overall: Gain { total: 1.0, count: 1 } }
    }

    /// Learns from the cost of the relaxation after a branch.
    pub(super) fn observe(&mut self, branch: Branch, cost: f64) {
        let (value, span) = (f64::from(branch.value), branch.span);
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
        let (model, point, cost) = (&program.model, program.point(), program.simplex.cost());
        let open = (0..spans.len()).filter(|&column| !spans[column].is_fixed());
        let split = |column: usize| halves(column, spans[column], point[column], cost);
        let mut candidates: Vec<_> = (open.clone())
            .filter(|&column| is_fractional(point[column]) && model.can_branch_on(column))
            .map(|column| (self.score(split(column)), split(column)))
            .collect();
        // Splitting a wide range gains little while there is a truth value to settle. And to settle
        // an atom or a comparison settles more than to settle one of the decisions beneath it.
        let rank = |&(_, [Branch { column, .. }, _]): &(f64, [Branch; 2])| {
            (spans[column].hi - spans[column].lo == 1, column >= model.decisions.len())
        };
        let best = candidates.iter().map(rank).max();
        candidates.retain(|candidate| Some(rank(candidate)) == best);
        if candidates.len() <= 1 {
            let raised = |&column: &usize| point[column] > spans[column].lo as f64 + INTEGRAL;
            let decisions = open.take_while(|&column| column < model.decisions.len());
            let fallback = || decisions.clone().find(raised).or(decisions.clone().next()).map(split);
            return candidates.pop().map(|(_, branches)| branches).or_else(fallback);
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut misses) = ((f64::MIN, candidates[0].1), 0);
        for (estimate, branches) in candidates {
            let is_reliable = self.gains[branches[0].column].iter().all(|gain| gain.count >= RELIABLE);
            let score = if is_reliable { estimate } else { self.try_out(program, spans, branches, cutoff) };
            (best, misses) = if score > best.0 { ((score, branches), 0) } else { (best, misses + 1) };
            if misses == LOOKAHEAD {
                break;
            }
        }
        Some(best.1)
    }

    fn score(&self, branches: [Branch; 2]) -> f64 {
        product(branches.map(|branch| {
            let upward = f64::from(branch.value) < branch.span.lo as f64;
            let own = self.gains[branch.column][usize::from(upward)];
            let gain = if own.count > 0 { own } else { self.overall };
            let push = f64::from(branch.value) - if upward { branch.span.lo } else { branch.span.hi } as f64;
            push.abs() * gain.total / f64::from(gain.count)
        }))
    }

    fn try_out(
        &mut self,
        program: &mut LinearProgram,
        spans: &[Span],
        branches: [Branch; 2],
        cutoff: f64,
    ) -> f64 {
        let (simplex, mut spans) = (&mut program.simplex, spans.to_vec());
        product(branches.map(|branch| {
            spans[branch.column] = branch.span;
            let ending = simplex.probe(&spans, cutoff, TRIAL_PIVOTS);
            let cost = simplex.cost().min(cutoff);
            if ending == Ending::Infeasible {
                return cutoff.min(2.0 * cost.abs() + 1.0) - branch.cost;
            }
            self.observe(branch, cost);
            cost - branch.cost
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
        value: value as f32,
        cost,
    });
    if value - middle as f64 > 0.3 { [up, down] } else { [down, up] }
}
