//! Turning leaves into the costs of arcs, and the way back from arcs to leaves.
//!
//! In a derivation each atom has one *source* arc, and sources form no cycle. So of two arcs that would
//! support each other, at most one is a source, and each can bear the whole price of a leaf that both
//! need. On a Steiner tree this turns the undirected cut relaxation, which may be half the optimum, into
//! the bidirected one, which is rarely off by more than a percent.

use bfasp_program::Lists;

use super::extract::{Extraction, Meaning};
use super::{Arc, ArcId, Atom, Literal};

/// A set of leaves, as an entry of a [`Ledger`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin(u32);

impl Origin {
    pub(crate) const NONE: Origin = Origin(0);
}

/// Sets of leaves. Entry 0 is empty, then comes one for each leaf, and then unions of earlier entries.
#[derive(Clone, Default)]
pub(crate) struct Ledger {
    /// Each with whether it has a price.
    leaves: Vec<(Literal, bool)>,
    unions: Vec<[Origin; 2]>,
}

impl Ledger {
    pub(crate) fn join(&mut self, a: Origin, b: Origin) -> Origin {
        if a == Origin::NONE || b == Origin::NONE || a == b {
            return Origin(a.0.max(b.0));
        }
        self.unions.push([a, b]);
        Origin((self.leaves.len() + self.unions.len()) as u32)
    }

    /// The leaf, if the set is one.
    pub(crate) fn leaf(&self, origin: Origin) -> Option<Literal> {
        Some(self.leaves.get((origin.0 as usize).checked_sub(1)?)?.0)
    }

    pub(crate) fn mark(&self) -> usize {
        self.unions.len()
    }

    /// Forgets the unions since a mark.
    pub(crate) fn rewind(&mut self, mark: usize) {
        self.unions.truncate(mark);
    }

    /// For each leaf, whether one of these sets holds it.
    pub(crate) fn expand(&self, mut pending: Vec<Origin>) -> Vec<bool> {
        let mut is_held = vec![false; 1 + self.leaves.len() + self.unions.len()];
        while let Some(Origin(entry)) = pending.pop() {
            if !std::mem::replace(&mut is_held[entry as usize], true)
                && let Some(union) = (entry as usize).checked_sub(1 + self.leaves.len())
            {
                pending.extend(self.unions[union]);
            }
        }
        is_held[1..=self.leaves.len()].to_vec()
    }

    /// The leaves that are chosen, those with a price last.
    pub(crate) fn literals(&self, chosen: &[bool]) -> impl Iterator<Item = Literal> {
        let chosen =
            self.leaves.iter().zip(chosen).filter(|&(_, &is_chosen)| is_chosen).map(|(&leaf, _)| leaf);
        let (free, priced): (Vec<_>, Vec<_>) = chosen.partition(|&(_, has_price)| !has_price);
        free.into_iter().chain(priced).map(|(literal, _)| literal)
    }

    /// Tells of each set whether all its leaves with a price are chosen.
    pub(crate) fn within(&self, chosen: &[bool]) -> impl Fn(Origin) -> bool + use<> {
        let leaves =
            self.leaves.iter().zip(chosen).map(|(&(_, has_price), &is_chosen)| is_chosen || !has_price);
        let mut is_within: Vec<_> = std::iter::once(true).chain(leaves).collect();
        for parts in &self.unions {
            is_within.push(parts.iter().all(|part| is_within[part.0 as usize]));
        }
        move |origin| is_within.get(origin.0 as usize) == Some(&true)
    }
}

impl Extraction<'_> {
    /// By atom, the arcs that have it for a tail.
    pub(super) fn readers(&self) -> Lists<ArcId> {
        let tails = (self.arcs.iter().zip((0..).map(ArcId)))
            .flat_map(|(arc, id)| arc.atoms().map(move |atom| (atom.index(), id)));
        Lists::grouped(self.meanings.len(), tails)
    }

    /// Takes the leaves out of the arcs' tails, or gives them arcs of their own. An arc gets at most one
    /// leaf with a price. The only leaves that two arcs get are those of which one at most is a source.
    pub(crate) fn price_leaves(&mut self, price: impl Fn(Literal) -> i64) -> Ledger {
        let mut is_goal = vec![false; self.meanings.len()];
        self.goals.iter().for_each(|&goal| is_goal[goal] = true);
        let readers = self.readers();
        let (mut ledger, mut leaves) = (Ledger::default(), Vec::new());
        for (&meaning, atom) in self.meanings.iter().zip((0..).map(Atom)) {
            if let Meaning::Leaf(literal) = meaning {
                ledger.leaves.push((literal, price(literal) > 0));
                leaves.push((atom, price(literal), Origin(ledger.leaves.len() as u32)));
            }
        }
        let (mut has_price, mut unplaced) = (vec![false; self.arcs.len()], Vec::new());
        for (leaf, cost, origin) in leaves {
            let readers = readers.get(leaf.index());
            let is_plain = |&id: &ArcId| self.arcs[id].is_conjunction() && !has_price[id];
            let needs_head_of =
                |a: ArcId, b: ArcId| self.arcs[a].atoms().any(|atom| atom == self.arcs[b].head);
            let is_exclusive = match *readers {
                [a, b] => needs_head_of(a, b) && needs_head_of(b, a),
                _ => readers.len() == 1,
            };
            if is_goal[leaf] || (cost > 0 && !(is_exclusive && readers.iter().all(is_plain))) {
                unplaced.push((leaf, cost, origin));
                continue;
            }
            for &id in readers {
                let arc = &mut self.arcs[id];
                grant(arc, leaf);
                (arc.cost, arc.origin) = (arc.cost + cost, ledger.join(arc.origin, origin));
                has_price[id] |= cost > 0;
            }
        }
        for (leaf, cost, origin) in unplaced {
            let readers = readers.get(leaf.index());
            let head = readers.first().map(|&id| self.arcs[id].head);
            let is_alike = |&id: &ArcId| Some(self.arcs[id].head) == head && self.arcs[id].is_conjunction();
            match head.filter(|_| !is_goal[leaf] && readers.iter().all(is_alike)) {
                // The price of a node: it is paid after any of the arcs into it.
                Some(head) => {
                    let entrance = self.add_atom(Meaning::Inner);
                    for &id in readers {
                        grant(&mut self.arcs[id], leaf);
                        self.arcs[id].head = entrance;
                    }
                    self.arcs.push(Arc::plain(entrance, head, cost, origin));
                }
                None => self.arcs.push(Arc::plain(Extraction::ROOT, leaf, cost, origin)),
            }
        }
        self.arcs = self.arcs.drain(..).filter_map(|arc| arc.tidied(Extraction::ROOT)).collect();
        ledger
    }
}

fn grant(arc: &mut Arc, leaf: Atom) {
    arc.tails.iter_mut().filter(|tail| tail.atom == leaf).for_each(|tail| tail.atom = Extraction::ROOT);
}
