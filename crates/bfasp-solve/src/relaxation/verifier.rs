//! Works out, by the program itself, what a choice of the decisions leads to.

use std::cell::OnceCell;

use bfasp_analysis::Evaluation;
use bfasp_program::{Interrupt, Num, Operand, OutOfRange, Program, VarId};

use super::contraction::leap;
use super::graph::Literal;
use crate::api::Solution;
use crate::presolve::{Evaluator, Hazard, Hazards, size};

/// Where rules can climb, each variable may move so many times on average before a choice is given up, and
/// more if they contract. A leap is tried after the first so many, and then ever more rarely.
const MOST_MOVES: u64 = 500;
const FIRST_MOVES: u64 = 60;
/// Contracting rules get this many times the moves in which a step dies away.
const SETTLINGS: u64 = 100;
/// The interrupt is heeded after so many moves.
const LONGEST_STRETCH: u64 = 1 << 20;
/// After so many choices have been given up, no more are tried.
const MOST_FAILURES: u32 = 3;

pub(super) struct Verifier<'p> {
    pub(super) program: &'p Program,
    interrupt: Interrupt,
    /// An evaluator, and whether rules can climb. `None` inside if the decisions do not determine the
    /// founded values by one monotone fixpoint.
    evaluator: OnceCell<Option<(Evaluator<'p>, bool)>>,
    /// How many choices were neither accepted nor refuted.
    pub(super) undecided: u32,
    /// Whether some choice led beyond the supported range, which only clause learning can sort out.
    pub(super) met_overflow: bool,
    pub(super) work: u64,
}

impl<'p> Verifier<'p> {
    pub(super) fn new(program: &'p Program, interrupt: Interrupt) -> Verifier<'p> {
        Verifier {
            program,
            interrupt,
            evaluator: OnceCell::new(),
            undecided: 0,
            met_overflow: false,
            work: 0,
        }
    }

    /// Whether it can hope to tell what a choice leads to. If not, it accepts none.
    pub(super) fn is_able(&self) -> bool {
        self.undecided < MOST_FAILURES && self.evaluator().is_some()
    }

    /// The solution in which the standard variables have these values, or else their lowest.
    pub(super) fn solution(&mut self, choice: impl Iterator<Item = (VarId, Num)>) -> Option<Solution> {
        let program = self.program;
        let mut values: Vec<_> = program.variables().map(|var| program.domain(var).start()).collect();
        let allowed = choice.filter(|&(var, value)| program.domain(var).values().contains(value));
        allowed.for_each(|(var, value)| values[var.index()] = value);
        let (mut moves, goal) = (0, program.objective()?.value);
        let solution = |evaluation: Evaluation| {
            let objective = if evaluation.is_solution()? { evaluation.value(goal)? } else { None };
            let objective = objective.filter(|value| value.is_finite());
            Ok::<_, OutOfRange>(objective.map(|_| Solution { values: evaluation.into_values(), objective }))
        };
        let result = self.evaluate(values, &mut moves).map(|result| result.and_then(solution));
        self.work += 25 * size(program) as u64 + 25 * moves;
        self.undecided = self.undecided.saturating_add(result.is_none().into());
        result?.inspect_err(|_| self.met_overflow = true).ok()?
    }

    /// The solution that gives standard variables the values that these literals name. Later ones prevail.
    pub(super) fn satisfying(&mut self, literals: impl Iterator<Item = Literal>) -> Option<Solution> {
        let program = self.program;
        self.solution(literals.filter_map(|literal| literal.assignment(program)))
    }

    fn evaluator(&self) -> Option<&(Evaluator<'p>, bool)> {
        let build = || {
            let hazards = Hazards::new(self.program);
            let has = |hazard| self.program.rules().any(|rule| hazards.of(rule) == Some(hazard));
            (!has(Hazard::Unsettled)).then(|| (Evaluator::new(self.program), has(Hazard::Climbs)))
        };
        self.evaluator.get_or_init(build).as_ref()
    }

    /// What the values lead to, or `None` if that is undecided. `moves` counts those of rules that can climb.
    fn evaluate(&self, mut values: Vec<Num>, moves: &mut u64) -> Option<Result<Evaluation<'p>, OutOfRange>> {
        let (evaluator, climbs) = self.evaluator().filter(|_| self.is_able())?;
        if !climbs {
            return Some(evaluator.raise(values));
        }
        let count = values.len() as u64;
        let (mut stretch, mut most) = (FIRST_MOVES * count, MOST_MOVES * count);
        while *moves < most && !self.interrupt.is_raised() {
            *moves += stretch;
            let evaluation = match evaluator.raise_within(values.clone(), stretch) {
                Ok(evaluation) if !evaluation.is_complete() => evaluation,
                result => return Some(result),
            };
            let has_moved =
                |&var: &VarId| evaluation.value(Operand::Var(var)) != Ok(Some(values[var.index()]));
            let leap =
                leap(self.program, &evaluation, &Vec::from_iter(self.program.variables().filter(has_moved)));
            values = evaluation.into_values();
            if let Some(leap) = leap {
                leap.values.into_iter().for_each(|(var, value)| values[var.index()] = value);
                most = most.max(leap.settling.saturating_mul(SETTLINGS));
            }
            stretch = (stretch + stretch / 4).min(LONGEST_STRETCH.max(stretch));
        }
        None
    }
}
