//! How hard the root is cut.
//!
//! Many trees are so small that a thorough root would cost more than all their nodes. So at first general cuts
//! go on only while they gain much. If the tree then grows, the search comes back to do the root properly, and
//! again at growing intervals, since better solutions fix more columns and make some cuts stronger.

use super::pool::LinearProgram;
use crate::relaxation::cuts::Cutter;
use crate::relaxation::linear::{Narrowing, Row, Span};
use crate::tuning::RelaxationTuning;

/// The work that the simplex method, and each kind of general cut, may do before anything else has been done.
pub(super) const FIRST_SLICE: u64 = 200_000;

pub(super) struct Root {
    pub(super) cutter: Cutter,
    tuning: RelaxationTuning,
    /// Whether the search has come back.
    is_thorough: bool,
    /// The work that each kind of general cut gets in a round, and whether they were sought in the last.
    allowance: Option<f64>,
    has_just_sought: bool,
    /// How many more rounds with general cuts have stalled than have not.
    stalls: u32,
}

impl Root {
    pub(super) fn new(rows: &[Row], spans: &[Span], tuning: RelaxationTuning) -> Root {
        let cutter = Cutter::new(rows, spans, tuning);
        Root { cutter, tuning, is_thorough: false, allowance: None, has_just_sought: false, stalls: 0 }
    }

    pub(super) fn revisit(&mut self) {
        (self.is_thorough, self.stalls) = (true, 0);
    }

    /// Notes the share of the gap that a round has closed.
    pub(super) fn note(&mut self, share: f64, has_stalled: bool) {
        if std::mem::take(&mut self.has_just_sought) {
            // A round that gains much doubles the allowance, and one that stalls takes a little away.
            let factor = if share >= self.tuning.first_cuts_gain {
                2.0
            } else if has_stalled {
                0.8
            } else {
                1.0
            };
            self.allowance =
                self.allowance.map(|allowance| (factor * allowance).min(self.tuning.longest_cutting as f64));
            self.stalls = match self.is_thorough {
                false if share < self.tuning.first_cuts_gain => self.tuning.general_stalls,
                true if has_stalled => self.stalls + 1,
                _ => self.stalls.saturating_sub(1),
            };
        }
    }

    /// General cuts for the last solve, if they are still worth seeking. `spans` hold of all points of interest.
    pub(super) fn cuts(
        &mut self,
        linear: &mut LinearProgram,
        narrowing: &mut Narrowing,
        spans: &mut [Span],
    ) -> Vec<Row> {
        if self.stalls >= self.tuning.general_stalls || !narrowing.narrow(spans) {
            return Vec::new();
        }
        let first = self.tuning.cutting_share * (linear.work() + FIRST_SLICE) as f64;
        let allowance = *self.allowance.get_or_insert(first);
        self.has_just_sought = true;
        let (simplex, rows) = linear.parts();
        self.cutter.separate((simplex, &rows), (narrowing, spans), allowance as u64)
    }
}
