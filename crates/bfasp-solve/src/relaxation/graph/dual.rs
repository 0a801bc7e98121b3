//! Dual ascent: a bound from landmarks, each of which takes what it adds off the costs of its arcs.
//!
//! The atoms from which a goal follows at no reduced cost form an unfounded set, its *zone*, and the arcs
//! that enter it are a landmark. With one tail to each arc this is Wong's method (1984), here with the lazy
//! queue of Pajor, Uchoa and Werneck (2018). With several, the zone grows through the deepest tails, which
//! is LM-cut (Helmert and Domshlak, 2009).
//!
//! Invariant: any arcs that derive the goals cost at least `bound` plus their own reduced costs, and no
//! reduced cost is negative. That holds after every step, so the ascent may stop at any time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bfasp_program::Interrupt;

use super::{ArcId, Atom, Combine, Depths, FAR, Graph, Link};

const LONGEST_ASCENT: u64 = 1_000_000_000;
/// No more landmarks are kept once they hold this many arcs in all.
const MOST_KEPT: usize = 2_000_000;

pub(crate) struct Dual {
    pub(crate) root: Atom,
    /// [`FAR`] if some goal cannot be derived.
    pub(crate) bound: i64,
    pub(crate) reduced: Vec<i64>,
    pub(crate) landmarks: Vec<Vec<ArcId>>,
    /// How many more arcs `landmarks` may hold.
    room: usize,
    pub(crate) work: u64,
    /// It stops after this much.
    pub(crate) most_work: u64,
}

impl Dual {
    /// A start from these costs. Only an undirected graph may have another root than its own.
    pub(crate) fn new(root: Atom, costs: Vec<i64>) -> Dual {
        Dual {
            root,
            bound: 0,
            work: 3 * costs.len() as u64,
            reduced: costs,
            landmarks: Vec::new(),
            room: 0,
            most_work: LONGEST_ASCENT,
        }
    }

    pub(crate) fn keeping_landmarks(self) -> Dual {
        Dual { room: MOST_KEPT, ..self }
    }

    fn raise(&mut self, landmark: impl ExactSizeIterator<Item = ArcId> + Clone) {
        let gain = landmark.clone().map(|arc| self.reduced[arc]).min().unwrap_or(FAR);
        debug_assert!(gain > 0);
        landmark.clone().for_each(|arc| self.reduced[arc] -= gain);
        self.bound = (self.bound + gain).min(FAR);
        self.work += 20 + 5 * landmark.len() as u64;
        if let Some(room) = self.room.checked_sub(landmark.len() + 1) {
            self.room = room;
            self.landmarks.push(landmark.collect());
        }
    }
}

/// Raises the bound for these goals as far as it goes, or to `enough`. Ties go to the goals that come first.
pub(crate) fn ascend(
    graph: &Graph,
    goals: &[Atom],
    mut dual: Dual,
    enough: i64,
    interrupt: &Interrupt,
) -> Dual {
    debug_assert!(graph.is_undirected || dual.root == graph.root);
    let goes_on =
        |dual: &Dual| dual.bound < enough.min(FAR) && dual.work < dual.most_work && !interrupt.is_raised();
    if graph.is_plain {
        wong(graph, goals, &mut dual, goes_on);
    } else {
        while goes_on(&dual) && cut_deepest(graph, goals, &mut dual) {}
    }
    dual
}

/// The goal with the fewest arcs into its zone goes next. A goal rests once its zone holds another.
fn wong(graph: &Graph, goals: &[Atom], dual: &mut Dual, goes_on: impl Fn(&Dual) -> bool) {
    let (mut is_active, mut turns) = (graph.per_atom(false), graph.per_atom(0u64));
    goals.iter().chain([&dual.root]).for_each(|&goal| is_active[goal] = true);
    let others = goals.iter().enumerate().filter(|&(_, &goal)| goal != dual.root);
    let mut queue: BinaryHeap<_> =
        others.map(|(order, &goal)| Reverse((graph.entering(goal).len(), order, goal))).collect();
    let (mut turn, mut pending, mut cut) = (0, Vec::new(), Vec::<Link>::new());
    while let Some(Reverse((_, order, goal))) = queue.pop().filter(|_| goes_on(dual)) {
        turn += 1;
        cut.clear();
        pending.clear();
        pending.push(goal);
        'turn: while dual.bound < FAR {
            while let Some(atom) = pending.pop() {
                if std::mem::replace(&mut turns[atom], turn) == turn {
                    continue;
                }
                if is_active[atom] && atom != goal {
                    is_active[goal] = false;
                    break 'turn;
                }
                dual.work += 15 + 4 * graph.entering(atom).len() as u64;
                for &link in graph.entering(atom).iter().filter(|link| turns[link.other] != turn) {
                    if dual.reduced[link.arc] == 0 { pending.push(link.other) } else { cut.push(link) }
                }
            }
            cut.retain(|link| turns[link.other] != turn);
            let is_overtaken = queue.peek().is_some_and(|&Reverse((least, ..))| 4 * cut.len() > 5 * least);
            if is_overtaken || dual.work >= dual.most_work {
                queue.push(Reverse((cut.len(), order, goal)));
                break;
            }
            dual.raise(cut.iter().map(|link| link.arc));
            pending.extend(cut.iter().filter(|link| dual.reduced[link.arc] == 0).map(|link| link.other));
        }
    }
}

/// One landmark for the deepest goal. Returns false if every goal follows at no reduced cost.
fn cut_deepest(graph: &Graph, goals: &[Atom], dual: &mut Dual) -> bool {
    let depths = Depths::new(graph, dual.root, &dual.reduced, Combine::Max, &mut dual.work);
    let deepest = goals.iter().copied().min_by_key(|&goal| Reverse(depths.depth[goal]));
    let Some(goal) = deepest.filter(|&goal| depths.depth[goal] > 0) else { return false };
    let (mut in_zone, mut pending, mut cut) = (graph.per_atom(false), vec![goal], Vec::new());
    in_zone[goal] = true;
    while let Some(atom) = pending.pop() {
        dual.work += 15 * graph.entering(atom).len() as u64;
        for link in graph.entering(atom) {
            if dual.reduced[link.arc] > 0 {
                cut.push(link.arc);
            } else if graph.arcs[link.arc].fires(|tail| !in_zone[tail]) {
                let blockers = depths.blockers(graph, link.arc);
                pending.extend(blockers.filter(|&tail| !std::mem::replace(&mut in_zone[tail], true)));
            }
        }
    }
    debug_assert!(!in_zone[dual.root]);
    cut.retain(|&arc| graph.arcs[arc].fires(|tail| !in_zone[tail]));
    dual.raise(cut.into_iter());
    true
}
