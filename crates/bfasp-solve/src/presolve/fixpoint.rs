//! Applying rules until nothing moves, over values or over ranges of values.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::{replace, take};

use bfasp_program::{DefId, Num, Operand, Program, Rule, VarId};

use super::nodes::{Groups, Nodes};

/// A definition with more operands is refreshed only when all else is at rest, so that a long sum
/// is not added up again for each of its terms.
const LONG_DEFINITION: usize = 16;

/// What is known of each variable and definition.
pub(super) trait Valuation {
    /// Recomputes a definition from its operands, and tells whether it changed.
    fn refresh(&mut self, def: DefId) -> bool;

    /// Applies a rule. If that moves its head, returns how far along its direction the head now is.
    fn apply(&mut self, rule: Rule) -> Option<Num>;
}

/// Who must be looked at again when a founded variable or a definition changes.
pub(super) struct Fixpoint<'p> {
    program: &'p Program,
    nodes: Nodes,
    /// For each definition, whether some rule reads it.
    feeds_rules: Vec<bool>,
    /// For each node, definitions by their index, and rules numbered after the definitions.
    readers: Groups,
}

/// Variables leave furthest first, as in Dijkstra's algorithm, and definitions in their order.
#[derive(Default)]
struct Agenda {
    waiting: Vec<bool>,
    variables: BinaryHeap<(Num, VarId)>,
    short: BinaryHeap<Reverse<DefId>>,
    long: Vec<DefId>,
}

impl<'p> Fixpoint<'p> {
    pub(super) fn new(program: &'p Program) -> Fixpoint<'p> {
        let nodes = Nodes::of(program);
        let feeds_rules = read_by_rules(program);
        let moving = |(operand, reader): (Operand, usize)| match operand {
            Operand::Var(var) => program.domain(var).direction().map(|_| (var.index(), reader)),
            _ => Some((nodes.number(operand)?, reader)),
        };
        let by_definitions = program
            .definitions()
            .filter(|def| feeds_rules[def.index()])
            .flat_map(|def| program.definition(def).operands().map(move |operand| (operand, def.index())));
        let by_rules = (program.rules().zip(feeds_rules.len()..))
            .flat_map(|(rule, reader)| [(rule.body, reader), (rule.guard, reader)]);
        let readers = Groups::new(nodes.count(), by_definitions.chain(by_rules).filter_map(moving));
        Fixpoint { program, nodes, feeds_rules, readers }
    }

    /// Applies rules until none moves its head, and leaves every definition up to date.
    pub(super) fn run(&self, valuation: &mut impl Valuation) {
        let mut agenda = Agenda { waiting: vec![false; self.nodes.count()], ..Agenda::default() };
        self.refresh_all(valuation, true);
        self.program.rules().for_each(|rule| agenda.apply(rule, valuation));
        loop {
            if let Some((_, var)) = agenda.variables.pop() {
                if take(&mut agenda.waiting[var.index()]) {
                    self.notify(var.index(), &mut agenda, valuation);
                }
            } else if let Some(Reverse(def)) = agenda.short.pop() {
                self.refresh(def, &mut agenda, valuation);
            } else if agenda.long.is_empty() {
                return self.refresh_all(valuation, false);
            } else {
                take(&mut agenda.long).into_iter().for_each(|def| self.refresh(def, &mut agenda, valuation));
            }
        }
    }

    fn refresh_all(&self, valuation: &mut impl Valuation, feeds_rules: bool) {
        for def in self.program.definitions().filter(|def| self.feeds_rules[def.index()] == feeds_rules) {
            valuation.refresh(def);
        }
    }

    fn refresh(&self, def: DefId, agenda: &mut Agenda, valuation: &mut impl Valuation) {
        agenda.waiting[self.nodes.def(def)] = false;
        if valuation.refresh(def) {
            self.notify(self.nodes.def(def), agenda, valuation);
        }
    }

    fn notify(&self, node: usize, agenda: &mut Agenda, valuation: &mut impl Valuation) {
        for reader in self.readers.of(node) {
            if let Some(index) = reader.checked_sub(self.feeds_rules.len()) {
                agenda.apply(self.program.rule(index), valuation);
                continue;
            }
            let def = DefId::from_index(reader);
            if replace(&mut agenda.waiting[self.nodes.def(def)], true) {
                continue;
            }
            if self.program.definition(def).operands().len() > LONG_DEFINITION {
                agenda.long.push(def);
            } else {
                agenda.short.push(Reverse(def));
            }
        }
    }
}

impl Agenda {
    #[inline]
    fn apply(&mut self, rule: Rule, valuation: &mut impl Valuation) {
        if let Some(reached) = valuation.apply(rule) {
            self.waiting[rule.head.index()] = true;
            self.variables.push((reached, rule.head));
        }
    }
}

fn read_by_rules(program: &Program) -> Vec<bool> {
    let mut read = vec![false; program.definitions().len()];
    let mark = |read: &mut [bool], operand| {
        if let Operand::Def(def) = operand {
            read[def.index()] = true;
        }
    };
    if !read.is_empty() {
        program.rules().flat_map(|rule| [rule.body, rule.guard]).for_each(|operand| mark(&mut read, operand));
    }
    for def in program.definitions().rev() {
        if read[def.index()] {
            program.definition(def).operands().for_each(|operand| mark(&mut read, operand));
        }
    }
    read
}
