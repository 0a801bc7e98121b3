//! Random ground programs, small enough for the oracle.

use bfasp_program::{
    Direction, Domain, Kind, Num, Objective, Op, Operand, Program, RealFunction, Rule, Sense, VarId,
};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// What a program is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Every primitive, with infinite and undefined values.
    Wild,
    /// Sums, thresholds, `min` and `max`, in many cycles.
    Numeric,
    /// Normal and weight rules over Booleans.
    Boolean,
    /// Guarded difference rules in one direction.
    Paths,
    /// Integers that have a price, and differ from each other or count toward thresholds.
    Purchases,
    /// Integers that are compared with constants, priced by tables, and cap founded numbers.
    Grades,
    /// Variables that name costs, over rules with negation.
    Ledgers,
}

struct Generator {
    rng: ChaCha8Rng,
    style: Style,
    program: Program,
    numbers: Vec<Operand>,
    truths: Vec<Operand>,
}

pub(crate) fn program(seed: u64, style: Style) -> Program {
    let rng = ChaCha8Rng::seed_from_u64(seed);
    let mut generator =
        Generator { rng, style, program: Program::default(), numbers: Vec::new(), truths: Vec::new() };
    if matches!(style, Style::Purchases | Style::Grades) {
        if style == Style::Grades {
            generator.grades()
        } else {
            generator.purchases()
        }
        return generator.program;
    }
    let heads = generator.variables();
    if style == Style::Paths {
        generator.paths(&heads)
    } else {
        generator.rules(&heads)
    }
    if style == Style::Ledgers {
        generator.ledgers()
    } else {
        generator.goals()
    }
    generator.program
}

impl Generator {
    fn small(&mut self) -> i32 {
        self.rng.random_range(-3..=3)
    }

    fn declare(&mut self, domain: Domain) -> VarId {
        let var = self.program.add_variable(domain);
        let is_boolean = domain == Domain::boolean(domain.kind);
        if is_boolean { &mut self.truths } else { &mut self.numbers }.push(Operand::Var(var));
        if self.rng.random_bool(if domain.kind == Kind::Standard { 0.9 } else { 0.3 }) {
            self.program.show(var);
        }
        var
    }

    /// Returns the founded ones.
    fn variables(&mut self) -> Vec<VarId> {
        let (choices, heads) = match self.style {
            Style::Boolean => (3, self.rng.random_range(3..=6)),
            Style::Paths => (3, 3),
            _ => (self.rng.random_range(1..=2), self.rng.random_range(1..=3)),
        };
        for _ in 0..choices {
            let lo = self.small().min(1);
            let integer =
                Domain { kind: Kind::Standard, lo: lo.into(), hi: (lo + self.rng.random_range(0..5)).into() };
            let is_boolean = matches!(self.style, Style::Boolean | Style::Paths) || self.rng.random();
            self.declare(if is_boolean { Domain::boolean(Kind::Standard) } else { integer });
        }
        let usual = *[Direction::Up, Direction::Down].choose(&mut self.rng).unwrap();
        let head = |_| {
            let direction =
                if self.style == Style::Paths || self.rng.random_bool(0.6) { usual } else { Direction::Up };
            let start =
                if self.rng.random_bool(0.4) { Num::NEG_INFINITY } else { self.small().min(0).into() };
            let far =
                if self.rng.random_bool(0.4) { Num::INFINITY } else { self.rng.random_range(1..=4).into() };
            let (start, far) = (direction.orient(start), direction.orient(far));
            let integer = Domain { kind: Kind::Founded(direction), lo: start.min(far), hi: start.max(far) };
            let is_boolean =
                self.style == Style::Boolean || (self.style != Style::Paths && self.rng.random_bool(0.3));
            self.declare(if is_boolean { Domain::boolean(integer.kind) } else { integer })
        };
        (0..heads).map(head).collect()
    }

    fn rules(&mut self, heads: &[VarId]) {
        for _ in 0..self.rng.random_range(heads.len()..=2 * heads.len() + 1) {
            let head = *heads.choose(&mut self.rng).unwrap();
            let domain = self.program.domain(head);
            let depth = self.rng.random_range(0..=2);
            let rule = if domain == Domain::boolean(domain.kind) {
                Rule {
                    head,
                    body: Operand::Const(domain.far_bound()),
                    offset: 0,
                    guard: self.truth(depth + 1),
                }
            } else {
                let guard = if self.rng.random() { Operand::TRUE } else { self.truth(1) };
                Rule { head, body: self.number(depth), offset: (self.small() / 2).into(), guard }
            };
            self.program.add_rule(rule);
        }
    }

    fn paths(&mut self, heads: &[VarId]) {
        for edge in 0..self.rng.random_range(4..9) {
            let [head, from] = [(); 2].map(|()| *heads.choose(&mut self.rng).unwrap());
            let loss = if self.rng.random_bool(0.05) { -1 } else { self.rng.random_range(0..=2) };
            let offset = self.program.domain(head).direction().unwrap().orient(Num::from(-loss)).raw();
            let body = if edge < 2 { Operand::Const((self.small() / 2).into()) } else { Operand::Var(from) };
            let guard = self.truth(0);
            self.program.add_rule(Rule { head, body, offset, guard });
        }
    }

    fn purchases(&mut self) {
        let integer = |lo: i32| Domain { kind: Kind::Standard, lo: lo.into(), hi: (lo + 4).into() };
        let amounts = [-4, -1, 0].map(|lo| Operand::Var(self.declare(integer(lo))));
        let heads = [(); 3].map(|()| self.declare(Domain::boolean(Kind::Founded(Direction::Up))));
        for head in heads {
            let mut terms = vec![(self.small().into(), *amounts.choose(&mut self.rng).unwrap())];
            terms.extend((0..2).map(|_| (self.rng.random_range(-2..=6), self.truth(0))));
            let mut sides = [Operand::Const(self.small().into()), self.program.define_linear(0, terms)];
            sides.shuffle(&mut self.rng);
            let guard = self.program.define(*[Op::Le, Op::Lt].choose(&mut self.rng).unwrap(), sides);
            self.program.add_rule(Rule { head, body: Operand::TRUE, offset: 0, guard });
        }
        self.program.add_constraint(Operand::Var(heads[0]));
        for _ in 0..*[0, 0, 1, 6].choose(&mut self.rng).unwrap() {
            let pair: Vec<_> = amounts.choose_multiple(&mut self.rng, 2).copied().collect();
            let (offset, sign) = (self.small().into(), if self.rng.random() { 1 } else { -1 });
            let shifted = self.program.define_linear(offset, [(sign, pair[1])]);
            let differ = self.program.define(Op::Ne, [pair[0], shifted]);
            self.program.add_constraint(differ);
        }
        if self.rng.random_bool(0.8) {
            let prices = amounts.map(|amount| (self.small().into(), amount));
            let sense = if self.rng.random() { Sense::Minimize } else { Sense::Maximize };
            let value = self.program.define_linear(0, prices);
            self.program.set_objective(Objective { sense, value });
        }
    }

    fn grades(&mut self) {
        let direction = *[Direction::Up, Direction::Down].choose(&mut self.rng).unwrap();
        let domain = |kind, lo: i32| Domain { kind, lo: lo.into(), hi: (lo + 3).into() };
        let kinds = [-2, -1, 0].map(|lo| (Operand::Var(self.declare(domain(Kind::Standard, lo))), lo));
        let heads = [-2, -1].map(|lo| self.declare(domain(Kind::Founded(direction), lo)));
        for _ in 0..5 {
            let mut sides =
                [*self.numbers.choose(&mut self.rng).unwrap(), Operand::Const((self.small() / 2).into())];
            sides.shuffle(&mut self.rng);
            self.truths.push(self.program.define(*[Op::Le, Op::Lt].choose(&mut self.rng).unwrap(), sides));
        }
        for _ in 0..self.rng.random_range(2..5) {
            let operands: Vec<_> = self.numbers.choose_multiple(&mut self.rng, 2).copied().collect();
            let body =
                self.program.define(if direction == Direction::Up { Op::Min } else { Op::Max }, operands);
            let (switch, other) = (self.truth(0), self.number(1));
            let body = if self.rng.random_bool(0.2) {
                self.program.define(Op::If, [switch, body, other])
            } else {
                body
            };
            let guard = if self.rng.random() { Operand::TRUE } else { self.truth(0) };
            let (head, offset) = (*heads.choose(&mut self.rng).unwrap(), (self.small() / 3).into());
            self.program.add_rule(Rule { head, body, offset, guard });
        }
        let mut costs = Vec::from_iter((0..4).map(|_| (i64::from(3 * self.small()), self.truth(0))));
        for (kind, lo) in kinds {
            let mut prices = [(); 5].map(|()| self.small());
            prices[..self.rng.random_range(3..=5)].sort_unstable();
            let index = self.program.define_linear((self.rng.random_range(0..3) - lo).into(), [(1, kind)]);
            let operands = std::iter::once(index).chain(prices.map(|price| Operand::Const(price.into())));
            let table = self.program.define(Op::Element, operands);
            for term in [kind, table] {
                costs.extend(self.rng.random_bool(0.6).then(|| (self.small().into(), term)));
            }
        }
        let (condition, value) = (self.truth(1), self.program.define_linear(0, costs));
        self.program.add_constraint(condition);
        self.program.set_objective(Objective { sense: Sense::Minimize, value });
    }

    fn ledgers(&mut self) {
        let mut costs = vec![(self.small().into(), self.truth(0))];
        for _ in 0..2 {
            let (value, switch) = (self.sum(0, 2), self.truth(0));
            let (constant, kind) = (Operand::Const(self.small().into()), self.rng.random_range(0..4));
            let lo = self.small() - 2;
            let domain = Domain {
                kind: if kind == 0 { Kind::Founded(Direction::Up) } else { Kind::Standard },
                lo: lo.into(),
                hi: (lo + 5).into(),
            };
            let head = self.declare(domain);
            let mut sides = [Operand::Var(head), if kind == 1 { constant } else { value }];
            sides.shuffle(&mut self.rng);
            let tie = self.program.define(if kind == 2 { Op::Eq } else { Op::Le }, sides);
            let (body, guard) = if self.rng.random() { (constant, switch) } else { (value, Operand::TRUE) };
            let either = self.program.define(Op::Or, [switch, tie]);
            match kind {
                0 => self.program.add_rule(Rule { head, body, offset: 0, guard }),
                _ => self.program.add_constraint(if kind == 1 { either } else { tie }),
            }
            costs.push((self.small().into(), Operand::Var(head)));
        }
        let value = self.program.define_linear(0, costs);
        let sense = if self.rng.random() { Sense::Minimize } else { Sense::Maximize };
        self.program.set_objective(Objective { sense, value });
    }

    fn goals(&mut self) {
        for _ in 0..self.rng.random_range(0..=2) {
            let depth = self.rng.random_range(1..=2);
            let condition = self.truth(depth);
            self.program.add_constraint(condition);
        }
        if self.rng.random_bool(0.4) {
            let sense = if self.rng.random() { Sense::Minimize } else { Sense::Maximize };
            let value = if self.rng.random() { self.number(2) } else { self.sum(0, 6) };
            self.program.set_objective(Objective { sense, value });
        }
    }

    fn sum(&mut self, depth: u32, longest: usize) -> Operand {
        let term = |generator: &mut Self| {
            (*[1, 1, 1, 2, 3, -1, -2].choose(&mut generator.rng).unwrap(), generator.number(depth))
        };
        let terms: Vec<_> = (0..self.rng.random_range(1..=longest)).map(|_| term(self)).collect();
        let constant = self.small();
        self.program.define_linear(constant.into(), terms)
    }

    fn number(&mut self, depth: u32) -> Operand {
        let is_wild = self.style == Style::Wild;
        if depth == 0 {
            return match self.rng.random_range(0..40) {
                0 if is_wild => Operand::Undefined,
                1 if is_wild => {
                    Operand::Const(*[Num::INFINITY, Num::NEG_INFINITY].choose(&mut self.rng).unwrap())
                }
                0..8 => Operand::Const(self.small().into()),
                8..34 if !self.numbers.is_empty() && self.style != Style::Boolean => {
                    *self.numbers.choose(&mut self.rng).unwrap()
                }
                _ => self.truth(0),
            };
        }
        let real = |function| Op::Real { function, digits_in: 0, digits_out: 0 };
        let reals = [RealFunction::Sqrt, RealFunction::Ln, RealFunction::Sin, RealFunction::Cos].map(real);
        let (op, count) = match self.rng.random_range(0..if is_wild { 16 } else { 6 }) {
            0..3 => (Op::Sum, 0),
            3 => (Op::Min, self.rng.random_range(2..=3)),
            4 => (Op::Max, self.rng.random_range(2..=3)),
            5 => return self.truth(depth),
            6 | 7 => (Op::Product, self.rng.random_range(2..=3)),
            8 => (Op::Div, 2),
            9 => (*[Op::Mod, Op::Pow].choose(&mut self.rng).unwrap(), 2),
            10 => (Op::Abs, 1),
            11 => (Op::MulDiv, 3),
            12 => (Op::If, 2),
            13 => (Op::Element, 4),
            14 => (Op::DefinedIf, 1),
            _ => (*reals.choose(&mut self.rng).unwrap(), 1),
        };
        let mut operands =
            Vec::from_iter(matches!(op, Op::If | Op::DefinedIf).then(|| self.truth(depth - 1)));
        for _ in 0..count {
            let depth = self.rng.random_range(0..depth);
            operands.push(self.number(depth));
        }
        let number = if op == Op::Sum { self.sum(depth - 1, 3) } else { self.program.define(op, operands) };
        if self.rng.random_bool(0.2) {
            self.numbers.push(number);
        }
        number
    }

    fn truth(&mut self, depth: u32) -> Operand {
        if depth == 0 {
            return self.truths.choose(&mut self.rng).copied().unwrap_or(Operand::TRUE);
        }
        let ops =
            [Op::And, Op::And, Op::Or, Op::Not, Op::Not, Op::Le, Op::Le, Op::Le, Op::Lt, Op::Eq, Op::Ne];
        let op = *ops[..if self.style == Style::Wild { 11 } else { 9 }].choose(&mut self.rng).unwrap();
        let operand = |_| {
            let depth = self.rng.random_range(0..depth);
            if matches!(op, Op::And | Op::Or | Op::Not) { self.truth(depth) } else { self.number(depth) }
        };
        let operands: Vec<_> = (0..if op == Op::Not { 1 } else { 2 }).map(operand).collect();
        let truth = self.program.define(op, operands);
        if self.rng.random_bool(0.2) {
            self.truths.push(truth);
        }
        truth
    }
}
