//! Solving, with priorities.
//!
//! Neighbouring priorities are folded into one objective, each scaled to outweigh all below it,
//! for as long as the numbers stay small. Each such *stage* is optimised with the earlier ones
//! held at their optima, so any weights and any number of priorities are exact.

mod circuit;
mod dependencies;
mod minimality;
mod translate;

use bfasp_program::{Num, Objective, Op, Operand, Sense};
use bfasp_solve::{Contribution, Error, Improvement, Options, Solution, Statistics, Status};

use self::dependencies::Dependencies;
use self::minimality::Minimality;
use self::translate::{Decoder, Translation};
use crate::program::{AnswerSet, LogicProgram};

/// The widest range of values that folding may give an objective.
const WIDEST_STAGE: i64 = 1 << 31;

/// Is told of progress while a [`LogicProgram`] is solved. `()` ignores it.
pub trait Observer {
    /// Each answer set when all are asked for, or each that is better than those before.
    fn answer(&mut self, _: &AnswerSet) {}

    /// Each better lower bound on the cost, if there is just one priority.
    fn bound(&mut self, _: i64) {}

    /// The technique that found the answer or bound that may come next.
    fn technique(&mut self, _: &'static str) {}
}

impl Observer for () {}

/// How solving ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known.
    pub status: Status,
    /// The best answer set, or the last.
    pub answer: Option<AnswerSet>,
    /// No answer set costs less than this. There is none with several priorities.
    pub bound: Option<i64>,
    /// The work done.
    pub statistics: Statistics,
    /// What each technique cost and achieved, in each stage.
    pub contributions: Vec<Contribution>,
}

impl LogicProgram {
    /// Finds an answer set, an optimal one, or one for each set of shown names.
    pub fn solve(&self, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
        let dependencies = Dependencies::of(self);
        let decoder = Decoder::new(self, &dependencies);
        let mut translation = Translation::new(&decoder);
        if options.all_solutions {
            self.outputs.values().for_each(|conditions| translation.show(conditions));
        }
        let mut stages = self.stages(&mut translation);
        let mut minimality = Minimality::new(&decoder, &dependencies, &mut translation, options)?;
        let mut program = translation.circuit.program;
        let mut relay = Relay { decoder: &decoder, observer, best: None };
        let (mut statistics, mut contributions) = (Statistics::default(), Vec::new());
        loop {
            let stage = stages.pop();
            if let Some(value) = stage {
                program.set_objective(Objective { sense: Sense::Minimize, value });
            }
            let outcome = match &mut minimality {
                Some(minimality) => minimality.solve(&program, options, &mut relay)?,
                None => bfasp_solve::solve(&program, options, &mut relay)?,
            };
            statistics += outcome.statistics;
            contributions.extend(outcome.contributions);
            let reached = outcome.solution.and_then(|solution| solution.objective);
            if let (Status::Optimal, Some(value), Some(optimum)) = (outcome.status, stage, reached)
                && !stages.is_empty()
            {
                let stays_optimal = program.define(Op::Le, [value, Operand::Const(optimum)]);
                program.add_constraint(stays_optimal);
                continue;
            }
            let answer = relay.best.map(|(answer, _)| answer);
            let status = match outcome.status {
                Status::Unknown if answer.is_some() => Status::Satisfiable,
                status => status,
            };
            let bound = outcome.bound.filter(|_| self.priorities.len() == 1).and_then(Num::finite);
            return Ok(Outcome { status, answer, bound, statistics, contributions });
        }
    }

    /// The objective of each stage, the least important first.
    fn stages(&self, translation: &mut Translation) -> Vec<Operand> {
        let mut stages: Vec<Vec<_>> = Vec::new();
        let mut scale = 1i64;
        for terms in self.priorities.values() {
            let width = 1 + terms.iter().map(|&(_, weight)| i64::from(weight).abs()).sum::<i64>();
            match stages.last_mut() {
                Some(stage) if scale.saturating_mul(width) <= WIDEST_STAGE => {
                    stage.extend(translation.weighted(terms, scale));
                    scale *= width;
                }
                _ => {
                    stages.push(translation.weighted(terms, 1).into_vec());
                    scale = width;
                }
            }
        }
        stages.into_iter().map(|terms| translation.circuit.program.define_linear(0, terms)).collect()
    }
}

/// Passes solutions on as answer sets, but for those that an earlier stage has matched already.
struct Relay<'a> {
    decoder: &'a Decoder<'a>,
    observer: &'a mut dyn Observer,
    best: Option<(AnswerSet, Vec<i64>)>,
}

impl bfasp_solve::Observer for Relay<'_> {
    fn solution(&mut self, solution: &Solution) {
        let answer = self.decoder.answer_set(solution);
        let costs = self.decoder.source.costs(&answer);
        if costs.is_empty() || self.best.as_ref().is_none_or(|(_, best)| costs < *best) {
            self.observer.answer(&answer);
            self.best = Some((answer, costs));
        }
    }

    fn improvement(&mut self, improvement: &Improvement) {
        self.observer.technique(improvement.technique);
    }

    fn bound(&mut self, bound: Num) {
        if let (1, Some(bound)) = (self.decoder.source.priorities.len(), bound.finite()) {
            self.observer.bound(bound);
        }
    }
}
