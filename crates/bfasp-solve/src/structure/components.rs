//! Strongly connected components, without recursion.

/// Lists of numbers, stored end to end.
#[derive(Debug)]
pub(crate) struct Lists<T> {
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
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Lists<T> {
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

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[T] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.items[start as usize..self.ends[index] as usize]
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// The components that `roots` reach, each sorted, and each after those that it reaches (Tarjan, 1972).
pub(super) fn components(successors: &Lists<u32>, roots: impl Iterator<Item = u32>) -> Lists<u32> {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    // The lowest place on `open`, counted from one, that each node is known to reach.
    let mut low = vec![UNSEEN; successors.len()];
    let (mut open, mut path, mut found) = (Vec::new(), Vec::<(u32, u32, u32)>::new(), Lists::default());
    for root in roots {
        let mut entering = Some(root).filter(|&root| low[root as usize] == UNSEEN);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                low[node as usize] = open.len() as u32;
                path.push((node, open.len() as u32, 0));
            }
            let Some((node, place, next)) = path.last_mut() else { break };
            match successors.get(*node as usize).get(*next as usize) {
                Some(&successor) if low[successor as usize] == UNSEEN => entering = Some(successor),
                Some(&successor) => {
                    low[*node as usize] = low[*node as usize].min(low[successor as usize]);
                    *next += 1;
                }
                None => {
                    if low[*node as usize] == *place {
                        let start = *place as usize - 1;
                        open[start..].sort_unstable();
                        found.push(open.drain(start..).inspect(|&member| low[member as usize] = DONE));
                    }
                    path.pop();
                }
            }
        }
    }
    found
}
