//! The constraints and the objective. They may be nested to any depth, so nothing here recurses.

use bfasp_lang::Model;
use bfasp_lang::model::{Expr, ExprId};
use bfasp_program::{Num, Op};

use crate::Error;
use crate::arithmetic::{FALSE, TRUE, Value, apply};
use crate::error::Halt;
use crate::values::{Values, Variable};

/// All parts of the constraints and the objective, each after its operands.
pub(crate) fn query(model: &Model) -> Vec<ExprId> {
    let mut needed = vec![false; model.exprs().len()];
    let objective = model.objective().map(|(_, objective)| objective);
    model.constraints().iter().chain(&objective).for_each(|root| needed[root.index()] = true);
    for expr in model.exprs().rev() {
        if let (true, Expr::Apply { operands, .. }) = (needed[expr.index()], &model[expr]) {
            operands.iter().for_each(|operand| needed[operand.index()] = true);
        }
    }
    model.exprs().filter(|expr| needed[expr.index()]).collect()
}

pub(crate) fn variables(model: &Model, query: &[ExprId]) -> impl Iterator<Item = Variable> {
    query.iter().filter_map(|&expr| match model[expr] {
        Expr::Element { array, element } => Some(Variable { array, element }),
        _ => None,
    })
}

pub(crate) fn verify(
    model: &Model,
    query: &[ExprId],
    values: &Values,
    claim: Option<Num>,
) -> Result<(), Error> {
    let results = evaluate(model, query, values);
    let value = |expr: ExprId| results[expr.index()].map_err(|at| Halt::overflow(model.span(at)));
    for &constraint in model.constraints() {
        if value(constraint)? != TRUE {
            return Err(Error::wrong(model.span(constraint), "the solution breaks this constraint"));
        }
    }
    let Some((_, objective)) = model.objective() else { return Ok(()) };
    let fault = match (value(objective)?, claim) {
        (None, _) => "the objective is undefined".to_owned(),
        (Some(value), _) if !value.is_finite() => format!("the objective is {value}"),
        (Some(value), Some(claim)) if value != claim => format!("the objective is {value}, not {claim}"),
        _ => return Ok(()),
    };
    Err(Error::wrong(model.span(objective), fault))
}

/// For each expression of the query, its value or the part of it that overflows.
fn evaluate(model: &Model, query: &[ExprId], values: &Values) -> Vec<Result<Value, ExprId>> {
    let mut results = vec![Ok(None); model.exprs().len()];
    for &expr in query {
        let of = |operand: &ExprId| results[operand.index()];
        results[expr.index()] = match &model[expr] {
            Expr::Const(value) => Ok(*value),
            &Expr::Element { array, element } => Ok(Some(values.cell(Variable { array, element }).value())),
            Expr::Apply { op, operands } => {
                // An overflow does no harm in an operand that the result does not need.
                let known: Vec<Value> = operands.iter().map(|operand| of(operand).unwrap_or(None)).collect();
                let result = apply(*op, &known).map_err(|_| expr);
                let decided = match op {
                    Op::And => known.contains(&FALSE),
                    Op::Or => known.contains(&TRUE),
                    Op::If if known[0].is_none() => false,
                    _ => !op.is_boolean() && result != Ok(None),
                };
                operands.iter().map(of).find(|operand| operand.is_err() && !decided).unwrap_or(result)
            }
            other => unreachable!("constraints are unrolled, but one holds {other:?}"),
        };
    }
    results
}
