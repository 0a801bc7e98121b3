//! Each part of the ascent alone, on graphs whose optimum is known by trying every choice.

use bfasp_program::Program;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::branching::Branching;
use super::context::Context;
use super::covering::Covering;
use super::edit::{Edit, Subproblem};
use super::reduce::{fix_by_reduced_costs, reduce};
use super::{Ascent, Verifier};
use crate::api::Options;
use crate::relaxation::graph::{Arc, Atom, Graph, Origin};
use crate::relaxation::tests::{Draft, cost, draw, seeds, shrunk, solutions};

/// The least cost of a derivation, by branch-and-cut on the graph as it is.
fn covered(problem: &Subproblem, context: &mut Context, cutoff: i64) -> i64 {
    context.cutoff = cutoff;
    let mut covering = Covering::new(problem.clone(), context);
    while covering.bound() < context.cutoff {
        covering.run(context, 10_000);
    }
    context.nodes += covering.tree.statistics().relaxation.nodes.saturating_sub(1);
    context.cutoff
}

fn branched(problem: &Subproblem, context: &mut Context, cutoff: i64) -> i64 {
    context.cutoff = cutoff;
    Branching::new(problem.clone(), 0, context).run(context, u64::MAX);
    context.cutoff
}

fn prepared(program: &Program, options: &Options) -> Option<(Subproblem, Ascent)> {
    let mut ascent = Ascent::new(program, options)?;
    Some((ascent.core.take()?, ascent))
}

#[test]
fn searches_reductions_and_reduced_costs_each_keep_the_optimum() {
    let (mut undirected, mut shrinkage) = (0, 0);
    for family in [Draft::trees, Draft::plans, Draft::cascades] {
        for seed in seeds(12) {
            let program = draw(family, 1000 + seed);
            let (Some(best), Some((problem, mut ascent))) =
                (solutions(&program).into_iter().next(), prepared(&program, &shrunk()))
            else {
                continue;
            };
            let (optimum, context) = (cost(&program, &best).raw() - ascent.constant, &mut ascent.context);
            assert_eq!(covered(&problem, context, ascent.ceiling), optimum, "seed {seed}");
            assert_eq!(branched(&problem, context, optimum + 1), optimum, "seed {seed}");
            let literals = ascent.defaults.iter().copied().chain(context.ledger.literals(&context.best));
            assert_eq!(
                Verifier::new(&program, Default::default()).satisfying(literals).unwrap().objective,
                best.objective,
                "seed {seed}"
            );

            context.cutoff = optimum + 1;
            let reduced = reduce(problem.clone(), context).unwrap();
            let (dual, mut edit) = (context.ascend(&problem), Edit::new(&problem));
            assert!(problem.paid + dual.bound <= optimum, "seed {seed}");
            fix_by_reduced_costs(
                &problem.graph,
                &dual,
                optimum + 1 - problem.paid - dual.bound,
                &mut edit,
                &mut 0,
            );
            for smaller in [reduced, edit.finish(&mut 0)] {
                assert_eq!(covered(&smaller, context, ascent.ceiling), optimum, "seed {seed}");
                shrinkage += problem.graph.arcs.len() - smaller.graph.arcs.len();
            }
            undirected += usize::from(problem.graph.is_undirected);
        }
    }
    assert!(undirected > 2 && shrinkage > 200, "{undirected} were undirected, and {shrinkage} arcs went");
}

/// Goals that are adjacent only to other atoms leave gaps, which graphs small enough to enumerate lack.
#[test]
fn the_two_searches_agree_where_they_have_to_branch() {
    let program = draw(Draft::trees, 0);
    let (mut ascent, mut nodes) = (Ascent::new(&program, &shrunk()).unwrap(), [0, 0]);
    for seed in seeds(12) {
        let (mut random, is_undirected) = (ChaCha8Rng::seed_from_u64(seed), seed % 2 == 0);
        let mut arcs = Vec::new();
        for head in 1..30 {
            for _ in 0..3 {
                let tail = if head > 12 { random.random_range(1..=12) } else { random.random_range(0..head) };
                let (ends, cost) = ([Atom(tail), Atom(head)], random.random_range(10..13));
                let ways =
                    [(ends[0], ends[1]), (ends[1], ends[0])].into_iter().take(1 + usize::from(is_undirected));
                arcs.extend(ways.map(|(tail, head)| Arc::plain(tail, head, cost, Origin::NONE)));
            }
        }
        let graph = Graph::new(Atom(0), arcs, (0..30).map(|atom| atom > 12).collect(), is_undirected);
        let (problem, context) = (Subproblem { graph, paid: 0, taken: Origin::NONE }, &mut ascent.context);
        let optimum = covered(&problem, context, 1000);
        nodes[0] += std::mem::take(&mut context.nodes);
        assert_eq!(branched(&problem, context, optimum + 1), optimum, "seed {seed}");
        nodes[1] += std::mem::take(&mut context.nodes);
    }
    assert!(nodes.iter().all(|&nodes| nodes > 0), "{nodes:?}");
}

#[test]
fn a_toll_on_the_roots_makes_the_bound_exact_for_connected_domination() {
    for seed in seeds(8) {
        let program = draw(Draft::dominations, seed);
        let (problem, mut ascent) = prepared(&program, &Options::default()).unwrap();
        let optimum = branched(&problem, &mut ascent.context, ascent.ceiling) + ascent.constant;
        let best = solutions(&program).first().map(|best| cost(&program, best).raw());
        assert!(best.is_none_or(|best| best == optimum), "seed {seed}");
    }
}
