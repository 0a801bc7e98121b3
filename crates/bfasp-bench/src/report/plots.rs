//! The plots of a report.

use super::axis::Axis;
use super::chart::{Chart, Series};
use super::markup::printable;
use super::measure::{MEMORY, Measure, RULES, WALL, sample};
use super::table::rounded;
use crate::results::{Layout, Results};

/// About as many characters as fit side by side under a plot.
const AXIS_CHARACTERS: usize = 60;

/// Each plot, with its file's name.
pub(super) fn plots(results: &Results) -> Vec<(&'static str, Chart)> {
    let seconds = results.runs().map(|run| run.limits.seconds).fold(0.0, f64::max);
    let mut plots = vec![
        ("time", scaling(results, "Wall time", "median seconds", WALL, Some(seconds))),
        ("rules", scaling(results, "Rules kept", "median rules", RULES, None)),
        ("memory", scaling(results, "Peak memory", "median MiB", MEMORY, None)),
        ("cactus", cactus(results, seconds)),
    ];
    if results.layout.columns.len() > 1 {
        plots.push(("scatter", scatter(results, seconds)));
    }
    plots
}

fn series(layout: &Layout, column: usize) -> Series {
    Series { label: layout.label(column), style: column, ..Series::default() }
}

/// A median against the size of the rows. A hidden median is drawn at the limit, or else at the top.
fn scaling(results: &Results, title: &str, unit: &str, measure: Measure, limit: Option<f64>) -> Chart {
    let layout = &results.layout;
    let (x, places) = sizes(layout);
    let medians = |column: usize| -> Vec<(f64, Option<f64>)> {
        let cells = places.iter().map(|&(size, row)| (size, results.cell(row, column)));
        let medians = cells.map(|(size, runs)| (size, sample(&runs, measure).median(), runs));
        // A peer that solved everything may simply not report this figure.
        let telling =
            medians.filter(|(_, median, runs)| median.is_some() || runs.iter().any(|run| !run.is_solved()));
        telling.map(|(size, median, _)| (size, median)).collect()
    };
    let mut columns: Vec<_> = (0..layout.columns.len()).map(|column| (column, medians(column))).collect();
    columns.retain(|(column, medians)| {
        limit.is_some() || !layout.columns[*column].peer || medians.iter().any(|(_, median)| median.is_some())
    });
    let all = || columns.iter().flat_map(|(_, medians)| medians).map(|(_, median)| *median);
    let limit = limit.filter(|_| all().any(|median| median.is_none()));
    // No rules at all are drawn as one, for the sake of the logarithm.
    let visible = |median: f64| if median == 0.0 { 1.0 } else { median };
    let y = Axis::logarithmic(unit, all().flatten().map(visible).chain(limit));
    let line = |(column, medians): &(usize, Vec<(f64, Option<f64>)>)| {
        let known = |&(size, median): &(f64, Option<f64>)| Some((size, visible(median?)));
        let hidden = medians.iter().filter(|(_, median)| median.is_none());
        Series {
            lines: medians
                .split(|(_, median)| median.is_none())
                .map(|run| run.iter().filter_map(known).collect())
                .collect(),
            points: medians.iter().filter_map(known).collect(),
            limit_hits: hidden.map(|&(size, _)| (size, limit.unwrap_or(y.range.end))).collect(),
            ..series(layout, *column)
        }
    };
    Chart {
        title: format!("{}: {title}", layout.name),
        series: columns.iter().map(line).collect(),
        guides: limit.map(|limit| [(x.range.start, limit), (x.range.end, limit)]).into_iter().collect(),
        guide_label: "limit".into(),
        x,
        y,
    }
}

/// The horizontal axis, and each row's place on it from left to right. It shows the first parameter
/// that varies if that tells all rows apart, and otherwise just the rows in their order.
fn sizes(layout: &Layout) -> (Axis, Vec<(f64, usize)>) {
    let rows = &layout.rows;
    let names = layout.parameter_names();
    let mut varying: Vec<&str> = names
        .iter()
        .copied()
        .filter(|name| rows.iter().any(|row| row.get(name) != rows[0].get(name)))
        .collect();
    if varying.is_empty() {
        varying.extend(names.first());
    }
    let name = varying.first().copied().unwrap_or_default();
    let size = |row: usize| Some((rows[row].number(name).filter(|&size| size > 0.0)?, row));
    if let Some(mut places) = (0..rows.len()).map(size).collect::<Option<Vec<_>>>() {
        places.sort_by(|one, other| one.0.total_cmp(&other.0));
        if places.windows(2).all(|pair| pair[0].0 < pair[1].0) {
            let ticks = places.iter().map(|&(size, _)| (size, size.to_string()));
            return (Axis::through(name, true, ticks.collect()), places);
        }
    }
    let label = |row: usize, names: &[&str]| {
        let values: Vec<String> = names.iter().filter_map(|name| rows[row].get(name)).collect();
        printable(&values.join("/"))
    };
    let tells_apart = |names: &[&str]| (1..rows.len()).all(|row| label(row, names) != label(row - 1, names));
    let needed = (1..=varying.len()).find(|&count| tells_apart(&varying[..count])).unwrap_or(varying.len());
    let names = &varying[..needed];
    let fits =
        (0..rows.len()).all(|row| (label(row, names).chars().count() + 1) * rows.len() <= AXIS_CHARACTERS);
    let places: Vec<(f64, usize)> = (0..rows.len()).map(|row| (row as f64, row)).collect();
    let ticks = places
        .iter()
        .map(|&(place, row)| (place, if fits { label(row, names) } else { (row + 1).to_string() }));
    let title = if fits { names.join(" / ") } else { "row of the table".to_owned() };
    (Axis::through(&title, false, ticks.collect()), places)
}

/// How many instances each column solves within a given time each.
fn cactus(results: &Results, limit: f64) -> Chart {
    let layout = &results.layout;
    let line = |column: usize| {
        let tried: Vec<Option<f64>> = times(results, column).flatten().collect();
        let mut solved: Vec<f64> = tried.iter().copied().flatten().collect();
        solved.sort_by(f64::total_cmp);
        let points: Vec<(f64, f64)> = (1..).map(f64::from).zip(solved).collect();
        let limit_hits = (points.len() < tried.len()).then_some((points.len() as f64 + 1.0, limit));
        let markers = points.iter().rev().step_by(points.len().div_ceil(12).max(1)).copied().collect();
        Series {
            points: markers,
            limit_hits: limit_hits.into_iter().collect(),
            lines: vec![points],
            ..series(layout, column)
        }
    };
    let series: Vec<Series> = (0..layout.columns.len()).map(line).collect();
    let x = Axis::counting("instances solved", layout.instances.len());
    let heights = series.iter().flat_map(|series| &series.lines[0]).map(|&(_, seconds)| seconds);
    Chart {
        title: format!("{}: Instances by wall time", layout.name),
        y: Axis::logarithmic("seconds for each", heights.chain([limit])),
        guides: vec![[(x.range.start, limit), (x.range.end, limit)]],
        guide_label: format!("limit, {} s", rounded(limit)),
        series,
        x,
    }
}

/// Each instance's time under each column, against its time under the baseline.
fn scatter(results: &Results, limit: f64) -> Chart {
    let layout = &results.layout;
    let cloud = |column: usize| {
        let mut series = series(layout, column);
        for (x, y) in
            times(results, layout.baseline).zip(times(results, column)).filter_map(|(x, y)| x.zip(y))
        {
            let points = if x.is_some() && y.is_some() { &mut series.points } else { &mut series.limit_hits };
            points.push((x.unwrap_or(limit), y.unwrap_or(limit)));
        }
        series
    };
    let series: Vec<Series> =
        (0..layout.columns.len()).filter(|&column| column != layout.baseline).map(cloud).collect();
    let points = series.iter().flat_map(|series| series.points.iter().chain(&series.limit_hits));
    let y = Axis::logarithmic("seconds", points.flat_map(|&(x, y)| [x, y]));
    let mut x = y.clone();
    x.title = format!("seconds of {}", layout.label(layout.baseline));
    let (low, high) = (y.range.start, y.range.end);
    let mut guides = vec![[(low, low), (high, high)]];
    let has_hits = series.iter().any(|series| !series.limit_hits.is_empty());
    if has_hits {
        guides.extend([[(low, limit), (limit, limit)], [(limit, low), (limit, limit)]]);
    }
    let guide_label = if has_hits { "equal time; limit" } else { "equal time" }.to_owned();
    Chart { title: format!("{}: Wall time of each instance", layout.name), x, y, series, guides, guide_label }
}

/// For each instance, nothing if it was not run, and otherwise its time if it was solved.
fn times(results: &Results, column: usize) -> impl Iterator<Item = Option<Option<f64>>> {
    let was_run = move |instance| results.repetitions(instance, column).next().is_some();
    (0..results.layout.instances.len())
        .map(move |instance| was_run(instance).then(|| results.seconds(instance, column)))
}
