//! Founded cuts for rules that compare sums.
//!
//! Of any set of true atoms one was justified first, by terms from outside the set. So the shares
//! of their needs that outside terms meet add up to at least one.

use rustc_hash::FxHashMap;

use super::knapsack::{Knapsack, Literal, Term};
use super::row::{Row, Span};

/// Shares are rounded up to multiples of one over this.
const WHOLE: i64 = 1 << 12;
/// Loops are looked for only once fewer covers than this are found.
const FEW_COVERS: usize = 5;
const LARGEST_SET: usize = 64;
/// A cut that the point misses by less costs more pivots than it saves.
const MARGIN: f64 = 0.02;

/// `knapsack` must be met when `condition` holds.
pub(super) struct Conditional {
    pub(super) condition: Literal,
    pub(super) knapsack: Knapsack,
}

#[derive(Default)]
pub(super) struct Sums {
    pub(super) conditionals: Vec<Conditional>,
    /// For each column of a founded Boolean whose one rule is among the conditionals, its position.
    pub(super) atoms: FxHashMap<usize, usize>,
}

impl Sums {
    /// Adds rows that cut `point` off, and returns the work done.
    pub(super) fn separate(&self, point: &[f64], spans: &[Span], cuts: &mut Vec<Row>) -> u64 {
        let mut search = Search { sums: self, point, work: 0 };
        let before = cuts.len();
        for Conditional { condition, knapsack } in
            self.conditionals.iter().filter(|sum| sum.condition.truth(point) > MARGIN)
        {
            let (share, cover) = search.cover(knapsack, point, |_| true);
            if share < condition.truth(point) - MARGIN {
                cuts.extend(condition.implies(cover.columns(), cover.need, spans));
            }
        }
        if cuts.len() - before < FEW_COVERS {
            let mut unfounded = search.unfounded_atoms();
            while let Some(&column) = unfounded.last() {
                let (set, terms) = search.loop_cut(column, &unfounded);
                cuts.extend(
                    terms.and_then(|terms| Literal { column, value: true }.implies(terms, WHOLE, spans)),
                );
                unfounded.retain(|atom| !set.contains(atom));
            }
        }
        search.work
    }

    fn knapsack(&self, atom: usize) -> &Knapsack {
        &self.conditionals[self.atoms[&atom]].knapsack
    }
}

struct Search<'s> {
    sums: &'s Sums,
    point: &'s [f64],
    work: u64,
}

impl Search<'_> {
    fn cover(
        &mut self,
        knapsack: &Knapsack,
        point: &[f64],
        usable: impl Fn(&Term) -> bool,
    ) -> (f64, Knapsack) {
        self.work += 60 * knapsack.terms.len() as u64;
        knapsack.cover(point, usable)
    }

    /// The atoms that fall short of their truth when all are justified up from nothing, truest last.
    fn unfounded_atoms(&mut self) -> Vec<usize> {
        let (point, mut justified) = (self.point, self.point.to_vec());
        let mut short: Vec<_> =
            self.sums.atoms.keys().copied().filter(|&atom| point[atom] > MARGIN).collect();
        short.sort_by(|&a, &b| point[a].total_cmp(&point[b]).then(b.cmp(&a)));
        short.iter().for_each(|&atom| justified[atom] = 0.0);
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            short.retain(|&atom| {
                let share = self.cover(self.sums.knapsack(atom), &justified, |_| true).0.min(point[atom]);
                has_moved |= share > justified[atom] + MARGIN;
                justified[atom] = justified[atom].max(share);
                share < point[atom] - MARGIN
            });
        }
        short
    }

    /// Grows a set from one atom, each time by the candidate that its members lean on most, until
    /// what comes from outside falls short of that atom's truth. Returns the set, and those shares.
    fn loop_cut(&mut self, atom: usize, candidates: &[usize]) -> (Vec<usize>, Option<Vec<(usize, i64)>>) {
        let (sums, point) = (self.sums, self.point);
        let (mut set, mut covers, mut next) = (Vec::new(), Vec::<(f64, Knapsack)>::new(), Some(atom));
        while let Some(newest) = next.filter(|_| set.len() < LARGEST_SET) {
            set.push(newest);
            let is_outside = |term: &Term| term.weight < 0 || !set.contains(&term.column);
            for (&member, cover) in set.iter().zip(&mut covers) {
                if sums.knapsack(member).terms.iter().any(|term| term.column == newest) {
                    *cover = self.cover(sums.knapsack(member), point, is_outside);
                }
            }
            covers.push(self.cover(sums.knapsack(newest), point, is_outside));
            if covers.iter().map(|(share, _)| share).sum::<f64>() < point[atom] - MARGIN {
                return (set, Some(covers.iter().flat_map(|(_, cover)| shares(cover)).collect()));
            }
            let leaned_on = set.iter().zip(&covers).flat_map(|(&member, (share, _))| {
                let atoms = sums
                    .knapsack(member)
                    .terms
                    .iter()
                    .filter(|term| is_outside(term) && candidates.contains(&term.column));
                atoms.map(move |term| (share * point[term.column] * term.weight as f64, term.column))
            });
            let most = leaned_on.max_by(|a, b| a.0.total_cmp(&b.0));
            next = most.filter(|&(lean, _)| lean > MARGIN).map(|(_, column)| column);
        }
        (set, None)
    }
}

fn shares(cover: &Knapsack) -> impl Iterator<Item = (usize, i64)> {
    let share = |weight: i64| {
        weight.signum() * (weight.unsigned_abs() * WHOLE as u64).div_ceil(cover.need as u64) as i64
    };
    cover.terms.iter().map(move |term| (term.column, share(term.weight)))
}
