//! The relaxations alone, with no other search to cover for them, against trying every choice.

mod drafts;

use std::ops::Range;

use bfasp_program::{Kind, Num, Program};

pub(super) use self::drafts::{Draft, Family, draw};
use super::verifier::Verifier;
use super::{Linearisation, Relaxation, Stage};
use crate::api::{Options, Solution};
use crate::portfolio::{Incumbent, Outlook, Technique, flip};
use crate::tuning::Tuning;

/// `BFASP_SEEDS=FROM..TO` asks for others.
pub(super) fn seeds(count: u64) -> Range<u64> {
    let Ok(seeds) = std::env::var("BFASP_SEEDS") else { return 0..count };
    let (from, to) = seeds.split_once("..").expect("seeds are given as FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

pub(super) fn shrunk() -> Options {
    Options { tuning: Tuning::SHRUNK, ..Options::default() }
}

pub(super) fn cost(program: &Program, solution: &Solution) -> Num {
    flip(program.objective().unwrap().sense, solution.objective.unwrap())
}

/// Every solution, cheapest first.
pub(super) fn solutions(program: &Program) -> Vec<Solution> {
    let mut choices = vec![Vec::new()];
    for var in program.variables().filter(|&var| program.domain(var).kind == Kind::Standard) {
        let values = (program.domain(var).lo.raw()..=program.domain(var).hi.raw()).map(Num::clamped);
        choices = values
            .flat_map(|value| choices.iter().map(move |choice| [&choice[..], &[(var, value)]].concat()))
            .collect();
    }
    let mut verifier = Verifier::new(program, Default::default());
    let mut solutions: Vec<_> =
        choices.into_iter().filter_map(|choice| verifier.solution(choice.into_iter())).collect();
    assert!(verifier.is_able() && !verifier.met_overflow);
    solutions.sort_by_key(|solution| cost(program, solution));
    solutions
}

fn finds_the_optimum(family: Family) {
    let (mut runs, mut feasible) = (0, 0);
    for seed in seeds(8) {
        let program = draw(family, seed);
        let (best, sense) = (solutions(&program).into_iter().next(), program.objective().unwrap().sense);
        let optimum = best.as_ref().map_or(Num::INFINITY, |best| cost(&program, best));
        for (options, skips_ascent) in [(Options::default(), false), (shrunk(), false), (shrunk(), true)] {
            let (mut relaxation, incumbent) = (Relaxation::new(&program, &options), Incumbent::new(sense));
            let Some(model) = Linearisation::new(&program, &options) else { continue };
            if skips_ascent {
                relaxation.stage = Stage::Linear(model.into());
            }
            // With one solution just short of the best in hand, a bound that is one too high shows.
            if let Some(best) = best.clone().filter(|_| seed % 2 == 0) {
                incumbent.offer(Solution {
                    objective: Some(flip(sense, Num::clamped(optimum.raw() + 1))),
                    ..best
                });
            }
            while incumbent.bound() < incumbent.cost() {
                assert_ne!(relaxation.run(&incumbent, 1000), Ok(Outlook::Retired), "seed {seed}");
                assert!(incumbent.bound() <= optimum, "seed {seed}: the bound passed {optimum}");
            }
            assert_eq!(incumbent.cost(), optimum, "seed {seed}");
            feasible += u64::from(optimum.is_finite());
        }
        runs += 3;
    }
    assert!(3 * feasible > runs, "of {runs} runs, {feasible} were relaxed and feasible");
}

macro_rules! families {
    ($($family:ident)*) => {$(
        #[test]
        fn $family() {
            finds_the_optimum(Draft::$family);
        }
    )*};
}

families!(connections distances sums trees plans cascades dominations interdictions barricades bottlenecks widths relays switches primitives);
