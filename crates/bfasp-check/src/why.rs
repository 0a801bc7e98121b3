//! The chain of rule instances that justifies a value.

use std::fmt::Write;

use bfasp_lang::model::{ArrayId, ElementType, Expr, ExprId, Rule};
use bfasp_lang::{Assignment, Model, Span};
use bfasp_program::{Direction, Interrupt, Num, Op};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::{TRUE, Value};
use crate::error::Halt;
use crate::evaluator::{Evaluator, Place, primitive_of};
use crate::monotonicity::Slope;
use crate::outline::Outline;
use crate::scope::Scope;
use crate::values::{Values, Variable};
use crate::{Error, fixpoint};

/// Explains one variable's value in a solution, as lines of text.
///
/// After the value come the steps that justify it, the last one first. Each gives a rule instance
/// and what it read. Only the rules that the variable depends on are visited, and the variable
/// itself need not have a value in `assignment`.
///
/// ```text
/// dist[2] = 7
///
/// dist[2] <= 7 by roads.mzn:5:6
///     dist[2] <= dist[1] + 7 <- bridge
///     given bridge = true, dist[1] <= 0
/// dist[1] <= 0 by roads.mzn:4:6
///     dist[1] <= 0
/// ```
pub fn why(
    model: &Model,
    assignment: &Assignment,
    array: ArrayId,
    element: u64,
    interrupt: &Interrupt,
) -> Result<String, Error> {
    let (var, outline) = (Variable { array, element }, Outline::of(model));
    let mut evaluator = Evaluator::new(model, &outline, Values::claimed(model, assignment)?, interrupt);
    let scope = Scope::needed_by(&mut evaluator, [var])?;
    let mut trace = Trace::default();
    fixpoint::derive(&mut evaluator, &scope, &mut |evaluator, rule, head, bound| {
        trace.record(evaluator, rule, head, bound)
    })?;
    let value = evaluator.values.cell(var).value();
    let explanation = match trace.step_to(var, value) {
        Some(last) => trace.chain(model, last),
        None if model[array].domain.direction().is_some() => {
            "This is its start: no rule moves it.\n".to_owned()
        }
        None => "It is a standard variable: the search chose its value.\n".to_owned(),
    };
    Ok(format!("{} = {}\n\n{explanation}", var.name(model), var.show(model, value)))
}

/// One move of a founded variable.
struct Step {
    head: Variable,
    bound: Num,
    rule: Span,
    bindings: String,
    premises: Vec<Premise>,
}

/// Something that an instance read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Premise {
    /// An [`Expr::Lookup`] and the element.
    Data(ExprId, u64),
    /// A value that no step gave: a standard variable's, a start, or one that the reduct fixed.
    Value(Variable, Num),
    /// The bound of an earlier step.
    Step(usize),
}

#[derive(Default)]
struct Trace {
    steps: Vec<Step>,
    latest: FxHashMap<Variable, usize>,
}

impl Trace {
    fn step_to(&self, var: Variable, value: Num) -> Option<usize> {
        self.latest.get(&var).copied().filter(|&step| self.steps[step].bound == value)
    }

    fn record(
        &mut self,
        evaluator: &mut Evaluator,
        rule: &Rule,
        head: Variable,
        bound: Num,
    ) -> Result<(), Halt> {
        let mut premises = Vec::new();
        self.gather(evaluator, rule.guard, &Place::GUARD, &mut premises)?;
        self.gather(evaluator, rule.bound, &Place::Top(evaluator.direction(rule).into()), &mut premises)?;
        let mut seen = FxHashSet::default();
        premises.retain(|&premise| seen.insert(premise));
        let bindings = fixpoint::bindings(rule, &evaluator.indices);
        self.latest.insert(head, self.steps.len());
        self.steps.push(Step { head, bound, rule: rule.span, bindings, premises });
        Ok(())
    }

    /// Adds the premises that an expression's value rests on.
    fn gather(
        &self,
        evaluator: &mut Evaluator,
        expr: ExprId,
        place: &Place,
        premises: &mut Vec<Premise>,
    ) -> Result<(), Halt> {
        let (model, result) = (evaluator.model, evaluator.value(expr, place)?);
        match &model[expr] {
            Expr::Lookup { table, indices } => {
                premises.extend(
                    evaluator.element(&table.shape, indices)?.map(|element| Premise::Data(expr, element)),
                );
            }
            Expr::Variable { .. } => {
                premises.extend(evaluator.variable(expr)?.zip(result).map(|(var, value)| {
                    self.step_to(var, value).map_or(Premise::Value(var, value), Premise::Step)
                }))
            }
            other => {
                if let Some(op) = primitive_of(other) {
                    self.gather_operands(evaluator, (op, expr, result), place, premises)?;
                }
            }
        }
        Ok(())
    }

    fn gather_operands(
        &self,
        evaluator: &mut Evaluator,
        (op, expr, result): (Op, ExprId, Value),
        outer: &Place,
        premises: &mut Vec<Premise>,
    ) -> Result<(), Halt> {
        let one_is_enough = match op {
            Op::Or | Op::Max => evaluator.slope(outer)? == Slope::Rising,
            Op::And | Op::Min => evaluator.slope(outer)? == Slope::Falling,
            _ => false,
        };
        let is_long_sum = matches!(evaluator.model[expr], Expr::Fold { op: Op::Sum, .. });
        let mut chosen = None;
        evaluator.each_operand(expr, |this, position, operand| {
            if chosen.is_some_and(|chosen| chosen != position as i64) {
                return Ok(true);
            }
            let place = Place::Operand { of: expr, position, outer };
            let (value, before) = (this.value(operand, &place)?, premises.len());
            if one_is_enough && value != result {
                return Ok(true);
            }
            match (op, position) {
                (Op::If, 0) => chosen = Some(if value == TRUE { 1 } else { 2 }),
                (Op::Element, 0) => chosen = value.map(|index| index.raw().saturating_add(1)),
                _ => {}
            }
            self.gather(this, operand, &place, premises)?;
            // A term that adds nothing is left out, unless a step brought its variable to zero.
            let brought = |premise: &Premise| matches!(*premise, Premise::Step(step) if self.steps[step].bound == Num::ZERO);
            if is_long_sum && value == Some(Num::ZERO) && !premises[before..].iter().any(brought) {
                premises.truncate(before);
            }
            Ok(!one_is_enough)
        })
    }

    /// A step and all that it rests on, each before its premises.
    fn chain(&self, model: &Model, last: usize) -> String {
        let (mut text, mut needed) = (String::new(), FxHashSet::from_iter([last]));
        for (position, step) in self.steps.iter().enumerate().rev() {
            if !needed.contains(&position) {
                continue;
            }
            needed.extend(step.premises.iter().filter_map(|premise| match premise {
                Premise::Step(earlier) => Some(earlier),
                _ => None,
            }));
            let (place, rule) = (model.sources().place(step.rule), model.sources().text(step.rule));
            let rule = Vec::from_iter(rule.split_whitespace()).join(" ");
            _ = writeln!(text, "{} by {place}{}\n    {rule}", step.conclusion(model), step.bindings);
            let premises = Vec::from_iter(step.premises.iter().map(|&premise| self.describe(model, premise)));
            if !premises.is_empty() {
                _ = writeln!(text, "    given {}", premises.join(", "));
            }
        }
        text
    }

    fn describe(&self, model: &Model, premise: Premise) -> String {
        match premise {
            Premise::Step(step) => self.steps[step].conclusion(model),
            Premise::Value(var, value) => format!("{} = {}", var.name(model), var.show(model, value)),
            Premise::Data(expr, element) => {
                let Expr::Lookup { table, .. } = &model[expr] else {
                    unreachable!("data come from look-ups")
                };
                format!(
                    "{} = {}",
                    table.shape.element_name(&table.name, element),
                    table.element_type.value(Num::clamped(table.values[element as usize]))
                )
            }
        }
    }
}

impl Step {
    fn conclusion(&self, model: &Model) -> String {
        let array = &model[self.head.array];
        let relation = match array.domain.direction() {
            _ if array.element_type == ElementType::Bool => "=",
            Some(Direction::Down) => "<=",
            _ => ">=",
        };
        format!("{} {relation} {}", self.head.name(model), self.head.show(model, self.bound))
    }
}
