//! One technique at work on one part, a slice at a time, and the share that it deserves.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

use bfasp_program::{Num, Program};

use super::neighbourhood::Neighbourhoods;
use crate::optimise::{Incumbent, Optimiser};
use crate::presolve::size;
use crate::relaxation::BranchAndCut;
use crate::{Options, Search, Statistics, Status, Stop};

/// The effort of a unit of each engine's work, and of building one for a unit of a program's size.
const SEARCH_EFFORT: u64 = 20;
const RELAXATION_EFFORT: u64 = 2;
const BUILDING_EFFORT: u64 = 300;
/// Slices grow from the one to the other, so that first solutions come early and switching is rare.
const SHORTEST_SLICE: u64 = 500_000;
const LONGEST_SLICE: u64 = 20_000_000;
/// Clause learning can finish without warning, so it loses its share to the relaxation only gradually.
const BENEFIT_OF_THE_DOUBT: u64 = 12_000_000;
const NEIGHBOURHOODS_AFTER: u64 = 300_000_000;

/// What the jobs on one part share.
pub(super) struct Task<'p> {
    program: &'p Program,
    pub(super) incumbent: Incumbent,
    /// The bounds that clause learning and the relaxation have each proved alone.
    search_bound: AtomicI64,
    relaxation_bound: AtomicI64,
    /// Whether the relaxation is misled by points that it cannot cut off.
    is_relaxation_blind: AtomicBool,
}

impl<'p> Task<'p> {
    pub(super) fn new(program: &'p Program) -> Task<'p> {
        Task {
            program,
            incumbent: Incumbent::new(program.objective().expect("each part has an objective").sense),
            search_bound: AtomicI64::new(i64::MIN),
            relaxation_bound: AtomicI64::new(i64::MIN),
            is_relaxation_blind: AtomicBool::new(false),
        }
    }

    /// Whether the relaxation has closed a good part of the gap that clause learning leaves.
    fn relaxation_leads(&self) -> bool {
        let [search, relaxation] =
            [&self.search_bound, &self.relaxation_bound].map(|bound| i128::from(bound.load(Relaxed)));
        let is_ahead = self
            .incumbent
            .cost()
            .finite()
            .is_some_and(|cost| 4 * (relaxation - search) > i128::from(cost) - search);
        is_ahead && !self.is_relaxation_blind.load(Relaxed)
    }

    /// The status, if the bound has met the best solution or ruled out every one.
    fn status(&self) -> Option<Status> {
        let cost = self.incumbent.cost();
        (self.incumbent.bound() == cost).then_some(if cost.is_finite() {
            Status::Optimal
        } else {
            Status::Unsatisfiable
        })
    }
}

enum Technique<'p> {
    /// A part's first job, which calls in the others if the relaxation does not settle it at once.
    Opening,
    Relaxation(Box<BranchAndCut<'p>>),
    Search(Search, Option<Box<Optimiser<'p>>>),
    Neighbourhoods(Option<Box<Neighbourhoods<'p>>>),
}

pub(super) struct Job<'p> {
    pub(super) part: usize,
    technique: Technique<'p>,
    effort: u64,
    has_more: bool,
}

/// What a slice of a job came to.
pub(super) struct Slice<'p> {
    pub(super) status: Result<Option<Status>, Stop>,
    pub(super) effort: u64,
    /// New jobs, each with its delay.
    pub(super) others: Vec<(u64, Job<'p>)>,
}

impl<'p> Job<'p> {
    pub(super) fn first(part: usize) -> Job<'p> {
        Job { part, technique: Technique::Opening, effort: 0, has_more: true }
    }

    /// How long the job waits after so much effort, which is the longer the smaller its share.
    /// `None` if it has no more to give.
    pub(super) fn delay(&self, task: &Task, effort: u64) -> Option<u64> {
        let factor = match &self.technique {
            Technique::Opening => return None,
            Technique::Relaxation(_) if task.relaxation_leads() => 1,
            Technique::Relaxation(_) if task.incumbent.cost().is_finite() => 6,
            Technique::Relaxation(_) => 2,
            Technique::Search(..) if task.relaxation_leads() => {
                (1 + self.effort / BENEFIT_OF_THE_DOUBT).min(16)
            }
            Technique::Neighbourhoods(_) if task.relaxation_leads() => 40,
            Technique::Search(..) => 1,
            Technique::Neighbourhoods(search) => search.as_ref().map_or(1, |search| search.reluctance()),
        };
        self.has_more.then_some(factor * effort)
    }

    pub(super) fn run(
        &mut self,
        task: &Task<'p>,
        options: &Options,
        has_threads_to_spare: bool,
    ) -> Slice<'p> {
        let mut slice = Slice { status: Ok(None), effort: 1, others: Vec::new() };
        let is_opening = matches!(self.technique, Technique::Opening);
        if is_opening {
            let relaxation =
                (options.search == Search::Auto).then(|| BranchAndCut::new(task.program, options));
            self.technique =
                relaxation.flatten().map_or(Technique::Opening, |tree| Technique::Relaxation(tree.into()));
        }
        let budget =
            if options.eager { 2_000 } else { (self.effort / 4).clamp(SHORTEST_SLICE, LONGEST_SLICE) };
        slice.status = self.work(task, options, budget, &mut slice);
        self.effort += slice.effort;
        if is_opening && slice.status == Ok(None) {
            slice.others = self.companions(options, has_threads_to_spare, slice.effort);
        }
        slice
    }

    pub(super) fn statistics(&self) -> Statistics {
        match &self.technique {
            Technique::Relaxation(tree) => tree.statistics(),
            Technique::Search(_, Some(optimiser)) => optimiser.solver.engine.statistics,
            Technique::Neighbourhoods(Some(search)) => search.solver.engine.statistics,
            _ => Statistics::default(),
        }
    }

    fn companions(&self, options: &Options, has_threads_to_spare: bool, delay: u64) -> Vec<(u64, Job<'p>)> {
        let job = |technique| Job { part: self.part, technique, effort: 0, has_more: true };
        let searches = match options.search {
            Search::Auto if has_threads_to_spare => &[Search::BranchAndBound, Search::CoreGuided][..],
            search => &[search],
        };
        let mut jobs: Vec<_> =
            searches.iter().map(|&search| (delay, job(Technique::Search(search, None)))).collect();
        if options.search == Search::Auto {
            jobs.push((
                if options.eager { 0 } else { NEIGHBOURHOODS_AFTER },
                job(Technique::Neighbourhoods(None)),
            ));
        }
        jobs
    }

    fn work(
        &mut self,
        task: &Task<'p>,
        options: &Options,
        budget: u64,
        slice: &mut Slice,
    ) -> Result<Option<Status>, Stop> {
        let incumbent = &task.incumbent;
        if self.effort == 0 && !options.eager && !matches!(self.technique, Technique::Opening) {
            slice.effort += BUILDING_EFFORT * size(task.program) as u64;
        }
        match &mut self.technique {
            Technique::Opening => {}
            Technique::Relaxation(tree) => {
                let before = tree.work();
                self.has_more = tree.run(incumbent, budget / RELAXATION_EFFORT);
                slice.effort += RELAXATION_EFFORT * (tree.work() - before);
                task.relaxation_bound
                    .store(if self.has_more { tree.bound().raw() } else { i64::MIN }, Relaxed);
                task.is_relaxation_blind.store(tree.is_blind(), Relaxed);
                return Ok(task.status());
            }
            Technique::Search(search, optimiser) => {
                let optimiser = match optimiser {
                    Some(optimiser) => optimiser,
                    None => optimiser.insert(
                        Optimiser::new(task.program, &Options { search: *search, ..options.clone() })?.into(),
                    ),
                };
                let before = optimiser.solver.engine.work();
                let status = optimiser.step(incumbent, budget / SEARCH_EFFORT);
                task.search_bound.fetch_max(optimiser.bound(), Relaxed);
                slice.effort += SEARCH_EFFORT * (optimiser.solver.engine.work() - before);
                return status;
            }
            Technique::Neighbourhoods(_) if incumbent.cost() == Num::INFINITY => slice.effort += budget,
            Technique::Neighbourhoods(search) => {
                let search = match search {
                    Some(search) => search,
                    None => search.insert(Neighbourhoods::new(task.program, options)?.into()),
                };
                let before = search.solver.engine.work();
                self.has_more = search.step(incumbent, budget / SEARCH_EFFORT)?;
                slice.effort += SEARCH_EFFORT * (search.solver.engine.work() - before);
            }
        }
        Ok(None)
    }
}
