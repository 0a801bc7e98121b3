//! A loaded model, and its ground program.

use std::sync::Arc;
use std::{fmt, io};

use bfasp_ground::Grounding;
use bfasp_lang::{Diagnostic, Model};

use crate::{Error, Options, Stats, Strategy};

/// A checked model with its data, from a [`Loader`](crate::Loader). Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Problem(Arc<Model>);

impl Problem {
    pub(crate) fn new(model: Model) -> Problem {
        Problem(Arc::new(model))
    }

    /// The typed model.
    pub fn model(&self) -> &Model {
        &self.0
    }

    /// The warnings about the model and its data, each with its place.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.warnings().iter().map(|warning| self.render(warning))
    }

    /// The text of `bfasp analyze`: flat rules, bounds, components, conditions and magic rules.
    pub fn analyze(&self, options: &Options) -> Result<String, Error> {
        bfasp_ground::analyze(&self.0, &options.for_grounder()).map_err(|error| self.grounding_error(error))
    }

    /// Makes the rule instances that a strategy keeps.
    ///
    /// ```
    /// use bfasp::strategies::{BottomUp, Exhaustive};
    ///
    /// let model = "array[1..9] of lbfvar bool: p; rule p[7]; rule forall (i in 1..8) (p[i + 1] <- p[i]);";
    /// let (problem, options) = (bfasp::Loader::text(model).load()?, Default::default());
    /// assert_eq!(problem.ground(&Exhaustive, &options)?.stats().rules, 9);
    /// assert_eq!(problem.ground(&BottomUp, &options)?.stats().rules, 3);
    /// # Ok::<(), bfasp::Error>(())
    /// ```
    pub fn ground(&self, strategy: &dyn Strategy, options: &Options) -> Result<Ground, Error> {
        let grounding = bfasp_ground::ground(&self.0, strategy, &options.for_grounder());
        let grounding = Arc::new(grounding.map_err(|error| self.grounding_error(error))?);
        Ok(Ground { problem: self.clone(), grounding })
    }

    fn grounding_error(&self, error: bfasp_ground::Error) -> Error {
        match error {
            bfasp_ground::Error::Invalid(fault) => self.invalid(&fault),
            _ => Error::Interrupted,
        }
    }

    pub(crate) fn invalid(&self, fault: &Diagnostic) -> Error {
        Error::Invalid(self.render(fault))
    }

    pub(crate) fn render(&self, diagnostic: &Diagnostic) -> String {
        self.0.sources().render(diagnostic)
    }
}

/// A problem's ground program, ready to solve. Cloning is cheap.
#[derive(Clone)]
pub struct Ground {
    pub(crate) problem: Problem,
    pub(crate) grounding: Arc<Grounding>,
}

impl Ground {
    /// How much the strategy kept.
    pub fn stats(&self) -> Stats {
        self.grounding.stats()
    }

    /// The strategy's warnings, each with its place.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.grounding.warnings().iter().map(|warning| self.problem.render(warning))
    }

    /// Writes the ground program as a model with the same solutions.
    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        self.grounding.write(self.problem.model(), out)
    }
}

impl fmt::Debug for Ground {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ground").field("rules", &self.stats().rules).finish_non_exhaustive()
    }
}
