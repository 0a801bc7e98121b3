//! Many short lists in two flat arrays.

/// A list for each number from zero, stored end to end: the rules of each variable, say.
/// There are fewer than 2^32 items in all.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    items: Vec<T>,
    ends: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Lists<T> {
        Lists { items: Vec::new(), ends: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// Sorts items into `count` lists by their keys, keeping their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Lists<T> {
        let mut ends = vec![0u32; count];
        pairs.clone().for_each(|(key, _)| ends[key] += 1);
        let total = ends.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
        let mut items =
            pairs.clone().next().map_or_else(Vec::new, |(_, filler)| vec![filler; total as usize]);
        pairs.for_each(|(key, item)| {
            items[ends[key] as usize] = item;
            ends[key] += 1;
        });
        Lists { items, ends }
    }

    /// Adds a list.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }

    /// How many lists there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The list with this number.
    #[inline]
    pub fn get(&self, index: usize) -> &[T] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.items[start as usize..self.ends[index] as usize]
    }

    /// The lists, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        (0..self.count()).map(|index| self.get(index))
    }
}
