//! From a program's Boolean rules and constraints to arcs.
//!
//! Invariant: in every stable solution, each literal that holds has its atom derived from the *leaves* that
//! hold. So the graph relaxes the program, whatever is done with the leaves. A founded variable that is
//! read against its direction is a leaf, as is anything that is not Boolean logic.

use bfasp_program::{Definition, Operand, Program, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ladders::chains;
use super::literal::{Form, Literal};
use super::{Arc, Atom, Graph, Origin, Tail};
use crate::presolve::Groups;

/// A definition with at most this many operands is copied into each reader. A longer one is copied once.
const SHORT: usize = 4;
/// A graph for a larger program would take seconds to build, and gigabytes.
const MOST_OPERANDS: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// It has no arcs yet: whoever reads the graph decides what it costs.
    Leaf(Literal),
    Founded(VarId),
    /// The root, or part of a rule or constraint.
    Inner,
}

impl Meaning {
    pub(crate) fn leaf(self) -> Option<Literal> {
        if let Meaning::Leaf(literal) = self { Some(literal) } else { None }
    }
}

/// Where a literal is read. A constraint may rely on other constraints, and a rule may not.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Rule,
    Constraint,
}

/// Arcs that are made on request, and have no costs yet.
pub(crate) struct Extraction<'p> {
    program: &'p Program,
    rules_of: Groups,
    pub(crate) arcs: Vec<Arc>,
    /// By atom.
    pub(crate) meanings: Vec<Meaning>,
    pub(crate) goals: Vec<Atom>,
    atoms: FxHashMap<(Literal, Place), Atom>,
    pending: Vec<(Atom, Literal, Place)>,
    copied: FxHashSet<Literal>,
    /// Whether a comparison of a sum is also a leaf, which it needs besides its terms.
    pub(crate) gates_sums: bool,
    /// The founded Boolean that a constraint makes a leaf imply.
    consequences: FxHashMap<Literal, Literal>,
    /// The leaf that must be bought before a leaf can be.
    lower_rungs: FxHashMap<Literal, Literal>,
}

impl<'p> Extraction<'p> {
    pub(crate) const ROOT: Atom = Atom(0);

    /// `None` if the program is too large once its sums are written out.
    pub(crate) fn new(program: &'p Program) -> Option<Extraction<'p>> {
        (written_out(program) <= MOST_OPERANDS).then_some(())?;
        let (mut consequences, mut implications) = (FxHashMap::default(), Vec::new());
        for &condition in program.constraints() {
            if let Form::Any(parts) = Literal::new(program, condition, true).form(program)
                && let [a, b] = parts[..]
            {
                let implies = |&(cause, effect): &(Literal, Literal)| {
                    matches!((cause.form(program), effect.form(program)), (Form::Leaf, Form::Founded(_)))
                };
                consequences.extend([(!a, b), (!b, a)].into_iter().filter(implies));
                let is_decision = |part: Literal| {
                    matches!((part.operand, part.form(program)), (Operand::Var(_), Form::Leaf))
                };
                if a.holds != b.holds && is_decision(a) && is_decision(b) {
                    implications.extend([(!a, b), (!b, a)]);
                }
            }
        }
        Some(Extraction {
            program,
            rules_of: Groups::rules_by_head(program),
            arcs: Vec::new(),
            meanings: vec![Meaning::Inner],
            goals: Vec::new(),
            atoms: FxHashMap::default(),
            pending: Vec::new(),
            copied: FxHashSet::default(),
            gates_sums: false,
            consequences,
            lower_rungs: chains(&implications),
        })
    }

    /// The atom that stands for a literal in the constraints.
    pub(crate) fn atom(&mut self, literal: Literal) -> Atom {
        let atom = self.atom_in(literal, Place::Constraint);
        while let Some((atom, literal, place)) = self.pending.pop() {
            self.define(atom, literal, place);
        }
        atom
    }

    /// Makes goals of a literal that must hold, unless the arcs of a ladder see to it.
    pub(crate) fn require(&mut self, literal: Literal) {
        if let Form::Any(parts) = literal.form(self.program)
            && let [a, b] = parts[..]
            && self.lower_rungs.get(&!a) == Some(&b)
        {
            return;
        }
        for part in self.conjuncts([literal]) {
            let goal = self.atom(part);
            self.goals.push(goal);
        }
    }

    /// Whether a literal is a disjunction of founded Booleans, or of leaves that imply one.
    pub(crate) fn is_choice_of_atoms(&self, literal: Literal) -> bool {
        let is_atom = |part: &Literal| {
            self.consequences.contains_key(part) || matches!(part.form(self.program), Form::Founded(_))
        };
        matches!(literal.form(self.program), Form::Any(parts) if parts.iter().all(is_atom))
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = Atom> + use<> {
        (0..self.meanings.len() as u32).map(Atom)
    }

    /// The graph, once the leaves have been priced.
    pub(crate) fn into_graph(self) -> Graph {
        let mut is_goal = vec![false; self.meanings.len()];
        self.goals.iter().for_each(|&goal| is_goal[goal] = true);
        Graph::new(Extraction::ROOT, self.arcs, is_goal, false)
    }

    pub(crate) fn add_atom(&mut self, meaning: Meaning) -> Atom {
        self.meanings.push(meaning);
        Atom(self.meanings.len() as u32 - 1)
    }

    fn atom_in(&mut self, literal: Literal, place: Place) -> Atom {
        if let Some(&atom) = self.atoms.get(&(literal, place)) {
            return atom;
        }
        let atom = match (literal.form(self.program), place) {
            (Form::Constant(true), _) => Extraction::ROOT,
            (Form::Leaf, Place::Rule) if !self.lower_rungs.contains_key(&literal) => {
                self.add_atom(Meaning::Leaf(literal))
            }
            (Form::Leaf, Place::Constraint) => self.strengthened(literal),
            (Form::Founded(_), Place::Constraint) => self.atom_in(literal, Place::Rule),
            (form, _) => {
                let atom = self.add_atom(if let Form::Founded(var) = form {
                    Meaning::Founded(var)
                } else {
                    Meaning::Inner
                });
                self.pending.push((atom, literal, place));
                atom
            }
        };
        self.atoms.insert((literal, place), atom);
        atom
    }

    /// With `pick -> reached` among the constraints, another that asks for `pick` asks for `reached` too.
    fn strengthened(&mut self, leaf: Literal) -> Atom {
        let Some(&effect) = self.consequences.get(&leaf) else { return self.atom_in(leaf, Place::Rule) };
        let Form::Founded(var) = effect.form(self.program) else { unreachable!("consequences are founded") };
        let asks_for_leaf = |condition: &Literal| {
            *condition == leaf
                || matches!(condition.form(self.program), Form::All(parts) if parts.contains(&leaf))
        };
        if self.conditions(var).iter().all(|conditions| conditions.iter().any(asks_for_leaf)) {
            return self.atom_in(effect, Place::Rule);
        }
        let both = self.add_atom(Meaning::Inner);
        self.add_arc(both, 2, [(1, leaf), (1, effect)], Place::Rule);
        both
    }

    fn conditions(&self, var: VarId) -> Vec<[Literal; 2]> {
        let rules = self.rules_of.of(var.index()).map(|index| self.program.rule(index));
        rules.filter_map(|rule| Literal::conditions(self.program, rule)).collect()
    }

    fn define(&mut self, head: Atom, literal: Literal, place: Place) {
        let mut ways = match literal.form(self.program) {
            Form::Founded(var) => self.conditions(var).into_iter().map(Vec::from).collect(),
            Form::All(parts) => vec![parts],
            Form::Any(parts) => parts.into_iter().map(|part| vec![part]).collect(),
            Form::AtLeast(need, parts) => return self.add_sum(head, literal, need, parts, place),
            Form::Leaf => {
                let atoms =
                    [self.add_atom(Meaning::Leaf(literal)), self.atom_in(self.lower_rungs[&literal], place)];
                return self.arcs.push(Arc::conjunction(atoms, head));
            }
            Form::Constant(_) => return,
        };
        while let Some(way) = ways.pop() {
            let parts = self.conjuncts(way);
            match parts.first().filter(|_| parts.len() == 1).map(|only| only.form(self.program)) {
                Some(Form::Any(inner)) if self.may_copy(parts[0], inner.len()) => {
                    ways.extend(inner.into_iter().map(|part| vec![part]));
                }
                Some(Form::AtLeast(need, inner)) if self.may_copy(parts[0], inner.len()) => {
                    self.add_sum(head, parts[0], need, inner, place);
                }
                _ => self.add_arc(head, parts.len() as u32, parts.into_iter().map(|part| (1, part)), place),
            }
        }
    }

    /// The literals with their conjunctions taken apart.
    fn conjuncts(&mut self, literals: impl IntoIterator<Item = Literal>) -> SmallVec<[Literal; 4]> {
        let mut pending: SmallVec<[_; 8]> = literals.into_iter().map(|literal| (literal, 0)).collect();
        let mut parts = SmallVec::new();
        while let Some((literal, depth)) = pending.pop() {
            match literal.form(self.program) {
                Form::Constant(true) => {}
                Form::All(inner) if depth < 2 && self.may_copy(literal, inner.len()) => {
                    pending.extend(inner.into_iter().map(|part| (part, depth + 1)));
                }
                _ => parts.push(literal),
            }
        }
        parts
    }

    /// Disjunctions are copied only once, since a short one can stand for a large tree of others.
    fn may_copy(&mut self, literal: Literal, length: usize) -> bool {
        debug_assert!(matches!(literal.operand, Operand::Def(_)));
        (length <= SHORT && matches!(literal.form(self.program), Form::All(_))) || self.copied.insert(literal)
    }

    fn add_sum(&mut self, head: Atom, sum: Literal, need: u32, parts: Vec<(u32, Literal)>, place: Place) {
        if !self.gates_sums {
            return self.add_arc(head, need, parts, place);
        }
        let both = [Meaning::Inner, Meaning::Leaf(sum)].map(|meaning| self.add_atom(meaning));
        self.add_arc(both[0], need, parts, place);
        self.arcs.push(Arc::conjunction(both, head));
    }

    fn add_arc(
        &mut self,
        head: Atom,
        need: u32,
        parts: impl IntoIterator<Item = (u32, Literal)>,
        place: Place,
    ) {
        let tails = parts
            .into_iter()
            .map(|(weight, part)| Tail { atom: self.atom_in(part, place), weight })
            .collect();
        self.arcs.extend(Arc { tails, need, head, cost: 0, origin: Origin::NONE }.tidied(Extraction::ROOT));
    }
}

/// How many rules and operands a program has, with each sum copied into whatever else reads it.
fn written_out(program: &Program) -> usize {
    let (mut lengths, mut total) = (Vec::<usize>::new(), program.rule_count());
    for definition in program.definitions().map(|def| program.definition(def)) {
        let length = |operand| if let Operand::Def(def) = operand { lengths[def.index()] } else { 1 };
        let length = definition.operands().map(length).fold(0, usize::saturating_add);
        let is_sum = matches!(definition, Definition::Linear { .. });
        total = total.saturating_add(if is_sum { 0 } else { length });
        lengths.push(if is_sum { length } else { 1 });
    }
    total
}
