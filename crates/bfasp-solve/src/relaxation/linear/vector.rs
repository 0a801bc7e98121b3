//! Vectors that are stored in full and are mostly zero.

/// An index and its coefficient.
pub(crate) type Entry = (u32, f64);

/// Entries below this are rounding noise.
pub(super) const NEGLIGIBLE: f64 = 1e-12;
/// So many entries are tested for zero at once.
pub(super) const BLOCK: usize = 8;

#[inline(always)]
pub(super) fn is_blank(block: &[f64; BLOCK]) -> bool {
    block.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 == 0
}

/// Visits the entries that are not zero, in order, and returns the steps taken.
#[inline(always)]
pub(super) fn each_nonzero(vector: &[f64], mut visit: impl FnMut(usize, f64)) -> u64 {
    let ((blocks, rest), mut steps) = (vector.as_chunks::<BLOCK>(), vector.len() / 4);
    let mut read = |start: usize, values: &[f64]| {
        steps += 12;
        for (offset, &value) in values.iter().enumerate() {
            if value != 0.0 {
                steps += 4;
                visit(start + offset, value);
            }
        }
    };
    for (number, block) in blocks.iter().enumerate() {
        if !is_blank(block) {
            read(number * BLOCK, block);
        }
    }
    read(blocks.len() * BLOCK, rest);
    steps as u64
}

/// Lists the entries that are more than noise, and returns the steps taken.
pub(super) fn gather(vector: &[f64], entries: &mut Vec<Entry>) -> u64 {
    entries.clear();
    each_nonzero(vector, |index, value| {
        entries.extend((value.abs() > NEGLIGIBLE).then_some((index as u32, value)))
    })
}

/// Several sums run side by side, so that no addition waits for the one before.
#[inline]
pub(super) fn dot(vector: &[f64], entries: &[Entry]) -> f64 {
    let (chunks, rest) = entries.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for chunk in chunks {
        for (sum, &(index, value)) in sums.iter_mut().zip(chunk) {
            *sum += value * vector[index as usize];
        }
    }
    rest.iter().fold(sums.iter().sum(), |sum, &(index, value)| sum + value * vector[index as usize])
}

/// Takes a multiple of `entries` from `vector`, and returns how many there are.
#[inline]
pub(super) fn subtract(vector: &mut [f64], factor: f64, entries: &[Entry]) -> usize {
    for &(index, value) in entries {
        vector[index as usize] -= factor * value;
    }
    entries.len()
}
