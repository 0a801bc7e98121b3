//! How much of a part's effort each technique deserves.
//!
//! Nobody knows which technique will finish first, so they start level. One falls back only while it is
//! both behind and slow, and then gradually, since it can still finish without warning.

use bfasp_program::Num;

use crate::portfolio::Outlook;
use crate::tuning::PortfolioTuning;

/// What a technique's bound tells of how near it is to a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gauge {
    /// Nothing, as for branch-and-bound.
    None,
    /// All: each further core tends to be harder than the last.
    Cores,
    /// Some: a tree can be nearly done while its bound stands still.
    Tree,
}

/// How a technique has fared.
#[derive(Clone, Copy, Debug)]
pub(super) struct Standing {
    gauge: Gauge,
    outlook: Outlook,
    effort: u64,
    /// Its bound when its effort last doubled, and the time before.
    marks: [(u64, Num); 2],
}

impl Standing {
    pub(super) fn new(gauge: Gauge) -> Standing {
        Standing { gauge, outlook: Outlook::Retired, effort: 0, marks: [(0, Num::NEG_INFINITY); 2] }
    }

    pub(super) fn record(&mut self, outlook: Outlook, effort: u64) {
        (self.outlook, self.effort) = (outlook, effort);
        if let Outlook::Proving(bound) = outlook
            && 2 * effort >= 3 * self.marks[0].0
        {
            self.marks = [(effort, bound), self.marks[0]];
        }
    }

    /// How far its own bound is from the best cost, and how much of that it has lately gained.
    fn gap_and_pace(&self, cost: Num) -> Option<(f64, f64)> {
        let Outlook::Proving(bound) = self.outlook else { return None };
        let distance = |from: Num, to: Num| (i128::from(to.raw()) - i128::from(from.raw())) as f64;
        let gap = distance(bound, cost).max(1.0);
        Some((gap, distance(self.marks[1].1, bound) / gap))
    }

    /// How many times its effort it waits for its next slice. `None` if it has no more to give.
    pub(super) fn wait(&self, all: &[Standing], cost: Num, tuning: &PortfolioTuning) -> Option<f64> {
        let provers = all.iter().filter(|other| other.gauge != Gauge::None && cost.is_finite());
        let provers = provers.filter_map(|other| Some((other.gap_and_pace(cost)?, other.gauge)));
        let leader = provers.min_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let longest = match leader {
            Some(((_, pace), Gauge::Cores)) if pace >= tuning.steady_pace => tuning.core_wait,
            Some(((_, pace), _)) if pace >= tuning.steady_pace => tuning.longest_wait,
            Some(((gap, _), Gauge::Tree)) if gap <= tuning.near_gap * (cost.raw() as f64).abs() => {
                tuning.stalled_wait
            }
            _ => 1.0,
        };
        let doubt = (1.0 + (self.effort as f64 / tuning.benefit_of_the_doubt as f64).powi(2)).min(longest);
        Some(match (self.outlook, self.gap_and_pace(cost), leader) {
            (Outlook::Retired | Outlook::Concluded(_), ..) => return None,
            (Outlook::Improving { failures }, ..) => longest * (2.0 + failures as f64).min(tuning.idle_wait),
            (_, Some((gap, pace)), Some(((least, _), _))) => {
                let contends = 3.0 * gap <= 4.0 * least || pace >= tuning.closing_pace;
                if self.gauge != Gauge::None && contends { 1.0 } else { doubt }
            }
            _ => 1.0,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The waits of provers whose bounds went from the one to the other, against a cost of 100.
    fn waits<const N: usize>(gauge: Gauge, bounds: [(i32, i32); N]) -> [f64; N] {
        let all = bounds.map(|(earlier, later)| {
            let mut standing = Standing::new(gauge);
            standing.record(Outlook::Proving(earlier.into()), 1 << 30);
            standing.record(Outlook::Proving(later.into()), 1 << 31);
            standing
        });
        all.map(|standing| standing.wait(&all, 100.into(), &PortfolioTuning::DEFAULT).unwrap())
    }

    #[test]
    fn only_a_technique_that_is_behind_and_slow_falls_back() {
        let PortfolioTuning { longest_wait, stalled_wait, .. } = PortfolioTuning::DEFAULT;
        assert_eq!(
            waits(Gauge::Tree, [(80, 90), (88, 88), (20, 70), (49, 50)]),
            [1.0, 1.0, 1.0, longest_wait]
        );
        assert_eq!(waits(Gauge::Tree, [(90, 90), (49, 50)]), [1.0, stalled_wait]);
        assert_eq!(waits(Gauge::Tree, [(50, 50), (9, 10)]), [1.0, 1.0]);
    }

    #[test]
    fn cores_hold_others_back_less_and_only_while_they_gain() {
        assert_eq!(waits(Gauge::Cores, [(80, 90), (49, 50)]), [1.0, PortfolioTuning::DEFAULT.core_wait]);
        assert_eq!(waits(Gauge::Cores, [(90, 90), (49, 50)]), [1.0, 1.0]);
    }
}
