//! Small random programs, a family for each kind of structure.

use bfasp_program::{Direction, Domain, Kind, Num, Objective, Op, Operand, Program, Rule, Sense, VarId};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) type Family = fn(&mut Draft);

pub(crate) fn draw(family: Family, seed: u64) -> Program {
    let rng = ChaCha8Rng::seed_from_u64(seed);
    let mut draft =
        Draft { rng, program: Program::default(), decisions: Vec::new(), extras: Vec::new(), is_pure: false };
    family(&mut draft);
    draft.finish()
}

pub(crate) struct Draft {
    rng: ChaCha8Rng,
    program: Program,
    decisions: Vec<Operand>,
    /// What the objective counts besides the decisions.
    extras: Vec<(i64, Operand)>,
    /// Whether no decision is rewarded, so that the graph can say all.
    is_pure: bool,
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

    pub(crate) fn connections(&mut self) {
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
    pub(crate) fn distances(&mut self) {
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
            let (op, limit) = match self.rng.random_range(4..13) {
                11.. => (Op::Lt, Operand::Const(direction.orient(Num::NEG_INFINITY))),
                limit => (Op::Le, Operand::Const(Num::clamped(sign * limit))),
            };
            let is_near =
                self.program.define(op, if sign > 0 { [distance, limit] } else { [limit, distance] });
            match self.rng.random_range(0..10) {
                0..3 => self.extras.push((3 * sign, distance)),
                3 => self.extras.push((-2 * sign, distance)),
                4 => {
                    let is_far = self.program.define(Op::Not, [is_near]);
                    self.ask_for(is_far)
                }
                _ => self.ask_for(is_near),
            }
        }
        let spending = self.decisions.iter().map(|&built| (-self.rng.random_range(1..5), built)).collect();
        let is_affordable = self.at_least(-16, spending);
        self.program.add_constraint(is_affordable);
    }

    /// Atoms that hold once a weighted sum of decisions and other atoms is large enough.
    pub(crate) fn sums(&mut self) {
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

    fn atoms(&mut self, count: usize) -> Vec<Operand> {
        self.declare(count, Domain::boolean(Kind::Founded(Direction::Up)))
            .into_iter()
            .map(Operand::Var)
            .collect()
    }

    fn derive(&mut self, head: Operand, conditions: impl IntoIterator<Item = Operand>) {
        let (Operand::Var(head), guard) = (head, self.program.define(Op::And, conditions)) else {
            unreachable!()
        };
        self.program.add_rule(Rule { head, body: Operand::TRUE, offset: 0, guard });
    }

    fn some(&mut self, operands: &[Operand], count: std::ops::Range<usize>) -> Vec<Operand> {
        let count = self.rng.random_range(count);
        operands.choose_multiple(&mut self.rng, count).copied().collect()
    }

    /// A Steiner tree, on a graph with chains and pendant nodes, or with one-way edges.
    pub(crate) fn trees(&mut self) {
        self.is_pure = true;
        self.decide(10, 1);
        let (count, one_way) = (self.rng.random_range(5..10), [0.0, 0.0, 0.2][self.rng.random_range(0..3)]);
        let nodes = self.atoms(count);
        self.derive(nodes[0], []);
        for (edge, built) in self.decisions.clone().into_iter().enumerate() {
            let b = if edge + 1 < count { edge + 1 } else { self.rng.random_range(1..count) };
            let (a, b) = (nodes[self.rng.random_range(0..b)], nodes[b]);
            self.derive(b, [a, built]);
            if !self.rng.random_bool(one_way) {
                self.derive(a, [b, built]);
            }
        }
        self.some(&nodes, 2..6).into_iter().for_each(|goal| self.program.add_constraint(goal));
    }

    /// Actions with several conditions and effects, some goals, and rewards or prices for other facts.
    pub(crate) fn plans(&mut self) {
        self.is_pure = true;
        self.decide(10, 1);
        let facts = self.atoms(8);
        for (action, used) in self.decisions.clone().into_iter().enumerate() {
            let (applied, needs) = (self.atoms(1)[0], self.some(&facts, 0..if action < 3 { 1 } else { 3 }));
            self.derive(applied, needs.into_iter().chain([used]));
            self.some(&facts, 1..4).into_iter().for_each(|fact| self.derive(fact, [applied]));
        }
        self.some(&facts, 2..5).into_iter().for_each(|goal| self.program.add_constraint(goal));
        let reward = self.rng.random_range(-9..=0);
        self.extras.push((reward, facts[0]));
    }

    /// Seeds from which enough neighbours activate a node, until enough are active.
    pub(crate) fn cascades(&mut self) {
        self.is_pure = true;
        self.decide(9, 1);
        let nodes = self.atoms(9);
        for (&node, seed) in nodes.iter().zip(self.decisions.clone()) {
            let (neighbours, least) = (self.some(&nodes, 3..6), self.rng.random_range(2..4));
            let enough = self.at_least(least, neighbours.into_iter().map(|other| (1, other)).collect());
            self.derive(node, [enough]);
            self.derive(node, [seed]);
        }
        let least = self.rng.random_range(6..10);
        let enough = self.at_least(least, nodes.into_iter().map(|node| (1, node)).collect());
        self.program.add_constraint(enough);
    }

    /// Connected nodes that touch all others, from a root that search chooses in one of three ways.
    pub(crate) fn dominations(&mut self) {
        self.is_pure = true;
        self.decide(7, 1);
        let (picks, reached) = (self.decisions.clone(), self.atoms(7));
        let root = self.declare(1, Domain { kind: Kind::Standard, lo: Num::ZERO, hi: 6.into() })[0];
        let (style, mut touching) =
            (self.rng.random_range(0..3), picks.iter().map(|&pick| vec![pick]).collect::<Vec<_>>());
        let unpicked: Vec<_> = picks.iter().map(|&pick| self.program.define(Op::Not, [pick])).collect();
        for node in 0..7 {
            let is_root =
                self.program.define(Op::Eq, [Operand::Var(root), Operand::Const(Num::clamped(node as i64))]);
            let conditions = if style == 0 { unpicked[..node].to_vec() } else { vec![is_root] };
            self.derive(reached[node], conditions.into_iter().chain([picks[node]]));
            for other in [self.rng.random_range(0..node.max(1)), self.rng.random_range(0..7)] {
                self.derive(reached[node], [reached[other], picks[node]]);
                if style < 2 || self.rng.random_bool(0.8) {
                    self.derive(reached[other], [reached[node], picks[other]]);
                }
                touching[node].push(picks[other]);
                touching[other].push(picks[node]);
            }
        }
        let implications =
            unpicked.into_iter().zip(reached).map(|(unpicked, reached)| vec![unpicked, reached]);
        for parts in implications.chain(touching) {
            let either = self.program.define(Op::Or, parts);
            self.program.add_constraint(either);
        }
    }

    /// A distance to lengthen within a budget, by removing arcs or delaying them.
    pub(crate) fn interdictions(&mut self) {
        let start = if self.rng.random_bool(0.7) { Num::INFINITY } else { 14.into() };
        let nodes = self
            .declare(6, Domain { kind: Kind::Founded(Direction::Down), lo: Num::NEG_INFINITY, hi: start });
        self.program.add_rule(Rule { head: nodes[0], body: Operand::FALSE, offset: 0, guard: Operand::TRUE });
        for (head, tail, removed, offset) in self.edges(&nodes) {
            let (body, guard) = match self.rng.random_range(0..4) {
                0 => (self.program.define_linear(0, [(1, Operand::Var(tail)), (5, removed)]), Operand::TRUE),
                _ => (Operand::Var(tail), self.program.define(Op::Not, [removed])),
            };
            self.program.add_rule(Rule { head, body, offset, guard });
        }
        let body = self.program.define_linear(4, [(-3, self.decisions[0])]);
        self.program.add_rule(Rule { head: nodes[1], body, offset: 0, guard: Operand::TRUE });
        self.extras.push((-20, Operand::Var(nodes[3])));
        let is_affordable = self.at_least(-3, self.decisions.iter().map(|&removed| (-1, removed)).collect());
        self.program.add_constraint(is_affordable);
    }

    /// Removals that keep atoms from being derived, and decisions that a constraint equates with conditions.
    pub(crate) fn barricades(&mut self) {
        self.decide(9, 1);
        let (nodes, removals) = (self.atoms(8), self.decisions.clone());
        self.derive(nodes[0], []);
        for &removed in removals.iter().chain(&removals[..5]) {
            let (head, is_open) = (self.rng.random_range(1..8), self.program.define(Op::Not, [removed]));
            let tails = [nodes[self.rng.random_range(0..head)]].into_iter().chain(self.some(&nodes, 0..2));
            let junction = if self.rng.random_bool(0.3) { Op::Or } else { Op::And };
            let tails = self.program.define(junction, tails);
            self.derive(nodes[head], [tails, is_open]);
        }
        for node in self.some(&nodes[3..], 2..4) {
            let is_safe = self.program.define(Op::Not, [node]);
            self.ask_for(is_safe);
        }
        let parts = self.some(&[&nodes[1..], &removals[1..]].concat(), 2..4);
        let condition = self.program.define(Op::And, parts);
        let agree = self.program.define(Op::Eq, [removals[0], condition]);
        self.program.add_constraint(agree);
    }

    /// Centres and roads, with the greatest of some distances in the objective.
    pub(crate) fn bottlenecks(&mut self) {
        let nodes = self.declare(
            6,
            Domain { kind: Kind::Founded(Direction::Down), lo: Num::NEG_INFINITY, hi: Num::INFINITY },
        );
        for (head, tail, built, offset) in self.edges(&nodes) {
            let guard = if offset % 2 == 0 { built } else { Operand::TRUE };
            self.program.add_rule(Rule { head, body: Operand::Var(tail), offset, guard });
        }
        for (&head, guard) in nodes.iter().zip(self.some(&self.decisions.clone(), 2..4)) {
            self.program.add_rule(Rule { head, body: Operand::FALSE, offset: 0, guard });
        }
        let distances = Vec::from_iter(nodes.into_iter().map(Operand::Var));
        let tour = self.program.define_linear(1, [(1, distances[4]), (1, distances[5])]);
        let some = self.some(&[&distances[..], &[tour]].concat(), 2..6);
        let greatest = self.program.define(Op::Max, some);
        self.extras.push((4, greatest));
    }

    /// Widths that each edge caps or scales down, bounded from below or rewarded.
    pub(crate) fn widths(&mut self) {
        let nodes =
            self.declare(6, Domain { kind: Kind::Founded(Direction::Up), lo: Num::ZERO, hi: 20.into() });
        let constant = |value: i64| Operand::Const(Num::clamped(value));
        self.program.add_rule(Rule { head: nodes[0], body: constant(20), offset: 0, guard: Operand::TRUE });
        for (head, tail, guard, length) in self.edges(&nodes) {
            let body = match length {
                4 => {
                    let cap =
                        self.program.define_linear(11, [(self.rng.random_range(-8..9), self.decisions[1])]);
                    self.program.define(Op::Min, [Operand::Var(tail), cap])
                }
                0 | 2 => self.program.define(Op::Min, [Operand::Var(tail), constant(18 - 2 * length)]),
                _ => {
                    self.program.define(Op::MulDiv, [Operand::Var(tail), constant(10 - length), constant(10)])
                }
            };
            self.program.add_rule(Rule { head, body, offset: -(length / 4), guard });
        }
        for &node in &nodes[2..5] {
            let least = self.rng.random_range(1..12);
            let is_wide = self.program.define(Op::Le, [constant(least), Operand::Var(node)]);
            self.ask_for(is_wide);
        }
        self.extras.push((-self.rng.random_range(0..3), Operand::Var(nodes[5])));
    }

    /// Stations that reach further with each step of their power, and only once they are reached themselves.
    pub(crate) fn relays(&mut self) {
        self.is_pure = true;
        self.decide(10, 1);
        let (stations, mut steps) = (self.atoms(6), self.decisions.clone());
        self.derive(stations[0], []);
        for (&station, count) in stations.iter().zip([3, 3, 2, 1, 1]) {
            let ladder: Vec<_> = steps.drain(..count).collect();
            let is_ring = self.rng.random_bool(0.1);
            for (&lower, &upper) in
                ladder.iter().zip(ladder.iter().cycle().skip(1)).take(count - usize::from(!is_ring))
            {
                let stops_short = self.program.define(Op::Not, [upper]);
                let is_orderly = self.program.define(Op::Or, [stops_short, lower]);
                self.program.add_constraint(is_orderly);
            }
            for step in ladder {
                for head in self.some(&stations, 1..4) {
                    let helpers =
                        if self.rng.random_bool(0.15) { self.some(&stations, 1..2) } else { Vec::new() };
                    self.derive(head, [station, step].into_iter().chain(helpers));
                }
            }
        }
        self.some(&stations, 2..5).into_iter().for_each(|goal| self.ask_for(goal));
    }

    /// Amounts that switches keep within bounds, by implications or by cases, and that must meet a demand.
    pub(crate) fn switches(&mut self) {
        self.decide(3, 1);
        self.decide(3, 5);
        let (switches, amounts) = (self.decisions[..3].to_vec(), self.decisions[3..].to_vec());
        for (&switch, &amount) in switches.iter().zip(&amounts) {
            let [a, b, c] = [(); 3].map(|()| {
                let constant = Operand::Const(self.rng.random_range(-1..7).into());
                let sum = self.program.define_linear(-1, [(2, amount), (-1, amounts[0])]);
                let mut sides = [*[amount, amount, sum].choose(&mut self.rng).unwrap(), constant];
                sides.rotate_left(self.rng.random_range(0..2));
                let op = *[Op::Le, Op::Le, Op::Lt, Op::Eq, Op::Ne].choose(&mut self.rng).unwrap();
                let comparison = self.program.define(op, sides);
                if self.rng.random_bool(0.2) {
                    self.program.define(Op::Not, [comparison])
                } else {
                    comparison
                }
            });
            let (both, is_off) =
                (self.program.define(Op::And, [a, b]), self.program.define(Op::Not, [switch]));
            let conditions = match self.rng.random() {
                true => vec![self.program.define(Op::If, [switch, both, c])],
                false => [[is_off, both], [switch, c]].map(|parts| self.program.define(Op::Or, parts)).into(),
            };
            conditions.into_iter().for_each(|condition| self.program.add_constraint(condition));
        }
        let is_met = self.at_least(4, amounts.into_iter().map(|amount| (1, amount)).collect());
        self.ask_for(is_met);
    }

    /// Sums of every primitive over a few integers, some of which must differ, and rules with such bodies.
    pub(crate) fn primitives(&mut self) {
        self.decide(2, 1);
        let (lo, hi) = (self.rng.random_range(-3..=0), self.rng.random_range(1..=3));
        let narrow = self.declare(3, Domain { kind: Kind::Standard, lo: lo.into(), hi: hi.into() });
        let (mut truths, mut numbers): (_, Vec<_>) =
            (self.decisions.clone(), narrow.iter().copied().map(Operand::Var).collect());
        let constant = |value: i32| Operand::Const(value.into());
        for _ in 0..10 {
            let [a, b] = [(); 2].map(|()| *numbers.choose(&mut self.rng).unwrap());
            let [p, q] = [(); 2].map(|()| *truths.choose(&mut self.rng).unwrap());
            let [k, l] = [(); 2].map(|()| constant(*[-3, -2, 1, 2, 3].choose(&mut self.rng).unwrap()));
            let index =
                self.program.define_linear(-i64::from(lo), [(1, numbers[self.rng.random_range(0..3)])]);
            let mixed = self.program.define_linear(0, [(1, p), (2, q)]);
            let choices = [
                (Op::Product, vec![a, b]),
                (Op::Product, vec![k, p, a]),
                (Op::Product, vec![k, p, q, truths[0]]),
                (Op::Min, vec![a, b, k]),
                (Op::Max, vec![a, b]),
                (Op::Abs, vec![a]),
                (Op::Pow, vec![a, constant(2)]),
                (Op::Div, vec![a, k]),
                (Op::Mod, vec![a, k]),
                (Op::Div, vec![a, b]),
                (Op::MulDiv, vec![a, k, l]),
                (Op::MulDiv, vec![a, b, l]),
                (Op::If, vec![p, a, b]),
                (Op::Element, vec![index, k, l, constant(7), k, constant(0), l, constant(4)]),
                (Op::Element, vec![index, a, l, b, k, a, l, b]),
                (Op::Element, vec![mixed, a, k, l, b]),
                (Op::Eq, vec![a, k]),
                (Op::Ne, vec![k, a]),
                (Op::Eq, vec![a, b]),
                (Op::Ne, vec![p, q]),
                (Op::Le, vec![a, b]),
                (Op::Lt, vec![k, a]),
                (Op::Le, vec![p, constant(0)]),
                (Op::And, vec![p, q]),
                (Op::Or, vec![p, q]),
                (Op::Not, vec![p]),
            ];
            let (op, operands) = choices.choose(&mut self.rng).unwrap().clone();
            let value = self.program.define(op, operands);
            self.extras.extend(self.rng.random_bool(0.6).then(|| (self.rng.random_range(-5..6), value)));
            if op.is_boolean() {
                truths.push(value)
            } else if !matches!(op, Op::Pow | Op::Product) {
                numbers.push(value)
            }
        }
        let head = self
            .declare(1, Domain { kind: Kind::Founded(Direction::Up), lo: (-2).into(), hi: Num::INFINITY })[0];
        for (body, guard) in
            self.some(&numbers, 1..3).into_iter().zip(self.some(&[truths[1], Operand::TRUE], 2..3))
        {
            self.program.add_rule(Rule { head, body, offset: 1, guard });
        }
        self.extras.push((self.rng.random_range(-4..5), Operand::Var(head)));
        let named = self.program.define(Op::Eq, [numbers[0], constant(1)]);
        let pairs = [
            (Op::Ne, numbers[0], numbers[1]),
            (Op::Ne, numbers[1], numbers[2]),
            (Op::Ne, numbers[0], numbers[2]),
        ];
        for (op, a, b) in pairs
            .into_iter()
            .chain([(Op::Eq, truths[0], named), (Op::Or, truths[1], truths[truths.len() - 1])])
        {
            let condition = self.program.define(op, [a, b]);
            if self.rng.random_bool(0.6) {
                self.program.add_constraint(condition);
            }
        }
    }

    fn finish(mut self) -> Program {
        // Costs that differ only in their last digits are beyond what floating point can prove.
        let scale = if self.rng.random_bool(0.2) { 2_000_000_000 } else { 1 };
        let (least, most) = (if self.is_pure { 0 } else { -1 }, self.rng.random_range(2..9));
        let mut cost = || self.rng.random_range(least..most) * scale + self.rng.random_range(0..3);
        let costs = self.decisions.iter().map(|&decision| (cost(), decision));
        let terms: Vec<_> = costs.chain(self.extras).collect();
        let (sense, sign) = *[(Sense::Minimize, 1), (Sense::Maximize, -1)].choose(&mut self.rng).unwrap();
        let value = self.program.define_linear(7, terms.into_iter().map(|(cost, term)| (sign * cost, term)));
        self.program.set_objective(Objective { sense, value });
        self.program
    }
}
