//! Each rule written anew, as several where that leaves simpler bodies.

use bfasp_analysis::direction_of;
use bfasp_program::{Definition, Direction, Num, Op, Operand, Rule};
use smallvec::SmallVec;

use super::Rewriter;
use crate::presolve::is_boolean;

impl Rewriter<'_> {
    pub(super) fn rule(&mut self, rule: Rule) {
        if !self.pruning.thresholds(rule.head).is_empty() {
            return self.rule_for_each_threshold(rule);
        }
        let head = self.variable(rule.head, 0);
        let mut pending = SmallVec::<[_; 4]>::from_slice(&[(rule.body, self.image(rule.guard))]);
        while let Some((body, guard)) = pending.pop() {
            let case = Rule { body, ..rule };
            if let Some(cases) = self.cases(case, guard) {
                let can_move = |&(body, _): &(Operand, Operand)| {
                    self.ranges.best(Rule { body, ..rule }) > self.ranges.of_head(rule.head).lo
                };
                pending.extend(cases.into_iter().rev().filter(can_move));
            } else if self.rule_for_each_value(case, guard).is_none() {
                self.builder.rule(Rule { head, body: self.image(body), guard, ..rule });
                continue;
            }
            self.has_split = true;
        }
    }

    /// The old bodies and new guards of the rules that `x >= max(y, z)` stands for, or `x >= if p then y else z`
    /// where decisions settle `p`.
    fn cases(&mut self, rule: Rule, guard: Operand) -> Option<Vec<(Operand, Operand)>> {
        // What has become a constant or a sum is simple enough.
        let (Operand::Def(def), Definition::Apply { .. }) =
            (rule.body, self.builder.definition(self.image(rule.body))?)
        else {
            return None;
        };
        let Definition::Apply { op, operands } = self.source.definition(def) else { return None };
        let operands = Vec::from_iter(operands);
        self.room = self.room.checked_sub(operands.len())?;
        match (op, direction_of(self.source, rule.head), &operands[..]) {
            (Op::Max, Direction::Up, _) | (Op::Min, Direction::Down, _) if self.are_total(&operands) => {
                Some(operands.into_iter().map(|body| (body, guard)).collect())
            }
            (Op::If, _, &[switch, a, b]) if self.is_decided(switch) && is_boolean(self.source, switch) => {
                let on = self.image(switch);
                let cases = [(a, on), (b, self.builder.apply(Op::Not, &[on]))];
                Some(cases.map(|(body, case)| (body, self.builder.apply(Op::And, &[guard, case]))).into())
            }
            _ => None,
        }
    }

    /// Writes `x >= min(y, z)`, where that has few values, as `x >= 1 <- y >= 1 /\ z >= 1` and so on. In the next
    /// round `y` may then be only compared. Any number that bounds a Boolean is compared in the same way.
    fn rule_for_each_value(&mut self, rule: Rule, guard: Operand) -> Option<()> {
        let (direction, head) = (direction_of(self.source, rule.head), self.variable(rule.head, 0));
        let Operand::Def(def) = rule.body else { return None };
        let is_truth = |operand| is_boolean(&self.builder.program, operand);
        let operands = match (self.source.definition(def), direction) {
            (Definition::Apply { op: Op::Min, operands }, Direction::Up)
            | (Definition::Apply { op: Op::Max, operands }, Direction::Down)
                if !self.is_decided(rule.body) =>
            {
                operands.collect()
            }
            _ if is_truth(Operand::Var(head)) && !is_truth(self.image(rule.body)) => vec![rule.body],
            _ => return None,
        };
        let range = self.ranges.along(direction, rule.body);
        let (lo, hi) = (range.lo.finite()?, range.hi.finite()?);
        let gain = direction.orient(Num::clamped(rule.offset)).raw();
        let first = lo.max(self.ranges.of_head(rule.head).lo.raw().saturating_sub(gain).saturating_add(1));
        (hi.saturating_sub(first) < self.most_copies as i64 && self.are_total(&operands)).then_some(())?;
        for height in first..=hi {
            let body = Operand::Const(direction.orient(Num::clamped(height)));
            let mut conditions = vec![guard];
            for &operand in operands.iter().filter(|_| height > lo) {
                conditions.push(self.reaches(direction, self.image(operand), body));
            }
            let guard = self.builder.apply(Op::And, &conditions);
            self.builder.rule(Rule { head, body, guard, ..rule });
        }
        Some(())
    }

    fn rule_for_each_threshold(&mut self, rule: Rule) {
        let (body, guard) = (self.image(rule.body), self.image(rule.guard));
        let (direction, best) = (direction_of(self.source, rule.head), self.ranges.best(rule));
        let thresholds = SmallVec::<[Num; 4]>::from_slice(self.pruning.thresholds(rule.head));
        for (position, threshold) in
            thresholds.into_iter().take_while(|&threshold| threshold <= best).enumerate()
        {
            // A threshold further off than the supported range is met by every finite body.
            let needed = Operand::Const(Num::clamped(direction.orient(threshold).raw() - rule.offset));
            let reached = match body {
                Operand::Const(_) => Operand::TRUE,
                _ => self.reaches(direction, body, needed),
            };
            let guard = self.builder.apply(Op::And, &[guard, reached]);
            let head = self.variable(rule.head, position);
            self.builder.rule(Rule { head, body: Operand::TRUE, offset: 0, guard });
        }
    }

    fn are_total(&self, operands: &[Operand]) -> bool {
        operands.iter().all(|&operand| !self.ranges.of(operand).partial)
    }
}
