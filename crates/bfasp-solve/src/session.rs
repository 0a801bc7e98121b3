//! Incremental solving: one program, searched again and again under assumptions and new clauses.
//!
//! There is no presolve, since it may drop solutions that a later clause would make the only ones.

use bfasp_program::{Num, Program, VarId};

use crate::engine::{Lit, saturate};
use crate::portfolio::flip;
use crate::solver::{Answer, Solver};
use crate::{Error, Options, Outcome, Status, Stop};

/// A search that keeps what it has learnt from call to call.
///
/// A *literal* is a standard Boolean variable with a value. Values stay in the supported range.
pub struct Session {
    /// `None` if the interrupt came before the program was taken in.
    solver: Option<Solver>,
}

impl Session {
    /// Takes a program in.
    pub fn new(program: &Program, options: &Options) -> Result<Session, Error> {
        match Solver::new(program, options) {
            Err(Stop::OutOfRange) => Err(Error::OutOfRange),
            solver => Ok(Session { solver: solver.ok() }),
        }
    }

    /// Finds any solution in which the literals hold. The statistics are those of all calls.
    pub fn solve(&mut self, assumptions: &[(VarId, bool)]) -> Result<Outcome, Error> {
        let Some(solver) = &mut self.solver else {
            return Outcome::of(Err(Stop::Interrupted), None, Default::default());
        };
        let (status, solution) = match solver.search(&lits(solver, assumptions), u64::MAX) {
            Ok(Answer::Solution(solution)) => (Ok(Status::Satisfiable), Some(solution)),
            Ok(Answer::Core(_)) => (Ok(Status::Unsatisfiable), None),
            Ok(Answer::Paused) => (Ok(Status::Unknown), None),
            Err(stop) => (Err(stop), None),
        };
        Outcome::of(status, solution, solver.engine.statistics)
    }

    /// Requires one of the literals to hold from now on.
    pub fn add_clause(&mut self, literals: &[(VarId, bool)]) {
        if let Some(solver) = &mut self.solver {
            let clause = lits(solver, literals);
            solver.engine.add_clause(clause);
        }
    }

    /// Tells the search that no solution of interest fails all of these literals, as the one just found does.
    /// That is cheaper than [`Session::add_clause`], but the search may forget it, and need telling again.
    pub fn reject(&mut self, literals: &[(VarId, bool)]) {
        if let Some(solver) = &mut self.solver {
            let clause = lits(solver, literals);
            let trail = solver.engine.trail();
            if trail.level() > 0 && clause.iter().all(|&lit| trail.is_false(lit)) {
                solver.engine.reject(clause.into_iter().map(|lit| !lit).collect());
            } else {
                solver.engine.add_clause(clause);
            }
        }
    }

    /// Requires the objective, if there is one, to beat this value from now on.
    pub fn require_better_than(&mut self, objective: Num) {
        if let Some(Solver { engine, cost: Some(cost), .. }) = &mut self.solver {
            engine.add_clause([cost
                .total
                .at_most(saturate(i128::from(flip(cost.sense, objective).raw()) - 1))]);
        }
    }
}

fn lits(solver: &Solver, literals: &[(VarId, bool)]) -> Vec<Lit> {
    solver.pin(literals.iter().map(|&(var, value)| (var, value.into())))
}
