//! The search loop, with its restarts and clean-ups (Eén and Sörensson, *An extensible SAT-solver*, 2003).
//!
//! Invariant: a solution is reported only once every constraint has seen every event, and every costly
//! propagator has settled.

use super::trail::{Conflict, Reason};
use super::{Engine, Lit};
use crate::Stop;
use crate::tuning::EngineTuning;

/// The level that holds all assumptions. It stands even when there are none.
pub(super) const ASSUMED: u32 = 1;

/// How a search ended.
#[derive(Debug)]
pub(crate) enum Verdict {
    /// The trail holds a solution.
    Solution,
    /// No solution satisfies all of these: some of the assumptions, perhaps weakened.
    Core(Vec<Lit>),
    /// The budget ran out.
    Paused,
}

/// When to restart and to clean up.
///
/// Stretches of rapid restarts, whenever recent clauses are worse than usual, alternate with
/// stretches of rare ones on the Luby sequence. Each kind suits other problems.
#[derive(Debug, Default)]
pub(super) struct Schedule {
    pub(super) begins_calm: bool,
    /// How many variables, the first ones, decide all the others through rules.
    pub(super) inputs: u32,
    recent_glue: f64,
    usual_glue: f64,
    since_restart: u64,
    since_clean_up: u64,
    clean_ups: u64,
    /// The work done before the last clean-up. The next waits until as much is done as it will cost.
    cleaned_at: u64,
    luby_index: u64,
}

impl Schedule {
    fn is_calm(&self, conflicts: u64, tuning: &EngineTuning) -> bool {
        (conflicts / tuning.first_stretch).isqrt().is_multiple_of(2) == self.begins_calm
    }

    fn note_conflict(&mut self, glue: u8, conflicts: u64) {
        self.recent_glue += (f64::from(glue) - self.recent_glue) / conflicts.min(32) as f64;
        self.usual_glue += (f64::from(glue) - self.usual_glue) / conflicts.min(4096) as f64;
        self.since_restart += 1;
        self.since_clean_up += 1;
    }

    fn wants_restart(&self, conflicts: u64, tuning: &EngineTuning) -> bool {
        match self.since_restart {
            since if self.is_calm(conflicts, tuning) => since >= tuning.luby_unit * luby(self.luby_index),
            since => {
                since >= tuning.restart_gap && self.recent_glue > tuning.restart_margin * self.usual_glue
            }
        }
    }

    fn wants_clean_up(&self, tuning: &EngineTuning) -> bool {
        self.since_clean_up > tuning.clean_up_unit * (4 + (4 * self.clean_ups).isqrt())
    }
}

/// 1, 1, 2, 1, 1, 2, 4, ...
fn luby(index: u64) -> u64 {
    let mut position = index + 1;
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

impl Engine {
    /// Searches under assumptions until about `budget` more [work](Engine::work) is done.
    /// With the same assumptions as last time, it goes on where it stopped.
    pub(crate) fn search(&mut self, assumptions: &[Lit], budget: u64) -> Result<Verdict, Stop> {
        if assumptions != self.assumptions {
            self.backtrack(0);
            assumptions.clone_into(&mut self.assumptions);
        }
        let deadline = self.work().saturating_add(budget);
        while !self.refuted {
            let before = self.trail.moves;
            let result = self.advance();
            self.statistics.propagations += self.trail.moves - before;
            if self.is_interrupted() {
                return Err(Stop::Interrupted);
            }
            match result {
                Ok(()) => return Ok(Verdict::Solution),
                Err(conflict) => {
                    if let Some(core) = self.resolve(conflict) {
                        return Ok(Verdict::Core(core));
                    }
                }
            }
            if self.work() >= deadline {
                return Ok(Verdict::Paused);
            }
        }
        Ok(Verdict::Core(Vec::new()))
    }

    /// Decides and propagates until a solution, a conflict or an interrupt.
    fn advance(&mut self) -> Result<(), Conflict> {
        if self.trail.level() > ASSUMED { self.propagate_thriftily() } else { self.propagate() }?;
        self.restart_if_due()?;
        if self.trail.level() < ASSUMED {
            self.trail.push_level();
            self.assumptions.iter().try_for_each(|&lit| self.trail.set(lit, Reason::Given))?;
            self.propagate()?;
        }
        while let Some(lit) = self.brancher.next_decision(&self.trail).filter(|_| !self.is_interrupted()) {
            self.decide(lit)?;
            self.propagate_thriftily()?;
        }
        self.propagate()?;
        for index in 0..self.propagators.costly.len() {
            let (id, older_variables) = self.propagators.costly[index];
            self.decide_late(older_variables)?;
            self.propagators.settle(id, &mut self.trail, &self.interrupt)?;
            self.propagate()?;
        }
        self.decide_late(self.trail.variable_count())
    }

    pub(super) fn decide(&mut self, lit: Lit) -> Result<(), Conflict> {
        self.statistics.decisions += 1;
        self.trail.push_level();
        self.trail.set(lit, Reason::Given)
    }

    /// Fixes the late variables among the first `count`.
    fn decide_late(&mut self, count: usize) -> Result<(), Conflict> {
        while let Some(lit) =
            self.brancher.next_late_decision(&self.trail, count).filter(|_| !self.is_interrupted())
        {
            self.decide(lit)?;
            self.propagate()?;
        }
        Ok(())
    }

    fn restart_if_due(&mut self) -> Result<(), Conflict> {
        let conflicts = self.statistics.conflicts;
        let stretch = (conflicts / self.tuning.input_stretch).isqrt();
        let favours_inputs = self.tuning.input_period > 0 && stretch.is_multiple_of(self.tuning.input_period);
        self.brancher.favour(if favours_inputs { self.schedule.inputs } else { 0 });
        if self.schedule.wants_restart(conflicts, &self.tuning) {
            self.statistics.restarts += 1;
            self.schedule.since_restart = 0;
            self.schedule.luby_index += u64::from(self.schedule.is_calm(conflicts, &self.tuning));
            self.backtrack(ASSUMED);
        }
        if self.schedule.wants_clean_up(&self.tuning)
            && self.work() - self.schedule.cleaned_at >= self.clauses.size()
        {
            self.schedule.cleaned_at = self.work();
            self.schedule.since_clean_up = 0;
            self.schedule.clean_ups += 1;
            self.backtrack(0);
            self.clauses.propagate(&mut self.trail)?;
            self.exclusions.clear();
            self.clauses.clean_up(&self.trail);
        }
        Ok(())
    }

    /// Learns from a conflict and jumps back, or finds that the assumptions are to blame.
    pub(super) fn resolve(&mut self, conflict: Conflict) -> Option<Vec<Lit>> {
        self.statistics.conflicts += 1;
        let nogood = if self.trail.level() == 0 { Vec::new() } else { self.nogood(conflict) };
        let level = nogood.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0);
        if level <= ASSUMED {
            let core = if self.trail.level() == 0 { Vec::new() } else { self.core(conflict, nogood) };
            self.add_clause(core.iter().map(|&lit| !lit));
            return Some(core);
        }
        self.brancher.blame(self.trail.decision(level).view());
        let is_calm = self.schedule.is_calm(self.statistics.conflicts, &self.tuning);
        self.brancher.aim(is_calm, &self.trail, self.trail.length_at(level - 1));
        let (clause, glue) = self.learn(nogood, level);
        self.schedule.note_conflict(glue, self.statistics.conflicts);
        self.brancher.decay();
        self.assert_first(&clause, glue);
        None
    }

    /// Adds a clause of false literals in falling order of level, and goes back to where it is not false.
    pub(super) fn assert_first(&mut self, clause: &[Lit], glue: u8) -> Reason {
        debug_assert!(clause.iter().all(|&lit| self.trail.is_false(lit)));
        debug_assert!(clause.is_sorted_by_key(|&lit| std::cmp::Reverse(self.trail.level_of(!lit))));
        let level = |position: usize| clause.get(position).map_or(0, |&lit| self.trail.level_of(!lit));
        let (first, second) = (level(0), level(1));
        self.backtrack(second.min(first - 1));
        let reason =
            if clause.len() == 1 { Reason::Given } else { self.clauses.add(clause, glue, &self.trail) };
        if first > second {
            self.trail.set(clause[0], reason).expect("the literal was falsified at a level now undone");
        }
        reason
    }
}
