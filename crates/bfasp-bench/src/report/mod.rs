//! Tables, plots and a page, made from stored results alone.

mod axis;
mod chart;
mod markup;
mod measure;
mod page;
mod plots;
mod table;
mod tables;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};

use bytesize::ByteSize;
use indexmap::IndexSet;
use serde::Serialize;

use self::table::Table;
use self::tables::Tables;
use crate::error::{IoContext, Result};
use crate::protocol::Check;
use crate::results::{Record, Results};

/// What each format shows.
#[derive(Serialize)]
struct Report<'a> {
    name: &'a str,
    description: Option<&'a str>,
    faults: Vec<String>,
    caveats: Vec<String>,
    /// How the figures were taken.
    setting: Vec<String>,
    tables: Vec<Table>,
}

impl Results {
    /// Writes tables, plots and `index.html` into a subfolder of `reports` with the sweep's name, and
    /// gives that folder.
    pub fn write_report(&self, reports: &Path) -> Result<PathBuf> {
        let folder = reports.join(Path::new(self.name()).file_name().unwrap_or_default());
        fs::create_dir_all(&folder).context("create", &folder)?;
        for (name, content) in files(self) {
            let path = folder.join(name);
            fs::write(&path, content).context("write", &path)?;
        }
        Ok(folder)
    }

    /// The table in the paper's shape, as plain text.
    pub fn main_table(&self) -> String {
        markup::plain(&Tables::new(self).by_row()[0])
    }
}

fn files(results: &Results) -> Vec<(String, Vec<u8>)> {
    let source = Tables::new(results);
    let mut tables = source.by_row();
    let csv = markup::csv(&tables);
    tables.push(source.summary());
    tables.extend(results.layout.published.as_ref().map(|published| source.beside(published)));
    let report = Report {
        name: results.name(),
        description: results.layout.description.as_deref(),
        faults: results.faults(),
        caveats: results.caveats(),
        setting: setting(results),
        tables,
    };
    let plots: Vec<_> =
        plots::plots(results).into_iter().map(|(name, chart)| (format!("{name}.svg"), chart.svg())).collect();
    let page = page::html(&report, results, &plots.iter().map(|(_, svg)| svg.as_str()).collect::<Vec<_>>());
    let texts = [
        ("table.md", markup::markdown(&report)),
        ("table.tex", markup::latex(&report)),
        ("index.html", page),
    ];
    let texts = texts.into_iter().map(|(name, text)| (name.to_owned(), text)).chain(plots);
    texts.map(|(name, text)| (name, text.into_bytes())).chain([("table.csv".to_owned(), csv)]).collect()
}

fn setting(results: &Results) -> Vec<String> {
    let distinct = |text: fn(&Record) -> String| results.runs().map(text).collect::<IndexSet<_>>();
    let unsound = results.layout.columns.iter().filter(|column| !column.sound);
    let checked = results.runs().filter(|run| run.check.is_some()).count();
    let passed = results.runs().filter(|run| run.check == Some(Check::Passed)).count();
    let lines = [
        ("Machine", results.machines()),
        ("Build of bfasp", results.builds()),
        (
            "Limits for each run",
            distinct(|run| format!("{} s, {}", run.limits.seconds, ByteSize(run.limits.memory_bytes))),
        ),
        ("Threads for each run", distinct(|run| run.column.threads().to_string())),
        ("Runs at a time", distinct(|run| run.provenance.jobs.to_string())),
        (
            "Solutions that passed the checker",
            (checked > 0).then(|| format!("{passed} of {checked}")).into_iter().collect(),
        ),
        (
            "Not sound for every program, so allowed to disagree",
            unsound.map(|column| column.strategy.clone()).collect(),
        ),
    ];
    let known = lines.into_iter().filter(|(_, values)| !values.is_empty());
    known.map(|(name, values)| format!("{name}: {}.", Vec::from_iter(values).join("; "))).collect()
}
