//! The rows, and each kind of cut alone: they cut points off, and never a solution.

use bfasp_program::Num;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::builder::linearise;
use super::{Model, SHARED_SCALE};
use crate::relaxation::linear::{Ending, Proof, Row, Simplex, Span};
use crate::relaxation::tests::{Draft, Family, cost, draw, seeds, shrunk, solutions};

type Separator = fn(&Model, &[f64], &mut ChaCha8Rng, &mut Vec<Row>);

/// Collects cuts at random points. Then, with the decisions fixed as in a solution, some point must be left
/// that costs no more. Returns how many cuts were violated where they were found.
fn admits_every_solution(family: Family, separate: Separator) -> usize {
    let mut violated = 0;
    for seed in seeds(6) {
        let (program, mut random) = (draw(family, 2000 + seed), ChaCha8Rng::seed_from_u64(seed));
        let Some((model, formulation, _)) = linearise(&program, &shrunk()) else { continue };
        let mut rows = [formulation.rows, formulation.cuts].concat();
        for _ in 0..10 {
            let mut value = |span: &Span| {
                span.lo as f64 + span.width() as f64 * random.random_range(-0.5..1.5f64).clamp(0.0, 1.0)
            };
            let (point, known): (Vec<_>, _) = (model.spans.iter().map(&mut value).collect(), rows.len());
            separate(&model, &point, &mut random, &mut rows);
            violated += rows[known..].iter().filter(|row| row.violation(&point) > 0.0).count();
        }
        let mut simplex = Simplex::new(&model.costs, &model.spans);
        rows.iter().for_each(|row| simplex.add_row(row));
        let ending = simplex.solve(&formulation.spans, f64::MAX, u64::MAX);
        let multiples = simplex.multipliers(ending).map(|(row, multiplier)| (multiplier, &rows[row]));
        let root = Proof::new(model.costs.iter().copied(), &formulation.spans, multiples).unwrap();
        let (constant, terms) = root.inequality(SHARED_SCALE, |column| column < model.decisions.len());

        let solutions = solutions(&program);
        for solution in solutions.iter().take(5).chain(solutions.choose_multiple(&mut random, 20)) {
            let value = |column: usize| solution.values[model.decisions[column].index()].raw();
            let (mut spans, cost) =
                (formulation.spans.clone(), Num::raw(cost(&program, solution)) - model.constant);
            (0..model.decisions.len())
                .for_each(|column| spans[column] = spans[column].meet(Span::point(value(column))));
            assert!(spans.iter().all(|span| span.lo <= span.hi), "seed {seed}");
            assert_eq!(simplex.solve(&spans, f64::MAX, u64::MAX), Ending::Optimal, "seed {seed}");
            let multiples =
                simplex.multipliers(Ending::Optimal).map(|(row, multiplier)| (multiplier, &rows[row]));
            assert!(
                Proof::new(model.costs.iter().copied(), &spans, multiples).unwrap().bound() <= cost,
                "seed {seed}"
            );
            let shared: i128 =
                terms.iter().map(|&(column, weight)| i128::from(weight) * i128::from(value(column))).sum();
            assert!(constant + shared <= i128::from(SHARED_SCALE) * i128::from(cost), "seed {seed}");
        }
    }
    violated
}

#[test]
fn covers_orders_and_loop_cuts() {
    for family in [Draft::sums, Draft::primitives] {
        let separate: Separator = |model, point, _, cuts| _ = model.sums.separate(point, &model.spans, cuts);
        assert!(admits_every_solution(family, separate) > 10);
    }
}

#[test]
fn path_cuts() {
    let separate: Separator = |model, point, _, cuts| {
        model.paths.iter().for_each(|path| _ = path.separate(point, [&model.spans; 2], cuts))
    };
    assert!(admits_every_solution(Draft::distances, separate) > 10);
}

#[test]
fn barrier_cuts() {
    let separate: Separator = |model, point, _, cuts| {
        model.barriers.iter().for_each(|barrier| _ = barrier.separate(point, &model.spans, cuts))
    };
    assert!(admits_every_solution(Draft::interdictions, separate) > 10);
}

#[test]
fn landmark_cuts() {
    for family in [Draft::connections, Draft::plans, Draft::cascades, Draft::dominations, Draft::relays] {
        let separate: Separator = |model, point, random, cuts| {
            model.gates.iter().for_each(|gates| _ = gates.separate(point, &model.spans, random, cuts))
        };
        assert!(admits_every_solution(family, separate) > 10);
    }
}

#[test]
fn forcing_cuts() {
    let separate: Separator = |model, point, _, cuts| _ = model.forcing.separate(point, &model.spans, cuts);
    assert!(admits_every_solution(Draft::barricades, separate) > 10);
}
