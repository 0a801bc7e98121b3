//! How a thread names variables without writing to the shared table.

use bfasp_lang::model::ArrayId;
use bfasp_program::VarId;

use crate::draft::{Origin, Variables};

/// Gives a variable that is not yet in use a provisional number, to be replaced at the merge.
#[derive(Default)]
pub(super) struct Naming {
    /// Neighbouring instances share their variables, so a small cache spares most look-ups in a
    /// large table. A variable that falls out of it just gets a second provisional number.
    recent: Vec<Option<(u64, ArrayId, VarId)>>,
    first_provisional: usize,
    provisional: Vec<Origin>,
    final_numbers: Vec<VarId>,
}

const RECENT_BITS: u32 = 11;

#[inline(always)]
fn place(array: ArrayId, element: u64) -> usize {
    let key = element.wrapping_add((array.index() as u64) << 40);
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - RECENT_BITS)) as usize
}

impl Naming {
    pub(super) fn begin(&mut self, variables: &Variables) {
        self.first_provisional = variables.len();
        self.recent.resize(1 << RECENT_BITS, None);
    }

    #[inline(always)]
    pub(super) fn variable(&mut self, array: ArrayId, element: u64, variables: &Variables) -> VarId {
        if let Some(var) = variables.get_if_dense(array, element) {
            return var;
        }
        match self.recent[place(array, element)] {
            Some((known, of, var)) if (known, of) == (element, array) => var,
            _ => self.look_up(array, element, variables),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, array: ArrayId, element: u64, variables: &Variables) -> VarId {
        let var = variables.get(array, element).unwrap_or_else(|| {
            self.provisional.push((array, element));
            VarId::from_index(self.first_provisional + self.provisional.len() - 1)
        });
        self.recent[place(array, element)] = Some((element, array, var));
        var
    }

    pub(super) fn provisional_count(&self) -> usize {
        self.provisional.len()
    }

    /// Gives each provisional variable its final number, in the order of first mention.
    pub(super) fn settle(&mut self, variables: &mut Variables) {
        self.final_numbers.clear();
        self.provisional.retain(|&(array, element)| {
            let (var, is_new) = variables.intern((array, element));
            self.recent[place(array, element)] = Some((element, array, var));
            self.final_numbers.push(var);
            is_new
        });
    }

    /// Once settled, takes the variables that were new.
    pub(super) fn undeclared(&mut self) -> impl Iterator<Item = Origin> {
        self.provisional.drain(..)
    }

    /// The final number, once settled.
    #[inline]
    pub(super) fn rename(&self, var: VarId) -> VarId {
        self.final_numbers.get(var.index().wrapping_sub(self.first_provisional)).copied().unwrap_or(var)
    }
}
