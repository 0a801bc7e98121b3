//! What lowering needs to know of a program: its order, ranges, loops, and how each part is read.
//!
//! Invariants:
//! - Each component comes after all that it reads, and within one each definition comes after its operands.
//! - A [`Range`] holds its node's value in every solution, and at every step of that solution's fixpoint.
//! - Polarities follow from the declared domains alone, as the definition of the reduct has them.
//!
//! A loop is as in Lin and Zhao, *ASSAT* (2004), over the occurrences that the reduct keeps.

mod loops;
mod ranges;
mod steps;
#[cfg(test)]
mod tests;
mod usage;

use bfasp_analysis::{Graph, Nodes};
use bfasp_program::{
    DefId, Definition, Direction, Interval, Lists, Op, Operand, Operands, Polarity, Program, Rule, VarId,
};

pub(crate) use bfasp_analysis::follow;

pub(crate) use self::loops::Occurrence;
pub(crate) use self::ranges::Range;
pub(crate) use self::steps::Steps;
pub(crate) use self::usage::Usage;
use crate::api::{Options, Stop};
use crate::tuning::PresolveTuning;

/// A variable or a definition. Variables are numbered first.
pub(crate) type Node = u32;

/// What a [`Node`] stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    Var(VarId),
    Def(DefId),
}

/// Nodes that all depend on each other, or one node that is on no cycle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Component<'a> {
    number: u32,
    /// In order: the variables, then each definition after those that it reads.
    pub(crate) nodes: &'a [Node],
}

pub(crate) struct Structure<'p> {
    pub(crate) program: &'p Program,
    tuning: PresolveTuning,
    nodes: Nodes,
    graph: Graph<'p>,
    /// Each after those that it reads. Definitions that nothing reads are left out.
    components: Lists<Node>,
    component_of: Vec<u32>,
    /// By node: its values over the declared domains, which decide the polarities.
    declared: Vec<Interval>,
    ranges: Vec<Range>,
    usage: Vec<Usage>,
}

impl<'p> Structure<'p> {
    pub(crate) fn new(program: &'p Program, options: &Options) -> Result<Self, Stop> {
        let (nodes, graph) = (Nodes::of(program), Graph::new(program));
        let mut structure = Structure {
            program,
            tuning: options.tuning.presolve,
            nodes,
            components: graph.components(),
            graph,
            component_of: vec![u32::MAX; nodes.count()],
            declared: program.variables().map(|var| program.domain(var).values()).collect(),
            ranges: Vec::new(),
            usage: Vec::new(),
        };
        for def in program.definitions() {
            let bounds = program.definition(def).bounds(|operand| structure.declared(operand));
            structure.declared.push(bounds);
        }
        for (nodes, number) in structure.components.iter().zip(0..) {
            nodes.iter().for_each(|&node| structure.component_of[node as usize] = number);
        }
        debug_assert!(structure.is_ordered(), "a component comes before one that it reads");
        structure.ranges = ranges::of(&structure, &options.interrupt)?;
        structure.usage = usage::of(&structure, options.all_solutions, &options.interrupt)?;
        Ok(structure)
    }

    fn is_ordered(&self) -> bool {
        self.components.iter().flatten().all(|&reader| {
            let mut read = self.operands(reader).filter_map(|operand| self.node(operand));
            read.all(|node| self.component_of[node as usize] <= self.component_of[reader as usize])
        })
    }

    pub(crate) fn node_count(&self) -> usize {
        self.component_of.len()
    }

    #[inline]
    pub(crate) fn node(&self, operand: Operand) -> Option<Node> {
        self.nodes.number(operand).map(|node| node as Node)
    }

    #[inline]
    pub(crate) fn item(&self, node: Node) -> Item {
        match self.nodes.operand(node as usize) {
            Operand::Def(def) => Item::Def(def),
            _ => Item::Var(VarId::from_index(node as usize)),
        }
    }

    pub(crate) fn rules(&self, head: VarId) -> impl ExactSizeIterator<Item = Rule> + Clone {
        self.graph.rules(head)
    }

    /// What a definition reads, or the bodies and guards of a variable's rules.
    pub(crate) fn operands(&self, node: Node) -> impl Iterator<Item = Operand> {
        self.graph.operands(self.nodes.operand(node as usize))
    }

    /// Visits the operands of a node, each with how the node's value follows it.
    fn each_operand(&self, node: Node, visit: impl FnMut(Operand, Polarity)) {
        self.graph.each_operand(self.nodes.operand(node as usize), |operand| self.declared(operand), visit);
    }

    /// The operands of a node, each with how the node's value follows it.
    pub(crate) fn polarities(&self, node: Node) -> smallvec::SmallVec<[(Operand, Polarity); 4]> {
        let mut all = smallvec::SmallVec::new();
        self.each_operand(node, |operand, polarity| all.push((operand, polarity)));
        all
    }

    /// The way that rules move a variable; up for a standard one.
    pub(crate) fn direction(&self, var: VarId) -> Direction {
        self.program.domain(var).direction().unwrap_or(Direction::Up)
    }

    pub(crate) fn components(&self) -> impl DoubleEndedIterator<Item = Component<'_>> {
        self.components.iter().enumerate().map(|(number, nodes)| Component { number: number as u32, nodes })
    }

    /// The operand's node, if it is in the component.
    #[inline]
    fn inside(&self, component: Component<'_>, operand: Operand) -> Option<Node> {
        self.node(operand).filter(|&node| self.component_of[node as usize] == component.number)
    }

    pub(crate) fn is_cyclic(&self, component: Component<'_>) -> bool {
        let first = component.nodes[0];
        component.nodes.len() > 1
            || (matches!(self.item(first), Item::Var(_))
                && self.operands(first).any(|operand| self.node(operand) == Some(first)))
    }

    /// A component's variables.
    pub(crate) fn variables(&self, component: Component<'_>) -> impl Iterator<Item = VarId> + Clone {
        self.split(component).0.iter().map(|&node| VarId::from_index(node as usize))
    }

    /// A component's variables, and its definitions.
    pub(crate) fn split<'c>(&self, component: Component<'c>) -> (&'c [Node], &'c [Node]) {
        component
            .nodes
            .split_at(component.nodes.partition_point(|&node| matches!(self.item(node), Item::Var(_))))
    }

    pub(crate) fn declared(&self, operand: Operand) -> Interval {
        match (self.node(operand), operand) {
            (Some(node), _) => self.declared[node as usize],
            (_, Operand::Const(value)) => Interval::point(value),
            _ => Interval::of(None),
        }
    }

    pub(crate) fn range(&self, operand: Operand) -> Range {
        self.range_in(&self.ranges, operand)
    }

    #[inline]
    fn range_in(&self, ranges: &[Range], operand: Operand) -> Range {
        self.node(operand).map_or_else(|| self.declared(operand).into(), |node| ranges[node as usize])
    }

    /// The primitive and the parts of an operand that its reader takes over.
    #[inline]
    pub(crate) fn inlined(&self, operand: Operand) -> Option<(Op, Operands<'p>)> {
        let Operand::Def(def) = operand else { return None };
        self.usage[self.nodes.def(def)].is_inlined.then_some(())?;
        let Definition::Apply { op, operands } = self.program.definition(def) else { return None };
        Some((op, operands))
    }

    pub(crate) fn usage(&self, node: Node) -> Usage {
        self.usage[node as usize]
    }
}
