//! The range that each variable and definition keeps to in every solution.

use bfasp_program::{DefId, Definition, Direction, Interval, Num, Operand, Program, Rule};

use super::fixpoint::{Fixpoint, Valuation};
use super::shapes::{Difference, direction_of};

/// An interval for each variable and definition.
///
/// A founded variable's interval also holds each value that it passes on the way to a solution,
/// once the rules that surely apply have been applied. Constraints never narrow it.
pub(crate) struct Ranges<'p> {
    program: &'p Program,
    variables: Vec<Interval>,
    definitions: Vec<Interval>,
}

/// Which end of the founded variables' ranges is being moved.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// The best that could be justified.
    Best,
    /// What is justified whatever is chosen.
    Sure,
}

struct Raising<'r, 'p> {
    ranges: &'r mut Ranges<'p>,
    end: End,
    /// How often each variable may still be moved by rules that could climb for ever.
    patience: Vec<u8>,
}

impl<'p> Ranges<'p> {
    /// The ranges that follow from the domains alone.
    pub(crate) fn declared(program: &'p Program) -> Ranges<'p> {
        Ranges::within(program, program.variables().map(|var| program.domain(var).values()).collect())
    }

    /// The ranges that follow from these ranges of the variables.
    pub(super) fn within(program: &'p Program, variables: Vec<Interval>) -> Ranges<'p> {
        let definitions = Vec::with_capacity(program.definitions().len());
        let mut ranges = Ranges { program, variables, definitions };
        for def in program.definitions() {
            ranges.definitions.push(ranges.compute(def));
        }
        ranges
    }

    /// Narrows each founded variable to run from what is surely justified to what could be.
    pub(crate) fn justify(mut self, patience: u8) -> Ranges<'p> {
        let program = self.program;
        if program.variables().all(|var| program.domain(var).direction().is_none()) {
            return self;
        }
        for var in program.variables().filter(|&var| program.domain(var).direction().is_some()) {
            self.variables[var.index()] = Interval::point(program.domain(var).start());
        }
        let fixpoint = Fixpoint::new(program);
        for end in [End::Best, End::Sure] {
            let patience = vec![patience; self.variables.len()];
            fixpoint.run(&mut Raising { ranges: &mut self, end, patience });
        }
        self
    }

    #[inline]
    pub(crate) fn of(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Const(value) => Interval::point(value),
            Operand::Undefined => Interval::of(None),
            Operand::Var(var) => self.variables[var.index()],
            Operand::Def(def) => self.definitions[def.index()],
        }
    }

    /// The range on a scale where further from the start is higher.
    #[inline]
    pub(crate) fn along(&self, direction: Direction, operand: Operand) -> Interval {
        self.of(operand).oriented(direction)
    }

    /// The furthest that a rule could carry its head, along the head's direction.
    #[inline]
    pub(crate) fn best(&self, rule: Rule) -> Num {
        if self.of(rule.guard).hi == Num::ZERO || rule.body == Operand::Undefined {
            return Num::NEG_INFINITY;
        }
        self.bound(rule).hi
    }

    /// How far a rule carries its head whatever is chosen.
    pub(crate) fn sure(&self, rule: Rule) -> Num {
        let bound = self.bound(rule);
        let exact = !bound.partial && bound.lo.abs() < Num::MAX;
        if exact && self.of(rule.guard).lo == Num::ONE { bound.lo } else { Num::NEG_INFINITY }
    }

    #[inline]
    fn bound(&self, rule: Rule) -> Interval {
        let shift = |end: Num| end.finite().map_or(end, |end| Num::clamped(end + rule.offset));
        let body = self.of(rule.body);
        Interval { lo: shift(body.lo), hi: shift(body.hi), ..body }
            .oriented(direction_of(self.program, rule.head))
    }

    /// An end that stopped at the edge of the supported range is opened, so that nothing that may
    /// leave the range is folded away.
    fn compute(&self, def: DefId) -> Interval {
        match self.program.definition(def) {
            Definition::Linear { constant, terms } => {
                let terms = terms.map(|(coefficient, operand)| self.of(operand).scaled(coefficient).opened());
                Interval::sum(terms.chain([Interval::point(Num::clamped(constant))]))
            }
            definition => definition.bounds(|operand| self.of(operand)),
        }
        .opened()
    }
}

impl Valuation for Raising<'_, '_> {
    fn refresh(&mut self, def: DefId) -> bool {
        let range = self.ranges.compute(def);
        std::mem::replace(&mut self.ranges.definitions[def.index()], range) != range
    }

    fn apply(&mut self, rule: Rule) -> Option<Num> {
        let program = self.ranges.program;
        let direction = direction_of(program, rule.head);
        let mut range = self.ranges.along(direction, Operand::Var(rule.head));
        let far = program.domain(rule.head).values().oriented(direction).hi;
        let (bound, end) = match self.end {
            End::Best => (self.ranges.best(rule).min(far), &mut range.hi),
            End::Sure => (self.ranges.sure(rule).min(range.hi), &mut range.lo),
        };
        if bound <= *end {
            return None;
        }
        let patience = &mut self.patience[rule.head.index()];
        let climbs = !matches!(rule.body, Operand::Const(_)) && Difference::of(program, rule).is_none();
        *end = match (climbs && *patience == 0, self.end) {
            (true, End::Best) => far,
            (true, End::Sure) => return None,
            (false, _) => bound,
        };
        *patience = patience.saturating_sub(climbs.into());
        self.ranges.variables[rule.head.index()] = range.oriented(direction);
        Some(bound)
    }
}
