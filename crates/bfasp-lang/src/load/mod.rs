//! Loading a model with its data.

mod reader;

use std::str::FromStr;
use std::sync::Arc;
use std::{fmt, io};

use bfasp_program::{Interrupt, Kind};

use crate::check::{Checker, GlobalId, Mention, Scope, Type};
use crate::elaborate::{Context, Elaborator};
use crate::library::library;
use crate::stop::{Result, Stop};
use crate::syntax::Parser;
use crate::syntax::ast::{Item, Node};
use crate::{Diagnostic, Model, Sources};
use reader::{Reader, Statements};

/// The name and contents of a model or of data.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    bytes: Vec<u8>,
}

impl Source {
    /// A source that messages call `name`, in any encoding that [`decode`](crate::decode) reads.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Source {
        Source { name: name.into(), bytes: bytes.into() }
    }
}

type Include = dyn Fn(&str, &str) -> io::Result<Source> + Send + Sync;
type Trace = dyn Fn(&str) + Send + Sync;

/// How to load a model.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The variables to show, in place of the model's own choice and its output items.
    pub show: Option<Vec<String>>,
    /// The decimal places of the grid that float variables lie on.
    pub float_digits: u8,
    /// How many expressions the model may unroll to, and how many items a computed array may have.
    pub max_size: usize,
    /// Stops loading when it is raised.
    pub interrupt: Interrupt,
    /// Gives an included source, from the name of the including one and the name in the item.
    ///
    /// After [`io::ErrorKind::NotFound`] the built-in library is tried. A source is skipped if one
    /// of its name has been read.
    pub include: Option<Arc<Include>>,
    /// Takes the messages of `trace`.
    pub trace: Option<Arc<Trace>>,
}

impl Options {
    /// The highest [`float_digits`](Self::float_digits).
    pub const MAX_FLOAT_DIGITS: u8 = 12;
}

impl Default for Options {
    fn default() -> Options {
        Options {
            show: None,
            float_digits: 6,
            max_size: 50_000_000,
            interrupt: Interrupt::default(),
            include: None,
            trace: None,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("show", &self.show)
            .field("float_digits", &self.float_digits)
            .field("max_size", &self.max_size)
            .finish_non_exhaustive()
    }
}

/// Why there is no model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A fault in the input: its place, its source line, its cause and perhaps a remedy.
    #[error("{0}")]
    Invalid(String),
    /// The [`Options::interrupt`] was raised.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    fn new(stop: Stop, sources: &Sources) -> Error {
        match stop {
            Stop::Interrupted => Error::Interrupted,
            stop => Error::Invalid(sources.render(&stop.into_diagnostic())),
        }
    }
}

/// Reads and checks a model. Each source of `data` is `.dzn` text, or JSON if it starts with `{`.
pub fn load(
    model: Source,
    data: impl IntoIterator<Item = Source>,
    options: &Options,
) -> std::result::Result<Model, Error> {
    if options.float_digits > Options::MAX_FLOAT_DIGITS {
        return Err(Error::Invalid(format!(
            "the float precision cannot be finer than 1e-{}",
            Options::MAX_FLOAT_DIGITS
        )));
    }
    let (mut scope, mut sources) = library();
    let statements = Reader::new(&mut scope, &mut sources, options).read(model, data);
    let statements = statements.map_err(|stop| Error::new(stop, &sources))?;
    let context = Arc::new(Context { scope, sources, options: options.clone() });
    elaborate(&context, statements).map_err(|stop| Error::new(stop, &context.sources))
}

impl FromStr for Model {
    type Err = Error;

    /// Loads a model that holds its own data, with the default options.
    fn from_str(text: &str) -> std::result::Result<Model, Error> {
        load(Source::new("model", text), [], &Options::default())
    }
}

fn elaborate(context: &Arc<Context>, statements: Statements) -> Result<Model> {
    let Statements { deferred, mut objective, mut output, mut warnings } = statements;
    let Context { scope, sources, options } = &**context;
    let shown = shown(scope, check_output(scope, &mut output)?, options)?;
    if let Some((_, objective)) = &mut objective {
        Checker::new(scope).expect(objective, Type::FLOAT, "the objective")?;
    }
    let mut elaborator = Elaborator::new(context);
    elaborator.declarations()?;
    for start in deferred {
        match Parser::new(&sources.file(start).text, start, &options.interrupt).next_item()? {
            Some((Item::Rule(mut rule), _)) => {
                Checker::new(scope).expect(&mut rule, Type::BOOL, "a rule")?;
                elaborator.rule(&rule)?;
            }
            Some((Item::Constraint(mut constraint), _)) => {
                Checker::new(scope).expect(&mut constraint, Type::BOOL, "a constraint")?;
                elaborator.constraint(&constraint)?;
            }
            _ => unreachable!("only rules and constraints are deferred"),
        }
    }
    if let Some((sense, objective)) = &objective {
        elaborator.objective(*sense, objective)?;
    }
    let mut model = elaborator.finish(&shown, if options.show.is_some() { Vec::new() } else { output })?;
    warnings.append(&mut model.warnings);
    model.warnings = warnings;
    Ok(model)
}

/// Checks the output items, and gives the names that they use if there are any items.
fn check_output(scope: &Scope, output: &mut [Node]) -> Result<Option<Vec<Mention>>> {
    let mut checker = Checker::new(scope);
    for item in output.iter_mut() {
        if !checker.expression(item)?.fits(Type::STRING)
            && !item.ty.fits(Type::STRING.in_array(Type::ANY_SHAPE))
        {
            let message = format!("an output item must be a list of strings, but this is `{}`", item.ty);
            return Err(Stop::invalid(item.span, message).with_help("`show(x)` gives a value as a string"));
        }
    }
    Ok((!output.is_empty()).then_some(checker.mentions))
}

fn shown(scope: &Scope, in_output: Option<Vec<Mention>>, options: &Options) -> Result<Vec<GlobalId>> {
    let variables = || scope.globals().filter(|&id| scope[id].declaration.ty.var);
    if let Some(names) = &options.show {
        let mut shown = Vec::new();
        for name in names {
            let Some(id) = scope.find(name).filter(|&id| scope[id].declaration.ty.var) else {
                let unknown =
                    Diagnostic::unplaced(format!("`{name}` cannot be shown: the model has no such variable"));
                return Err(unknown
                    .suggesting(name, variables().map(|id| &*scope[id].declaration.name))
                    .into());
            };
            if !shown.contains(&id) {
                shown.push(id);
            }
        }
        return Ok(shown);
    }
    let added: Vec<_> = variables()
        .filter(|&id| scope[id].declaration.annotations.add_to_output)
        .map(Mention::Global)
        .collect();
    if in_output.is_some() || !added.is_empty() {
        return Ok(scope.variables_behind([added, in_output.unwrap_or_default()].concat()));
    }
    Ok(variables()
        .filter(|&id| {
            let declaration = &scope[id].declaration;
            declaration.declared.kind == Some(Kind::Standard)
                && declaration.definition.is_none()
                && !declaration.annotations.no_output
        })
        .collect())
}
