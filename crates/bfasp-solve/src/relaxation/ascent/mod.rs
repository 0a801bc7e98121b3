//! Bounds and solutions for programs whose Boolean rules lead from priced choices to required atoms:
//! Steiner trees, delete-free plans, dominating sets and their like.
//!
//! The program becomes a [graph](super::graph). Rounds of dual ascent, heuristics and reductions shrink that
//! to a *core*. What they leave open goes to branch-and-bound on dual ascent and to branch-and-cut on
//! landmarks, which take turns with further rounds.
//!
//! Invariant: if any derivation is cheaper than the cutoff, the core holds an optimal one. All arithmetic
//! is in integers.

mod branching;
mod context;
mod covering;
mod edit;
mod improve;
mod instance;
mod ordering;
mod reduce;
mod roots;
#[cfg(test)]
mod tests;

use bfasp_program::{Num, Program};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::branching::Branching;
use self::context::Context;
use self::covering::Covering;
use self::edit::{Edit, Subproblem};
use self::improve::{WHOLE, construct, follow, search_locally};
use self::instance::Instance;
use self::reduce::{fix_by_reduced_costs, prepare, reduce};
use super::graph::{ArcId, Closure, Dual, Literal};
use super::verifier::Verifier;
use crate::api::Options;
use crate::portfolio::Incumbent;
use crate::presolve::size;
use crate::statistics::Statistics;

/// The ways to spend effort on the core.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    Round,
    Branching,
    Covering,
}

pub(super) struct Ascent {
    context: Context,
    /// The cheaper value of each Boolean that has a price.
    defaults: Vec<Literal>,
    /// `None` once nothing cheaper than the cutoff is left.
    core: Option<Subproblem>,
    constant: i64,
    ceiling: i64,
    bound: i64,
    rounds: u64,
    /// How many rounds in a row have gained nothing.
    failures: u64,
    /// The searches, once they have begun, and how many arcs the core had then.
    branching: Option<Branching>,
    covering: Option<Covering>,
    searched_size: usize,
    /// By turn: the work that it has had, each weighed by how little it deserves it.
    dues: [u64; 3],
    /// Of the searches that were begun afresh.
    statistics: Statistics,
}

impl Ascent {
    pub(super) fn new(program: &Program, options: &Options) -> Option<Ascent> {
        let Instance { problem, ledger, defaults, constant, ceiling, toll } = Instance::of(program)?;
        let mut context = Context {
            best: ledger.expand(Vec::new()),
            ledger,
            cutoff: ceiling,
            unverified: None,
            toll,
            is_faithful: true,
            tuning: options.tuning.relaxation,
            random: ChaCha8Rng::seed_from_u64(0),
            interrupt: options.interrupt.clone(),
            work: 200 * size(program) as u64,
            ascents: 0,
            nodes: 0,
        };
        let core = prepare(problem, &mut context);
        Some(Ascent {
            core,
            context,
            defaults,
            constant,
            ceiling,
            bound: 0,
            rounds: 0,
            failures: 0,
            branching: None,
            covering: None,
            searched_size: usize::MAX,
            dues: [0; 3],
            statistics: Statistics::default(),
        })
    }

    /// Works for about `budget`, and returns whether it has more to give.
    pub(super) fn run(&mut self, verifier: &mut Verifier, incumbent: &Incumbent, budget: u64) -> bool {
        let until = self.context.work + budget;
        while self.bound < self.context.cutoff
            && self.context.work < until
            && !self.context.interrupt.is_raised()
        {
            let known = incumbent.cost().finite().map(|cost| cost - self.constant);
            self.context.cutoff = known.map_or(self.context.cutoff, |known| known.min(self.context.cutoff));
            let turn = self.next_turn();
            self.take_turn(turn, until.min(self.context.work + self.context.work / 8));
            let name = ["dual-ascent", "ascent-branching", "landmark-cuts"][turn as usize];
            self.report(verifier, &incumbent.by(name));
            let has_had_its_turn =
                self.failures > 0 || self.context.work > self.context.tuning.unfaithful_work;
            if (!self.context.is_faithful && has_had_its_turn) || verifier.met_overflow {
                return false;
            }
        }
        self.bound < self.context.cutoff
    }

    /// No solution better than the best known costs less than this.
    pub(super) fn bound(&self) -> Num {
        let bound = self.bound.min(self.context.cutoff);
        if bound >= self.ceiling { Num::INFINITY } else { Num::clamped(bound + self.constant) }
    }

    pub(super) fn work(&self) -> u64 {
        self.context.work
    }

    pub(super) fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics;
        statistics += self.covering.as_ref().map(|covering| covering.tree.statistics()).unwrap_or_default();
        statistics.relaxation.ascents += self.context.ascents;
        statistics.relaxation.nodes += self.context.nodes;
        statistics
    }

    fn report(&mut self, verifier: &mut Verifier, incumbent: &Incumbent) {
        let context = &mut self.context;
        if let Some(cost) = context.unverified.take() {
            let literals = self.defaults.iter().copied().chain(context.ledger.literals(&context.best));
            let (before, solution) = (verifier.work, verifier.satisfying(literals));
            context.work += verifier.work - before;
            self.statistics.solutions +=
                u64::from(solution.is_some_and(|solution| incumbent.offer(solution)));
            context.is_faithful &= incumbent.cost() <= Num::clamped(cost + self.constant);
        }
        if !verifier.met_overflow {
            incumbent.prove(self.bound());
        }
    }

    /// Rounds go on while they gain. Then the searches begin, and begin afresh if the core shrinks much.
    fn next_turn(&mut self) -> Turn {
        let Some(core) = &self.core else { return Turn::Round };
        let size = core.graph.arcs.len();
        if size < self.searched_size / 3 * 2 {
            if self.failures < self.context.tuning.idle_ascents {
                return Turn::Round;
            }
            let old = self.covering.replace(Covering::new(core.clone(), &mut self.context));
            self.statistics += old.map(|covering| covering.tree.statistics()).unwrap_or_default();
            self.branching =
                core.graph.is_plain.then(|| Branching::new(core.clone(), self.bound, &mut self.context));
            (self.searched_size, self.dues) = (size, [self.context.work / 4, 0, 0]);
        }
        let turns = [Turn::Branching, Turn::Covering, Turn::Round].into_iter();
        let open = turns.filter(|&turn| turn != Turn::Branching || self.branching.is_some());
        open.min_by_key(|&turn| self.dues[turn as usize]).unwrap_or(Turn::Round)
    }

    /// How little branching and covering each deserve. Ascent is far cheaper than the simplex method, and on
    /// an undirected graph nearly as strong, so there branch-and-cut must show a much better bound.
    fn weights(&self) -> [u64; 2] {
        let (Some(branching), Some(covering), Some(core)) = (&self.branching, &self.covering, &self.core)
        else {
            return [1, 1];
        };
        let [ascent_gap, linear_gap] = [branching.bound(), covering.bound()]
            .map(|bound| self.context.cutoff - bound.min(self.context.cutoff));
        let lesser = self.context.tuning.lesser_search;
        match (core.graph.is_undirected, 2 * ascent_gap >= 3 * linear_gap) {
            (true, false) => [1, lesser],
            (true, true) => [1, 1],
            (false, false) => [lesser.div_ceil(2), 1],
            (false, true) => [lesser * lesser, 1],
        }
    }

    fn take_turn(&mut self, turn: Turn, until: u64) {
        let before = self.context.work;
        let [branching_weight, covering_weight] = self.weights();
        let (bound, weight) = match (turn, &mut self.branching, &mut self.covering) {
            (Turn::Branching, Some(branching), _) => {
                branching.run(&mut self.context, until);
                (branching.bound(), branching_weight)
            }
            (Turn::Covering, _, Some(covering)) => {
                covering.run(&mut self.context, until.saturating_sub(before).max(1));
                (covering.bound(), covering_weight)
            }
            _ => {
                self.core = self.core.take().and_then(|core| self.round(core));
                (if self.core.is_some() { 0 } else { i64::MAX }, (1 + self.failures).min(40))
            }
        };
        self.bound = self.bound.max(bound);
        self.dues[turn as usize] += weight * (self.context.work - before);
    }

    /// Reduces, ascends, looks for derivations near the dual, and prunes by its reduced costs.
    fn round(&mut self, core: Subproblem) -> Option<Subproblem> {
        let context = &mut self.context;
        let (start, size, gap) = (context.work, core.graph.arcs.len(), context.cutoff - self.bound);
        self.rounds += 1;
        if self.rounds == 1 {
            // A first solution comes before all else.
            construct(&core, core.graph.root, context, |_| WHOLE);
            return Some(core);
        }
        // On a large graph, reduced costs remove arcs more cheaply than reductions do, so they go first.
        let is_hasty = self.rounds == 2 && core.graph.size > context.tuning.large_graph;
        let core = if is_hasty { core } else { reduce(core, context)? };
        let dual = context.ascend(&core);
        self.bound = self.bound.max(core.paid + dual.bound);
        (self.bound < context.cutoff).then_some(())?;
        let mut derivations = follow(&core, &dual, context);
        // The heuristics wait until the graph has been pruned once.
        let allowance =
            if self.rounds > 2 { (context.work - start) * context.tuning.heuristic_share } else { 0 };
        if allowance > 0 && self.bound < context.cutoff {
            derivations.extend(search_locally(&core, context, allowance));
        }
        if allowance > 0 && self.bound < context.cutoff && core.graph.is_plain {
            let mut search =
                Branching::new(favoured_part(&core, &dual, &derivations, context), self.bound, context);
            search.run(context, context.work + allowance);
        }
        (self.bound < context.cutoff).then_some(())?;
        let mut edit = Edit::new(&core);
        fix_by_reduced_costs(
            &core.graph,
            &dual,
            context.cutoff - core.paid - dual.bound,
            &mut edit,
            &mut context.work,
        );
        let core = edit.finish(&mut context.work);
        let has_gained = is_hasty
            || 30 * core.graph.arcs.len() < 29 * size
            || context.cutoff - self.bound < gap - gap / 20;
        self.failures = if has_gained { 0 } else { self.failures + 1 };
        Some(core)
    }
}

/// The part of the core that the dual favours or these derivations use: ascend-and-prune (Polzin and
/// Daneshmand, 2001), with recombination.
fn favoured_part(core: &Subproblem, dual: &Dual, derivations: &[ArcId], context: &mut Context) -> Subproblem {
    let graph = &core.graph;
    let mut is_favoured: Vec<_> = dual.reduced.iter().map(|&reduced| reduced == 0).collect();
    derivations.iter().for_each(|&arc| is_favoured[arc] = true);
    if graph.is_undirected {
        let reached = Closure::from(graph, dual.root, |arc| is_favoured[arc]);
        let mut is_near: Vec<_> = graph.atoms().map(|atom| reached.has(atom)).collect();
        derivations.iter().for_each(|&arc| is_near[graph.arcs[arc].head] = true);
        is_favoured = graph.arcs.iter().map(|arc| is_near[arc.head] && is_near[arc.tails[0].atom]).collect();
    }
    let mut edit = Edit::new(core);
    graph.arc_ids().filter(|&arc| !is_favoured[arc]).for_each(|arc| edit.remove(arc));
    edit.finish(&mut context.work)
}
