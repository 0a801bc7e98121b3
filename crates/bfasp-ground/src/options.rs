//! What a caller can set, and what can go wrong.

use bfasp_lang::{Diagnostic, Span};
use bfasp_program::{Interrupt, Program};

/// How to ground.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How many threads may work. The ground program does not depend on it.
    pub threads: usize,
    /// The most rule instances to keep before refusing the model.
    pub max_rules: usize,
    /// Stops grounding when raised.
    pub interrupt: Interrupt,
    /// How many search steps a thread takes at a time. Tests shrink it to share out tiny programs.
    #[doc(hidden)]
    pub batch_steps: usize,
}

impl Options {
    /// The default of [`Options::max_rules`].
    pub const DEFAULT_MAX_RULES: usize = 100_000_000;

    /// The most variables, demands or candidate instances. A low rule limit does not lower it.
    pub(crate) fn max_entries(&self) -> usize {
        self.max_rules.clamp(Self::DEFAULT_MAX_RULES / 2, Program::CAPACITY / 2)
    }

    /// The most operands in all definitions together.
    pub(crate) fn max_operands(&self) -> usize {
        (self.max_entries() * 8).min(Program::CAPACITY)
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            threads: 1,
            max_rules: Self::DEFAULT_MAX_RULES,
            interrupt: Interrupt::default(),
            batch_steps: 1 << 15,
        }
    }
}

/// Why there is no ground program.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model is at fault, or past a limit.
    #[error("{}", .0.message)]
    Invalid(Diagnostic),
    /// [`Options::interrupt`] was raised.
    #[error("grounding was interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn too_large(span: Span, limit: usize, what: &str) -> Error {
        Diagnostic::new(span, format!("the ground program would have more than {limit} {what}"))
            .with_help("choose a strategy that keeps less, show fewer variables, or raise --max-rules")
            .into()
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Invalid(diagnostic)
    }
}
