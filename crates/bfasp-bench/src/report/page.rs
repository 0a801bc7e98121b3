//! The report as one HTML file that needs no other.

use minijinja::{Environment, context};
use serde::Serialize;

use super::Report;
use super::measure::{FLAT, RULES, mebibytes};
use super::table::{Cell, count, rounded};
use super::tables::anchor;
use crate::protocol::{Check, Status};
use crate::results::{Record, Results};

const RUN_HEADINGS: [&str; 11] =
    ["Seed", "Repetition", "Answer", "Check", "Phase", "Rules", "Flat", "Solve", "Wall", "CPU", "MiB"];

/// The runs behind one cell.
#[derive(Serialize)]
struct Section<'a> {
    id: String,
    title: String,
    runs: Vec<Run<'a>>,
}

#[derive(Serialize)]
struct Run<'a> {
    cells: [Cell; RUN_HEADINGS.len()],
    command: &'a str,
    log: &'a str,
}

pub(super) fn html(report: &Report, results: &Results, plots: &[&str]) -> String {
    let layout = &results.layout;
    let cells =
        (0..layout.rows.len()).flat_map(|row| (0..layout.columns.len()).map(move |column| (row, column)));
    let sections = cells.map(|(row, column)| Section {
        id: anchor(row, column),
        title: format!("{}, {}", layout.rows[row], layout.label(column)),
        runs: results.cell(row, column).into_iter().map(run).collect(),
    });
    let sections: Vec<Section> = sections.filter(|section| !section.runs.is_empty()).collect();
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    let page = context! { report, plots, sections, run_headings => RUN_HEADINGS };
    // The name's extension is what turns escaping on.
    environment
        .render_named_str("page.html", include_str!("page.html"), page)
        .expect("the template fits its data")
}

fn run(record: &Record) -> Run<'_> {
    let figure = |value: Option<f64>| value.map(|value| Cell::number(value, rounded)).unwrap_or_default();
    let usage = Some(record.usage).filter(|_| record.status != Status::Skipped);
    let check = match &record.check {
        Some(Check::Passed) => "passed".to_owned(),
        other => other.as_ref().map(Check::to_string).unwrap_or_default(),
    };
    let cells = [
        record.seed.map(|seed| Cell::number(seed as f64, |_| seed.to_string())).unwrap_or_default(),
        Cell::number(record.repetition.into(), count),
        Cell::text(record.answer()),
        Cell::text(check),
        Cell::text(record.figures.phase.map(|phase| phase.to_string()).unwrap_or_default()),
        RULES(record).map(|rules| Cell::number(rules, count)).unwrap_or_default(),
        figure(FLAT(record)),
        figure(record.figures.solve_seconds),
        figure(usage.map(|usage| usage.wall_seconds)),
        figure(usage.map(|usage| usage.cpu_seconds)),
        figure(usage.map(|usage| mebibytes(usage.peak_memory_bytes))),
    ];
    Run { cells, command: &record.command, log: &record.log }
}
