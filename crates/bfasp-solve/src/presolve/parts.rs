//! Cutting parts out of a program: the one that matters, or those that are independent.

use bfasp_program::{DefId, Definition, Num, Objective, Operand, Program, Rule, Sense, VarId};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::hazards::Hazards;
use super::nodes::{Groups, Nodes};
use super::ranges::Ranges;

/// A program of its own, made of some of another's variables.
#[derive(Default)]
pub(crate) struct Part {
    pub(crate) program: Program,
    /// What each of its variables is in the other.
    pub(crate) origins: Vec<VarId>,
}

/// Copies each node into at most one part.
struct Copier<'p> {
    source: &'p Program,
    nodes: Nodes,
    /// Each copied node's index among the variables or the definitions of its part.
    images: Vec<u32>,
}

impl<'p> Copier<'p> {
    fn new(source: &'p Program) -> Copier<'p> {
        let nodes = Nodes::of(source);
        Copier { source, nodes, images: vec![0; nodes.count()] }
    }

    fn var(&self, var: VarId) -> VarId {
        VarId::from_index(self.images[var.index()] as usize)
    }

    fn image(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Var(var) => Operand::Var(self.var(var)),
            Operand::Def(def) => Operand::Def(DefId::from_index(self.images[self.nodes.def(def)] as usize)),
            constant => constant,
        }
    }

    /// Copies a node, after those that it reads.
    fn node(&mut self, node: usize, part: &mut Part) {
        let index = match self.nodes.operand(node) {
            Operand::Var(var) => {
                part.origins.push(var);
                part.program.add_variable(self.source.domain(var)).index()
            }
            Operand::Def(def) => {
                match self.source.definition(def) {
                    Definition::Linear { constant, terms } => part
                        .program
                        .define_linear(constant, terms.map(|(weight, term)| (weight, self.image(term)))),
                    Definition::Apply { op, operands } => {
                        part.program.define(op, operands.map(|operand| self.image(operand)))
                    }
                };
                part.program.definitions().len() - 1
            }
            Operand::Const(_) | Operand::Undefined => unreachable!("a constant is no node"),
        };
        self.images[node] = index as u32;
    }

    fn rule(&self, rule: Rule, part: &mut Part) {
        let (head, body, guard) = (self.var(rule.head), self.image(rule.body), self.image(rule.guard));
        part.program.add_rule(Rule { head, body, guard, ..rule });
    }
}

/// All that is read by the constraints, the objective, the `shown` variables or a hazardous rule.
pub(super) fn relevant_part(program: &Program, shown: &[VarId]) -> Part {
    let nodes = Nodes::of(program);
    let (hazards, rules_of) = (Hazards::new(program), Groups::rules_by_head(program));
    let hazardous = program.rules().filter(|&rule| hazards.of(rule).is_some()).map(|rule| rule.head);
    let mut pending: Vec<Operand> = hazardous.chain(shown.iter().copied()).map(Operand::Var).collect();
    pending.extend(program.constraints().iter().copied().chain(program.objective().map(|goal| goal.value)));
    let (mut seen, mut kept) = (vec![false; nodes.count()], Vec::new());
    while let Some(operand) = pending.pop() {
        let Some(node) = nodes.number(operand).filter(|&node| !seen[node]) else { continue };
        seen[node] = true;
        kept.push(node);
        if let Operand::Def(def) = operand {
            pending.extend(program.definition(def).operands());
        } else {
            pending.extend(
                rules_of.of(node).map(|index| program.rule(index)).flat_map(|rule| [rule.body, rule.guard]),
            );
        }
    }
    kept.sort_unstable();

    let (mut copier, mut part) = (Copier::new(program), Part::default());
    kept.iter().for_each(|&node| copier.node(node, &mut part));
    for index in kept[..part.origins.len()].iter().flat_map(|&head| rules_of.of(head)) {
        copier.rule(program.rule(index), &mut part);
    }
    program.constraints().iter().for_each(|&condition| part.program.add_constraint(copier.image(condition)));
    shown.iter().for_each(|&var| part.program.show(copier.var(var)));
    if let Some(objective) = program.objective() {
        part.program.set_objective(Objective { value: copier.image(objective.value), ..objective });
    }
    part
}

/// Programs that share no variable, whose objectives add up to the whole's, or to zero if it has
/// none. There is at least one.
pub(crate) fn independent_parts(program: &Program) -> Vec<Part> {
    let nodes = Nodes::of(program);
    let objective =
        program.objective().unwrap_or(Objective { sense: Sense::Minimize, value: Operand::FALSE });
    let (constant, terms) = summands(program, objective);
    let roots = terms.iter().map(|&(_, term)| term).chain(program.constraints().iter().copied());
    let (mut sets, used) = connect(program, roots);

    let (mut copier, mut parts) = (Copier::new(program), vec![Part::default()]);
    let mut numbers = vec![None; nodes.count()];
    for node in (0..nodes.count()).filter(|&node| used[node]) {
        let number = *numbers[sets.find_mut(node as u32) as usize].get_or_insert_with(|| {
            parts.extend((node > 0).then(Part::default));
            parts.len() - 1
        });
        numbers[node] = Some(number);
        copier.node(node, &mut parts[number]);
    }
    let part_of = |operand| nodes.number(operand).and_then(|node| numbers[node]).unwrap_or(0);
    program.rules().for_each(|rule| copier.rule(rule, &mut parts[part_of(Operand::Var(rule.head))]));
    for &condition in program.constraints() {
        parts[part_of(condition)].program.add_constraint(copier.image(condition));
    }
    let shares = Groups::new(parts.len(), terms.iter().enumerate().map(|(at, term)| (part_of(term.1), at)));
    for (number, part) in parts.iter_mut().enumerate() {
        let share = shares.of(number).map(|at| (terms[at].0, copier.image(terms[at].1)));
        let value = part.program.define_linear(if number == 0 { constant } else { 0 }, share);
        part.program.set_objective(Objective { value, ..objective });
    }
    parts
}

/// Joins whatever a rule or a definition in use reads together, and tells which nodes are in use.
fn connect(program: &Program, roots: impl Iterator<Item = Operand>) -> (UnionFind<u32>, Vec<bool>) {
    let nodes = Nodes::of(program);
    let (mut sets, mut used) = (UnionFind::new(nodes.count()), vec![false; nodes.count()]);
    used[..program.variables().len()].fill(true);
    roots.filter_map(|root| nodes.number(root)).for_each(|node| used[node] = true);
    let mut join = |used: &mut [bool], reader: usize, operand| {
        if let Some(node) = nodes.number(operand) {
            used[node] = true;
            sets.union(reader as u32, node as u32);
        }
    };
    for rule in program.rules() {
        [rule.body, rule.guard].into_iter().for_each(|operand| join(&mut used, rule.head.index(), operand));
    }
    for def in program.definitions().rev() {
        if used[nodes.def(def)] {
            program.definition(def).operands().for_each(|operand| join(&mut used, nodes.def(def), operand));
        }
    }
    (sets, used)
}

/// An objective as a constant and weighted terms, with sums within sums opened.
///
/// It stays whole if it could improve to the end of the supported range, since only the whole tells
/// whether it is unbounded.
fn summands(program: &Program, objective: Objective) -> (i64, Vec<(i64, Operand)>) {
    let whole = (0, vec![(1, objective.value)]);
    let Some((constant, terms)) = open_sums(program, &whole.1) else { return whole };
    let is_bounded = |ranges: Ranges| {
        let best = |&(weight, term): &(i64, Operand)| {
            let range = ranges.of(term).scaled(weight);
            if objective.sense == Sense::Minimize { range.lo } else { range.hi }.abs().raw()
        };
        terms.iter().map(best).fold(constant.abs(), i64::saturating_add) < Num::MAX.raw()
    };
    let is_safe = is_bounded(Ranges::declared(program))
        || is_bounded(Ranges::declared(program).justify(super::PATIENCE));
    if is_safe { (constant, terms) } else { whole }
}

/// Weighted terms as a constant and terms that are not sums, unless a sum occurs twice.
pub(crate) fn open_sums(program: &Program, sum: &[(i64, Operand)]) -> Option<(i64, Vec<(i64, Operand)>)> {
    let times = |a: i64, b: i64| Num::new(i128::from(a) * i128::from(b)).ok().map(Num::raw);
    let (mut constant, mut terms, mut pending) = (0, Vec::new(), sum.to_vec());
    let mut opened = FxHashSet::default();
    while let Some((weight, operand)) = pending.pop() {
        if let Operand::Def(def) = operand
            && let Definition::Linear { constant: inner, terms: inner_terms } = program.definition(def)
            && opened.insert(def)
        {
            constant = Num::new(constant + times(weight, inner)?).ok()?.raw();
            for (coefficient, term) in inner_terms {
                pending.push((times(weight, coefficient)?, term));
            }
        } else {
            terms.push((weight, operand));
        }
    }
    terms.reverse();
    Some((constant, terms))
}
