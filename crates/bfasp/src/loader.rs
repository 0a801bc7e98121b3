//! Reading a model and its data.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bfasp_lang::Source;
use serde::Serialize;

use crate::{Error, Interrupt, Problem};

/// Gathers a model and its data. Nothing is read before [`Loader::load`].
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
}

#[derive(Debug)]
enum Text {
    File(PathBuf),
    Given(Result<Source, Error>),
}

impl Text {
    fn read(self) -> Result<Source, Error> {
        match self {
            Text::File(path) => Ok(Source::new(path.display().to_string(), read(&path)?)),
            Text::Given(source) => source,
        }
    }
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
        Loader::source(Source::new("model", model))
    }

    pub(crate) fn source(model: Source) -> Loader {
        Loader::new(Text::Given(Ok(model)))
    }

    fn new(model: Text) -> Loader {
        Loader { model, data: Vec::new(), options: bfasp_lang::Options::default() }
    }

    /// Adds a `.dzn` or `.json` file.
    pub fn data_file(mut self, path: impl Into<PathBuf>) -> Loader {
        self.data.push(Text::File(path.into()));
        self
    }

    /// Adds data as `.dzn` or JSON text.
    pub fn data(self, text: &str) -> Loader {
        self.data_source(Source::new("data", text))
    }

    pub(crate) fn data_source(mut self, source: Source) -> Loader {
        self.data.push(Text::Given(Ok(source)));
        self
    }

    /// Gives one parameter a value that serialises to MiniZinc's JSON: a number, a Boolean, or
    /// sequences of them, nested by dimension.
    pub fn parameter(mut self, name: &str, value: impl Serialize) -> Loader {
        let source = match serde_json::to_vec(&HashMap::from([(name, value)])) {
            Ok(json) => Ok(Source::new(name, json)),
            Err(error) => Err(Error::Invalid(format!("the value of `{name}` is not data: {error}"))),
        };
        self.data.push(Text::Given(source));
        self
    }

    /// Shows these variables and no others. Solutions have a value for each, and differ in them.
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
    pub fn max_size(mut self, size: usize) -> Loader {
        self.options.max_size = size;
        self
    }

    /// Gives up loading once `interrupt` is raised.
    pub fn interrupt(mut self, interrupt: &Interrupt) -> Loader {
        self.options.interrupt = interrupt.clone();
        self
    }

    /// Reads and checks everything. The model's `trace` calls print to standard error.
    pub fn load(mut self) -> Result<Problem, Error> {
        let model = self.model.read()?;
        let data = self.data.into_iter().map(Text::read).collect::<Result<Vec<_>, _>>()?;
        let includes = Includes::default();
        self.options.include = Some(Arc::new(move |from, name| includes.read(from, name)));
        self.options.trace = Some(Arc::new(|text| _ = io::stderr().write_all(text.as_bytes())));
        Ok(Problem::new(bfasp_lang::load(model, data, &self.options)?))
    }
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
