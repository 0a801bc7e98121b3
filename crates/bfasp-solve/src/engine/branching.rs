//! Which variable to decide next, and which way.

use super::{Lit, Trail, View};

const ABSENT: u32 = u32::MAX;
/// A domain wider than this is halved, not tried from one end.
const NARROW: u64 = 16;
/// A variable with a wider domain than this is decided late. Bounds that conflicts teach about it
/// would come one small step at a time, while the other variables settle the shape of the problem.
pub(crate) const WIDE: u64 = 1 << 16;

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
    /// Values that take precedence over the phases, by variable.
    pub(super) guide: Vec<i64>,
    /// A conflict adds one more than this to an activity.
    increment: f64,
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
        self.set_phase(view, value);
        self.insert(view.variable());
        self.late_cursor = 0;
    }

    /// Notes that a literal took part in a conflict.
    #[inline]
    pub(super) fn bump(&mut self, lit: Lit) {
        self.variables[lit.view().variable()].pivot = lit.is(!lit.view().is_negated()).value();
        self.boost(lit.view(), 1.0);
    }

    /// Adds the activity of so many conflicts.
    #[inline]
    pub(super) fn boost(&mut self, view: View, conflicts: f64) {
        let variable = &mut self.variables[view.variable()];
        variable.activity += conflicts * (1.0 + self.increment);
        if variable.position != ABSENT {
            let position = variable.position as usize;
            self.sift_up(position);
        }
    }

    /// Makes past conflicts count for less.
    pub(super) fn decay(&mut self, factor: f64) {
        self.increment = (1.0 + self.increment) / factor - 1.0;
        if self.increment > 1e100 {
            self.variables.iter_mut().for_each(|variable| variable.activity *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    pub(super) fn next_decision(&mut self, trail: &Trail) -> Option<Lit> {
        loop {
            let view = View::of_variable(*self.heap.first()? as usize);
            if trail.fixed(view).is_none() {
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
        Some(self.late[self.late_cursor])
            .filter(|view| view.variable() < count)
            .map(|view| self.split(view, trail))
    }

    fn split(&self, view: View, trail: &Trail) -> Lit {
        let (lower, upper) = (trail.lower(view), trail.upper(view));
        let Variable { phase, pivot, .. } = self.variables[view.variable()];
        let goal = self.guide.get(view.variable()).copied().unwrap_or(phase);
        let pivot = if lower < pivot && pivot <= upper && upper.abs_diff(lower) <= WIDE {
            pivot
        } else if (lower..=upper).contains(&goal) || upper.abs_diff(lower) <= NARROW {
            goal.clamp(lower + 1, upper)
        } else {
            lower.midpoint(upper).max(lower + 1)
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
        first > second || (first == second && a < b)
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
