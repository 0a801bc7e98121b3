//! The medians of each row and column.

use super::{Keys, absent, placed, row_table, solved};
use crate::protocol::Status;
use crate::report::measure::{CPU, FLAT, MEMORY, Measure, Miss, RULES, SOLVE, WALL, sample, wall_at_least};
use crate::report::table::{Cell, Table, count};
use crate::report::view::View;
use crate::results::Record;

/// One column of a table, for each strategy or peer that it applies to.
#[derive(Clone, Copy)]
pub(super) enum Figure {
    Median(&'static str, Measure),
    Rules,
    Quartile(&'static str, f64),
    Solved,
    SpeedUp,
}

pub(super) const FLAT_TIME: Figure = Figure::Median("Flat", FLAT);
pub(super) const SOLVE_TIME: Figure = Figure::Median("Solve", SOLVE);
/// Fewer runs have no quartiles worth the name.
const FEWEST_FOR_QUARTILES: usize = 3;

pub(in crate::report) fn anchor(row: usize, column: usize) -> String {
    format!("runs-{row}-{column}")
}

/// The paper's shape comes first.
pub(super) fn tables(view: &View, keys: Keys) -> Vec<Table> {
    let (results, layout) = (view.results, view.layout);
    let only_grounds = results.runs().any(|run| run.status == Status::Grounded);
    let times = |column: usize| match layout.columns[column].peer {
        true => vec![Figure::Median("Total", WALL)],
        false if only_grounds => vec![FLAT_TIME],
        false => vec![FLAT_TIME, SOLVE_TIME],
    };
    let rules = |column: usize| {
        let counted = |row| view.runs(row, column).any(|(run, _)| RULES(run).is_some());
        let counts = !layout.columns[column].peer || (0..layout.rows.len()).any(counted);
        Vec::from_iter(counts.then_some(Figure::Rules))
    };
    let spread =
        |_| vec![Figure::Median("Wall", WALL), Figure::Quartile("Q1", 0.25), Figure::Quartile("Q3", 0.75)];
    let solved = |column| {
        [Figure::Solved].into_iter().chain((column != layout.baseline).then_some(Figure::SpeedUp)).collect()
    };
    let resources = |_| vec![Figure::Median("CPU", CPU), Figure::Median("MiB", MEMORY)];

    let table = |id, title, note: &str, figures: &dyn Fn(usize) -> Vec<Figure>| {
        let mut table = row_table(view, keys, id, title, note);
        for &column in &view.columns {
            for figure in figures(column) {
                table.add(view.label(column), [figure.heading()], |row| [cell(view, row, column, figure)]);
            }
        }
        // Only peers have a total, so the lowest one need not be the best of its row.
        ["Flat", "Solve", "Rules", "Wall", "CPU", "MiB"]
            .into_iter()
            .for_each(|heading| table.mark_lowest(heading));
        table
    };
    let speed_up = format!(
        "Runs solved, and the median wall time of {} over each column's.",
        view.label(layout.baseline)
    );
    vec![
        table(
            "times",
            "Seconds by phase",
            "Median seconds to read and ground (Flat) and to solve. The lowest of each phase is bold.",
            &times,
        ),
        table("rules", "Rules kept", "Median number of instances of the model's own rules.", &rules),
        table(
            "wall",
            "Seconds in all",
            "Median wall time of the whole process, with the quartiles of three runs or more.",
            &spread,
        ),
        table("solved", "Solved runs and speed-ups", &speed_up, &solved),
        table(
            "resources",
            "CPU time and memory",
            "Median CPU seconds and peak memory of the process tree.",
            &resources,
        ),
    ]
}

pub(super) fn cell(view: &View, row: usize, column: usize, figure: Figure) -> Cell {
    let runs = view.results.cell(row, column);
    let known = match figure {
        Figure::Median(_, measure) => sample(&runs, measure).median().map(|median| view.number(median)),
        Figure::Rules => sample(&runs, RULES).median().map(|median| Cell::number(median, count)),
        Figure::Quartile(..) if runs.len() < FEWEST_FOR_QUARTILES => Some(Cell::default()),
        Figure::Quartile(_, fraction) => sample(&runs, WALL).quantile(fraction).map(|time| view.number(time)),
        Figure::Solved => Some(solved(runs.iter().filter(|run| run.is_solved()).count(), runs.len())),
        Figure::SpeedUp => speed_up(view, row, &runs),
    };
    let miss = || Miss::commonest(runs.iter().copied().filter_map(Miss::of));
    placed(view, row, column, known.or_else(|| miss().map(absent)).unwrap_or_default())
}

fn speed_up(view: &View, row: usize, runs: &[&Record]) -> Option<Cell> {
    let own = sample(runs, WALL).median()?;
    let baseline = view.results.cell(row, view.layout.baseline);
    Some(match (sample(&baseline, WALL).median(), wall_at_least(&baseline)) {
        (Some(median), _) => view.number(median / own),
        (None, Some(least)) => Cell::text(format!(">{}", view.rounded(least / own))),
        (None, None) => Cell::default(),
    })
}

impl Figure {
    pub(super) fn heading(self) -> &'static str {
        match self {
            Figure::Median(heading, _) | Figure::Quartile(heading, _) => heading,
            Figure::Rules => "Rules",
            Figure::Solved => "Solved",
            Figure::SpeedUp => "Speed-up",
        }
    }
}
