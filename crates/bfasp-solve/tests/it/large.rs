//! Shapes on which anything quadratic or recursive would never finish, and searches that are cut short.

use bfasp_program::{Num, Op, Operand, Sense};
use bfasp_solve::{Observer, Options, Solution, Status, solve};

use crate::build::{INFINITY, Model, int};

/// `BFASP_SIZE` overrides it, to measure by hand.
fn size() -> i64 {
    std::env::var("BFASP_SIZE").map_or(10_000, |size| size.parse().expect("the size is a number"))
}

#[test]
fn a_long_ring_of_rules() {
    let (mut model, size) = (Model::default(), size());
    let open = model.var(0, 1);
    let distances: Vec<_> = (0..size).map(|_| model.ubfvar(-INFINITY, INFINITY)).collect();
    model.rule(distances[0], int(0), 0, open);
    for (&from, &to) in distances.iter().zip(distances.iter().cycle().skip(1)) {
        model.rule(to, from, 2, Operand::TRUE);
    }
    assert_eq!(
        model.best(Sense::Minimize, distances[distances.len() - 1]),
        Ok((Status::Optimal, Some(2 * size - 2)))
    );
}

#[test]
fn a_long_chain_of_guarded_rules() {
    let (mut model, size) = (Model::default(), size());
    let mut last = int(0);
    for _ in 0..size {
        let (open, next) = (model.var(0, 1), model.lbfvar(-INFINITY, INFINITY));
        model.rule(next, last, 1, open);
        last = next;
    }
    model.require(int(0), Op::Le, last);
    assert_eq!(model.any().map(|values| values?.pop()), Ok(Some(size)));
}

#[test]
fn a_long_chain_of_constraints() {
    let (mut model, size) = (Model::default(), size());
    let chain: Vec<_> = (0..size).map(|_| model.var(1, size)).collect();
    chain.windows(2).for_each(|pair| model.require(pair[0], Op::Lt, pair[1]));
    assert_eq!(model.any(), Ok(Some((1..=size).collect())));
}

#[test]
fn deeply_nested_definitions() {
    let (mut model, size) = (Model::default(), size());
    let (x, total) = (model.var(0, 1), model.lbfvar(0, INFINITY));
    let nested = (0..size).fold(int(0), |inner, _| model.sum(1, [(1, inner), (1, x)]));
    model.rule(total, nested, 0, Operand::TRUE);
    assert_eq!(model.all(), Ok(vec![vec![0, size], vec![1, 2 * size]]));
}

#[test]
fn a_long_sum() {
    let (mut model, size) = (Model::default(), size());
    let terms: Vec<_> = (0..size).map(|_| model.var(0, 1)).collect();
    let total = model.0.define(Op::Sum, terms);
    model.require(total, Op::Eq, int(size / 2));
    assert_eq!(model.any().map(|values| values.map(|values| values.iter().sum())), Ok(Some(size / 2)));
}

#[test]
fn a_long_sum_in_a_cycle() {
    let (mut model, size) = (Model::default(), size());
    let enough = model.lbfvar(0, 1);
    let terms: Vec<_> = (0..size).map(|_| model.var(0, 1)).chain([enough]).collect();
    let total = model.0.define(Op::Sum, terms);
    let guard = model.op(Op::Le, [int(3), total]);
    model.rule(enough, int(1), 0, guard);
    model.0.add_constraint(enough);
    assert_eq!(
        model.any().map(|values| values.map(|values| values.iter().sum::<i64>() >= 4)),
        Ok(Some(true))
    );
}

#[test]
fn an_interrupt_keeps_what_was_found() {
    struct StopAtFirst(Options);
    impl Observer for StopAtFirst {
        fn solution(&mut self, _: &Solution) {
            self.0.interrupt.raise();
        }
    }
    let (mut model, mut options) = (Model::default(), Options::default());
    model.var(7, 1 << 50);
    options.all_solutions = true;
    let first = solve(&model.0, &options, &mut StopAtFirst(options.clone())).unwrap();
    assert_eq!(first.status, Status::Satisfiable);
    assert!(first.solution.is_some_and(|solution| solution.values[0] >= Num::from(7)));
    assert_eq!(model.run(&options).unwrap().0.status, Status::Unknown);
}
