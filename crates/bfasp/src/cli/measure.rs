//! The hidden subcommands that a sweep's runs are made of. See [`bfasp_bench::protocol`].

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bfasp_bench::protocol::{self, Check, Phase, Progress, Sense};
use bfasp_lang::{Assignment, Model};
use bfasp_program::Num;
use serde::{Deserialize, Serialize};
use serde_json::Number;

use super::failure::Failure;
use super::input::{GroundingArgs, ModelArgs};
use super::stats::seconds_since;
use super::{console, ground, solve};
use crate::{Event, Ground, Interrupt, Options, Registry, Solution, Status, Value};

/// The least time between two lines about a search, so that printing them costs nothing.
const PAUSE: Duration = Duration::from_millis(50);

#[derive(clap::Subcommand)]
pub(super) enum Hidden {
    #[command(hide = true)]
    Supervise,
    #[command(hide = true, subcommand)]
    Measure(Work),
    #[command(hide = true)]
    Verify {
        solution: PathBuf,
        #[command(subcommand)]
        work: Work,
    },
}

#[derive(clap::Subcommand)]
pub(super) enum Work {
    Solve(solve::Args),
    Ground(ground::Args),
}

pub(super) fn run(command: Hidden, registry: &Registry) -> Result<(), Failure> {
    match command {
        Hidden::Supervise => Ok(protocol::supervise()?),
        Hidden::Measure(work) => {
            Run { progress: Progress::default(), told: Instant::now() }.measure(&work, registry)
        }
        Hidden::Verify { solution, work } => console::print_json(&verify(&solution, work.arguments().0)?),
    }
}

impl Work {
    fn arguments(&self) -> (&ModelArgs, &GroundingArgs) {
        match self {
            Work::Solve(args) => (&args.model, &args.grounding),
            Work::Ground(args) => (&args.model, &args.grounding),
        }
    }

    fn options(&self) -> Options {
        match self {
            Work::Solve(args) => args.options().with_time_limit(args.time_limit.unwrap_or(Duration::MAX)),
            Work::Ground(args) => args.grounding.options(),
        }
    }
}

struct Run {
    progress: Progress,
    told: Instant,
}

impl Run {
    fn measure(mut self, work: &Work, registry: &Registry) -> Result<(), Failure> {
        let options = work.options();
        let ending = self.ground(work, registry, &options).and_then(|ground| match work {
            Work::Solve(_) => self.solve(&ground, &options),
            Work::Ground(_) => Ok(protocol::Status::Grounded),
        });
        self.progress.status = Some(match ending {
            Err(Failure::Interrupted) => protocol::Status::Timeout,
            other => other?,
        });
        self.tell()
    }

    fn ground(&mut self, work: &Work, registry: &Registry, options: &Options) -> Result<Ground, Failure> {
        let (model, grounding) = work.arguments();
        let start = self.begin(Phase::Parse)?;
        let problem = model.load(&options.interrupt)?;
        self.progress.figures.parse_seconds = Some(seconds_since(start));
        self.progress.figures.sense = problem.model().objective().map(|(sense, _)| match sense {
            bfasp_program::Sense::Minimize => Sense::Minimize,
            bfasp_program::Sense::Maximize => Sense::Maximize,
        });

        let start = self.begin(Phase::Ground)?;
        let ground = grounding.ground(&problem, registry, options)?;
        let (figures, stats) = (&mut self.progress.figures, ground.stats());
        figures.ground_seconds = Some(seconds_since(start));
        [figures.rules, figures.flat_rules, figures.variables] =
            [stats.rules, stats.flat_rules, stats.variables].map(|count| Some(count as u64));
        Ok(ground)
    }

    fn solve(&mut self, ground: &Ground, options: &Options) -> Result<protocol::Status, Failure> {
        let start = self.begin(Phase::Solve)?;
        let outcome = ground.solve_with(options, |event| {
            match event {
                Event::Solution(solution) => self.progress.figures.objective = number(solution.objective()),
                Event::Bound(bound) => self.progress.figures.bound = number(Some(bound)),
            }
            if self.told.elapsed() >= PAUSE {
                // If this fails, so will the last line.
                self.tell().ok();
            }
        })?;
        let figures = &mut self.progress.figures;
        figures.solve_seconds = Some(seconds_since(start));
        figures.objective = number(outcome.solution.as_ref().and_then(Solution::objective));
        figures.bound = number(outcome.bound);
        let witness = outcome.solution.map(|solution| Witness::of(&solution, ground.problem.model()));
        self.progress.solution =
            witness.map(|witness| serde_json::to_string(&witness).expect("numbers are JSON"));
        Ok(match outcome.status {
            Status::Optimal => protocol::Status::Optimal,
            Status::AllSolutions => protocol::Status::AllSolutions,
            Status::Unsatisfiable => protocol::Status::Unsatisfiable,
            Status::Unbounded => protocol::Status::Unbounded,
            _ if options.interrupt.is_raised() => protocol::Status::Timeout,
            Status::Satisfiable => protocol::Status::Satisfiable,
            _ => protocol::Status::Unknown,
        })
    }

    fn begin(&mut self, phase: Phase) -> Result<Instant, Failure> {
        self.progress.figures.phase = Some(phase);
        self.tell()?;
        Ok(self.told)
    }

    fn tell(&mut self) -> Result<(), Failure> {
        console::print_json(&self.progress)?;
        self.told = Instant::now();
        Ok(())
    }
}

fn number(value: Option<Value>) -> Option<Number> {
    match value? {
        Value::Int(number) => Some(number.into()),
        Value::Float(number) => Number::from_f64(number),
        _ => None,
    }
}

/// A solution on its way to the checker's process. It is sorted, so that equal solutions have equal texts.
#[derive(Serialize, Deserialize)]
struct Witness {
    objective: Option<i64>,
    /// For each array of the model, the value of most elements, and those of the others.
    arrays: Vec<(Option<i64>, BTreeMap<u64, i64>)>,
}

impl Witness {
    fn of(solution: &Solution, model: &Model) -> Witness {
        let assignment = solution.assignment();
        let mut arrays: Vec<_> =
            model.arrays().map(|array| (assignment.rest(array).map(Num::raw), BTreeMap::new())).collect();
        for (array, element, value) in assignment.listed() {
            if assignment.rest(array) != Some(value) {
                arrays[array.index()].1.insert(element, value.raw());
            }
        }
        Witness { objective: solution.found.objective.map(Num::raw), arrays }
    }

    fn assignment(&self, model: &Model) -> Assignment {
        let mut assignment = Assignment::default();
        for (array, (rest, listed)) in model.arrays().zip(&self.arrays) {
            rest.iter().for_each(|&rest| assignment.set_rest(array, from_raw(rest)));
            listed.iter().for_each(|(&element, &value)| assignment.set(array, element, from_raw(value)));
        }
        assignment
    }
}

fn from_raw(raw: i64) -> Num {
    Num::new(raw).unwrap_or(if raw > 0 { Num::INFINITY } else { Num::NEG_INFINITY })
}

fn verify(solution: &Path, model: &ModelArgs) -> Result<Check, Failure> {
    let witness: Witness = serde_json::from_slice(&crate::loader::read(solution)?).map_err(Failure::input)?;
    let interrupt = Interrupt::default();
    let problem = model.load(&interrupt)?;
    let (model, objective) = (problem.model(), witness.objective.map(from_raw));
    Ok(match bfasp_check::check(model, &witness.assignment(model), objective, &interrupt) {
        Ok(()) => Check::Passed,
        Err(bfasp_check::Error::Wrong(fault)) => Check::Failed(problem.render(&fault)),
        Err(bfasp_check::Error::Unverified(reason)) => Check::Unverified(problem.render(&reason)),
        Err(_) => return Err(Failure::Interrupted),
    })
}
