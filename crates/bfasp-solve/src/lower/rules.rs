//! Founded variables and their rules.
//!
//! Everything here is oriented, so that rules justify lower bounds. A variable that starts at an
//! infinity has it as one more value, just below its finite ones.

use bfasp_program::{Direction, Interval, Num, Operand, VarId};
use rustc_hash::FxHashSet;

use super::builder::Number;
use super::{Lowering, Value, loops};
use crate::Stop;
use crate::engine::{Lit, Role, Sum, TOP};
use crate::founded::Head;
use crate::structure::{Component, Node};

pub(super) fn orient<T: std::ops::Neg<Output = T>>(direction: Direction, value: T) -> T {
    if direction == Direction::Up { value } else { -value }
}

impl Lowering<'_> {
    /// A variable on no cycle is the highest bound that its rules justify.
    pub(super) fn lower_acyclic(&mut self, var: VarId) {
        let direction = self.structure.direction(var);
        let range = self.structure.range(Operand::Var(var)).oriented(direction);
        let bounds = self.bounds(var);
        let (start, far) = (range.lo.raw(), range.hi.raw());
        let finite = match &bounds[..] {
            _ if !range.below && far - start <= 1 && range.is_bounded() => {
                let lifting = self.lifting(bounds, start, far);
                let lifted = self.builder.or(lifting);
                if self.structure.range(Operand::Var(var)).whole() == Interval::BOOLEAN {
                    return self.set(var, Value::Truth(lifted.is(direction == Direction::Up)));
                }
                self.builder.indicator(lifted).plus(start)
            }
            [(Lit::TRUE, bound)] if !range.can_fail && bound.lower(self.builder.trail()) >= start.into() => {
                self.builder.shifted(bound.clone()).into()
            }
            _ => {
                let has_far_bound = self.structure.program.domain(var).far_bound().is_finite();
                let head = self.declare(var, if far == Num::MAX.raw() && !has_far_bound { TOP } else { far });
                self.builder.confine_above(Lit::TRUE, &head.view.into(), true);
                return self.complete(head, bounds, true);
            }
        };
        self.set(var, Value::from(orient(direction, Number::regular(finite))));
    }

    pub(super) fn lower_cyclic(&mut self, component: Component<'_>) -> Result<(), Stop> {
        let structure = self.structure;
        let is_implicit = structure.usage(component.nodes[0]).implicit;
        let mut heads = rustc_hash::FxHashMap::default();
        for var in structure.variables(component) {
            if !is_implicit || structure.usage(var.index() as Node).is_output {
                let far = structure.range(Operand::Var(var)).oriented(structure.direction(var)).hi;
                heads.insert(var, self.declare(var, far.raw()));
            }
        }
        let loops = structure.loops(component);
        if !is_implicit {
            structure.split(component).1.iter().try_for_each(|&node| self.lower_node(node))?;
            let looping: FxHashSet<_> = loops.iter().flatten().map(|&(node, _)| node as usize).collect();
            for var in structure.variables(component) {
                Stop::check(self.interrupt)?;
                let bounds = self.bounds(var);
                // Around a loop, supports would count a wide bound down; founded propagation does it at once.
                let needs_support = !looping.contains(&var.index()) || bounds.len() == 1;
                self.complete(heads[&var], bounds, needs_support);
            }
        }
        loops.iter().try_for_each(|occurrences| loops::lower(self, occurrences, &heads))
    }

    fn declare(&mut self, var: VarId, far: i64) -> Head {
        let direction = self.structure.direction(var);
        let range = self.structure.range(Operand::Var(var)).oriented(direction);
        let start = range.lo.raw() - i64::from(range.below);
        let is_implicit = self.structure.usage(var.index() as Node).implicit;
        let role = if is_implicit { Role::Derived } else { self.builder.role };
        let view = self.builder.engine.add_variable(start, far, role);
        self.builder.engine.set_phase(view, start);
        let below = if range.below { view.at_most(start) } else { Lit::FALSE };
        self.set(var, Value::from(orient(direction, Number { below, ..Number::regular(view.into()) })));
        Head { view, start }
    }

    /// The finite bounds that a variable's rules justify, each with when. Infinite ones are forbidden.
    fn bounds(&mut self, var: VarId) -> Vec<(Lit, Sum)> {
        let direction = self.structure.direction(var);
        let starts_infinite = !self.structure.program.domain(var).start().is_finite();
        let mut bounds = Vec::new();
        for rule in self.structure.rules(var) {
            let (guard, body) = (self.truth(rule.guard), orient(direction, self.number(rule.body)));
            self.builder.engine.add_clause([!guard, body.undefined, !body.above]);
            let applies = self.builder.and([guard, !body.undefined, !body.below]);
            let bound = body.finite.plus(orient(direction, rule.offset));
            if starts_infinite {
                self.builder.confine_above(applies, &-bound.clone(), false);
            }
            bounds.extend((applies != Lit::FALSE).then_some((applies, bound)));
        }
        bounds
    }

    /// For a variable of at most two values: the literals that lift it. None may lift it too far.
    fn lifting(&mut self, bounds: Vec<(Lit, Sum)>, start: i64, far: i64) -> Vec<Lit> {
        let lift = |(applies, bound): (Lit, Sum)| {
            self.builder.engine.add_inequality(applies, bound.clone().plus(-far));
            let lifts = !self.builder.at_most_zero(bound.plus(-start));
            self.builder.and([applies, lifts])
        };
        bounds.into_iter().map(lift).collect()
    }

    /// Requires a variable to reach each bound that applies, and perhaps to go no further.
    fn complete(&mut self, Head { view, start }: Head, mut bounds: Vec<(Lit, Sum)>, needs_support: bool) {
        let far = self.builder.trail().upper(view);
        if far.abs_diff(start) <= 1 {
            let idle: Vec<_> = self.lifting(bounds, start, far).into_iter().map(|lifts| !lifts).collect();
            return self.builder.equate_to_and(view.at_most(start), &idle);
        }
        self.builder.require_above(view.into(), &bounds);
        bounds.push((Lit::TRUE, Sum::constant(start)));
        if needs_support {
            self.builder.require_reached(view.into(), bounds);
        } else {
            self.builder.offer_choices(view.into(), &bounds);
        }
    }
}
