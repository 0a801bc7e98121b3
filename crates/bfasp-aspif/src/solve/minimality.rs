//! Head cycles, by generating and testing (Gebser, Kaufmann and Schaub, IJCAI 2013).
//!
//! One search finds candidates. For each component with a head cycle, another looks for an
//! *unfounded set* among the candidate's true atoms: a set that the reduct can do without. The first
//! search then learns that such a set is false unless a rule supports it from outside. No answer set
//! breaks that clause, and the candidate does. Both searches keep what they learn.

use bfasp_program::{Num, Operand, Program, VarId};
use bfasp_solve::{Error, Observer, Options, Outcome, Session, Status};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::circuit::Circuit;
use super::dependencies::{Component, Dependencies};
use super::translate::{Decoder, Translation};
use crate::program::{AnswerSet, Atom, Head, Literal, Rule};

type Clause = Vec<(VarId, bool)>;
type Atoms<T> = IndexMap<Atom, T, FxBuildHasher>;
type AtomSet = IndexSet<Atom, FxBuildHasher>;

pub(super) struct Minimality<'a> {
    decoder: &'a Decoder<'a>,
    testers: Vec<Tester<'a>>,
}

impl<'a> Minimality<'a> {
    /// `None` if the translation's solutions need no test.
    pub(super) fn new(
        decoder: &'a Decoder<'a>,
        dependencies: &Dependencies,
        translation: &mut Translation,
        options: &Options,
    ) -> Result<Option<Minimality<'a>>, Error> {
        let testers = dependencies.head_cycles.iter().map(|(&component, rules)| {
            let rules = rules.iter().map(|&rule| &decoder.source.rules[rule]).collect();
            Tester::new(component, rules, dependencies, translation, options)
        });
        let testers = testers.collect::<Result<Vec<_>, _>>()?;
        Ok((!testers.is_empty()).then_some(Minimality { decoder, testers }))
    }

    /// As [`bfasp_solve::solve`], over the candidates that pass. It optimises by branch-and-bound.
    pub(super) fn solve(
        &mut self,
        program: &Program,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, Error> {
        let mut candidates = Session::new(program, options)?;
        let mut last = None;
        loop {
            let mut outcome = candidates.solve(&[])?;
            if let Some(solution) = outcome.solution.take() {
                match self.test(&self.decoder.answer_set(&solution))? {
                    Verdict::Interrupted => outcome.status = Status::Unknown,
                    Verdict::Refuted(clause) => {
                        candidates.reject(&clause);
                        continue;
                    }
                    Verdict::Minimal => {
                        let solution = last.insert(solution);
                        observer.solution(solution);
                        if let Some(objective) = solution.objective {
                            candidates.require_better_than(objective);
                            continue;
                        } else if options.all_solutions {
                            let other = |&var: &VarId| (var, solution.values[var.index()] != Num::ONE);
                            candidates.add_clause(&Clause::from_iter(program.shown().iter().map(other)));
                            continue;
                        }
                    }
                }
            }
            if outcome.status == Status::Unsatisfiable && last.is_some() {
                outcome.status = program.objective().map_or(Status::AllSolutions, |_| Status::Optimal);
            }
            outcome.solution = last;
            return Ok(outcome);
        }
    }

    fn test(&mut self, candidate: &AnswerSet) -> Result<Verdict, Error> {
        let mut verdicts = self.testers.iter_mut().map(|tester| tester.test(candidate));
        verdicts.find(|verdict| !matches!(verdict, Ok(Verdict::Minimal))).unwrap_or(Ok(Verdict::Minimal))
    }
}

enum Verdict {
    Minimal,
    Refuted(Clause),
    Interrupted,
}

/// The search for an unfounded set in one component.
struct Tester<'a> {
    /// The rules of its atoms, each with its body in the candidates' search.
    rules: Vec<(&'a Rule, VarId)>,
    /// Each atom of those rules in the candidates' search.
    outer: Atoms<VarId>,
    /// The same atoms in this search, where the candidate's values are assumed.
    assumed: Atoms<VarId>,
    /// For each atom of the component, whether the smaller model has it.
    kept: Atoms<VarId>,
    session: Session,
}

impl<'a> Tester<'a> {
    fn new(
        component: Component,
        rules: Vec<&'a Rule>,
        dependencies: &Dependencies,
        translation: &mut Translation,
        options: &Options,
    ) -> Result<Tester<'a>, Error> {
        let with_body = |rule: &'a Rule| {
            let body = translation.body(&rule.body);
            (rule, translation.circuit.standard(body))
        };
        let rules: Vec<_> = rules.into_iter().map(with_body).collect();
        let atoms = rules
            .iter()
            .flat_map(|(rule, _)| rule.body.terms.iter().map(|term| &term.0.atom).chain(rule.head.atoms()));
        let outer: Atoms<_> =
            atoms.map(|&atom| (atom, translation.circuit.standard(translation.atom(atom)))).collect();

        let mut circuit = Circuit::default();
        let assumed: Atoms<_> = outer.keys().map(|&atom| (atom, circuit.input())).collect();
        let own = outer.keys().filter(|&&atom| dependencies.component(atom) == Some(component));
        let kept: Atoms<_> = own.map(|&atom| (atom, circuit.input())).collect();
        let in_candidate = |atom: &Atom| Operand::Var(assumed[atom]);
        let in_smaller = |atom: &Atom| Operand::Var(*kept.get(atom).unwrap_or(&assumed[atom]));

        let mut left_out = Vec::new();
        for atom in kept.keys() {
            circuit.require(in_smaller(atom), in_candidate(atom));
            let is_missing = circuit.not(in_smaller(atom));
            left_out.push(circuit.and([in_candidate(atom), is_missing]));
        }
        let is_smaller = circuit.or(left_out);
        circuit.require(Operand::TRUE, is_smaller);
        for (Rule { head, body, .. }, _) in &rules {
            let terms = body.terms.iter().map(|&(Literal { atom, positive }, weight)| {
                (weight.into(), if positive { in_smaller(&atom) } else { circuit.not(in_candidate(&atom)) })
            });
            let terms = terms.collect();
            let body = circuit.threshold(body.bound, terms);
            if let Head::Choice(atoms) = head {
                for atom in atoms.iter().filter(|&atom| kept.contains_key(atom)) {
                    let is_chosen = circuit.and([body, in_candidate(atom)]);
                    circuit.require(is_chosen, in_smaller(atom));
                }
            } else {
                let some = circuit.or(head.atoms().iter().map(in_smaller));
                circuit.require(body, some);
            }
        }
        Ok(Tester { session: Session::new(&circuit.program, options)?, rules, outer, assumed, kept })
    }

    fn test(&mut self, candidate: &AnswerSet) -> Result<Verdict, Error> {
        let is_true_here = |atom: &&Atom| candidate.contains(**atom) && self.kept.contains_key(*atom);
        let was_relaxed = |(rule, _): &(&Rule, VarId)| matches!(&rule.head, Head::Disjunction(atoms) if atoms.iter().filter(is_true_here).count() > 1);
        if !self.rules.iter().any(was_relaxed) {
            return Ok(Verdict::Minimal);
        }
        let values =
            Clause::from_iter(self.assumed.iter().map(|(&atom, &var)| (var, candidate.contains(atom))));
        let outcome = self.session.solve(&values)?;
        Ok(match outcome.solution {
            Some(smaller) => {
                let missing = self.kept.iter().filter(|(_, var)| smaller.values[var.index()] != Num::ONE);
                let unfounded = missing.map(|(&atom, _)| atom).filter(|&atom| candidate.contains(atom));
                Verdict::Refuted(self.loop_clause(&unfounded.collect(), candidate))
            }
            None if outcome.status == Status::Unsatisfiable => Verdict::Minimal,
            None => Verdict::Interrupted,
        })
    }

    /// An atom of the set is false, or one of the reasons goes for which no rule supports it from outside.
    fn loop_clause(&self, unfounded: &AtomSet, candidate: &AnswerSet) -> Clause {
        let is_inside = |atom: &Atom| unfounded.contains(atom);
        let mut clause = vec![(self.outer[&unfounded[0]], false)];
        for &(Rule { head, body, .. }, holds) in &self.rules {
            let outside =
                || body.terms.iter().filter(|(literal, _)| !(literal.positive && is_inside(&literal.atom)));
            if !head.atoms().iter().any(is_inside)
                || outside().map(|term| i64::from(term.1)).sum::<i64>() < body.bound
            {
                continue;
            }
            if !candidate.satisfies(body) {
                clause.push((holds, true));
            } else if let Head::Disjunction(atoms) = head
                && let Some(other) = atoms.iter().find(|&atom| candidate.contains(*atom) && !is_inside(atom))
            {
                clause.push((self.outer[other], false));
            } else {
                let failed = outside().filter(|term| !candidate.holds(term.0));
                clause.extend(failed.map(|(literal, _)| (self.outer[&literal.atom], literal.positive)));
            }
        }
        clause
    }
}
