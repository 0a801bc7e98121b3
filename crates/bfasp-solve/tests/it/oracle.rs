//! Stable solutions straight from the definition.

use std::collections::HashSet;

use bfasp_program::{
    Definition, Direction, Domain, Interval, Num, Op, Operand, Polarity, Program, Sense, VarId,
};

/// The program has no meaning to compare with: a value overflows, or an undefined value makes a
/// kept occurrence justify less as it moves.
#[derive(Debug)]
pub(crate) struct Moot;

pub(crate) struct Oracle<'a>(pub(crate) &'a Program);

impl Oracle<'_> {
    pub(crate) fn interval(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Const(value) => Interval::point(value),
            Operand::Undefined => Interval::of(None),
            Operand::Var(var) => self.0.domain(var).values(),
            Operand::Def(def) => match self.0.definition(def) {
                Definition::Linear { constant, terms } => Interval::sum(
                    terms
                        .map(|(factor, term)| self.interval(term).scaled(factor))
                        .chain([Interval::point(Num::clamped(constant))]),
                ),
                Definition::Apply { op, operands } => {
                    op.bounds(&operands.map(|operand| self.interval(operand)).collect::<Vec<_>>())
                }
            },
        }
    }

    fn polarities(&self, definition: &Definition<'_>) -> Vec<Polarity> {
        let intervals: Vec<_> = definition.operands().map(|operand| self.interval(operand)).collect();
        match definition.clone() {
            Definition::Linear { terms, .. } => {
                terms.map(|(factor, _)| Polarity::of_factor(Interval::point(Num::clamped(factor)))).collect()
            }
            Definition::Apply { op, .. } => {
                (0..intervals.len()).map(|position| op.polarity(position, &intervals)).collect()
            }
        }
    }

    /// The value with the kept occurrences read from `current`, and all others from `solution`.
    fn value(
        &self,
        operand: Operand,
        polarity: Polarity,
        current: &[Num],
        solution: &[Num],
    ) -> Result<Option<Num>, Moot> {
        let definition = match operand {
            Operand::Const(value) => return Ok(Some(value)),
            Operand::Undefined => return Ok(None),
            Operand::Var(var) => {
                let is_kept = self.0.domain(var).direction().map(Direction::polarity) == Some(polarity);
                return Ok(Some(if is_kept { current } else { solution }[var.index()]));
            }
            Operand::Def(def) => self.0.definition(def),
        };
        let operands = definition.operands().zip(self.polarities(&definition));
        let values: Vec<_> = operands
            .map(|(operand, own)| self.value(operand, polarity * own, current, solution))
            .collect::<Result<_, _>>()?;
        match definition {
            Definition::Apply { op, .. } => op.apply(&values),
            Definition::Linear { constant, terms } => {
                let scaled = terms
                    .zip(values)
                    .map(|((factor, _), value)| Op::Product.apply(&[Num::new(factor).ok(), value]));
                scaled
                    .chain([Num::new(constant).map(Some)])
                    .collect::<Result<Vec<_>, _>>()
                    .and_then(|terms| Op::Sum.apply(&terms))
            }
        }
        .map_err(|_| Moot)
    }

    fn in_solution(&self, operand: Operand, solution: &[Num]) -> Result<Option<Num>, Moot> {
        self.value(operand, Polarity::NonMonotone, solution, solution)
    }

    pub(crate) fn objective(&self, solution: &[Num]) -> Result<Option<Num>, Moot> {
        self.0.objective().map_or(Ok(None), |objective| self.in_solution(objective.value, solution))
    }

    /// The objective, negated if it is to be maximised.
    pub(crate) fn cost(&self, solution: &[Num]) -> Result<Option<Num>, Moot> {
        let maximises = self.0.objective().is_some_and(|objective| objective.sense == Sense::Maximize);
        Ok(self.objective(solution)?.map(|value| if maximises { -value } else { value }))
    }

    pub(crate) fn is_stable(&self, solution: &[Num]) -> Result<bool, Moot> {
        for &constraint in self.0.constraints() {
            if self.in_solution(constraint, solution)? != Some(Num::ONE) {
                return Ok(false);
            }
        }
        let in_domains =
            self.0.variables().all(|var| self.0.domain(var).values().contains(solution[var.index()]));
        let has_objective =
            self.0.objective().is_none() || self.objective(solution)?.is_some_and(Num::is_finite);
        Ok(in_domains && has_objective && self.is_least_fixpoint(solution)?)
    }

    fn is_least_fixpoint(&self, solution: &[Num]) -> Result<bool, Moot> {
        let start = |var: VarId| {
            self.0.domain(var).direction().map_or(solution[var.index()], |_| self.0.domain(var).start())
        };
        let mut current: Vec<_> = self.0.variables().map(start).collect();
        let mut justified = vec![Num::NEG_INFINITY; self.0.rule_count()];
        for _ in 0..10_000 {
            let mut next = current.clone();
            for (rule, before) in self.0.rules().zip(&mut justified) {
                let direction = self.0.domain(rule.head).direction().unwrap();
                let holds =
                    self.value(rule.guard, Polarity::Increasing, &current, solution)? == Some(Num::ONE);
                let body = self.value(rule.body, direction.polarity(), &current, solution)?;
                let bound = Op::Sum.apply(&[body, Num::new(rule.offset).ok()]).map_err(|_| Moot)?;
                let bound =
                    bound.filter(|_| holds).map_or(Num::NEG_INFINITY, |bound| direction.orient(bound));
                if std::mem::replace(before, bound) > bound {
                    return Err(Moot);
                }
                let head = &mut next[rule.head.index()];
                *head = direction.orient(direction.orient(*head).max(bound));
            }
            if next == current {
                return Ok(current == solution);
            }
            // What passes the solution is no fixpoint of it, but a later round may still show it moot.
            for var in self.0.variables().filter(|&var| self.0.domain(var).direction().is_some()) {
                let direction = self.0.domain(var).direction().unwrap();
                if direction.orient(next[var.index()]) > direction.orient(solution[var.index()]) {
                    return self
                        .satisfies_rules(solution)
                        .and_then(|holds| if holds { Err(Moot) } else { Ok(false) });
                }
            }
            current = next;
        }
        Err(Moot)
    }

    fn satisfies_rules(&self, solution: &[Num]) -> Result<bool, Moot> {
        for rule in self.0.rules() {
            let direction = self.0.domain(rule.head).direction().unwrap();
            let bound = Op::Sum
                .apply(&[self.in_solution(rule.body, solution)?, Num::new(rule.offset).ok()])
                .map_err(|_| Moot)?;
            let exceeds = bound
                .is_some_and(|bound| direction.orient(bound) > direction.orient(solution[rule.head.index()]));
            if exceeds && self.in_solution(rule.guard, solution)? == Some(Num::ONE) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The stable solutions whose finite values lie within `window` of zero.
    pub(crate) fn solutions(&self, window: i32) -> Result<Vec<Vec<Num>>, Moot> {
        let values = |domain: Domain| {
            let finite =
                (-window..=window).map(Num::from).filter(move |&value| domain.values().contains(value));
            finite.chain(Some(domain.start()).filter(|start| !start.is_finite()))
        };
        let mut candidates = vec![Vec::new()];
        for var in self.0.variables() {
            let extend = |prefix: &Vec<Num>| {
                values(self.0.domain(var)).map(|value| [&prefix[..], &[value]].concat()).collect::<Vec<_>>()
            };
            candidates = candidates.iter().flat_map(extend).collect();
        }
        let mut stable = Vec::new();
        for candidate in candidates {
            if self.satisfies_rules(&candidate)? && self.is_stable(&candidate)? {
                stable.push(candidate);
            }
        }
        Ok(stable)
    }

    /// Whether no cycle passes through an operand that is not monotone.
    pub(crate) fn is_valid(&self) -> bool {
        self.0.variables().all(|head| {
            let (mut seen, mut open) = (HashSet::new(), vec![(Operand::Var(head), false)]);
            while let Some((operand, is_broken)) = open.pop() {
                match operand {
                    _ if !seen.insert((operand, is_broken)) => {}
                    Operand::Var(var) => {
                        let rules = self.0.rules().filter(|rule| rule.head == var);
                        open.extend(rules.flat_map(|rule| [(rule.body, is_broken), (rule.guard, is_broken)]));
                    }
                    Operand::Def(def) => {
                        let definition = self.0.definition(def);
                        let breaks = self
                            .polarities(&definition)
                            .into_iter()
                            .map(|own| is_broken || own == Polarity::NonMonotone);
                        open.extend(definition.operands().zip(breaks));
                    }
                    _ => {}
                }
            }
            !seen.contains(&(Operand::Var(head), true))
        })
    }
}
