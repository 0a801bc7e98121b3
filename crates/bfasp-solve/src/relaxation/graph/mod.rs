//! Boolean rules as a directed hypergraph, in which a justification is a derivation from the root.
//!
//! An *atom* is derived by any arc into it, once enough of that arc's tails are. Arcs may have a cost, and
//! some atoms are *goals*. With one tail to each arc, deriving the goals cheaply is the Steiner
//! arborescence problem; with several it is delete-free planning (Bonet and Helmert, 2010).
//!
//! A *landmark* is a set of arcs of which every derivation of some goal uses one: the arcs that enter an
//! unfounded set. Dual ascent and the linear relaxation both bound the cost by landmarks.
//!
//! Invariants: every arc has a tail and a cost that is not negative. In an undirected graph every arc has
//! one tail, arcs `2e` and `2e + 1` are the two ways along edge `e`, and the root is a goal like any other.

mod closure;
mod depths;
mod dual;
mod extract;
mod greedy;
mod ladders;
mod landmarks;
mod leaves;
mod literal;

use std::ops::{Index, IndexMut};

use bfasp_program::Lists;
use smallvec::{SmallVec, smallvec};

pub(crate) use self::closure::Closure;
pub(crate) use self::depths::{Combine, Depths, FAR};
pub(crate) use self::dual::{Dual, ascend};
pub(crate) use self::extract::{Extraction, Meaning};
pub(crate) use self::greedy::greedy;
pub(crate) use self::landmarks::{Target, violated_landmarks};
pub(crate) use self::leaves::{Ledger, Origin};
pub(crate) use self::literal::{Form, Literal};

/// Declares a number that indexes vectors.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        impl $name {
            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> Index<$name> for Vec<T> {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<$name> for Vec<T> {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}

id! {
    /// Something that may be derived.
    Atom
}

id! {
    /// The position of an arc.
    ArcId
}

impl ArcId {
    /// The other way along an undirected edge.
    pub(crate) fn twin(self) -> ArcId {
        ArcId(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tail {
    pub(crate) atom: Atom,
    pub(crate) weight: u32,
}

/// `head <- the weights of the derived tails add up to need`, for a price.
#[derive(Clone, Debug)]
pub(crate) struct Arc {
    pub(crate) tails: SmallVec<[Tail; 2]>,
    pub(crate) need: u32,
    pub(crate) head: Atom,
    pub(crate) cost: i64,
    /// What using it asks of the program's decisions.
    pub(crate) origin: Origin,
}

impl Arc {
    pub(crate) fn plain(tail: Atom, head: Atom, cost: i64, origin: Origin) -> Arc {
        Arc { tails: smallvec![Tail { atom: tail, weight: 1 }], need: 1, head, cost, origin }
    }

    /// A free arc that needs all of these atoms.
    pub(crate) fn conjunction(atoms: impl IntoIterator<Item = Atom>, head: Atom) -> Arc {
        let tails: SmallVec<_> = atoms.into_iter().map(|atom| Tail { atom, weight: 1 }).collect();
        Arc { need: tails.len() as u32, tails, head, cost: 0, origin: Origin::NONE }
    }

    /// The tail, if there is just one.
    #[inline]
    pub(crate) fn tail(&self) -> Option<Atom> {
        (self.tails.len() == 1).then(|| self.tails[0].atom)
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = Atom> + Clone {
        self.tails.iter().map(|tail| tail.atom)
    }

    /// Whether it needs all its tails.
    pub(crate) fn is_conjunction(&self) -> bool {
        self.need as usize == self.tails.len() && self.tails.iter().all(|tail| tail.weight == 1)
    }

    /// Whether the tails that hold are enough.
    #[inline]
    pub(crate) fn fires(&self, holds: impl Fn(Atom) -> bool) -> bool {
        let weights = self.tails.iter().filter(|tail| holds(tail.atom)).map(|tail| u64::from(tail.weight));
        weights.sum::<u64>() >= self.need.into()
    }

    /// The same condition with each tail once, the root only alone, and no weight higher than it need be.
    /// `None` if the arc can never be the first to derive its head.
    pub(crate) fn tidied(mut self, root: Atom) -> Option<Arc> {
        if let [Tail { atom, weight: 1 }] = self.tails[..]
            && self.need == 1
        {
            return (atom != self.head).then_some(self);
        }
        let granted = self.tails.iter().filter(|tail| tail.atom == root).map(|tail| tail.weight);
        let need = granted.fold(self.need, u32::saturating_sub);
        if need == 0 {
            return (root != self.head).then(|| Arc::plain(root, self.head, self.cost, self.origin));
        }
        self.tails.retain(|tail| tail.atom != root && tail.atom != self.head);
        self.tails.sort_unstable();
        self.tails.dedup_by(|next, first| {
            (next.atom == first.atom)
                .then(|| first.weight = first.weight.saturating_add(next.weight))
                .is_some()
        });
        self.tails.iter_mut().for_each(|tail| tail.weight = tail.weight.min(need));
        let weights = self.tails.iter().map(|tail| u64::from(tail.weight));
        let spare = weights.clone().sum::<u64>().checked_sub(need.into())?;
        self.need = need;
        if weights.min()? > spare {
            self.tails.iter_mut().for_each(|tail| tail.weight = 1);
            self.need = self.tails.len() as u32;
        }
        Some(self)
    }
}

/// An arc as seen from one of its atoms.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) arc: ArcId,
    /// The head of an arc that leaves, or the first tail of one that enters.
    pub(crate) other: Atom,
    pub(crate) weight: u32,
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub(crate) root: Atom,
    pub(crate) arcs: Vec<Arc>,
    /// By atom. The root is a goal.
    pub(crate) is_goal: Vec<bool>,
    pub(crate) goals: Vec<Atom>,
    /// Whether every arc has one tail.
    pub(crate) is_plain: bool,
    pub(crate) is_undirected: bool,
    /// The atoms and the tails of all arcs: about how many steps one pass takes.
    pub(crate) size: u64,
    entering: Lists<Link>,
    leaving: Lists<Link>,
}

impl Graph {
    pub(crate) fn new(root: Atom, arcs: Vec<Arc>, mut is_goal: Vec<bool>, is_undirected: bool) -> Graph {
        debug_assert!(arcs.iter().all(|arc| arc.cost >= 0 && arc.need > 0 && arc.fires(|_| true)));
        debug_assert!(!is_undirected || arcs.chunks(2).all(|ways| ways[0].tail() == Some(ways[1].head)));
        is_goal[root] = true;
        let numbered = arcs.iter().zip((0..).map(ArcId));
        let entering = (numbered.clone())
            .map(|(arc, id)| (arc.head.index(), Link { arc: id, other: arc.tails[0].atom, weight: 1 }));
        let leaving = numbered.flat_map(|(arc, id)| {
            let link = move |tail: &Tail| Link { arc: id, other: arc.head, weight: tail.weight };
            arc.tails.iter().map(move |tail| (tail.atom.index(), link(tail)))
        });
        let tails: usize = arcs.iter().map(|arc| arc.tails.len()).sum();
        Graph {
            root,
            goals: (0..is_goal.len() as u32).map(Atom).filter(|&atom| is_goal[atom]).collect(),
            is_plain: tails == arcs.len(),
            is_undirected,
            size: (tails + is_goal.len()) as u64,
            entering: Lists::grouped(is_goal.len(), entering),
            leaving: Lists::grouped(is_goal.len(), leaving),
            is_goal,
            arcs,
        }
    }

    pub(crate) fn atoms(&self) -> impl DoubleEndedIterator<Item = Atom> + Clone + use<> {
        (0..self.is_goal.len() as u32).map(Atom)
    }

    pub(crate) fn arc_ids(&self) -> impl Iterator<Item = ArcId> + Clone + use<> {
        (0..self.arcs.len() as u32).map(ArcId)
    }

    /// A table with an entry for each atom.
    pub(crate) fn per_atom<T: Clone>(&self, value: T) -> Vec<T> {
        vec![value; self.is_goal.len()]
    }

    pub(crate) fn costs(&self) -> Vec<i64> {
        self.arcs.iter().map(|arc| arc.cost).collect()
    }

    #[inline]
    pub(crate) fn entering(&self, atom: Atom) -> &[Link] {
        self.entering.get(atom.index())
    }

    #[inline]
    pub(crate) fn leaving(&self, atom: Atom) -> &[Link] {
        self.leaving.get(atom.index())
    }
}
