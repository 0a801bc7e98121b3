//! The thresholds of optimisation by search, and of the portfolio.

super::section! {
    OptimiseTuning {
        /// The work after which a search for one goal gives way to another goal.
        allowance: u64 = 200_000, shrunk 40, in 4..=1 << 40;
        /// Shrinking cores by propagation may take this many times the work of finding them.
        shrinking_share: f64 = 4.0, shrunk 1.0, in 0.0..=1000.0;
        /// Searches that shrink or exhaust a core may take this many times the work of finding them.
        trial_share: f64 = 1.0, shrunk 10.0, in 0.0..=1000.0;
        /// A longer core is shrunk by propagation alone.
        longest_tried_core: usize = 50, shrunk 4, in 0..=1 << 20;
        /// A heuristic's share falls each time that it does so much work without a better solution.
        work_per_failure: u64 = 1_000_000, shrunk 200, in 1..=1 << 40;
        /// The work after which a neighbourhood is given up.
        neighbourhood_work: u64 = 1_000_000, shrunk 10_000, in 1..=1 << 40;
    }
}

super::section! {
    PortfolioTuning {
        /// The effort of a technique's first slice. Slices grow, so that first solutions come early and
        /// switching is rare.
        shortest_slice: u64 = 500_000, shrunk 2_000, in 100..=1 << 40;
        /// The most effort of one slice.
        longest_slice: u64 = 20_000_000, shrunk 2_000, in 100..=1 << 40;
        /// On a tiny program slices start shorter still, at this much for each unit of its size.
        slice_per_size: u64 = 3_000, shrunk 3_000, in 100..=1 << 20;
        /// The effort charged for building an engine, for each unit of a program's size.
        building_effort: u64 = 600, shrunk 0, in 0..=1 << 20;
        /// A technique that trails can finish without warning, so its share is halved only after so much effort.
        benefit_of_the_doubt: u64 = 3_000_000, shrunk 10_000, in 1..=1 << 60;
        /// A technique that is behind and slow gets as little as one part in this of a leader's share.
        longest_wait: f64 = 32.0, shrunk 3.0, in 1.0..=1000.0;
        /// The same while core-guided search leads, whose cores may grow hard at any time.
        core_wait: f64 = 8.0, shrunk 2.0, in 1.0..=1000.0;
        /// The same while the relaxation leads and is slow too, but near the best cost. Otherwise nobody falls back.
        stalled_wait: f64 = 16.0, shrunk 2.0, in 1.0..=1000.0;
        /// A leader is near if its gap is at most this part of the best cost.
        near_gap: f64 = 0.25, shrunk 0.25, in 0.0..=1000.0;
        /// A heuristic that finds nothing gets as little as one part in this of the share of one that trails.
        idle_wait: f64 = 8.0, shrunk 2.0, in 1.0..=1000.0;
        /// A leader is slow if it has lately gained less than this part of the gap that it leaves.
        steady_pace: f64 = 0.1, shrunk 0.1, in 0.0..=1000.0;
        /// A technique that is behind keeps its share if it has lately gained this part of the gap that it leaves.
        closing_pace: f64 = 0.5, shrunk 0.5, in 0.0..=1000.0;
        /// Where any solution will do, the relaxation joins once clause learning has had this much effort.
        refutation_after: u64 = 30_000_000, shrunk 0, in 0..=1 << 60;
        /// Hitting sets are searched once a leader has had this much effort.
        hitting_sets_after: u64 = 20_000_000, shrunk 0, in 0..=1 << 60;
        /// Neighbourhoods are searched once a leader has had this much effort.
        neighbourhoods_after: u64 = 100_000_000, shrunk 0, in 0..=1 << 60;
        /// A gap within the tolerance of reals counts as closed once some technique has had this much effort.
        exact_effort: u64 = 10_000_000, shrunk 0, in 0..=1 << 60;
        /// Other threads start only after this much effort, since starting them costs more than a tiny program.
        effort_alone: u64 = 1_000_000, shrunk 0, in 0..=1 << 60;
        /// The least effort between two reported solutions, for each unit of the program's size, since
        /// restoring one takes a pass over all of it.
        report_pause: u64 = 100, shrunk 0, in 0..=1 << 20;
    }
}
