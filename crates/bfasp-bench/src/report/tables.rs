//! The tables of a report.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::measure::{CPU, FLAT, MEMORY, Measure, RULES, SOLVE, WALL, sample, wall_at_least};
use super::table::{Cell, DASH, Group, Table, count, rounded};
use crate::protocol::Status;
use crate::results::{Published, Record, Results};
use crate::statistics::MeanRatio;

/// One column of a table, for each strategy or peer that it applies to.
#[derive(Clone, Copy)]
enum Figure {
    /// A median, of which the lowest in a row is the best.
    Median(&'static str, Measure, fn(f64) -> String),
    Quartile(&'static str, f64),
    Solved,
    SpeedUp,
}

const FLAT_TIME: Figure = Figure::Median("Flat", FLAT, rounded);
const SOLVE_TIME: Figure = Figure::Median("Solve", SOLVE, rounded);
const WALL_TIME: Figure = Figure::Median("Wall", WALL, rounded);

pub(super) struct Tables<'a> {
    results: &'a Results,
    /// The rows and columns with an answer that is wrong or contradicted.
    doubted: HashSet<(usize, usize)>,
}

pub(super) fn anchor(row: usize, column: usize) -> String {
    format!("runs-{row}-{column}")
}

impl<'a> Tables<'a> {
    pub(super) fn new(results: &'a Results) -> Tables<'a> {
        let layout = &results.layout;
        let mut doubted = HashSet::new();
        for finding in results.findings() {
            let blamed = finding
                .columns
                .into_iter()
                .filter(|&column| finding.is_fault || !layout.columns[column].sound);
            doubted.extend(blamed.map(|column| (layout.instances[finding.instance].row, column)));
        }
        Tables { results, doubted }
    }

    /// The tables that have a line for each row of the sweep, the paper's shape first.
    pub(super) fn by_row(&self) -> Vec<Table> {
        let layout = &self.results.layout;
        let only_grounds = self.results.runs().any(|run| run.status == Status::Grounded);
        let times = |column: usize| match layout.columns[column].peer {
            true => vec![Figure::Median("Total", WALL, rounded)],
            false if only_grounds => vec![FLAT_TIME],
            false => vec![FLAT_TIME, SOLVE_TIME],
        };
        let rules = |column: usize| {
            let counted = |row| self.results.cell(row, column).into_iter().any(|run| RULES(run).is_some());
            let counts = !layout.columns[column].peer || (0..layout.rows.len()).any(counted);
            Vec::from_iter(counts.then_some(Figure::Median("Rules", RULES, count)))
        };
        let spread = |_| vec![WALL_TIME, Figure::Quartile("Q1", 0.25), Figure::Quartile("Q3", 0.75)];
        let solved = |column| {
            [Figure::Solved]
                .into_iter()
                .chain((column != layout.baseline).then_some(Figure::SpeedUp))
                .collect()
        };
        let resources = |_| vec![Figure::Median("CPU", CPU, rounded), Figure::Median("MiB", MEMORY, rounded)];
        let baseline = layout.label(layout.baseline);
        let speed_up = format!("Runs solved, and the median wall time of {baseline} over each column's.");
        let tables = [
            self.table("times", "Seconds by phase", TIMES_NOTE, times),
            self.table("rules", "Rules kept", "Median number of instances of the model's own rules.", rules),
            self.table(
                "wall",
                "Seconds in all",
                "Median and quartiles of the whole process's wall time.",
                spread,
            ),
            self.table("solved", "Solved runs and speed-ups", &speed_up, solved),
            self.table(
                "resources",
                "CPU time and memory",
                "Median CPU seconds and peak memory of the process tree.",
                resources,
            ),
        ];
        tables.into_iter().filter(|table| !table.groups.is_empty()).collect()
    }

    fn table(
        &self,
        id: &'static str,
        title: &str,
        note: &str,
        figures: impl Fn(usize) -> Vec<Figure>,
    ) -> Table {
        let layout = &self.results.layout;
        let mut columns: Vec<_> = (0..layout.columns.len()).map(|column| (column, figures(column))).collect();
        columns.retain(|(_, figures)| !figures.is_empty());
        let group = |(column, figures): &(usize, Vec<Figure>)| Group {
            label: layout.label(*column),
            columns: figures.iter().map(|figure| figure.heading()).collect(),
        };
        let line = |row: usize| {
            let places =
                columns.iter().flat_map(|(column, figures)| figures.iter().map(|&figure| (*column, figure)));
            let mut cells: Vec<_> =
                places.map(|(column, figure)| (figure, self.cell(row, column, figure))).collect();
            mark_best(&mut cells);
            self.keys(row).chain(cells.into_iter().map(|(_, cell)| cell)).collect()
        };
        Table {
            id,
            title: title.to_owned(),
            note: if self.doubted.is_empty() { note.to_owned() } else { format!("{note} {DOUBT_NOTE}") },
            keys: layout.parameter_names().into_iter().map(str::to_owned).collect(),
            groups: columns.iter().map(group).collect(),
            rows: (0..layout.rows.len()).map(line).collect(),
        }
    }

    fn keys(&self, row: usize) -> impl Iterator<Item = Cell> {
        let layout = &self.results.layout;
        let row = &layout.rows[row];
        let cell = |name| Cell { value: row.number(name), ..Cell::text(row.get(name).unwrap_or_default()) };
        layout.parameter_names().into_iter().map(cell)
    }

    fn cell(&self, row: usize, column: usize, figure: Figure) -> Cell {
        let runs = self.results.cell(row, column);
        if runs.is_empty() {
            return Cell::default();
        }
        let known = match figure {
            Figure::Median(_, measure, format) => {
                sample(&runs, measure).median().map(|median| Cell::number(median, format))
            }
            Figure::Quartile(_, fraction) => {
                sample(&runs, WALL).quantile(fraction).map(|time| Cell::number(time, rounded))
            }
            Figure::Solved => Some(solved(&runs)),
            Figure::SpeedUp => self.speed_up(row, &runs),
        };
        let mut cell = known.unwrap_or_else(|| Cell::text(absence(&runs)));
        if self.doubted.contains(&(row, column)) {
            cell = Cell::text(cell.text + "!");
        }
        Cell { link: Some(anchor(row, column)), ..cell }
    }

    fn speed_up(&self, row: usize, runs: &[&Record]) -> Option<Cell> {
        let own = sample(runs, WALL).median()?;
        let baseline = self.results.cell(row, self.results.layout.baseline);
        Some(match (sample(&baseline, WALL).median(), wall_at_least(&baseline)) {
            (Some(median), _) => Cell::number(median / own, rounded),
            (None, Some(least)) => Cell::text(format!(">{}", rounded(least / own))),
            (None, None) => Cell::default(),
        })
    }

    pub(super) fn summary(&self) -> Table {
        let (results, layout) = (self.results, &self.results.layout);
        let line = |column: usize| {
            let runs: Vec<&Record> =
                (0..layout.rows.len()).flat_map(|row| results.cell(row, column)).collect();
            let penalised = runs.iter().map(|run| run.seconds().unwrap_or(2.0 * run.limits.seconds));
            let score = (!runs.is_empty()).then(|| penalised.sum::<f64>() / runs.len() as f64);
            let speed_up = |instance| {
                Some(results.seconds(instance, layout.baseline)? / results.seconds(instance, column)?)
            };
            let ratios: Vec<f64> = (0..layout.instances.len()).filter_map(speed_up).collect();
            let mean = MeanRatio::of(ratios.iter().copied()).filter(|_| column != layout.baseline);
            let interval = mean.and_then(|mean| mean.interval);
            vec![
                Cell::text(layout.label(column)),
                solved(&runs),
                score.map(|score| Cell::number(score, rounded)).unwrap_or_default(),
                mean.map(|mean| Cell::number(mean.mean, rounded)).unwrap_or_default(),
                interval
                    .map(|(low, high)| Cell::text(format!("{} to {}", rounded(low), rounded(high))))
                    .unwrap_or_default(),
                mean.map(|_| Cell::number(ratios.len() as f64, count)).unwrap_or_default(),
            ]
        };
        let columns = vec!["Solved", "PAR-2", "Speed-up", "95% interval", "Instances"];
        Table {
            id: "summary",
            title: "All rows".into(),
            note: format!(
                "PAR-2 is the mean wall time, with twice the limit for an unsolved run. The speed-up is the geometric \
                 mean against {}, over the instances that both solved.",
                layout.label(layout.baseline)
            ),
            keys: vec!["Column".into()],
            groups: vec![Group { label: String::new(), columns }],
            rows: (0..layout.columns.len()).map(line).collect(),
        }
    }

    /// Published times, each beside ours for the same strategy if the sweep has it.
    pub(super) fn beside(&self, published: &Published) -> Table {
        let layout = &self.results.layout;
        let strategies: IndexSet<&str> = published.times.iter().map(|time| time.strategy.as_str()).collect();
        let ours = |strategy: &str| layout.columns.iter().position(|column| column.strategy == strategy);
        let group = |label: String| Group { label, columns: vec!["Flat", "Solve"] };
        let groups = strategies.iter().flat_map(|&strategy| {
            let here = ours(strategy).map(|column| group(format!("{}, here", layout.label(column))));
            [group(format!("{strategy}, published"))].into_iter().chain(here)
        });
        let line = |row: usize| {
            let mut cells: Vec<Cell> = self.keys(row).collect();
            for &strategy in &strategies {
                let time = published
                    .times
                    .iter()
                    .find(|time| time.strategy == strategy && time.row == layout.rows[row]);
                let as_given = |seconds: Option<f64>| {
                    seconds.map_or(Cell::text(DASH), |time| Cell::number(time, |time| time.to_string()))
                };
                cells.extend(time.map(|time| [time.flat, time.solve].map(as_given)).unwrap_or_default());
                if let Some(column) = ours(strategy) {
                    cells.extend([FLAT_TIME, SOLVE_TIME].map(|figure| self.cell(row, column, figure)));
                }
            }
            cells
        };
        Table {
            id: "published",
            title: "Beside published times".into(),
            note: format!(
                "The published seconds come from other hardware and other instances, so only their trends compare \
                 with ours. Source: {}",
                published.source
            ),
            keys: layout.parameter_names().into_iter().map(str::to_owned).collect(),
            groups: groups.collect(),
            rows: (0..layout.rows.len()).map(line).collect(),
        }
    }
}

const TIMES_NOTE: &str = "Median seconds to read and ground (Flat) and to solve. A dash means that at least half of the \
                          runs hit a limit. The best of a row is bold.";
const DOUBT_NOTE: &str = "An exclamation mark means an answer that is wrong or contradicted.";

impl Figure {
    fn heading(self) -> &'static str {
        match self {
            Figure::Median(heading, ..) | Figure::Quartile(heading, _) => heading,
            Figure::Solved => "Solved",
            Figure::SpeedUp => "Speed-up",
        }
    }
}

fn solved(runs: &[&Record]) -> Cell {
    Cell::number(runs.iter().filter(|run| run.is_solved()).count() as f64, |solved| {
        format!("{solved}/{}", runs.len())
    })
}

/// Why runs have no median.
fn absence(runs: &[&Record]) -> String {
    match runs.iter().find(|run| !run.is_solved()) {
        _ if runs.iter().any(|run| run.hit_limit()) => DASH.to_owned(),
        Some(run) if run.failed_check() => "wrong".to_owned(),
        Some(run) => run.status.to_string(),
        None => String::new(),
    }
}

/// Marks the lowest of each kind of median, and those that round to the same.
fn mark_best(cells: &mut [(Figure, Cell)]) {
    for position in 0..cells.len() {
        let (Figure::Median(heading, ..), own) = &cells[position] else { continue };
        let rivals: Vec<&Cell> =
            cells.iter().filter(|(figure, _)| figure.heading() == *heading).map(|(_, cell)| cell).collect();
        let best = rivals
            .iter()
            .filter_map(|cell| Some((cell.value?, &cell.text)))
            .min_by(|one, other| one.0.total_cmp(&other.0));
        cells[position].1.is_best = rivals.len() > 1 && best.is_some_and(|(_, text)| *text == own.text);
    }
}
