//! Outside solvers, and how to read what they print.

use std::path::Path;

use regex_lite::{Regex, RegexBuilder};
use serde_json::Number;

use super::command::Template;
use super::fault::{Checked, Fault};
use super::file::{self, Text};
use crate::protocol::{Figures, Status};

/// The first status whose pattern matches counts, so `SATISFIABLE` does not claim `UNSATISFIABLE`.
const PRECEDENCE: [Status; 10] = [
    Status::OutOfMemory,
    Status::Error,
    Status::Timeout,
    Status::Unbounded,
    Status::Unsatisfiable,
    Status::Optimal,
    Status::AllSolutions,
    Status::Satisfiable,
    Status::Grounded,
    Status::Unknown,
];

#[derive(Clone)]
pub(crate) struct Peer {
    pub(crate) command: Template,
    statuses: Vec<(Status, Regex)>,
    objective: Option<Regex>,
    bound: Option<Regex>,
    rules: Option<Regex>,
}

impl Peer {
    pub(super) fn new(peer: &file::Peer, ground_only: bool, folder: &Path, known: &[&str]) -> Checked<Peer> {
        if peer.status.is_empty() && !ground_only {
            return Err(Fault::at(&peer.name, format!("the peer `{}` has no `status` patterns", peer.name))
                .with_help("write, for example, status = { optimal = \"^OPTIMUM FOUND\" }"));
        }
        if let Some(skipped) = peer.status.get(&Status::Skipped) {
            return Err(Fault::at(skipped, "only the sweep decides that a run is skipped"));
        }
        let statuses = PRECEDENCE.iter().filter_map(|status| Some((*status, peer.status.get(status)?)));
        Ok(Peer {
            command: Template::new(&peer.command, peer.inputs.as_ref(), folder, known)?,
            statuses: statuses.map(|(status, text)| Ok((status, pattern(text)?))).collect::<Checked<_>>()?,
            objective: peer.objective.as_ref().map(number_pattern).transpose()?,
            bound: peer.bound.as_ref().map(number_pattern).transpose()?,
            rules: peer.rules.as_ref().map(number_pattern).transpose()?,
        })
    }

    /// All that decides how its output is read.
    pub(crate) fn patterns(&self) -> impl serde::Serialize {
        let statuses: Vec<_> =
            self.statuses.iter().map(|(status, pattern)| (status, pattern.as_str())).collect();
        (
            statuses,
            [&self.objective, &self.bound, &self.rules].map(|pattern| pattern.as_ref().map(Regex::as_str)),
        )
    }

    pub(crate) fn figures(&self, output: &str) -> Figures {
        Figures {
            objective: last_number(self.objective.as_ref(), output),
            bound: last_number(self.bound.as_ref(), output),
            rules: last_number(self.rules.as_ref(), output).and_then(|rules| rules.as_u64()),
            ..Figures::default()
        }
    }

    /// The status of a run that ended by itself, or why it has none.
    pub(crate) fn status(&self, output: &str, exit_code: i32) -> Result<Status, &'static str> {
        let matching = self.statuses.iter().find(|(_, pattern)| pattern.is_match(output));
        match matching.map(|(status, _)| *status) {
            // An optimum without its value would slip through the cross-check.
            Some(Status::Optimal) if self.objective.is_some() && self.figures(output).objective.is_none() => {
                Err("the `objective` pattern found no number")
            }
            Some(status) => Ok(status),
            None if self.statuses.is_empty() && exit_code == 0 => Ok(Status::Grounded),
            None => Err("no `status` pattern matched"),
        }
    }
}

fn pattern(text: &Text) -> Checked<Regex> {
    let pattern = RegexBuilder::new(text.get_ref()).multi_line(true).crlf(true).build();
    pattern.map_err(|error| Fault::at(text, format!("this is not a regular expression: {error}")))
}

fn number_pattern(text: &Text) -> Checked<Regex> {
    let pattern = pattern(text)?;
    if pattern.captures_len() < 2 {
        return Err(Fault::at(text, "this pattern needs parentheses around the number")
            .with_help(r"write, for example, 'cost: (-?\d+)'"));
    }
    Ok(pattern)
}

fn last_number(pattern: Option<&Regex>, output: &str) -> Option<Number> {
    let found = pattern?.captures_iter(output).last()?;
    let text = found.iter().skip(1).flatten().next()?.as_str().trim();
    text.parse::<i64>().ok().map(Number::from).or_else(|| Number::from_f64(text.parse().ok()?))
}
