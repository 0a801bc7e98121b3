//! Why a command ends early, and its exit code.

use std::fmt::Display;
use std::io;

use super::console;

#[derive(Debug)]
pub(super) enum Failure {
    /// A fault in the input, a failed check, or a result that could not be written.
    Input(String),
    /// A wrong call.
    Usage(String),
    /// Nobody reads the results any more.
    ClosedPipe,
    /// The work was stopped before it had a result.
    Interrupted,
}

impl Failure {
    pub(super) fn input(message: impl Display) -> Failure {
        Failure::Input(message.to_string())
    }

    pub(super) fn usage(message: impl Display) -> Failure {
        Failure::Usage(message.to_string())
    }

    pub(super) fn writing(place: impl Display, error: &io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::input(format_args!("cannot write {place}: {error}")),
        }
    }
}

/// An I/O error that names no file is one of standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::writing("to standard output", &error)
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Failure {
        match error {
            crate::Error::Interrupted => Failure::Interrupted,
            other => Failure::input(other),
        }
    }
}

impl From<bfasp_bench::Error> for Failure {
    fn from(error: bfasp_bench::Error) -> Failure {
        Failure::input(error)
    }
}

/// Reports a failure, if there is one.
pub(super) fn exit_code(result: Result<(), Failure>) -> u8 {
    let (message, code) = match &result {
        Ok(()) | Err(Failure::ClosedPipe) => return 0,
        Err(Failure::Input(message)) => (message.as_str(), 1),
        Err(Failure::Interrupted) => ("interrupted", 1),
        Err(Failure::Usage(message)) => (message.as_str(), 2),
    };
    console::error(message);
    code
}
