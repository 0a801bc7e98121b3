//! Landmarks that a fractional choice of the arcs does not meet.
//!
//! Minimum cuts find them wherever arcs have one tail. Elsewhere they are also what is left when arcs are
//! opened, widest first, unless that would derive the goal (Haslum, Slaney and Thiébaux, 2012).
//!
//! Floating point only steers the search. Each landmark is read off an unfounded set, so it is valid.

use bfasp_program::Lists;
use rand::Rng;
use rand::seq::SliceRandom;

use super::{ArcId, Atom, Closure, Combine, Depths, Graph, Link};

/// Less room than this is none.
const SHUT: f64 = 1e-6;
/// A landmark that the point misses by less is not worth having.
const MARGIN: f64 = 1e-3;
/// How many cuts, one behind the other, a goal gives at once.
const NESTED_CUTS: usize = 3;
/// Once a landmark has been found, the search ends after this many passes over the graph.
const MOST_PASSES: u64 = 150;
/// Trimming a cut takes a pass over the graph, so it ends after this much work for each unit of that.
const TRIMMINGS: u64 = 200;

/// An atom, and how much of a derivation the point asks for.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) atom: Atom,
    pub(crate) amount: f64,
}

/// Landmarks, each with the position of its target. `openings` is by arc, and infinite for one that is
/// always open; no such arc is in a landmark. One is found if the point is integral and claims too much.
pub(crate) fn violated_landmarks(
    graph: &Graph,
    openings: &[f64],
    targets: &[Target],
    random: &mut impl Rng,
    work: &mut u64,
) -> Vec<(usize, Vec<ArcId>)> {
    let mut closure = Closure::new(graph, |arc| openings[arc.index()] > 1.0 - SHUT);
    let mut order: Vec<_> = (0..targets.len())
        .filter(|&at| targets[at].amount > MARGIN && !closure.has(targets[at].atom))
        .collect();
    order.shuffle(random);
    order.sort_by_key(|&at| std::cmp::Reverse((targets[at].amount / MARGIN).round() as u32));
    let (mut found, limit) = (Vec::new(), 4 * MOST_PASSES * graph.size.max(1000));
    if !graph.is_plain && !order.is_empty() {
        by_opening(
            graph,
            &mut closure,
            openings,
            order.iter().map(|&at| (at, targets[at])),
            random,
            limit,
            &mut found,
        );
    }
    if !order.is_empty() && (graph.is_plain || found.len() < order.len().min(8)) {
        let mut flow = Flow::new(graph, &closure, openings);
        for at in order {
            if found.is_empty() || flow.work < limit {
                found.extend(flow.cuts(targets[at]).into_iter().map(|cut| (at, cut)));
            }
        }
        *work += flow.work;
    }
    *work += closure.work;
    found
}

fn by_opening(
    graph: &Graph,
    closure: &mut Closure,
    openings: &[f64],
    targets: impl Iterator<Item = (usize, Target)>,
    random: &mut impl Rng,
    limit: u64,
    found: &mut Vec<(usize, Vec<ArcId>)>,
) {
    let closed = graph.arc_ids().filter(|arc| openings[arc.index()] <= 1.0 - SHUT);
    let (mut ajar, mut shut): (Vec<_>, Vec<_>) = closed.partition(|arc| openings[arc.index()] > SHUT);
    shut.shuffle(random);
    let (start, mut is_cut_off) = (closure.mark(), graph.per_atom(false));
    for (at, Target { atom, amount }) in targets {
        if is_cut_off[atom] || (closure.work > limit && !found.is_empty()) {
            continue;
        }
        ajar.sort_by_cached_key(|arc| (-1e6 * openings[arc.index()] * random.random_range(0.8..1.0)) as i64);
        closure.is_fatal[atom] = true;
        let (mut landmark, mut total) = (Vec::new(), 0.0);
        for &arc in ajar.iter().chain(&shut) {
            let mark = closure.mark();
            if !closure.open(arc) {
                closure.undo(mark);
                closure.is_fatal[graph.arcs[arc].head] = true;
                landmark.push(arc);
                total += openings[arc.index()];
                if total > amount - MARGIN {
                    break;
                }
            }
        }
        if total <= amount - MARGIN {
            graph.atoms().for_each(|atom| is_cut_off[atom] |= !closure.has(atom));
            found.push((at, landmark));
        }
        closure.is_fatal.fill(false);
        closure.undo(start);
        closure.work += 60 * ajar.len() as u64 + graph.size / 16;
    }
}

/// Flows backward from each target, over the arcs that are ajar, each with one tail standing for all.
struct Flow<'a> {
    graph: &'a Graph,
    openings: &'a [f64],
    /// By arc.
    tails: Vec<Atom>,
    carried: Vec<f64>,
    entering: Lists<Link>,
    leaving: Lists<Link>,
    /// Where flow ends: what is wholly derived, and earlier targets, which ask for no less.
    is_sink: Vec<bool>,
    /// By atom: the last search that came to it, and by which arc.
    arrivals: Vec<(u32, Option<ArcId>)>,
    search: u32,
    /// Whether an arc that is always open could make a cut larger than it need be.
    has_free_arcs: bool,
    trimming_work: u64,
    work: u64,
}

impl<'a> Flow<'a> {
    fn new(graph: &'a Graph, derived: &Closure, openings: &'a [f64]) -> Flow<'a> {
        let mut work = 10 * graph.size;
        let tails: Vec<_> = if graph.is_plain {
            graph.arcs.iter().map(|arc| arc.tails[0].atom).collect()
        } else {
            let costs: Vec<_> =
                openings.iter().map(|opening| (1000.0 * (1.0 - opening).max(0.0)) as i64).collect();
            let depths = Depths::new(graph, graph.root, &costs, Combine::Sum, &mut work);
            let tail =
                |arc: ArcId| depths.blockers(graph, arc).next().filter(|_| graph.arcs[arc].is_conjunction());
            graph.arc_ids().map(|arc| tail(arc).unwrap_or(graph.root)).collect()
        };
        let ajar: Vec<_> = graph.arc_ids().filter(|arc| openings[arc.index()] > SHUT).collect();
        let link = |from: Atom, arc, other| (from.index(), Link { arc, other, weight: 1 });
        let count = graph.is_goal.len();
        Flow {
            entering: Lists::grouped(
                count,
                ajar.iter().map(|&arc| link(graph.arcs[arc].head, arc, tails[arc])),
            ),
            leaving: Lists::grouped(
                count,
                ajar.iter().map(|&arc| link(tails[arc], arc, graph.arcs[arc].head)),
            ),
            is_sink: graph.atoms().map(|atom| derived.has(atom)).collect(),
            carried: vec![0.0; tails.len()],
            arrivals: graph.per_atom((0, None)),
            search: 0,
            has_free_arcs: openings.contains(&f64::INFINITY),
            trimming_work: 0,
            graph,
            openings,
            tails,
            work,
        }
    }

    fn cuts(&mut self, Target { atom, mut amount }: Target) -> Vec<Vec<ArcId>> {
        let (mut zone, mut sources, mut cuts, mut used) = (vec![atom], 1, Vec::new(), Vec::new());
        while amount > MARGIN
            && cuts.len() < NESTED_CUTS
            && !zone[..sources].iter().any(|&atom| self.is_sink[atom])
        {
            zone.truncate(sources);
            if let Some(sink) = self.explore(&mut zone) {
                amount -= self.augment(sink, amount, &mut used);
                continue;
            }
            let in_zone = |atom: Atom| self.arrivals[atom].0 == self.search;
            let entering = zone.iter().flat_map(|&atom| self.graph.entering(atom)).map(|link| link.arc);
            let mut cut: Vec<_> = entering.inspect(|_| self.work += 10).collect();
            cut.retain(|&arc| self.graph.arcs[arc].fires(|tail| !in_zone(tail)));
            // The next cut lies behind this one.
            zone.extend(cut.iter().map(|&arc| self.tails[arc]));
            sources = zone.len();
            if self.has_free_arcs && self.trimming_work < TRIMMINGS * self.graph.size {
                let outside = Closure::new(self.graph, |arc| !in_zone(self.graph.arcs[arc].head));
                cut.retain(|&arc| self.graph.arcs[arc].fires(|tail| outside.has(tail)));
                (self.work, self.trimming_work) =
                    (self.work + outside.work, self.trimming_work + outside.work);
            }
            debug_assert!(cut.iter().all(|arc| self.openings[arc.index()].is_finite()));
            cuts.push(cut);
        }
        used.into_iter().for_each(|arc| self.carried[arc] = 0.0);
        self.is_sink[atom] = true;
        cuts
    }

    /// Adds to the zone what has room to send flow into it, and stops at a sink.
    fn explore(&mut self, zone: &mut Vec<Atom>) -> Option<Atom> {
        self.search += 1;
        zone.iter().for_each(|&atom| self.arrivals[atom] = (self.search, None));
        for next in 0.. {
            let atom = zone.get(next)?.index();
            let onward = self.entering.get(atom).iter();
            let onward =
                onward.filter(|link| self.openings[link.arc.index()] - self.carried[link.arc] > SHUT);
            for link in
                onward.chain(self.leaving.get(atom).iter().filter(|link| self.carried[link.arc] > SHUT))
            {
                if self.arrivals[link.other].0 != self.search {
                    self.arrivals[link.other] = (self.search, Some(link.arc));
                    if self.is_sink[link.other] {
                        return Some(link.other);
                    }
                    zone.push(link.other);
                }
            }
            self.work += 20 + 8 * self.entering.get(atom).len() as u64;
        }
        None
    }

    fn augment(&mut self, mut atom: Atom, mut amount: f64, used: &mut Vec<ArcId>) -> f64 {
        let mut path = Vec::new();
        while let Some(arc) = self.arrivals[atom].1 {
            let undoes = self.tails[arc] != atom;
            let carried = self.carried[arc];
            amount = amount.min(if undoes { carried } else { self.openings[arc.index()] - carried });
            atom = if undoes { self.tails[arc] } else { self.graph.arcs[arc].head };
            path.push((arc, undoes));
        }
        for (arc, undoes) in path {
            self.carried[arc] += if undoes { -amount } else { amount };
            used.push(arc);
        }
        amount
    }
}
