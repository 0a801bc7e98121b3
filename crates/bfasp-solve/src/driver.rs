//! The outermost loop.

use bfasp_program::{Num, Program};

use crate::optimise::{Incumbent, Optimiser};
use crate::solver::flip;
use crate::{Error, Observer, Options, Outcome, Statistics, Status, enumerate};

pub(crate) fn solve(
    program: &Program,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let Some(objective) = program.objective() else { return enumerate::solve(program, options, observer) };
    let (incumbent, mut statistics) = (Incumbent::new(objective.sense), Statistics::default());
    let status = Optimiser::new(program, options).and_then(|mut optimiser| {
        let (mut cost, mut bound) = (Num::INFINITY, Num::NEG_INFINITY);
        loop {
            let status = optimiser.step(&incumbent, 1 << 20);
            statistics = optimiser.solver.engine.statistics;
            if std::mem::replace(&mut cost, incumbent.cost()) > cost {
                incumbent.best().into_iter().for_each(|best| observer.solution(&best));
            }
            if std::mem::replace(&mut bound, incumbent.bound()) < bound && bound.is_finite() {
                observer.bound(flip(objective.sense, bound));
            }
            if let Some(status) = status? {
                return Ok(status);
            }
        }
    });
    let mut outcome = Outcome::of(status, incumbent.best().map(|best| (*best).clone()), statistics)?;
    let has_bound =
        incumbent.bound().is_finite() && !matches!(outcome.status, Status::Unbounded | Status::Unsatisfiable);
    outcome.bound = has_bound.then(|| flip(objective.sense, incumbent.bound()));
    Ok(outcome)
}
