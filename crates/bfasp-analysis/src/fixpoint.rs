//! Applying rules until nothing moves, over values or over ranges of values.
//!
//! Any order reaches the same fixpoint, since heads only move away from their starts. The order here
//! makes it cheap. Variables are passed on to their readers furthest first, so rules that never gain
//! on what they read, such as shortest and widest paths, move each variable to its end in one pass
//! (Knuth, *A generalization of Dijkstra's algorithm*, 1977). Sums are refreshed in sweeps between
//! such passes, as in the Gauss-Seidel method. Rules that do gain, such as longest paths, are best served
//! upstream first. That order takes a pass to find, so it comes in only once some variable has moved often.
//!
//! A variable that is passed on more often than the caller's patience allows is
//! [widened](Valuation::widen) (Cousot and Cousot, 1977).
//!
//! Invariant: a rule or a definition that has not seen the present value of an operand is a reader of
//! a waiting variable, or is a waiting definition.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::{replace, swap, take};
use std::sync::OnceLock;

use bfasp_program::{DefId, Definition, Num, Op, Operand, Program, Rule, VarId};

use crate::graph::{Graph, definitions_under};
use crate::nodes::{Groups, Nodes};

/// A definition with more operands is not worth adding up again for each of them.
const LONG_DEFINITION: usize = 16;
/// Once a variable has been passed on so often, those upstream go first.
const RESTLESS: u32 = 4;

/// What is known of each variable and definition.
pub trait Valuation {
    /// Recomputes a definition from its operands, and tells whether it changed.
    fn refresh(&mut self, def: DefId) -> bool;

    /// Applies a rule. If that moves its head, returns how far along its direction the head now is,
    /// or infinity if it can go no further.
    fn apply(&mut self, rule: Rule) -> Option<Num>;

    /// Deals with a variable that keeps moving, perhaps by moving it further at once. Returns whether
    /// its readers are still to follow it.
    fn widen(&mut self, var: VarId) -> bool;
}

/// When a definition is refreshed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// It reads no founded variable.
    Never,
    /// Before the next variable is passed on: it follows one operand at a time.
    AtOnce,
    /// When no variable is waiting.
    InSweep,
    /// When all else is at rest: it is long.
    Last,
    /// When the fixpoint is reached: no rule reads it.
    Afterwards,
}

/// Who must be looked at again when a founded variable or a definition changes.
pub struct Fixpoint<'p> {
    program: &'p Program,
    nodes: Nodes,
    /// By definition.
    turns: Vec<Turn>,
    /// For each node, definitions by their index, and rules numbered after the definitions.
    readers: Groups,
    /// By variable: how many components come before its own.
    depths: OnceLock<Vec<u32>>,
}

#[derive(Default)]
struct Agenda<'f> {
    /// Empty while they play no part.
    depths: &'f [u32],
    /// By node.
    waiting: Vec<bool>,
    at_once: BinaryHeap<Reverse<DefId>>,
    /// Variables that can go no further, which need no order.
    finished: Vec<VarId>,
    moving: BinaryHeap<(Reverse<u32>, Num, VarId)>,
    this_sweep: BinaryHeap<Reverse<DefId>>,
    /// The definition that the sweep has come to. Those up to it wait for the next.
    cursor: Option<DefId>,
    next_sweep: BinaryHeap<Reverse<DefId>>,
    last: Vec<DefId>,
}

impl<'p> Fixpoint<'p> {
    /// Indexes the readers of all that can move.
    pub fn new(program: &'p Program) -> Fixpoint<'p> {
        let nodes = Nodes::of(program);
        let is_read = definitions_under(program, program.rules().flat_map(|rule| [rule.body, rule.guard]));
        let moves = |turns: &[Turn], operand| match operand {
            Operand::Var(var) => program.domain(var).direction().is_some(),
            Operand::Def(def) => turns[def.index()] != Turn::Never,
            Operand::Const(_) | Operand::Undefined => false,
        };
        let (mut turns, mut pairs) = (Vec::with_capacity(is_read.len()), Vec::new());
        for def in program.definitions() {
            let definition = program.definition(def);
            let mut moving = definition.operands().filter(|&operand| moves(&turns, operand));
            let turn = if is_read[def.index()] {
                let before = pairs.len();
                pairs.extend(moving.filter_map(|operand| Some((nodes.number(operand)? as u32, def))));
                Turn::of(definition, pairs.len() - before, |operand| moves(&turns, operand))
            } else {
                moving.next().map_or(Turn::Never, |_| Turn::Afterwards)
            };
            turns.push(turn);
        }
        let by_definitions = pairs.iter().map(|&(node, def)| (node as usize, def.index()));
        let by_rules = (program.rules().zip(turns.len()..))
            .flat_map(|(rule, reader)| [(rule.body, reader), (rule.guard, reader)])
            .filter(|&(operand, _)| moves(&turns, operand))
            .filter_map(|(operand, reader)| Some((nodes.number(operand)?, reader)));
        let readers = Groups::new(nodes.count(), by_definitions.chain(by_rules));
        Fixpoint { program, nodes, turns, readers, depths: OnceLock::new() }
    }

    /// The definitions that read no founded variable, in order. [`Fixpoint::run`] takes them as they are.
    pub fn still(&self) -> impl Iterator<Item = DefId> {
        self.definitions(|turn| turn == Turn::Never)
    }

    /// Applies rules until none moves its head, and brings the definitions up to date. A variable is
    /// passed on `patience` times before it is widened.
    pub fn run(&self, valuation: &mut impl Valuation, patience: u32) {
        let mut agenda = Agenda { waiting: vec![false; self.nodes.count()], ..Agenda::default() };
        let mut passes = vec![0u32; self.program.variables().len()];
        self.definitions(|turn| !matches!(turn, Turn::Never | Turn::Afterwards))
            .for_each(|def| _ = valuation.refresh(def));
        self.program.rules().for_each(|rule| self.apply(rule, &mut agenda, valuation));
        loop {
            if let Some(Reverse(def)) = agenda.at_once.pop() {
                self.refresh(def, &mut agenda, valuation);
            } else if let Some(var) = agenda.finished.pop().or_else(|| Some(agenda.moving.pop()?.2)) {
                if take(&mut agenda.waiting[var.index()]) {
                    let passes = &mut passes[var.index()];
                    *passes = passes.saturating_add(1);
                    if *passes == RESTLESS && agenda.depths.is_empty() {
                        agenda.depths = self.depths();
                        let moving = take(&mut agenda.moving).into_iter();
                        moving.for_each(|(_, reached, var)| agenda.push(var, reached));
                    }
                    if *passes <= patience || valuation.widen(var) {
                        self.notify(var.index(), &mut agenda, valuation);
                    }
                }
            } else if let Some(Reverse(def)) = agenda.this_sweep.pop() {
                agenda.cursor = Some(def);
                self.refresh(def, &mut agenda, valuation);
            } else if !agenda.next_sweep.is_empty() {
                swap(&mut agenda.this_sweep, &mut agenda.next_sweep);
            } else if agenda.last.is_empty() {
                break;
            } else {
                take(&mut agenda.last).into_iter().for_each(|def| self.refresh(def, &mut agenda, valuation));
            }
        }
        debug_assert!(!agenda.waiting.contains(&true), "nothing is left waiting");
        self.definitions(|turn| turn == Turn::Afterwards).for_each(|def| _ = valuation.refresh(def));
    }

    fn depths(&self) -> &[u32] {
        self.depths.get_or_init(|| {
            let mut depths = vec![0; self.nodes.count()];
            for (component, depth) in Graph::new(self.program).components().iter().zip(0..) {
                component.iter().for_each(|&node| depths[node as usize] = depth);
            }
            depths.truncate(self.program.variables().len());
            depths
        })
    }

    fn definitions(&self, wanted: impl Fn(Turn) -> bool) -> impl Iterator<Item = DefId> {
        self.program.definitions().filter(move |def| wanted(self.turns[def.index()]))
    }

    #[inline]
    fn apply(&self, rule: Rule, agenda: &mut Agenda, valuation: &mut impl Valuation) {
        let is_read = |_: &Num| self.readers.of(rule.head.index()).len() > 0;
        let Some(reached) = valuation.apply(rule).filter(is_read) else { return };
        agenda.waiting[rule.head.index()] = true;
        if reached == Num::INFINITY {
            agenda.finished.push(rule.head);
        } else {
            agenda.push(rule.head, reached);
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
            if let Some(position) = reader.checked_sub(self.turns.len()) {
                self.apply(self.program.rule(position), agenda, valuation);
                continue;
            }
            let def = DefId::from_index(reader);
            if !replace(&mut agenda.waiting[self.nodes.def(def)], true) {
                match self.turns[reader] {
                    Turn::AtOnce => agenda.at_once.push(Reverse(def)),
                    Turn::InSweep if Some(def) > agenda.cursor => agenda.this_sweep.push(Reverse(def)),
                    Turn::InSweep => agenda.next_sweep.push(Reverse(def)),
                    _ => agenda.last.push(def),
                }
            }
        }
    }
}

impl Agenda<'_> {
    #[inline]
    fn push(&mut self, var: VarId, reached: Num) {
        self.moving.push((Reverse(self.depths.get(var.index()).copied().unwrap_or(0)), reached, var));
    }
}

impl Turn {
    /// For a definition that a rule reads, and that has this many operands that move.
    fn of(definition: Definition<'_>, moving: usize, moves: impl Fn(Operand) -> bool) -> Turn {
        match definition {
            _ if moving == 0 => Turn::Never,
            _ if definition.operands().len() > LONG_DEFINITION => Turn::Last,
            Definition::Linear { mut terms, .. } if moving == 1 => {
                if terms.any(|(weight, term)| weight == 1 && moves(term)) {
                    Turn::AtOnce
                } else {
                    Turn::InSweep
                }
            }
            Definition::Linear { .. } => Turn::InSweep,
            Definition::Apply { op: Op::Min | Op::Max | Op::If | Op::Element | Op::DefinedIf, .. } => {
                Turn::AtOnce
            }
            Definition::Apply { op, .. } if op.is_boolean() => Turn::AtOnce,
            Definition::Apply { .. } => Turn::InSweep,
        }
    }
}
