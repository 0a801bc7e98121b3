//! A map from an array's elements to numbers, whose cost follows its entries.

use std::mem::take;

use rustc_hash::FxHashMap;

/// It changes form as it fills, so that 10^12 declared elements cost nothing. Each form holds a
/// number plus one, so that fresh memory means "absent".
pub(crate) struct ElementMap {
    size: u64,
    len: u64,
    /// The length at which it takes its next form.
    full_at: u64,
    /// The first form.
    hashed: FxHashMap<u64, u32>,
    /// The second: a small table for each run of elements, about a row of a matrix. A large map
    /// mostly waits for memory, and here neighbours share their cache lines.
    pages: Vec<FxHashMap<u32, u32>>,
    page_bits: u32,
    /// The last.
    dense: Vec<u32>,
}

impl ElementMap {
    /// By then a table costs at most 64 bytes an entry.
    const DENSE_FROM_ONE_IN: u64 = 16;
    const PAGES_PER_ENTRY: u64 = 2;
    /// A table this small is taken at once: it stays in cache.
    const ALWAYS_DENSE: u64 = 1 << 12;

    /// A map for the elements below `size`.
    pub(crate) fn new(size: u64) -> ElementMap {
        let page_bits = (u64::BITS - size.leading_zeros()).div_ceil(2);
        let full_at =
            if size <= Self::ALWAYS_DENSE { 0 } else { (size >> page_bits) / Self::PAGES_PER_ENTRY };
        let (hashed, pages, dense) = Default::default();
        ElementMap { size, len: 0, full_at, hashed, pages, page_bits, dense }
    }

    #[inline(always)]
    pub(crate) fn get(&self, element: u64) -> Option<u32> {
        let entry = match self.dense.get(element as usize) {
            Some(entry) => entry,
            None if self.pages.is_empty() => self.hashed.get(&element)?,
            // Within a page, the low half of an element tells it from the others.
            None => self.pages[(element >> self.page_bits) as usize].get(&(element as u32))?,
        };
        entry.checked_sub(1)
    }

    #[inline(always)]
    pub(crate) fn get_if_dense(&self, element: u64) -> Option<u32> {
        self.dense.get(element as usize)?.checked_sub(1)
    }

    /// The element's number, which becomes `next` if it has none.
    #[inline]
    pub(crate) fn get_or_insert(&mut self, element: u64, next: u32) -> u32 {
        self.update(element, |known| known.unwrap_or(next)).unwrap_or(next)
    }

    /// Gives the element a number, and returns the one that it had.
    pub(crate) fn insert(&mut self, element: u64, number: u32) -> Option<u32> {
        self.update(element, |_| number)
    }

    #[inline(always)]
    fn update(&mut self, element: u64, change: impl FnOnce(Option<u32>) -> u32) -> Option<u32> {
        if self.len >= self.full_at {
            self.take_next_form();
        }
        let entry = self.entry(element);
        let known = entry.checked_sub(1);
        *entry = change(known) + 1;
        self.len += u64::from(known.is_none());
        known
    }

    #[inline(always)]
    fn entry(&mut self, element: u64) -> &mut u32 {
        if !self.dense.is_empty() {
            &mut self.dense[element as usize]
        } else if !self.pages.is_empty() {
            self.pages[(element >> self.page_bits) as usize].entry(element as u32).or_default()
        } else {
            self.hashed.entry(element).or_default()
        }
    }

    #[cold]
    fn take_next_form(&mut self) {
        let (hashed, pages, page_bits) = (take(&mut self.hashed), take(&mut self.pages), self.page_bits);
        if self.size > Self::ALWAYS_DENSE && pages.is_empty() {
            self.pages.resize_with((self.size >> page_bits) as usize + 1, FxHashMap::default);
            self.full_at = self.size / Self::DENSE_FROM_ONE_IN;
        } else {
            (self.dense, self.full_at) = (vec![0; self.size as usize], u64::MAX);
        }
        let paged = pages.into_iter().zip(0u64..).flat_map(|(page, number)| {
            page.into_iter().map(move |(low, entry)| (number << page_bits | u64::from(low), entry))
        });
        hashed.into_iter().chain(paged).for_each(|(element, entry)| *self.entry(element) = entry);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_entries_through_every_form() {
        for (size, step, ends_dense) in
            [(100_000, 5, true), (1 << 33, 429_497, false), (u64::MAX, 1 << 40, false)]
        {
            let mut map = ElementMap::new(size);
            for number in 0..20_000 {
                assert_eq!(map.get_or_insert(u64::from(number) * step, number), number);
                assert_eq!(map.get(u64::from(number / 2) * step), Some(number / 2));
            }
            assert_eq!(!map.dense.is_empty(), ends_dense);
            assert_eq!((map.get_or_insert(7 * step, 99), map.insert(7 * step, 99)), (7, Some(7)));
            assert_eq!((map.get(7 * step), map.get(1)), (Some(99), None));
        }
    }
}
