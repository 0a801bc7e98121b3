//! Cycles of rules that contract slowly, against applying the rules until nothing moves.

use bfasp_program::{Op, Operand};
use bfasp_solve::Options;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::build::{INFINITY, Model, int};

/// `head >= (reward + shares * others) div WHOLE`
struct Action {
    head: usize,
    reward: i64,
    shares: [(i64, usize); 2],
}

const WHOLE: i64 = 500;

fn by_repetition(states: usize, actions: &[Action]) -> Vec<i64> {
    let mut values = vec![0; states];
    loop {
        let before = values.clone();
        for &Action { head, reward, shares } in actions {
            let total = reward + shares.iter().map(|&(share, other)| share * values[other]).sum::<i64>();
            values[head] = values[head].max(total.div_euclid(WHOLE));
        }
        if values == before {
            return values;
        }
    }
}

#[test]
fn the_values_of_a_decision_process_are_its_least_fixpoint() {
    for seed in 0..20 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let states = random.random_range(1..6);
        let action = |number: usize| {
            let share = random.random_range(0..WHOLE);
            let shares = [share, WHOLE - 1 - share].map(|share| (share, random.random_range(0..states)));
            Action { head: number % states, reward: random.random_range(-1..9) * 1_000_000_000, shares }
        };
        let actions: Vec<_> = (0..2 * states).map(action).collect();
        let mut model = Model::default();
        let values: Vec<_> = (0..states).map(|_| model.lbfvar(0, INFINITY)).collect();
        for &Action { head, reward, shares } in &actions {
            let total = model.sum(reward, shares.map(|(share, other)| (share, values[other])));
            let body = match seed % 2 {
                0 => model.op(Op::MulDiv, [total, int(1), int(WHOLE)]),
                _ => model.op(Op::Div, [total, int(WHOLE)]),
            };
            model.rule(values[head], body, 0, Operand::TRUE);
        }
        let (outcome, _) = model.run(&Options::default()).unwrap();
        let found = outcome.solution.unwrap().values.into_iter().map(|value| value.raw());
        assert_eq!(Vec::from_iter(found), by_repetition(states, &actions), "seed {seed}");
        assert!(outcome.contributions.iter().all(|spent| spent.technique == "evaluation"), "seed {seed}");
    }
}

/// Step by step, this takes 25 million rounds.
#[test]
fn an_upper_bound_that_falls_by_a_millionth_a_step_comes_to_rest() {
    let mut model = Model::default();
    let x = model.ubfvar(0, 1 << 60);
    let kept = model.op(Op::MulDiv, [x, int(999_999), int(1_000_000)]);
    model.rule(x, kept, 7, Operand::TRUE);
    assert_eq!(model.any(), Ok(Some(vec![7_000_000])));
}
