//! Places in source files, and messages about them.

/// A stretch of one source file, in bytes of its decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub(crate) file: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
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

    /// The same, with a remedy.
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}

/// The texts that a model was read from.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<(String, String)>,
}

impl Sources {
    /// The text that a span covers.
    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file as usize].1[span.start as usize..span.end as usize]
    }

    /// `FILE:LINE:COLUMN` of a span's start.
    pub fn place(&self, span: Span) -> String {
        let (name, text) = &self.files[span.file as usize];
        let before = &text[..span.start as usize];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("{name}:{}:{column}", before.matches('\n').count() + 1)
    }
}
