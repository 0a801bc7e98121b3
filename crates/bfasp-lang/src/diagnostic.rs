//! Places in source files, and messages about them.

use std::ops::Range;
use std::sync::Arc;

/// How many characters of a long line are quoted on each side of a place.
const CONTEXT: usize = 80;

/// A stretch of one source file, in bytes of its decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub(crate) file: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The bytes `range` of this stretch.
    pub fn part(self, range: Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32, ..self }
    }

    /// From the start of this stretch to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// A fault or warning with its place, its cause and perhaps a remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The cause.
    pub message: String,
    /// The place.
    pub span: Option<Span>,
    /// The remedy.
    pub help: Option<String>,
}

impl Diagnostic {
    /// A message about a place.
    pub fn new(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), span: Some(span), help: None }
    }

    /// A message about no place in particular.
    pub(crate) fn unplaced(message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), span: None, help: None }
    }

    /// The same, with a suggestion if one of the `known` names is close to `name`.
    pub(crate) fn suggesting<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        match crate::closest_name(name, known) {
            Some(closest) => self.with_help(format!("did you mean `{closest}`?")),
            None => self,
        }
    }

    /// The same, with a remedy.
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}

/// The texts that a model was read from. Cloning does not copy them.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<File>>,
}

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) text: String,
}

impl Sources {
    /// Adds a text of less than 4 GiB, and gives the span of all of it.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> Span {
        let file = File { name: name.into(), text: text.into() };
        let span = Span { file: self.files.len() as u32, start: 0, end: file.text.len() as u32 };
        self.files.push(Arc::new(file));
        span
    }

    pub(crate) fn file(&self, span: Span) -> &Arc<File> {
        &self.files[span.file as usize]
    }

    /// The text that a span covers.
    pub fn text(&self, span: Span) -> &str {
        &self.file(span).text[span.start as usize..span.end as usize]
    }

    /// The start of a span's text on one line, to name an expression in a message.
    pub(crate) fn excerpt(&self, span: Span) -> String {
        let mut characters = self.text(span).chars();
        let start: String = characters.by_ref().take(CONTEXT / 2).collect();
        let more = characters.next().map(|_| "...");
        start.split_whitespace().chain(more).collect::<Vec<_>>().join(" ")
    }

    /// `FILE:LINE:COLUMN` of a span's start.
    pub fn place(&self, span: Span) -> String {
        let (line, before, _) = self.line(span);
        format!("{}:{line}:{}", self.file(span).name, before.chars().count() + 1)
    }

    /// A message as users see it: place and cause, the source line, and the remedy.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let message = &diagnostic.message;
        let cause = match diagnostic.span {
            Some(span) => format!("{}: {message}\n{}", self.place(span), self.quote(span)),
            None => message.clone(),
        };
        match &diagnostic.help {
            Some(help) => format!("{cause}\nhelp: {help}"),
            None => cause,
        }
    }

    /// The number of a span's first line, and that line's text before and after the span starts.
    fn line(&self, span: Span) -> (usize, &str, &str) {
        let (before, after) = self.file(span).text.split_at(span.start as usize);
        let number = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        (number, before.rsplit('\n').next().unwrap_or(""), after.lines().next().unwrap_or(""))
    }

    fn quote(&self, span: Span) -> String {
        let (number, before, after) = self.line(span);
        let cut = before.char_indices().nth_back(CONTEXT).map(|(at, _)| format!("...{}", &before[at..]));
        let before = cut.as_deref().unwrap_or(before);
        let cut = after.char_indices().nth(CONTEXT).map(|(at, _)| format!("{}...", &after[..at]));
        let after = cut.as_deref().unwrap_or(after);
        let line = format!("{before}{after}").replace(char::is_control, " ");
        let marked = self.text(span).chars().zip(after.chars()).count().max(1);
        let (margin, indent) = (" ".repeat(number.to_string().len()), " ".repeat(before.chars().count()));
        format!(" {number} | {}\n {margin} | {indent}{}", line.trim_end(), "^".repeat(marked))
    }
}
