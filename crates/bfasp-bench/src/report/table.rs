//! Tables, apart from any markup.

use serde::Serialize;

/// Stands for a median that a limit hit took away.
pub(super) const DASH: &str = "—";

#[derive(Serialize)]
pub(super) struct Table {
    pub(super) id: &'static str,
    pub(super) title: String,
    pub(super) note: String,
    /// The headings of the leading columns, which say what a row is.
    pub(super) keys: Vec<String>,
    pub(super) groups: Vec<Group>,
    pub(super) rows: Vec<Vec<Cell>>,
}

/// Columns under one heading.
#[derive(Serialize)]
pub(super) struct Group {
    pub(super) label: String,
    pub(super) columns: Vec<&'static str>,
}

#[derive(Clone, Default, Serialize)]
pub(super) struct Cell {
    pub(super) text: String,
    /// Unrounded, for sorting and for CSV.
    pub(super) value: Option<f64>,
    pub(super) is_best: bool,
    /// The anchor of the runs behind it.
    pub(super) link: Option<String>,
}

impl Table {
    /// A heading for each column, for formats with a single line of them.
    pub(super) fn headings(&self) -> impl Iterator<Item = String> {
        let grouped = self.groups.iter().flat_map(|group| {
            group.columns.iter().map(|column| format!("{} {column}", group.label).trim_start().to_owned())
        });
        self.keys.iter().cloned().chain(grouped)
    }
}

impl Cell {
    pub(super) fn text(text: impl Into<String>) -> Cell {
        Cell { text: text.into(), ..Cell::default() }
    }

    pub(super) fn number(value: f64, format: impl Fn(f64) -> String) -> Cell {
        Cell { value: Some(value), ..Cell::text(format(value)) }
    }
}

/// Three significant digits, down to the microsecond.
pub(super) fn rounded(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    let decimals = if value == 0.0 { 0.0 } else { (2.0 - rounded.log10().floor()).clamp(0.0, 6.0) };
    format!("{value:.*}", decimals as usize)
}

/// A whole number in groups of three digits.
pub(super) fn count(value: f64) -> String {
    let digits = format!("{value:.0}");
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits() {
        assert_eq!(
            [0.002134, 0.9996, 57.04, 1398.3, 0.0].map(rounded),
            ["0.00213", "1.00", "57.0", "1398", "0"]
        );
        assert_eq!([12.0, 1234.0, 15_000_000.0].map(count), ["12", "1,234", "15,000,000"]);
    }
}
