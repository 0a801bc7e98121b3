//! Cuts from what each fractional bit implies: implied bounds, and cliques of bits that exclude each other
//! (Savelsbergh, 1994).

use rustc_hash::{FxHashMap, FxHashSet};

use super::{INTEGRAL, Vertex, is_fractional};
use crate::relaxation::linear::{Bit, Changes, Narrowing, Row, Span};

/// A cut is worth having if the point misses it by this share of its reach.
const MARGIN: f64 = 0.02;

/// For each bit that has been tried out, the spans that follow, by column. `None` if it cannot hold.
#[derive(Default)]
pub(super) struct Implications(FxHashMap<Bit, Option<Changes>>);

impl Implications {
    pub(super) fn separate(
        &mut self,
        vertex: Vertex,
        narrowing: &mut Narrowing,
        allowance: u64,
        work: &mut u64,
    ) -> Vec<Row> {
        let is_split =
            |&column: &usize| vertex.spans[column] == Span::BINARY && is_fractional(vertex.point[column]);
        let columns = (0..vertex.point.len()).filter(is_split);
        let mut bits: Vec<_> = columns.flat_map(|column| [Bit::set(column), !Bit::set(column)]).collect();
        bits.sort_by(|a, b| b.truth(vertex.point).total_cmp(&a.truth(vertex.point)));
        let until = *work + narrowing.work + allowance;
        let (mut cuts, mut covered) = (Vec::new(), FxHashSet::default());
        for bit in bits {
            if *work + narrowing.work > until {
                break;
            }
            self.of(!bit, narrowing);
            self.of(bit, narrowing);
            let (Some(implied), otherwise) = (&self.0[&bit], self.0[&!bit].as_deref().unwrap_or_default())
            else {
                cuts.extend(Bit::clause([!bit], vertex.spans));
                continue;
            };
            *work += 50 + 8 * implied.len() as u64;
            let is_wide = |&&(column, _): &&(usize, Span)| vertex.spans[column].width() > 1;
            cuts.extend(
                implied
                    .iter()
                    .filter(is_wide)
                    .filter_map(|&change| implied_bound(bit, change, otherwise, vertex)),
            );
            if let Some(clique) = self.clique(bit, vertex, narrowing, &covered, work) {
                covered.extend(clique.iter().copied());
                let negated = clique.iter().filter(|bit| !bit.value).count() as i128;
                cuts.extend(Row::new(
                    clique.iter().map(|bit| bit.times(-1)).collect(),
                    negated - 1,
                    vertex.spans,
                ));
            }
        }
        cuts
    }

    fn of(&mut self, bit: Bit, narrowing: &mut Narrowing) -> Option<&Changes> {
        self.0.entry(bit).or_insert_with(|| narrowing.probe(bit)).as_ref()
    }

    /// Bits that exclude each other and are more than one at the point, grown greedily from a seed. Those that
    /// are not `covered` by an earlier clique come first among equals.
    fn clique(
        &mut self,
        seed: Bit,
        vertex: Vertex,
        narrowing: &mut Narrowing,
        covered: &FxHashSet<Bit>,
        work: &mut u64,
    ) -> Option<Vec<Bit>> {
        let truth = |bit: &Bit| bit.truth(vertex.point);
        let binary =
            self.of(seed, narrowing)?.iter().filter(|&&(column, _)| vertex.spans[column] == Span::BINARY);
        let mut rivals: Vec<_> = binary.map(|&(column, span)| Bit { column, value: span.hi == 0 }).collect();
        rivals.sort_by_key(|bit| ((truth(bit) / INTEGRAL).round() as i64, !covered.contains(bit)));
        let (mut clique, mut total) = (vec![seed], truth(&seed));
        while total + rivals.iter().map(truth).sum::<f64>() > 1.0 + MARGIN {
            let Some(next) = rivals.pop() else { return Some(clique) };
            *work += 50 + 30 * rivals.len() as u64;
            total += truth(&next);
            clique.push(next);
            if let Some(implied) = self.of(next, narrowing) {
                rivals.retain(|rival| {
                    span_in(implied, rival.column) == Some(Span::point((!rival.value).into()))
                });
            }
        }
        None
    }
}

fn span_in(changes: &[(usize, Span)], column: usize) -> Option<Span> {
    Some(changes[changes.binary_search_by_key(&column, |&(column, _)| column).ok()?].1)
}

/// The row that keeps a column within a narrower span when a bit holds, and within what follows `otherwise` when it
/// does not, if that cuts the point off.
fn implied_bound(
    bit: Bit,
    (column, narrower): (usize, Span),
    otherwise: &[(usize, Span)],
    vertex: Vertex,
) -> Option<Row> {
    let (span, truth) = (span_in(otherwise, column).unwrap_or(vertex.spans[column]), bit.truth(vertex.point));
    let sides = [(1, span.lo, narrower.lo - span.lo), (-1, -span.hi, span.hi - narrower.hi)];
    let is_missed = |&(sign, least, gain): &(i64, i64, i64)| {
        gain > 0 && sign as f64 * vertex.point[column] < least as f64 + gain as f64 * (truth - MARGIN)
    };
    let (sign, least, gain) = sides.into_iter().find(is_missed)?;
    let least = i128::from(least) + if bit.value { 0 } else { i128::from(gain) };
    Row::new(vec![(column, sign), bit.times(-gain)], least, vertex.spans)
}
