//! How each variable and definition is read, worked out from the constraints down.

use bfasp_program::{Definition, Direction, Interrupt, Interval, Op, Operand, Sense, VarId};

use super::{Component, Item, Node, Occurrence, Structure, follow};
use crate::api::Stop;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    /// How many operands refer to it, saturated.
    pub(crate) readers: u8,
    /// The truth value that the constraints alone give it.
    pub(crate) fact: Option<bool>,
    /// It is in a cycle that needs no search variables: the cycle has no negation inside, cannot
    /// rule a choice out, and is only ever asked to justify enough.
    pub(crate) implicit: bool,
    /// Something outside its component reads it.
    pub(crate) is_output: bool,
    /// It is a conjunction or a disjunction, or a negation, whose parts its only reader takes over.
    pub(crate) is_inlined: bool,
    /// The value with which the last reader takes it as a conjunct, if that one is on no cycle.
    conjunct: Option<bool>,
    /// Whether something gains from it being higher, and from it being lower.
    wanted: [bool; 2],
}

pub(super) fn of(
    structure: &Structure<'_>,
    all_solutions: bool,
    interrupt: &Interrupt,
) -> Result<Vec<Usage>, Stop> {
    let mut analysis = Analysis { structure, usage: vec![Usage::default(); structure.node_count()] };
    analysis.read_roots(all_solutions);
    for component in structure.components().rev() {
        Stop::check(interrupt)?;
        for &node in component.nodes {
            analysis.usage[node as usize].is_output = analysis.usage[node as usize].readers > 0;
        }
        let is_cyclic = structure.is_cyclic(component);
        let implicit = is_cyclic.then(|| analysis.implicit(component)).flatten();
        for (place, &node) in component.nodes.iter().enumerate().rev() {
            let (usage, range) = (&mut analysis.usage[node as usize], structure.ranges[node as usize]);
            match &implicit {
                Some(directions) => {
                    usage.implicit = true;
                    usage.wanted[directions[place].1 as usize] = true;
                }
                None if is_cyclic || range.can_fail || range.partial => usage.wanted = [true; 2],
                None => {}
            }
            analysis.read_operands(node, is_cyclic);
        }
    }
    Ok(analysis.usage)
}

struct Analysis<'a> {
    structure: &'a Structure<'a>,
    usage: Vec<Usage>,
}

impl Analysis<'_> {
    fn read_roots(&mut self, all_solutions: bool) {
        let program = self.structure.program;
        for &constraint in program.constraints() {
            self.read(constraint, Some(Direction::Up));
            self.assert(constraint, true);
        }
        match program.objective() {
            Some(objective) => {
                let direction =
                    if objective.sense == Sense::Maximize { Direction::Up } else { Direction::Down };
                let must_hold_back = self.structure.range(objective.value).oriented(direction).above;
                self.read(objective.value, Some(direction).filter(|_| !must_hold_back));
            }
            None if all_solutions => {
                program.shown().iter().for_each(|&var| self.read(Operand::Var(var), None))
            }
            None => {}
        }
    }

    /// Notes a reader that wants the operand to move in `direction`, or either way.
    fn read(&mut self, operand: Operand, direction: Option<Direction>) {
        let Some(node) = self.structure.node(operand) else { return };
        let usage = &mut self.usage[node as usize];
        usage.readers = usage.readers.saturating_add(1);
        match direction {
            Some(direction) => usage.wanted[direction as usize] = true,
            None => usage.wanted = [true; 2],
        }
    }

    fn assert(&mut self, operand: Operand, holds: bool) {
        if let (Operand::Def(_), Some(node)) = (operand, self.structure.node(operand)) {
            self.usage[node as usize].fact.get_or_insert(holds);
        }
    }

    fn read_operands(&mut self, node: Node, is_cyclic: bool) {
        let (structure, Usage { wanted, fact, .. }) = (self.structure, self.usage[node as usize]);
        let direction = match (wanted, structure.item(node)) {
            ([true, true], _) => None,
            ([false, false], Item::Var(var)) => Some(structure.direction(var)),
            ([up, _], _) => Some(if up { Direction::Up } else { Direction::Down }),
        };
        let op = match structure.item(node) {
            Item::Def(def) if let Definition::Apply { op, .. } = structure.program.definition(def) => {
                Some(op)
            }
            _ => None,
        };
        // The value that each operand has, if the node has this one.
        let passed_on = |holds: bool| match op {
            Some(Op::And) if holds => Some(true),
            Some(Op::Or) if !holds => Some(false),
            Some(Op::Not) => Some(!holds),
            _ => None,
        };
        let usage = &mut self.usage[node as usize];
        let inlined = usage.conjunct.filter(|_| usage.readers == 1 && !is_cyclic).and_then(passed_on);
        usage.is_inlined = inlined.is_some();
        let conjunct = inlined.or_else(|| passed_on(op != Some(Op::Or))).filter(|_| !is_cyclic);
        structure.each_operand(node, |operand, polarity| {
            self.read(operand, direction.and_then(|direction| follow(direction, polarity)));
            fact.and_then(passed_on).into_iter().for_each(|holds| self.assert(operand, holds));
            structure
                .node(operand)
                .into_iter()
                .for_each(|node| self.usage[node as usize].conjunct = conjunct);
        });
    }

    /// The occurrences of a cyclic component that needs no search variables.
    fn implicit(&self, component: Component<'_>) -> Option<Vec<Occurrence>> {
        let occurrences = self.structure.positive(component)?;
        let qualifies = |&(node, direction): &Occurrence| {
            let (usage, range) = (self.usage[node as usize], self.structure.ranges[node as usize]);
            let is_read_well = match self.structure.item(node) {
                Item::Var(_) => !usage.wanted[1 - direction as usize],
                Item::Def(_) => !usage.is_output,
            };
            is_read_well && range.is_bounded() && !range.can_fail && !range.partial
        };
        // Booleans cost little in the engine, and their completion propagates from heads to bodies.
        let is_numeric = |var| self.structure.range(Operand::Var(var)).whole() != Interval::BOOLEAN;
        let is_read = |var: VarId| self.usage[var.index()].is_output;
        let mut variables = self.structure.variables(component);
        let gains = variables.clone().any(is_numeric) || !variables.any(is_read);
        (gains && occurrences.iter().all(qualifies)).then_some(occurrences)
    }
}
