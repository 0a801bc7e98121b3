//! Branch-and-cut alone, with no other search to cover for it, against trying every choice.

use bfasp_program::{Direction, Domain, Kind, Num, Objective, Op, Operand, Program, Rule, Sense, VarId};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::BranchAndCut;
use crate::Options;
use crate::optimise::Incumbent;

struct Draft {
    rng: ChaCha8Rng,
    program: Program,
    decisions: Vec<Operand>,
    /// What the objective counts besides the decisions.
    extras: Vec<(i64, Operand)>,
}

impl Draft {
    fn declare(&mut self, count: usize, domain: Domain) -> Vec<VarId> {
        (0..count).map(|_| self.program.add_variable(domain)).collect()
    }

    fn decide(&mut self, count: usize, most: i32) {
        let domain = Domain { kind: Kind::Standard, lo: Num::ZERO, hi: most.into() };
        let decisions = self.declare(count, domain);
        self.decisions.extend(decisions.into_iter().map(Operand::Var));
    }

    fn at_least(&mut self, least: i64, terms: Vec<(i64, Operand)>) -> Operand {
        let sum = self.program.define_linear(-least, terms);
        self.program.define(Op::Le, [Operand::FALSE, sum])
    }

    /// Requires a Boolean, rewards it, or makes it depend on a decision.
    fn ask_for(&mut self, truth: Operand) {
        match self.rng.random_range(0..6) {
            0 => self.extras.push((self.rng.random_range(-15..5), truth)),
            1 => {
                let either = self.program.define(Op::Or, [truth, self.decisions[0]]);
                self.program.add_constraint(either);
            }
            _ => self.program.add_constraint(truth),
        }
    }

    /// Two-way edges, of which the first few make a ring.
    fn edges(&mut self, nodes: &[VarId]) -> Vec<(VarId, VarId, Operand, i64)> {
        self.decide(9, 1);
        let mut arcs = Vec::new();
        for (edge, &built) in self.decisions.iter().enumerate() {
            let step = if edge < nodes.len() { 1 } else { self.rng.random_range(2..nodes.len()) };
            let (a, b) = (nodes[edge % nodes.len()], nodes[(edge + step) % nodes.len()]);
            let length = self.rng.random_range(0..6);
            arcs.extend([(a, b, built, length), (b, a, built, length)]);
        }
        arcs
    }

    fn connections(&mut self) {
        let nodes = self.declare(6, Domain::boolean(Kind::Founded(Direction::Up)));
        let rule = |head, guard| Rule { head, body: Operand::TRUE, offset: 0, guard };
        self.program.add_rule(rule(nodes[0], Operand::TRUE));
        for (head, tail, built, _) in self.edges(&nodes) {
            let guard = self.program.define(Op::And, [built, Operand::Var(tail)]);
            self.program.add_rule(rule(head, guard));
        }
        nodes[2..].iter().for_each(|&node| self.ask_for(Operand::Var(node)));
    }

    /// Distances to two targets, each bounded or in the objective, sometimes under a budget.
    fn distances(&mut self) {
        let direction = *[Direction::Up, Direction::Down].choose(&mut self.rng).unwrap();
        let sign = direction.orient(-Num::ONE).raw();
        let start = direction.orient(if self.rng.random() { Num::NEG_INFINITY } else { Num::from(-12) });
        let far = direction.orient(Num::INFINITY);
        let nodes = self
            .declare(12, Domain { kind: Kind::Founded(direction), lo: start.min(far), hi: start.max(far) });
        let arcs = self.edges(&nodes[..6]);
        for first in [0, 6] {
            let node = |var: VarId| nodes[first + var.index()];
            let target = nodes[first + self.rng.random_range(0..6)];
            self.program.add_rule(Rule {
                head: target,
                body: Operand::FALSE,
                offset: 0,
                guard: Operand::TRUE,
            });
            for &(head, tail, guard, length) in &arcs {
                self.program.add_rule(Rule {
                    head: node(head),
                    body: Operand::Var(node(tail)),
                    offset: sign * length,
                    guard,
                });
            }
        }
        for _ in 0..4 {
            let distance = Operand::Var(*nodes.choose(&mut self.rng).unwrap());
            let limit = Operand::Const(Num::clamped(sign * self.rng.random_range(4..11)));
            let is_near =
                self.program.define(Op::Le, if sign > 0 { [distance, limit] } else { [limit, distance] });
            if self.rng.random_bool(0.3) {
                self.extras.push((3 * sign, distance))
            } else {
                self.ask_for(is_near)
            }
        }
        let spending = self.decisions.iter().map(|&built| (-self.rng.random_range(1..5), built)).collect();
        let is_affordable = self.at_least(-16, spending);
        self.program.add_constraint(is_affordable);
    }

    /// Atoms that hold once a weighted sum of decisions and other atoms is large enough.
    fn sums(&mut self) {
        self.decide(6, 1);
        self.decide(1, 6);
        let atoms = self.declare(7, Domain::boolean(Kind::Founded(Direction::Up)));
        for &head in &atoms {
            let bought = self
                .decisions
                .choose_multiple(&mut self.rng, 3)
                .map(|&term| (self.rng.random_range(-2..9), term));
            let mut terms: Vec<_> = bought.collect();
            terms.extend(
                atoms
                    .choose_multiple(&mut self.rng, 2)
                    .map(|&atom| (self.rng.random_range(2..9), Operand::Var(atom))),
            );
            let least = self.rng.random_range(4..14);
            let guard = self.at_least(least, terms);
            self.program.add_rule(Rule { head, body: Operand::TRUE, offset: 0, guard });
        }
        atoms[..3].iter().for_each(|&atom| self.ask_for(Operand::Var(atom)));
    }

    fn finish(mut self) -> Program {
        // Costs that differ only in their last digits are beyond what floating point can prove.
        let scale = if self.rng.random_bool(0.2) { 10_000_000_000 } else { 1 };
        let mut cost = || self.rng.random_range(-1..8) * scale + self.rng.random_range(0..3);
        let costs = self.decisions.iter().map(|&decision| (cost(), decision));
        let terms: Vec<_> = costs.chain(self.extras).collect();
        let (sense, sign) = *[(Sense::Minimize, 1), (Sense::Maximize, -1)].choose(&mut self.rng).unwrap();
        let value = self.program.define_linear(7, terms.into_iter().map(|(cost, term)| (sign * cost, term)));
        self.program.set_objective(Objective { sense, value });
        self.program
    }
}

/// The least cost over all choices, or infinity.
fn exhaustive_optimum(program: &Program) -> Num {
    let mut search = BranchAndCut::new(program, &Options::default()).unwrap().searcher;
    let decisions =
        program.variables().map(|var| program.domain(var)).filter(|domain| domain.kind == Kind::Standard);
    let extend = |choices: Vec<Vec<i64>>, domain: Domain| {
        choices
            .iter()
            .flat_map(|choice| (0..=domain.hi.raw()).map(|value| [&choice[..], &[value]].concat()))
            .collect()
    };
    let incumbent = Incumbent::new(program.objective().unwrap().sense);
    decisions.fold(vec![Vec::new()], extend).iter().for_each(|choice| _ = search.judge.admits(choice));
    search.judge.found.into_iter().for_each(|best| _ = incumbent.offer(best));
    incumbent.cost()
}

fn finds_the_optimum(draw: fn(&mut Draft)) {
    let seeds = std::env::var("BFASP_SEEDS").unwrap_or_else(|_| "0..60".into());
    let (from, to) = seeds.split_once("..").expect("seeds are given as FROM..TO");
    let (mut runs, mut feasible, mut branched) = (0, 0, 0);
    for seed in from.parse().unwrap()..to.parse().unwrap() {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        let mut draft = Draft { rng, program: Program::default(), decisions: Vec::new(), extras: Vec::new() };
        draw(&mut draft);
        let program = draft.finish();
        let optimum = exhaustive_optimum(&program);
        for eager in [false, true] {
            let mut search = BranchAndCut::new(&program, &Options { eager, ..Options::default() }).unwrap();
            // With one solution just short of the best in hand, a bound that is one too high shows.
            if let (true, Some(optimum)) = (eager, optimum.finite()) {
                search.searcher.judge.cutoff = optimum + 1 - search.searcher.linear.model.constant;
            }
            let incumbent = Incumbent::new(program.objective().unwrap().sense);
            while search.bound() < Num::INFINITY {
                assert!(search.run(&incumbent, 500));
                assert!(incumbent.bound() <= optimum, "seed {seed}: the bound passed {optimum}");
            }
            assert_eq!(incumbent.cost(), optimum, "seed {seed}");
            runs += 1;
            feasible += u64::from(optimum.is_finite());
            branched += u64::from(search.searcher.nodes > 1);
        }
    }
    assert!(
        2 * feasible > runs && branched > 0,
        "of {runs} runs, {feasible} were feasible and {branched} branched"
    );
}

#[test]
fn connections() {
    finds_the_optimum(Draft::connections);
}

#[test]
fn distances() {
    finds_the_optimum(Draft::distances);
}

#[test]
fn sums() {
    finds_the_optimum(Draft::sums);
}
