//! What all who work on one objective know together.

use std::sync::{Arc, Mutex, MutexGuard};

use bfasp_program::{Num, Sense};

use crate::Solution;
use crate::solver::flip;

/// The best solution and the best proven bound. Both are in terms of cost: the objective, negated
/// if it is to be maximised.
#[derive(Debug)]
pub(crate) struct Incumbent {
    sense: Sense,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    best: Option<Arc<Solution>>,
    cost: Num,
    bound: Num,
}

impl Incumbent {
    pub(crate) fn new(sense: Sense) -> Incumbent {
        Incumbent {
            sense,
            state: Mutex::new(State { best: None, cost: Num::INFINITY, bound: Num::NEG_INFINITY }),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    pub(crate) fn best(&self) -> Option<Arc<Solution>> {
        self.state().best.clone()
    }

    /// The best solution's cost, or infinity.
    pub(crate) fn cost(&self) -> Num {
        self.state().cost
    }

    /// No solution costs less. It is never above the best cost.
    pub(crate) fn bound(&self) -> Num {
        let state = self.state();
        state.bound.min(state.cost)
    }

    /// Keeps a solution if it is the best so far, and returns whether it is.
    pub(crate) fn offer(&self, solution: Solution) -> bool {
        let (cost, mut state) = (flip(self.sense, solution.objective.unwrap_or_default()), self.state());
        let improves = cost < state.cost;
        if improves {
            (state.best, state.cost) = (Some(Arc::new(solution)), cost);
        }
        improves
    }

    /// Records that no solution better than the best costs less than `bound`.
    pub(crate) fn prove(&self, bound: Num) {
        let mut state = self.state();
        state.bound = state.bound.max(bound);
    }
}
