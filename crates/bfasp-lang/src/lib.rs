//! The bfasp modelling language: from text to a typed [`Model`] with its data.

mod assignment;
mod diagnostic;
mod int_set;
pub mod model;

pub use assignment::Assignment;
pub use diagnostic::{Diagnostic, Sources, Span};
pub use int_set::IntSet;
pub use model::Model;
