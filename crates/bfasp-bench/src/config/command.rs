//! Outside commands: lists of words with `{placeholders}`, which no shell ever sees.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use super::fault::{Checked, Fault};
use super::file::Words;

/// `{name}`, or `{{name}}` for that text itself. Other braces and a shell's `${name}` are left alone.
static PLACEHOLDER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\$\{\w+\}|\{(?<literal>\{[A-Za-z_][\w-]*\})\}|\{(?<name>[A-Za-z_][\w-]*)\}")
        .expect("a valid pattern")
});

#[derive(Clone, Debug)]
pub(crate) struct Template {
    /// Where the first word was found.
    pub(crate) program: PathBuf,
    /// The files that it reads, if they are not just those among its words.
    pub(crate) inputs: Option<Vec<String>>,
    words: Vec<String>,
}

impl Template {
    pub(super) fn new(
        command: &Words,
        inputs: Option<&Words>,
        folder: &Path,
        known: &[&str],
    ) -> Checked<Template> {
        let Some(first) = command.get_ref().first() else {
            return Err(Fault::at(command, "a command needs at least a program"));
        };
        let program = which::which_in(first.get_ref(), std::env::var_os("PATH"), folder).map_err(|_| {
            Fault::at(first, format!("cannot find a program `{first}` to run"))
                .with_help("install it on the PATH, or give a path to an executable file; each argument is a word of its own")
        })?;
        for word in command.get_ref() {
            if let Some(name) = placeholders(word.get_ref()).find(|name| !known.contains(name)) {
                return Err(Fault::unknown(word.span(), "placeholder", name, known));
            }
        }
        let inputs =
            inputs.map(|inputs| inputs.get_ref().iter().map(|file| super::existing(file, folder)).collect());
        let words = command.get_ref().iter().map(ToString::to_string).collect();
        Ok(Template { program, inputs: inputs.transpose()?, words })
    }

    pub(crate) fn mentions(&self, name: &str) -> bool {
        self.words.iter().flat_map(|word| placeholders(word)).any(|own| own == name)
    }

    /// The words, the program's first, with their placeholders filled.
    pub(crate) fn expand(&self, value: impl Fn(&str) -> Option<String>) -> Vec<String> {
        let fill = |found: &Captures| match (found.name("name"), found.name("literal")) {
            (Some(name), _) => value(name.as_str()).expect("placeholders were checked"),
            (None, literal) => literal.map_or(&found[0], |literal| literal.as_str()).to_owned(),
        };
        self.words.iter().map(|word| PLACEHOLDER.replace_all(word, fill).into_owned()).collect()
    }
}

fn placeholders(word: &str) -> impl Iterator<Item = &str> {
    PLACEHOLDER.captures_iter(word).filter_map(|found| Some(found.name("name")?.as_str()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_placeholders_are_filled_and_only_once() {
        let words = vec!["-n={n} {{n}} ${n} {print $1} x{2}".to_owned()];
        let template = Template { program: PathBuf::new(), inputs: None, words };
        assert_eq!(template.expand(|_| Some("{n}$0".into())), ["-n={n}$0 {n} ${n} {print $1} x{2}"]);
    }
}
