//! The words of an aspif text, and errors that point at them.

use std::fmt;
use std::ops::RangeInclusive;

use bfasp_source::{Diagnostic, Sources};

/// A fault in an aspif text, or a statement that is not supported.
///
/// It displays as `FILE:LINE:COLUMN`, the cause, the source line and perhaps a remedy.
#[derive(Clone, Debug)]
pub struct ParseError {
    diagnostic: Box<Diagnostic>,
    sources: Sources,
}

impl ParseError {
    /// The place, the cause and the remedy.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The text that the diagnostic points into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub(crate) fn with_help(self, help: &str) -> ParseError {
        ParseError { diagnostic: Box::new(self.diagnostic.with_help(help)), ..self }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sources.render(&self.diagnostic))
    }
}

impl PartialEq for ParseError {
    fn eq(&self, other: &ParseError) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for ParseError {}

impl std::error::Error for ParseError {}

pub(crate) struct Scanner<'a> {
    name: &'a str,
    text: &'a [u8],
    position: usize,
    word_start: usize,
    line: u32,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(name: &'a str, text: &'a [u8]) -> Scanner<'a> {
        Scanner { name, text, position: 0, word_start: 0, line: 1 }
    }

    pub(crate) fn line(&self) -> u32 {
        self.line
    }

    #[inline]
    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.position..];
        let length = rest.iter().position(|&byte| !accepts(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// The next word on this line; empty if there is none.
    #[inline]
    pub(crate) fn word(&mut self) -> &'a [u8] {
        self.take_while(|byte| byte.is_ascii_whitespace() && byte != b'\n');
        self.word_start = self.position;
        self.take_while(|byte| !byte.is_ascii_whitespace())
    }

    #[inline]
    pub(crate) fn integer(&mut self, what: &str, range: RangeInclusive<i32>) -> Result<i32, ParseError> {
        let word = self.word();
        let value = atoi::FromRadix10SignedChecked::from_radix_10_signed_checked(word);
        match value {
            (Some(value), length)
                if length == word.len()
                    && word.last().is_some_and(u8::is_ascii_digit)
                    && range.contains(&value) =>
            {
                Ok(value)
            }
            _ => Err(self.expected(what, word, range)),
        }
    }

    #[cold]
    fn expected(&self, what: &str, found: &[u8], range: RangeInclusive<i32>) -> ParseError {
        match found {
            [] => self.error(format!("expected {what}, but the line ends")),
            _ => self.error(format!("expected {what}, from {} to {}", range.start(), range.end())),
        }
    }

    /// A length in bytes, a space, and a text of that length.
    pub(crate) fn string(&mut self) -> Result<String, ParseError> {
        let length = self.integer("the length of a name", 0..=i32::MAX)? as usize;
        let bytes =
            self.text.get(self.position..=self.position + length).filter(|bytes| !bytes.contains(&b'\n'));
        let bytes = bytes.ok_or_else(|| self.error("the line ends before a name of this length does"))?;
        self.position += bytes.len();
        // Reading other bytes as Latin-1 keeps different names apart.
        let latin = |_| bytes[1..].iter().copied().map(char::from).collect();
        Ok(str::from_utf8(&bytes[1..]).map_or_else(latin, str::to_owned))
    }

    pub(crate) fn skip_line(&mut self) {
        self.take_while(|byte| byte != b'\n');
    }

    /// Moves to the next line that is not blank, and tells whether there is one.
    pub(crate) fn next_line(&mut self) -> Result<bool, ParseError> {
        if !self.word().is_empty() {
            return Err(self.error("the statement is complete, but its line goes on"));
        }
        while self.position < self.text.len() {
            self.line = self.line.saturating_add(1);
            self.position += 1;
            if !self.word().is_empty() {
                self.position = self.word_start;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An error at the last word.
    pub(crate) fn error(&self, cause: impl Into<String>) -> ParseError {
        let (before, after) = self.text.split_at(self.word_start);
        let rest_of_line = after.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let [before, rest_of_line] = [before, rest_of_line].map(String::from_utf8_lossy);
        let mut sources = Sources::default();
        let place =
            sources.add(self.name, format!("{before}{rest_of_line}")).part(before.len()..before.len());
        ParseError { diagnostic: Box::new(Diagnostic::new(place, cause)), sources }
    }
}
