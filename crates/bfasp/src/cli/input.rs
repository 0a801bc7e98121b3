//! The arguments that `solve`, `ground` and `analyze` share, and reading what they name.

use std::io::{self, Read};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use bfasp_aspif::LogicProgram;
use bfasp_lang::Source;
use clap::builder::{StringValueParser, TypedValueParser};

use super::console;
use super::failure::Failure;
use crate::{Error, Ground, Interrupt, Loader, Options, Problem, Registry};

#[derive(clap::Args)]
pub(super) struct ModelArgs {
    /// The model, or `-` for standard input
    model: PathBuf,
    /// Data files, in .dzn or JSON
    data: Vec<PathBuf>,
    /// Data on the command line, such as 'n=5'
    #[arg(short = 'D', long = "cmdline-data", value_name = "DATA")]
    definitions: Vec<String>,
    /// Show these variables and no others
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = StringValueParser::new().map(trimmed))]
    show: Option<Vec<String>>,
    /// The step of the grid that floats are solved on, a power of ten
    #[arg(long = "float-precision", value_name = "STEP", default_value = "1e-6", value_parser = decimal_places)]
    float_digits: u8,
    /// Give up when constraints or arrays unroll to more than this many terms
    #[arg(long, value_name = "N", default_value_t = bfasp_lang::Options::default().max_size as u32,
        value_parser = clap::value_parser!(u32).range(..=1_000_000_000))]
    max_size: u32,
}

/// What the files turned out to hold.
pub(super) enum Input {
    Model(Problem),
    Aspif(LogicProgram),
}

impl ModelArgs {
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&self.model).chain(&self.data).map(PathBuf::as_path)
    }

    /// Reads a model with its data, and prints its warnings.
    pub(super) fn load(&self, interrupt: &Interrupt) -> Result<Problem, Failure> {
        match self.read(interrupt)? {
            Input::Model(problem) => Ok(problem),
            Input::Aspif(_) => {
                Err(Failure::input("an aspif program is ground already; only `solve` reads one"))
            }
        }
    }

    pub(super) fn read(&self, interrupt: &Interrupt) -> Result<Input, Failure> {
        // As in MiniZinc, data may come before the model.
        let mut files: Vec<_> = self.files().collect();
        let position = files.iter().position(|file| !has_extension(file, &["dzn", "json"]));
        let model =
            files.remove(position.ok_or_else(|| Failure::usage("there are only data files, and no model"))?);
        let (name, text) = read(model)?;
        let is_empty_pipe = console::is_standard(model) && text.trim_ascii().is_empty();
        if is_empty_pipe || has_extension(model, &["aspif", "lp"]) || starts_as_aspif(&text) {
            return self.read_aspif(&name, &text).map(Input::Aspif);
        }

        let mut loader = Loader::source(Source::new(name, text))
            .float_digits(self.float_digits)
            .max_size(self.max_size as usize)
            .interrupt(interrupt);
        for file in files {
            let (name, text) = read(file)?;
            loader = loader.data_source(Source::new(name, text));
        }
        for definition in &self.definitions {
            loader = loader.data_source(Source::new("-D", definition.as_str()));
        }
        if let Some(names) = &self.show {
            loader = loader.show(names.iter().filter(|name| !name.is_empty()));
        }
        let problem = loader.load()?;
        problem.warnings().for_each(console::warning);
        Ok(Input::Model(never_freed(problem)))
    }

    fn read_aspif(&self, name: &str, text: &[u8]) -> Result<LogicProgram, Failure> {
        let mut program = LogicProgram::parse(name, text).map_err(Failure::input)?;
        if !self.data.is_empty() || !self.definitions.is_empty() {
            return Err(Failure::usage("an aspif program takes no data; give that to gringo"));
        }
        if let Some(wanted) = &self.show {
            let is_of = |atom: &str, predicate: &String| atom.split('(').next() == Some(predicate);
            if let Some(unknown) =
                wanted.iter().find(|wanted| !program.names().any(|atom| is_of(atom, wanted)))
            {
                return Err(Failure::input(format_args!("{name} shows no atom of `{unknown}`")));
            }
            program.show_only(|atom| wanted.iter().any(|wanted| is_of(atom, wanted)));
        }
        Ok(program)
    }
}

#[derive(clap::Args)]
pub(super) struct GroundingArgs {
    /// The grounding strategy
    #[arg(long, value_name = "NAME", required = false)]
    strategy: String,
    /// How many threads to use [default: the machine's]
    #[arg(short = 'p', long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Give up past this many ground rules
    #[arg(long, value_name = "N", default_value_t = Options::default().max_rules)]
    max_rules: usize,
}

impl GroundingArgs {
    pub(super) fn options(&self) -> Options {
        let machine = || std::thread::available_parallelism().map_or(1, NonZero::get);
        Options {
            threads: self.threads.map_or_else(machine, usize::from),
            max_rules: self.max_rules,
            ..Options::default()
        }
    }

    /// Grounds with the chosen strategy, and prints its warnings.
    pub(super) fn ground(
        &self,
        problem: &Problem,
        registry: &Registry,
        options: &Options,
    ) -> Result<Ground, Failure> {
        let strategy = registry.get(&self.strategy).expect("only the registry's names are parsed");
        let ground = problem.ground(strategy, options)?;
        ground.warnings().for_each(console::warning);
        Ok(never_freed(ground))
    }
}

/// Keeps shared data alive until the process ends, which is quicker than freeing it.
pub(super) fn never_freed<T: Clone>(handle: T) -> T {
    std::mem::forget(handle.clone());
    handle
}

/// A file's name for messages, and its bytes.
fn read(path: &Path) -> Result<(String, Vec<u8>), Error> {
    if !console::is_standard(path) {
        return Ok((path.display().to_string(), crate::loader::read(path)?));
    }
    let (name, mut text) = ("<stdin>", Vec::new());
    io::stdin().read_to_end(&mut text).map_err(|cause| Error::Read { path: name.into(), cause })?;
    Ok((name.to_owned(), text))
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

fn starts_as_aspif(text: &[u8]) -> bool {
    let start = bfasp_lang::decode(text[..text.len().min(16)].to_vec());
    start.strip_prefix("asp ").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

fn trimmed(name: String) -> String {
    name.trim().to_owned()
}

fn decimal_places(step: &str) -> Result<u8, String> {
    const MOST: u8 = bfasp_lang::Options::MAX_FLOAT_DIGITS;
    let step = step.parse::<f64>().ok();
    let digits = (0..=MOST).find(|digits| format!("1e-{digits}").parse().ok() == step);
    digits.ok_or_else(|| format!("it must be a power of ten from 1e-{MOST} to 1, such as 0.001"))
}
