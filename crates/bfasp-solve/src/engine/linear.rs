//! Conditional linear inequalities, `condition -> sum <= 0`.
//!
//! Each keeps its slack up to date, and its terms in order of how far they can move the sum, so a
//! bound that changes nothing costs the same in a sum of any length.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use super::trail::{Conflict, Event, Reason, Trail};
use super::{Lit, Sum, TOP, View, saturate};

#[derive(Clone, Copy, Debug)]
struct Term {
    coefficient: i64,
    view: View,
    /// The coefficient times the width of the first domain, saturated.
    reach: u64,
}

impl Term {
    #[inline]
    fn times(self, value: i64) -> i128 {
        i128::from(self.coefficient) * i128::from(value)
    }
}

#[derive(Clone, Debug)]
struct Inequality {
    /// Minus the least value of the sum, leaving out the bottomless terms.
    slack: i128,
    constant: i128,
    /// The greatest reach of a term.
    reach: u64,
    condition: Lit,
    /// How many terms have no lower bound.
    bottomless: u32,
    terms: Range<u32>,
    queued: bool,
}

impl Inequality {
    /// Accounts for a term's lower bound going from `from` to `to`.
    #[inline]
    fn shift(&mut self, coefficient: i64, from: i64, to: i64) {
        if from != -TOP && to != -TOP {
            self.slack -= i128::from(coefficient) * (i128::from(to) - i128::from(from));
        } else if coefficient != 0 {
            let counted = |bound: i64| if bound == -TOP { 0 } else { i128::from(bound) };
            self.slack -= i128::from(coefficient) * (counted(to) - counted(from));
            self.bottomless = self.bottomless + u32::from(to == -TOP) - u32::from(from == -TOP);
        }
    }
}

/// Whether a term of this reach fits into the slack wherever it moves.
#[inline]
fn fits(reach: u64, slack: i128) -> bool {
    i128::from(reach) <= slack && reach != u64::MAX
}

#[derive(Debug, Default)]
pub(super) struct Inequalities {
    all: Vec<Inequality>,
    terms: Vec<Term>,
    /// By view: each inequality with its coefficient there, which is zero for a condition.
    occurrences: Vec<Vec<(u32, i64)>>,
    queue: VecDeque<u32>,
    /// Those that have never run.
    fresh: Vec<u32>,
    /// The first event that the slacks do not reflect.
    head: usize,
    /// How many occurrences and terms were visited.
    pub(super) work: u64,
}

impl Inequalities {
    pub(super) fn add_variable(&mut self) {
        self.occurrences.extend([Vec::new(), Vec::new()]);
    }

    pub(super) fn add(&mut self, condition: Lit, sum: &Sum, trail: &Trail) {
        self.catch_up(trail);
        let (id, start) = (self.all.len() as u32, self.terms.len());
        self.terms.extend(sum.terms.iter().map(|&(coefficient, view)| {
            let (lower, upper) = (trail.lower(view), trail.upper(view));
            let width = if lower == -TOP { u64::MAX } else { upper.abs_diff(lower) };
            Term { coefficient, view, reach: width.saturating_mul(coefficient as u64) }
        }));
        self.terms[start..].sort_by_key(|term| Reverse(term.reach));
        let mut inequality = Inequality {
            slack: -sum.constant,
            constant: sum.constant,
            reach: self.terms[start].reach,
            condition,
            bottomless: 0,
            terms: start as u32..self.terms.len() as u32,
            queued: true,
        };
        for &(coefficient, view) in &sum.terms {
            inequality.shift(coefficient, 0, trail.lower(view));
            self.occurrences[view.index()].push((id, coefficient));
        }
        if !trail.is_true(condition) {
            self.occurrences[condition.view().index()].push((id, 0));
        }
        self.all.push(inequality);
        self.fresh.push(id);
    }

    fn terms(&self, inequality: &Inequality) -> &[Term] {
        &self.terms[inequality.terms.start as usize..inequality.terms.end as usize]
    }

    /// An inequality's condition and sum.
    pub(super) fn get(&self, id: u32) -> (Lit, Sum) {
        let inequality = &self.all[id as usize];
        let terms = self.terms(inequality).iter().map(|term| (term.coefficient, term.view)).collect();
        (inequality.condition, Sum { constant: inequality.constant, terms })
    }

    pub(super) fn length(&self, id: u32) -> usize {
        self.all[id as usize].terms.len()
    }

    fn catch_up(&mut self, trail: &Trail) {
        for event in &trail.events[self.head..] {
            let occurrences = &self.occurrences[event.view.index()];
            self.work += occurrences.len() as u64;
            for &(id, coefficient) in occurrences {
                let inequality = &mut self.all[id as usize];
                inequality.shift(coefficient, event.old, event.new);
                let may_act = inequality.slack < 0
                    || (!fits(inequality.reach, inequality.slack) && trail.is_true(inequality.condition));
                if may_act && !inequality.queued && !trail.is_false(inequality.condition) {
                    inequality.queued = true;
                    self.queue.push_back(id);
                }
            }
        }
        self.head = trail.events.len();
    }

    /// Forgets the events from `length` on.
    pub(super) fn backtrack(&mut self, events: &[Event], length: usize) {
        for event in events[length.min(self.head)..self.head].iter().rev() {
            for &(id, coefficient) in &self.occurrences[event.view.index()] {
                self.all[id as usize].shift(coefficient, event.new, event.old);
            }
        }
        self.head = self.head.min(length);
        for id in self.queue.drain(..) {
            self.all[id as usize].queued = false;
        }
    }

    /// Runs waiting inequalities until one of them moves a bound. Returns whether one did.
    pub(super) fn propagate(&mut self, trail: &mut Trail) -> Result<bool, Conflict> {
        self.catch_up(trail);
        while let Some(id) = self.queue.pop_front().or_else(|| self.take_fresh()) {
            self.all[id as usize].queued = false;
            self.work += self.tighten(id, trail)?;
            if trail.events.len() > self.head {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// In scattered order, a chain of `n` inequalities takes `n log n` steps and not `n * n`.
    fn take_fresh(&mut self) -> Option<u32> {
        let scattered = (self.fresh.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).swap_bytes();
        scattered
            .checked_rem(self.fresh.len() as u64)
            .map(|position| self.fresh.swap_remove(position as usize))
    }

    /// Returns how many terms it looked at.
    fn tighten(&self, id: u32, trail: &mut Trail) -> Result<u64, Conflict> {
        let inequality = &self.all[id as usize];
        let &Inequality { slack, bottomless, condition, .. } = inequality;
        if slack < 0 && bottomless == 0 {
            return trail.set(!condition, Reason::Linear { inequality: id, term: u32::MAX }).map(|()| 1);
        }
        if bottomless > 1 || !trail.is_true(condition) {
            return Ok(1);
        }
        let mut visited = 0;
        for term in self.terms(inequality).iter().take_while(|term| !fits(term.reach, slack)) {
            let (lower, upper) = (trail.lower(term.view), trail.upper(term.view));
            let room = if lower == -TOP { slack } else { slack + term.times(lower) };
            if (bottomless == 0 || lower == -TOP) && term.times(upper) > room {
                let lit = term.view.at_most(saturate(floor_quotient(room, term.coefficient)));
                if trail.is_progress(lit) {
                    trail.set(lit, Reason::Linear { inequality: id, term: visited })?;
                }
            }
            visited += 1;
        }
        Ok(visited.into())
    }

    /// Bounds from before `position` that imply `lit`, as few and as weak as the slack allows.
    pub(super) fn explain(&self, id: u32, term: u32, lit: Lit, past: (&Trail, usize), out: &mut Vec<Lit>) {
        let (trail, position) = past;
        let inequality = &self.all[id as usize];
        let terms = self.terms(inequality);
        let mut excess = inequality.constant - 1;
        if let Some(bounded) = terms.get(term as usize) {
            excess += bounded.times((!lit).value());
            out.push(inequality.condition);
        }
        let others =
            || terms.iter().enumerate().filter(|&(index, _)| index != term as usize).map(|(_, term)| term);
        let start = out.len();
        for term in others() {
            let lower = trail.lower_before(term.view, position);
            excess += term.times(lower);
            out.push(term.view.at_least(lower));
        }
        let mut kept = out.len();
        for (index, term) in (start..out.len()).rev().zip(others().rev()) {
            let (lower, root) = (out[index].value(), trail.root_lower(term.view));
            let gain = term.times(lower) - term.times(root);
            if gain <= excess && root != -TOP {
                excess -= gain;
                continue;
            }
            let spare = (lower.abs_diff(root) - 1).min(i64::MAX as u64);
            let step = if spare == 0 {
                0
            } else {
                floor_quotient(excess, term.coefficient).min(spare.into()) as i64
            };
            excess -= term.times(step);
            kept -= 1;
            out[kept] = term.view.at_least(lower - step);
        }
        out.drain(start..kept);
    }
}

/// Rounds down, and avoids the slow 128-bit division where it can.
#[inline]
fn floor_quotient(dividend: i128, divisor: i64) -> i128 {
    match i64::try_from(dividend) {
        _ if divisor == 1 => dividend,
        Ok(dividend) => dividend.div_euclid(divisor).into(),
        Err(_) => dividend.div_euclid(divisor.into()),
    }
}
