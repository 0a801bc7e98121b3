//! Judges choices of the decisions by the program itself, and keeps the best.

use bfasp_program::{Num, Objective, OutOfRange, Program, VarId};

use super::model::Model;
use crate::Solution;
use crate::presolve::{Evaluator, size};
use crate::solver::flip;

pub(super) struct Judge<'p> {
    program: &'p Program,
    objective: Objective,
    evaluator: Evaluator<'p>,
    decisions: Vec<VarId>,
    constant: i64,
    /// The cost of the best solution known, without the model's constant, and its decisions.
    pub(super) cutoff: i64,
    pub(super) best_choice: Vec<i64>,
    /// The best solution, if it was found here and has not been passed on.
    pub(super) found: Option<Solution>,
    /// Whether some choice could not be judged, which spoils every proof since.
    pub(super) met_overflow: bool,
    pub(super) solutions: u64,
    pub(super) work: u64,
}

impl<'p> Judge<'p> {
    pub(super) fn new(program: &'p Program, model: &Model) -> Judge<'p> {
        Judge {
            program,
            objective: program.objective().expect("only an objective is relaxed"),
            evaluator: Evaluator::new(program),
            decisions: model.decisions.clone(),
            constant: model.constant,
            cutoff: i64::MAX,
            best_choice: Vec::new(),
            found: None,
            met_overflow: false,
            solutions: 0,
            work: 0,
        }
    }

    /// Like [`Judge::admits`], but spares the work if the decisions alone cost too much.
    pub(super) fn consider(&mut self, model: &Model, choice: &[i64]) {
        let value = |column: usize| {
            choice.get(column).copied().unwrap_or(model.spans[column].least_for(model.costs[column] > 0))
        };
        if model.costs.iter().enumerate().map(|(column, cost)| cost * value(column)).sum::<i64>()
            < self.cutoff
        {
            self.admits(choice);
        }
    }

    /// Whether a choice gives a solution, which is kept if it is the best so far.
    pub(super) fn admits(&mut self, choice: &[i64]) -> bool {
        self.work += 12 * size(self.program) as u64;
        let Ok(Some(solution)) = self.solve(choice).inspect_err(|_| self.met_overflow = true) else {
            return false;
        };
        let before = self.cutoff;
        self.note(&solution);
        if self.cutoff < before {
            (self.found, self.solutions) = (Some(solution), self.solutions + 1);
        }
        true
    }

    /// Lowers the cutoff to a solution's cost.
    pub(super) fn note(&mut self, solution: &Solution) {
        let cost = flip(self.objective.sense, solution.objective.unwrap_or_default()).raw() - self.constant;
        if cost < self.cutoff {
            self.cutoff = cost;
            self.best_choice = self.decisions.iter().map(|var| solution.values[var.index()].raw()).collect();
        }
    }

    fn solve(&self, choice: &[i64]) -> Result<Option<Solution>, OutOfRange> {
        let mut values: Vec<_> =
            self.program.variables().map(|var| self.program.domain(var).start()).collect();
        self.decisions.iter().zip(choice).for_each(|(var, &value)| values[var.index()] = Num::clamped(value));
        let evaluation = self.evaluator.raise(values)?;
        if !evaluation.is_solution()? {
            return Ok(None);
        }
        let objective = evaluation.value(self.objective.value)?.filter(|value| value.is_finite());
        Ok(objective.map(|_| Solution { values: evaluation.into_values(), objective }))
    }
}
