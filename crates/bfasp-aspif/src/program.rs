//! A ground logic program, as it was read.

use std::collections::BTreeMap;
use std::ops::Not;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// The parts of one statement, which are mostly few.
pub(crate) type List<T> = SmallVec<[T; 8]>;

/// An atom. Atoms are numbered from 0 in the order of their first mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom(pub(crate) u32);

impl Atom {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub(crate) atom: Atom,
    pub(crate) positive: bool,
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal { positive: !self.positive, ..self }
    }
}

/// A literal with its weight.
pub(crate) type Term = (Literal, i32);

/// Holds when the weights of its true literals, none of them negative, add up to the bound.
#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub(crate) bound: i64,
    pub(crate) terms: SmallVec<[Term; 2]>,
}

impl Body {
    pub(crate) fn conjunction(literals: impl IntoIterator<Item = Literal>) -> Body {
        let terms: SmallVec<_> = literals.into_iter().map(|literal| (literal, 1)).collect();
        Body { bound: terms.len() as i64, terms }
    }

    pub(crate) fn always_holds(&self) -> bool {
        self.bound <= 0
    }

    pub(crate) fn positive_terms(&self) -> impl Iterator<Item = (Atom, i32)> {
        self.terms.iter().filter(|term| term.0.positive).map(|&(literal, weight)| (literal.atom, weight))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    /// An integrity constraint.
    False,
    Atom(Atom),
    Choice(Vec<Atom>),
    /// Two or more different atoms.
    Disjunction(Vec<Atom>),
}

impl Head {
    pub(crate) fn atoms(&self) -> &[Atom] {
        match self {
            Head::False => &[],
            Head::Atom(atom) => std::slice::from_ref(atom),
            Head::Choice(atoms) | Head::Disjunction(atoms) => atoms,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) head: Head,
    pub(crate) body: Body,
    pub(crate) line: u32,
}

/// Normal, disjunctive, choice and weight rules, with what to minimise and what to show.
#[derive(Clone, Debug, Default)]
pub struct LogicProgram {
    /// Each atom's number in the file.
    pub(crate) atoms: Vec<u32>,
    pub(crate) rules: Vec<Rule>,
    /// The cost at each priority.
    pub(crate) priorities: BTreeMap<i32, Vec<Term>>,
    /// Each name is shown when one of its conditions holds.
    pub(crate) outputs: IndexMap<String, SmallVec<[Body; 1]>, FxBuildHasher>,
}

impl LogicProgram {
    /// How many rules there are, integrity constraints included.
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    /// How many atoms there are.
    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// Whether there is anything to minimise.
    pub fn has_costs(&self) -> bool {
        !self.priorities.is_empty()
    }

    /// Every name that can be shown.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.outputs.keys().map(String::as_str)
    }

    /// Shows only the names that `keep` accepts.
    pub fn show_only(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.outputs.retain(|name, _| keep(name));
    }

    /// Every name that can be shown, and whether it holds in an answer set of this program.
    pub fn shown(&self, answer: &AnswerSet) -> impl Iterator<Item = (&str, bool)> {
        self.outputs.iter().map(|(name, conditions)| (name.as_str(), answer.satisfies_one(conditions)))
    }

    /// Whether one name holds in an answer set, if it can be shown.
    pub fn shows(&self, answer: &AnswerSet, name: &str) -> Option<bool> {
        self.outputs.get(name).map(|conditions| answer.satisfies_one(conditions))
    }

    /// The inverse of [`AnswerSet::values`], if there is a value for each atom. Nothing else is verified.
    pub fn candidate(&self, values: Vec<bool>) -> Option<AnswerSet> {
        (values.len() == self.atom_count()).then_some(AnswerSet(values))
    }

    /// An answer set's cost at each priority, the highest first.
    pub fn costs(&self, answer: &AnswerSet) -> Vec<i64> {
        self.priorities.values().rev().map(|terms| answer.weight(terms)).collect()
    }
}

/// The true atoms of one stable model. [`LogicProgram::shown`] names them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnswerSet(pub(crate) Vec<bool>);

impl AnswerSet {
    /// The value of each atom, in the order of their first mention.
    pub fn values(&self) -> &[bool] {
        &self.0
    }

    pub(crate) fn contains(&self, atom: Atom) -> bool {
        self.0[atom.index()]
    }

    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.contains(literal.atom) == literal.positive
    }

    /// The total weight of the true literals.
    pub(crate) fn weight<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> i64 {
        terms.into_iter().filter(|term| self.holds(term.0)).map(|term| i64::from(term.1)).sum()
    }

    fn satisfies_one(&self, conditions: &[Body]) -> bool {
        conditions.iter().any(|condition| self.satisfies(condition))
    }

    pub(crate) fn satisfies(&self, body: &Body) -> bool {
        self.weight(&body.terms) >= body.bound
    }
}
