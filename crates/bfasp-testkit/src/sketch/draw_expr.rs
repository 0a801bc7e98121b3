//! Drawing expressions, indices and generators.

use std::ops::RangeInclusive;

use bfasp_program::{Op, Polarity};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::draw::{COST, Drawer, FROM, MATRIX, SWITCHES, TO, WEIGHT, look_up};
use super::forms::{FORMS, Form, Role, Sort};
use super::{Array, Expr, Node, Step, Type};

/// Where an expression is drawn.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// The layer of the rule's head.
    pub(super) layer: u32,
    /// How the head's progress follows the expression; `None` where only data may stand.
    pub(super) polarity: Option<Polarity>,
    pub(super) in_rule: bool,
}

impl Context {
    pub(super) fn under(self, polarity: Polarity) -> Context {
        Context { polarity: self.polarity.map(|outer| outer * polarity), ..self }
    }
}

impl Drawer<'_> {
    pub(super) fn expr(&mut self, ty: Type, depth: u32, context: Context) -> Expr {
        if depth == 0 {
            return self.leaf(ty, context);
        }
        if self.chance(0.15) {
            return self.comprehension(ty, depth, context);
        }
        let fits = |form: &Form| if ty == Type::Bool { form.result == ty } else { form.result >= ty };
        let form = FORMS.choose_weighted(self.rng, |form| if fits(form) { form.weight } else { 0 });
        let form = form.expect("every type has forms");
        let number = if ty == Type::Bool { self.number_type() } else { ty };
        let operands = form.operands.iter().map(|&(sort, role)| {
            let ty = match sort {
                Sort::Bool => Type::Bool,
                Sort::Int => Type::Int,
                Sort::Number => number,
            };
            let (depth, context) = match role {
                Role::Up | Role::Signed => (depth - 1, context),
                Role::Down => (depth - 1, context.under(Polarity::Decreasing)),
                Role::Opaque => (depth - 1, context.under(Polarity::NonMonotone)),
                Role::Switch => return self.variable(SWITCHES, context),
                Role::Data => (0, Context { polarity: None, ..context }),
            };
            let depth = if self.chance(0.3) { 0 } else { depth };
            self.expr(ty, depth, context)
        });
        Expr { ty: ty.min(form.result), node: Node::Form(form), operands: operands.collect() }
    }

    /// Now and then for a real, a function of one variable with a narrow domain, plus a constant.
    pub(super) fn real_function(&mut self, ty: Type, context: Context) -> Option<Expr> {
        let is_narrow = |array: &Array| array.ty == Type::Float && array.domain.hi.is_finite();
        let narrow =
            Vec::from_iter((0..self.layers.len()).filter(|&array| is_narrow(&self.sketch.arrays[array])));
        let array = *narrow.choose(self.rng).filter(|_| ty == Type::Float && self.chance(0.35))?;
        let function = self.pick(&["sqrt(#)", "exp(#)", "ln(#)", "sin(#)", "cos(#)", "(1.0 / #)"]);
        let value = Expr::written(function, [self.variable(array, context)]);
        Some(Expr::written("(# - #)", [value, self.constant(ty)]))
    }

    pub(super) fn number_type(&mut self) -> Type {
        if self.floats && self.chance(0.6) { Type::Float } else { Type::Int }
    }

    pub(super) fn constant(&mut self, ty: Type) -> Expr {
        let choices: &[i64] = match ty {
            Type::Bool => &[0, 1],
            Type::Int => &[-3, -1, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5],
            Type::Float => &[-5, 0, 1, 2, 3, 5, 5, 8, 10, 15],
        };
        Expr::constant(ty, self.pick(choices))
    }

    fn leaf(&mut self, ty: Type, context: Context) -> Expr {
        if context.polarity.is_some() && self.chance(0.85) {
            let arrays =
                Vec::from_iter((0..self.layers.len()).filter(|&array| self.may_read(array, ty, context)));
            if let Some(&array) = arrays.choose(self.rng) {
                return self.variable(array, context);
            }
        }
        match (ty, self.rng.random_range(0..8)) {
            (Type::Bool, _) => self.condition(),
            (_, 0 | 1) => look_up(WEIGHT, &[self.atom()]),
            (_, 2) => look_up(COST, &[self.atom()]),
            (_, 3) => look_up(MATRIX, &[self.atom(), self.atom()]),
            (_, 4) => self.atom(),
            _ => self.constant(ty),
        }
    }

    fn may_read(&mut self, array: usize, ty: Type, context: Context) -> bool {
        let declared = &self.sketch.arrays[array];
        if declared.ty != ty && (declared.ty, ty) != (Type::Int, Type::Float) {
            return false;
        }
        let is_kept = declared.domain.direction().map(|direction| direction.polarity()) == context.polarity;
        match self.layers[array].cmp(&context.layer) {
            std::cmp::Ordering::Less => true,
            std::cmp::Ordering::Equal if context.polarity != Some(Polarity::NonMonotone) => {
                is_kept || self.chance(self.negation)
            }
            _ => self.chance(0.02),
        }
    }

    fn comprehension(&mut self, ty: Type, depth: u32, context: Context) -> Expr {
        self.generators.push(Vec::new());
        for _ in 0..self.pick(&[1, 1, 1, 1, 1, 2]) {
            self.add_loop();
        }
        let op = match ty {
            Type::Bool => self.pick(&[Op::And, Op::Or]),
            Type::Int if depth == 1 && self.chance(0.1) => Op::Product,
            _ => self.pick(&[Op::Sum, Op::Sum, Op::Sum, Op::Min, Op::Max]),
        };
        let body = self.expr(ty, depth - 1, context);
        self.fold(op, body)
    }

    /// Closes the innermost generator around a body.
    pub(super) fn fold(&mut self, op: Op, body: Expr) -> Expr {
        let steps = self.generators.pop().unwrap_or_default();
        Expr { ty: body.ty, node: Node::Fold(op, steps), operands: vec![body] }
    }

    fn indices_in_scope(&self) -> usize {
        self.generators.iter().flatten().filter(|step| !matches!(step, Step::Where(_))).count()
    }

    pub(super) fn add_step(&mut self, step: Step) {
        self.generators.last_mut().expect("steps are drawn inside a generator").push(step);
    }

    /// A new index variable of the innermost generator.
    pub(super) fn bind(&mut self, lo: i64, hi: i64) -> Expr {
        let index = self.indices_in_scope();
        self.add_step(Step::Range(index, Expr::int(lo), Expr::int(hi)));
        Expr::index(index)
    }

    pub(super) fn add_loop(&mut self) {
        let index = self.indices_in_scope();
        let step = match self.rng.random_range(0..12) {
            0 => Step::Neighbours(index, self.atom()),
            1 => Step::Range(index, self.atom(), Expr::int(self.n)),
            2 => Step::Range(index, Expr::int(1), Expr::written("(# - #)", [self.atom(), Expr::int(1)])),
            _ => Step::Range(index, Expr::int(1), Expr::int(self.n)),
        };
        self.add_step(step);
        if self.chance(0.3) {
            let condition = self.condition();
            self.add_step(Step::Where(condition));
        }
    }

    /// A comparison of indices or data.
    fn condition(&mut self) -> Expr {
        let operands = match self.rng.random_range(0..6) {
            0 => [look_up(WEIGHT, &[self.atom()]), Expr::int(0)],
            1 => [look_up(MATRIX, &[self.atom(), self.atom()]), Expr::int(0)],
            2 => [look_up(self.pick(&[FROM, TO]), &[self.atom()]), self.atom()],
            3 => [Expr::written("(# + #)", [self.atom(), Expr::int(1)]), self.atom()],
            _ => [self.atom(), self.atom()],
        };
        Expr::written(
            self.pick(&["(# = #)", "(# != #)", "(# != #)", "(# < #)", "(# <= #)", "(# > #)", "(# >= #)"]),
            operands,
        )
    }

    /// An index variable or a constant, within `1..=n`.
    fn atom(&mut self) -> Expr {
        match self.indices_in_scope() {
            count @ 1.. if self.chance(0.85) => Expr::index(self.rng.random_range(0..=count).min(count - 1)),
            _ => Expr::int(self.rng.random_range(1..=self.n)),
        }
    }

    pub(super) fn element(&self, array: usize, indices: Vec<Expr>) -> Expr {
        Expr { ty: self.sketch.arrays[array].ty, node: Node::Variable(array), operands: indices }
    }

    pub(super) fn variable(&mut self, array: usize, context: Context) -> Expr {
        let shape = self.sketch.arrays[array].shape.clone();
        let indices = shape.into_iter().map(|range| self.index(range, context)).collect();
        self.element(array, indices)
    }

    fn index(&mut self, range: RangeInclusive<i64>, context: Context) -> Expr {
        let (i, j, n) = (self.atom(), self.atom(), self.n);
        let plus_one = |expr| Expr::written("(# + #)", [expr, Expr::int(1)]);
        let can_filter = self.generators.last().is_some_and(|steps| !steps.is_empty());
        let unsafe_index = match self.rng.random_range(0..if can_filter { 28 } else { 23 }) {
            0..16 => return i,
            _ if matches!(i.node, Node::Const(_)) => return i,
            16..19 => return look_up(self.pick(&[FROM, TO]), &[i]),
            19 => return plus_one(Expr::written("(# mod #)", [i, Expr::int(n)])),
            20 => return Expr::written("(# - #)", [Expr::int(n + 1), i]),
            21 => return Expr::written("(# div #)", [plus_one(i), Expr::int(2)]),
            22 => return Expr::written(self.pick(&["min(#, #)", "max(#, #)"]), [i, j]),
            23 | 24 => Expr::written(self.pick(&["(# + #)", "(# - #)"]), [i, Expr::int(1)]),
            25 => Expr::written("(# * #)", [Expr::int(2), i]),
            _ => Expr::written(self.pick(&["(# * #)", "(# + #)", "(# - #)"]), [i, j]),
        };
        // Now and then a rule goes without the filter, and every strategy must refuse it.
        if !context.in_rule || self.chance(0.95) {
            for (text, end) in [("(# >= #)", range.start()), ("(# <= #)", range.end())] {
                self.add_step(Step::Where(Expr::written(text, [unsafe_index.clone(), Expr::int(*end)])));
            }
        }
        unsafe_index
    }
}
