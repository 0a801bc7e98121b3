//! Cuts for a founded Boolean that is claimed not to have moved: something fails in each of its derivations.
//!
//! The atoms in between get no columns. Each is as far from holding as the parts of its best derivation are
//! together, which one pass finds for all atoms, as for shortest paths. With one tail to each rule, these are
//! the path inequalities of multicut problems.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bfasp_program::Lists;
use rustc_hash::FxHashSet;

use crate::relaxation::linear::{Bit, Row, Span};

/// A cut that the point misses by less is not worth having.
const WORTHWHILE: f64 = 1e-4;

/// A literal of the program, by its position.
pub(super) type Statement = u32;

/// Horn clauses that hold in every solution.
#[derive(Default)]
pub(super) struct Forcing {
    /// By statement: a bit that holds whenever it does, if it has a column.
    pub(super) bits: Vec<Option<Bit>>,
    /// By clause.
    heads: Vec<Statement>,
    tails: Lists<Statement>,
    /// By statement: the clauses that have it as a tail.
    readers: Lists<u32>,
}

impl Forcing {
    pub(super) fn add_clause(&mut self, head: Statement, tails: Vec<Statement>) {
        self.heads.push(head);
        self.tails.push(tails);
    }

    pub(super) fn finish(&mut self) {
        let clauses = (0..self.heads.len()).flat_map(|clause| {
            self.tails.get(clause).iter().map(move |&tail| (tail as usize, clause as u32))
        });
        self.readers = Lists::grouped(self.bits.len(), clauses);
    }

    /// Adds rows that may cut `point` off, and returns the steps taken.
    pub(super) fn separate(&self, point: &[f64], spans: &[Span], cuts: &mut Vec<Row>) -> u64 {
        let mut steps = 5 * (self.bits.len() + self.heads.len()) as u64;
        let sources = self.best_sources(point, &mut steps);
        for (&bit, &source) in self.bits.iter().zip(&sources) {
            let (Some(claim), Some(clause)) = (bit, source) else { continue };
            let (mut pending, mut seen, mut bits) = (vec![clause], FxHashSet::default(), vec![claim]);
            while let Some(clause) = pending.pop() {
                for &tail in self.tails.get(clause as usize).iter().filter(|&&tail| seen.insert(tail)) {
                    match sources[tail as usize] {
                        Some(clause) => pending.push(clause),
                        None => bits.extend(self.bits[tail as usize].map(|bit| !bit)),
                    }
                    steps += 20;
                }
            }
            cuts.extend(Bit::clause(bits, spans));
        }
        steps
    }

    /// For each statement, the last clause of its best derivation, if that says more than its own bit does.
    fn best_sources(&self, point: &[f64], steps: &mut u64) -> Vec<Option<u32>> {
        let own = |bit: &Option<Bit>| bit.map_or(1.0, |bit| (1.0 - bit.truth(point)).max(0.0));
        let mut doubts: Vec<_> = self.bits.iter().map(own).collect();
        let mut sources = vec![None; doubts.len()];
        let mut missing: Vec<_> = self.tails.iter().map(<[_]>::len).collect();
        // The bits of doubts sort as doubts do.
        let open = doubts.iter().zip(0..).filter(|&(&doubt, _)| doubt < 1.0);
        let mut frontier: BinaryHeap<_> =
            open.map(|(doubt, statement)| Reverse((doubt.to_bits(), statement))).collect();
        let mut ready: Vec<u32> =
            (0..).zip(&missing).filter(|&(_, &count)| count == 0).map(|(clause, _)| clause).collect();
        loop {
            for clause in ready.drain(..) {
                let doubt = self
                    .tails
                    .get(clause as usize)
                    .iter()
                    .fold(0.0, |sum, &tail| sum + doubts[tail as usize]);
                let head = self.heads[clause as usize];
                if doubt < doubts[head as usize] - WORTHWHILE {
                    (doubts[head as usize], sources[head as usize]) = (doubt, Some(clause));
                    frontier.push(Reverse((doubt.to_bits(), head)));
                }
            }
            let Some(Reverse((doubt, statement))) = frontier.pop() else { return sources };
            if doubt == doubts[statement as usize].to_bits() {
                let readers = self.readers.get(statement as usize);
                *steps += 25 + 5 * readers.len() as u64;
                for &clause in readers {
                    missing[clause as usize] -= 1;
                    ready.extend((missing[clause as usize] == 0).then_some(clause));
                }
            }
        }
    }
}
