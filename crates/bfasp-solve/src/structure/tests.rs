//! What the analyses make of small programs.

use bfasp_program::{Direction, Domain, Kind, Num, Op, Operand, Program, Rule, VarId};

use super::{Node, Structure, Usage};
use crate::api::Options;

fn usage(structure: &Structure<'_>, operand: Operand) -> Usage {
    structure.usage(structure.node(operand).unwrap())
}

/// Distances around a ring of three roads, of lengths 2, 3 and 4, of which the first is zero.
fn ring(program: &mut Program) -> [VarId; 3] {
    let distance = Domain { kind: Kind::Founded(Direction::Down), lo: Num::NEG_INFINITY, hi: Num::INFINITY };
    let nodes = [(); 3].map(|()| program.add_variable(distance));
    program.add_rule(Rule { head: nodes[0], body: Operand::FALSE, offset: 0, guard: Operand::TRUE });
    for (tail, offset) in [(0, 2), (1, 3), (2, 4)] {
        let guard = Operand::Var(program.add_variable(Domain::boolean(Kind::Standard)));
        program.add_rule(Rule {
            head: nodes[(tail + 1) % 3],
            body: Operand::Var(nodes[tail]),
            offset,
            guard,
        });
    }
    nodes
}

#[test]
fn a_cycle_gets_finite_ranges_and_variables_only_if_it_is_held_back() {
    for is_held_back in [false, true] {
        let mut program = Program::default();
        let [.., last] = ring(&mut program).map(Operand::Var);
        let limit = Operand::Const(7.into());
        let condition = program.define(Op::Le, if is_held_back { [limit, last] } else { [last, limit] });
        program.add_constraint(condition);
        let structure = Structure::new(&program, &Options::default()).unwrap();
        let range = structure.range(last);
        assert!(range.lo == 5.into() && range.hi <= 9.into() && range.above && !range.below, "{range:?}");
        assert_eq!(usage(&structure, last).implicit, !is_held_back);
    }
}

#[test]
fn a_cycle_through_negation_is_no_loop() {
    let mut program = Program::default();
    let [p, q, r] = [(); 3].map(|()| program.add_variable(Domain::boolean(Kind::Founded(Direction::Up))));
    let not_p = program.define(Op::Not, [Operand::Var(p)]);
    for (head, guard) in [(p, Operand::Var(q)), (q, Operand::Var(r)), (r, Operand::Var(q)), (r, not_p)] {
        program.add_rule(Rule { head, body: Operand::TRUE, offset: 0, guard });
    }
    let structure = Structure::new(&program, &Options::default()).unwrap();
    let [component] = Vec::from_iter(structure.components())[..] else { panic!("all depend on each other") };
    assert_eq!(structure.loops(component), [[q, r].map(|var| (var.index() as Node, Direction::Up))]);
}

#[test]
fn only_parts_of_one_junction_that_nothing_else_reads_are_inlined() {
    let mut program = Program::default();
    let [a, b, c] = [(); 3].map(|()| Operand::Var(program.add_variable(Domain::boolean(Kind::Standard))));
    let (premise, shared, other) =
        (program.define(Op::And, [a, b]), program.define(Op::Or, [a, c]), program.define(Op::And, [b, c]));
    let unmet = program.define(Op::Not, [premise]);
    for parts in [vec![unmet, shared], vec![shared, other]] {
        let clause = program.define(Op::Or, parts);
        program.add_constraint(clause);
    }
    let structure = Structure::new(&program, &Options::default()).unwrap();
    let inlined = [premise, unmet, shared, other].map(|operand| usage(&structure, operand).is_inlined);
    assert_eq!(inlined, [true, true, false, false]);
}
