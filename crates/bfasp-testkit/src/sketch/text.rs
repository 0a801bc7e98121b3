//! A sketch as a user would write it.

use std::fmt::{self, Display, Formatter};

use bfasp_program::{Direction, Kind, Op, Sense};

use super::forms::FUNCTIONS;
use super::{Array, Expr, Node, Rule, Shape, Sketch, Step, Type};

impl Display for Sketch {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut items = Vec::from_iter(self.rules.iter().map(|rule| self.rule(rule)));
        items.extend(
            self.constraints.iter().map(|constraint| format!("constraint {}", self.expr(constraint))),
        );
        items.push(match &self.objective {
            None => "solve satisfy".to_owned(),
            Some((Sense::Minimize, objective)) => format!("solve minimize {}", self.expr(objective)),
            Some((Sense::Maximize, objective)) => format!("solve maximize {}", self.expr(objective)),
        });
        let items = items.join(";\n");

        for (position, table) in self.tables.iter().enumerate() {
            if self.mentions(|node| matches!(*node, Node::Table(used) if used == position)) {
                let (name, shape, values) = (table.name, ranges(&table.shape), &table.values);
                let dimensions = table.shape.len();
                match dimensions {
                    1 => writeln!(f, "array[{shape}] of int: {name} = {values:?};")?,
                    _ => writeln!(
                        f,
                        "array[{shape}] of int: {name} = array{dimensions}d({shape}, {values:?});"
                    )?,
                }
            }
        }
        if items.contains("near[") {
            let sets = list(&self.neighbours, |set| format!("{{{}}}", list(set, i64::to_string)));
            writeln!(f, "array[1..{}] of set of int: near = [{sets}];", self.neighbours.len())?;
        }
        for array in (0..self.arrays.len()).filter(|&array| self.declares(array)) {
            writeln!(f, "{};", declaration(&self.arrays[array]))?;
        }
        for (_, definition) in FUNCTIONS.iter().filter(|(call, _)| items.contains(call)) {
            writeln!(f, "{definition}")?;
        }
        writeln!(f, "{items};")
    }
}

impl Sketch {
    fn rule(&self, rule: &Rule) -> String {
        let head = self.expr(&rule.head);
        let upward = self.arrays[rule.array()].domain.kind == Kind::Founded(Direction::Up);
        // With the head's array in the body too, `head(...)` might name either place.
        let recursive = |expr: &Expr| {
            expr.mentions(&|node| matches!(*node, Node::Variable(array) if array == rule.array()))
        };
        let backward = rule.annotated && !rule.body().any(recursive);
        let relation = [["<=", "<"], [">=", ">"]][usize::from(upward != backward)][usize::from(rule.strict)];
        let conclusion = match &rule.bound {
            None if upward => head.clone(),
            None => format!("not {head}"),
            Some(bound) if backward => format!("{} {relation} {head}", self.expr(bound)),
            Some(bound) => format!("{head} {relation} {}", self.expr(bound)),
        };
        let text = match &rule.guard {
            None if backward => format!("({conclusion}) :: head({head})"),
            None => conclusion,
            Some(guard) if backward => format!("({} -> {conclusion}) :: head({head})", self.expr(guard)),
            Some(guard) => format!("{conclusion} <- {}", self.expr(guard)),
        };
        match rule.generator.first() {
            None => format!("rule {text}"),
            Some(_) => format!("rule forall ({}) ({text})", self.generator(&rule.generator)),
        }
    }

    fn generator(&self, steps: &[Step]) -> String {
        let mut text = String::new();
        for (position, step) in steps.iter().enumerate() {
            let comma = if position == 0 { "" } else { ", " };
            text += &match step {
                Step::Range(index, lo, hi) => {
                    format!("{comma}{} in {}..{}", index_name(*index), self.expr(lo), self.expr(hi))
                }
                Step::Neighbours(index, of) => {
                    format!("{comma}{} in near[{}]", index_name(*index), self.expr(of))
                }
                Step::Where(condition) if matches!(steps[position - 1], Step::Where(_)) => {
                    format!(" /\\ {}", self.expr(condition))
                }
                Step::Where(condition) => format!(" where {}", self.expr(condition)),
            };
        }
        text
    }

    fn expr(&self, expr: &Expr) -> String {
        let indexed = |name: &str| match &expr.operands[..] {
            [] => name.to_owned(),
            indices => format!("{name}[{}]", list(indices, |index| self.expr(index))),
        };
        match &expr.node {
            Node::Const(value) => literal(expr.ty, *value),
            Node::Index(index) => index_name(*index),
            Node::Table(table) => indexed(self.tables[*table].name),
            Node::Variable(array) => indexed(self.arrays[*array].name),
            Node::Form(form) => {
                let operands = expr.operands.iter().map(|operand| self.expr(operand)).chain([String::new()]);
                form.text
                    .split('#')
                    .zip(operands)
                    .flat_map(|(text, operand)| [text.to_owned(), operand])
                    .collect()
            }
            Node::Fold(op, steps) => {
                let name = match op {
                    Op::And => "forall".to_owned(),
                    Op::Or => "exists".to_owned(),
                    _ => format!("{op:?}").to_lowercase(),
                };
                format!("{name} ({}) ({})", self.generator(steps), self.expr(&expr.operands[0]))
            }
        }
    }
}

fn declaration(array: &Array) -> String {
    let Array { name, ty, domain, .. } = *array;
    let dimensions =
        if array.shape.is_empty() { String::new() } else { format!("array[{}] of ", ranges(&array.shape)) };
    let keyword = match domain.kind {
        Kind::Standard => "var",
        Kind::Founded(Direction::Up) => "lbfvar",
        Kind::Founded(Direction::Down) => "ubfvar",
    };
    let values = match (ty, domain.lo.finite().zip(domain.hi.finite())) {
        (Type::Int | Type::Float, Some((lo, hi))) => format!("{}..{}", literal(ty, lo), literal(ty, hi)),
        _ => format!("{ty:?}").to_lowercase(),
    };
    format!("{dimensions}{keyword} {values}: {name}{}", if array.shown { " :: add_to_output" } else { "" })
}

fn literal(ty: Type, value: i64) -> String {
    match ty {
        Type::Bool => (value == 1).to_string(),
        Type::Int => value.to_string(),
        Type::Float => format!("{:.1}", value as f64 / 10.0),
    }
}

fn index_name(index: usize) -> String {
    ["i", "j", "x", "y", "z"].get(index).map_or_else(|| format!("i{index}"), |&name| name.to_owned())
}

fn ranges(shape: &Shape) -> String {
    list(shape, |range| format!("{}..{}", range.start(), range.end()))
}

fn list<T>(items: &[T], write: impl Fn(&T) -> String) -> String {
    Vec::from_iter(items.iter().map(write)).join(", ")
}
