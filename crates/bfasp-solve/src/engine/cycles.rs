//! Short cuts through cycles of inequalities.
//!
//! Under `x < y` and `y < x`, the bounds climb one step at a time. When a bound has risen often in
//! one round, the inequalities behind it are added up, latest first, so that the variables in
//! between cancel. What is left is a contradiction, or the limit that the bound is heading for.

use num_integer::gcd;

use super::trail::{CYCLE, Conflict, Event, Reason};
use super::{Engine, Lit, Sum, TOP, View, saturate};

/// Keeps products of coefficients and constants within 128 bits.
const LARGEST_COEFFICIENT: i64 = 1 << 40;

/// `because -> sum <= 0`, where only the terms that moved since `since` are left in the sum.
struct Derivation {
    because: Vec<Lit>,
    sum: Sum,
    /// The bound to explain, as it occurs in the sum at first.
    target: View,
    since: usize,
    #[cfg(feature = "check-explanations")]
    premises: Vec<Sum>,
}

impl Engine {
    /// Looks for a cycle behind those events from `start` on that have repeated themselves.
    pub(super) fn cut_cycles(&mut self, start: usize) -> Result<(), Conflict> {
        for position in start..self.trail.events.len() {
            let Event { repeats, .. } = self.trail.events[position];
            if repeats >= self.tuning.steps_before_cycle
                && repeats.is_power_of_two()
                && self.cycle_steps <= self.tuning.cycle_allowance * self.trail.round_length()
                && let Some((lit, because)) = self.limit_of(position)
                && !self.trail.is_true(lit)
            {
                let reason = self.trail.store(CYCLE, because);
                self.trail.set(lit, reason)?;
            }
        }
        Ok(())
    }

    fn limit_of(&mut self, position: usize) -> Option<(Lit, Vec<Lit>)> {
        let Event { view, repeats, .. } = self.trail.events[position];
        let since = self.trail.history(view).nth(repeats as usize / 2)?;
        let mut derivation = Derivation {
            because: Vec::new(),
            sum: Sum::default(),
            target: view,
            since,
            #[cfg(feature = "check-explanations")]
            premises: Vec::new(),
        };
        derivation.sum = self.inequality_behind(position, &mut derivation)?;
        let mut before = position;
        while let Some((event, coefficient, view)) = self.latest_term(&derivation, before) {
            let reason = self.inequality_behind(event, &mut derivation)?;
            let &(opposite, _) = reason.terms.iter().find(|&&(_, other)| other == -view)?;
            let common = gcd(coefficient, opposite);
            let mut sum = Sum::default();
            for (factor, part) in [(opposite / common, &derivation.sum), (coefficient / common, &reason)] {
                let fits = |&(size, _): &(i64, View)| size.saturating_mul(factor) <= LARGEST_COEFFICIENT;
                (part.terms.iter().all(fits) && part.constant.abs() < 1 << 84).then_some(())?;
                sum.add(factor, part);
            }
            derivation.sum = sum.merged().reduced();
            (derivation.sum.terms.len() <= self.tuning.cycle_terms).then_some(())?;
            before = event;
        }
        self.conclude(derivation)
    }

    /// The term whose bound rose last before the event `before`, other than the target.
    fn latest_term(&self, derivation: &Derivation, before: usize) -> Option<(usize, i64, View)> {
        let others =
            derivation.sum.terms.iter().filter(|(_, view)| view.variable() != derivation.target.variable());
        let dated = others.filter_map(|&(coefficient, view)| {
            Some((self.trail.history(view).find(|&event| event < before)?, coefficient, view))
        });
        dated.max().filter(|&(event, ..)| event >= derivation.since)
    }

    /// The inequality that caused an event, with the terms that have stood still at their bounds.
    fn inequality_behind(&mut self, event: usize, derivation: &mut Derivation) -> Option<Sum> {
        let Event { view: bounded, reason, .. } = self.trail.events[event];
        let sum = match reason {
            Reason::Linear { inequality, term } if term != u32::MAX => {
                let (condition, sum) = self.inequalities.get(inequality);
                derivation.because.push(condition);
                sum
            }
            Reason::Stored { propagator, .. } | Reason::Lazy { propagator, .. } if propagator < CYCLE => {
                self.propagators.get(propagator).linearised(bounded, &self.trail, &mut derivation.because)?
            }
            _ => return None,
        };
        #[cfg(feature = "check-explanations")]
        derivation.premises.push(sum.clone());
        self.inequalities.work += sum.terms.len() as u64;
        self.cycle_steps += 4 + sum.terms.len();
        let mut moving = Sum::constant(sum.constant);
        for (coefficient, view) in sum.terms {
            let moves = self.trail.history(view).next().is_some_and(|last| last >= derivation.since);
            if view == -bounded || moves || self.trail.lower(view) == -TOP {
                moving.add_term(coefficient, view);
            } else {
                moving.constant += i128::from(coefficient) * i128::from(self.trail.lower(view));
                derivation.because.push(self.trail.lower_lit(view));
            }
        }
        (moving.terms.len() <= self.tuning.cycle_terms).then(|| moving.reduced())
    }

    fn conclude(&self, derivation: Derivation) -> Option<(Lit, Vec<Lit>)> {
        let Derivation { mut because, mut sum, target, .. } = derivation;
        let own = sum.terms.iter().position(|(_, view)| view.variable() == target.variable());
        let own = own.map(|position| sum.terms.swap_remove(position));
        sum.terms.iter().all(|&(_, view)| self.trail.lower(view) != -TOP).then_some(())?;
        because.extend(sum.terms.iter().map(|&(_, view)| self.trail.lower_lit(view)));
        let room = -sum.lower(&self.trail);
        let lit = own.map_or(Lit::from(room >= 0), |(coefficient, view)| {
            view.at_most(saturate(room.div_euclid(coefficient.into())))
        });
        #[cfg(feature = "check-explanations")]
        self.audit_cycle(lit, &because, &derivation.premises);
        Some((lit, because))
    }
}
