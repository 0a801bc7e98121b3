//! A simplex basis, kept as the explicit inverse of its kernel.
//!
//! The kernel has a row for each tight inequality and a column for each basic variable. Most cuts
//! are slack and most decisions rest at a bound, so it stays far smaller than the whole matrix, and
//! adding or dropping a slack row costs nothing.

/// A column, or a row's slack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Column(usize),
    Row(usize),
}

/// Some of the numbers below a limit, each with a position.
#[derive(Clone, Default)]
pub(super) struct Selection {
    pub(super) members: Vec<usize>,
    positions: Vec<Option<u32>>,
}

impl Selection {
    #[inline]
    pub(super) fn position(&self, member: usize) -> Option<usize> {
        self.positions.get(member).copied().flatten().map(|position| position as usize)
    }

    fn push(&mut self, member: usize) {
        self.positions.resize(self.positions.len().max(member + 1), None);
        self.positions[member] = Some(self.members.len() as u32);
        self.members.push(member);
    }

    /// Moves the last member into the place of this one, and returns that place.
    fn swap_remove(&mut self, member: usize) -> usize {
        let position = self.positions[member].take().expect("it is a member") as usize;
        self.members.swap_remove(position);
        if let Some(&moved) = self.members.get(position) {
            self.positions[moved] = Some(position as u32);
        }
        position
    }

    pub(super) fn renumber(&mut self, number: impl Fn(usize) -> usize) {
        let members = std::mem::take(self).members;
        members.into_iter().for_each(|member| self.push(number(member)));
    }
}

/// Entries below this are rounding noise.
pub(super) const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone, Default)]
pub(super) struct Basis {
    pub(super) basic: Selection,
    pub(super) tight: Selection,
    /// How each basic column follows the slack of each tight row, both by position.
    inverse: Vec<Vec<f64>>,
    /// The squared lengths of the dual edges when last worked out, of the columns and then of the rows.
    pub(super) weights: Vec<f64>,
}

impl Basis {
    pub(super) fn size(&self) -> usize {
        self.inverse.len()
    }

    pub(super) fn line(&self, position: usize) -> &[f64] {
        &self.inverse[position]
    }

    /// How a weighted sum of columns follows the slack of each tight row.
    pub(super) fn gradient(&self, terms: impl Iterator<Item = (usize, f64)>, gradient: &mut Vec<f64>) {
        gradient.clear();
        gradient.resize(self.size(), 0.0);
        for (column, weight) in terms {
            if let Some(position) = self.basic.position(column) {
                add_multiple(gradient, weight, &self.inverse[position]);
            }
        }
    }

    /// How each basic column follows a weighted sum of the tight rows' slacks, given by position.
    pub(super) fn response(&self, slacks: &[(usize, f64)], response: &mut Vec<f64>) {
        let entry =
            |line: &Vec<f64>| slacks.iter().map(|&(position, weight)| weight * line[position]).sum::<f64>();
        response.clear();
        response.extend(self.inverse.iter().map(entry));
    }

    /// Lets `entering` move, and holds `leaving` at its bound. `gradient` is that of `leaving`,
    /// `response` that to `entering`, and `pivot` tells how the one follows the other.
    /// Returns how many entries it touched.
    pub(super) fn exchange(
        &mut self,
        entering: Item,
        leaving: Item,
        pivot: f64,
        gradient: &[f64],
        response: &[f64],
    ) -> usize {
        if let Item::Column(column) = entering {
            self.basic.push(column);
            self.inverse.push(vec![0.0; gradient.len()]);
        }
        let mut touched = 0;
        for (line, &moves) in self.inverse.iter_mut().zip(response.iter().chain(&[1.0])) {
            let factor = if moves.abs() > NEGLIGIBLE { moves / pivot } else { 0.0 };
            if factor != 0.0 {
                add_multiple(line, -factor, gradient);
                touched += gradient.len();
            }
            if let Item::Row(_) = leaving {
                line.push(factor);
            }
        }
        match leaving {
            Item::Row(row) => self.tight.push(row),
            Item::Column(column) => drop(self.inverse.swap_remove(self.basic.swap_remove(column))),
        }
        if let Item::Row(row) = entering {
            let position = self.tight.swap_remove(row);
            self.inverse.iter_mut().for_each(|line| _ = line.swap_remove(position));
        }
        touched
    }
}

#[inline]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// Several sums run side by side, which lets the compiler use vector instructions.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
