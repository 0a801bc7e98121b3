//! The bfasp modelling language: from text to a typed [`Model`] with its data.
//!
//! [`load`] parses a model and its data, checks their types and evaluates all that is known
//! before solving. It does no I/O of its own.
//!
//! ```
//! use bfasp_lang::{Options, Source, load};
//!
//! let text = "int: n; array[1..n] of lbfvar bool: p; rule forall (i in 2..n) (p[i] <- p[i - 1]);";
//! let model = load(Source::new("chain.mzn", text), [Source::new("-D", "n = 1000")], &Options::default())?;
//! assert_eq!(model.rules().len(), 1);
//! # Ok::<(), bfasp_lang::Error>(())
//! ```

mod assignment;
mod check;
mod diagnostic;
mod elaborate;
mod int_set;
mod library;
mod load;
pub mod model;
mod solution;
mod stop;
mod syntax;
mod text;
mod value;

pub use assignment::Assignment;
pub use diagnostic::{Diagnostic, Sources, Span};
pub use int_set::IntSet;
pub use load::{Error, Options, Source, load};
pub use model::Model;
pub use solution::Value;
pub use text::{closest_name, decode};
