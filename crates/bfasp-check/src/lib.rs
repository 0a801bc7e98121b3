//! The definition of a stable solution, as a plain checker.
//!
//! An assignment is a solution if it respects the domains and the constraints, and is the least
//! fixpoint of its own *reduct*: the rules with every occurrence fixed to its value, except those
//! that can only justify more as they leave their start. [`check`] tests this on the model as it
//! was written, visiting every instance of every rule. [`why`] tells how one value is reached.
//!
//! This crate shares types with the grounder and the solver, but no logic. It has its own
//! arithmetic and its own account of polarity, so that a slip in theirs does not pass here.

mod arithmetic;
mod constraints;
mod error;
mod evaluator;
mod fixpoint;
mod instances;
mod monotonicity;
mod occurrence;
mod outline;
mod resting;
mod scope;
mod values;
mod why;

use bfasp_lang::{Assignment, Model};
use bfasp_program::{Interrupt, Num};

pub use error::Error;
pub use why::why;

use evaluator::Evaluator;
use outline::Outline;
use scope::Scope;
use values::Values;

/// Verifies that `assignment` is a stable solution, and that its objective is `objective` if given.
///
/// Founded variables may be left without a value. They are derived here, so a pass also shows that
/// they rule nothing out. The model must be one that the grounder accepts.
pub fn check(
    model: &Model,
    assignment: &Assignment,
    objective: Option<Num>,
    interrupt: &Interrupt,
) -> Result<(), Error> {
    let outline = Outline::of(model);
    let mut evaluator = Evaluator::new(model, &outline, Values::claimed(model, assignment)?, interrupt);
    let query = constraints::query(model);
    let verify = |values: &Values| constraints::verify(model, &query, values, objective);

    // A failed constraint is a failure even if the rules turn out to be beyond checking.
    let all_claimed = constraints::variables(model, &query).all(|var| evaluator.values.cell(var).claimed);
    if all_claimed {
        verify(&evaluator.values)?;
    }
    let (scope, verdict) = match Scope::whole(model) {
        Ok(scope) => (scope, Ok(())),
        Err(too_large) => {
            (Scope::needed_by(&mut evaluator, constraints::variables(model, &query))?, Err(too_large))
        }
    };
    let derivation = fixpoint::derive(&mut evaluator, &scope, &mut |_, _, _, _| Ok(()))?;
    if !all_claimed {
        verify(&evaluator.values).map_err(|error| derivation.qualify(error))?;
    }
    verdict
}
