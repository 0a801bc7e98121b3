//! The arguments that `solve`, `ground` and `analyze` share, and reading what they name.

use std::io::{self, Read};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, StringValueParser, TypedValueParser};

use super::console;
use super::failure::Failure;
pub(super) use crate::loader::has_extension;
use crate::loader::{STANDARD_INPUT, default_max_size};
use crate::{Error, Ground, Interrupt, Lint, Loader, Options, Problem, Registry};

#[derive(clap::Args)]
pub(super) struct ModelArgs {
    /// The model, or `-` for standard input
    model: PathBuf,
    /// Data files: .dzn, .json, .csv or .tsv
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
    #[arg(long, value_name = "N", default_value_t = default_max_size() as u32,
        value_parser = clap::value_parser!(u32).range(..=1_000_000_000))]
    max_size: u32,
    /// Turn these warnings off
    #[arg(long, value_name = "A,B", value_delimiter = ',',
        value_parser = PossibleValuesParser::new(Lint::ALL.iter().map(|lint| lint.name()).chain(["all"])))]
    no_warn: Vec<String>,
    #[arg(skip)]
    pub(super) is_explainable: bool,
}

impl ModelArgs {
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&self.model).chain(&self.data).map(PathBuf::as_path)
    }

    /// Refuses an option's file if it is one of the inputs.
    pub(super) fn protect_from(&self, option: &str, output: Option<&Path>) -> Result<(), Failure> {
        let output = output.and_then(|output| output.canonicalize().ok());
        match self.files().find(|input| input.is_file() && input.canonicalize().ok() == output) {
            Some(input) => {
                Err(Failure::usage(format_args!("`{option}` would overwrite the input {}", input.display())))
            }
            None => Ok(()),
        }
    }

    /// Reads a model with its data, or ground ASP, and prints its warnings.
    pub(super) fn load(&self, interrupt: &Interrupt) -> Result<Problem, Failure> {
        self.load_quietly(interrupt).inspect(|problem| problem.warnings().for_each(console::warning))
    }

    pub(super) fn load_quietly(&self, interrupt: &Interrupt) -> Result<Problem, Failure> {
        // As in MiniZinc, data may come before the model.
        let mut files: Vec<_> = self.files().collect();
        let position = files.iter().position(|file| !has_extension(file, &["dzn", "json", "csv", "tsv"]));
        let model =
            files.remove(position.ok_or_else(|| Failure::usage("there are only data files, and no model"))?);
        let (name, text) = read(model)?;
        let mut loader = Loader::named(&name, text)
            .float_digits(self.float_digits)
            .limit_unrolling(self.max_size as usize)
            .interrupt(interrupt);
        for file in files {
            let (name, text) = read(file)?;
            loader = loader.named_data(&name, text);
        }
        for definition in &self.definitions {
            loader = loader.named_data("-D", definition.as_str());
        }
        if let Some(names) = &self.show {
            loader = loader.show(names.iter().filter(|name| !name.is_empty()));
        }
        let is_off = |lint: &&Lint| self.no_warn.iter().any(|name| name == lint.name() || name == "all");
        loader = Lint::ALL.iter().filter(is_off).copied().fold(loader, Loader::no_warn);
        let problem = if self.is_explainable { loader.explainable() } else { loader }.load()?;
        Ok(never_freed(problem))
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
    /// Keep what reads no decision as rules, as the paper does, in place of evaluating it
    #[arg(long)]
    no_evaluate: bool,
    /// Stop this long after the start, reading and grounding included
    #[arg(long, value_name = "SECONDS", value_parser = duration, allow_negative_numbers = true)]
    pub(super) time_limit: Option<Duration>,
    /// Print no progress
    #[arg(short, long)]
    pub(super) quiet: bool,
}

impl GroundingArgs {
    pub(super) fn options(&self) -> Options {
        let machine = || std::thread::available_parallelism().map_or(1, NonZero::get);
        Options {
            threads: self.threads.map_or_else(machine, usize::from),
            max_rules: self.max_rules,
            evaluate: !self.no_evaluate,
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
        let counts = &options.progress;
        let line = || {
            format!("grounding: {} rules, {} facts, {} steps", counts.rules(), counts.facts(), counts.steps())
        };
        let work = || problem.ground(strategy, options);
        let ground = if self.quiet { work() } else { console::with_status_line(line, work) }?;
        ground.warnings().for_each(console::warning);
        Ok(never_freed(ground))
    }
}

/// Keeps shared data alive until the process ends, which is quicker than freeing it.
fn never_freed<T: Clone>(handle: T) -> T {
    std::mem::forget(handle.clone());
    handle
}

/// A file's name for messages, and its bytes.
pub(super) fn read(path: &Path) -> Result<(String, Vec<u8>), Error> {
    if !console::is_standard(path) {
        return Ok((path.display().to_string(), crate::loader::read(path)?));
    }
    let (name, mut text) = (STANDARD_INPUT, Vec::new());
    io::stdin().read_to_end(&mut text).map_err(|cause| Error::Read { path: name.into(), cause })?;
    Ok((name.to_owned(), text))
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("it must be a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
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
