//! Reads a config, and checks all that can be checked before the first run.

mod command;
mod contenders;
mod fault;
mod file;
mod peer;
mod rows;
#[cfg(test)]
mod tests;
mod values;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use self::command::Template;
pub(crate) use self::contenders::{Contender, flags};
use self::fault::{Checked, Fault};
use self::file::{File, Text};
pub(crate) use self::peer::Peer;
pub(crate) use self::rows::{Origin, Row};
use self::values::MOST_RUNS;
use crate::error::{Error, IoContext, Result, warn};
use crate::results::{Limits, Published};

const DEFAULT_LIMITS: Limits = Limits { seconds: 60.0, memory_bytes: 8 << 30 };
const DEFAULT_CHECK_SECONDS: f64 = 600.0;
const RELATIVE_PATHS: &str = "paths are relative to the config's folder";

/// What a config may ask of the executable that the sweep runs in.
#[derive(Clone, Debug)]
pub struct Host {
    strategies: Vec<(String, bool)>,
    check_arguments: fn(&[String]) -> std::result::Result<(), String>,
}

impl Host {
    /// Takes each strategy's name and whether it is sound, and a function that tells what is wrong
    /// with a command line such as `solve MODEL --threads=2`.
    pub fn new(
        strategies: impl IntoIterator<Item = (String, bool)>,
        check_arguments: fn(&[String]) -> std::result::Result<(), String>,
    ) -> Host {
        Host { strategies: strategies.into_iter().collect(), check_arguments }
    }
}

pub(crate) struct Config {
    pub(crate) name: String,
    pub(crate) description: Option<String>,
    /// Where commands run, and what paths are relative to.
    pub(crate) folder: PathBuf,
    pub(crate) ground_only: bool,
    pub(crate) model: Option<String>,
    pub(crate) data: Vec<String>,
    pub(crate) rows: Vec<Row>,
    /// Just `None` for instances that are not generated.
    pub(crate) seeds: Vec<Option<u64>>,
    pub(crate) contenders: Vec<Contender>,
    pub(crate) baseline: usize,
    pub(crate) repetitions: u32,
    pub(crate) skip_larger: bool,
    pub(crate) limits: Limits,
    pub(crate) check_seconds: f64,
    pub(crate) published: Option<Published>,
    pub(crate) slurm_options: Vec<String>,
}

impl Config {
    pub(crate) fn load(path: &Path, host: &Host) -> Result<Config> {
        let text = bfasp_lang::decode(fs::read(path).context("read", path)?);
        let folder = path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
        let folder = folder.canonicalize().context("find", folder)?;
        Config::parse(&text, folder, host).map_err(|fault| Error(fault.render(&path.to_string_lossy(), text)))
    }

    fn parse(text: &str, folder: PathBuf, host: &Host) -> Checked<Config> {
        let file: File = toml::from_str(text).map_err(|error| Fault::unreadable(&error, text))?;
        let rows = rows::rows(&file, &folder)?;
        let contenders = contenders::contenders(&file, &rows, &folder, host)?;
        let seconds = |given: &Option<_>, default| given.as_ref().map_or(Ok(default), values::seconds);
        let config = Config {
            name: name(&file.name)?,
            ground_only: file.ground_only,
            model: file.model.as_ref().map(|model| existing(model, &folder)).transpose()?,
            data: file.data.iter().map(|data| existing(data, &folder)).collect::<Checked<_>>()?,
            seeds: seeds(&file)?,
            baseline: file.baseline.as_ref().map_or(Ok(0), |name| baseline(name, &contenders))?,
            repetitions: repetitions(&file)?,
            limits: Limits {
                seconds: seconds(&file.limits.seconds, DEFAULT_LIMITS.seconds)?,
                memory_bytes: file
                    .limits
                    .memory
                    .as_ref()
                    .map_or(Ok(DEFAULT_LIMITS.memory_bytes), values::memory)?,
            },
            check_seconds: seconds(&file.limits.check_seconds, DEFAULT_CHECK_SECONDS)?,
            description: file.description,
            skip_larger: file.skip_larger,
            published: file.published,
            slurm_options: file.slurm.options,
            folder,
            rows,
            contenders,
        };
        let factors =
            [config.rows.len(), config.seeds.len(), config.contenders.len(), config.repetitions as usize];
        if factors.into_iter().fold(1, usize::saturating_mul) > MOST_RUNS {
            return Err(Fault::at(&file.name, format!("this sweep has more than {MOST_RUNS} runs")));
        }
        Ok(config)
    }

    pub(crate) fn most_threads(&self) -> usize {
        self.contenders.iter().map(|contender| contender.column.threads()).max().unwrap_or(1)
    }
}

/// The subcommand that is measured.
pub(crate) fn verb(ground_only: bool) -> &'static str {
    if ground_only { "ground" } else { "solve" }
}

fn name(name: &Text) -> Checked<String> {
    let text = name.get_ref();
    if ["", ".", ".."].contains(&text.trim())
        || text.contains(|c: char| c == '/' || c == '\\' || c.is_control())
    {
        return Err(Fault::at(name, "the name must do as a folder's name, without slashes"));
    }
    Ok(text.clone())
}

fn seeds(file: &File) -> Checked<Vec<Option<u64>>> {
    let seeds = file.seeds.as_ref().map_or(Ok(vec![1]), values::seeds)?;
    if file.generator.is_some() {
        return Ok(seeds.into_iter().map(Some).collect());
    }
    if seeds.len() > 1 {
        warn("`seeds` does nothing without a generator; `repetitions` runs each instance several times");
    }
    Ok(vec![None])
}

fn repetitions(file: &File) -> Checked<u32> {
    match &file.repetitions {
        Some(count) if *count.get_ref() == 0 => Err(Fault::at(count, "`repetitions` must be 1 or more")),
        given => Ok(given.as_ref().map_or(1, |count| *count.get_ref())),
    }
}

fn baseline(name: &Text, contenders: &[Contender]) -> Checked<usize> {
    let names: Vec<&str> = contenders.iter().map(|contender| contender.column.strategy.as_str()).collect();
    let position = names.iter().position(|known| known == name.get_ref());
    position.ok_or_else(|| Fault::unknown(name.span(), "column", name.get_ref(), &names))
}

fn existing(path: &Text, folder: &Path) -> Checked<String> {
    if folder.join(path.get_ref()).is_file() {
        Ok(path.to_string())
    } else {
        Err(Fault::at(path, format!("there is no file `{path}`")).with_help(RELATIVE_PATHS))
    }
}
