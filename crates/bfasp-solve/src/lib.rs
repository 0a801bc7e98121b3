//! Finds the stable solutions of a ground [`Program`].
//!
//! ```
//! use bfasp_program::{Direction, Domain, Kind, Num, Operand, Program, Rule};
//! use bfasp_solve::{Options, Status, solve};
//!
//! // `p <- p` justifies nothing, so `p` cannot be required.
//! let mut program = Program::default();
//! let p = program.add_variable(Domain::boolean(Kind::Founded(Direction::Up)));
//! program.add_rule(Rule { head: p, body: Operand::TRUE, offset: 0, guard: Operand::Var(p) });
//! let outcome = solve(&program, &Options::default(), &mut ())?;
//! assert_eq!(outcome.solution.unwrap().values, [Num::ZERO]);
//!
//! program.add_constraint(Operand::Var(p));
//! assert_eq!(solve(&program, &Options::default(), &mut ())?.status, Status::Unsatisfiable);
//! # Ok::<(), bfasp_solve::Error>(())
//! ```

mod api;
mod driver;
mod engine;
mod enumerate;
mod extended;
mod founded;
mod lower;
mod optimise;
mod presolve;
mod propagators;
mod relaxation;
mod solver;
mod structure;

use bfasp_program::{Interrupt, Program};

pub use self::api::{Error, Observer, Options, Outcome, Search, Solution, Statistics, Status, UnknownSearch};

/// Finds a stable solution, all of them, or the best one.
pub fn solve(program: &Program, options: &Options, observer: &mut dyn Observer) -> Result<Outcome, Error> {
    driver::solve(program, options, observer)
}

/// Why work ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    Interrupted,
    OutOfRange,
}

impl Stop {
    #[inline]
    fn check(interrupt: &Interrupt) -> Result<(), Stop> {
        if interrupt.is_raised() { Err(Stop::Interrupted) } else { Ok(()) }
    }
}

impl Outcome {
    /// The outcome of work that reached `status`, or was stopped with `solution` in hand.
    fn of(
        status: Result<Status, Stop>,
        solution: Option<Solution>,
        statistics: Statistics,
    ) -> Result<Outcome, Error> {
        let status = match status {
            Ok(status) => status,
            Err(Stop::OutOfRange) => return Err(Error::OutOfRange),
            Err(Stop::Interrupted) if solution.is_some() => Status::Satisfiable,
            Err(Stop::Interrupted) => Status::Unknown,
        };
        Ok(Outcome { status, solution, bound: None, statistics })
    }
}
