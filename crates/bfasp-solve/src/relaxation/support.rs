//! Source variables, which make founded cuts directed.
//!
//! In a solution each justified variable has one source rule, and sources form no cycle. So of two
//! rules that would support each other under one guard, at most one is a source, and paths can be
//! made to follow sources. On a Steiner tree this turns the undirected cut relaxation, which may be
//! half the optimum, into the bidirected one, which is rarely off by more than a percent.

use rustc_hash::FxHashMap;

use super::demand::Claim;
use super::model::Model;
use super::network::Network;
use super::row::{Row, Span};

/// Gives each step of each route its gate: a source column where that helps, or else its guard's.
pub(super) fn assign_gates(model: &mut Model, network: &Network, mut gates: Vec<Option<usize>>) {
    let mut users = vec![0u32; gates.len()];
    let reaching = model.demands.iter().filter(|demand| matches!(demand.claim, Claim::Reached(_)));
    reaching
        .flat_map(|demand| &demand.route.steps)
        .filter_map(|step| step.arc)
        .for_each(|arc| users[arc] += 1);
    let mut unpaired = FxHashMap::<_, usize>::default();
    for (index, arc) in network.arcs.iter().enumerate().filter(|&(index, _)| users[index] > 0) {
        let (Some(tail), Some(guard)) = (arc.tail, gates[index]) else { continue };
        match unpaired.remove(&(arc.head, tail, guard)) {
            // A single path never takes both arcs anyway.
            Some(reverse) if users[index] + users[reverse] > 2 => {
                let first = model.spans.len();
                model.spans.extend([Span::BINARY; 2]);
                model.source_guards.extend([guard; 2]);
                model.rows.extend(Row::new(vec![(guard, 1), (first, -1), (first + 1, -1)], 0, &model.spans));
                (gates[index], gates[reverse]) = (Some(first), Some(first + 1));
            }
            _ => drop(unpaired.insert((tail, arc.head, guard), index)),
        }
    }
    let steps = model.demands.iter_mut().flat_map(|demand| &mut demand.route.steps);
    steps.for_each(|step| step.gate = step.arc.and_then(|arc| gates[arc]));
}
