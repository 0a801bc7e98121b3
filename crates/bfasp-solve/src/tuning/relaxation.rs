//! The thresholds of dual ascent and of branch-and-cut.

super::section! {
    RelaxationTuning {
        /// The searches on a graph begin once so many rounds of dual ascent in a row have gained nothing.
        idle_ascents: u64 = 2, shrunk 1, in 1..=1000;
        /// Once the program has rejected a derivation, dual ascent gives way to the linear model after this much work.
        unfaithful_work: u64 = 20_000_000, shrunk 50_000, in 0..=1 << 60;
        /// In each round, each heuristic gets this many times the work of the ascent.
        heuristic_share: u64 = 2, shrunk 0, in 0..=1000;
        /// A graph with more atoms and tails than this is pruned by reduced costs before it is first reduced.
        large_graph: u64 = 100_000, shrunk 30, in 0..=1 << 40;
        /// How many roots dual ascent tries on an undirected graph before it branches.
        roots_per_node: u32 = 3, shrunk 1, in 1..=100;
        /// A node is bounded afresh, and not split, if reduced costs remove more than this share of its arcs.
        worthwhile_shrinkage: f64 = 0.1, shrunk 1.0, in 0.0..=1.0;
        /// The search that suits a graph gets this many times the work of the other.
        lesser_search: u64 = 4, shrunk 1, in 1..=1 << 16;
        /// A model gets no more rows once its routes and rows hold this many steps, with a term as eight.
        most_steps: usize = 4_000_000, shrunk 4_000_000, in 0..=1 << 32;
        /// A variable with at most this many values may get a column for each.
        most_values: u64 = 1_000, shrunk 5, in 0..=1 << 16;
        /// Of a model with more rows than this, each waits in the pool until it is violated.
        eager_rows: usize = 2_000, shrunk 3, in 0..=1 << 32;
        /// A row leaves the linear program after so many rounds in which it was slack.
        idle_rounds: u32 = 4, shrunk 0, in 0..=1000;
        /// The pool holds this many cuts for each column.
        pooled_per_column: usize = 8, shrunk 0, in 0..=1000;
        /// The simplex method yields after this much work, so that budgets and the interrupt are heeded.
        simplex_slice: u64 = 5_000_000, shrunk 2_000, in 1..=1 << 40;
        /// Cutting at the root stops after so many rounds in a row that each close under 1% of the gap.
        root_stalls: u32 = 8, shrunk 1, in 1..=1000;
        /// Cutting at another node stops after so many rounds in a row that each close under 10% of the gap.
        node_stalls: u32 = 2, shrunk 2, in 1..=1000;
        /// In their first round, each kind of general cut gets this many times the work of the linear program so far.
        cutting_share: f64 = 1.0, shrunk 100.0, in 0.0..=1000.0;
        /// The most work of each kind in a later round.
        longest_cutting: u64 = 5_000_000, shrunk 5_000_000, in 0..=1 << 40;
        /// Gomory's cuts are sought only if there are this many fractional columns for each other general cut.
        tableau_scarcity: usize = 4, shrunk 0, in 0..=1 << 16;
        /// At first, general cuts end with the first of their rounds that closes less than this share of the gap.
        first_cuts_gain: f64 = 0.05, shrunk 0.1, in 0.0..=1.0;
        /// The root is cut again, and thoroughly, once the work since the start has grown by this factor.
        root_interval: u64 = 4, shrunk 2, in 2..=1000;
        /// There, general cuts end once this many more of their rounds have stalled than have not.
        general_stalls: u32 = 3, shrunk 2, in 0..=1000;
        /// Branch-and-cut as a whole gets this many times the work of cutting fractional points below the root.
        node_cutting_interval: u64 = 4, shrunk 1, in 0..=1 << 16;
        /// A rounding cut has at most this many terms, and one more for every eight columns.
        longest_cut: usize = 100, shrunk 100, in 0..=1 << 30;
        /// The general cuts of one round have at most this many terms for each column.
        terms_per_round: usize = 4, shrunk 100, in 0..=1 << 20;
        /// A column is tried out before branching until its gain each way has been seen so many times.
        reliability: u32 = 2, shrunk 1, in 0..=1000;
        /// Columns that have never been split are all tried out, while trials are at most this share of the work.
        trial_share: f64 = 0.4, shrunk 0.4, in 0.0..=1.0;
        /// The pivots of one such trial.
        trial_pivots: usize = 12, shrunk 2, in 1..=50;
        /// Branch-and-cut as a whole gets this many times the work that rounding gets.
        rounding_interval: u64 = 12, shrunk 1, in 1..=1 << 16;
        /// Branch-and-cut as a whole gets this many times the work that its neighbourhoods get.
        neighbourhood_interval: u64 = 10, shrunk 2, in 1..=1 << 16;
        /// Neighbourhoods are searched even while the root is being cut, once that has taken this much work.
        early_dive: u64 = 40_000_000, shrunk 10_000, in 0..=1 << 60;
        /// The most nodes of one neighbourhood.
        neighbourhood_nodes: u64 = 40, shrunk 4, in 0..=1 << 20;
        /// The most work on one rounding, and on one neighbourhood.
        longest_heuristic: u64 = 40_000_000, shrunk 100_000, in 1..=1 << 40;
    }
}
