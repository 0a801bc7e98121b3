//! Cuts for a founded number that is claimed to be good: some short path has all its gates open.
//!
//! Minimum cuts say that there is a path, and the potentials of a cheapest flow bound its length, as in
//! Benders decomposition for network design (Magnanti, Mireault and Wong, 1986).

use super::flow::Flow;
use super::route::Route;
use crate::relaxation::linear::{Bit, Row, Span, lowest};

/// How many cuts, one behind the other, a claim gives at once.
const NESTED_CUTS: usize = 4;
/// A cut that a point misses by less is not worth having.
const WORTHWHILE: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    /// When the bit holds, some path keeps within the allowance.
    Reached(Bit),
    /// Some path is no longer than the column times this sign. Unless the variable is finite in every
    /// solution, giving up counts as a path.
    Length { column: usize, sign: i64, is_finite: bool },
}

pub(super) struct PathClaim {
    pub(super) route: Route,
    pub(super) claim: Claim,
}

impl PathClaim {
    /// How much of a path a point asks for.
    pub(super) fn amount(&self, point: &[f64]) -> f64 {
        match self.claim {
            Claim::Reached(bit) => bit.truth(point),
            Claim::Length { .. } => 1.0,
        }
    }

    /// Adds valid rows that may cut `point` off, and returns the work done. One is sure to if the
    /// point is integral and claims more than the open gates give. `narrowed` holds of all better solutions.
    pub(super) fn separate(
        &self,
        point: &[f64],
        [spans, narrowed]: [&[Span]; 2],
        cuts: &mut Vec<Row>,
    ) -> u64 {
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
            Claim::Length { column, sign, .. } => sign as f64 * point[column] - route.shortest as f64,
        };
        if blocked == 0 && flow.detour > claimed + WORTHWHILE {
            cuts.extend(self.shortcuts(&flow.potentials, spans));
        }
        let allowance = match self.claim {
            Claim::Reached(_) => Some(route.allowance).filter(|&allowance| allowance > 0),
            // Once the cutoff limits a length, that is a threshold too.
            Claim::Length { column, sign, .. } => {
                Some(sign * narrowed[column].least_for(sign < 0) - route.shortest)
                    .filter(|allowance| (0..route.allowance).contains(allowance))
            }
        };
        if let Some(allowance) = allowance {
            let gates = route.blocking_gates(point, allowance, amount - WORTHWHILE);
            cuts.extend(gates.and_then(|gates| self.one_of(gates, spans)));
            return flow.work + 40 * route.steps.len() as u64;
        }
        flow.work
    }

    fn one_of(&self, mut gates: Vec<Bit>, spans: &[Span]) -> Option<Row> {
        if let Claim::Reached(claim) = self.claim {
            gates.push(!claim);
        }
        Bit::clause(gates, spans)
    }

    /// Whatever the potentials, a path's detour is at least the sink's, less what its steps skip.
    fn shortcuts(&self, potentials: &[i64], spans: &[Span]) -> Option<Row> {
        let rise = potentials[Route::SINK] - potentials[Route::SOURCE];
        let (mut terms, mut granted) = (Vec::new(), 0);
        for step in &self.route.steps {
            let skipped = potentials[step.to] - potentials[step.from] - step.detour;
            if skipped > 0 {
                terms.push(step.gate?.times(skipped));
                granted += if step.gate?.value { 0 } else { i128::from(skipped) };
            }
        }
        match self.claim {
            Claim::Reached(claim) => {
                let need = i128::from(rise - self.route.allowance) - granted - lowest(&terms, spans);
                claim.implies(terms, need.try_into().ok()?, spans)
            }
            Claim::Length { column, sign, .. } => {
                terms.push((column, sign));
                Row::new(terms, i128::from(rise + self.route.shortest) - granted, spans)
            }
        }
    }
}
