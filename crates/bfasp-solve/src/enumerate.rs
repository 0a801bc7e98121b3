//! Lists each assignment of the shown variables once.

use bfasp_program::Program;

use crate::solver::{Answer, Covered, Solver, conclude};
use crate::{Error, Observer, Options, Outcome, Solution, Statistics, Status, Stop};

pub(crate) fn solve(
    program: &Program,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let (mut last, mut statistics) = (None, Statistics::default());
    let status = Solver::new(program, options).and_then(|mut solver| {
        let status = list(&mut solver, program, options, observer, &mut last);
        statistics = solver.engine.statistics;
        status
    });
    Outcome::of(status, last, statistics)
}

fn list(
    solver: &mut Solver,
    program: &Program,
    options: &Options,
    observer: &mut dyn Observer,
    last: &mut Option<Solution>,
) -> Result<Status, Stop> {
    let mut listed = Vec::new();
    while let Answer::Solution(solution) = solver.search(&[], u64::MAX)? {
        observer.solution(&solution);
        let solution = last.insert(solution);
        let shown = program.shown().iter().map(|&var| (var, solution.values[var.index()]));
        if solver.is_confined || listed.is_empty() {
            listed.push(shown.clone().map(|(_, value)| value).collect());
        }
        solver.engine.exclude(solver.pin(shown));
    }
    conclude(program, options, solver.is_confined, Covered::Shown(&listed))
}
