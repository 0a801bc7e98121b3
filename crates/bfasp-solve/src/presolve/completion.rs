//! Negation without loops, turned into plain definitions and equivalences.
//!
//! A founded Boolean that cannot justify itself is true exactly when one of its rules applies (Clark,
//! *Negation as failure*, 1978; Fages, 1994). So where such Booleans lie beneath or above a negation:
//!
//! - one that is on no cycle is read as the disjunction of its guards;
//! - one on a cycle through negation becomes a decision, which a constraint makes equal to that disjunction.
//!
//! The decisions then settle all founded values by one monotone fixpoint, which the relaxation and the
//! heuristics rely on. Invariant: the new program has the same variables, and the same
//! solutions but for the values of the first kind.

use bfasp_analysis::{Graph, Nodes, Ranges, components, direction_of, follow};
use bfasp_program::{Direction, Domain, Kind, Lists, Op, Operand, Program, Rule, VarId};

use super::hazards::{Hazard, Hazards};
use super::substitution::Substitution;
use super::trace::Replaced;

/// The program with its negated loop-free Booleans completed, if it has any.
pub(super) fn complete(source: &Program) -> Option<(Program, Replaced)> {
    let hazards = Hazards::new(source);
    let negating = Vec::from_iter(source.rules().filter(|&rule| hazards.of(rule) == Some(Hazard::Unsettled)));
    negating.first()?;
    let (nodes, graph) = (Nodes::of(source), Graph::new(source));
    let is_beneath = graph.under(negating.iter().flat_map(|rule| [rule.body, rule.guard]));
    let (order, mut is_above) = (graph.components(), vec![false; nodes.count()]);
    negating.iter().for_each(|rule| is_above[rule.head.index()] = true);
    for node in order.iter().flatten().map(|&node| node as usize) {
        is_above[node] |= graph
            .operands(nodes.operand(node))
            .filter_map(|operand| nodes.number(operand))
            .any(|node| is_above[node]);
    }
    let is_on_loop = on_loops(source, &graph);
    let is_completed = |var: VarId| {
        let domain = source.domain(var);
        let is_plain = |rule: Rule| rule.body == Operand::Const(domain.far_bound()) && rule.offset == 0;
        (is_beneath[var.index()] || is_above[var.index()])
            && !is_on_loop[var.index()]
            && domain.direction().is_some()
            && domain == Domain::boolean(domain.kind)
            && graph.rules(var).all(is_plain)
    };
    source.variables().find(|&var| is_completed(var))?;

    let mut fates = vec![Fate::Founded; source.variables().len()];
    for component in order.iter() {
        let variables =
            component.iter().map(|&node| node as usize).take_while(|&node| node < source.variables().len());
        for var in variables.map(VarId::from_index).filter(|&var| is_completed(var)) {
            let is_on_cycle =
                component.len() > 1 || graph.rules(var).any(|rule| rule.guard == Operand::Var(var));
            fates[var.index()] = if is_on_cycle { Fate::Decided } else { Fate::Defined };
        }
    }
    let domain = |var: VarId| match fates[var.index()] {
        Fate::Decided => Domain::boolean(Kind::Standard),
        _ => source.domain(var),
    };
    let mut completion = Completion { source, graph, copy: Substitution::new(source, domain) };
    for &node in order.iter().flatten() {
        completion.translate(nodes.operand(node as usize), &fates);
    }
    Some(completion.finish(&fates))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    /// It stays as it is.
    Founded,
    /// Its readers read a definition.
    Defined,
    Decided,
}

struct Completion<'p> {
    source: &'p Program,
    graph: Graph<'p>,
    copy: Substitution<'p>,
}

impl Completion<'_> {
    fn translate(&mut self, operand: Operand, fates: &[Fate]) {
        match operand {
            Operand::Var(var) if fates[var.index()] == Fate::Defined => {
                let value = self.value(var);
                self.copy.replace(operand, value);
            }
            Operand::Def(def) => self.copy.copy_definition(def),
            _ => {}
        }
    }

    /// The value that a Boolean's rules give it.
    fn value(&mut self, var: VarId) -> Operand {
        let guards: Vec<_> = self.graph.rules(var).map(|rule| self.copy.image(rule.guard)).collect();
        let applies = self.copy.builder.apply(Op::Or, &guards);
        self.oriented(var, applies)
    }

    /// From a Boolean's value to whether it has left its start, and back.
    fn oriented(&mut self, var: VarId, truth: Operand) -> Operand {
        match direction_of(self.source, var) {
            Direction::Up => truth,
            Direction::Down => self.copy.builder.apply(Op::Not, &[truth]),
        }
    }

    fn finish(mut self, fates: &[Fate]) -> (Program, Replaced) {
        let (source, mut replaced) = (self.source, Replaced::default());
        for rule in source.rules().filter(|rule| fates[rule.head.index()] == Fate::Founded) {
            self.copy.copy_rule(rule);
        }
        for (head, fate) in source.variables().zip(fates) {
            match fate {
                Fate::Founded => {}
                Fate::Defined => replaced.0.push((head, self.copy.image(Operand::Var(head)))),
                Fate::Decided => {
                    let sides = [Operand::Var(head), self.value(head)];
                    let agree = self.copy.builder.apply(Op::Eq, &sides);
                    self.copy.builder.program.add_constraint(agree);
                }
            }
        }
        (self.copy.finish(), replaced)
    }
}

/// For each variable, whether it is on a cycle of occurrences that the reduct keeps.
fn on_loops(program: &Program, graph: &Graph<'_>) -> Vec<bool> {
    let (nodes, declared) = (Nodes::of(program), Ranges::declared(program));
    let number = |node: usize, direction| 2 * node as u32 + u32::from(direction == Direction::Down);
    let (mut successors, mut kept) = (Lists::default(), Vec::new());
    for (node, direction) in
        (0..nodes.count()).flat_map(|node| [(node, Direction::Up), (node, Direction::Down)])
    {
        let reader = nodes.operand(node);
        if !matches!(reader, Operand::Var(var) if program.domain(var).direction() != Some(direction)) {
            graph.each_operand(
                reader,
                |operand| declared.of(operand),
                |operand, polarity| {
                    let occurrence = nodes.number(operand).zip(follow(direction, polarity));
                    kept.extend(occurrence.map(|(node, direction)| number(node, direction)));
                },
            );
        }
        successors.push(kept.drain(..));
    }
    let mut is_on_loop = vec![false; nodes.count()];
    for set in components(&successors, 0..2 * program.variables().len() as u32).iter() {
        if set.len() > 1 || successors.get(set[0] as usize).contains(&set[0]) {
            set.iter().for_each(|&occurrence| is_on_loop[occurrence as usize / 2] = true);
        }
    }
    is_on_loop
}
