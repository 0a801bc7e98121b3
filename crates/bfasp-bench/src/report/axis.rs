//! Axes that choose their own ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::table::count;

/// The most labels that fit along an axis.
const MOST_TICKS: usize = 9;
/// The share of an axis that is left free at each end, so that no marker is cut.
const PADDING: f64 = 0.04;
/// Where zero is drawn on a logarithmic axis: the resolution of our clocks.
const SMALLEST: f64 = 1e-6;

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) title: String,
    pub(super) range: Range<f64>,
    is_logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From one round number to another, around all `values`.
    pub(super) fn logarithmic(title: &str, values: impl Iterator<Item = f64>) -> Axis {
        let (low, high) = extent(values.map(|value| value.max(SMALLEST)));
        let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
        let factors: &[f64] = if high / low < 100.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let round: Vec<f64> = decades
            .flat_map(|decade| factors.iter().map(move |factor| factor * 10_f64.powi(decade)))
            .collect();
        let first = round.iter().rposition(|&tick| tick <= low).unwrap_or(0);
        let last = round.iter().position(|&tick| tick >= high).unwrap_or(round.len() - 1);
        let label = |tick: f64| if tick < 1.0 { (tick as f32).to_string() } else { count(tick) };
        Axis::through(
            title,
            true,
            round[first..=last.max(first)].iter().map(|&tick| (tick, label(tick))).collect(),
        )
    }

    /// From zero to at least `most`.
    pub(super) fn counting(title: &str, most: usize) -> Axis {
        let steps = (0..).flat_map(|decade| [1, 2, 5].map(|factor| factor * 10_usize.pow(decade)));
        let step = { steps }.find(|&step| most.div_ceil(step) < MOST_TICKS).expect("steps grow without end");
        let ticks = (0..=most.div_ceil(step)).map(|tick| (tick * step) as f64);
        Axis::through(title, false, ticks.map(|tick| (tick, count(tick))).collect())
    }

    /// Spans the given ticks, which must ascend, and labels as many as there is room for.
    pub(super) fn through(title: &str, is_logarithmic: bool, ticks: Vec<(f64, String)>) -> Axis {
        let (low, high) = extent(ticks.iter().map(|(tick, _)| *tick));
        let mut axis = Axis { title: title.to_owned(), range: low..high, is_logarithmic, ticks: Vec::new() };
        for (tick, label) in ticks {
            let has_room =
                |(last, _): &(f64, String)| axis.share(tick) - axis.share(*last) > 0.6 / MOST_TICKS as f64;
            if axis.ticks.last().is_none_or(has_room) {
                axis.ticks.push((tick, label));
            }
        }
        axis
    }

    pub(super) fn longest_label(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0)
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.is_logarithmic { value.max(SMALLEST).ln() } else { value };
        let (low, high) = (scale(self.range.start), scale(self.range.end));
        if low < high { PADDING + (1.0 - 2.0 * PADDING) * (scale(value) - low) / (high - low) } else { 0.5 }
    }
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let extent = values.map(|value| (value, value)).reduce(|all, one| (all.0.min(one.0), all.1.max(one.1)));
    extent.unwrap_or((1.0, 1.0))
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(*value) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|(tick, _)| *tick).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|(tick, _)| tick == value).map(|(_, label)| label.clone()).unwrap_or_default()
    }
}
