//! One technique at work on one part, a slice at a time, and the share that it deserves.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

use bfasp_program::{Operand, Program};

use super::neighbourhood::Neighbourhoods;
use crate::optimise::{Incumbent, Optimiser};
use crate::presolve::{open_sums, size};
use crate::relaxation::BranchAndCut;
use crate::{Options, Search, Statistics, Status, Stop};

/// The effort of a unit of each engine's work, and of building one for a unit of a program's size.
const SEARCH_EFFORT: u64 = 20;
const RELAXATION_EFFORT: u64 = 2;
const BUILDING_EFFORT: u64 = 300;
/// Slices grow from the one to the other, so that first solutions come early and switching is rare.
const SHORTEST_SLICE: u64 = 500_000;
const LONGEST_SLICE: u64 = 20_000_000;
/// On a tiny program slices start shorter still, at this much for each unit of its size.
const SLICE_EFFORT: u64 = 3_000;
/// The technique that trails can finish without warning, so it loses its share only gradually.
const BENEFIT_OF_THE_DOUBT: u64 = 4_000_000;
/// Neighbourhoods are searched once clause learning has had this much.
const NEIGHBOURHOODS_AFTER: u64 = 100_000_000;

/// What the jobs on one part share.
pub(super) struct Task<'p> {
    program: &'p Program,
    pub(super) incumbent: Incumbent,
    /// The bounds that clause learning and the relaxation have each proved alone.
    search_bound: AtomicI64,
    relaxation_bound: AtomicI64,
    /// Whether the relaxation is misled by points that it cannot cut off.
    is_relaxation_blind: AtomicBool,
    has_neighbourhoods: AtomicBool,
    /// If not, any solution will do.
    has_costs: bool,
}

impl<'p> Task<'p> {
    pub(super) fn new(program: &'p Program) -> Task<'p> {
        let objective = program.objective().expect("each part has an objective");
        let terms = open_sums(program, &[(1, objective.value)]).map(|(_, terms)| terms);
        Task {
            has_costs: terms
                .is_none_or(|terms| terms.iter().any(|(_, term)| !matches!(term, Operand::Const(_)))),
            has_neighbourhoods: AtomicBool::new(false),
            program,
            incumbent: Incumbent::new(objective.sense),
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
    /// New jobs on the same part.
    pub(super) others: Vec<Job<'p>>,
}

impl<'p> Job<'p> {
    pub(super) fn first(part: usize) -> Job<'p> {
        Job { part, technique: Technique::Opening, effort: 0, has_more: true }
    }

    /// How long the job waits after so much effort, which is the longer the smaller its share.
    /// `None` if it has no more to give.
    pub(super) fn delay(&self, task: &Task, effort: u64) -> Option<u64> {
        let doubt = |at_first: u64| (at_first + self.effort / BENEFIT_OF_THE_DOUBT).min(16);
        let factor = match (&self.technique, task.relaxation_leads()) {
            (Technique::Opening, _) => return None,
            (Technique::Relaxation(_), true) | (Technique::Search(..), false) => 1,
            (Technique::Relaxation(_), false) => doubt(4),
            (Technique::Search(..), true) => doubt(1),
            (Technique::Neighbourhoods(_), true) => 40,
            (Technique::Neighbourhoods(search), false) => {
                search.as_ref().map_or(1, |search| search.reluctance())
            }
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
            let relaxation = (options.search == Search::Auto && task.has_costs)
                .then(|| BranchAndCut::new(task.program, options));
            self.technique =
                relaxation.flatten().map_or(Technique::Opening, |tree| Technique::Relaxation(tree.into()));
        }
        let shortest = SHORTEST_SLICE.min(SLICE_EFFORT * size(task.program) as u64);
        let budget = if options.eager { 2_000 } else { (self.effort / 4).clamp(shortest, LONGEST_SLICE) };
        slice.status = self.work(task, options, budget, &mut slice);
        self.effort += slice.effort;
        if is_opening {
            // With threads to spare, each way of clause learning gets one.
            let searches = match options.search {
                Search::Auto if has_threads_to_spare && task.has_costs => {
                    &[Search::BranchAndBound, Search::CoreGuided][..]
                }
                search => &[search],
            };
            slice
                .others
                .extend(searches.iter().map(|&search| self.companion(Technique::Search(search, None))));
        } else if self.calls_for_neighbourhoods(task, options) {
            slice.others.push(self.companion(Technique::Neighbourhoods(None)));
        }
        slice
    }

    fn companion(&self, technique: Technique<'p>) -> Job<'p> {
        Job { technique, ..Job::first(self.part) }
    }

    pub(super) fn statistics(&self) -> Statistics {
        match &self.technique {
            Technique::Relaxation(tree) => tree.statistics(),
            Technique::Search(_, Some(optimiser)) => optimiser.solver.engine.statistics,
            Technique::Neighbourhoods(Some(search)) => search.solver.engine.statistics,
            _ => Statistics::default(),
        }
    }

    /// True once for each part at most.
    fn calls_for_neighbourhoods(&self, task: &Task, options: &Options) -> bool {
        matches!(self.technique, Technique::Search(..))
            && options.search == Search::Auto
            && (options.eager || self.effort > NEIGHBOURHOODS_AFTER)
            && task.incumbent.cost().is_finite()
            && !task.has_neighbourhoods.swap(true, Relaxed)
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
