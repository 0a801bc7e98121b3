//! What the assignment claims of each variable, and what the rules have justified so far.

use bfasp_lang::model::ArrayId;
use bfasp_lang::{Assignment, Model};
use bfasp_program::Num;
use rustc_hash::FxHashMap;

use crate::Error;

/// One element of an array of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable {
    pub(crate) array: ArrayId,
    pub(crate) element: u64,
}

impl Variable {
    pub(crate) fn name(self, model: &Model) -> String {
        model.variable_name(self.array, self.element)
    }

    /// One of its values, as a model writes it.
    pub(crate) fn show(self, model: &Model, value: Num) -> String {
        model[self.array].element_type.value(value).to_string()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    /// What a fixed occurrence reads: the assignment's value, or else a guess.
    pub(crate) assumed: Num,
    /// Whether the assignment gives the value.
    pub(crate) claimed: bool,
    /// What a kept occurrence reads: how far the rules have moved a founded variable.
    pub(crate) derived: Num,
}

impl Cell {
    /// The value in the solution, once the variable's component is done.
    pub(crate) fn value(self) -> Num {
        if self.claimed { self.assumed } else { self.derived }
    }
}

/// The cells of one array. All that are not listed are alike.
struct Column {
    listed: FxHashMap<u64, Cell>,
    rest: Cell,
}

pub(crate) struct Values(Vec<Column>);

impl Values {
    /// The assignment's values, which must be in their domains, with nothing derived yet.
    pub(crate) fn claimed(model: &Model, assignment: &Assignment) -> Result<Values, Error> {
        let cell = |array: ArrayId, claim: Option<Num>| {
            let start = model[array].domain.start();
            Cell { assumed: claim.unwrap_or(start), claimed: claim.is_some(), derived: start }
        };
        let column =
            |array| Column { listed: FxHashMap::default(), rest: cell(array, assignment.rest(array)) };
        let mut values = Values(model.arrays().map(column).collect());
        for (array, element, value) in assignment.listed() {
            *values.cell_mut(Variable { array, element }) = cell(array, Some(value));
        }
        for array in model.arrays() {
            values.cells(model, array).try_for_each(|(var, cell)| respect_domain(model, var, cell))?;
        }
        Ok(values)
    }

    #[inline]
    pub(crate) fn cell(&self, var: Variable) -> Cell {
        let column = &self.0[var.array.index()];
        *column.listed.get(&var.element).unwrap_or(&column.rest)
    }

    /// Whether a founded variable is at its start, whichever way it is read.
    #[inline]
    pub(crate) fn rests(&self, var: Variable) -> bool {
        let column = &self.0[var.array.index()];
        column.rest.assumed == column.rest.derived && !column.listed.contains_key(&var.element)
    }

    pub(crate) fn cell_mut(&mut self, var: Variable) -> &mut Cell {
        let column = &mut self.0[var.array.index()];
        column.listed.entry(var.element).or_insert(column.rest)
    }

    /// An array's listed variables, and one that stands for all the others.
    pub(crate) fn cells(&self, model: &Model, array: ArrayId) -> impl Iterator<Item = (Variable, Cell)> {
        let Column { listed, rest } = &self.0[array.index()];
        let other = (0..model[array].shape.size()).find(|element| !listed.contains_key(element));
        let cells = listed.iter().map(|(&element, &cell)| (element, cell)).chain(other.zip(Some(*rest)));
        cells.map(move |(element, cell)| (Variable { array, element }, cell))
    }

    /// Takes what was derived as the next guess, and puts the array back to its start.
    pub(crate) fn guess_again(&mut self, model: &Model, array: ArrayId) {
        for cell in self.0[array.index()].listed.values_mut() {
            cell.assumed = cell.value();
            cell.derived = model[array].domain.start();
        }
    }
}

fn respect_domain(model: &Model, var: Variable, cell: Cell) -> Result<(), Error> {
    let (array, value) = (&model[var.array], cell.assumed);
    let domain = array.domain;
    let fault = if !cell.claimed && domain.direction().is_none() {
        "has no value".to_owned()
    } else if value < domain.lo || value > domain.hi || (!value.is_finite() && value != domain.start()) {
        format!("is {}, which is outside its domain", var.show(model, value))
    } else {
        return Ok(());
    };
    Err(Error::wrong(array.span, format!("`{}` {fault}", var.name(model))))
}
