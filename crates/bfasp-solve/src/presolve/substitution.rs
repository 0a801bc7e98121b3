//! A copy of a program in which some variables are read as something else.

use bfasp_analysis::{Builder, Nodes};
use bfasp_program::{DefId, Definition, Domain, Objective, Operand, Program, Rule, VarId};

pub(super) struct Substitution<'p> {
    source: &'p Program,
    nodes: Nodes,
    /// By node, what its readers read.
    images: Vec<Operand>,
    pub(super) builder: Builder,
}

impl<'p> Substitution<'p> {
    /// The copy begins with the same variables, which get these domains.
    pub(super) fn new(source: &'p Program, domain: impl Fn(VarId) -> Domain) -> Substitution<'p> {
        let (nodes, mut builder) = (Nodes::of(source), Builder::default());
        source.variables().for_each(|var| _ = builder.program.add_variable(domain(var)));
        let images = (0..nodes.count()).map(|node| nodes.operand(node)).collect();
        Substitution { source, nodes, images, builder }
    }

    pub(super) fn image(&self, operand: Operand) -> Operand {
        self.nodes.number(operand).map_or(operand, |node| self.images[node])
    }

    pub(super) fn replace(&mut self, operand: Operand, image: Operand) {
        self.images[self.nodes.number(operand).expect("no constant is replaced")] = image;
    }

    /// Its operands must have their images already.
    pub(super) fn copy_definition(&mut self, def: DefId) {
        let definition = self.source.definition(def);
        let operands: Vec<_> = definition.operands().map(|operand| self.image(operand)).collect();
        self.images[self.nodes.def(def)] = match definition {
            Definition::Linear { constant, terms } => {
                self.builder.linear(constant, terms.map(|(weight, _)| weight).zip(operands))
            }
            Definition::Apply { op, .. } => self.builder.apply(op, &operands),
        };
    }

    pub(super) fn copy_rule(&mut self, rule: Rule) {
        self.builder.rule(Rule { body: self.image(rule.body), guard: self.image(rule.guard), ..rule });
    }

    /// Adds the constraints, the objective and what is shown.
    pub(super) fn finish(mut self) -> Program {
        let source = self.source;
        for &constraint in source.constraints() {
            self.builder.program.add_constraint(self.image(constraint));
        }
        if let Some(objective) = source.objective() {
            self.builder.program.set_objective(Objective { value: self.image(objective.value), ..objective });
            self.builder.program.set_tolerance(source.tolerance());
        }
        source.shown().iter().for_each(|&var| self.builder.program.show(var));
        self.builder.program
    }
}
