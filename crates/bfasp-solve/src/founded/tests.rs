//! Source pointers and the numeric fixpoint, each beside plain repetition.

use std::sync::Arc;

use bfasp_program::Lists;
use rand::Rng;

use super::circuit::{Circuit, Gate};
use super::sources::Sources;
use super::{ALWAYS, ANYTHING, Founded, Graph, Head, Input, Kind, Leaf, NOTHING, Vertex};
use crate::engine::{Lit, twin::agrees_with_twin};
use crate::extended::Extended;
use crate::tuning::Tuning;

#[test]
fn every_true_atom_is_justified() {
    agrees_with_twin(|bench| {
        // Three literals, five atoms, and four gates that have no variable.
        let parts = Vec::from_iter((0..12).map(|position| {
            let cap = if position < 8 { bench.boolean() } else { Lit::TRUE };
            let random = &mut bench.random;
            let (count, threshold) = if position < 3 { (0, 0) } else { (3, random.random_range(1..=4)) };
            let inputs =
                Vec::from_iter((0..count).map(|_| (random.random_range(0..12), random.random_range(1..=3))));
            (Gate { threshold, spare: 0, cap, is_atom: (3..8).contains(&position) }, inputs)
        }));
        bench.engine.add_propagator(Sources::new(Circuit::new(parts.clone())));
        let circuit = Circuit::new(parts);
        move |point| {
            let justified = circuit.justified(|lit| !point.holds(lit));
            circuit
                .gates
                .iter()
                .zip(justified)
                .all(|(gate, holds)| holds || !gate.is_atom || !point.holds(gate.cap))
        }
    });
}

#[test]
fn no_number_exceeds_what_is_justified() {
    const HEADS: usize = 3;
    agrees_with_twin(|bench| {
        let (guards, heads) = ([(); 3].map(|()| bench.boolean()), [(); HEADS].map(|()| bench.variable(0, 3)));
        // The vertices are the constant one, the guards, the caps and the heads.
        let (cap_of, vertex_of) = (|head| (4 + head) as u32, |head| (4 + HEADS + head) as u32);
        let rules = [(); 7].map(|()| {
            let [head, tail, guard] = [HEADS, HEADS + 1, 4].map(|count| bench.random.random_range(0..count));
            (head, (tail < HEADS).then_some(tail), bench.random.random_range(-1..=1), guard)
        });
        let truths = [Lit::TRUE].into_iter().chain(guards).map(|lit| Leaf::Truth { lit, base: 0 });
        let caps =
            heads.map(|view| Leaf::Number { number: Extended::regular(view.into()), undefined: NOTHING });
        let (mut vertices, mut inputs) = (Vec::new(), Lists::default());
        for leaf in truths.chain(caps) {
            vertices.push(Vertex {
                kind: Kind::Leaf(leaf.into()),
                floor: NOTHING,
                ceiling: ANYTHING,
                cap: None,
                output: None,
            });
            inputs.push([]);
        }
        for (own, &view) in heads.iter().enumerate() {
            let (cap, output) = (Some(cap_of(own)), Some(Head { view, start: 0 }));
            vertices.push(Vertex { kind: Kind::Max, floor: 0, ceiling: 3, cap, output });
            inputs.push(rules.iter().filter(|rule| rule.0 == own).map(|&(_, tail, weight, guard)| Input {
                vertex: tail.map_or(ALWAYS, vertex_of),
                guard: guard as u32,
                weight,
            }));
        }
        bench.engine.add_propagator(Founded::new(
            Arc::new(Graph::new(vertices, inputs, Vec::new())),
            &Tuning::default(),
        ));
        move |point| {
            let mut justified = [0; HEADS];
            for &(head, tail, weight, guard) in rules.iter().cycle().take(rules.len() * 3 * HEADS) {
                if guard == 0 || point.holds(guards[guard - 1]) {
                    let bound = tail.map_or(1, |tail| justified[tail]) + weight;
                    justified[head] = justified[head].max(bound.min(point.value(heads[head])));
                }
            }
            justified == heads.map(|head| point.value(head))
        }
    });
}
