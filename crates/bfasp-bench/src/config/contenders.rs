//! The columns of a sweep: strategies and peers, each with every combination of its options.

use std::path::Path;

use super::Host;
use super::fault::{Checked, Fault};
use super::file::{File, Text};
use super::peer::Peer;
use super::rows::{Origin, Row};
use super::values::combinations;
use crate::results::{Column, Parameters};

pub(crate) struct Contender {
    pub(crate) column: Column,
    pub(crate) peer: Option<Peer>,
}

pub(super) fn contenders(file: &File, rows: &[Row], folder: &Path, host: &Host) -> Checked<Vec<Contender>> {
    check_names(file)?;
    let grid = option_grid(file, host)?;
    let mut contenders = Vec::new();
    for name in &file.strategies {
        let Some((strategy, sound)) = host.strategies.iter().find(|(known, _)| known == name.get_ref())
        else {
            let known: Vec<&str> = host.strategies.iter().map(|(known, _)| known.as_str()).collect();
            return Err(Fault::unknown(name.span(), "strategy", name.get_ref(), &known));
        };
        contenders.extend(grid.iter().map(|options| Contender {
            column: Column {
                strategy: strategy.clone(),
                options: options.clone(),
                sound: *sound,
                peer: false,
            },
            peer: None,
        }));
    }
    let known = placeholders(file, rows, &grid[0]);
    for given in &file.peers {
        let peer = Peer::new(given, file.ground_only, folder, &known)?;
        for mut options in grid.iter().cloned() {
            options.0.retain(|name, _| peer.command.mentions(name));
            let sound = given.sound.unwrap_or(true);
            let column = Column { strategy: given.name.to_string(), options, sound, peer: true };
            if contenders.iter().all(|known| known.column != column) {
                contenders.push(Contender { column, peer: Some(peer.clone()) });
            }
        }
    }
    Ok(contenders)
}

fn check_names(file: &File) -> Checked<()> {
    let names: Vec<&Text> = file.strategies.iter().chain(file.peers.iter().map(|peer| &peer.name)).collect();
    if names.is_empty() {
        return Err(Fault::at(&file.name, "this sweep has neither `strategies` nor `[[peers]]`"));
    }
    match names.iter().enumerate().find(|(position, name)| names[..*position].contains(name)) {
        Some((_, name)) => Err(Fault::at(name, format!("`{name}` is listed twice"))),
        None => Ok(()),
    }
}

/// Every combination of options. Runs have one thread unless the config says otherwise.
fn option_grid(file: &File, host: &Host) -> Checked<Vec<Parameters>> {
    for (name, values) in &file.options {
        let is_for_peers_only = file.strategies.is_empty();
        for option in combinations(&[(name.clone(), values.clone())].into())? {
            if option.0.get("threads").is_some_and(|threads| threads.as_u64().is_none_or(|count| count == 0))
            {
                return Err(Fault::at(values, "`threads` must be a whole number, 1 or more"));
            }
            if RESERVED_OPTIONS.contains(&name.get_ref().replace('_', "-").as_str()) {
                return Err(Fault::at(name, format!("the sweep itself decides about `{name}`")));
            }
            if !is_for_peers_only {
                let arguments = [super::verb(file.ground_only).to_owned(), "MODEL".to_owned()];
                let arguments: Vec<String> = arguments.into_iter().chain(flags(&option)).collect();
                (host.check_arguments)(&arguments).map_err(|cause| Fault::at(name, cause))?;
            }
        }
    }
    let mut grid = combinations(&file.options)?;
    for options in &mut grid {
        options.0.entry("threads").or_insert(1.into());
    }
    Ok(grid)
}

const RESERVED_OPTIONS: [&str; 6] = ["strategy", "time-limit", "json", "check", "why", "output"];

/// Options as the command line takes them.
pub(crate) fn flags(options: &Parameters) -> impl Iterator<Item = String> {
    options.pairs().filter_map(|(name, text)| {
        let flag = format!("--{}", name.replace('_', "-"));
        match options.0[name].as_bool() {
            Some(is_set) => is_set.then_some(flag),
            None => Some(format!("{flag}={text}")),
        }
    })
}

/// The placeholders that a peer can use on every row.
fn placeholders<'a>(file: &File, rows: &'a [Row], options: &'a Parameters) -> Vec<&'a str> {
    let mut known = vec!["seconds", "megabytes"];
    known.extend((file.model.is_some() || file.generator.is_some()).then_some("model"));
    known.extend_from_slice(match &rows[0].origin {
        Origin::Command(commands) if commands.facts.is_none() => &["seed", "instance"],
        Origin::Family(_) | Origin::Command(_) => &["seed", "instance", "facts"],
        Origin::Given { .. } if file.instances.is_some() => &["stem"],
        Origin::Given { .. } => &[],
    });
    let in_every_row = |name: &&String| rows.iter().all(|row| row.parameters.0.contains_key(*name));
    known
        .extend(rows[0].parameters.0.keys().filter(in_every_row).chain(options.0.keys()).map(String::as_str));
    known
}
