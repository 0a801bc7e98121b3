//! The built-in functions and global constraints, which every model sees.
//!
//! A model uses few of them, and reading them all would take longer than solving a small one. So
//! only their names are listed at first, and each is parsed and checked when it is first needed.

use std::sync::LazyLock;

use bfasp_program::Interrupt;

use crate::check::Scope;
use crate::stop::Result;
use crate::syntax::Parser;
use crate::syntax::ast::{Function, Item};
use crate::{Sources, Span};

const TEXT: &str = concat!(include_str!("builtins.mzn"), include_str!("globals.mzn"));

static LIBRARY: LazyLock<(Scope, Sources)> = LazyLock::new(|| {
    let (mut scope, mut sources) = (Scope::default(), Sources::default());
    let whole = sources.add("library", TEXT);
    let mut start = 0;
    for line in TEXT.split_inclusive('\n') {
        if ["function ", "predicate ", "test "].iter().any(|keyword| line.starts_with(keyword)) {
            let name = TEXT[start..].split('(').next().and_then(|before| before.rsplit(' ').next());
            scope.list_built_in(name.unwrap_or_default(), whole.part(start..start));
        }
        start += line.len();
    }
    (scope, sources)
});

/// A scope and sources that hold the library alone.
pub(crate) fn library() -> (Scope, Sources) {
    LIBRARY.clone()
}

/// Whether a span lies in the library, which is each model's first source.
pub(crate) fn holds(span: Span) -> bool {
    span.file == 0
}

/// Gives `check` the function that starts here, with a scope that no model has added to.
pub(crate) fn read<T>(start: Span, check: impl FnOnce(Function, &Scope) -> Result<T>) -> T {
    let (scope, sources) = &*LIBRARY;
    let checked = Parser::new(TEXT, start, &Interrupt::default()).next_item().and_then(|item| match item {
        Some((Item::Function(function), _)) => check(function, scope),
        _ => unreachable!("the library holds only functions"),
    });
    checked.unwrap_or_else(|stop| panic!("{}", sources.render(&stop.into_diagnostic())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_function_is_listed_by_its_name_and_passes_the_checker() {
        let (scope, interrupt) = (&LIBRARY.0, Interrupt::default());
        let mut parser = Parser::new(TEXT, Span::default(), &interrupt);
        while let Some((Item::Function(function), _)) = parser.next_item().unwrap() {
            let overloads = scope.overloads(&function.result.name).iter();
            let mut checked = overloads.map(|&id| scope[id].checked());
            let listed = checked.find(|listed| listed.function.result.span == function.result.span).unwrap();
            assert_eq!(listed.native.is_some(), function.result.definition.is_none());
        }
        assert!(parser.next_item().unwrap().is_none());
    }
}
