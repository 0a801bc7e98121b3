//! From a vertex of the relaxation to a solution, where decisions stand for reals.
//!
//! A real is an integer that counts grid steps. Rounding a vertex costs next to nothing, but it breaks
//! about half of the rows that are tight there, and branching would mend them one step at a time. So the
//! narrow columns are fixed, each row is moved inward by a share of what rounding can do to it, and the
//! simplex method finds the best point of what is left. At a share of one half, the nearest grid point meets
//! every inequality. Equations and defined variables are left to clause learning, in a box around the point.
//!
//! This only suggests solutions. Each is verified on the program, or found by the exact engine.

use std::hash::BuildHasher;

use bfasp_program::{Definition, Op, Operand, Program};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::problem::Relaxed;
use crate::api::{Options, Solution};
use crate::engine::Lit;
use crate::optimise::unit_effort;
use crate::presolve::size;
use crate::relaxation::linear::{Ending, Row, Simplex, Span};
use crate::relaxation::tree::{Formulation, nearest};
use crate::solver::Answer;

/// Margins count in this fraction of a step of each column. They are tried in this order.
const WHOLE: i64 = 8;
const MARGINS: [i64; 7] = [0, 1, 2, 4, 16, 64, 256];
/// A column this near to an integer is not rounded.
const INTEGRAL: f64 = 1e-3;
/// The engine's work that one box gets for each unit of the program.
const BOX_WORK: u64 = 200;
/// The simplex method may take this much work for the square of the number of rows and columns.
const SIMPLEX_WORK: u64 = 2_000;
/// The simplex method perturbs the costs, so those that differ by this share may be equal.
const SAME_COST: f64 = 1e-6;

pub(super) struct Reals {
    spans: Vec<Span>,
    rows: Vec<Row>,
    /// By row: how far its sum may rise before another row stops it.
    bands: Vec<i64>,
    /// The variables that a constraint equates with an expression, by index. They follow the others.
    defined: FxHashSet<usize>,
    /// A hash of each assignment of the narrow columns that has had its turn.
    tried: FxHashSet<u64>,
}

impl Reals {
    /// `None` if no decision is wide.
    pub(super) fn new(program: &Program, formulation: &Formulation, options: &Options) -> Option<Reals> {
        let is_wide = |span: &Span| span.width() > options.tuning.presolve.real_width;
        formulation.spans[..formulation.decisions].iter().find(|span| is_wide(span))?;
        let mut rows = formulation.rows.clone();
        rows.iter_mut().for_each(|row| row.fold_fixed(&formulation.spans));
        let leasts: FxHashMap<_, _> = rows.iter().map(|row| (&row.terms, row.least)).collect();
        let band = |row: &Row| {
            let opposite = row.negated().terms;
            let width = leasts.get(&opposite).map(|least| least.saturating_add(row.least).saturating_neg());
            if row.is_equation { 0 } else { width.unwrap_or(i64::MAX).max(0) }
        };
        let defined = program.constraints().iter().filter_map(|&constraint| {
            let Operand::Def(def) = constraint else { return None };
            let Definition::Apply { op: Op::Eq, mut operands } = program.definition(def) else { return None };
            match (operands.next()?, operands.next()?) {
                (Operand::Var(var), Operand::Def(_)) | (Operand::Def(_), Operand::Var(var)) => {
                    Some(var.index())
                }
                _ => None,
            }
        });
        Some(Reals {
            bands: rows.iter().map(band).collect(),
            rows,
            spans: formulation.spans.clone(),
            defined: defined.collect(),
            tried: FxHashSet::default(),
        })
    }

    /// The rows, each moved inward by `margin` for the columns that are `rounded`, but not past the middle of its band.
    fn inner_program(&self, costs: &[i64], spans: &[Span], rounded: &[bool], margin: i64) -> Simplex {
        let mut simplex = Simplex::new(costs, spans);
        for (row, band) in self.rows.iter().zip(&self.bands) {
            let reach = row
                .terms
                .iter()
                .filter(|term| rounded[term.0])
                .map(|term| term.1.abs())
                .fold(0, i64::saturating_add);
            let shift = (reach.saturating_mul(margin) / WHOLE).min(band / 2);
            let mut row = Row { least: row.least.saturating_add(shift), ..row.clone() };
            row.fold_fixed(spans);
            simplex.add_row(&row);
        }
        simplex
    }
}

impl Relaxed<'_, '_> {
    /// Looks for a solution that has the narrow columns of the point and the best reals for them.
    pub(super) fn round_reals(&mut self, reals: &mut Reals, point: &[f64]) {
        let work = SIMPLEX_WORK.saturating_mul((reals.rows.len() + reals.spans.len()).pow(2) as u64);
        let (model, options) = (self.model, &self.attempts.mender.options.clone());
        let held = |(column, (&span, value)): (usize, (&Span, i64))| {
            let is_narrow =
                column < model.decisions.len() && span.width() <= options.tuning.presolve.real_width;
            if is_narrow || span.width() <= 1 { Span::point(value) } else { span }
        };
        let spans: Vec<_> =
            reals.spans.iter().zip(nearest(point, &reals.spans, point.len())).enumerate().map(held).collect();
        if !reals.tried.insert(FxBuildHasher.hash_one(Vec::from_iter(spans.iter().map(|span| span.lo)))) {
            return;
        }
        let mut rounded = vec![false; spans.len()];
        for margin in MARGINS {
            let mut simplex = reals.inner_program(&model.costs, &spans, &rounded, margin);
            let (cutoff, tuning) = (self.attempts.cutoff as f64, &options.tuning.relaxation);
            let mut ending = Ending::Stopped;
            while ending == Ending::Stopped && simplex.work() < work && !options.interrupt.is_raised() {
                ending = simplex.solve(&spans, f64::MAX, tuning.simplex_slice);
            }
            self.attempts.work += simplex.work();
            if ending != Ending::Optimal || simplex.cost() > cutoff + SAME_COST * cutoff.abs() {
                return;
            }
            let point = simplex.point();
            for (rounded, value) in rounded.iter_mut().zip(point) {
                *rounded |= (value - value.round()).abs() > INTEGRAL;
            }
            if self.admits(&nearest(point, &spans, model.decisions.len())) {
                return;
            }
            if let Some(solution) = self.search_box(reals, point, &rounded, margin / WHOLE + 1) {
                self.attempts.solutions += u64::from(self.incumbent.offer(solution));
                return self.note_best();
            }
        }
    }

    /// The solution within `radius` of the point, as far as a short search finds one.
    fn search_box(
        &mut self,
        reals: &Reals,
        point: &[f64],
        rounded: &[bool],
        radius: i64,
    ) -> Option<Solution> {
        let program = self.verifier.program;
        let solver = self.attempts.mender.solver(program, &mut self.attempts.work)?;
        let mut walls: Vec<Lit> = Vec::new();
        for (column, &var) in self.model.decisions.iter().enumerate() {
            if !reals.defined.contains(&var.index()) {
                let (centre, radius) =
                    (point[column].round() as i64, if rounded[column] { radius } else { 0 });
                let sum = solver.sum_of(var)?;
                let sides = [sum.clone().plus(-centre - radius), (-sum).plus(centre - radius)];
                walls.extend(sides.iter().filter_map(|side| solver.engine.as_literal(side)));
            }
        }
        let before = solver.engine.work();
        let answer = solver.search(&walls, BOX_WORK * size(program) as u64);
        self.attempts.work += unit_effort(program) * (solver.engine.work() - before);
        if let Ok(Answer::Solution(solution)) = answer { Some(solution) } else { None }
    }
}
