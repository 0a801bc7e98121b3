//! The bounds of all variables, and the history of how they got there.
//!
//! Invariants: no domain is empty, since a bound that would cross the other is a [`Conflict`] and is not set.
//! Events are in order of level, and each raises its view from where the view's last event left it. Every
//! level but that of the assumptions begins with its decision.

use super::{Lit, View};
use crate::tuning::EngineTuning;

const NO_EVENT: u32 = u32::MAX;
/// In a stored reason, these stand for the engine's own reasoning, or its caller's, in place of a propagator.
pub(super) const CYCLE: u32 = u32::MAX - 2;
pub(super) const OUTSIDE: u32 = u32::MAX - 1;
pub(super) const DISEQUALITY: u32 = u32::MAX;

/// Why a bound holds. Most reasons are turned into literals only if a conflict asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A decision, an assumption, or a fact at the root.
    Given,
    Clause(u32),
    /// An inequality bounded one of its terms, or (past the last term) refuted its condition.
    Linear {
        inequality: u32,
        term: u32,
    },
    /// A propagator will explain, given its own note.
    Lazy {
        propagator: u32,
        note: u32,
    },
    /// Literals that a propagator left in the trail's store.
    Stored {
        propagator: u32,
        start: u32,
    },
}

/// A lower bound rose.
#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub(super) view: View,
    pub(super) old: i64,
    pub(super) new: i64,
    pub(super) reason: Reason,
    pub(super) level: u32,
    /// How often the view rose before in the same round of propagation.
    pub(super) repeats: u32,
    previous: u32,
}

/// A literal had to hold for this reason, but is false.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict {
    pub(super) lit: Lit,
    pub(super) reason: Reason,
}

#[derive(Clone, Copy, Debug)]
struct Checkpoint {
    events: usize,
    stored: usize,
}

/// Lower bounds by view; an upper bound is the lower bound of the negated view.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trail {
    lower: Vec<i64>,
    root: Vec<i64>,
    /// The last event of each view.
    latest: Vec<u32>,
    pub(super) events: Vec<Event>,
    levels: Vec<Checkpoint>,
    /// Eager explanations, each ended by [`Lit::FALSE`].
    stored: Vec<Lit>,
    round_start: u32,
    /// How many events there have ever been.
    pub(super) moves: u64,
    pub(super) tuning: EngineTuning,
}

impl Trail {
    pub(super) fn add_variable(&mut self, lower: i64, upper: i64) -> View {
        let view = View::of_variable(self.variable_count());
        self.lower.extend([lower, -upper]);
        self.root.extend([lower, -upper]);
        self.latest.extend([NO_EVENT; 2]);
        view
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.lower.len() / 2
    }

    #[inline]
    pub(crate) fn lower(&self, view: View) -> i64 {
        self.lower[view.index()]
    }

    #[inline]
    pub(crate) fn upper(&self, view: View) -> i64 {
        -self.lower(-view)
    }

    #[inline]
    pub(crate) fn root_lower(&self, view: View) -> i64 {
        self.root[view.index()]
    }

    /// How far apart the bounds are at the root.
    #[inline]
    pub(crate) fn root_width(&self, view: View) -> u64 {
        self.root_lower(view).abs_diff(-self.root_lower(-view))
    }

    #[inline]
    pub(crate) fn fixed(&self, view: View) -> Option<i64> {
        Some(self.lower(view)).filter(|&lower| lower == self.upper(view))
    }

    #[inline]
    pub(crate) fn is_true(&self, lit: Lit) -> bool {
        self.lower(lit.view()) >= lit.value()
    }

    #[inline]
    pub(crate) fn is_false(&self, lit: Lit) -> bool {
        self.upper(lit.view()) < lit.value()
    }

    #[inline]
    pub(crate) fn holds_at_root(&self, lit: Lit) -> bool {
        self.root_lower(lit.view()) >= lit.value()
    }

    /// The literal that states a view's present lower bound.
    #[inline]
    pub(crate) fn lower_lit(&self, view: View) -> Lit {
        view.at_least(self.lower(view))
    }

    /// How many decisions are in force. All assumptions together count as one.
    #[inline]
    pub(crate) fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// The lower bound just before the event at `position`.
    #[inline]
    pub(crate) fn lower_before(&self, view: View, position: usize) -> i64 {
        let (mut bound, mut event) = (self.lower(view), self.latest[view.index()]);
        while event != NO_EVENT && event as usize >= position {
            (bound, event) = (self.events[event as usize].old, self.events[event as usize].previous);
        }
        bound
    }

    /// The event that made a true literal true, unless it holds at the root.
    #[inline]
    pub(crate) fn cause(&self, lit: Lit) -> Option<usize> {
        debug_assert!(self.is_true(lit), "{lit:?} does not hold");
        if self.holds_at_root(lit) {
            return None;
        }
        let mut event = self.latest[lit.view().index()] as usize;
        while self.events[event].old >= lit.value() {
            event = self.events[event].previous as usize;
        }
        Some(event)
    }

    /// The events of a view, latest first.
    pub(crate) fn history(&self, view: View) -> impl Iterator<Item = usize> {
        let exists = |event: u32| (event != NO_EVENT).then_some(event as usize);
        std::iter::successors(exists(self.latest[view.index()]), move |&event| {
            exists(self.events[event].previous)
        })
    }

    pub(super) fn level_of(&self, lit: Lit) -> u32 {
        self.cause(lit).map_or(0, |event| self.events[event].level)
    }

    /// Makes a literal true.
    #[inline]
    pub(super) fn set(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        let (view, new) = (lit.view(), lit.value());
        let old = self.lower(view);
        if old >= new {
            return Ok(());
        }
        if self.is_false(lit) {
            return Err(Conflict { lit: view.at_least(self.upper(view) + 1), reason });
        }
        debug_assert!(self.events.last().is_none_or(|last| last.level <= self.level()));
        let (level, repeats) = (self.level(), self.repeats(view));
        let previous = std::mem::replace(&mut self.latest[view.index()], self.events.len() as u32);
        self.events.push(Event { view, old, new, reason, level, repeats, previous });
        self.lower[view.index()] = new;
        self.moves += 1;
        if level == 0 {
            self.root[view.index()] = new;
        }
        Ok(())
    }

    #[inline]
    fn repeats(&self, view: View) -> u32 {
        match self.latest[view.index()] {
            event if event == NO_EVENT || event < self.round_start => 0,
            event => self.events[event as usize].repeats + 1,
        }
    }

    /// Whether a literal is news, and not one more small step of a bound that creeps.
    /// Search splits the domains that propagation leaves that way.
    #[inline]
    pub(crate) fn is_progress(&self, lit: Lit) -> bool {
        let (lower, upper) = (self.lower(lit.view()), self.upper(lit.view()));
        lit.value() > lower
            && (self.repeats(lit.view()) < self.tuning.creeping_steps
                || lit.value().abs_diff(lower) > upper.abs_diff(lower) / 64)
    }

    pub(super) fn begin_round(&mut self) {
        self.round_start = self.events.len() as u32;
    }

    pub(super) fn round_length(&self) -> usize {
        self.events.len() - self.round_start as usize
    }

    pub(super) fn store(&mut self, propagator: u32, because: impl IntoIterator<Item = Lit>) -> Reason {
        let start = self.stored.len() as u32;
        if !self.levels.is_empty() {
            self.stored.extend(because.into_iter().chain([Lit::FALSE]));
        }
        Reason::Stored { propagator, start }
    }

    pub(super) fn stored(&self, start: u32) -> impl Iterator<Item = Lit> {
        self.stored[start as usize..].iter().copied().take_while(|&lit| lit != Lit::FALSE)
    }

    pub(super) fn push_level(&mut self) {
        self.levels.push(Checkpoint { events: self.events.len(), stored: self.stored.len() });
    }

    /// The literal that opened a level.
    pub(super) fn decision(&self, level: u32) -> Lit {
        let event = &self.events[self.length_at(level - 1)];
        event.view.at_least(event.new)
    }

    /// How many events stay on going back to a lower level.
    pub(super) fn length_at(&self, level: u32) -> usize {
        self.levels[level as usize].events
    }

    /// Goes back to a lower level, and reports each variable that is freed, with its value.
    pub(super) fn backtrack(&mut self, level: u32, mut freed: impl FnMut(View, i64)) {
        let Checkpoint { events, stored } = self.levels[level as usize];
        for event in self.events.drain(events..).rev() {
            if event.new == -self.lower[(-event.view).index()] {
                freed(event.view, event.new);
            }
            debug_assert_eq!(self.lower[event.view.index()], event.new);
            self.lower[event.view.index()] = event.old;
            self.latest[event.view.index()] = event.previous;
        }
        self.stored.truncate(stored);
        self.levels.truncate(level as usize);
    }
}
