//! Cuts that know nothing of the program: they follow from the rows and from the columns being integers.
//!
//! | module | finds |
//! | --- | --- |
//! | [`rounding`] | the mixed-integer rounding of a sum of rows |
//! | [`sums`] | sums worth rounding: rows of the tableau, and paths through wide columns |
//! | [`parity`] | sums whose halves are worth rounding |
//! | [`implications`] | implied bounds and cliques, by trying bits out |
//!
//! Invariant: floating point only proposes. Each cut is derived from valid rows in integers.

mod implications;
mod parity;
mod rounding;
mod sums;
#[cfg(test)]
mod tests;

use self::implications::Implications;
use self::rounding::{Rounder, VariableBounds};
use super::linear::{Narrowing, Row, Simplex, Span};
use crate::tuning::RelaxationTuning;

/// A value this near to an integer is not worth a cut.
const INTEGRAL: f64 = 1e-3;
/// A cut must lie at least this far from the point.
const LEAST_DEPTH: f64 = 1e-4;
/// Of two cuts whose cosine is higher, only the deeper is taken.
const PARALLEL: f64 = 0.7;

/// A solved linear program.
#[derive(Clone, Copy)]
struct Vertex<'a> {
    rows: &'a [&'a Row],
    point: &'a [f64],
    /// They hold of all points of interest.
    spans: &'a [Span],
}

impl Vertex<'_> {
    /// How far a column lies from the nearer end of its span.
    fn distance(&self, column: usize) -> f64 {
        let (value, span) = (self.point[column], self.spans[column]);
        (value - span.lo as f64).min(span.hi as f64 - value).max(0.0)
    }
}

fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > INTEGRAL
}

pub(crate) struct Cutter {
    bounds: VariableBounds,
    implications: Implications,
    tuning: RelaxationTuning,
    rounds: usize,
    pub(crate) work: u64,
}

impl Cutter {
    pub(crate) fn new(rows: &[Row], spans: &[Span], tuning: RelaxationTuning) -> Cutter {
        let (bounds, implications) = (VariableBounds::new(rows, spans), Implications::default());
        Cutter { bounds, implications, tuning, rounds: 0, work: 20 * rows.len() as u64 }
    }

    /// A choice of deep cuts for the simplex method's point, whose rows these are. Each kind gets about
    /// `allowance` work. `spans` hold of all points of interest, and are the last that were narrowed.
    pub(crate) fn separate(
        &mut self,
        (simplex, rows): (&mut Simplex, &[&Row]),
        (narrowing, spans): (&mut Narrowing, &[Span]),
        allowance: u64,
    ) -> Vec<Row> {
        let point = simplex.point().to_vec();
        let vertex = Vertex { rows, point: &point, spans };
        let mut cuts = self.implications.separate(vertex, narrowing, allowance, &mut self.work);
        let mut rounder = Rounder::new(vertex, &self.bounds, &self.tuning);
        sums::along_wide_columns(&mut rounder, self.rounds, allowance);
        parity::halves(&mut rounder, allowance);
        // The tableau's cuts are dense, and spoil the rows for the others, so they wait until those run short.
        let fractional = point.iter().filter(|&&value| is_fractional(value)).count();
        if self.tuning.tableau_scarcity * (cuts.len() + rounder.cuts.len()) <= fractional {
            sums::of_tableau(&mut rounder, simplex, allowance);
        }
        self.rounds += 1;
        self.work += rounder.work;
        cuts.extend(rounder.cuts);
        self.choose(cuts, &point)
    }

    /// The deepest cuts that point in different directions.
    fn choose(&mut self, cuts: Vec<Row>, point: &[f64]) -> Vec<Row> {
        let mut ranked: Vec<_> = (cuts.into_iter())
            .map(|cut| {
                let length = cut.terms.iter().map(|&(_, weight)| (weight as f64).powi(2)).sum::<f64>().sqrt();
                (-cut.slack(point) / length, length, cut)
            })
            .filter(|&(depth, ..)| depth > LEAST_DEPTH)
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        // By column: the chosen cuts that have it, each with its coefficient at unit length.
        let mut takers = vec![Vec::<(usize, f64)>::new(); point.len()];
        let (mut chosen, mut cosines) = (Vec::new(), Vec::new());
        let mut room = self.tuning.terms_per_round * point.len().max(self.tuning.longest_cut);
        for (_, length, cut) in ranked {
            cosines.clear();
            cosines.resize(chosen.len(), 0.0);
            for &(column, weight) in &cut.terms {
                takers[column].iter().for_each(|&(other, own)| cosines[other] += own * weight as f64);
                self.work += 10 + 2 * takers[column].len() as u64;
            }
            if cut.terms.len() <= room && cosines.iter().all(|&product| product < PARALLEL * length) {
                room -= cut.terms.len();
                for &(column, weight) in &cut.terms {
                    takers[column].push((chosen.len(), weight as f64 / length));
                }
                chosen.push(cut);
            }
        }
        chosen
    }
}
