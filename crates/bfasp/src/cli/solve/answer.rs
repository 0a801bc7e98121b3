//! One solution, of a model or of an aspif program.

use std::sync::Arc;

use bfasp_aspif::{AnswerSet, LogicProgram};
use serde::{Serialize, Serializer};

use crate::{Error, Solution, Value};

pub(super) enum Answer {
    Model(Solution),
    Aspif(Arc<LogicProgram>, AnswerSet),
}

impl Answer {
    /// A number, or with several priorities an array that starts with the highest.
    pub(super) fn objective(&self) -> Option<Value> {
        match self {
            Answer::Model(solution) => solution.objective(),
            Answer::Aspif(program, answer) => {
                let mut costs: Vec<_> = program.costs(answer).into_iter().map(Value::Int).collect();
                if costs.len() > 1 { Some(Value::Array(costs)) } else { costs.pop() }
            }
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        match self {
            Answer::Model(solution) => solution.check(),
            Answer::Aspif(program, answer) => program.check(answer).map_err(Error::Wrong),
        }
    }

    /// A model's output, or the shown atoms that are true.
    pub(super) fn text(&self) -> Result<String, Error> {
        match self {
            Answer::Model(solution) => solution.text(),
            Answer::Aspif(program, answer) => {
                let atoms: Vec<_> =
                    program.shown(answer).filter_map(|(name, holds)| holds.then_some(name)).collect();
                let cost = self.objective().map(|cost| format!("% cost: {cost}\n"));
                Ok(format!("{}\n{}", atoms.join(" "), cost.unwrap_or_default()))
            }
        }
    }

    /// An object with the value of each shown variable or atom.
    pub(super) fn json(&self) -> Result<String, Error> {
        Ok(match self {
            Answer::Model(solution) => object(solution.shown()?),
            Answer::Aspif(program, answer) => object(program.shown(answer)),
        })
    }
}

fn object<'a>(entries: impl IntoIterator<Item = (&'a str, impl Serialize)>) -> String {
    let mut json = serde_json::Serializer::new(Vec::new());
    json.collect_map(entries).expect("names and values are JSON");
    String::from_utf8(json.into_inner()).expect("JSON is UTF-8")
}
