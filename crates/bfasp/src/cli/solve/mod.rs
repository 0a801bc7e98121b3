//! `bfasp solve`

mod answer;
mod printer;
mod progress;
mod report;
mod watch;

use std::sync::Arc;
use std::time::{Duration, Instant};

use bfasp_aspif::{AnswerSet, LogicProgram};

use self::answer::Answer;
use self::printer::OutputArgs;
use self::report::{Ending, Report};
use self::watch::Watch;
use super::failure::Failure;
use super::input::{GroundingArgs, Input, ModelArgs, never_freed};
use super::stats::seconds_since;
use crate::{Error, Event, Options, Problem, Registry, Search, Value};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  bfasp solve models/roadcon.mzn models/roadcon.dzn
  bfasp solve models/commute.mzn models/commute.dzn --check --why 'dist[4]'
  bfasp solve model.mzn -D 'n=5' --all --show x,y --json
  gringo program.lp | bfasp solve - --time-limit 10

Ctrl-C prints the best solution so far.")]
pub(super) struct Args {
    #[command(flatten)]
    pub(super) model: ModelArgs,
    #[command(flatten)]
    pub(super) grounding: GroundingArgs,
    /// Stop this long after the start, reading and grounding included
    #[arg(long, value_name = "SECONDS", value_parser = duration, allow_negative_numbers = true)]
    pub(super) time_limit: Option<Duration>,
    /// How to optimise: auto, branch-and-bound or core-guided
    #[arg(long, value_name = "NAME", default_value_t = Search::Auto)]
    search: Search,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn options(&self) -> Options {
        Options { all_solutions: self.output.all, search: self.search, ..self.grounding.options() }
    }
}

pub(super) fn run(args: Args, registry: &Registry) -> Result<(), Failure> {
    let (start, options) = (Instant::now(), args.options());
    let watch = Watch::start(Report::new(args.output.clone(), start), args.time_limit, &options.interrupt)?;
    let run = Run { args: &args, options, watch };
    let ending = args.model.read(&run.options.interrupt).and_then(|input| {
        run.watch.update(|report| report.stats.parse_seconds = Some(seconds_since(start)));
        match input {
            Input::Model(problem) => run.solve_model(&problem, registry),
            Input::Aspif(program) => run.solve_aspif(never_freed(Arc::new(program))),
        }
    });
    run.watch.finish(ending)
}

struct Run<'a> {
    args: &'a Args,
    options: Options,
    watch: Arc<Watch>,
}

impl Run<'_> {
    fn solve_model(&self, problem: &Problem, registry: &Registry) -> Result<Ending, Failure> {
        for variable in &self.args.output.why {
            problem.model().parse_variable(variable).map_err(|fault| problem.invalid(&fault))?;
        }
        let start = Instant::now();
        let ground = self.args.grounding.ground(problem, registry, &self.options)?;
        self.watch.update(|report| {
            report.stats.ground_seconds = Some(seconds_since(start));
            report.stats.count(&ground);
            report.start_solving();
        });
        let outcome = ground.solve_with(&self.options, |event| match event {
            Event::Solution(solution) => self.watch.update(|report| report.found(Answer::Model(solution))),
            Event::Bound(bound) => self.watch.update(|report| report.bound(bound)),
        })?;
        let best = outcome.solution.map(Answer::Model);
        Ok(Ending {
            status: outcome.status,
            best,
            bound: outcome.bound,
            statistics: Some(outcome.statistics),
        })
    }

    fn solve_aspif(&self, program: Arc<LogicProgram>) -> Result<Ending, Failure> {
        if !self.args.output.why.is_empty() {
            return Err(Failure::usage("`--why` needs a model: an aspif program has no source lines"));
        }
        self.watch.update(|report| {
            report.stats.rules = Some(program.rule_count());
            report.stats.flat_rules = Some(program.rule_count());
            report.stats.variables = Some(program.atom_count());
            report.stats.ground_seconds = Some(0.0);
            report.start_solving();
        });
        let mut relay = Relay { program: &program, watch: &self.watch };
        let outcome = program.solve(&self.options.for_solver(), &mut relay).map_err(Error::from)?;
        let best = outcome.answer.map(|answer| Answer::Aspif(program, answer));
        Ok(Ending { status: outcome.status, best, bound: None, statistics: Some(outcome.statistics) })
    }
}

struct Relay<'a> {
    program: &'a Arc<LogicProgram>,
    watch: &'a Watch,
}

impl bfasp_aspif::Observer for Relay<'_> {
    fn answer(&mut self, answer: &AnswerSet) {
        self.watch.update(|report| report.found(Answer::Aspif(self.program.clone(), answer.clone())));
    }

    fn bound(&mut self, bound: i64) {
        self.watch.update(|report| report.bound(Value::Int(bound)));
    }
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("it must be a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
