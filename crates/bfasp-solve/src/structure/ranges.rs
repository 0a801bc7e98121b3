//! The finite values that each variable and definition can take, in a solution or on the way to one.
//!
//! The engine keeps an infinity apart from the finite values, so it needs what [`Ranges`] cannot say: the
//! lowest finite value of a variable that starts at `-infinity`, and whether an open end is a real
//! infinity or only the edge of the supported range. How far a cycle can rise does come from [`Ranges`].

use std::cell::OnceCell;

use bfasp_analysis::Ranges;
use bfasp_program::{DefId, Definition, Direction, Interrupt, Interval, Num, Op, VarId};
use smallvec::SmallVec;

use super::{Component, Item, Node, Structure};
use crate::api::Stop;

/// The finite values from `lo` to `hi`, and perhaps others.
///
/// An end at [`Num::MIN`] or [`Num::MAX`] is no bound: the value may leave the supported range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Range {
    pub(crate) lo: Num,
    pub(crate) hi: Num,
    /// It can be `-infinity`.
    pub(crate) below: bool,
    /// It can be `infinity`.
    pub(crate) above: bool,
    pub(crate) partial: bool,
    /// Rules may push this founded variable past its far bound.
    pub(crate) can_fail: bool,
}

impl From<Interval> for Range {
    fn from(Interval { lo, hi, partial }: Interval) -> Range {
        let (below, above) = (lo == Num::NEG_INFINITY, hi == Num::INFINITY);
        let finite =
            |end: Num| if lo == hi && (below || above) { Num::ZERO } else { Num::clamped(end.raw()) };
        Range { lo: finite(lo), hi: finite(hi), below, above, partial, can_fail: false }
    }
}

impl Range {
    pub(crate) fn whole(self) -> Interval {
        let lo = if self.below { Num::NEG_INFINITY } else { self.lo };
        Interval { lo, hi: if self.above { Num::INFINITY } else { self.hi }, partial: self.partial }
    }

    /// The finite values, with an infinite end where they are unbounded.
    fn open(self) -> Interval {
        Interval::new(self.lo, self.hi).opened()
    }

    pub(crate) fn is_bounded(self) -> bool {
        self.open().is_finite()
    }

    /// On a scale where moving in `direction` is going up. Its own inverse.
    pub(crate) fn oriented(self, direction: Direction) -> Range {
        match direction {
            Direction::Up => self,
            Direction::Down => {
                Range { lo: -self.hi, hi: -self.lo, below: self.above, above: self.below, ..self }
            }
        }
    }

    fn with_finite(self, Interval { lo, hi, .. }: Interval) -> Range {
        Range { lo: Num::clamped(lo.raw()), hi: Num::clamped(hi.raw()), ..self }
    }
}

pub(super) fn of(structure: &Structure<'_>, interrupt: &Interrupt) -> Result<Vec<Range>, Stop> {
    let ranges = vec![Range::default(); structure.node_count()];
    let mut analysis = Analysis { structure, interrupt, ranges, reachable: OnceCell::new() };
    for component in structure.components() {
        Stop::check(interrupt)?;
        structure.variables(component).for_each(|var| analysis.declare(var));
        analysis.define(component);
        if structure.is_cyclic(component) {
            analysis.bound_cycle(component);
        }
        structure.variables(component).for_each(|var| analysis.narrow(var));
    }
    Stop::check(interrupt)?;
    Ok(analysis.ranges)
}

struct Analysis<'a> {
    structure: &'a Structure<'a>,
    interrupt: &'a Interrupt,
    ranges: Vec<Range>,
    /// Worked out when the first cycle of numbers is met.
    reachable: OnceCell<Ranges<'a>>,
}

impl Analysis<'_> {
    fn declare(&mut self, var: VarId) {
        self.ranges[var.index()] = self.structure.program.domain(var).values().into();
    }

    fn oriented(&self, var: VarId) -> Range {
        self.ranges[var.index()].oriented(self.structure.direction(var))
    }

    fn set_oriented(&mut self, var: VarId, range: Range) {
        debug_assert!(range.lo <= range.hi, "a range is never empty");
        self.ranges[var.index()] = range.oriented(self.structure.direction(var));
    }

    fn define(&mut self, component: Component<'_>) {
        for &node in self.structure.split(component).1 {
            if let Item::Def(def) = self.structure.item(node) {
                self.ranges[node as usize] = self.of_definition(def);
            }
        }
    }

    fn of_definition(&self, def: DefId) -> Range {
        let range = |operand| self.structure.range_in(&self.ranges, operand);
        match self.structure.program.definition(def) {
            Definition::Linear { constant, terms } => {
                let total = |part: fn(Range) -> Interval| {
                    let scaled = terms.clone().map(|(coefficient, operand)| {
                        let term = part(range(operand)).scaled(coefficient);
                        part(Range {
                            lo: Num::clamped(term.lo.raw()),
                            hi: Num::clamped(term.hi.raw()),
                            ..term.into()
                        })
                    });
                    Interval::sum(scaled.chain([Interval::point(Num::clamped(constant))]))
                };
                Range::from(total(Range::whole)).with_finite(total(Range::open))
            }
            definition @ Definition::Apply { op: Op::And | Op::Or | Op::Not, .. } => {
                definition.bounds(|operand| range(operand).whole()).into()
            }
            Definition::Apply { op, operands } => {
                let ranges: SmallVec<[Range; 4]> = operands.map(range).collect();
                let bounds = |part: &dyn Fn(Range) -> Interval| {
                    op.bounds(&ranges.iter().map(|&range| part(range)).collect::<SmallVec<[_; 4]>>())
                };
                let loose = bounds(&|range| range.whole().opened());
                let finite = match op {
                    Op::Min | Op::Max if ranges.iter().any(|range| range.below || range.above) => ranges
                        .iter()
                        .map(|range| range.open())
                        .reduce(Interval::hull)
                        .unwrap_or(Interval::BOOLEAN),
                    Op::If | Op::Element | Op::DefinedIf => bounds(&Range::open),
                    _ => loose,
                };
                let within = |end: Num| end.min(loose.hi).max(loose.lo);
                Range::from(bounds(&Range::whole))
                    .with_finite(Interval::new(within(finite.lo), within(finite.hi)))
            }
        }
    }

    /// The finite bounds that a variable's rules can justify, oriented, and whether one can be infinite.
    fn justified(&self, var: VarId) -> Option<(Interval, bool)> {
        let direction = self.structure.direction(var);
        let bounds = self.structure.rules(var).map(|rule| {
            let body = self.structure.range_in(&self.ranges, rule.body).oriented(direction);
            let offset = Interval::point(direction.orient(Num::clamped(rule.offset)));
            let bound = Range::default().with_finite(Interval::sum([body.open(), offset]));
            (Interval::new(bound.lo, bound.hi), body.above)
        });
        bounds.reduce(|(a, above), (b, also)| (a.hull(b), above || also))
    }

    /// Narrows a founded variable to its start and what its rules can justify.
    fn narrow(&mut self, var: VarId) {
        let domain = self.structure.program.domain(var);
        let Some(direction) = domain.direction() else { return };
        let (mut range, far) = (self.oriented(var), Num::clamped(direction.orient(domain.far_bound()).raw()));
        let (bounds, infinite) =
            self.justified(var).unwrap_or((Interval::point(range.hi.min(Num::ZERO)), false));
        if range.below {
            range.lo = bounds.lo.clamp(range.lo, range.hi);
        }
        range.hi =
            if self.structure.rules(var).len() == 0 { range.lo } else { bounds.hi.clamp(range.lo, range.hi) };
        range.can_fail = infinite || bounds.hi > far || bounds.hi == Num::MAX;
        self.set_oriented(var, range);
    }

    /// Finds the bounds that narrowing would only creep toward, for a cycle without negation.
    fn bound_cycle(&mut self, component: Component<'_>) {
        let variables = self.structure.variables(component);
        let is_narrow = |range: Range| range.is_bounded() && range.hi.raw() - range.lo.raw() <= 1;
        if variables.clone().all(|var| is_narrow(self.oriented(var)))
            || self.structure.positive(component).is_none()
        {
            return;
        }
        let definitions = self.structure.split(component).1;
        if definitions.iter().all(|&node| self.follows_slowly(component, node)) {
            self.find_floor(component);
        }
        variables.clone().for_each(|var| self.lower_ceiling(var));
        self.define(component);
        variables.for_each(|var| self.narrow(var));
        self.define(component);
    }

    /// Whether a definition falls by no more than the most that one of the cycle's variables falls.
    fn follows_slowly(&self, component: Component<'_>, node: Node) -> bool {
        let Item::Def(def) = self.structure.item(node) else { return true };
        let is_wide = |operand| {
            self.structure
                .inside(component, operand)
                .is_some_and(|node| !self.ranges[node as usize].is_bounded())
        };
        match self.structure.program.definition(def) {
            Definition::Linear { terms, .. } => {
                let gains =
                    terms.filter(|&(_, operand)| is_wide(operand)).map(|(gain, _)| i128::from(gain.abs()));
                gains.sum::<i128>() <= 1
            }
            Definition::Apply { op, mut operands } => {
                matches!(op, Op::Min | Op::Max | Op::If | Op::Element | Op::DefinedIf)
                    || self.ranges[node as usize].is_bounded()
                    || !operands.any(is_wide)
            }
        }
    }

    /// A variable's first finite value comes from a chain of distinct variables, so it is no lower
    /// than the sum of the most that each can lose against its inputs.
    fn find_floor(&mut self, component: Component<'_>) {
        let variables = self.structure.variables(component).filter(|&var| self.oriented(var).below);
        let declared: Vec<_> = variables.map(|var| (var, self.oriented(var))).collect();
        for &(var, range) in &declared {
            self.set_oriented(var, Range { lo: Num::ZERO, hi: Num::MAX, ..range });
        }
        for &node in self.structure.split(component).1 {
            // A bounded definition need not follow slowly, so it keeps its whole range.
            if let (Item::Def(def), false) =
                (self.structure.item(node), self.ranges[node as usize].is_bounded())
            {
                self.ranges[node as usize] = self.of_definition(def);
            }
        }
        let losses = declared.iter().filter_map(|&(var, _)| self.justified(var));
        let floor = Num::clamped(losses.map(|(bounds, _)| i128::from(bounds.lo.raw().min(0))).sum::<i128>());
        for (var, range) in declared {
            self.set_oriented(var, Range { lo: floor.min(range.hi), ..range });
        }
    }

    fn lower_ceiling(&mut self, var: VarId) {
        let (program, range) = (self.structure.program, self.oriented(var));
        let reachable = self.reachable.get_or_init(|| {
            Ranges::declared(program)
                .reachable(self.structure.tuning.patience, &|| self.interrupt.is_raised())
        });
        self.set_oriented(var, Range { hi: reachable.of_head(var).hi.clamp(range.lo, range.hi), ..range });
    }
}
