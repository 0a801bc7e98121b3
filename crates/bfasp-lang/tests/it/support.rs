//! Loading models from text, and solving small ones by trying every assignment.

use std::collections::BTreeSet;

use bfasp_lang::model::{ArrayId, Expr, ExprId};
use bfasp_lang::{Assignment, Error, Model, Options, Source, load};
use bfasp_program::{Interrupt, Kind, Num};

#[track_caller]
pub(crate) fn model(text: &str) -> Model {
    model_with(text, &Options::default())
}

#[track_caller]
pub(crate) fn model_with(text: &str, options: &Options) -> Model {
    load(Source::new("model", text), [], options).unwrap_or_else(|error| panic!("{error}"))
}

/// What `show` makes of an expression, after some declarations.
#[track_caller]
pub(crate) fn shown(declarations: &str, expression: &str) -> String {
    text_of(&model(&format!("{declarations} output [show({expression})];")))
}

/// The output of a model without variables.
#[track_caller]
pub(crate) fn text_of(model: &Model) -> String {
    model.solution_text(&Assignment::default()).unwrap().trim_end().to_owned()
}

#[track_caller]
pub(crate) fn assert_fault(result: Result<Model, Error>, parts: &[&str]) {
    let Err(Error::Invalid(message)) = result else { panic!("no fault that mentions {parts:?}") };
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} are not all in:\n{message}");
}

/// Each rule as `generator: head to bound if guard`.
pub(crate) fn rule_texts(model: &Model) -> Vec<String> {
    let rules = model.rules().iter().map(|rule| {
        let [head, bound, guard] =
            [rule.head, rule.bound, rule.guard].map(|part| model.expr_text(part, &rule.index_names));
        let generator = model.generator_text(&rule.generator, &rule.index_names);
        let guard = if guard == "1" { String::new() } else { format!(" if {guard}") };
        format!("{generator}: {head} to {bound}{guard}").trim_start_matches(": ").to_owned()
    });
    rules.collect()
}

/// The distinct solutions, each as the shown values between spaces.
#[track_caller]
pub(crate) fn solutions(text: &str) -> Vec<String> {
    solutions_of(&model(text))
}

pub(crate) fn solutions_of(model: &Model) -> Vec<String> {
    let is_tried =
        |array: &ArrayId| model[*array].domain.kind == Kind::Standard || model.shown().contains(array);
    let elements = |array: ArrayId| (0..model[array].shape.size()).map(move |element| (array, element));
    let mut found = BTreeSet::new();
    search(
        model,
        &model.arrays().filter(is_tried).flat_map(elements).collect::<Vec<_>>(),
        &Assignment::default(),
        &mut found,
    );
    found.into_iter().collect()
}

fn search(model: &Model, open: &[(ArrayId, u64)], chosen: &Assignment, found: &mut BTreeSet<String>) {
    if model.constraints().iter().any(|&constraint| value(model, constraint, chosen) == Some(Some(Num::ZERO)))
    {
        return;
    }
    if let Some((&(array, element), rest)) = open.split_first() {
        let mut chosen = chosen.clone();
        for value in model[array].domain.lo.raw()..=model[array].domain.hi.raw() {
            chosen.set(array, element, Num::clamped(value));
            search(model, rest, &chosen, found);
        }
        return;
    }
    match bfasp_check::check(model, chosen, None, &Interrupt::default()) {
        Ok(()) => {
            let values = model.shown().iter().map(|&array| model.value(array, chosen).unwrap().to_string());
            found.insert(values.collect::<Vec<_>>().join(" "));
        }
        Err(bfasp_check::Error::Wrong(_)) => {}
        Err(error) => panic!("{error:?}"),
    }
}

/// The value of part of a constraint, if all its variables have theirs.
fn value(model: &Model, expr: ExprId, chosen: &Assignment) -> Option<Option<Num>> {
    match &model[expr] {
        Expr::Const(constant) => Some(*constant),
        Expr::Element { array, element } => chosen.get(*array, *element).map(Some),
        Expr::Apply { op, operands } => {
            let operands = operands.iter().map(|&operand| value(model, operand, chosen));
            Some(op.apply(&operands.collect::<Option<Vec<_>>>()?).unwrap())
        }
        other => panic!("a constraint holds {other:?}"),
    }
}
