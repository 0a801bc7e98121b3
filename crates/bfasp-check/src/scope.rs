//! The part of the program that is derived: all of it, or what some variables depend on.

use std::collections::hash_map::Entry;

use bfasp_lang::Model;
use bfasp_lang::model::{ArrayId, ExprId};
use bfasp_program::Op;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::arithmetic::{TRUE, Value};
use crate::error::Halt;
use crate::evaluator::{Evaluator, Place, absorbs, primitive_of};
use crate::instances::{Instance, MOST_STEPS, least_steps};
use crate::occurrence::{Occurrence, Occurrences};
use crate::outline::{Mention, Reads};
use crate::values::Variable;

pub(crate) enum Scope {
    Whole,
    /// Some variables, and by the array of their heads, all instances that could move them.
    Part {
        variables: FxHashSet<Variable>,
        instances: FxHashMap<ArrayId, Vec<Instance>>,
    },
}

impl Scope {
    /// Everything, unless a rule plainly has too many instances.
    pub(crate) fn whole(model: &Model) -> Result<Scope, Error> {
        match model.rules().iter().find(|rule| least_steps(&rule.generator) > MOST_STEPS) {
            Some(rule) => Err(Halt::too_much_work(rule.span).into()),
            None => Ok(Scope::Whole),
        }
    }

    /// These variables, and the founded ones that their values depend on.
    pub(crate) fn needed_by(
        evaluator: &mut Evaluator,
        variables: impl IntoIterator<Item = Variable>,
    ) -> Result<Scope, Halt> {
        let mut pending = Vec::from_iter(variables);
        let (mut variables, mut instances) = (FxHashSet::default(), FxHashMap::<_, Vec<_>>::default());
        let mut heads = Occurrences::default();
        while let Some(var) = pending.pop() {
            if !variables.insert(var) {
                continue;
            }
            let heads = match heads.entry(var.array) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(heads_in(evaluator, var.array)?),
            };
            for instance in heads.iter().flat_map(|head| head.instances(var.element)) {
                let Some(rule) = evaluator.enter(&instance)? else { continue };
                if settled(evaluator, rule.guard)?.is_none_or(|guard| guard == TRUE) {
                    let mut found = Vec::new();
                    founded_in(evaluator, rule.guard, &mut found)?;
                    founded_in(evaluator, rule.bound, &mut found)?;
                    pending.extend(found.into_iter().map(|(_, var)| var));
                    let instances = instances.entry(var.array).or_default();
                    instances.push(instance);
                    evaluator.effort.afford(instances.len() * size_of::<Instance>() / size_of::<i64>())?;
                }
            }
        }
        Ok(Scope::Part { variables, instances })
    }

    pub(crate) fn contains(&self, var: Variable) -> bool {
        match self {
            Scope::Whole => true,
            Scope::Part { variables, .. } => variables.contains(&var),
        }
    }
}

fn heads_in<'a>(evaluator: &mut Evaluator<'a>, array: ArrayId) -> Result<Vec<Occurrence<'a>>, Halt> {
    let (rules, outline) = (evaluator.model.rules(), evaluator.outline);
    let head = |&rule: &usize| {
        Occurrence::new(evaluator, rule, &Mention { expr: rules[rule].head, folds: Vec::new() })
    };
    outline.rules_of(array).iter().map(head).collect()
}

/// The value of an expression, if it reads no founded variable.
fn settled(evaluator: &mut Evaluator, expr: ExprId) -> Result<Option<Value>, Halt> {
    let is_settled = evaluator.outline.reads(expr) < Reads::Founded;
    is_settled.then(|| evaluator.value(expr, &Place::ANYWHERE)).transpose()
}

/// Adds the founded variables that an expression can depend on, given the standard ones, with their places.
pub(crate) fn founded_in(
    evaluator: &mut Evaluator,
    expr: ExprId,
    found: &mut Vec<(ExprId, Variable)>,
) -> Result<(), Halt> {
    evaluator.effort.spend()?;
    if evaluator.outline.reads(expr) < Reads::Founded {
        return Ok(());
    }
    let Some(op) = primitive_of(&evaluator.model[expr]) else {
        found.extend(evaluator.variable(expr)?.map(|var| (expr, var)));
        return Ok(());
    };
    let (before, mut skipped_branch) = (found.len(), None);
    evaluator.each_operand(expr, |this, position, operand| {
        if skipped_branch == Some(position) {
            return Ok(true);
        }
        match settled(this, operand)? {
            None => founded_in(this, operand, found)?,
            Some(value) if absorbs(op, value) => {
                found.truncate(before);
                return Ok(false);
            }
            Some(value) if op == Op::If && position == 0 => {
                skipped_branch = Some(if value == TRUE { 2 } else { 1 })
            }
            Some(_) => {}
        }
        Ok(true)
    })
}
