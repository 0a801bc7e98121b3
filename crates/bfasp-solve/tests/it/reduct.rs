//! Random programs against the oracle. `BFASP_SEEDS=FROM..TO` runs other seeds.

use std::collections::BTreeSet;
use std::fmt::Write;

use bfasp_program::{Definition, Num, Program};
use bfasp_solve::{Options, Search, Status, Tuning, solve};

use crate::build::Log;
use crate::oracle::{Moot, Oracle};
use crate::random::{Style, program};

fn listing(program: &Program) -> String {
    let mut text = String::new();
    program.variables().for_each(|var| writeln!(text, "{var:?}: {:?}", program.domain(var)).unwrap());
    for def in program.definitions() {
        match program.definition(def) {
            Definition::Linear { constant, terms } => {
                writeln!(text, "{def:?} = {constant} + {:?}", Vec::from_iter(terms))
            }
            Definition::Apply { op, operands } => {
                writeln!(text, "{def:?} = {op:?} {:?}", Vec::from_iter(operands))
            }
        }
        .unwrap();
    }
    program.rules().for_each(|rule| writeln!(text, "{rule:?}").unwrap());
    format!("{text}{:?}, {:?}, shown {:?}", program.constraints(), program.objective(), program.shown())
}

/// Says what is wrong with the solver's answer, if anything.
fn fault(program: &Program, expected: &[Vec<Num>], options: &Options) -> Result<Option<String>, Moot> {
    let (oracle, mut log) = (Oracle(program), Log::default());
    let outcome = match solve(program, options, &mut log) {
        Ok(outcome) => outcome,
        Err(error) => return Ok(Some(error.to_string())),
    };
    // Negation over unbounded variables can have solutions without end.
    if log.solutions.len() > 1000 && outcome.status == Status::Satisfiable {
        return Err(Moot);
    }
    for solution in &log.solutions {
        if !oracle.is_stable(&solution.values)? || solution.objective != oracle.objective(&solution.values)? {
            return Ok(Some(format!("{solution:?} is not stable")));
        }
    }
    let shown = |values: &[Num]| Vec::from_iter(program.shown().iter().map(|var| values[var.index()]));
    let listed: BTreeSet<_> = log.solutions.iter().map(|solution| shown(&solution.values)).collect();
    let costs =
        log.solutions.iter().map(|solution| oracle.cost(&solution.values)).collect::<Result<Vec<_>, _>>()?;
    let missed = |values: &&Vec<Num>| match outcome.status {
        Status::AllSolutions => !listed.contains(&shown(values)),
        Status::Optimal => oracle.cost(values).is_ok_and(|cost| Some(&cost) < costs.last()),
        status => status != Status::Satisfiable,
    };
    let is_sound = match outcome.status {
        Status::AllSolutions => listed.len() == log.solutions.len() && !listed.is_empty(),
        Status::Optimal => {
            let best = log.solutions.last().and_then(|best| best.objective);
            costs.is_sorted_by(|a, b| a > b) && outcome.bound == best && log.bounds.last().copied() == best
        }
        Status::Satisfiable => {
            !options.all_solutions && program.objective().is_none() && log.solutions.len() == 1
        }
        status => status == Status::Unsatisfiable && log.solutions.is_empty(),
    };
    Ok(match expected.iter().find(missed) {
        Some(values) => Some(format!("{values:?} was missed: {outcome:?}")),
        None if is_sound && outcome.solution.as_ref() == log.solutions.last() => None,
        None => Some(format!("{outcome:?} does not fit {:?}", log.solutions)),
    })
}

fn agrees_with_the_oracle(style: Style) {
    let seeds = std::env::var("BFASP_SEEDS").unwrap_or_else(|_| "0..80".into());
    let (from, to) = seeds.split_once("..").expect("seeds are given as FROM..TO");
    let (mut compared, mut solved) = (0, 0);
    for seed in from.parse().unwrap()..to.parse().unwrap() {
        let program = program(seed, style);
        let oracle = Oracle(&program);
        let Some(Ok(expected)) = oracle.is_valid().then(|| oracle.solutions(4)) else { continue };
        for (round, search) in (0..).zip(Search::ALL) {
            let mut options = Options::default();
            (options.search, options.all_solutions) = (search, round > 0);
            (options.tuning, options.threads) = (
                if (seed + round) % 2 == 0 { Tuning::SHRUNK } else { Tuning::default() },
                if seed % 16 == round { 2 } else { 1 },
            );
            let interrupt = options.interrupt.clone();
            let (finished, watched) = std::sync::mpsc::channel::<()>();
            // A hang becomes a wrong status.
            std::thread::spawn(move || {
                watched.recv_timeout(std::time::Duration::from_secs(3)).map_err(|_| interrupt.raise())
            });
            let run = std::panic::catch_unwind(|| fault(&program, &expected, &options));
            drop(finished);
            match run.unwrap_or_else(|_| Ok(Some("a panic".into()))) {
                Ok(Some(fault)) => {
                    panic!("{style:?} seed {seed}, {options:?}: {fault}\n{}", listing(&program))
                }
                Ok(None) => (compared, solved) = (compared + 1, solved + usize::from(!expected.is_empty())),
                Err(Moot) => {}
            }
        }
    }
    assert!(solved * 5 >= compared && compared > 0, "only {solved} of {compared} runs had solutions");
}

#[test]
fn every_primitive() {
    agrees_with_the_oracle(Style::Wild);
}

#[test]
fn numeric_cycles() {
    agrees_with_the_oracle(Style::Numeric);
}

#[test]
fn boolean_programs() {
    agrees_with_the_oracle(Style::Boolean);
}

#[test]
fn shortest_paths() {
    agrees_with_the_oracle(Style::Paths);
}

#[test]
fn priced_integers() {
    agrees_with_the_oracle(Style::Purchases);
}

#[test]
fn graded_integers() {
    agrees_with_the_oracle(Style::Grades);
}

#[test]
fn named_costs() {
    agrees_with_the_oracle(Style::Ledgers);
}
