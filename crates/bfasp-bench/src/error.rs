//! Why a sweep, a report or a comparison could not be made.

use std::io::{self, Write};
use std::path::Path;

/// A fault that stops the work. Its text is complete: the place, the cause and perhaps a remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) trait IoContext<T> {
    /// Names the action, such as `read`, and the file that an I/O error is about.
    fn context(self, action: &str, path: &Path) -> Result<T>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn context(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|error| Error(format!("cannot {action} {}: {error}", path.display())))
    }
}

/// Tells the user something. A closed terminal is no reason to stop hours of work.
pub(crate) fn tell(line: &str) {
    writeln!(io::stderr(), "{line}").ok();
}

pub(crate) fn warn(message: &str) {
    tell(&format!("warning: {message}"));
}
