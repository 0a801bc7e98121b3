//! Why reading or evaluating something ends early.

use crate::{Diagnostic, Span};

pub(crate) type Result<T> = std::result::Result<T, Stop>;

#[derive(Debug)]
pub(crate) enum Stop {
    /// A fault in the input.
    Invalid(Box<Diagnostic>),
    /// A partial function had no value. The nearest Boolean context becomes false.
    Undefined(Box<Diagnostic>),
    /// An expression needs the value of a rule's index variable, which only grounding gives it.
    NeedsIndex,
    Interrupted,
}

impl Stop {
    pub(crate) fn invalid(span: Span, message: impl Into<String>) -> Stop {
        Diagnostic::new(span, message).into()
    }

    /// The same, with a remedy.
    pub(crate) fn with_help(self, help: impl Into<String>) -> Stop {
        match self {
            Stop::Invalid(diagnostic) => diagnostic.with_help(help).into(),
            other => other,
        }
    }

    /// What to tell the user when nothing has dealt with this.
    pub(crate) fn into_diagnostic(self) -> Diagnostic {
        match self {
            Stop::Invalid(diagnostic) | Stop::Undefined(diagnostic) => *diagnostic,
            Stop::NeedsIndex => Diagnostic::unplaced("an expression has no fixed value"),
            Stop::Interrupted => Diagnostic::unplaced("interrupted"),
        }
    }
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Stop {
        Stop::Invalid(Box::new(diagnostic))
    }
}

/// Refuses a part of MiniZinc that bfasp lacks. `what` is a plural.
pub(crate) fn unsupported(span: Span, what: &str) -> Stop {
    Stop::invalid(span, format!("{what} are not supported"))
}

/// Runs one level of a recursion, on more stack if little is left.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
