//! Bounds from relaxations, and the solutions that they suggest.
//!
//! | stage | job |
//! | --- | --- |
//! | [`linear`] | the simplex method, and exact proofs from its duals |
//! | [`cuts`] | cuts that follow from any rows over integers |
//! | [`tree`] | branch-and-cut, for any problem that can find cuts |
//! | [`graph`] | Boolean rules as a hypergraph, its landmarks, and dual ascent |
//! | [`contraction`] | the limit of a cycle of rules, by its equations |
//! | [`verifier`] | what a choice of the decisions leads to |
//! | [`ascent`] | programs that the hypergraph captures: reductions, heuristics and two searches |
//! | [`model`] | all other programs: rows and cuts for each primitive and rule |
//!
//! Invariant: every solution that is offered has been verified on the program, and every bound has been
//! derived in integers.

mod ascent;
mod contraction;
mod cuts;
mod graph;
mod linear;
mod model;
#[cfg(test)]
mod tests;
mod tree;
mod verifier;

use bfasp_program::{Domain, Kind, Num, Program};

use self::ascent::Ascent;
use self::linear::LARGEST;
use self::model::Linearisation;
use self::verifier::Verifier;
use crate::api::{Options, Stop};
use crate::portfolio::{Incumbent, Outlook, Technique};
use crate::presolve::{bounded_by, has_decisions, size};
use crate::statistics::Statistics;

/// Dual ascent goes first, and hands over to the linear relaxation if its graph misses something.
pub(crate) struct Relaxation<'p> {
    verifier: Verifier<'p>,
    options: Options,
    stage: Stage,
    /// Of the stages that are over.
    bound: Num,
    effort: u64,
    statistics: Statistics,
}

enum Stage {
    Fresh,
    Ascent(Box<Ascent>),
    Linear(Box<Linearisation>),
    /// Some decision has no bounds. A solution that costs less than this may imply some.
    Unbounded(Num),
    Over,
}

impl<'p> Relaxation<'p> {
    pub(crate) fn new(program: &'p Program, options: &Options) -> Relaxation<'p> {
        Relaxation {
            verifier: Verifier::new(program, options.interrupt.clone()),
            options: options.clone(),
            stage: Stage::Fresh,
            bound: Num::NEG_INFINITY,
            effort: 0,
            statistics: Statistics::default(),
        }
    }

    /// Without decisions, the rules lead to the only candidate.
    fn evaluate(&mut self, incumbent: &Incumbent) -> Outlook {
        let solution = self.verifier.solution(std::iter::empty());
        self.statistics.solutions += u64::from(solution.is_some_and(|solution| incumbent.offer(solution)));
        self.effort += self.verifier.work;
        if self.verifier.undecided == 0 && !self.verifier.met_overflow {
            incumbent.prove(Num::INFINITY);
        }
        Outlook::Retired
    }

    fn advance(&mut self) {
        (self.effort, self.statistics) = (self.effort(), self.statistics());
        let (program, options) = (self.verifier.program, &self.options);
        let linear = || Linearisation::new(program, options).map(|model| Stage::Linear(model.into()));
        let next = match self.stage {
            Stage::Fresh => {
                Ascent::new(program, options).map(|ascent| Stage::Ascent(ascent.into())).or_else(linear)
            }
            Stage::Ascent(_) => linear(),
            Stage::Linear(_) | Stage::Unbounded(_) | Stage::Over => None,
        };
        let is_unbounded = |var| {
            let Domain { kind, lo, hi } = program.domain(var);
            kind == Kind::Standard && lo.abs().max(hi.abs()).raw() > LARGEST
        };
        let waits = || program.variables().any(is_unbounded).then_some(Stage::Unbounded(Num::INFINITY));
        self.stage = next.or_else(waits).unwrap_or(Stage::Over);
    }

    /// Builds the linear relaxation within the bounds that the best solution implies, if those will do.
    fn bound_by(&mut self, incumbent: &Incumbent) {
        let (program, cost) = (self.verifier.program, incumbent.cost());
        let value = incumbent.best().and_then(|best| best.objective);
        let bounded = value.and_then(|value| bounded_by(program, value, &self.options.tuning.presolve));
        let model = bounded.and_then(|bounded| Linearisation::new(&bounded, &self.options));
        self.effort += 200 * size(program) as u64;
        self.stage = model.map_or(Stage::Unbounded(cost), |model| Stage::Linear(model.into()));
    }
}

impl Technique for Relaxation<'_> {
    fn name(&self) -> &'static str {
        match self.stage {
            Stage::Fresh if !has_decisions(self.verifier.program) => "evaluation",
            Stage::Ascent(_) => "dual-ascent",
            _ => "branch-and-cut",
        }
    }

    fn run(&mut self, incumbent: &Incumbent, budget: u64) -> Result<Outlook, Stop> {
        if matches!(self.stage, Stage::Fresh) {
            if !has_decisions(self.verifier.program) {
                return Ok(self.evaluate(incumbent));
            }
            self.advance();
        }
        if matches!(self.stage, Stage::Unbounded(tried) if incumbent.cost() < tried) {
            self.bound_by(incumbent);
        }
        let (has_more, is_blind) = match &mut self.stage {
            Stage::Ascent(ascent) => {
                let has_more = ascent.run(&mut self.verifier, incumbent, budget);
                self.bound = self.bound.max(ascent.bound());
                (has_more, false)
            }
            Stage::Linear(model) => {
                let has_more = model.run(&mut self.verifier, &incumbent.by("branch-and-cut"), budget);
                self.bound = if has_more { self.bound.max(model.bound()) } else { self.bound };
                (has_more, model.is_blind())
            }
            Stage::Unbounded(_) => {
                self.effort += budget;
                (true, true)
            }
            Stage::Fresh | Stage::Over => return Ok(Outlook::Retired),
        };
        if self.verifier.met_overflow {
            return Ok(Outlook::Retired);
        }
        if !has_more && self.bound < incumbent.cost() {
            self.advance();
        }
        Ok(Outlook::Proving(if is_blind { Num::NEG_INFINITY } else { self.bound }))
    }

    fn effort(&self) -> u64 {
        self.effort
            + match &self.stage {
                Stage::Ascent(ascent) => ascent.work(),
                Stage::Linear(model) => model.work(),
                Stage::Fresh | Stage::Unbounded(_) | Stage::Over => 0,
            }
    }

    fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics;
        statistics += match &self.stage {
            Stage::Ascent(ascent) => ascent.statistics(),
            Stage::Linear(model) => model.statistics(),
            Stage::Fresh | Stage::Unbounded(_) | Stage::Over => Statistics::default(),
        };
        statistics
    }
}
