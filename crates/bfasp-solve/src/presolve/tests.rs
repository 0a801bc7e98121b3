//! Each step of presolve by itself. That they keep the solutions is for the tests on random programs.

use bfasp_program::{Definition, Direction, Domain, Kind, Num, Objective, Op, Operand, Program, Rule, Sense};

use super::{Hazard, Hazards, Presolved, bounded_by, independent_parts};
use crate::api::Options;

const UP: Kind = Kind::Founded(Direction::Up);

fn int(value: i32) -> Operand {
    Operand::Const(value.into())
}

fn declare<const N: usize>(program: &mut Program, kind: Kind, hi: i32) -> [Operand; N] {
    [(); N].map(|()| Operand::Var(program.add_variable(Domain { kind, lo: Num::ZERO, hi: hi.into() })))
}

fn rule(program: &mut Program, head: Operand, body: Operand, guard: Operand) {
    let Operand::Var(head) = head else { panic!("{head:?} is no variable") };
    program.add_rule(Rule { head, body, offset: 0, guard });
}

fn require(program: &mut Program, a: Operand, op: Op, b: Operand) {
    let condition = program.define(op, [a, b]);
    program.add_constraint(condition);
}

fn maximise(program: &mut Program, terms: &[Operand]) {
    let value = program.define(Op::Sum, terms.iter().copied());
    program.set_objective(Objective { sense: Sense::Maximize, value });
}

fn presolved(program: &Program) -> Program {
    Presolved::new(program, false, &Options::default()).program
}

fn hazards(program: &Program) -> Vec<Option<Hazard>> {
    let hazards = Hazards::new(program);
    program.rules().map(|rule| hazards.of(rule)).collect()
}

#[test]
fn each_hazard_is_told_from_the_rule_alone() {
    let program = &mut Program::default();
    let ([x, y], [p]) = (declare(program, UP, 9), declare(program, UP, 1));
    let (double, not_p) = (program.define_linear(0, [(2, y)]), program.define(Op::Not, [p]));
    for (body, guard) in [(y, p), (int(10), p), (double, p), (double, not_p)] {
        rule(program, x, body, guard);
    }
    assert_eq!(
        hazards(program),
        [None, Some(Hazard::FarBound), Some(Hazard::Climbs), Some(Hazard::Unsettled)]
    );
}

#[test]
fn a_number_that_is_only_compared_becomes_a_boolean_and_is_restored() {
    let program = &mut Program::default();
    let ([x], choices) = (declare(program, UP, 9), declare::<3>(program, Kind::Standard, 1));
    [2, 6, 8].into_iter().zip(choices).for_each(|(value, choice)| rule(program, x, int(value), choice));
    require(program, int(5), Op::Le, x);
    let presolved = Presolved::new(program, false, &Options::default());
    let smaller = &presolved.program;
    assert_eq!(smaller.rule_count(), 2);
    assert!(smaller.variables().all(|var| smaller.domain(var).hi == Num::ONE));
    assert_eq!(presolved.restore(&[Num::ONE, Num::ZERO, Num::ONE]), Ok([8, 0, 0, 1].map(Num::from).to_vec()));
}

#[test]
fn a_rule_goes_if_it_cannot_help_a_sum_to_its_bound() {
    let program = &mut Program::default();
    let ([x, y], [choice]) = (declare(program, UP, 9), declare(program, Kind::Standard, 1));
    [(x, 2), (x, 6), (y, 3)].into_iter().for_each(|(head, value)| rule(program, head, int(value), choice));
    let sum = program.define(Op::Sum, [x, y]);
    require(program, int(6), Op::Le, sum);
    assert_eq!(Vec::from_iter(presolved(program).rules().map(|rule| rule.body)), [int(6), int(3)]);
}

#[test]
fn a_sum_is_only_compared_with_values_that_it_can_take() {
    let constraints = |op, constant| {
        let program = &mut Program::default();
        let [x, y, z] = declare(program, Kind::Standard, 1000);
        let inner = program.define_linear(3, [(10, x), (-15, y)]);
        let sum = program.define_linear(0, [(1, inner), (35, z)]);
        require(program, sum, op, int(constant));
        maximise(program, &[x, y, z]);
        let program = presolved(program);
        match program.constraints()[0] {
            Operand::Def(def) => {
                program.definition(def).operands().find(|side| matches!(side, Operand::Const(_)))
            }
            _ => None,
        }
    };
    assert_eq!([constraints(Op::Eq, 101), constraints(Op::Eq, 103)], [None, Some(int(103))]);
    assert_eq!([constraints(Op::Le, 101), constraints(Op::Lt, 101)], [Some(int(98)), Some(int(103))]);
}

#[test]
fn negation_is_completed_unless_its_rule_is_on_a_loop() {
    let negations_left = |is_looping: bool| {
        let program = &mut Program::default();
        let ([a, b, c, d], [choice]) = (declare(program, UP, 1), declare(program, Kind::Standard, 1));
        let [not_a, not_b, not_c] = [a, b, c].map(|atom| program.define(Op::Not, [atom]));
        for (head, guard) in
            [(a, not_b), (b, not_a), (c, choice), (d, not_c), (c, c), (d, if is_looping { d } else { a })]
        {
            rule(program, head, Operand::TRUE, guard);
        }
        maximise(program, &[a, d]);
        hazards(&presolved(program)).iter().flatten().count()
    };
    assert_eq!([negations_left(false), negations_left(true)], [0, 1]);
}

#[test]
fn independent_parts_share_the_objective_and_its_tolerance() {
    let program = &mut Program::default();
    let ([x, y, z], [choice]) = (declare(program, Kind::Standard, 1000), declare(program, Kind::Standard, 1));
    require(program, x, Op::Ne, z);
    maximise(program, &[x, y, z, choice]);
    program.set_tolerance(51);
    let parts = independent_parts(program);
    let shares = parts.iter().map(|part| (part.origins.len(), part.program.tolerance()));
    assert_eq!(Vec::from_iter(shares), [(2, 25), (1, 25), (1, 0)]);
}

#[test]
fn constraints_and_a_known_solution_bound_what_was_declared_without_bounds() {
    let program = &mut Program::default();
    let free = Domain { kind: Kind::Standard, lo: Num::MIN, hi: Num::MAX };
    let [x, y, z] = [(); 3].map(|()| Operand::Var(program.add_variable(free)));
    let (sum, half) = (program.define_linear(0, [(3, x), (1, y)]), program.define(Op::Div, [z, int(2)]));
    for (a, b) in [(sum, int(41)), (int(0), x), (int(2), y), (int(0), z), (half, z), (y, half)] {
        require(program, a, Op::Le, b);
    }
    let loss = program.define_linear(0, [(1, x), (1, y), (-1, z)]);
    maximise(program, &[loss]);
    let highest = |program: &Program| Vec::from_iter(program.variables().map(|var| program.domain(var).hi));
    let smaller = presolved(program);
    assert_eq!(highest(&smaller), [13.into(), 41.into(), Num::MAX]);
    let bounded = bounded_by(&smaller, 4.into(), &Options::default().tuning.presolve).unwrap();
    assert_eq!(highest(&bounded), [13, 41, 50].map(Num::from));
}

#[test]
fn a_decision_that_is_only_compared_and_paid_for_becomes_a_ladder_and_is_restored() {
    for (sign, restored) in [(-1, [0, 3, 7]), (1, [9, 6, 2])] {
        let program = &mut Program::default();
        let ([power], [p, q]) = (declare(program, Kind::Standard, 9), declare(program, UP, 1));
        for (head, least) in [(p, 7), (q, 3)] {
            let is_enough = program.define(Op::Le, [int(least), power]);
            rule(program, head, Operand::TRUE, is_enough);
        }
        let gain = program.define_linear(0, [(sign, power), (-5 * sign, p), (-2 * sign, q)]);
        maximise(program, &[gain]);
        let presolved = Presolved::new(program, false, &Options::default());
        let smaller = &presolved.program;
        assert_eq!(smaller.variables().len(), 5);
        for (climbed, expected) in restored.into_iter().enumerate() {
            let mut values = Vec::from_iter(smaller.variables().map(|var| smaller.domain(var).start()));
            values[3..3 + climbed].fill(Num::ONE);
            assert_eq!(presolved.restore(&values).unwrap()[0], Num::from(expected));
        }
    }
}

#[test]
fn a_number_that_one_decision_settles_is_a_sum_but_one_that_a_founded_boolean_settles_is_not() {
    for (kind, is_sum) in [(Kind::Standard, true), (UP, false)] {
        let program = &mut Program::default();
        let ([switch], [choice]) = (declare(program, kind, 1), declare(program, Kind::Standard, 1));
        if kind == UP {
            rule(program, switch, Operand::TRUE, choice);
        }
        let price = program.define(Op::If, [switch, int(7), int(3)]);
        require(program, switch, Op::Ne, choice);
        maximise(program, &[price, choice]);
        let smaller = presolved(program);
        let is_choice = |def| matches!(smaller.definition(def), Definition::Apply { op: Op::If, .. });
        assert_eq!(smaller.definitions().any(is_choice), !is_sum);
    }
}

#[test]
fn a_bottleneck_of_few_values_becomes_booleans() {
    let program = &mut Program::default();
    let ([x, y], [a, b]) = (declare(program, UP, 2), declare(program, Kind::Standard, 2));
    for (head, tail, cap) in [(x, int(2), a), (y, x, b), (x, y, b)] {
        let body = program.define(Op::Min, [tail, cap]);
        rule(program, head, body, Operand::TRUE);
    }
    require(program, int(2), Op::Le, y);
    let saving = program.define_linear(0, [(-1, a), (-1, b)]);
    maximise(program, &[saving]);
    assert!(presolved(program).rules().all(|rule| rule.body == Operand::TRUE));
}

#[test]
fn a_real_plus_a_fraction_is_a_difference_rule() {
    let program = &mut Program::default();
    let ([x, y], [choice]) = (declare(program, UP, 100), declare(program, Kind::Standard, 1));
    let sevenfold = program.define_linear(-29, [(7, x)]);
    let body = program.define(Op::MulDiv, [sevenfold, int(1), int(7)]);
    rule(program, x, int(50), choice);
    rule(program, y, body, Operand::TRUE);
    maximise(program, &[y]);
    assert_eq!(Vec::from_iter(presolved(program).rules().map(|rule| rule.offset)), [0, -5]);
}

#[test]
fn a_boolean_that_is_its_own_negated_guard_stays_a_decision() {
    let program = &mut Program::default();
    let ([p], [choice]) =
        (declare(program, Kind::Founded(Direction::Down), 1), declare(program, Kind::Standard, 1));
    [p, choice].into_iter().for_each(|guard| rule(program, p, Operand::FALSE, guard));
    maximise(program, &[p]);
    assert_eq!(presolved(program).constraints().len(), 1);
}

#[test]
fn a_total_and_its_parts_are_written_out_and_restored() {
    let program = &mut Program::default();
    let ([total], [part]) = (declare(program, Kind::Standard, 99), declare(program, Kind::Standard, 50));
    let [p, q] = declare(program, Kind::Standard, 1);
    let (gain, sum) = (program.define_linear(1, [(7, p)]), program.define_linear(0, [(1, part), (3, q)]));
    for (a, op, b) in [(total, Op::Eq, sum), (part, Op::Le, gain), (p, Op::Ne, q)] {
        require(program, a, op, b);
    }
    maximise(program, &[total]);
    let presolved = Presolved::new(program, false, &Options::default());
    assert_eq!(presolved.restore(&[Num::ONE, Num::ZERO]), Ok([8, 8, 1, 0].map(Num::from).to_vec()));
}
