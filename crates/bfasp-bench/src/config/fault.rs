//! Faults in a config, with their places.

use std::ops::Range;

use bfasp_lang::{Diagnostic, Sources, closest_name};
use toml::Spanned;

pub(super) type Checked<T> = Result<T, Fault>;

#[derive(Debug)]
pub(super) struct Fault {
    place: Range<usize>,
    message: String,
    help: Option<String>,
}

impl Fault {
    pub(super) fn at<T>(value: &Spanned<T>, message: impl Into<String>) -> Fault {
        Fault { place: value.span(), message: message.into(), help: None }
    }

    pub(super) fn with_help(self, help: impl Into<String>) -> Fault {
        Fault { help: Some(help.into()), ..self }
    }

    /// For a `name` that is no known `kind`: offers the nearest one, or else all of them.
    pub(super) fn unknown(place: Range<usize>, kind: &str, name: &str, known: &[&str]) -> Fault {
        let help = match closest_name(name, known.iter().copied()) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => format!("choose from {}", known.join(", ")),
        };
        Fault { place, message: format!("unknown {kind} `{name}`"), help: Some(help) }
    }

    pub(super) fn render(self, file: &str, text: String) -> String {
        let mut sources = Sources::default();
        let mut diagnostic = Diagnostic::new(sources.add(file, text).part(self.place), self.message);
        diagnostic.help = self.help;
        sources.render(&diagnostic)
    }

    /// For an error of the TOML reader in `text`.
    pub(super) fn unreadable(error: &toml::de::Error, text: &str) -> Fault {
        let (place, message) = (error.span().unwrap_or_default(), error.message());
        // serde gives the wrong name and then the right ones, each in backquotes.
        let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        match quoted[..] {
            [name, ref known @ ..] if message.starts_with("unknown field") => {
                Fault::unknown(place, "key", name, known)
            }
            [name, ref known @ ..] if message.starts_with("unknown variant") => {
                Fault::unknown(place, "word", name, known)
            }
            [name] if message.starts_with("missing field") => {
                Fault { place, message: format!("the key `{name}` is missing"), help: None }
            }
            _ => Fault { help: odd_character(text, place.start), place, message: message.to_owned() },
        }
    }
}

/// Word processors and code pages leave characters that look harmless, or cannot be seen.
fn odd_character(text: &str, at: usize) -> Option<String> {
    let line_start = text.get(..at)?.rfind('\n').map_or(0, |end| end + 1);
    let odd = text[line_start..].lines().next()?.chars().find(|c| !c.is_ascii())?;
    Some(format!(
        "this line holds U+{:04X}; use plain spaces and quotes, and save the file as UTF-8",
        u32::from(odd)
    ))
}
