//! Components, widening and needs on programs whose answers are plain to see.

use bfasp_analysis::{Evaluator, Graph, Need, Needs, Ranges};
use bfasp_program::{Direction, Num, Op, Operand, Program};

use crate::{choice, int, rising, rule};

#[test]
fn components_come_after_those_that_they_read() {
    let mut program = Program::default();
    let [top, a, b] = [(); 3].map(|()| rising(&mut program));
    let least = program.define(Op::Min, [a, int(5)]);
    program.define(Op::Abs, [top]);
    for (head, body) in [(top, a), (a, b), (b, least)] {
        rule(&mut program, head, body, 0, Operand::TRUE);
    }
    assert_eq!(Vec::from_iter(Graph::new(&program).components().iter()), [&[1, 2, 3][..], &[0]]);
}

#[test]
fn widest_paths_are_exact_with_no_patience_to_spare() {
    let mut program = Program::default();
    let width: Vec<_> = (0..50).map(|_| rising(&mut program)).collect();
    rule(&mut program, width[49], int(1000), 0, Operand::TRUE);
    for (from, to) in (0..50).flat_map(|from| (0..50).map(move |to| (from, to))) {
        let body =
            program.define(Op::Min, [width[from], int(if from == to + 1 { 900 } else { 100 - from as i64 })]);
        rule(&mut program, width[to], body, 0, Operand::TRUE);
    }
    assert_eq!(Ranges::declared(&program).justify(1).of(width[0]).fixed(), Some(900.into()));
}

/// `x >= 1000 + x * numerator / 100`.
fn feedback(numerator: i64) -> (Program, Operand) {
    let mut program = Program::default();
    let x = rising(&mut program);
    let body = program.define(Op::MulDiv, [x, int(numerator), int(100)]);
    rule(&mut program, x, body, 1000, Operand::TRUE);
    (program, x)
}

#[test]
fn widening_bounds_a_cycle_that_contracts_and_gives_up_on_one_that_does_not() {
    let best = |numerator| {
        let (program, x) = feedback(numerator);
        Ranges::declared(&program).justify(4).of(x).hi
    };
    assert_eq!([best(99), best(100)], [Num::from(1 << 18), Num::MAX]);
}

#[test]
fn evaluation_gives_up_on_a_long_climb() {
    let settle = |numerator| {
        let (program, _) = feedback(numerator);
        let evaluation = Evaluator::new(&program).raise_within(vec![Num::ZERO], 1000).unwrap();
        evaluation.is_complete().then(|| evaluation.into_values()[0])
    };
    assert_eq!([settle(50), settle(100)], [Some(1999.into()), None]);
}

#[test]
fn a_term_is_needed_as_far_as_the_others_fall_short() {
    let mut program = Program::default();
    let (p, [x, y]) = (choice(&mut program), [(); 2].map(|()| rising(&mut program)));
    let rules =
        [(x, 3), (x, 4), (y, 10), (y, 9)].map(|(head, value)| rule(&mut program, head, int(value), 0, p));
    let sum = program.define_linear(0, [(2, x), (1, y)]);
    let ranges = Ranges::declared(&program).justify(4);
    let mut needs = Needs::new(&ranges, 4);
    needs.add(sum, Need::Reaching(Direction::Up, 17.into()));
    needs.spread(&Graph::new(&program), &|| false);
    assert_eq!(rules.map(|rule| needs.is_needed(rule)), [false, true, true, true]);
}
