//! Which variable to decide next, and which way: by activity (Moskewicz et al., *Chaff*, 2001), toward saved
//! and target phases (Biere and Fleury, 2020).
//!
//! Invariant: every open variable whose role is [`Role::Decision`] is in the heap.

use std::collections::BTreeSet;

use super::{Lit, Trail, View};
use crate::tuning::EngineTuning;

const ABSENT: u32 = u32::MAX;

/// When search decides a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// By its activity in conflicts.
    Decision,
    /// In order of creation, once the others are fixed and the earlier costly propagators have settled.
    Late,
    /// Never: a propagator settles it, or its lower bound is a value that suits it.
    Derived,
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    activity: f64,
    /// The value to head for: the last one it had.
    phase: i64,
    /// The split `variable >= pivot` that last took part in a conflict.
    pivot: i64,
    position: u32,
    role: Role,
}

/// Variables in a heap by activity.
#[derive(Debug, Default)]
pub(super) struct Brancher {
    variables: Vec<Variable>,
    heap: Vec<u32>,
    late: Vec<View>,
    /// The late variables before this one are fixed.
    late_cursor: usize,
    /// The late variables whose decisions have failed. They are halved in turn, widest first, so
    /// that a conflict rules out a large box. The others go straight to their first phase.
    contested: BTreeSet<View>,
    /// Values that take precedence over the phases, by variable.
    pub(super) guide: Vec<Option<i64>>,
    /// The phases of the longest trail without a conflict, while search heads for that.
    target: Vec<i64>,
    target_length: usize,
    /// The variables before this one precede all others, whatever their activity.
    favoured: u32,
    /// A conflict adds one more than this to an activity.
    increment: f64,
    pub(super) tuning: EngineTuning,
}

impl Brancher {
    pub(super) fn add_variable(&mut self, phase: i64, role: Role) {
        let variable = self.variables.len();
        self.variables.push(Variable { activity: 0.0, phase, pivot: i64::MIN, position: ABSENT, role });
        self.insert(variable);
        self.late.extend((role == Role::Late).then(|| View::of_variable(variable)));
    }

    pub(super) fn set_phase(&mut self, view: View, value: i64) {
        self.variables[view.variable()].phase = if view.is_negated() { -value } else { value };
    }

    /// Takes back a variable that had this value.
    #[inline]
    pub(super) fn free(&mut self, view: View, value: i64) {
        if self.variables[view.variable()].role == Role::Decision {
            self.set_phase(view, value);
            self.insert(view.variable());
        }
        self.late_cursor = 0;
    }

    /// Notes that a literal took part in a conflict.
    #[inline]
    pub(super) fn bump(&mut self, lit: Lit) {
        let variable = &mut self.variables[lit.view().variable()];
        variable.pivot = lit.is(!lit.view().is_negated()).value();
        variable.activity += 1.0 + self.increment;
        if variable.position != ABSENT {
            let position = variable.position as usize;
            self.sift_up(position);
        }
    }

    /// Makes past conflicts count for less.
    pub(super) fn decay(&mut self) {
        self.increment = (1.0 + self.increment) / self.tuning.activity_decay - 1.0;
        if self.increment > 1e100 {
            self.variables.iter_mut().for_each(|variable| variable.activity *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    pub(super) fn next_decision(&mut self, trail: &Trail) -> Option<Lit> {
        loop {
            let view = View::of_variable(*self.heap.first()? as usize);
            if trail.fixed(view).is_none() {
                debug_assert_eq!(self.variables[view.variable()].position, 0);
                return Some(self.split(view, trail));
            }
            self.pop();
        }
    }

    /// A decision on a late variable among the first `count` variables.
    pub(super) fn next_late_decision(&mut self, trail: &Trail, count: usize) -> Option<Lit> {
        while trail.fixed(*self.late.get(self.late_cursor)?).is_some() {
            self.late_cursor += 1;
        }
        let next = Some(self.late[self.late_cursor]).filter(|view| view.variable() < count)?;
        let width = |view: &View| trail.upper(*view).abs_diff(trail.lower(*view));
        let contested =
            self.contested.range(..View::of_variable(count)).copied().filter(|view| width(view) > 0);
        let widest = contested.max_by_key(width);
        // Before any halving, the Booleans settle which inequalities hold.
        let open = self.late[self.late_cursor..].iter().copied().take_while(|view| view.variable() < count);
        let is_switch = |view: &View| width(view) == 1 && trail.root_width(*view) == 1;
        let view = widest
            .map_or(next, |widest| open.take(self.tuning.switch_horizon).find(is_switch).unwrap_or(widest));
        let goal = self.variables[view.variable()].phase;
        let pivot = if widest.is_some() {
            middle(view, trail)
        } else {
            goal.clamp(trail.lower(view) + 1, trail.upper(view))
        };
        Some(view.at_least(pivot).is(goal >= pivot))
    }

    /// If `is_on`, makes search head for the first `length` events, should they be the most so far.
    pub(super) fn aim(&mut self, is_on: bool, trail: &Trail, length: usize) {
        if !is_on {
            self.target.clear();
            self.target_length = 0;
        } else if length > self.target_length && self.guide.is_empty() {
            self.target_length = length;
            self.target.extend(self.variables[self.target.len()..].iter().map(|variable| variable.phase));
            for view in trail.events[..length].iter().map(|event| View::of_variable(event.view.variable())) {
                let target = &mut self.target[view.variable()];
                *target = (*target).clamp(trail.lower(view), trail.upper(view));
            }
        }
    }

    /// Decides the first `count` variables before any others.
    pub(super) fn favour(&mut self, count: u32) {
        if std::mem::replace(&mut self.favoured, count) != count {
            (0..self.heap.len()).for_each(|position| self.sift_up(position));
        }
    }

    /// Forgets all activity, and puts these views first, in order.
    pub(super) fn rank(&mut self, views: impl ExactSizeIterator<Item = View>) {
        self.variables.iter_mut().for_each(|variable| variable.activity = 0.0);
        let count = views.len() as f64;
        for (position, view) in views.enumerate() {
            self.variables[view.variable()].activity = 1.0 - position as f64 / count;
        }
        self.increment = 0.0;
        (0..self.heap.len()).for_each(|position| self.sift_up(position));
    }

    /// Notes that a decision on this view led to a conflict.
    pub(super) fn blame(&mut self, view: View) {
        if self.variables[view.variable()].role == Role::Late {
            self.contested.insert(View::of_variable(view.variable()));
        }
    }

    fn split(&self, view: View, trail: &Trail) -> Lit {
        let (lower, upper) = (trail.lower(view), trail.upper(view));
        let Variable { phase, pivot, .. } = self.variables[view.variable()];
        let guide = self.guide.get(view.variable()).copied().flatten();
        let goal = guide.or(self.target.get(view.variable()).copied()).unwrap_or(phase);
        let pivot = if lower < pivot && pivot <= upper {
            pivot
        } else if (lower..=upper).contains(&goal) || upper.abs_diff(lower) <= self.tuning.narrow {
            goal.clamp(lower + 1, upper)
        } else {
            middle(view, trail)
        };
        view.at_least(pivot).is(goal >= pivot)
    }

    #[inline]
    fn insert(&mut self, variable: usize) {
        if self.variables[variable].position == ABSENT && self.variables[variable].role == Role::Decision {
            self.heap.push(variable as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// Whether `a` is decided before `b`. Ties go to the variable made first.
    #[inline]
    fn precedes(&self, a: u32, b: u32) -> bool {
        let (first, second) = (self.variables[a as usize].activity, self.variables[b as usize].activity);
        if (a < self.favoured) != (b < self.favoured) {
            a < b
        } else {
            first > second || (first == second && a < b)
        }
    }

    #[inline]
    fn place(&mut self, variable: u32, position: usize) {
        self.heap[position] = variable;
        self.variables[variable as usize].position = position as u32;
    }

    fn sift_up(&mut self, mut position: usize) {
        let variable = self.heap[position];
        while position > 0 && self.precedes(variable, self.heap[(position - 1) / 2]) {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(variable, position);
    }

    fn pop(&mut self) {
        let top = self.heap.swap_remove(0);
        self.variables[top as usize].position = ABSENT;
        let Some(&variable) = self.heap.first() else { return };
        let mut position = 0;
        while let Some(&left) = self.heap.get(2 * position + 1) {
            let right_first =
                self.heap.get(2 * position + 2).is_some_and(|&right| self.precedes(right, left));
            let child = 2 * position + 1 + usize::from(right_first);
            if !self.precedes(self.heap[child], variable) {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(variable, position);
    }
}

/// The lowest value of the upper half of a domain.
fn middle(view: View, trail: &Trail) -> i64 {
    trail.lower(view).midpoint(trail.upper(view)).max(trail.lower(view) + 1)
}
