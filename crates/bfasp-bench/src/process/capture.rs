//! Keeps the part of a command's output that will be read.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};

/// The bytes kept of each end of a long output.
const END: usize = 1 << 18;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Capture {
    Whole,
    /// The start and the end, where solvers print their verdicts.
    Ends,
    /// All of it, in a file.
    File(OsString),
}

impl Capture {
    pub(super) fn read(&self, mut stream: impl Read) -> io::Result<String> {
        let mut kept = Vec::new();
        match self {
            Capture::Whole => {
                stream.read_to_end(&mut kept)?;
            }
            Capture::Ends => {
                stream.by_ref().take(END as u64).read_to_end(&mut kept)?;
                let mut tail = Tail::default();
                let length = io::copy(&mut stream, &mut tail)?;
                if length > END as u64 {
                    // A cut line could give a cut number.
                    kept.truncate(kept.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
                    tail.0.drain(..tail.0.iter().position(|&byte| byte == b'\n').unwrap_or(0));
                }
                kept.extend(tail.0);
            }
            Capture::File(path) => {
                io::copy(&mut stream, &mut File::create(path)?)?;
            }
        }
        Ok(String::from_utf8_lossy(&kept).into_owned())
    }
}

#[derive(Default)]
struct Tail(VecDeque<u8>);

impl Write for Tail {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes);
        self.0.drain(..self.0.len().saturating_sub(END));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_output_keeps_whole_lines_of_both_ends() {
        let output = format!("first\n{}last\n", "123456789\n".repeat(END));
        let kept = Capture::Ends.read(output.as_bytes()).unwrap();
        assert!(kept.starts_with("first\n") && kept.ends_with("last\n") && kept.len() <= 2 * END);
        assert!(kept.lines().all(|line| ["first", "123456789", "", "last"].contains(&line)));
    }
}
