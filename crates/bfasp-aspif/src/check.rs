//! The definition of an answer set. It shares nothing with the translation or the solver.

use crate::program::{Atom, Head, Rule};
use crate::{AnswerSet, LogicProgram};

impl LogicProgram {
    /// Checks that an answer set satisfies every rule and is the least model of its reduct.
    ///
    /// The error names a rule that it breaks, or an atom that nothing derives.
    pub fn check(&self, answer: &AnswerSet) -> Result<(), String> {
        let is_broken = |rule: &&Rule| match rule.head {
            Head::False => answer.satisfies(&rule.body),
            Head::Atom(atom) => answer.satisfies(&rule.body) && !answer.contains(atom),
            Head::Choice(_) => false,
        };
        if let Some(rule) = self.rules.iter().find(is_broken) {
            return Err(format!("the answer breaks the rule on line {}", rule.line));
        }
        let derived = self.least_model_of_reduct(answer);
        match (0..self.atom_count()).find(|&atom| answer.0[atom] && !derived[atom]) {
            Some(atom) => Err(format!("atom {} is true, but no rule derives it", self.atoms[atom])),
            None => Ok(()),
        }
    }

    /// The reduct fixes each negative literal, and keeps only the heads that the answer contains.
    fn least_model_of_reduct(&self, answer: &AnswerSet) -> Vec<bool> {
        let mut readers = vec![Vec::new(); self.atom_count()];
        let mut lacking = Vec::new();
        for (position, Rule { body, .. }) in self.rules.iter().enumerate() {
            lacking.push(body.bound - answer.weight(body.terms.iter().filter(|term| !term.0.positive)));
            body.positive_terms().for_each(|(atom, weight)| readers[atom.index()].push((position, weight)));
        }
        let heads = |rule: usize| self.rules[rule].head.atoms().iter().filter(|&&atom| answer.contains(atom));
        let mut pending: Vec<&Atom> =
            (0..lacking.len()).filter(|&rule| lacking[rule] <= 0).flat_map(heads).collect();
        let mut derived = vec![false; self.atom_count()];
        while let Some(atom) = pending.pop() {
            derived[atom.index()] = true;
            for (rule, weight) in std::mem::take(&mut readers[atom.index()]) {
                if (1..=weight.into()).contains(&lacking[rule]) {
                    pending.extend(heads(rule));
                }
                lacking[rule] -= i64::from(weight);
            }
        }
        derived
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_stable_models_pass() {
        // {a}.  b :- a.  b :- c.  c :- 2 { b; c; not a }.  :- a, c.
        let text = "asp 1 0 0\n1 1 1 1 0 0\n1 0 1 2 0 1 1\n1 0 1 2 0 1 3\n1 0 1 3 1 2 3 2 1 3 1 -1 1\n1 0 0 0 2 1 3\n0";
        let program = LogicProgram::parse("test", text.as_bytes()).unwrap();
        let check = |atoms: [u8; 3]| program.check(&AnswerSet(atoms.map(|value| value == 1).into()));
        assert_eq!(check([0, 0, 0]), Ok(()));
        assert_eq!(check([1, 1, 0]), Ok(()));
        assert_eq!(check([1, 0, 0]), Err("the answer breaks the rule on line 3".into()));
        assert_eq!(check([1, 1, 1]), Err("the answer breaks the rule on line 6".into()));
        assert_eq!(check([0, 1, 1]), Err("atom 2 is true, but no rule derives it".into()));
    }
}
