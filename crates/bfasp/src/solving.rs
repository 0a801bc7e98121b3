//! Solving a ground program.

use bfasp_program::Num;

use crate::{Error, Ground, Options, Solution, Statistics, Status, Value};

/// How solving ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known.
    pub status: Status,
    /// The best solution, or the last.
    pub solution: Option<Solution>,
    /// What the objective is proven not to beat.
    pub bound: Option<Value>,
    /// The work done.
    pub statistics: Statistics,
}

/// Something that the solver has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A new solution; with an objective, a better one.
    Solution(Solution),
    /// A tighter proven bound on the objective.
    Bound(Value),
}

impl Ground {
    /// Finds a solution, or with an objective an optimal one.
    pub fn solve(&self, options: &Options) -> Result<Outcome, Error> {
        self.solve_observed(options, &mut ())
    }

    /// Solves, and calls `on_event` on this thread for each solution and bound as it is found.
    ///
    /// ```
    /// use bfasp::{Event, Loader, Options, strategies::BottomUp};
    ///
    /// let problem = Loader::text("var 1..5: x; constraint x mod 2 = 1;").load()?;
    /// let mut options = Options::default();
    /// options.all_solutions = true;
    /// let mut count = 0;
    /// problem.ground(&BottomUp, &options)?.solve_with(&options, |event| {
    ///     if let Event::Solution(_) = event {
    ///         count += 1;
    ///     }
    /// })?;
    /// assert_eq!(count, 3);
    /// # Ok::<(), bfasp::Error>(())
    /// ```
    pub fn solve_with(&self, options: &Options, on_event: impl FnMut(Event)) -> Result<Outcome, Error> {
        self.solve_observed(options, &mut Relay { ground: self, on_event })
    }

    fn solve_observed(
        &self,
        options: &Options,
        observer: &mut dyn bfasp_solve::Observer,
    ) -> Result<Outcome, Error> {
        let outcome = bfasp_solve::solve(self.grounding.program(), &options.for_solver(), observer)?;
        Ok(Outcome {
            status: outcome.status,
            solution: outcome.solution.map(|found| Solution::new(self, found)),
            bound: outcome.bound.map(|bound| self.problem.model().objective_value(bound)),
            statistics: outcome.statistics,
        })
    }
}

struct Relay<'a, F> {
    ground: &'a Ground,
    on_event: F,
}

impl<F: FnMut(Event)> bfasp_solve::Observer for Relay<'_, F> {
    fn solution(&mut self, found: &bfasp_solve::Solution) {
        (self.on_event)(Event::Solution(Solution::new(self.ground, found.clone())));
    }

    fn bound(&mut self, bound: Num) {
        (self.on_event)(Event::Bound(self.ground.problem.model().objective_value(bound)));
    }
}
