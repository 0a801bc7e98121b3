//! Reading a model and its data, or ground ASP.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bfasp_aspif::LogicProgram;
use bfasp_lang::Source;
use bfasp_program::Interrupt;
use serde::Serialize;

use crate::error::Error;
use crate::lint::{Lint, Lints};
use crate::memory;
use crate::problem::{Problem, Subject};

/// Gathers a model and its data. Nothing is read before [`Loader::load`].
///
/// In place of a model it takes ground ASP, which it knows by the first line of aspif.
///
/// ```
/// let problem = bfasp::Loader::text("int: n; array[1..n] of int: w; var 0..sum(w): x; solve maximize x;")
///     .data("n = 3;")
///     .parameter("w", [4, 5, 6])
///     .load()?;
/// # Ok::<(), bfasp::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Loader {
    model: Text,
    data: Vec<Text>,
    options: bfasp_lang::Options,
    lints: Lints,
    /// Whether loading makes sure that all constraints unroll within the limit.
    unrolls: bool,
}

#[derive(Debug)]
enum Text {
    File(PathBuf),
    /// A name for messages, and the bytes.
    Given(Result<(String, Vec<u8>), Error>),
}

impl Text {
    fn given(name: &str, text: impl Into<Vec<u8>>) -> Text {
        Text::Given(Ok((name.to_owned(), text.into())))
    }

    fn read(self) -> Result<(String, Vec<u8>), Error> {
        match self {
            Text::File(path) => Ok((path.display().to_string(), read(&path)?)),
            Text::Given(text) => text,
        }
    }
}

/// What an unrolled expression may take, with its place, its operands and the room that vectors grow into.
const BYTES_PER_EXPRESSION: u64 = 200;

pub(crate) fn default_max_size() -> usize {
    (bfasp_lang::Options::default().max_size as u64).min(memory::usable() / BYTES_PER_EXPRESSION) as usize
}

/// What messages call standard input.
pub(crate) const STANDARD_INPUT: &str = "<stdin>";

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|cause| Error::Read { path: path.to_owned(), cause })
}

impl Loader {
    /// Starts with a model in a file. It includes files relative to its own folder.
    pub fn file(path: impl Into<PathBuf>) -> Loader {
        Loader::new(Text::File(path.into()))
    }

    /// Starts with a model's text. It includes files relative to the current folder.
    pub fn text(model: &str) -> Loader {
        Loader::named("model", model)
    }

    pub(crate) fn named(name: &str, model: impl Into<Vec<u8>>) -> Loader {
        Loader::new(Text::given(name, model))
    }

    fn new(model: Text) -> Loader {
        let (data, options, lints) = Default::default();
        Loader { model, data, options, lints, unrolls: false }.limit_unrolling(default_max_size())
    }

    /// Adds a `.dzn`, `.json`, `.csv` or `.tsv` file.
    pub fn data_file(mut self, path: impl Into<PathBuf>) -> Loader {
        self.data.push(Text::File(path.into()));
        self
    }

    /// Adds data as `.dzn` or JSON text.
    pub fn data(self, text: &str) -> Loader {
        self.named_data("data", text)
    }

    pub(crate) fn named_data(mut self, name: &str, text: impl Into<Vec<u8>>) -> Loader {
        self.data.push(Text::given(name, text));
        self
    }

    /// Gives one parameter a value that serialises to MiniZinc's JSON: a number, a Boolean, or
    /// sequences of them, nested by dimension.
    pub fn parameter(mut self, name: &str, value: impl Serialize) -> Loader {
        let source = match serde_json::to_vec(&HashMap::from([(name, value)])) {
            Ok(json) => Ok((name.to_owned(), json)),
            Err(error) => Err(Error::Invalid(format!("the value of `{name}` is not data: {error}"))),
        };
        self.data.push(Text::Given(source));
        self
    }

    /// Shows these variables and no others. Solutions have a value for each, and differ in them.
    /// For ground ASP they are predicates.
    pub fn show(mut self, names: impl IntoIterator<Item: Into<String>>) -> Loader {
        self.options.show = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Solves floats on a grid with this many decimal places: 6 by default, and at most 12.
    pub fn float_digits(mut self, digits: u8) -> Loader {
        self.options.float_digits = digits;
        self
    }

    /// Sets how many expressions the constraints may unroll to, and how long a computed array may be.
    /// Loading then unrolls them all, to be sure.
    ///
    /// The default follows the memory that the process may use, and applies only to what has to be unrolled.
    pub fn max_size(self, size: usize) -> Loader {
        Loader { unrolls: true, ..self.limit_unrolling(size) }
    }

    pub(crate) fn limit_unrolling(mut self, size: usize) -> Loader {
        self.options.max_size = size;
        self
    }

    /// Turns one kind of warning off.
    pub fn no_warn(mut self, lint: Lint) -> Loader {
        self.lints.remove(lint);
        self
    }

    /// Keeps the source of each constraint instance, for [`Problem::conflict`]. Large models then load more slowly.
    pub fn explainable(mut self) -> Loader {
        self.options.origins = true;
        self
    }

    /// Gives up loading once `interrupt` is raised.
    pub fn interrupt(mut self, interrupt: &Interrupt) -> Loader {
        self.options.interrupt = interrupt.clone();
        self
    }

    /// Reads and checks everything. The model's `trace` calls print to standard error.
    pub fn load(mut self) -> Result<Problem, Error> {
        let (name, text) = self.model.read()?;
        if is_aspif(&name, &text) {
            let program = LogicProgram::parse(&name, &text)?;
            if !self.data.is_empty() {
                return Err(Error::DataForAspif);
            }
            return Ok(Problem(Subject::Asp(Arc::new(showing(program, self.options.show)?))));
        }
        let data = self.data.into_iter().map(|data| data.read().map(|(name, text)| Source::new(name, text)));
        let (model, data) = (Source::new(name, text), data.collect::<Result<Vec<_>, _>>()?);
        self.options.enumerator = Some(Arc::new(bfasp_ground::Enumerator));
        let includes = Includes::default();
        self.options.include = Some(Arc::new(move |from, name| includes.read(from, name)));
        self.options.trace = Some(Arc::new(|text| _ = io::stderr().write_all(text.as_bytes())));
        let (model, interrupt) = (bfasp_lang::load(model, data, &self.options)?, &self.options.interrupt);
        if self.unrolls {
            let error = |fault| {
                if interrupt.is_raised() { Error::Interrupted } else { Error::invalid(&model, &fault) }
            };
            model.unroll(interrupt).map_err(error)?;
        }
        Ok(Problem(Subject::Model(Arc::new(model), self.lints)))
    }
}

/// Whether a text is aspif or was meant to be, as the empty output of a grounder that failed.
fn is_aspif(name: &str, text: &[u8]) -> bool {
    let start = bfasp_lang::decode(text[..text.len().min(16)].to_vec());
    start.strip_prefix("asp ").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        || has_extension(Path::new(name), &["aspif", "lp"])
        || (name == STANDARD_INPUT && text.trim_ascii().is_empty())
}

fn showing(mut program: LogicProgram, predicates: Option<Vec<String>>) -> Result<LogicProgram, Error> {
    let Some(wanted) = predicates else { return Ok(program) };
    let is_of = |atom: &str, predicate: &String| atom.split('(').next() == Some(predicate);
    if let Some(unknown) = wanted.iter().find(|wanted| !program.names().any(|atom| is_of(atom, wanted))) {
        return Err(Error::Invalid(format!("the program shows no atom of `{unknown}`")));
    }
    program.show_only(|atom| wanted.iter().any(|wanted| is_of(atom, wanted)));
    Ok(program)
}

/// Gives a file one name however it is reached, so that it is included once.
#[derive(Default)]
struct Includes {
    names: Mutex<HashMap<PathBuf, String>>,
}

impl Includes {
    fn read(&self, from: &str, name: &str) -> io::Result<Source> {
        // The model itself is first seen here, as the file that includes another.
        _ = self.name(Path::new(from));
        let path = Path::new(from).with_file_name("").join(name);
        Ok(Source::new(self.name(&path)?, fs::read(&path)?))
    }

    fn name(&self, path: &Path) -> io::Result<String> {
        let mut names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(names.entry(path.canonicalize()?).or_insert_with(|| path.display().to_string()).clone())
    }
}
