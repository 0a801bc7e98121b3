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

/// What ends an evaluation early. It is boxed so that a value or a halt fits in two registers.
#[derive(Debug)]
pub(crate) struct Halt(Box<Error>);

impl Halt {
    pub(crate) fn interrupted() -> Halt {
        Halt(Box::new(Error::Interrupted))
    }

    #[cold]
    pub(crate) fn too_much_work(rule: Span) -> Halt {
        Halt(Box::new(Error::unverified(rule, "this rule has too many instances to visit")))
    }

    #[cold]
    pub(crate) fn overflow(expr: Span) -> Halt {
        Halt(Box::new(Error::unverified(expr, "this leaves the supported integer range")))
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        *halt.0
    }
}
