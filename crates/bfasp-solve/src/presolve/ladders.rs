//! Integer decisions that are bought in steps, as a transmitter's power is.
//!
//! If all that reads a decision either compares it with a constant or would have it lower, some best solution has
//! it at its lowest or at one of those constants. It then becomes a *ladder*: a Boolean for each such *rung*,
//! which implies the one below. The comparisons become decisions with prices, which is what cores, dual ascent and
//! cuts work on. The same goes for a decision that should be higher.

use std::collections::BTreeMap;

use bfasp_analysis::{Comparison, Ranges};
use bfasp_program::{DefId, Direction, Domain, Kind, Num, Op, Operand, Program, VarId};

use super::pulls::{Pull, pulls};
use super::substitution::Substitution;
use super::trace::Trace;

/// The height of a wider decision's rung might be no coefficient.
const WIDEST: u64 = 1 << 40;

struct Ladder {
    /// The way in which it costs more.
    direction: Direction,
    /// Its cheapest value and then its rungs, oriented that way and in order.
    heights: Vec<Num>,
}

impl Ladder {
    /// The rung at which a comparison changes, and whether it holds from there on.
    fn rung(&self, Comparison { least, negated, .. }: Comparison) -> (Num, bool) {
        match self.direction {
            Direction::Up => (Num::clamped(least), !negated),
            Direction::Down => (Num::clamped(1 - least), negated),
        }
    }

    fn foot(&self) -> Num {
        self.direction.orient(self.heights[0])
    }
}

/// The program with its ladders, if it has any. Their Booleans come after the other variables.
pub(super) fn build_ladders(source: &Program, trace: &mut Trace) -> Option<Program> {
    let ladders = find(source)?;
    let domain = |var| match ladders.get(&var) {
        Some(ladder) => Domain { kind: Kind::Standard, lo: ladder.foot(), hi: ladder.foot() },
        None => source.domain(var),
    };
    let (mut copy, mut climbed) = (Substitution::new(source, domain), BTreeMap::new());
    for (&var, ladder @ Ladder { direction, heights }) in &ladders {
        let mut terms = Vec::new();
        for (&below, &height) in heights.iter().zip(&heights[1..]) {
            let rung = Operand::Var(copy.builder.program.add_variable(Domain::boolean(Kind::Standard)));
            trace.origins.push(trace.origins[var.index()].at_threshold(direction.orient(height)));
            if let Some(&(_, lower)) = terms.last() {
                let stops_short = copy.builder.apply(Op::Not, &[rung]);
                let is_orderly = copy.builder.apply(Op::Or, &[stops_short, lower]);
                copy.builder.program.add_constraint(is_orderly);
            }
            terms.push((direction.orient(height).raw() - direction.orient(below).raw(), rung));
            climbed.insert((var, height), rung);
        }
        let value = copy.builder.linear(ladder.foot().raw(), terms);
        copy.replace(Operand::Var(var), value);
    }
    for def in source.definitions() {
        let rung = compared(source, def).and_then(|(var, comparison)| {
            let (height, holds) = ladders.get(&var)?.rung(comparison);
            Some((*climbed.get(&(var, height))?, holds))
        });
        match rung {
            Some((rung, holds)) => {
                let image = if holds { rung } else { copy.builder.apply(Op::Not, &[rung]) };
                copy.replace(Operand::Def(def), image);
            }
            None => copy.copy_definition(def),
        }
    }
    source.rules().for_each(|rule| copy.copy_rule(rule));
    Some(copy.finish())
}

fn find(program: &Program) -> Option<BTreeMap<VarId, Ladder>> {
    let comparisons = || program.definitions().filter_map(|def| compared(program, def));
    comparisons().next()?;
    let pulls = pulls(&Ranges::declared(program), |def| compared(program, def).is_some());
    let mut ladders = BTreeMap::new();
    for (var, comparison) in comparisons() {
        let direction = match pulls[var.index()] {
            Pull::DOWN => Direction::Up,
            Pull::UP => Direction::Down,
            _ => continue,
        };
        let range = program.domain(var).values().oriented(direction);
        let ladder = ladders.entry(var).or_insert(Ladder { direction, heights: vec![range.lo] });
        ladder.heights.extend(Some(ladder.rung(comparison).0).filter(|&height| range.contains(height)));
    }
    for Ladder { heights, .. } in ladders.values_mut() {
        heights.sort_unstable();
        heights.dedup();
    }
    Some(ladders).filter(|ladders| !ladders.is_empty())
}

/// The integer decision that a definition compares with a constant.
fn compared(program: &Program, def: DefId) -> Option<(VarId, Comparison)> {
    let comparison @ Comparison { operand: Operand::Var(var), .. } = Comparison::of(program, def)? else {
        return None;
    };
    let Domain { kind, lo, hi } = program.domain(var);
    (kind == Kind::Standard && (2..WIDEST).contains(&hi.raw().abs_diff(lo.raw())))
        .then_some((var, comparison))
}
