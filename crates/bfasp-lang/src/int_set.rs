//! Finite sets of integers.

use std::ops::RangeInclusive;
use std::sync::Arc;

/// A set of integers as sorted ranges with gaps between them. Cloning is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct IntSet {
    ranges: Arc<[(i64, i64)]>,
}

impl IntSet {
    /// The inclusive ranges, lowest first.
    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.ranges
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: i64) -> bool {
        let position = self.ranges.partition_point(|&(_, hi)| hi < value);
        self.ranges.get(position).is_some_and(|&(lo, _)| lo <= value)
    }

    /// The members, lowest first.
    pub fn iter(&self) -> impl Iterator<Item = i64> + Clone {
        self.ranges.iter().flat_map(|&(lo, hi)| lo..=hi)
    }
}

impl From<RangeInclusive<i64>> for IntSet {
    fn from(range: RangeInclusive<i64>) -> IntSet {
        IntSet { ranges: (!range.is_empty()).then(|| range.into_inner()).into_iter().collect() }
    }
}
