//! The trait that strategies implement, and the list that the command line chooses from.

use std::sync::Arc;

use crate::strategies::{BottomUp, Exhaustive, Magic, MagicBounds, MagicUnstratified};
use crate::{Analysis, Draft, Plan};

/// A way of choosing which instances of a model's rules to ground.
///
/// A strategy only plans; one shared engine does the work. Here is bottom-up grounding:
///
/// ```
/// use bfasp_ground::{Analysis, Draft, Plan, Strategy};
///
/// struct Useful;
///
/// impl Strategy for Useful {
///     fn name(&self) -> &str {
///         "useful"
///     }
///
///     fn description(&self) -> &str {
///         "the instances that can justify something"
///     }
///
///     fn plan(&self, analysis: &Analysis, _query: &Draft) -> Plan {
///         let mut plan = Plan::default();
///         for rule in analysis.rules() {
///             plan.keep(rule, rule.condition().clone());
///         }
///         plan
///     }
/// }
/// ```
pub trait Strategy: Send + Sync {
    /// What `--strategy` and sweep configs call it.
    fn name(&self) -> &str;

    /// One line on what it keeps.
    fn description(&self) -> &str;

    /// Whether it keeps the shown solutions and the optimum of every valid program.
    fn is_sound(&self) -> bool {
        true
    }

    /// Chooses each rule's condition and the first query.
    ///
    /// `query` holds the ground constraints, the objective and the shown variables, and no rules.
    fn plan(&self, analysis: &Analysis<'_>, query: &Draft) -> Plan;

    /// A last look at the ground program: for each of its rules, whether to keep it.
    fn prune(&self, _analysis: &Analysis<'_>, _ground: &Draft) -> Option<Vec<bool>> {
        None
    }
}

/// Strategies by name. The default holds the built-in ones.
#[derive(Clone)]
pub struct Registry {
    strategies: Vec<Arc<dyn Strategy>>,
}

impl Default for Registry {
    fn default() -> Registry {
        let empty = Registry { strategies: Vec::new() };
        empty.with(Exhaustive).with(BottomUp).with(Magic).with(MagicUnstratified).with(MagicBounds)
    }
}

impl Registry {
    /// Adds a strategy, in place of any that has its name.
    #[must_use]
    pub fn with(mut self, strategy: impl Strategy + 'static) -> Registry {
        self.strategies.retain(|known| known.name() != strategy.name());
        self.strategies.push(Arc::new(strategy));
        self
    }

    /// The strategy of this name.
    pub fn get(&self, name: &str) -> Option<&dyn Strategy> {
        self.iter().find(|strategy| strategy.name() == name)
    }

    /// The strategies, in the order of their adding.
    pub fn iter(&self) -> impl Iterator<Item = &dyn Strategy> {
        self.strategies.iter().map(|strategy| &**strategy)
    }

    /// The fastest sound strategy that is built in.
    pub fn default_strategy(&self) -> &dyn Strategy {
        self.get(MagicBounds.name()).unwrap_or(&MagicBounds)
    }
}
