//! From a logic program to a bound founded one.
//!
//! An atom on a cycle of positive dependencies becomes a founded Boolean. Any other atom needs no
//! foundedness. If it can, it becomes the disjunction of its bodies. If it is chosen, or closes a cycle through
//! negation, it becomes a standard Boolean, constrained by its completion.
//!
//! Two negations cancel in a [`Program`](bfasp_program::Program), but `not not a` in ASP does not
//! support `a`. So a rule reads a standard copy of a founded atom that it chooses, and of an atom that
//! it negates if that negates a founded one.
//!
//! A disjunction is *shifted*: it supports a head when its other heads are false. That is exact
//! unless two heads share a component (Ben-Eliyahu and Dechter, 1994). Those are founded as if they
//! were a choice, so that the solutions are only candidates for [`minimality`](super::minimality).

use bfasp_program::{Direction, Domain, Kind, Num, Operand, Rule};
use bfasp_solve::Solution;

use super::circuit::Circuit;
use super::dependencies::{Dependencies, Role};
use crate::program::{AnswerSet, Atom, Body, Head, List, Literal, LogicProgram, Term};

/// What an atom or a body has become.
#[derive(Clone, Copy)]
struct Image {
    operand: Operand,
    /// Whether it reads a founded atom, and whether it does so under a negation.
    reads_founded: bool,
    negates_founded: bool,
}

impl From<Operand> for Image {
    fn from(operand: Operand) -> Image {
        Image { operand, reads_founded: false, negates_founded: false }
    }
}

impl Image {
    fn take_in(&mut self, part: Image) -> Operand {
        self.reads_founded |= part.reads_founded;
        self.negates_founded |= part.negates_founded;
        part.operand
    }
}

/// The way back from a solution to an answer set.
pub(super) struct Decoder<'a> {
    pub(super) source: &'a LogicProgram,
    dependencies: &'a Dependencies,
    /// The atom of each of the first variables.
    guessed: Vec<Atom>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(source: &'a LogicProgram, dependencies: &'a Dependencies) -> Decoder<'a> {
        let has_variable = |atom: &Atom| {
            !matches!(dependencies.roles[atom.index()], Role::False | Role::Fact | Role::Defined)
        };
        Decoder {
            source,
            dependencies,
            guessed: (0..source.atom_count() as u32).map(Atom).filter(has_variable).collect(),
        }
    }

    pub(super) fn answer_set(&self, solution: &Solution) -> AnswerSet {
        let mut answer = AnswerSet(self.dependencies.roles.iter().map(|&role| role == Role::Fact).collect());
        self.guessed
            .iter()
            .zip(&solution.values)
            .for_each(|(atom, &value)| answer.0[atom.index()] = value == Num::ONE);
        for &atom in &self.dependencies.defined {
            answer.0[atom.index()] =
                self.dependencies.bodies(atom, self.source).any(|body| answer.satisfies(body));
        }
        answer
    }
}

/// A program with a stable solution for each answer set.
pub(super) struct Translation<'a> {
    pub(super) circuit: Circuit,
    dependencies: &'a Dependencies,
    /// By atom.
    images: Vec<Image>,
    /// The conditions under which rules support the atoms whose completion is asked for.
    supports: Vec<(Atom, Operand)>,
}

impl<'a> Translation<'a> {
    pub(super) fn new(&Decoder { source, dependencies, ref guessed }: &Decoder<'a>) -> Translation<'a> {
        let fixed = dependencies.roles.iter().map(|&role| Operand::Const((role == Role::Fact).into()).into());
        let mut translation = Translation {
            circuit: Circuit::default(),
            dependencies,
            images: fixed.collect(),
            supports: Vec::new(),
        };
        for &atom in guessed {
            let reads_founded = dependencies.component(atom).is_some();
            let kind = if reads_founded { Kind::Founded(Direction::Up) } else { Kind::Standard };
            let operand = Operand::Var(translation.circuit.program.add_variable(Domain::boolean(kind)));
            translation.images[atom.index()] = Image { reads_founded, ..operand.into() };
        }
        for &atom in &dependencies.defined {
            let mut image = Image::from(Operand::FALSE);
            let bodies: List<_> = dependencies
                .bodies(atom, source)
                .map(|body| image.take_in(translation.body_image(body)))
                .collect();
            translation.images[atom.index()] = Image { operand: translation.circuit.or(bodies), ..image };
        }
        source.rules.iter().for_each(|rule| translation.add_rule(&rule.head, &rule.body));
        translation.complete();
        translation
    }

    fn add_rule(&mut self, head: &Head, body: &Body) {
        match *head {
            Head::False => self.forbid(body),
            Head::Atom(atom)
                if matches!(self.dependencies.roles[atom.index()], Role::Defined | Role::Fact) => {}
            Head::Atom(atom) => {
                let body = self.body(body);
                if !self.justify(atom, |_| body) {
                    self.circuit.require(body, self.atom(atom));
                }
                self.support(atom, |_| body);
            }
            Head::Choice(ref atoms) => {
                let body = self.body(body);
                for &atom in atoms {
                    let own = self.atom(atom);
                    self.justify(atom, |circuit| chosen(circuit, own, body));
                    self.support(atom, |_| body);
                }
            }
            Head::Disjunction(ref atoms) => {
                let body = self.body(body);
                self.add_disjunction(atoms.clone(), body);
            }
        }
    }

    fn forbid(&mut self, body: &Body) {
        if body.bound == body.terms.len() as i64 && body.terms.iter().all(|&(_, weight)| weight == 1) {
            let failures: List<_> = body.terms.iter().map(|&(literal, _)| self.literal(!literal)).collect();
            return self.circuit.require_one(failures);
        }
        let terms = self.weighted(&body.terms, 1);
        let holds = self.circuit.threshold(body.bound, terms);
        self.circuit.require(holds, Operand::FALSE);
    }

    fn add_disjunction(&mut self, mut atoms: Vec<Atom>, body: Operand) {
        let dependencies = self.dependencies;
        let some = self.circuit.or(Vec::from_iter(atoms.iter().map(|&atom| self.atom(atom))));
        self.circuit.require(body, some);

        // With these two chains, "all other heads are false" takes linear space.
        atoms.sort_by_key(|&atom| dependencies.component(atom));
        let none_before = self.all_false(atoms.iter());
        let mut none_from = self.all_false(atoms.iter().rev());
        none_from.reverse();
        let without = |circuit: &mut Circuit, start: usize, end: usize| {
            circuit.and([body, none_before[start], none_from[end]])
        };

        let mut start = 0;
        for group in atoms.chunk_by(|&a, &b| dependencies.component(a) == dependencies.component(b)) {
            let end = start + group.len();
            for (position, &atom) in (start..).zip(group) {
                let own = self.atom(atom);
                self.justify(atom, |circuit| {
                    let shifted = without(circuit, start, end);
                    if group.len() == 1 { shifted } else { chosen(circuit, own, shifted) }
                });
                self.support(atom, |circuit| without(circuit, position, position + 1));
            }
            start = end;
        }
    }

    /// For each proper prefix of the atoms, whether all in it are false. The whole gets a placeholder.
    fn all_false<'b>(&mut self, atoms: impl ExactSizeIterator<Item = &'b Atom>) -> Vec<Operand> {
        let (mut chain, count) = (vec![Operand::TRUE], atoms.len());
        for &atom in atoms.take(count - 1) {
            let is_false = self.circuit.not(self.atom(atom));
            chain.push(self.circuit.and([chain[chain.len() - 1], is_false]));
        }
        chain.push(Operand::Undefined);
        chain
    }

    /// Adds `atom <- guard` if the atom is founded, and tells whether it is.
    fn justify(&mut self, atom: Atom, guard: impl FnOnce(&mut Circuit) -> Operand) -> bool {
        let is_founded = self.dependencies.component(atom).is_some();
        if is_founded {
            let (guard, Operand::Var(head)) = (guard(&mut self.circuit), self.atom(atom)) else {
                unreachable!("a founded atom is a variable")
            };
            self.circuit.program.add_rule(Rule { head, body: Operand::TRUE, offset: 0, guard });
        }
        is_founded
    }

    /// In a head cycle, completion says more than the rules do, and so spares candidates.
    fn support(&mut self, atom: Atom, condition: impl FnOnce(&mut Circuit) -> Operand) {
        if self.dependencies.roles[atom.index()] == Role::Completed
            || self.dependencies.is_in_head_cycle(atom)
        {
            self.supports.push((atom, condition(&mut self.circuit)));
        }
    }

    fn complete(&mut self) {
        let mut supports = std::mem::take(&mut self.supports);
        supports.sort_by_key(|&(atom, _)| atom);
        for same in supports.chunk_by(|a, b| a.0 == b.0) {
            let supported = self.circuit.or(same.iter().map(|&(_, condition)| condition));
            self.circuit.require(self.atom(same[0].0), supported);
        }
    }

    /// Makes solutions differ by whether one of the conditions holds.
    pub(super) fn show(&mut self, conditions: &[Body]) {
        let conditions = Vec::from_iter(conditions.iter().map(|condition| self.body(condition)));
        let shown = match self.circuit.or(conditions) {
            Operand::Const(_) => return,
            Operand::Var(var) if self.dependencies.head_cycles.is_empty() => var,
            holds => self.circuit.standard(holds),
        };
        self.circuit.program.show(shown);
    }

    /// The weighted sum of the true literals, times `scale`.
    pub(super) fn weighted(&mut self, terms: &[Term], scale: i64) -> List<(i64, Operand)> {
        terms.iter().map(|&(literal, weight)| (scale * i64::from(weight), self.literal(literal))).collect()
    }

    /// A body as a rule may read it.
    pub(super) fn body(&mut self, body: &Body) -> Operand {
        self.body_image(body).operand
    }

    fn body_image(&mut self, body: &Body) -> Image {
        let mut image = Image::from(Operand::TRUE);
        let term = |&(Literal { atom, positive }, weight): &Term| {
            let mut part = self.images[atom.index()];
            if !positive {
                if part.negates_founded {
                    part = Operand::Var(self.circuit.standard(part.operand)).into();
                }
                part = Image {
                    operand: self.circuit.not(part.operand),
                    negates_founded: part.reads_founded,
                    ..part
                };
            }
            (weight.into(), image.take_in(part))
        };
        let terms = body.terms.iter().map(term).collect();
        Image { operand: self.circuit.threshold(body.bound, terms), ..image }
    }

    /// A literal as a constraint may read it.
    fn literal(&mut self, Literal { atom, positive }: Literal) -> Operand {
        if positive { self.atom(atom) } else { self.circuit.not(self.atom(atom)) }
    }

    pub(super) fn atom(&self, atom: Atom) -> Operand {
        self.images[atom.index()].operand
    }
}

/// `condition, not not atom`
fn chosen(circuit: &mut Circuit, atom: Operand, condition: Operand) -> Operand {
    let copy = circuit.standard(atom);
    circuit.and([condition, Operand::Var(copy)])
}
