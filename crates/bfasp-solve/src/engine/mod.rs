//! Conflict-driven search over integer bounds (lazy clause generation: Ohrimenko, Stuckey and Codish, 2009).
//!
//! A literal is a bound, so no Boolean stands behind it and no domain is expanded. Constraints and
//! variables are added at the root only; adding one goes back there.

#[cfg(feature = "check-explanations")]
mod audit;
mod branching;
mod clauses;
mod codes;
mod cycles;
mod exclusion;
mod learning;
mod linear;
mod literal;
mod propagator;
mod search;
mod shapes;
mod shrinking;
mod sum;
#[cfg(test)]
mod tests;
mod trail;
#[cfg(test)]
pub(crate) mod twin;
mod values;

use bfasp_program::Interrupt;

#[cfg(feature = "check-explanations")]
pub(crate) use self::audit::{fails_from_scratch, with_context};
pub(crate) use self::branching::Role;
pub(crate) use self::literal::{Lit, TOP, View, saturate};
pub(crate) use self::propagator::{Context, Propagator};
pub(crate) use self::search::Verdict;
pub(crate) use self::shapes::Precedence;
pub(crate) use self::sum::{Shifted, Sum, UNBOUNDED};
use self::trail::Reason;
pub(crate) use self::trail::{Conflict, Trail};
use crate::tuning::EngineTuning;
use crate::{Options, Statistics};

/// Moving a bound, and moving it back, takes as long as visiting so many watches.
const EVENT_WORK: u64 = 3;

/// Variables, constraints and the state of the search.
#[derive(Default)]
pub(crate) struct Engine {
    trail: Trail,
    clauses: clauses::Clauses,
    inequalities: linear::Inequalities,
    propagators: propagator::Propagators,
    values: values::Values,
    brancher: branching::Brancher,
    analysis: learning::Analysis,
    schedule: search::Schedule,
    /// The assumptions that make up level one, if it stands.
    assumptions: Vec<Lit>,
    /// The clauses that excluded the latest solutions.
    exclusions: Vec<u32>,
    refuted: bool,
    /// The work before which the costly propagators may sit out.
    costly_due: u64,
    /// The work spent on cycles in this round of propagation. It may not outrun the round itself.
    cycle_steps: usize,
    tuning: EngineTuning,
    interrupt: Interrupt,
    pub(crate) statistics: Statistics,
}

impl Engine {
    pub(crate) fn new(options: &Options) -> Engine {
        let (tuning, interrupt) = (options.tuning.engine, options.interrupt.clone());
        let mut engine = Engine { tuning, interrupt, ..Engine::default() };
        (engine.trail.tuning, engine.brancher.tuning, engine.clauses.tuning) = (tuning, tuning, tuning);
        engine.add_variable(0, 0, Role::Derived);
        engine
    }

    /// The present bounds: a solution's values just after one is found.
    pub(crate) fn trail(&self) -> &Trail {
        &self.trail
    }

    /// The bounds that hold in every solution still to be found.
    pub(crate) fn root(&mut self) -> &Trail {
        self.backtrack(0);
        &self.trail
    }

    /// Adds a variable, which search first tries at its value nearest to zero.
    pub(crate) fn add_variable(&mut self, lower: i64, upper: i64, role: Role) -> View {
        self.refuted |= lower > upper;
        self.clauses.add_variable();
        self.inequalities.add_variable();
        let is_wide = self.is_wide(upper.abs_diff(lower));
        let role = if role == Role::Decision && is_wide { Role::Late } else { role };
        self.brancher.add_variable(0.min(upper).max(lower), role);
        self.trail.add_variable(lower, upper.max(lower))
    }

    /// Requires one of the literals to hold.
    pub(crate) fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.backtrack(0);
        let mut lits: smallvec::SmallVec<[Lit; 4]> =
            lits.into_iter().filter(|&lit| !self.trail.is_false(lit)).collect();
        if lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        lits.sort_unstable();
        lits.dedup_by_key(|lit| lit.view());
        match lits[..] {
            [] => self.refuted = true,
            [lit] => self.refuted |= self.trail.set(lit, Reason::Given).is_err(),
            _ => drop(self.clauses.add(&lits, 0, &self.trail)),
        }
    }

    /// Requires `sum <= 0` whenever `condition` holds.
    pub(crate) fn add_inequality(&mut self, condition: Lit, sum: Sum) {
        let sum = sum.simplified(self.root()).reduced();
        match self.as_literal(&sum) {
            Some(lit) => self.add_clause([!condition, lit]),
            None if self.trail.is_false(condition) => {}
            None if self.is_clause(&sum) => {
                let lits: Vec<_> =
                    sum.terms.iter().map(|&(_, view)| !view.at_least(self.trail.upper(view))).collect();
                self.add_clause(lits.into_iter().chain([!condition]));
            }
            None => self.inequalities.add(condition, &sum, &self.trail),
        }
    }

    /// Whether `sum <= 0` fails only when each of its Booleans is high.
    fn is_clause(&self, sum: &Sum) -> bool {
        let excess = sum.upper(&self.trail);
        sum.terms.iter().all(|&(coefficient, view)| {
            self.trail.root_width(view) == 1 && self.trail.lower(view) != -TOP && excess <= coefficient.into()
        })
    }

    /// The literal that says `sum <= 0` of a simplified and reduced sum, if there is one.
    pub(crate) fn as_literal(&self, sum: &Sum) -> Option<Lit> {
        match sum.terms[..] {
            _ if sum.upper(&self.trail) <= 0 => Some(Lit::TRUE),
            _ if sum.lower(&self.trail) > 0 => Some(Lit::FALSE),
            [(1, view)] if sum.constant.abs() < TOP.into() => Some(view.at_most(-sum.constant as i64)),
            _ => None,
        }
    }

    pub(crate) fn add_propagator(&mut self, propagator: impl Propagator) {
        self.backtrack(0);
        self.propagators.add(Box::new(propagator), self.trail.variable_count());
    }

    /// The costly propagators of one type.
    pub(crate) fn propagators<T: Propagator>(&self) -> impl Iterator<Item = &T> {
        self.propagators.costly_of_type()
    }

    /// Makes search try this value first.
    pub(crate) fn set_phase(&mut self, view: View, value: i64) {
        self.brancher.set_phase(view, value);
    }

    /// Makes search head for the values of the solution just found, whatever values variables later take.
    pub(crate) fn stay_near_solution(&mut self) {
        let views = (0..self.trail.variable_count()).map(View::of_variable);
        self.brancher.guide = views.map(|view| Some(self.trail.lower(view))).collect();
    }

    /// Makes search head for the bounds that these literals name, and for no other values.
    pub(crate) fn head_for(&mut self, lits: &[Lit]) {
        let guide = &mut self.brancher.guide;
        guide.clear();
        guide.resize(if lits.is_empty() { 0 } else { self.trail.variable_count() }, None);
        for lit in lits {
            guide[lit.view().variable()] =
                Some(if lit.view().is_negated() { -lit.value() } else { lit.value() });
        }
    }

    /// Makes search start afresh, and decide these literals in order until conflicts say otherwise.
    pub(crate) fn follow(&mut self, lits: &[Lit]) {
        self.backtrack(0);
        self.head_for(lits);
        self.brancher.rank(lits.iter().map(|lit| lit.view()));
        self.charge(self.trail.variable_count() as u64);
    }

    /// Whether no solution is left, whatever is assumed.
    pub(crate) fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// Counts work that was done outside.
    pub(crate) fn charge(&mut self, work: u64) {
        self.clauses.work += work;
    }

    /// Tells search that the first `count` variables decide the others through rules. At times it then
    /// keeps to those, since a guess at what they justify may take many conflicts to bear out.
    pub(crate) fn set_inputs(&mut self, count: usize) {
        self.schedule.inputs = count as u32;
    }

    /// Makes search take another path than it would have, for a second thread on the same task.
    pub(crate) fn diversify(&mut self) {
        self.schedule.begins_calm = true;
    }

    /// A reproducible measure of the time spent, in steps of some nanoseconds each.
    pub(crate) fn work(&self) -> u64 {
        EVENT_WORK * self.trail.moves + self.clauses.work + self.inequalities.work + self.propagators.work
    }

    /// Propagates at the root. Returns whether a solution may still exist.
    pub(crate) fn propagate_root(&mut self) -> bool {
        self.backtrack(0);
        self.refuted = self.refuted || self.propagate().is_err();
        !self.refuted
    }

    /// Runs all constraints to a fixpoint, cheapest first, unless interrupted.
    fn propagate(&mut self) -> Result<(), Conflict> {
        self.trail.begin_round();
        self.cycle_steps = 0;
        let before = self.propagators.deferrable_work;
        let result = loop {
            self.propagate_cheaply()?;
            let ran = self.propagators.run_next(true, &mut self.trail, &self.interrupt);
            if !matches!(ran, Ok(true)) || self.is_interrupted() {
                break ran.map(drop);
            }
        };
        let spent = self.propagators.deferrable_work - before;
        self.costly_due = self.work() + 2 * spent.saturating_sub(self.tuning.affordable_work);
        result
    }

    /// Like [`Engine::propagate`], but the costly propagators sit out until the rest of the search
    /// has done twice the work that those which may lag last took. They then catch up with many decisions at once.
    fn propagate_thriftily(&mut self) -> Result<(), Conflict> {
        if self.work() >= self.costly_due {
            return self.propagate();
        }
        self.trail.begin_round();
        self.cycle_steps = 0;
        self.propagate_cheaply()
    }

    fn propagate_cheaply(&mut self) -> Result<(), Conflict> {
        while !self.is_interrupted() {
            self.clauses.propagate(&mut self.trail)?;
            let start = self.trail.events.len();
            if !self.propagate_values()?
                && !self.inequalities.propagate(&mut self.trail)?
                && !self.propagators.run_next(false, &mut self.trail, &self.interrupt)?
            {
                break;
            }
            self.cut_cycles(start)?;
        }
        Ok(())
    }

    fn is_wide(&self, width: u64) -> bool {
        width > self.tuning.wide
    }

    #[inline]
    fn is_interrupted(&self) -> bool {
        self.interrupt.is_raised()
    }

    fn backtrack(&mut self, level: u32) {
        if level >= self.trail.level() {
            return;
        }
        let length = self.trail.length_at(level);
        self.clauses.backtrack(&self.trail.events, length);
        self.values.head = self.values.head.min(length);
        self.inequalities.backtrack(&self.trail.events, length);
        self.propagators.backtrack(level, length);
        self.trail.backtrack(level, |view, value| self.brancher.free(view, value));
    }
}
