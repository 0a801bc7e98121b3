//! Cycles of rules that contract, solved by their equations, as in policy iteration (Howard, 1960).
//!
//! Under `x >= 1 + 0.9999 * x`, applying the rule again and again takes a quarter of a million steps. Instead,
//! each variable's best rule is bounded from below by a linear function of how far the others have yet to go:
//! `gains >= offsets + slopes * gains`. If the slopes contract, the solution of the equations is justified.
//! Rules are then applied as usual, for the last steps that rounding leaves, or until better rules take over.
//!
//! Invariant: floating point only proposes the gains, and the weights that show contraction. Both are checked in
//! integers, with slopes that are rounded down.

use bfasp_analysis::Evaluation;
use bfasp_program::{Definition, Direction, Num, Op, Operand, Program, Rule, VarId};

use super::linear::Factors;
use crate::presolve::direction_of;

/// Slopes and offsets count in this fraction.
const ONE: i128 = 1 << 56;
/// No more of a rule's body is followed.
const MOST_OPERANDS: usize = 10_000;

/// `gain >= offset + slopes * gains`, over the positions of the moving variables.
#[derive(Clone, Default)]
struct Minorant {
    offset: i128,
    slopes: Vec<(usize, i128)>,
}

impl Minorant {
    fn at(&self, gains: &[i128]) -> Option<i128> {
        self.slopes
            .iter()
            .try_fold(0i128, |sum, &(other, slope)| sum.checked_add(slope.checked_mul(gains[other])?))
    }
}

pub(super) struct Leap {
    /// Justified values, none of which is short of where it was.
    pub(super) values: Vec<(VarId, Num)>,
    /// About how many moves it takes for a single step to die away at every variable.
    pub(super) settling: u64,
}

/// A leap for the `moving` variables, which are in order, if their best rules contract. No rule may read a
/// founded variable against its direction.
pub(super) fn leap(program: &Program, evaluation: &Evaluation, moving: &[VarId]) -> Option<Leap> {
    let height = |var: VarId, value: Num| direction_of(program, var).orient(value).finite();
    let heights = moving.iter().map(|&var| height(var, evaluation.value(Operand::Var(var)).ok()??));
    let heights: Vec<_> = heights.collect::<Option<_>>()?;
    let mut best = vec![None; moving.len()];
    for rule in program.rules() {
        if let Ok(position) = moving.binary_search(&rule.head)
            && let Some(bound) =
                evaluation.bound(rule).ok().flatten().and_then(|bound| height(rule.head, bound))
            && best[position].is_none_or(|(highest, _)| bound > highest)
        {
            best[position] = Some((bound, rule));
        }
    }
    let slopes = Slopes::new(program, evaluation, moving);
    let minorant = |(best, own): (&Option<(i64, Rule)>, &i64)| {
        let (bound, rule) = (*best)?;
        let Minorant { offset, slopes } = slopes.of(rule.body, direction_of(program, rule.head))?;
        Some(Minorant { offset: offset.checked_add(i128::from(bound - own) * ONE)?, slopes })
    };
    let minorants: Vec<_> =
        best.iter().zip(&heights).map(|pair| minorant(pair).unwrap_or_default()).collect();
    let (gains, weights) = solve(&minorants)?;
    let raised = |((&var, height), gain): ((&VarId, i64), i128)| {
        let direction = direction_of(program, var);
        let furthest = direction.orient(program.domain(var).far_bound());
        (var, direction.orient(Num::clamped(i128::from(height) + gain.max(0)).min(furthest)))
    };
    let settling = weights.iter().sum::<i128>().try_into().ok()?;
    Some(Leap { values: moving.iter().zip(heights).zip(gains).map(raised).collect(), settling })
}

/// Gains that the minorants justify, and positive weights that the slopes make smaller.
fn solve(minorants: &[Minorant]) -> Option<(Vec<i128>, Vec<i128>)> {
    let mut columns: Vec<_> = (0..minorants.len() as u32).map(|own| vec![(own, 1.0)]).collect();
    for (minorant, row) in minorants.iter().zip(0..) {
        for &(other, slope) in &minorant.slopes {
            match columns[other].iter_mut().rfind(|entry| entry.0 == row) {
                Some(entry) => entry.1 -= slope as f64 / ONE as f64,
                None => columns[other].push((row, -(slope as f64) / ONE as f64)),
            }
        }
    }
    let mut factors = Factors::default();
    factors.factorise(columns.iter().map(Vec::as_slice)).is_empty().then_some(())?;
    let mut solution = |side: &dyn Fn(&Minorant) -> f64| {
        let mut vector: Vec<_> = minorants.iter().map(side).collect();
        factors.solve(&mut vector);
        Vec::from_iter(vector.into_iter().map(|value| value.clamp(-4e18, 4e18).round() as i128))
    };
    // Rounding to integers moves each side of an equation by up to this.
    let margin = |minorant: &Minorant| {
        0.6 + 0.6 * minorant.slopes.iter().map(|slope| slope.1 as f64).sum::<f64>() / ONE as f64
    };
    let weights = solution(&margin);
    let gains = solution(&|minorant| minorant.offset as f64 / ONE as f64 - margin(minorant));
    let holds = |((minorant, &gain), &weight): ((&Minorant, &i128), &i128)| {
        let is_justified = gain * ONE <= minorant.at(&gains)?.checked_add(minorant.offset)?;
        (is_justified && weight > 0 && minorant.at(&weights)? < weight * ONE).then_some(())
    };
    minorants.iter().zip(&gains).zip(&weights).try_for_each(holds)?;
    Some((gains, weights))
}

struct Slopes<'a> {
    program: &'a Program,
    evaluation: &'a Evaluation<'a>,
    moving: &'a [VarId],
    /// By definition.
    reads_founded: Vec<bool>,
}

impl<'a> Slopes<'a> {
    fn new(program: &'a Program, evaluation: &'a Evaluation, moving: &'a [VarId]) -> Slopes<'a> {
        let mut slopes = Slopes { program, evaluation, moving, reads_founded: Vec::new() };
        for def in program.definitions() {
            let reads_founded = program.definition(def).operands().any(|operand| slopes.may_move(operand));
            slopes.reads_founded.push(reads_founded);
        }
        slopes
    }

    fn may_move(&self, operand: Operand) -> bool {
        match operand {
            Operand::Var(var) => self.program.domain(var).direction().is_some(),
            Operand::Def(def) => self.reads_founded[def.index()],
            Operand::Const(_) | Operand::Undefined => false,
        }
    }

    fn value(&self, operand: Operand) -> Option<i64> {
        self.evaluation.value(operand).ok()??.finite()
    }

    /// The least that a body gains in a direction. What is not linear is taken to stay where it is.
    fn of(&self, body: Operand, direction: Direction) -> Option<Minorant> {
        let mut minorant = Minorant::default();
        // Each operand with its factor, as a numerator and a positive denominator.
        let mut pending = vec![(body, i128::from(direction.orient(Num::ONE).raw()), 1i128)];
        for _ in 0..MOST_OPERANDS {
            let Some((operand, times, over)) = pending.pop() else { return Some(minorant) };
            let (value, slope) = (self.value(operand)?, times.abs().checked_mul(ONE)? / over);
            let scaled = |inner, factor: i64, divisor: i64| {
                let times = times.checked_mul((factor * divisor.signum()).into())?;
                Some((inner, times, over.checked_mul(divisor.abs().into()).filter(|&over| over > 0)?))
            };
            let def = match operand {
                Operand::Def(def) if self.may_move(operand) && times != 0 => def,
                Operand::Var(var) if let Ok(position) = self.moving.binary_search(&var) => {
                    (direction_of(self.program, var).orient(Num::ONE).raw() == times.signum() as i64
                        || times == 0)
                        .then_some(())?;
                    minorant.slopes.push((position, slope));
                    continue;
                }
                _ => continue,
            };
            let (op, operands): (_, Vec<_>) = match self.program.definition(def) {
                Definition::Linear { terms, .. } => {
                    for (weight, term) in terms {
                        pending.push(scaled(term, weight, 1)?);
                    }
                    continue;
                }
                Definition::Apply { op, operands } => (op, operands.collect()),
            };
            let still = |operand| self.value(operand).filter(|_| !self.may_move(operand));
            let product = |a, b, divisor| {
                let (inner, factor) =
                    still(a).map(|factor| (b, factor)).or(still(b).map(|factor| (a, factor)))?;
                scaled(inner, factor, divisor)
            };
            // With it comes how many steps rounding can take away.
            let (inner, loss) = match (op, &operands[..]) {
                (Op::Product, &[a, b]) => (product(a, b, 1), 0),
                (Op::MulDiv, &[a, b, divisor]) => {
                    (still(divisor).and_then(|divisor| product(a, b, divisor)), 1)
                }
                (Op::Div, &[a, divisor]) => (still(divisor).and_then(|divisor| scaled(a, 1, divisor)), 2),
                (Op::If, &[condition, a, b]) => {
                    (still(condition).map(|holds| (if holds > 0 { a } else { b }, times, over)), 0)
                }
                (Op::Max | Op::Min, _) if (op == Op::Max) == (times > 0) => (
                    operands
                        .iter()
                        .find(|&&inner| self.value(inner) == Some(value))
                        .map(|&inner| (inner, times, over)),
                    0,
                ),
                _ => (None, 0),
            };
            minorant.offset =
                minorant.offset.checked_sub((slope + 1).checked_mul(inner.map_or(0, |_| loss))?)?;
            pending.extend(inner);
        }
        None
    }
}
