//! Reading, checking and explaining a solution.

use std::any::type_name;
use std::sync::OnceLock;

use bfasp_lang::model::ArrayId;
use bfasp_lang::{Assignment, Model};

use crate::{Error, Ground, Interrupt, Value};

/// A stable solution. It has a value for each standard variable and each shown one.
#[derive(Clone, Debug)]
pub struct Solution {
    ground: Ground,
    pub(crate) found: bfasp_solve::Solution,
    /// Made on first use, as most solutions on the way to an optimum are never read.
    assignment: OnceLock<Assignment>,
}

impl Solution {
    pub(crate) fn new(ground: &Ground, found: bfasp_solve::Solution) -> Solution {
        Solution { ground: ground.clone(), found, assignment: OnceLock::new() }
    }

    fn model(&self) -> &Model {
        self.ground.problem.model()
    }

    pub(crate) fn assignment(&self) -> &Assignment {
        self.assignment.get_or_init(|| self.ground.grounding.assignment(self.model(), &self.found.values))
    }

    /// The value of the objective, if there is one.
    pub fn objective(&self) -> Option<Value> {
        self.found.objective.map(|objective| self.model().objective_value(objective))
    }

    /// The value of a variable or an array, as any type that is [`FromValue`].
    pub fn get<T: FromValue>(&self, name: &str) -> Result<T, Error> {
        let unknown = || Error::Invalid(format!("the model has no variable `{name}`"));
        let misfit =
            || Error::Invalid(format!("the value of `{name}` does not fit in `{}`", type_name::<T>()));
        T::from_value(&self.value(self.model().array(name).ok_or_else(unknown)?)?).ok_or_else(misfit)
    }

    /// The name and value of each shown variable or array.
    pub fn shown(&self) -> Result<Vec<(&str, Value)>, Error> {
        let model = self.model();
        model.shown().iter().map(|&array| Ok((model[array].name.as_str(), self.value(array)?))).collect()
    }

    fn value(&self, array: ArrayId) -> Result<Value, Error> {
        self.model().value(array, self.assignment()).map_err(|fault| self.ground.problem.invalid(&fault))
    }

    /// The text of the model's `output` items, or else a line `x = 3;` for each shown variable.
    pub fn text(&self) -> Result<String, Error> {
        self.model().solution_text(self.assignment()).map_err(|fault| self.ground.problem.invalid(&fault))
    }

    /// Verifies the solution by the definition, with code that shares no logic with the solver.
    pub fn check(&self) -> Result<(), Error> {
        bfasp_check::check(self.model(), self.assignment(), self.found.objective, &Interrupt::default())
            .map_err(|error| self.checker_error(error))
    }

    /// The chain of rule instances that justifies a founded variable, such as `sp[3,7]`.
    pub fn why(&self, variable: &str) -> Result<String, Error> {
        let parsed = self.model().parse_variable(variable);
        let (array, element) = parsed.map_err(|fault| self.ground.problem.invalid(&fault))?;
        bfasp_check::why(self.model(), self.assignment(), array, element, &Interrupt::default())
            .map_err(|error| self.checker_error(error))
    }

    fn checker_error(&self, error: bfasp_check::Error) -> Error {
        match error {
            bfasp_check::Error::Wrong(fault) => Error::Wrong(self.ground.problem.render(&fault)),
            bfasp_check::Error::Unverified(reason) => Error::Unverified(self.ground.problem.render(&reason)),
            _ => Error::Interrupted,
        }
    }
}

/// A type that [`Solution::get`] can give.
///
/// An array is a `Vec`, nested by dimension, and an enum member is a `String`. An infinity is
/// `None` in an `Option`, and itself in an `f64`.
pub trait FromValue: Sized {
    /// The value as this type, if it fits.
    fn from_value(value: &Value) -> Option<Self>;
}

impl FromValue for Value {
    fn from_value(value: &Value) -> Option<Value> {
        Some(value.clone())
    }
}

impl FromValue for bool {
    fn from_value(value: &Value) -> Option<bool> {
        value.as_bool()
    }
}

macro_rules! from_integer {
    ($($type:ty),*) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Option<$type> {
                value.as_int()?.try_into().ok()
            }
        }
    )*};
}

from_integer!(i32, i64, u32, u64, usize);

impl FromValue for f64 {
    fn from_value(value: &Value) -> Option<f64> {
        value.as_float()
    }
}

impl FromValue for String {
    fn from_value(value: &Value) -> Option<String> {
        if let Value::Member(name) = value { Some(name.clone()) } else { None }
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: &Value) -> Option<Option<T>> {
        match value {
            Value::Infinity | Value::NegInfinity => Some(None),
            finite => T::from_value(finite).map(Some),
        }
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Option<Vec<T>> {
        value.as_array()?.iter().map(T::from_value).collect()
    }
}
