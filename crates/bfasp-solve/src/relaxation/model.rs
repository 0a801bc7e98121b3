//! A program's linear relaxation: every solution gives an integer point that costs no more.

use bfasp_program::VarId;

use super::demand::Demand;
use super::knapsack::Literal;
use super::loops::Sums;
use super::row::{Row, Span};

#[derive(Default)]
pub(super) struct Model {
    pub(super) spans: Vec<Span>,
    /// What the constraints fix. Rows do not assume it, so that a loop through a required atom shows.
    pub(super) required: Vec<Literal>,
    pub(super) costs: Vec<i64>,
    /// The cost that no column carries.
    pub(super) constant: i64,
    pub(super) rows: Vec<Row>,
    pub(super) demands: Vec<Demand>,
    pub(super) sums: Sums,
    /// The first columns are these standard variables.
    pub(super) decisions: Vec<VarId>,
    /// The last columns tell which rule is a source, and these are their guards.
    pub(super) source_guards: Vec<usize>,
}

impl Model {
    /// The spans with what the constraints fix.
    pub(super) fn root_spans(&self) -> Vec<Span> {
        let mut spans = self.spans.clone();
        for &Literal { column, value } in &self.required {
            spans[column] = spans[column].meet(Span { lo: value.into(), hi: value.into() });
        }
        spans
    }

    pub(super) fn can_branch_on(&self, column: usize) -> bool {
        let is_source = column >= self.spans.len() - self.source_guards.len();
        column < self.decisions.len() || (self.spans[column] == Span::BINARY && !is_source)
    }
}
