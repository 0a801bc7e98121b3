//! The ways in which a check ends without a pass.

use bfasp_lang::{Diagnostic, Span};

/// Why an assignment did not pass.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is not a stable solution.
    #[error("{}", .0.message)]
    Wrong(Diagnostic),
    /// It may or may not be one.
    #[error("could not verify the solution: {}", .0.message)]
    Unverified(Diagnostic),
    /// The interrupt was raised.
    #[error("the check was interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn wrong(span: Span, message: impl Into<String>) -> Error {
        Error::Wrong(Diagnostic::new(span, message))
    }

    pub(crate) fn unverified(span: Span, message: impl Into<String>) -> Error {
        Error::Unverified(Diagnostic::new(span, message))
    }
}

/// What ends an evaluation early. Smaller than an [`Error`], as every expression can return it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Interrupted,
    TooMuchWork(Span),
    Overflow(Span),
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        match halt {
            Halt::Interrupted => Error::Interrupted,
            Halt::TooMuchWork(span) => Error::unverified(span, "this rule has too many instances to visit"),
            Halt::Overflow(span) => Error::unverified(span, "this leaves the supported integer range"),
        }
    }
}
