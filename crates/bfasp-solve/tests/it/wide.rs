//! Domains far too wide to walk through, and the ends of the supported range.

use bfasp_program::Op::{DefinedIf, Div, Eq, If, Le, Lt, Max, Min, Mod, MulDiv, Or, Pow, Product, Real};
use bfasp_program::Sense::{Maximize, Minimize};
use bfasp_program::{Operand, RealFunction};
use bfasp_solve::Error::{self, OutOfRange};
use bfasp_solve::Status::{self, Optimal, Unbounded};

use crate::build::{INFINITY, MAX, Model, int};

const HUGE: i64 = 1_000_000_000_000_000;
const ALWAYS: Operand = Operand::TRUE;

/// Two founded integers from zero up, where the second follows the first.
fn cycle(lift: impl Fn(&mut Model, Operand) -> Operand) -> Model {
    let mut model = Model::default();
    let (s, a, b) = (model.var(0, 1), model.lbfvar(0, INFINITY), model.lbfvar(0, INFINITY));
    let body = lift(&mut model, b);
    model.rule(a, body, 0, s);
    model.rule(b, a, 0, ALWAYS);
    model
}

#[test]
fn a_rising_cycle_rules_its_choice_out() {
    let lifts: [fn(&mut Model, Operand) -> Operand; 6] = [
        |model, b| model.sum(1, [(1, b)]),
        |model, b| model.sum(1, [(2, b)]),
        |model, b| {
            let higher = model.sum(1, [(1, b)]);
            model.op(Max, [higher, int(5)])
        },
        |model, b| {
            let twice = model.sum(2, [(2, b)]);
            model.op(Div, [twice, int(2)])
        },
        |model, b| {
            let grown = model.sum(1_000_000, [(1_000_001, b)]);
            model.op(MulDiv, [grown, int(1), int(1_000_000)])
        },
        |model, b| {
            let square = model.op(Product, [b, b]);
            model.sum(2, [(1, square)])
        },
    ];
    for (case, lift) in lifts.into_iter().enumerate() {
        assert_eq!(cycle(lift).all(), Ok(vec![vec![0, 0, 0]]), "case {case}");
    }
}

#[test]
fn a_cycle_rises_through_chosen_factors_and_divisors() {
    let mut model = Model::default();
    let (k, a) = (model.var(-2, 0), model.lbfvar(-INFINITY, INFINITY));
    let (one, higher) = (model.op(Div, [k, k]), model.sum(0, [(1, a), (-1, k)]));
    let higher = model.op(Max, [higher, int(0)]);
    let body = model.op(Product, [one, higher]);
    model.rule(a, body, 0, ALWAYS);
    assert_eq!(model.all(), Ok(vec![vec![0, 0]]));

    let mut model = Model::default();
    let (k, a) = (model.var(1, 2), model.lbfvar(0, INFINITY));
    let share = model.op(Div, [a, k]);
    model.rule(a, share, 10, ALWAYS);
    assert_eq!(model.all(), Ok(vec![vec![2, 19]]));
}

/// Each is as happy as their gift and some tenths of a friend's happiness make them, in millionths.
fn cheapest_gifts(friends: [(i64, usize); 3]) -> Result<(Status, Option<i64>), Error> {
    let mut model = Model::default();
    let gifts = [(); 3].map(|()| model.var(0, 1_000_000));
    let happy = [(); 3].map(|()| model.lbfvar(0, 1_000_000));
    for (person, (tenths, friend)) in friends.into_iter().enumerate() {
        let total = model.sum(0, [(10, gifts[person]), (tenths, happy[friend])]);
        let total = model.op(Min, [total, int(10_000_000)]);
        let body = model.op(MulDiv, [total, int(1), int(10)]);
        model.rule(happy[person], body, 0, ALWAYS);
        model.require(int(600_000), Le, happy[person]);
    }
    let price = model.sum(0, [(10, gifts[0]), (30, gifts[1]), (25, gifts[2])]);
    model.best(Minimize, price)
}

#[test]
fn a_linear_program_over_a_fine_grid_is_solved() {
    assert_eq!(cheapest_gifts([(5, 1), (10, 0), (5, 1)]), Ok((Optimal, Some(7_500_010))));
    // The first gift `g` gives everyone `10 * g - 9`, and the cycle takes over a hundred rounds.
    assert_eq!(cheapest_gifts([(9, 1), (10, 0), (10, 1)]), Ok((Optimal, Some(600_010))));
}

#[test]
fn a_cycle_leaps_to_its_limit() {
    let model = cycle(|model, b| {
        let higher = model.sum(3, [(1, b)]);
        model.op(Min, [higher, int(HUGE)])
    });
    assert_eq!(model.all(), Ok(vec![vec![0, 0, 0], vec![1, HUGE, HUGE]]));
}

#[test]
fn a_contracting_cycle_stops_at_its_least_fixpoint() {
    let model = cycle(|model, b| {
        let share = model.op(MulDiv, [b, int(99), int(100)]);
        model.sum(1_000_000, [(1, share)])
    });
    assert_eq!(model.all(), Ok(vec![vec![0, 0, 0], vec![1, 99_999_901, 99_999_901]]));
}

#[test]
fn contradictory_cycles_of_constraints_are_refuted() {
    let shapes: [fn(&mut Model, [Operand; 3]); 5] = [
        |model, [x, y, z]| [(x, y), (y, z), (z, x)].into_iter().for_each(|(a, b)| model.require(a, Lt, b)),
        |model, [x, y, z]| {
            let highest = model.op(Max, [x, y]);
            model.require(z, Le, highest);
            [x, y].into_iter().for_each(|low| model.require(low, Lt, z));
        },
        |model, [x, y, z]| {
            let (twice, both) = (model.sum(0, [(2, x)]), model.sum(0, [(1, y), (1, z)]));
            model.require(both, Lt, twice);
            [y, z].into_iter().for_each(|high| model.require(x, Le, high));
        },
        |model, [x, y, z]| {
            let (even, odd) = (model.sum(0, [(2, y)]), model.sum(1, [(2, z)]));
            [even, odd].into_iter().for_each(|side| model.require(x, Eq, side));
        },
        |model, [x, y, z]| {
            let either = [x, y].map(|high| model.op(Lt, [z, high]));
            let either = model.op(Or, either);
            model.0.add_constraint(either);
            [x, y].into_iter().for_each(|low| model.require(low, Le, z));
        },
    ];
    for (case, shape) in shapes.into_iter().enumerate() {
        for bound in [HUGE, MAX] {
            let mut model = Model::default();
            let variables = [(); 3].map(|()| model.var(-bound, bound));
            shape(&mut model, variables);
            assert_eq!(model.any(), Ok(None), "case {case} within {bound}");
        }
    }
}

#[test]
fn a_cycle_of_constraints_through_supports_is_refuted() {
    let mut model = Model::default();
    let (high, [a, b, c]) = (model.var(0, HUGE), [(); 3].map(|()| model.lbfvar(0, HUGE)));
    for (head, body, offset) in [(a, b, -1), (a, c, -2), (b, a, 0), (c, a, 0), (b, high, 0), (c, high, 0)] {
        model.rule(head, body, offset, ALWAYS);
    }
    model.require(high, Le, a);
    assert_eq!(model.all(), Ok(vec![vec![0; 4]]));
}

#[test]
fn polarity_follows_the_declared_domains() {
    let mut model = Model::default();
    let (y, v) = (model.var(0, 1), model.lbfvar(-INFINITY, 4));
    let highest = model.op(Max, [v, y]);
    let logarithm = model.op(Real { function: RealFunction::Ln, digits_in: 0, digits_out: 0 }, [highest]);
    model.rule(v, logarithm, 1, ALWAYS);
    assert_eq!(model.all(), Ok(vec![vec![0, -INFINITY], vec![1, 1]]));
}

#[test]
fn an_undefined_branch_justifies_nothing() {
    let mut model = Model::default();
    let (s, v) = (model.var(0, 1), model.lbfvar(-INFINITY, INFINITY));
    let (mirrored, guarded) = (model.sum(-3, [(-1, v)]), model.op(DefinedIf, [s, v]));
    let body = model.op(If, [s, guarded, mirrored]);
    model.rule(v, body, 0, ALWAYS);
    assert_eq!(model.all(), Ok(vec![vec![1, -INFINITY]]));
}

#[test]
fn equations_over_unbounded_integers_are_solved() {
    let mut model = Model::default();
    let (x, y) = (model.var_int(), model.var_int());
    let (first, second) = (model.sum(0, [(1, x), (1, y)]), model.sum(0, [(2, x), (3, y)]));
    model.require(first, Eq, int(10));
    assert_eq!(model.any().map(|values| values.map(|values| values[0] + values[1])), Ok(Some(10)));
    model.require(second, Eq, int(24));
    assert_eq!(model.all(), Ok(vec![vec![6, 4]]));

    let mut model = Model::default();
    let (x, y) = (model.var_int(), model.var_int());
    let product = model.op(Product, [x, y]);
    model.require(product, Eq, int(12));
    assert_eq!(model.all().map(|all| all.len()), Ok(12));

    let mut model = Model::default();
    let squares = [(); 2].map(|()| model.var_int()).map(|x| (1, model.op(Product, [x, x])));
    let total = model.sum(0, squares);
    model.require(total, Eq, int(25));
    assert_eq!(model.all().map(|all| all.len()), Ok(12));
}

#[test]
fn wide_objectives_are_bisected() {
    let mut model = Model::default();
    let (x, y) = (model.var(0, HUGE), model.var(0, HUGE));
    let (load, gain) = (model.sum(0, [(3, x), (5, y)]), model.sum(0, [(1, x), (2, y)]));
    model.require(load, Le, int(HUGE));
    assert_eq!(model.best(Maximize, gain), Ok((Optimal, Some(HUGE / 5 * 2))));

    let mut model = Model::default();
    let x = model.var_int();
    let square = model.op(Product, [x, x]);
    let parabola = model.sum(0, [(1, square), (-4, x)]);
    assert_eq!(model.best(Minimize, parabola), Ok((Optimal, Some(-4))));

    let mut model = Model::default();
    let x = model.var(0, HUGE);
    let remainder = model.op(Mod, [x, int(1_000_003)]);
    model.require(remainder, Eq, int(7));
    assert_eq!(model.best(Maximize, x), Ok((Optimal, Some(HUGE - (HUGE - 7) % 1_000_003))));
}

#[test]
fn only_the_implicit_range_makes_an_objective_unbounded() {
    let mut model = Model::default();
    let (x, y) = (model.var_int(), model.var_int());
    let scaled = model.sum(0, [(1000, x)]);
    model.require(scaled, Le, y);
    assert_eq!(model.best(Maximize, x), Ok((Unbounded, None)));
    assert_eq!(model.best(Minimize, x), Ok((Unbounded, None)));
    model.require(y, Le, int(1 << 61));
    assert_eq!(model.best(Maximize, x), Ok((Optimal, Some((1 << 61) / 1000))));

    let mut model = Model::default();
    let (x, y) = (model.var_int(), model.var_int());
    let (twice, more) = (model.sum(0, [(2, y)]), model.sum(10, [(1, x)]));
    model.require(x, Le, y);
    model.require(twice, Le, more);
    assert_eq!(model.best(Maximize, x), Ok((Optimal, Some(10))));
}

#[test]
fn a_value_beyond_the_range_is_an_error_where_the_answer_depends_on_it() {
    let mut model = Model::default();
    let x = model.var(1 << 40, 1 << 41);
    let square = model.op(Product, [x, x]);
    let shrunk = model.op(Div, [square, int(1 << 40)]);
    model.require(shrunk, Eq, x);
    assert_eq!(model.any(), Err(OutOfRange));

    let mut model = Model::default();
    let x = model.var(0, 100);
    let power = model.op(Pow, [int(2), x]);
    model.require(int(1000), Le, power);
    assert_eq!(model.best(Minimize, x), Ok((Optimal, Some(10))));
    assert_eq!(model.best(Maximize, x), Err(OutOfRange));

    for sign in [1, -1] {
        let mut model = Model::default();
        let (s, a) = (model.var(0, 1), model.lbfvar(-INFINITY, INFINITY));
        let large = model.sum(0, [(sign * MAX, s)]);
        model.rule(a, large, sign * 5, ALWAYS);
        assert_eq!(model.all(), Err(OutOfRange));
    }
}

#[test]
fn an_undefined_factor_keeps_the_sign_of_its_domain() {
    // The factor is never positive, so the reduct fixes `v`, and zero times undefined justifies zero.
    for op in [Product, MulDiv] {
        let mut model = Model::default();
        let (v, divisor) = (model.lbfvar(-1, 1), model.var(2, 3));
        let factor = model.op(Mod, [int(-INFINITY), divisor]);
        let product = model.op(op, [v, factor, int(1)]);
        model.rule(v, product, 0, Operand::TRUE);
        model.require(divisor, Eq, int(2));
        assert_eq!(model.all(), Ok(vec![vec![-1, 2], vec![0, 2]]), "{op:?}");
    }
}
