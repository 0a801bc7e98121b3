//! A ground program whose variables still know their names.

use bfasp_lang::Model;
use bfasp_lang::model::ArrayId;
use bfasp_program::{DefId, Definition, Domain, Objective, Operand, Program, Rule, VarId};

use crate::search::ElementMap;

/// A ground program, with the array and element that each of its variables stands for.
pub struct Draft {
    pub(crate) program: Program,
    pub(crate) variables: Variables,
}

/// The variables that are in use. They are numbered in the order of their first mention.
pub(crate) struct Variables {
    domains: Vec<Domain>,
    ids: Vec<ElementMap>,
    origins: Vec<(ArrayId, u64)>,
}

impl Variables {
    pub(crate) fn len(&self) -> usize {
        self.origins.len()
    }

    #[inline(always)]
    pub(crate) fn get(&self, array: ArrayId, element: u64) -> Option<VarId> {
        self.ids[array.index()].get(element).map(|id| VarId::from_index(id as usize))
    }

    /// As [`Variables::get`], but gives up where that would take hashing.
    #[inline(always)]
    pub(crate) fn get_if_dense(&self, array: ArrayId, element: u64) -> Option<VarId> {
        self.ids[array.index()].get_if_dense(element).map(|id| VarId::from_index(id as usize))
    }

    #[inline]
    pub(crate) fn origin(&self, var: VarId) -> (ArrayId, u64) {
        self.origins[var.index()]
    }

    /// The variable, added to `program` if it is new.
    #[inline]
    pub(crate) fn intern(&mut self, array: ArrayId, element: u64, program: &mut Program) -> VarId {
        let id = self.ids[array.index()].get_or_insert(element, self.origins.len() as u32) as usize;
        if id == self.origins.len() {
            self.origins.push((array, element));
            program.add_variable(self.domains[array.index()]);
        }
        VarId::from_index(id)
    }
}

impl Draft {
    pub(crate) fn new(model: &Model, domains: &[Domain]) -> Draft {
        let ids = model.arrays().map(|array| ElementMap::new(model[array].shape.size())).collect();
        Draft {
            program: Program::default(),
            variables: Variables { domains: domains.to_vec(), ids, origins: Vec::new() },
        }
    }

    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The array and element of one of the program's variables.
    pub fn origin(&self, var: VarId) -> (ArrayId, u64) {
        self.variables.origin(var)
    }

    pub(crate) fn variable(&mut self, array: ArrayId, element: u64) -> VarId {
        self.variables.intern(array, element, &mut self.program)
    }

    /// The same with only the rules that `keep` marks, and only what is still read.
    pub(crate) fn retaining(&self, model: &Model, keep: &[bool]) -> Draft {
        let old = &self.program;
        let rules = || old.rules().zip(keep).filter(|(_, keep)| **keep).map(|(rule, _)| rule);
        let query = old.constraints().iter().copied().chain(old.objective().map(|objective| objective.value));
        let used = definitions_under(old, query.chain(rules().flat_map(|rule| [rule.body, rule.guard])));

        let mut copy =
            Copier { from: self, to: Draft::new(model, &self.variables.domains), definitions: Vec::new() };
        for &var in old.shown() {
            let var = copy.variable(var);
            copy.to.program.show(var);
        }
        for def in old.definitions() {
            let operand = if used[def.index()] { copy.definition(def) } else { Operand::Undefined };
            copy.definitions.push(operand);
        }
        for rule in rules() {
            let (head, body, guard) =
                (copy.variable(rule.head), copy.operand(rule.body), copy.operand(rule.guard));
            copy.to.program.add_rule(Rule { head, body, guard, ..rule });
        }
        for &constraint in old.constraints() {
            let constraint = copy.operand(constraint);
            copy.to.program.add_constraint(constraint);
        }
        if let Some(objective) = old.objective() {
            let value = copy.operand(objective.value);
            copy.to.program.set_objective(Objective { value, ..objective });
        }
        copy.to
    }
}

/// For each definition, whether one of `roots` reads it, directly or not.
pub(crate) fn definitions_under(program: &Program, roots: impl IntoIterator<Item = Operand>) -> Vec<bool> {
    let mut used = vec![false; program.definitions().len()];
    let mark = |used: &mut [bool], operand| {
        if let Operand::Def(def) = operand {
            used[def.index()] = true;
        }
    };
    roots.into_iter().for_each(|root| mark(&mut used, root));
    for def in program.definitions().rev() {
        if used[def.index()] {
            program.definition(def).operands().for_each(|operand| mark(&mut used, operand));
        }
    }
    used
}

struct Copier<'a> {
    from: &'a Draft,
    to: Draft,
    definitions: Vec<Operand>,
}

impl Copier<'_> {
    fn variable(&mut self, var: VarId) -> VarId {
        let (array, element) = self.from.origin(var);
        self.to.variable(array, element)
    }

    fn operand(&mut self, operand: Operand) -> Operand {
        match operand {
            Operand::Var(var) => Operand::Var(self.variable(var)),
            Operand::Def(def) => self.definitions[def.index()],
            constant => constant,
        }
    }

    fn definition(&mut self, def: DefId) -> Operand {
        match self.from.program.definition(def) {
            Definition::Linear { constant, terms } => {
                let terms: Vec<_> =
                    terms.map(|(coefficient, operand)| (coefficient, self.operand(operand))).collect();
                self.to.program.define_linear(constant, terms)
            }
            Definition::Apply { op, operands } => {
                let operands: Vec<_> = operands.map(|operand| self.operand(operand)).collect();
                self.to.program.define(op, operands)
            }
        }
    }
}
