//! A short way to write programs by hand.

use bfasp_program::{Direction, Domain, Kind, Num, Objective, Op, Operand, Program, Rule, Sense};
use bfasp_solve::{Error, Observer, Options, Outcome, Search, Solution, Status, solve};

/// The implicit bound of a `var int`.
pub(crate) const MAX: i64 = (1 << 62) - 1;
/// An infinite bound or value, as [`Num::raw`] gives it.
pub(crate) const INFINITY: i64 = i64::MAX;

#[derive(Default)]
pub(crate) struct Log {
    pub(crate) solutions: Vec<Solution>,
    pub(crate) bounds: Vec<Num>,
}

impl Observer for Log {
    fn solution(&mut self, solution: &Solution) {
        self.solutions.push(solution.clone());
    }

    fn bound(&mut self, bound: Num) {
        self.bounds.push(bound);
    }
}

fn num(value: i64) -> Num {
    Num::new(value).unwrap_or(if value > 0 { Num::INFINITY } else { Num::NEG_INFINITY })
}

pub(crate) fn int(value: i64) -> Operand {
    Operand::Const(num(value))
}

/// A program in which every variable is shown.
#[derive(Default)]
pub(crate) struct Model(pub(crate) Program);

impl Model {
    fn declare(&mut self, kind: Kind, lo: i64, hi: i64) -> Operand {
        let var = self.0.add_variable(Domain { kind, lo: num(lo), hi: num(hi) });
        self.0.show(var);
        Operand::Var(var)
    }

    pub(crate) fn var(&mut self, lo: i64, hi: i64) -> Operand {
        self.declare(Kind::Standard, lo, hi)
    }

    pub(crate) fn var_int(&mut self) -> Operand {
        self.var(-MAX, MAX)
    }

    pub(crate) fn lbfvar(&mut self, lo: i64, hi: i64) -> Operand {
        self.declare(Kind::Founded(Direction::Up), lo, hi)
    }

    pub(crate) fn ubfvar(&mut self, lo: i64, hi: i64) -> Operand {
        self.declare(Kind::Founded(Direction::Down), lo, hi)
    }

    pub(crate) fn op<const N: usize>(&mut self, op: Op, operands: [Operand; N]) -> Operand {
        self.0.define(op, operands)
    }

    pub(crate) fn sum<const N: usize>(&mut self, constant: i64, terms: [(i64, Operand); N]) -> Operand {
        self.0.define_linear(constant, terms)
    }

    pub(crate) fn require(&mut self, a: Operand, op: Op, b: Operand) {
        let condition = self.op(op, [a, b]);
        self.0.add_constraint(condition);
    }

    pub(crate) fn rule(&mut self, head: Operand, body: Operand, offset: i64, guard: Operand) {
        let Operand::Var(head) = head else { panic!("{head:?} is no variable") };
        self.0.add_rule(Rule { head, body, offset, guard });
    }

    pub(crate) fn run(&self, options: &Options) -> Result<(Outcome, Log), Error> {
        let mut log = Log::default();
        solve(&self.0, options, &mut log).map(|outcome| (outcome, log))
    }

    pub(crate) fn any(&self) -> Result<Option<Vec<i64>>, Error> {
        let (outcome, _) = self.run(&Options::default())?;
        Ok(outcome.solution.as_ref().map(raw))
    }

    /// Every solution, in order.
    pub(crate) fn all(&self) -> Result<Vec<Vec<i64>>, Error> {
        let mut options = Options::default();
        options.all_solutions = true;
        let mut all: Vec<_> = self.run(&options)?.1.solutions.iter().map(raw).collect();
        all.sort();
        Ok(all)
    }

    /// The status and optimum, on which every search must agree.
    pub(crate) fn best(&mut self, sense: Sense, value: Operand) -> Result<(Status, Option<i64>), Error> {
        self.0.set_objective(Objective { sense, value });
        let answers = Search::ALL.map(|search| {
            let mut options = Options::default();
            options.search = search;
            self.run(&options).map(|(outcome, _)| (outcome.status, outcome.bound.map(Num::raw)))
        });
        assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?}");
        answers[0]
    }
}

fn raw(solution: &Solution) -> Vec<i64> {
    solution.values.iter().map(|value| value.raw()).collect()
}
