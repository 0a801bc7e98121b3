//! The constraints that are neither clauses nor linear.

mod envelope;
mod function;
mod product;

pub(crate) use self::envelope::Envelope;
pub(crate) use self::function::Function;
pub(crate) use self::product::Product;
