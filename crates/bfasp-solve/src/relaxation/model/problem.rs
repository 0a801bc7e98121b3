//! A model as branch-and-cut sees it. Costs here leave out the model's constant.

use bfasp_program::{Num, Program};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Model;
use super::mixed::MixedRows;
use super::reals::Reals;
use super::repair::Mender;
use crate::api::Options;
use crate::portfolio::Incumbent;
use crate::relaxation::linear::{Row, Span};
use crate::relaxation::tree::{Formulation, Problem};
use crate::relaxation::verifier::Verifier;

/// What lasts from one slice to the next.
pub(super) struct Attempts {
    pub(super) cutoff: i64,
    pub(super) random: ChaCha8Rng,
    pub(super) roundings: usize,
    /// Whether a node was closed with a choice that could not be verified.
    pub(super) is_stuck: bool,
    reals: Option<Reals>,
    pub(super) mender: Mender,
    mixed: MixedRows,
    pub(super) solutions: u64,
    pub(super) work: u64,
}

impl Attempts {
    pub(super) fn new(
        program: &Program,
        formulation: &Formulation,
        options: &Options,
        work: u64,
    ) -> Attempts {
        let reals = Reals::new(program, formulation, options);
        let mixed = MixedRows::new(&formulation.rows, &formulation.spans, options.tuning.presolve.real_width);
        let random = ChaCha8Rng::seed_from_u64(0);
        Attempts {
            cutoff: i64::MAX,
            random,
            roundings: 0,
            is_stuck: false,
            reals,
            mender: Mender::new(options),
            mixed,
            solutions: 0,
            work,
        }
    }
}

pub(super) struct Relaxed<'a, 'p> {
    pub(super) model: &'a Model,
    pub(super) attempts: &'a mut Attempts,
    pub(super) verifier: &'a mut Verifier<'p>,
    pub(super) incumbent: &'a Incumbent,
}

impl Relaxed<'_, '_> {
    /// Lowers the cutoff to the cost of the best solution.
    pub(super) fn note_best(&mut self) {
        let cost = self.incumbent.cost().finite().map_or(i64::MAX, |cost| cost - self.model.constant);
        self.attempts.cutoff = self.attempts.cutoff.min(cost);
    }

    /// Whether a choice gives a solution, which is kept if it is the best so far.
    pub(super) fn admits(&mut self, choice: &[i64]) -> bool {
        let values = self.model.decisions.iter().zip(choice).map(|(&var, &value)| (var, Num::clamped(value)));
        let (before, solution) = (self.verifier.work, self.verifier.solution(values));
        self.attempts.work += self.verifier.work - before;
        let Some(solution) = solution else { return false };
        self.attempts.solutions += u64::from(self.incumbent.offer(solution));
        self.note_best();
        true
    }

    /// Whether the best solution, if any, costs a third more than a point.
    fn is_far(&self, point: &[f64]) -> bool {
        let cost: f64 = self.model.costs.iter().zip(point).map(|(&cost, value)| cost as f64 * value).sum();
        self.attempts.cutoff as f64 - cost > (cost + self.model.constant as f64).abs() / 3.0
    }

    /// Whether the decisions alone leave room for a better solution.
    fn is_promising(&self, choice: &[i64]) -> bool {
        let Model { spans, costs, .. } = self.model;
        let value =
            |column: usize| choice.get(column).copied().unwrap_or(spans[column].least_for(costs[column] > 0));
        costs.iter().enumerate().map(|(column, cost)| cost * value(column)).sum::<i64>()
            < self.attempts.cutoff
    }
}

impl Problem for Relaxed<'_, '_> {
    fn cutoff(&self) -> i64 {
        self.attempts.cutoff
    }

    fn work(&self) -> u64 {
        self.attempts.work
    }

    fn separate(&mut self, point: &[f64], spans: &[Span], cuts: &mut Vec<Row>) {
        self.attempts.work += self.model.separate(point, spans, &mut self.attempts.random, cuts);
        self.attempts.work += self.attempts.mixed.separate(point, spans, cuts);
    }

    fn check(&mut self, choice: &[i64]) {
        if self.is_promising(choice) && self.verifier.is_able() {
            self.admits(choice);
        }
    }

    fn settle(&mut self, choice: &[i64]) {
        if self.is_promising(choice) {
            let undecided = self.verifier.undecided;
            self.admits(choice);
            self.attempts.is_stuck |= self.verifier.undecided > undecided;
        }
    }

    fn round(&mut self, point: &[f64], spans: &[Span], work: u64) {
        let (model, turn) = (self.model, self.attempts.roundings);
        let has_paths = model.gates.is_some() || !model.paths.is_empty();
        self.attempts.roundings += 1;
        if let Some(mut reals) = self.attempts.reals.take() {
            self.round_reals(&mut reals, point);
            self.attempts.reals = Some(reals);
        }
        let (is_affordable, is_able) =
            (self.attempts.mender.entry_fee(self.verifier.program) < work, self.verifier.is_able());
        let work = (work / 2).min(self.attempts.mender.options.tuning.relaxation.longest_heuristic);
        let is_far = self.is_far(point);
        if is_affordable && (turn % 3 == 2 || !is_able) {
            self.repair(point, if is_far { work } else { work / 4 });
        } else if is_able && has_paths && (self.attempts.cutoff < i64::MAX || turn.is_multiple_of(2)) {
            let choice = model.along_paths(point, spans, turn, &mut self.attempts.work);
            // The paths heed no other constraint.
            if self.is_promising(&choice) && !self.admits(&choice) && is_affordable && is_far {
                self.repair(&Vec::from_iter(choice.iter().map(|&value| value as f64)), 2 * work);
            }
        } else if is_able {
            self.buy_and_trim(point, work);
        }
    }

    fn best_choice(&mut self) -> Vec<i64> {
        let Some(best) = self.incumbent.best() else { return Vec::new() };
        self.model.decisions.iter().map(|var| best.values[var.index()].raw()).collect()
    }
}
