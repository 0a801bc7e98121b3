//! From a program to the engine's variables and constraints.
//!
//! Each variable and definition gets its value in the solution, one component after another. Rules
//! become their completion, and each loop also gets a [`Founded`](crate::founded::Founded) propagator.

mod arithmetic;
mod builder;
mod cliques;
mod comparison;
mod definitions;
mod loops;
mod rules;
mod selection;

use bfasp_program::{Interrupt, Num, Operand, Program, Sense, VarId};

pub(crate) use self::builder::Confinement;
use self::builder::{Builder, Number};
use crate::engine::{Engine, Lit, Role, Sum, TOP, Trail, View, saturate};
use crate::structure::{Item, Node, Steps, Structure};
use crate::{Options, Stop, Tuning};

/// What a variable or definition is in the engine.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// Nothing yet, or nothing at all for the inside of an implicit loop.
    Absent,
    Truth(Lit),
    Number {
        number: Box<Number>,
        /// How many layers of sums went into it.
        depth: u8,
    },
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        Value::Number { number: Box::new(number), depth: 0 }
    }
}

impl Value {
    /// Its value in the solution on the trail, and zero if it is absent.
    pub(crate) fn read(&self, trail: &Trail) -> Num {
        match self {
            Value::Absent => Num::ZERO,
            Value::Truth(lit) => trail.is_true(*lit).into(),
            Value::Number { number, .. } if trail.is_true(number.below) => Num::NEG_INFINITY,
            Value::Number { number, .. } if trail.is_true(number.above) => Num::INFINITY,
            Value::Number { number, .. } => Num::clamped(number.finite.lower(trail)),
        }
    }

    /// It as a linear expression, if the root's bounds allow that without a new variable.
    pub(crate) fn as_sum(&self, trail: &Trail) -> Option<Sum> {
        match *self {
            Value::Truth(lit) if trail.holds_at_root(lit) => Some(Sum::constant(1)),
            Value::Truth(lit) if trail.holds_at_root(!lit) => Some(Sum::default()),
            Value::Truth(lit) if trail.root_width(lit.view()) == 1 => {
                Some(Sum::from(lit.view()).plus(1 - lit.value()))
            }
            Value::Number { ref number, .. }
                if number.flags().iter().all(|&flag| trail.holds_at_root(!flag)) =>
            {
                Some(number.finite.clone())
            }
            _ => None,
        }
    }

    /// Adds literals that together say that a variable has this value.
    pub(crate) fn pin(&self, value: Num, out: &mut Vec<Lit>) {
        match self {
            Value::Absent => {}
            Value::Truth(lit) => out.push(lit.is(value > Num::ZERO)),
            Value::Number { number, .. } if value == Num::NEG_INFINITY => out.push(number.below),
            Value::Number { number, .. } if value == Num::INFINITY => out.push(number.above),
            // A variable's finite part has at most one term, with a coefficient of one.
            Value::Number { number, .. } => {
                let target = saturate(i128::from(value.raw()) - number.finite.constant);
                let views = number.finite.terms.iter();
                out.extend(views.flat_map(|&(_, view)| [view.at_least(target), view.at_most(target)]));
            }
        }
    }
}

/// A program in the engine.
pub(crate) struct Lowered {
    pub(crate) engine: Engine,
    /// By [`VarId`].
    pub(crate) variables: Vec<Value>,
    /// The objective, negated if it is to be maximised.
    pub(crate) cost: Option<Sum>,
    /// Terms of the cost that only take these values, in order.
    pub(crate) steps: Vec<(View, Vec<i64>)>,
    pub(crate) confinements: Vec<Confinement>,
    /// The standard variables that have no upper bound of their own, and the negations of those
    /// that have no lower one.
    pub(crate) unbounded: Vec<View>,
}

struct Lowering<'a> {
    structure: &'a Structure<'a>,
    interrupt: &'a Interrupt,
    builder: Builder,
    /// By node.
    values: Vec<Value>,
    /// By node: whether it depends on an implicit loop, which gives it its value late.
    is_late: Vec<bool>,
    unbounded: Vec<View>,
    tuning: &'a Tuning,
}

pub(crate) fn lower(program: &Program, options: &Options) -> Result<Lowered, Stop> {
    let structure = Structure::new(program, options)?;
    let mut lowering = Lowering {
        structure: &structure,
        interrupt: &options.interrupt,
        builder: Builder::new(Engine::new(options), options.tuning.lowering),
        values: vec![Value::Absent; structure.node_count()],
        is_late: vec![false; structure.node_count()],
        unbounded: Vec::new(),
        tuning: &options.tuning,
    };
    program.variables().for_each(|var| lowering.declare_standard(var));
    let inputs = lowering.builder.trail().variable_count();
    for component in structure.components() {
        let nodes = component.nodes;
        let is_late =
            structure.usage(nodes[0]).implicit || nodes.iter().any(|&node| lowering.reads_late(node));
        nodes.iter().for_each(|&node| lowering.is_late[node as usize] = is_late);
        lowering.builder.role = if is_late { Role::Late } else { Role::Decision };
        if structure.is_cyclic(component) {
            lowering.builder.engine.set_inputs(inputs);
            lowering.lower_cyclic(component)?;
        } else {
            lowering.lower_node(nodes[0])?;
        }
    }
    Ok(lowering.finish())
}

impl Lowering<'_> {
    fn declare_standard(&mut self, var: VarId) {
        let domain = self.structure.program.domain(var);
        if domain.direction().is_some() {
            return;
        }
        let widened = |end: Num| if end.abs() == Num::MAX { end.signum() * (TOP - 1) } else { end.raw() };
        let (lower, upper) =
            (widened(domain.lo).min(domain.lo.raw()), widened(domain.hi).max(domain.hi.raw()));
        let view = self.builder.variable(lower, upper);
        self.unbounded
            .extend([(view, upper), (-view, -lower)].iter().filter(|end| end.1 == TOP - 1).map(|end| end.0));
        let is_boolean = (lower, upper) == (0, 1);
        self.set(
            var,
            if is_boolean { Value::Truth(view.at_least(1)) } else { Number::regular(view.into()).into() },
        );
    }

    fn reads_late(&self, node: Node) -> bool {
        let mut operands = self.structure.operands(node).filter_map(|operand| self.structure.node(operand));
        operands.any(|operand| self.is_late[operand as usize])
    }

    /// Lowers a definition, or a variable that is on no cycle.
    fn lower_node(&mut self, node: Node) -> Result<(), Stop> {
        match self.structure.item(node) {
            Item::Def(_) if self.structure.usage(node).is_inlined => {}
            Item::Def(def) => self.values[node as usize] = self.define(def, self.structure.usage(node)),
            Item::Var(var) if self.structure.program.domain(var).direction().is_some() => {
                self.lower_acyclic(var)
            }
            Item::Var(_) => {}
        }
        Stop::check(self.interrupt)
    }

    fn finish(mut self) -> Lowered {
        let program = self.structure.program;
        self.builder.role = Role::Late;
        for &constraint in program.constraints() {
            let holds = self.truth(constraint);
            self.builder.engine.add_clause([holds]);
        }
        let cost = program.objective().map(|objective| {
            let value = self.number(objective.value);
            value.flags().into_iter().for_each(|flag| self.builder.engine.add_clause([!flag]));
            if objective.sense == Sense::Minimize { value.finite } else { -value.finite }
        });
        let steps = self.structure.steps().into_iter().filter_map(|steps| self.keep_to(steps)).collect();
        cliques::add_globals(&mut self.builder.engine, &self.tuning.lowering);
        self.values.truncate(program.variables().len());
        self.values.shrink_to_fit();
        let Builder { engine, confinements, .. } = self.builder;
        Lowered { engine, variables: self.values, cost, steps, confinements, unbounded: self.unbounded }
    }

    fn keep_to(&mut self, (var, direction, values): Steps) -> Option<(View, Vec<i64>)> {
        let view = rules::orient(direction, self.number(Operand::Var(var)).finite.terms.first()?.1);
        for (position, &value) in values.iter().enumerate() {
            let next = values.get(position + 1).map_or(Lit::FALSE, |&next| view.at_least(next));
            self.builder.engine.add_clause([view.at_most(value), next]);
        }
        Some((view, values))
    }

    fn set(&mut self, var: VarId, value: Value) {
        self.values[var.index()] = value;
    }

    fn value(&self, operand: Operand) -> Option<&Value> {
        self.structure.node(operand).map(|node| &self.values[node as usize])
    }

    fn number(&mut self, operand: Operand) -> Number {
        match (self.value(operand), operand) {
            (Some(Value::Number { number, .. }), _) => (**number).clone(),
            (Some(&Value::Truth(lit)), _) => Number::regular(self.builder.indicator(lit)),
            (Some(Value::Absent), _) => unreachable!("{operand:?} is read before it is lowered"),
            (None, Operand::Const(value)) => Number {
                below: (value == Num::NEG_INFINITY).into(),
                above: (value == Num::INFINITY).into(),
                ..Number::regular(Sum::constant(value.finite().unwrap_or(0)))
            },
            (None, _) => Number { undefined: Lit::TRUE, ..Number::regular(Sum::default()) },
        }
    }

    fn truth(&mut self, operand: Operand) -> Lit {
        match (self.value(operand), operand) {
            (Some(&Value::Truth(lit)), _) => lit,
            (_, Operand::Const(value)) => (value > Num::ZERO).into(),
            _ => {
                let number = self.number(operand);
                !self.builder.at_most_zero(number.finite)
            }
        }
    }
}
