//! An engine's dealings with the rest of the portfolio.
//!
//! Invariant: the engine admits every solution in the supported range that costs less than `cutoff`,
//! and `cutoff` is never below the incumbent's cost.

use bfasp_program::{Num, Program};

use crate::api::{Options, Status, Stop};
use crate::engine::{Lit, Sum, View};
use crate::portfolio::{Fact, Incumbent, Outlook, Technique};
use crate::presolve::size;
use crate::solver::{Answer, Cost, Covered, Solver, conclude};
use crate::statistics::Statistics;

/// No coefficient of a shared inequality times a bound is larger, so that its sum stays within 128 bits.
const LARGEST_TERM: u128 = 1 << 104;

/// The effort of one unit of an engine's work. It is higher for a program that does not fit in the cache.
pub(crate) fn unit_effort(program: &Program) -> u64 {
    (10 + size(program).isqrt() as u64 / 8).min(40)
}

/// The effort of building an engine.
pub(crate) fn building_effort(program: &Program, options: &Options) -> u64 {
    options.tuning.portfolio.building_effort * size(program) as u64
}

/// What a technique does with its engine.
pub(crate) trait Method: Send {
    const NAME: &'static str;

    /// Takes one step, which should end once the engine's work reaches `deadline`.
    fn step(&mut self, member: &mut Member<'_>, incumbent: &Incumbent, deadline: u64) -> Result<(), Stop>;

    fn outlook(&self, member: &Member<'_>) -> Outlook;
}

/// A solver for a program with an objective.
pub(crate) struct Member<'p> {
    pub(super) program: &'p Program,
    pub(super) options: Options,
    pub(super) solver: Solver,
    pub(super) cost: Cost,
    /// The cost that every solution still to be found must beat.
    pub(super) cutoff: Num,
    /// The engine's work when it last improved the incumbent's solution.
    improved_at: u64,
    facts_seen: usize,
    building_effort: u64,
}

impl<'p> Member<'p> {
    pub(crate) fn new(
        program: &'p Program,
        options: &Options,
        building_effort: u64,
    ) -> Result<Member<'p>, Stop> {
        let solver = Solver::new(program, options)?;
        let cost = solver.cost.clone().expect("the program has an objective");
        let (options, cutoff) = (options.clone(), Num::INFINITY);
        Ok(Member { program, options, solver, cost, cutoff, improved_at: 0, facts_seen: 0, building_effort })
    }

    /// Puts it to work by a method.
    pub(crate) fn with<M: Method + 'p>(
        mut self,
        method: impl FnOnce(&mut Member<'p>) -> M,
    ) -> Box<dyn Technique + 'p> {
        Box::new((method(&mut self), self))
    }

    /// How far apart the bounds of the cost's widest term are, if it has terms.
    pub(crate) fn widest_term(&self) -> Option<u64> {
        self.cost.sum.terms.iter().map(|&(_, view)| self.solver.engine.trail().root_width(view)).max()
    }

    pub(super) fn work(&self) -> u64 {
        self.solver.engine.work()
    }

    /// Searches until the work reaches `deadline`, and offers any solution to the incumbent.
    pub(super) fn search(
        &mut self,
        assumptions: &[Lit],
        deadline: u64,
        incumbent: &Incumbent,
    ) -> Result<Answer, Stop> {
        let answer = self.solver.search(assumptions, deadline.saturating_sub(self.work()))?;
        if let Answer::Solution(solution) = &answer
            && incumbent.offer(solution.clone())
        {
            self.improved_at = self.work();
        }
        Ok(answer)
    }

    /// The outlook of a method that only looks for solutions.
    pub(super) fn improving(&self) -> Outlook {
        Outlook::Improving {
            failures: (self.work() - self.improved_at) / self.options.tuning.optimise.work_per_failure,
        }
    }

    /// Takes the incumbent's cutoff and facts. Returns whether there was news.
    pub(super) fn listen(&mut self, incumbent: &Incumbent) -> bool {
        // A fact may rest on a cutoff, so the cost is read after it.
        let (facts, cost) = (incumbent.news(&mut self.facts_seen), incumbent.cost());
        let has_news = cost < self.cutoff || !facts.is_empty();
        if cost < std::mem::replace(&mut self.cutoff, cost) {
            self.solver.engine.add_clause([self.cost.total.at_most(cost.raw() - 1)]);
        }
        for fact in facts {
            for sum in self.inequalities(fact).into_iter().flatten() {
                self.solver.engine.add_inequality(Lit::TRUE, sum);
            }
        }
        has_news
    }

    /// The sums that a fact keeps at or below zero, if the engine can say it.
    fn inequalities(&self, fact: Fact) -> Option<Vec<Sum>> {
        let (constant, terms, scale) = match fact {
            Fact::Within { var, lo, hi } => {
                let value = self.solver.sum_of(var)?;
                return Some(vec![Sum::constant(lo).minus(&value), value.plus(-i128::from(hi))]);
            }
            Fact::Inequality { constant, terms, scale } => (constant, terms, scale),
        };
        let (mut sum, trail) = (Sum::constant(constant), self.solver.engine.trail());
        for (coefficient, var) in terms {
            sum.add(coefficient, &self.solver.sum_of(var)?);
        }
        sum.add_term(-scale, self.cost.total);
        let fits = |&(coefficient, view): &(i64, View)| {
            let size = trail.root_lower(view).unsigned_abs().max(trail.root_lower(-view).unsigned_abs());
            coefficient as u128 * u128::from(size) <= LARGEST_TERM
        };
        sum.terms.iter().all(fits).then(|| vec![sum])
    }

    /// Lets the engine and the incumbent have the best of their bounds and this one.
    pub(super) fn exchange_bounds(&mut self, bound: i64, incumbent: &Incumbent) {
        let (engine, total) = (&mut self.solver.engine, self.cost.total);
        let bound = bound.max(incumbent.bound().finite().unwrap_or(i64::MIN));
        if bound > engine.trail().root_lower(total) {
            engine.add_clause([total.at_least(bound)]);
        }
        if let Ok(bound) = Num::new(engine.trail().root_lower(total)) {
            incumbent.prove(bound);
        }
    }

    /// With no better solution left in the supported range: what that means.
    fn conclude(&self, incumbent: &Incumbent) -> Result<Status, Stop> {
        let best = incumbent.best();
        let covered =
            best.as_deref().map_or(Covered::Shown(&[]), |best| Covered::Best(best, self.cost.of(best)));
        let status = conclude(self.program, &self.options, self.solver.is_confined, covered)?;
        if status != Status::Unbounded {
            incumbent.prove(incumbent.cost());
        }
        Ok(status)
    }
}

impl<M: Method> Technique for (M, Member<'_>) {
    fn name(&self) -> &'static str {
        M::NAME
    }

    fn run(&mut self, incumbent: &Incumbent, budget: u64) -> Result<Outlook, Stop> {
        let (method, member) = self;
        let (deadline, improved_at) =
            (member.work() + budget.div_ceil(unit_effort(member.program)), member.improved_at);
        // A better solution ends the slice, so that it is reported at once.
        while member.work() < deadline && member.improved_at == improved_at {
            member.solver.engine.charge(1);
            method.step(member, incumbent, deadline)?;
            if member.solver.engine.is_refuted() {
                return member.conclude(incumbent).map(Outlook::Concluded);
            }
        }
        Ok(method.outlook(member))
    }

    fn effort(&self) -> u64 {
        self.1.building_effort + unit_effort(self.1.program) * self.1.work()
    }

    fn statistics(&self) -> Statistics {
        self.1.solver.engine.statistics
    }
}
