//! One technique at work on one part, a slice at a time.

use std::sync::{Mutex, PoisonError};

use bfasp_program::{Operand, Program};

use super::shares::{Gauge, Standing};
use crate::api::{Options, Search, Status, Stop};
use crate::optimise::{CoreGuided, Descent, HittingSets, Member, Neighbourhoods, building_effort};
use crate::portfolio::{Incumbent, Outlook, Technique};
use crate::presolve::{has_decisions, open_sums, size};
use crate::relaxation::Relaxation;
use crate::statistics::Statistics;

/// What the jobs on one part share.
pub(super) struct Task<'p> {
    program: &'p Program,
    /// If not, any solution will do.
    has_costs: bool,
    pub(super) incumbent: Incumbent,
    /// One for each job that has run.
    standings: Mutex<Vec<Standing>>,
}

impl<'p> Task<'p> {
    pub(super) fn new(program: &'p Program) -> Task<'p> {
        let objective = program.objective().expect("each part has an objective");
        let has_costs = open_sums(program, &[(1, objective.value)])
            .is_none_or(|(_, terms)| terms.iter().any(|(_, term)| !matches!(term, Operand::Const(_))));
        Task { program, has_costs, incumbent: Incumbent::new(objective.sense), standings: Mutex::default() }
    }

    /// The status, if the bound has met the best solution or ruled out every one.
    fn status(&self) -> Option<Status> {
        let cost = self.incumbent.cost();
        let status = if cost.is_finite() { Status::Optimal } else { Status::Unsatisfiable };
        (self.incumbent.bound() == cost).then_some(status)
    }

    /// Whether the bound is as near to the best solution as the rounding of reals lets one tell.
    fn is_within_tolerance(&self) -> bool {
        let ends = self.incumbent.cost().finite().zip(self.incumbent.bound().finite());
        ends.is_some_and(|(cost, bound)| (1..=self.program.tolerance()).contains(&cost.abs_diff(bound)))
    }
}

/// What a job is for. An engine is built only when its job first runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A part's first job, which calls in the others.
    Opening,
    Relaxation,
    Descent,
    /// A second descent on another path, where there are no costs and threads to spare.
    Rival,
    Cores,
    HittingSets,
    Neighbourhoods,
}

pub(super) struct Job<'p> {
    pub(super) part: usize,
    kind: Kind,
    technique: Option<Box<dyn Technique + 'p>>,
    effort: u64,
    /// Its place among the task's standings.
    place: Option<usize>,
}

/// What a slice of a job came to.
pub(super) struct Slice<'p> {
    pub(super) status: Result<Option<Status>, Stop>,
    pub(super) effort: u64,
    /// How long the job now waits, which is the longer the smaller its share. `None` if it has ended.
    pub(super) delay: Option<u64>,
    /// New jobs on the same part, each with its delay.
    pub(super) others: Vec<(u64, Job<'p>)>,
}

impl<'p> Job<'p> {
    pub(super) fn first(part: usize) -> Job<'p> {
        Job { part, kind: Kind::Opening, technique: None, effort: 0, place: None }
    }

    fn companion(&self, kind: Kind) -> Job<'p> {
        Job { kind, ..Job::first(self.part) }
    }

    pub(super) fn name(&self) -> Option<&'static str> {
        self.technique.as_ref().map(|technique| technique.name())
    }

    pub(super) fn statistics(&self) -> Statistics {
        self.technique.as_ref().map(|technique| technique.statistics()).unwrap_or_default()
    }

    pub(super) fn run(
        &mut self,
        task: &Task<'p>,
        options: &Options,
        has_threads_to_spare: bool,
    ) -> Slice<'p> {
        let mut slice = Slice { status: Ok(None), effort: 1, delay: None, others: Vec::new() };
        if self.kind == Kind::Opening {
            slice.others = self.open(task, options, has_threads_to_spare);
        } else {
            slice.status = self.work(task, options, &mut slice);
        }
        slice
    }

    /// The jobs with which a part starts, in order.
    fn open(&self, task: &Task<'p>, options: &Options, has_threads_to_spare: bool) -> Vec<(u64, Job<'p>)> {
        let tuning = &options.tuning.portfolio;
        let building = building_effort(task.program, options);
        let delays = match options.search {
            Search::BranchAndBound => vec![(0, Kind::Descent)],
            Search::CoreGuided => vec![(0, Kind::Cores)],
            // The relaxation may be done before an engine would be built.
            Search::Auto if task.has_costs || !has_decisions(task.program) => {
                vec![(0, Kind::Relaxation), (building, Kind::Descent)]
            }
            // Without costs it can only refute, or place reals, so clause learning gets a good start.
            Search::Auto => {
                let rival = has_threads_to_spare.then_some((0, Kind::Rival));
                let relaxation = (tuning.refutation_after + 8 * building, Kind::Relaxation);
                [(0, Kind::Descent), relaxation].into_iter().chain(rival).collect()
            }
        };
        delays.into_iter().map(|(delay, kind)| (delay, self.companion(kind))).collect()
    }

    /// Builds the job's engine. The first one shows which other techniques suit the cost.
    fn build(
        &self,
        task: &Task<'p>,
        options: &Options,
        slice: &mut Slice<'p>,
    ) -> Result<Box<dyn Technique + 'p>, Stop> {
        if self.kind == Kind::Relaxation {
            return Ok(Box::new(Relaxation::new(task.program, options)));
        }
        let tuning = &options.tuning.portfolio;
        let building = building_effort(task.program, options);
        let member = Member::new(task.program, options, building)?;
        // Cores count in small steps, so they are of no use on wide terms.
        let widest = member.widest_term();
        let is_narrow = widest.is_some_and(|width| width <= options.tuning.engine.wide);
        if self.kind == Kind::Descent && options.search == Search::Auto {
            let others = [
                (Kind::Cores, is_narrow, building),
                (Kind::HittingSets, widest == Some(1), 2 * building + tuning.hitting_sets_after),
                (Kind::Neighbourhoods, widest.is_some(), 4 * building + tuning.neighbourhoods_after),
            ];
            let suited = others.into_iter().filter(|&(_, suits, _)| suits);
            slice.others.extend(suited.map(|(kind, _, delay)| (delay, self.companion(kind))));
        }
        Ok(match self.kind {
            Kind::Cores if is_narrow => member.with(CoreGuided::new),
            Kind::HittingSets => member.with(HittingSets::new),
            Kind::Neighbourhoods => member.with(Neighbourhoods::new),
            Kind::Rival => member.with(Descent::diverse),
            _ => member.with(Descent::new),
        })
    }

    fn work(
        &mut self,
        task: &Task<'p>,
        options: &Options,
        slice: &mut Slice<'p>,
    ) -> Result<Option<Status>, Stop> {
        let technique = self.technique.take().map_or_else(|| self.build(task, options, slice), Ok)?;
        let (technique, tuning) = (self.technique.insert(technique), &options.tuning.portfolio);
        let shortest = tuning.shortest_slice.min(tuning.slice_per_size * size(task.program) as u64);
        let budget = (self.effort / 4).max(shortest).min(tuning.longest_slice);
        let outlook = technique.run(&task.incumbent.by(technique.name()), budget);
        slice.effort = technique.effort().saturating_sub(self.effort).max(1);
        self.effort += slice.effort;
        let outlook = outlook?;

        let mut standings = task.standings.lock().unwrap_or_else(PoisonError::into_inner);
        let place = *self.place.get_or_insert(standings.len());
        if place == standings.len() {
            standings.push(Standing::new(match self.kind {
                Kind::Relaxation => Gauge::Tree,
                Kind::Cores => Gauge::Cores,
                _ => Gauge::None,
            }));
        }
        standings[place].record(outlook, self.effort);
        let is_refuting = self.kind == Kind::Relaxation && !task.has_costs;
        let wait = standings[place].wait(&standings, task.incumbent.cost(), tuning);
        let wait = wait.map(|wait| if is_refuting { tuning.stalled_wait } else { wait });
        slice.delay = wait.map(|wait| (wait * slice.effort as f64) as u64);
        Ok(match outlook {
            Outlook::Concluded(status) => Some(status),
            _ if self.effort > tuning.exact_effort && task.is_within_tolerance() => Some(Status::Optimal),
            // An engine has yet to look beyond the supported range, and concludes by itself.
            _ => task.status().filter(|_| self.kind == Kind::Relaxation),
        })
    }
}
