//! One thread's share of a job, and what it finds.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use bfasp_program::{Operand, Program, VarId};

use super::clause::Clause;
use super::instances::{Instances, enter};
use super::joins::Fact;
use super::known::Known;
use super::naming::Naming;
use crate::plan::Effect;
use crate::search::{Flow, Frame, Pattern, RelationId, Route};
use crate::simplify::Sums;
use crate::{Error, Instance, Level, Request};

/// A search for instances of one clause. It is cut into units, which threads can share.
pub(super) struct Job<'a> {
    pub(super) number: usize,
    pub(super) clause: &'a Clause<'a>,
    pub(super) source: Source<'a>,
}

pub(super) enum Source<'a> {
    /// A join without atoms. A unit is a value of its outermost loop.
    Search(&'a Route),
    /// A unit is a new element of the relation, or one whose level dropped.
    Trigger { relation: RelationId, lowered: bool, pattern: &'a Pattern, route: &'a Route },
    /// A unit is an admitted instance.
    Ready(&'a Instances),
}

/// Buffers that are filled by one thread, merged, and used again.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) part: Program,
    pub(super) wants: Vec<(RelationId, u64, Level)>,
    pub(super) candidates: Instances,
    /// The heads that were not yet created.
    pub(super) heads: Vec<VarId>,
    pub(super) sums: Sums,
    pub(super) operands: Vec<Operand>,
    pub(super) naming: Naming,
}

impl Batch {
    /// Runs some units of a job, and returns how many steps of search they took.
    pub(super) fn fill(
        &mut self,
        job: &Job<'_>,
        units: Range<i64>,
        known: &Known<'_>,
    ) -> Result<usize, Error> {
        self.naming.begin(&known.variables);
        let Clause { rule, indices, .. } = job.clause;
        let slots = match job.source {
            Source::Search(route) | Source::Trigger { route, .. } => route.slots,
            Source::Ready(_) => rule.slots,
        };
        let mut frame = Frame::new(known.context, &known.relations, slots, rule.span);
        let seen = (!job.clause.direct).then(|| known.seen.get(&job.number)).flatten();
        let at_once = job.clause.direct || matches!(job.source, Source::Ready(_));
        let visit = &mut |frame: &mut Frame<'_>| match &job.clause.effect {
            Effect::Keep if at_once => self.keep(rule, known, frame),
            Effect::Want(requests) if at_once => self.want(job.clause, requests, known, frame),
            _ => {
                let instance = indices.iter().map(|&slot| frame[slot]);
                if !seen.is_some_and(|seen| seen.contains(instance.clone())) {
                    self.candidates.push(instance);
                }
                frame.within(
                    self.candidates.len(),
                    2 * known.context.options.max_entries(),
                    "candidate rules",
                )
            }
        };
        let mut each_unit = units.clone().map(|unit| unit as usize);
        let _ = match job.source {
            Source::Search(route) if route.outer_values().is_none() => route.run(&mut frame, visit),
            Source::Search(route) => route.run_part((units.start, units.end - 1), &mut frame, visit),
            Source::Trigger { relation, lowered, pattern, route } => each_unit.try_for_each(|unit| {
                pattern.bind(known.element(relation, lowered, unit), &mut frame);
                frame.step()?;
                route.run(&mut frame, visit)
            }),
            Source::Ready(instances) => each_unit.try_for_each(|unit| {
                enter(instances.get(unit, indices), indices, &mut frame);
                frame.step()?;
                visit(&mut frame)
            }),
        };
        frame.finish()
    }

    fn want(
        &mut self,
        clause: &Clause<'_>,
        requests: &[Request],
        known: &Known<'_>,
        frame: &mut Frame<'_>,
    ) -> Flow {
        let rule = clause.rule;
        let head_level = |frame: &mut Frame<'_>| {
            let relation = known.facts.relation(Fact::Wanted, rule.head())?;
            let position = frame.relation(relation).position(rule.head.address.element(frame)?)?;
            Some(known.demands[relation.0].levels[position].level)
        };
        let asked = clause.follows_level.then(|| head_level(frame)).flatten().unwrap_or(Level::EXACT);
        requests.iter().try_for_each(|request| {
            let occurrence = &rule.occurrences[request.occurrence.index()];
            let Some(relation) = known.facts.relation(Fact::Wanted, occurrence.array()) else {
                return Continue(());
            };
            let mut instance = Instance { analysis: known.analysis, rule, frame, asked };
            let level = request.level.as_ref().map_or(Some(Level::EXACT), |level| level(&mut instance));
            let Some(level) = level else { return Continue(()) };
            occurrence.scope.each(frame, &mut |frame| {
                let Some(element) = occurrence.atom.address.element(frame) else { return Continue(()) };
                let position = frame.relation(relation).position(element);
                if position.is_none_or(|position| level < known.demands[relation.0].levels[position].next) {
                    self.wants.push((relation, element, level));
                }
                frame.within(self.wants.len(), 2 * known.context.options.max_entries(), "variables")
            })
        })
    }

    pub(super) fn append_to(&mut self, program: &mut Program) {
        program.append(&mut self.part, |var| self.naming.rename(var));
    }
}
