//! A program's costs and constraints as a graph with priced arcs.
//!
//! Invariant: for every solution of the program, some arcs derive the goals at a cost that, with the
//! constant, is no higher than that solution's, and is below the ceiling. What the graph cannot say is
//! left out, so the converse holds only of some programs, and each candidate is verified.

use bfasp_program::{Operand, Program, Sense};
use rustc_hash::FxHashMap;

use super::edit::Subproblem;
use super::roots::price_roots;
use crate::presolve::{Ranges, is_boolean, open_sums};
use crate::relaxation::graph::{Arc, Extraction, Form, Graph, Ledger, Literal, Meaning, Origin};
use crate::relaxation::linear::LARGEST;

pub(super) struct Instance {
    pub(super) problem: Subproblem,
    pub(super) ledger: Ledger,
    /// The cheaper value of each Boolean that has a price.
    pub(super) defaults: Vec<Literal>,
    pub(super) constant: i64,
    pub(super) ceiling: i64,
    /// What each arc that chooses a root bears, or zero.
    pub(super) toll: i64,
}

/// The cost as a constant and a price on each of some literals.
struct Prices {
    constant: i128,
    /// In the order of the objective.
    literals: Vec<(Literal, i64)>,
}

impl Prices {
    /// Terms that are not Boolean count at their least.
    fn of(program: &Program) -> Option<Prices> {
        let objective = program.objective()?;
        let sign = if objective.sense == Sense::Minimize { 1 } else { -1 };
        let (constant, terms) = open_sums(program, &[(sign, objective.value)])?;
        let (booleans, others): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|&(_, term)| is_boolean(program, term));
        let mut prices = Prices { constant: constant.into(), literals: Vec::new() };
        let (mut weights, mut places) = (Vec::<(Operand, i128)>::new(), FxHashMap::default());
        for (weight, term) in booleans {
            let (Literal { operand, holds }, weight) =
                (Literal::new(program, term, true), i128::from(weight));
            let place = *places.entry(operand).or_insert(weights.len());
            weights.resize(places.len(), (operand, 0));
            weights[place].1 += if holds { weight } else { -weight };
            prices.constant += if holds { 0 } else { weight };
        }
        for (operand, weight) in weights.into_iter().filter(|&(_, weight)| weight != 0) {
            prices.constant += weight.min(0);
            prices.literals.push((Literal { operand, holds: weight > 0 }, weight.abs().try_into().ok()?));
        }
        if !others.is_empty() && !prices.literals.is_empty() {
            let ranges = Ranges::declared(program);
            for (weight, term) in others {
                let least = if weight > 0 { ranges.of(term).lo } else { ranges.of(term).hi };
                prices.constant =
                    prices.constant.checked_add(i128::from(weight) * i128::from(least.finite()?))?;
            }
        }
        Some(prices)
    }
}

impl Instance {
    /// `None` if no rule lies between the prices and the goals, or the graph would say too little.
    pub(super) fn of(program: &Program) -> Option<Instance> {
        let Prices { constant, literals } = Prices::of(program)?;
        let total: i128 = literals.iter().map(|&(_, price)| i128::from(price)).sum();
        if total == 0 || total > (LARGEST / 4).into() || constant.abs() > 1 << 60 || program.rule_count() == 0
        {
            return None;
        }
        let (total, mut extraction) = (total as i64, Extraction::new(program)?);
        for &condition in program.constraints() {
            extraction.require(Literal::new(program, condition, true));
        }
        let defaults = literals.iter().map(|&(literal, _)| !literal).collect();
        // A price for missing an atom is a goal that can be bought outright.
        let (mut prices, mut penalties) = (FxHashMap::default(), Vec::new());
        for (literal, price) in literals {
            if matches!((!literal).form(program), Form::Leaf | Form::Constant(_)) {
                prices.insert(literal, price);
            } else {
                let (wanted, goal) = (extraction.atom(!literal), extraction.add_atom(Meaning::Inner));
                extraction.goals.push(goal);
                extraction.arcs.push(Arc::plain(wanted, goal, 0, Origin::NONE));
                penalties.push(Arc::plain(Extraction::ROOT, goal, price, Origin::NONE));
            }
        }
        extraction.meanings.iter().find(|meaning| matches!(meaning, Meaning::Founded(_)))?;
        extraction.arcs.extend(penalties);
        let price = |literal| prices.get(&literal).copied().unwrap_or(0);
        let toll = if price_roots(program, &mut extraction, total + 1, price) { total + 1 } else { 0 };
        let ledger = extraction.price_leaves(price);
        price_atoms(program, &mut extraction, price);
        extraction.anchor_purchases(std::iter::empty());
        let graph = extraction.into_graph();
        (!has_weights(&graph) && !only_counts_goals(&graph)).then_some(())?;
        let problem = Subproblem { graph, paid: 0, taken: Origin::NONE };
        Some(Instance {
            problem,
            ledger,
            defaults,
            constant: constant as i64 - toll,
            ceiling: total + toll + 1,
            toll,
        })
    }
}

/// A founded Boolean with a price of its own is derived in two steps, of which the second bears it.
fn price_atoms(program: &Program, extraction: &mut Extraction, price: impl Fn(Literal) -> i64) {
    let (mut entrances, mut tolls) = (vec![None; extraction.meanings.len()], Vec::new());
    for atom in extraction.atoms() {
        if let Meaning::Founded(var) = extraction.meanings[atom]
            && let cost @ 1.. = price(Literal::moved(program, var))
        {
            let entrance = extraction.add_atom(Meaning::Inner);
            entrances[atom] = Some(entrance);
            tolls.push(Arc::plain(entrance, atom, cost, Origin::NONE));
        }
    }
    extraction.arcs.iter_mut().for_each(|arc| arc.head = entrances[arc.head].unwrap_or(arc.head));
    extraction.arcs.extend(tolls);
}

/// Whether some arc weighs its tails unequally. Landmarks say little of such arcs.
fn has_weights(graph: &Graph) -> bool {
    graph.arcs.iter().any(|arc| arc.tails.iter().any(|tail| tail.weight != arc.tails[0].weight))
}

/// Whether all arcs have one tail, but for some that count their tails toward a goal. Minimum cuts to each atom
/// that is counted then say far more than landmarks do.
fn only_counts_goals(graph: &Graph) -> bool {
    let mut wide = graph.arcs.iter().filter(|arc| arc.tail().is_none());
    !graph.is_plain
        && wide
            .all(|arc| graph.is_goal[arc.head] && graph.leaving(arc.head).is_empty() && !arc.is_conjunction())
}
