//! Linear programs: exact rows, a simplex method in floating point, and exact proofs from its duals.

mod factors;
mod narrowing;
mod pivot;
mod proof;
mod row;
mod simplex;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use self::factors::Factors;
pub(crate) use self::narrowing::{Changes, Narrowing};
pub(crate) use self::proof::Proof;
pub(crate) use self::row::{Bit, LARGEST, Row, Span, lowest, merged};
pub(crate) use self::simplex::{Ending, Simplex};
