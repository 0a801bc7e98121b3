//! Presolve: a smaller program with the same optimum, and the way back from its solutions.
//!
//! Two steps alternate. [`parts::relevant_part`] drops what nothing needs, in a few light passes
//! that suit tens of millions of rules. [`rewrite::rewrite`] simplifies what is left. Under an
//! objective, [`costs::open_costs`] then writes out the variables that only name a cost,
//! [`ladders::build_ladders`] turns the integers that are bought in steps into Booleans, and
//! [`completion::complete`] takes out the negation that it can.
//!
//! A founded variable of the presolved program may fall short of its true value where no reader
//! could tell. Restoring a solution raises it, and all that was dropped, by one monotone fixpoint.
//! That is sound because a rule with a [`Hazard`] is only ever removed when it cannot move its head.

mod bounds;
mod completion;
mod costs;
mod decisions;
mod disguises;
mod hazards;
mod ladders;
mod parts;
mod pruning;
mod pulls;
mod rewrite;
mod strides;
mod substitution;
#[cfg(test)]
mod tests;
mod trace;

use std::cell::OnceCell;

pub(crate) use bfasp_analysis::{
    Difference, Evaluator, Groups, Nodes, Part, Ranges, Threshold, direction_of,
};
use bfasp_program::{Kind, Num, OutOfRange, Program};

use crate::api::Options;

pub(crate) use bounds::bounded_by;
pub(crate) use disguises::is_boolean;
pub(crate) use hazards::{Hazard, Hazards};
pub(crate) use parts::{independent_parts, open_sums};
use trace::{Origin, Replaced, Trace};

pub(crate) struct Presolved<'p> {
    pub(crate) program: Program,
    completed: Replaced,
    /// The programs in between, in order, each with the way back to it from the next.
    layers: Vec<(Program, Replaced, Trace)>,
    original: &'p Program,
    trace: Trace,
    evaluator: OnceCell<Evaluator<'p>>,
}

impl<'p> Presolved<'p> {
    /// When `enumerating`, the shown solutions of the two programs match one to one.
    pub(crate) fn new(original: &'p Program, enumerating: bool, options: &Options) -> Presolved<'p> {
        let tuning = &options.tuning.presolve;
        let (mut program, mut trace) = simplify(original, enumerating, options);
        let (mut layers, mut completed) = (Vec::new(), Replaced::default());
        while layers.len() < tuning.cost_depth
            && let Some((opened, replaced)) = costs::open_costs(&program)
        {
            let (simpler, trace) = simplify(&opened, enumerating, options);
            layers.push((opened, replaced, trace));
            program = simpler;
        }
        if tuning.ladders && program.objective().is_some() {
            let trace = layers.last_mut().map_or(&mut trace, |layer| &mut layer.2);
            program = ladders::build_ladders(&program, trace).unwrap_or(program);
        }
        // This comes last: restoring must not take a completed variable for a decision that is free.
        if tuning.completion && program.objective().is_some() {
            (program, completed) = completion::complete(&program).unwrap_or((program, completed));
        }
        Presolved { program, completed, layers, original, trace, evaluator: OnceCell::new() }
    }

    /// The original program's solution for one of the presolved program's.
    pub(crate) fn restore(&self, values: &[Num]) -> Result<Vec<Num>, OutOfRange> {
        let mut values = self.completed.fill(&self.program, values.to_vec())?;
        for (program, replaced, trace) in self.layers.iter().rev() {
            values = replaced.fill(program, trace.seeds(program, &values))?;
        }
        let seeds = self.trace.seeds(self.original, &values);
        if self.original.rule_count() == 0 {
            return Ok(seeds);
        }
        Ok(self.evaluator.get_or_init(|| Evaluator::new(self.original)).raise(seeds)?.into_values())
    }
}

/// Slices and rewrites in turn.
fn simplify(source: &Program, enumerating: bool, options: &Options) -> (Program, Trace) {
    let tuning = &options.tuning.presolve;
    let Part { mut program, origins } =
        parts::relevant_part(source, if enumerating { source.shown() } else { &[] });
    let mut trace = Trace::default();
    trace.origins = origins.into_iter().map(Origin::Same).collect();
    for _ in (0..tuning.rounds).take_while(|_| !options.interrupt.is_raised()) {
        let before = substance(&program);
        let (rewritten, has_split) = rewrite::rewrite(&program, enumerating, tuning, &mut trace);
        let part = parts::relevant_part(&rewritten, rewritten.shown());
        trace.origins = part.origins.iter().map(|var| trace.origins[var.index()]).collect();
        program = part.program;
        if !has_split && 100 * substance(&program) >= (100 - tuning.least_gain) * before {
            break;
        }
    }
    (program, trace)
}

/// The size that tells whether a round found something that the next could build on. Definitions are left
/// out, since merging equal ones leads to nothing more.
fn substance(program: &Program) -> usize {
    program.variables().len() + program.rule_count()
}

/// About how many steps one pass over a program takes.
pub(crate) fn size(program: &Program) -> usize {
    Nodes::of(program).count() + program.rule_count()
}

pub(crate) fn has_decisions(program: &Program) -> bool {
    program.variables().any(|var| program.domain(var).kind == Kind::Standard)
}
