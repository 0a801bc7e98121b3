//! The rows of a sweep, and where their instances come from.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use bfasp_generators::Family;
use indexmap::IndexSet;

use super::command::Template;
use super::fault::{Checked, Fault};
use super::file::{DataFormat, File, Generator, Text, Words};
use super::values::{MOST_RUNS, combinations};
use crate::results::Parameters;

pub(crate) struct Row {
    pub(crate) parameters: Parameters,
    pub(crate) origin: Origin,
}

#[derive(Clone)]
pub(crate) enum Origin {
    Family(Family),
    Command(Arc<Commands>),
    /// The user's model or instance file or both, with values for some of its parameters.
    Given {
        instance: Option<String>,
        definitions: Parameters,
    },
}

/// The user's generator. Each command prints an instance.
pub(crate) struct Commands {
    pub(crate) data: Template,
    pub(crate) extension: &'static str,
    pub(crate) facts: Option<Template>,
}

pub(super) fn rows(file: &File, folder: &Path) -> Checked<Vec<Row>> {
    let Some(generator) = &file.generator else { return given_rows(file, folder) };
    if let Some(instances) = &file.instances {
        return Err(Fault::at(instances, "a config has either `instances` or a `[generator]`, not both"));
    }
    if let Some(name) = file.parameters.keys().next() {
        return Err(Fault::at(name, "with a `[generator]`, parameters belong in its `rows`"));
    }
    if generator.rows.get_ref().is_empty() {
        return Err(Fault::at(&generator.rows, "`rows` is empty"));
    }
    let origin = origin(file, generator, folder)?;
    let (mut rows, mut seen) = (Vec::new(), HashSet::new());
    for grid in generator.rows.get_ref() {
        for parameters in combinations(grid.get_ref())? {
            if let Origin::Family(family) = origin {
                let known: Vec<&str> = family.parameters().iter().map(|parameter| parameter.name).collect();
                if let Some(name) =
                    grid.get_ref().keys().find(|name| !known.contains(&name.get_ref().as_str()))
                {
                    return Err(Fault::unknown(name.span(), "parameter", name.get_ref(), &known));
                }
                family.recipe(parameters.pairs()).map_err(|error| Fault::at(grid, error.to_string()))?;
            }
            if !seen.insert(parameters.fingerprint()) {
                return Err(Fault::at(grid, format!("the row {parameters} is listed twice")));
            }
            rows.push(Row { parameters, origin: origin.clone() });
        }
    }
    Ok(rows)
}

fn origin(file: &File, generator: &Generator, folder: &Path) -> Checked<Origin> {
    match (&generator.family, &generator.command) {
        (Some(name), None) => {
            if generator.facts.is_some() || generator.format.is_some() || generator.inputs.is_some() {
                return Err(Fault::at(
                    name,
                    "`facts`, `format` and `inputs` go with a `command`, not a `family`",
                ));
            }
            let known: Vec<&str> = Family::ALL.iter().map(|family| family.name()).collect();
            let unknown = |_| Fault::unknown(name.span(), "family", name.get_ref(), &known);
            name.get_ref().parse().map(Origin::Family).map_err(unknown)
        }
        (None, Some(command)) if file.model.is_none() => {
            Err(Fault::at(command, "a generator command needs a `model`").with_help(ABOVE_TABLES))
        }
        (None, Some(command)) => {
            let grids = generator.rows.get_ref();
            let mut known: Vec<&str> =
                grids[0].get_ref().keys().map(|name| name.get_ref().as_str()).collect();
            known.retain(|&name| grids.iter().all(|grid| grid.get_ref().contains_key(name)));
            known.push("seed");
            let template = |words| Template::new(words, generator.inputs.as_ref(), folder, &known);
            let extension = match generator.format {
                None | Some(DataFormat::Dzn) => "dzn",
                Some(DataFormat::Json) => "json",
            };
            let facts = generator.facts.as_ref().map(template).transpose()?;
            Ok(Origin::Command(Arc::new(Commands { data: template(command)?, extension, facts })))
        }
        (Some(_), Some(command)) => {
            Err(Fault::at(command, "a generator has a `family` or a `command`, not both"))
        }
        (None, None) => {
            Err(Fault::at(&generator.rows, "these rows need a `family` or a `command` to generate them"))
        }
    }
}

const ABOVE_TABLES: &str = "write `model = \"my.mzn\"` above the first [table]";

fn given_rows(file: &File, folder: &Path) -> Checked<Vec<Row>> {
    if file.model.is_none() && file.instances.is_none() {
        let message = "this sweep has no `model`, `instances` or `[generator]`";
        return Err(Fault::at(&file.name, message).with_help(ABOVE_TABLES));
    }
    let instances = match &file.instances {
        Some(patterns) => instance_files(patterns, folder)?.into_iter().map(Some).collect(),
        None => vec![None],
    };
    let grid = combinations(&file.parameters)?;
    if instances.len() * grid.len() > MOST_RUNS {
        return Err(Fault::at(&file.name, format!("this sweep has more than {MOST_RUNS} rows")));
    }
    let row = |instance: &Option<String>, definitions: &Parameters| {
        let mut parameters = Parameters::default();
        if let Some(instance) = instance {
            parameters.0.insert("instance".into(), instance.as_str().into());
        } else if let Some(model) = file.model.as_ref().filter(|_| definitions.0.is_empty()) {
            parameters.0.insert("model".into(), model.get_ref().as_str().into());
        }
        parameters.0.extend(definitions.0.clone());
        Row {
            parameters,
            origin: Origin::Given { instance: instance.clone(), definitions: definitions.clone() },
        }
    };
    Ok(instances
        .iter()
        .flat_map(|instance| grid.iter().map(|definitions| row(instance, definitions)))
        .collect())
}

/// The files that the patterns match, each once, and as relative as their pattern is.
fn instance_files(patterns: &Words, folder: &Path) -> Checked<IndexSet<String>> {
    if patterns.get_ref().is_empty() {
        return Err(Fault::at(patterns, "`instances` is empty"));
    }
    let lists: Checked<Vec<_>> = patterns.get_ref().iter().map(|pattern| matches(pattern, folder)).collect();
    Ok(lists?.into_iter().flatten().collect())
}

fn matches(pattern: &Text, folder: &Path) -> Checked<Vec<String>> {
    if let Ok(file) = super::existing(pattern, folder) {
        return Ok(vec![file]);
    }
    let full = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern.get_ref());
    // `*.dzn` must find `A.DZN`, but not the `._a.dzn` that macOS leaves beside a file.
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..Default::default() };
    let found = glob::glob_with(&full.to_string_lossy(), options)
        .map_err(|error| Fault::at(pattern, format!("this is not a file pattern: {}", error.msg)))?;
    let mut files = Vec::new();
    for path in found {
        let path = path.map_err(|error| Fault::at(pattern, error.to_string()))?;
        if path.is_file() {
            files.push(path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned());
        }
    }
    if files.is_empty() {
        return Err(
            Fault::at(pattern, format!("no file matches `{pattern}`")).with_help(super::RELATIVE_PATHS)
        );
    }
    files.sort_by_cached_key(|file| natural_order(file));
    Ok(files)
}

/// Sorts `n20` before `n100`, so that tables run from small to large.
fn natural_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let pieces = name.as_bytes().chunk_by(|left, right| left.is_ascii_digit() == right.is_ascii_digit());
    pieces.map(|piece| (if piece[0].is_ascii_digit() { piece.len() } else { 0 }, piece.to_vec())).collect()
}
