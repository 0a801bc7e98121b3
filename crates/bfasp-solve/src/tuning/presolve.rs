//! The thresholds of presolve and of the analyses before lowering.

super::section! {
    PresolveTuning {
        /// The program is rewritten at most this many times.
        rounds: u8 = 3, shrunk 3, in 0..=100;
        /// It is rewritten again only if the last round split something, or took away more than this
        /// percentage of its variables and rules.
        least_gain: usize = 10, shrunk 0, in 0..=100;
        /// A cycle may move a variable's range, or its need, this many times before that is widened.
        patience: u8 = 24, shrunk 1, in 0..=200;
        /// Giving each threshold of a variable its own copy of the rules may multiply them at most by this.
        most_copies: usize = 4, shrunk 1, in 0..=1 << 10;
        /// A decision with a wider domain counts as unbounded, and gets the bounds that linear constraints imply.
        unbounded_width: u64 = 1 << 32, shrunk 1, in 0..=u64::MAX;
        /// Those constraints are swept at most this many times.
        bound_sweeps: u8 = 8, shrunk 3, in 0..=100;
        /// A decision with a wider domain is rounded as a real: with the rows moved inward, not by branching.
        real_width: u64 = 1 << 16, shrunk 2, in 1..=u64::MAX;
        /// Variables that only name a cost are written out, in so many layers: a total, then its parts, and so on.
        cost_depth: usize = 3, shrunk 3, in 0..=100;
        /// Whether integers that are only compared with constants and paid for become Booleans, under an objective.
        ladders: bool = true, shrunk true, in false..=true;
        /// Whether negated Booleans that are on no loop become definitions and equivalences, under an objective.
        completion: bool = true, shrunk true, in false..=true;
        /// The steps in which an integer is worth raising are looked for in sums of up to this many terms.
        longest_stepped_sum: usize = 12, shrunk 3, in 0..=1 << 10;
        /// The other terms of such a sum may make this many totals.
        most_totals: usize = 64, shrunk 8, in 1..=1 << 12;
    }
}
