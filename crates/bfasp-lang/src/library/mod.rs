//! The built-in functions and global constraints, which every model sees.

use std::sync::LazyLock;

use bfasp_program::Interrupt;

use crate::check::Scope;
use crate::elaborate::native;
use crate::stop::Result;
use crate::syntax::Parser;
use crate::syntax::ast::Item;
use crate::{Sources, Span};

const TEXT: &str = concat!(include_str!("builtins.mzn"), include_str!("globals.mzn"));

/// A scope and sources that hold the library alone.
pub(crate) fn library() -> (Scope, Sources) {
    static LIBRARY: LazyLock<(Scope, Sources)> = LazyLock::new(|| {
        let mut sources = Sources::default();
        let scope = read(sources.add("library", TEXT));
        (scope.unwrap_or_else(|stop| panic!("{}", sources.render(&stop.into_diagnostic()))), sources)
    });
    LIBRARY.clone()
}

/// Whether a span lies in the library, which is each model's first source.
pub(crate) fn holds(span: Span) -> bool {
    span.file == 0
}

fn read(whole: Span) -> Result<Scope> {
    let (mut scope, interrupt) = (Scope::default(), Interrupt::default());
    let mut parser = Parser::new(TEXT, whole, &interrupt);
    while let Some((Item::Function(function), _)) = parser.next_item()? {
        let name = &function.result.name;
        let native = function.result.definition.is_none().then(|| native(name).expect(name));
        scope.define(function, native);
    }
    scope.check()?;
    scope.seal_library();
    Ok(scope)
}
