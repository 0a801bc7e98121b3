//! Founded cuts: what a column may claim of a founded variable, given the gates that are open.

use super::flow::Flow;
use super::route::Route;
use super::row::{Row, Span};

/// How many cuts, one behind the other, a demand gives at once.
const NESTED_CUTS: usize = 4;
/// A cut that a point misses by less is not worth having.
pub(super) const WORTHWHILE: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    /// When the column has this value, some path keeps within the allowance.
    Reached(bool),
    /// Some path is no longer than the column times this sign.
    Length(i64),
}

pub(super) struct Demand {
    pub(super) route: Route,
    pub(super) column: usize,
    pub(super) claim: Claim,
}

impl Demand {
    /// How much of a path a point asks for.
    pub(super) fn amount(&self, point: &[f64]) -> f64 {
        match self.claim {
            Claim::Reached(true) => point[self.column],
            Claim::Reached(false) => 1.0 - point[self.column],
            Claim::Length(_) => 1.0,
        }
    }

    /// Adds valid rows that may cut `point` off, and returns the work done. One is sure to if the
    /// point is integral and claims more than the open gates give.
    pub(super) fn separate(&self, point: &[f64], spans: &[Span], cuts: &mut Vec<Row>) -> u64 {
        let (route, amount) = (&self.route, self.amount(point));
        if amount < WORTHWHILE {
            return 1;
        }
        let mut flow = Flow::new(route, point, amount);
        let mut blocked = 0;
        while blocked < NESTED_CUTS && !flow.send() {
            cuts.extend(self.one_of(flow.open_bottleneck(), spans));
            blocked += 1;
        }
        let claimed = match self.claim {
            Claim::Reached(_) => amount * route.allowance as f64,
            Claim::Length(sign) => sign as f64 * point[self.column] - route.shortest as f64,
        };
        if blocked == 0 && flow.detour > claimed + WORTHWHILE {
            cuts.extend(self.shortcuts(&flow.potentials, spans));
        }
        if matches!(self.claim, Claim::Reached(_)) && route.allowance > 0 {
            let gates = route.blocking_gates(point, amount - WORTHWHILE);
            cuts.extend(gates.and_then(|gates| self.one_of(gates, spans)));
            return flow.work + 40 * route.steps.len() as u64;
        }
        flow.work
    }

    fn one_of(&self, mut gates: Vec<usize>, spans: &[Span]) -> Option<Row> {
        gates.sort_unstable();
        gates.dedup();
        self.when_claimed(gates.into_iter().map(|gate| (gate, 1)).collect(), 1, spans)
    }

    /// Whatever the potentials, a path's detour is at least the sink's, less what its steps skip.
    fn shortcuts(&self, potentials: &[i64], spans: &[Span]) -> Option<Row> {
        let rise = potentials[Route::SINK] - potentials[Route::SOURCE];
        let mut terms = Vec::new();
        for step in &self.route.steps {
            let skipped = potentials[step.to] - potentials[step.from] - step.detour;
            if skipped > 0 {
                terms.push((step.gate?, skipped));
            }
        }
        match self.claim {
            Claim::Reached(_) => self.when_claimed(terms, rise - self.route.allowance, spans),
            Claim::Length(sign) => {
                terms.push((self.column, sign));
                Row::new(terms, (rise + self.route.shortest).into(), spans)
            }
        }
    }

    /// `terms >= least` if the claim is made, for terms that are never negative.
    fn when_claimed(&self, mut terms: Vec<(usize, i64)>, least: i64, spans: &[Span]) -> Option<Row> {
        let (weight, rest) = match self.claim {
            _ if least <= 0 => return None,
            Claim::Reached(true) => (-least, 0),
            Claim::Reached(false) => (least, least),
            Claim::Length(_) => return None,
        };
        terms.push((self.column, weight));
        Row::new(terms, rest.into(), spans)
    }
}
