//! Integer decisions that are bought in steps, as a transmitter's power is.
//!
//! If all that reads a decision either compares it with a constant or would have it lower, some best solution has
//! it at its lowest or at one of those constants. It then becomes a *ladder*: a Boolean for each such *rung*,
//! which implies the one below. The comparisons become decisions with prices, which is what cores, dual ascent and
//! cuts work on. The same goes for a decision that should be higher. If a table of constants reads it, as a
//! list of prices does, each of its values is a rung.

use std::collections::BTreeMap;

use bfasp_analysis::{Comparison, Ranges};
use bfasp_program::{DefId, Definition, Direction, Domain, Kind, Num, Op, Operand, Program, VarId};

use super::parts::open_sums;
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
    /// Each rung, after the height below it.
    fn steps(&self) -> impl Iterator<Item = (Num, Num)> {
        self.heights.windows(2).map(|pair| (pair[0], pair[1]))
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
    for (&var, ladder @ Ladder { direction, .. }) in &ladders {
        let mut terms = Vec::new();
        for (below, height) in ladder.steps() {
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
            let (height, negated) = comparison.along(ladders.get(&var)?.direction);
            Some((*climbed.get(&(var, height))?, negated))
        });
        match rung {
            Some((rung, negated)) => {
                let image = if negated { copy.builder.apply(Op::Not, &[rung]) } else { rung };
                copy.replace(Operand::Def(def), image);
            }
            None if let Some((var, table)) = tabulated(source, def)
                && let Some(ladder) = ladders.get(&var) =>
            {
                let entry = |height| {
                    table[(ladder.direction.orient(height).raw() - source.domain(var).lo.raw()) as usize]
                };
                let steps = ladder
                    .steps()
                    .map(|(below, height)| (entry(height) - entry(below), climbed[&(var, height)]));
                let image = copy.builder.linear(entry(ladder.heights[0]), steps);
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
    let is_stepped = |def| compared(program, def).is_some() || tabulated(program, def).is_some();
    let pulls = pulls(&Ranges::declared(program), is_stepped);
    let tables = BTreeMap::from_iter(program.definitions().filter_map(|def| tabulated(program, def)));
    let mut ladders = BTreeMap::new();
    for (var, comparison) in comparisons() {
        let direction = match (pulls[var.index()], tables.get(&var)) {
            (Pull::DOWN, _) => Direction::Up,
            (Pull::UP, _) => Direction::Down,
            (Pull::NONE, Some(table)) if table.is_sorted() => Direction::Up,
            (Pull::NONE, Some(table)) if table.iter().rev().is_sorted() => Direction::Down,
            _ => continue,
        };
        let range = program.domain(var).values().oriented(direction);
        let ladder = ladders.entry(var).or_insert(Ladder { direction, heights: vec![range.lo] });
        ladder.heights.extend(Some(comparison.along(direction).0).filter(|&height| range.contains(height)));
    }
    for (var, Ladder { heights, .. }) in &mut ladders {
        let foot = heights[0].raw();
        heights.extend((foot..).take(tables.get(var).map_or(0, Vec::len)).map(Num::clamped));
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

/// The variable by which a definition looks up a constant, and that constant for each of its values.
fn tabulated(program: &Program, def: DefId) -> Option<(VarId, Vec<i64>)> {
    let Definition::Apply { op: Op::Element, mut operands } = program.definition(def) else { return None };
    let (shift, terms) = open_sums(program, &[(1, operands.next()?)])?;
    let [(1, Operand::Var(var))] = terms[..] else { return None };
    let Domain { lo, hi, .. } = program.domain(var);
    let [first, last] = [lo, hi].map(|end| usize::try_from(end.finite()?.checked_add(shift)?).ok());
    let entry = |item| match item {
        Operand::Const(value) => value.finite().filter(|value| value.unsigned_abs() < WIDEST),
        _ => None,
    };
    let entries =
        operands.take(last.filter(|&last| last < program.definition(def).operands().len() - 1)? + 1);
    Some((var, entries.skip(first?).map(entry).collect::<Option<_>>()?))
}
