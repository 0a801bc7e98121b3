//! The built-in functions that have no body in the library. `builtins.mzn` gives their types.

mod arrays;
mod numbers;
mod reflection;
mod text;

use super::Elaborator;
use crate::stop::Result;
use crate::syntax::ast::Node;
use crate::value::{Env, Value};

pub(crate) type Native = fn(&mut Elaborator<'_>, Call<'_>) -> Result<Value>;

/// Arguments that are not yet evaluated. The checker has counted them.
#[derive(Clone, Copy)]
pub(crate) struct Call<'c> {
    pub(super) arguments: &'c [Node],
    pub(super) env: &'c Env,
}

/// The implementation of all the built-in functions of one name.
pub(crate) fn native(name: &str) -> Option<Native> {
    [numbers::native, arrays::native, reflection::native, text::native].iter().find_map(|find| find(name))
}

impl Elaborator<'_> {
    fn argument(&mut self, call: Call<'_>, position: usize) -> Result<Value> {
        self.eval(&call.arguments[position], call.env)
    }

    fn arguments(&mut self, call: Call<'_>) -> Result<Vec<Value>> {
        self.eval_all(call.arguments, call.env)
    }

    fn integer_argument(&mut self, call: Call<'_>, position: usize) -> Result<i64> {
        self.argument(call, position).and_then(|value| self.integer(&value))
    }

    fn items_argument(&mut self, call: Call<'_>, position: usize) -> Result<Vec<Value>> {
        self.argument(call, position).and_then(|array| self.items(&array))
    }
}
