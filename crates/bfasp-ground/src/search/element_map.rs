//! A map from an array's elements to numbers, whose cost follows its entries.

use rustc_hash::FxHashMap;

/// Hashed while it is sparse, so that 10^12 declared elements cost nothing; then a plain table.
pub(crate) struct ElementMap {
    size: u64,
    sparse: FxHashMap<u64, u32>,
    /// Empty while the map is sparse. Holds each number plus one, so that fresh pages mean "absent".
    dense: Vec<u32>,
}

impl ElementMap {
    /// A table costs 4 bytes an element, and a hashed entry about 32.
    const DENSE_FROM_ONE_IN: u64 = 16;
    /// A table this small is taken at once: it stays in cache.
    const ALWAYS_DENSE: u64 = 1 << 12;

    /// A map for the elements below `size`.
    pub(crate) fn new(size: u64) -> ElementMap {
        ElementMap { size, sparse: FxHashMap::default(), dense: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn get(&self, element: u64) -> Option<u32> {
        match self.dense.get(element as usize) {
            Some(entry) => entry.checked_sub(1),
            None => self.sparse.get(&element).copied(),
        }
    }

    #[inline(always)]
    pub(crate) fn get_if_dense(&self, element: u64) -> Option<u32> {
        self.dense.get(element as usize)?.checked_sub(1)
    }

    /// The element's number, which becomes `next` if it has none.
    #[inline]
    pub(crate) fn get_or_insert(&mut self, element: u64, next: u32) -> u32 {
        if self.dense.is_empty() {
            if self.size > Self::ALWAYS_DENSE
                && (self.sparse.len() as u64) < self.size / Self::DENSE_FROM_ONE_IN
            {
                return *self.sparse.entry(element).or_insert(next);
            }
            self.densify();
        }
        let entry = &mut self.dense[element as usize];
        if *entry == 0 {
            *entry = next + 1;
        }
        *entry - 1
    }

    #[cold]
    fn densify(&mut self) {
        self.dense = vec![0; self.size as usize];
        for (element, number) in std::mem::take(&mut self.sparse) {
            self.dense[element as usize] = number + 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_entries_when_it_turns_dense() {
        let mut map = ElementMap::new(100_000);
        for number in 0..20_000 {
            assert_eq!(map.get_or_insert(u64::from(number) * 5, number), number);
        }
        assert!(!map.dense.is_empty());
        assert_eq!(map.get_or_insert(35, 99), 7);
        assert_eq!((map.get(0), map.get(1), map.get(99_995)), (Some(0), None, Some(19_999)));
    }
}
