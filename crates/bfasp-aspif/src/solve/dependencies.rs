//! What supports each atom, and which atoms lie on cycles of positive dependencies.

use std::collections::BTreeMap;

use bfasp_analysis::components;
use bfasp_program::Lists;

use crate::program::{Atom, Body, Head, LogicProgram};

/// A strongly connected component of the positive dependencies that holds a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Component(u32);

/// What an atom's rules make of it. A later variant overrides an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// No rule has it as its head.
    False,
    /// It holds just if the body of one of its rules does, and those can be evaluated before it.
    Defined,
    /// It holds only if the body of one of its rules does.
    Completed,
    /// It may support itself.
    Recursive(Component),
    /// A choice without a condition supports it.
    Free,
    Fact,
}

pub(super) struct Dependencies {
    pub(super) roles: Vec<Role>,
    /// By atom: the positions of the rules that have it in their heads.
    rules: Lists<u32>,
    /// The defined atoms, each after those that it reads.
    pub(super) defined: Vec<Atom>,
    /// The components that hold two heads of one disjunction, with the positions of their atoms' rules.
    pub(super) head_cycles: BTreeMap<Component, Vec<usize>>,
}

impl Dependencies {
    pub(super) fn of(source: &LogicProgram) -> Dependencies {
        let heads =
            source.rules.iter().zip(0..).flat_map(|(rule, position)| {
                rule.head.atoms().iter().map(move |atom| (atom.index(), position))
            });
        let (rules, (defined, head_cycles)) =
            (Lists::grouped(source.atom_count(), heads), Default::default());
        let mut dependencies = Dependencies { roles: roles(source), rules, defined, head_cycles };
        dependencies.find_cycles(source);
        dependencies.order_definitions(source);
        let components = |atoms: &[Atom]| {
            let mut components =
                Vec::from_iter(atoms.iter().filter_map(|&atom| dependencies.component(atom)));
            components.sort_unstable();
            components
        };
        let mut head_cycles = BTreeMap::new();
        for rule in source.rules.iter().filter(|rule| matches!(rule.head, Head::Disjunction(_))) {
            let components = components(rule.head.atoms());
            head_cycles.extend(
                components.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| (pair[0], Vec::new())),
            );
        }
        if !head_cycles.is_empty() {
            for (position, rule) in source.rules.iter().enumerate() {
                for same in components(rule.head.atoms()).chunk_by(PartialEq::eq) {
                    head_cycles.entry(same[0]).and_modify(|rules| rules.push(position));
                }
            }
        }
        dependencies.head_cycles = head_cycles;
        dependencies
    }

    pub(super) fn bodies<'s>(
        &'s self,
        atom: Atom,
        source: &'s LogicProgram,
    ) -> impl Iterator<Item = &'s Body> {
        self.rules.get(atom.index()).iter().map(|&position| &source.rules[position as usize].body)
    }

    fn find_cycles(&mut self, source: &LogicProgram) {
        // Rules are nodes too, after the atoms, so that a wide head costs its size and not its square.
        let (count, mut successors) = (self.roles.len() as u32, Lists::default());
        let needs_support =
            |atom: &u32| matches!(self.roles[*atom as usize], Role::Defined | Role::Completed);
        self.rules.iter().for_each(|rules| successors.push(rules.iter().map(|position| count + position)));
        for rule in &source.rules {
            successors.push(rule.body.positive_terms().map(|(atom, _)| atom.0).filter(needs_support));
        }
        let found = components(&successors, (0..count).filter(needs_support));
        for (nodes, component) in found.iter().filter(|nodes| nodes.len() > 1).zip((0..).map(Component)) {
            for &atom in nodes.iter().take_while(|&&node| node < count) {
                self.roles[atom as usize] = Role::Recursive(component);
            }
        }
    }

    /// Goes depth first. An atom that is met again on the way down from it cannot be defined, and is guessed.
    fn order_definitions(&mut self, source: &LogicProgram) {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Due,
            Open,
            Done,
        }
        let mut visits = vec![Visit::Due; self.roles.len()];
        // Each atom with whether all that it reads has been visited.
        let mut pending: Vec<_> =
            (0..self.roles.len() as u32).rev().map(|atom| (Atom(atom), false)).collect();
        while let Some((atom, is_ready)) = pending.pop() {
            match visits[atom.index()] {
                _ if self.roles[atom.index()] != Role::Defined => {}
                Visit::Open if is_ready => {
                    visits[atom.index()] = Visit::Done;
                    self.defined.push(atom);
                }
                Visit::Open => self.roles[atom.index()] = Role::Completed,
                Visit::Due => {
                    visits[atom.index()] = Visit::Open;
                    pending.push((atom, true));
                    let terms = self.bodies(atom, source).flat_map(|body| &body.terms);
                    let read = terms
                        .map(|(literal, _)| literal.atom)
                        .filter(|atom| visits[atom.index()] != Visit::Done);
                    pending.extend(read.map(|atom| (atom, false)));
                }
                Visit::Done => {}
            }
        }
    }

    pub(super) fn component(&self, atom: Atom) -> Option<Component> {
        if let Role::Recursive(component) = self.roles[atom.index()] { Some(component) } else { None }
    }

    pub(super) fn is_in_head_cycle(&self, atom: Atom) -> bool {
        self.component(atom).is_some_and(|component| self.head_cycles.contains_key(&component))
    }
}

fn roles(source: &LogicProgram) -> Vec<Role> {
    let mut roles = vec![Role::False; source.atom_count()];
    for rule in &source.rules {
        let role = match rule.head {
            Head::Choice(_) if rule.body.always_holds() => Role::Free,
            Head::Atom(_) if rule.body.always_holds() => Role::Fact,
            Head::Atom(_) => Role::Defined,
            _ => Role::Completed,
        };
        rule.head.atoms().iter().for_each(|atom| roles[atom.index()] = role.max(roles[atom.index()]));
    }
    roles
}
