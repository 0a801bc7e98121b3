//! A map from an array's elements to numbers, whose cost follows its entries.

use rustc_hash::FxHashMap;

/// Hashed while it is sparse, so that 10^12 declared elements cost nothing; then a plain table.
pub(crate) struct ElementMap {
    size: u64,
    /// Look-ups mostly wait for memory, so the keys that fit in half the space are kept apart.
    narrow: FxHashMap<u32, u32>,
    wide: FxHashMap<u64, u32>,
    /// Empty while the map is sparse. Holds each number plus one, so that fresh pages mean "absent".
    dense: Vec<u32>,
}

impl ElementMap {
    /// By then a table costs at most 64 bytes an entry.
    const DENSE_FROM_ONE_IN: u64 = 16;
    /// A table this small is taken at once: it stays in cache.
    const ALWAYS_DENSE: u64 = 1 << 12;

    /// A map for the elements below `size`.
    pub(crate) fn new(size: u64) -> ElementMap {
        ElementMap { size, narrow: FxHashMap::default(), wide: FxHashMap::default(), dense: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn get(&self, element: u64) -> Option<u32> {
        match self.dense.get(element as usize) {
            Some(entry) => entry.checked_sub(1),
            None => u32::try_from(element)
                .map_or_else(|_| self.wide.get(&element), |key| self.narrow.get(&key))
                .copied(),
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
            let len = (self.narrow.len() + self.wide.len()) as u64;
            if self.size > Self::ALWAYS_DENSE && len < self.size / Self::DENSE_FROM_ONE_IN {
                return match u32::try_from(element) {
                    Ok(key) => *self.narrow.entry(key).or_insert(next),
                    Err(_) => *self.wide.entry(element).or_insert(next),
                };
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
        let narrow = std::mem::take(&mut self.narrow).into_iter().map(|(key, number)| (key.into(), number));
        for (element, number) in narrow.chain(std::mem::take(&mut self.wide)) {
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
