//! What can go wrong.

use std::io;
use std::path::PathBuf;

/// Why a step gave no result. It displays as the command line prints it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// A fault in the model, the data or the request, or a limit passed: its place, cause and remedy.
    #[error("{0}")]
    Invalid(String),
    /// The checker found that a solution is not one.
    #[error("the solution fails the check: {0}")]
    Wrong(String),
    /// The checker could neither accept nor reject a solution.
    #[error("the solution cannot be checked: {0}")]
    Unverified(String),
    /// The [`Interrupt`](crate::Interrupt) was raised before solving began.
    #[error("interrupted")]
    Interrupted,
}

impl From<bfasp_lang::Error> for Error {
    fn from(error: bfasp_lang::Error) -> Error {
        match error {
            bfasp_lang::Error::Interrupted => Error::Interrupted,
            other => Error::Invalid(other.to_string()),
        }
    }
}

impl From<bfasp_solve::Error> for Error {
    fn from(error: bfasp_solve::Error) -> Error {
        Error::Invalid(error.to_string())
    }
}
