//! What lowering needs to know of a program: its order, ranges, loops, and how each part is read.

mod components;
mod loops;
mod ranges;
mod steps;
mod usage;

use bfasp_program::{
    DefId, Definition, Direction, Interrupt, Interval, Lists, Operand, Polarity, Program, Rule, VarId,
};

pub(crate) use self::loops::{Occurrence, follow};
pub(crate) use self::ranges::Range;
pub(crate) use self::steps::Steps;
pub(crate) use self::usage::Usage;
use crate::Stop;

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
    variable_count: usize,
    /// The positions of the rules, by head.
    rules: Lists<u32>,
    /// Each after those that it reads. Definitions that nothing reads are left out.
    components: Lists<Node>,
    component_of: Vec<u32>,
    /// By node: its values over the declared domains, which decide the polarities.
    declared: Vec<Interval>,
    ranges: Vec<Range>,
    usage: Vec<Usage>,
}

impl<'p> Structure<'p> {
    pub(crate) fn new(
        program: &'p Program,
        all_solutions: bool,
        interrupt: &Interrupt,
    ) -> Result<Self, Stop> {
        let variable_count = program.variables().len();
        let node_count = variable_count + program.definitions().len();
        let heads = program.rules().zip(0..).map(|(rule, position)| (rule.head.index(), position));
        let mut structure = Structure {
            program,
            variable_count,
            rules: Lists::grouped(variable_count, heads),
            components: Lists::default(),
            component_of: vec![u32::MAX; node_count],
            declared: program.variables().map(|var| program.domain(var).values()).collect(),
            ranges: Vec::new(),
            usage: Vec::new(),
        };
        for def in program.definitions() {
            let bounds = program.definition(def).bounds(|operand| structure.declared(operand));
            structure.declared.push(bounds);
        }
        let mut successors = Lists::default();
        for node in 0..node_count as Node {
            Stop::check(interrupt)?;
            successors.push(structure.operands(node).filter_map(|operand| structure.node(operand)));
        }
        let objective = program.objective().map(|objective| objective.value);
        let read =
            program.constraints().iter().copied().chain(objective).filter_map(|root| structure.node(root));
        structure.components = components::components(&successors, (0..variable_count as Node).chain(read));
        for (nodes, number) in structure.components.iter().zip(0..) {
            nodes.iter().for_each(|&node| structure.component_of[node as usize] = number);
        }
        structure.ranges = ranges::of(&structure, interrupt)?;
        structure.usage = usage::of(&structure, all_solutions, interrupt)?;
        Ok(structure)
    }

    pub(crate) fn node_count(&self) -> usize {
        self.component_of.len()
    }

    #[inline]
    pub(crate) fn node(&self, operand: Operand) -> Option<Node> {
        match operand {
            Operand::Var(var) => Some(var.index() as Node),
            Operand::Def(def) => Some((self.variable_count + def.index()) as Node),
            Operand::Const(_) | Operand::Undefined => None,
        }
    }

    #[inline]
    pub(crate) fn item(&self, node: Node) -> Item {
        match (node as usize).checked_sub(self.variable_count) {
            Some(index) => Item::Def(DefId::from_index(index)),
            None => Item::Var(VarId::from_index(node as usize)),
        }
    }

    pub(crate) fn rules(&self, head: VarId) -> impl ExactSizeIterator<Item = Rule> + Clone {
        self.rules.get(head.index()).iter().map(|&position| self.program.rule(position as usize))
    }

    /// What a definition reads, or the bodies and guards of a variable's rules.
    pub(crate) fn operands(&self, node: Node) -> impl Iterator<Item = Operand> {
        let (rules, definition) = match self.item(node) {
            Item::Var(var) => (Some(self.rules(var)), None),
            Item::Def(def) => (None, Some(self.program.definition(def).operands())),
        };
        rules
            .into_iter()
            .flatten()
            .flat_map(|rule| [rule.body, rule.guard])
            .chain(definition.into_iter().flatten())
    }

    /// Visits the operands of a node, each with how the node's value follows it.
    fn each_operand(&self, node: Node, mut visit: impl FnMut(Operand, Polarity)) {
        match self.item(node) {
            Item::Var(var) => {
                for rule in self.rules(var) {
                    visit(rule.body, Polarity::Increasing);
                    visit(rule.guard, self.direction(var).polarity());
                }
            }
            Item::Def(def) => match self.program.definition(def) {
                Definition::Linear { terms, .. } => terms.for_each(|(coefficient, operand)| {
                    visit(operand, if coefficient > 0 { Polarity::Increasing } else { Polarity::Decreasing });
                }),
                Definition::Apply { op, operands } => {
                    let intervals: smallvec::SmallVec<[Interval; 4]> =
                        operands.clone().map(|operand| self.declared(operand)).collect();
                    for (position, operand) in operands.enumerate() {
                        visit(operand, op.polarity(position, &intervals));
                    }
                }
            },
        }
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
            .split_at(component.nodes.partition_point(|&node| (node as usize) < self.variable_count))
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

    pub(crate) fn usage(&self, node: Node) -> Usage {
        self.usage[node as usize]
    }
}
