//! Purchases that build on each other, and purchases that are of use in one place only.
//!
//! Under `hears[b] <- hears[a] /\ power[a] >= need[a, b]`, each step of `power[a]` needs the one below, and none is
//! of use until `hears[a]`. So the steps become a path from that atom, and each rule an arc with one tail. The
//! graph is then one of a Steiner arborescence, whose cuts say far more than the landmarks of the rules as written.

use bfasp_program::Lists;
use rustc_hash::FxHashMap;

use super::extract::Extraction;
use super::{Arc, ArcId, Atom, Literal};

/// Those of the implications that form paths: no two share a cause or an effect, and none lies on a cycle.
pub(super) fn chains(implications: &[(Literal, Literal)]) -> FxHashMap<Literal, Literal> {
    let mut degrees = FxHashMap::<Literal, [u32; 2]>::default();
    for &(cause, effect) in implications {
        degrees.entry(cause).or_default()[0] += 1;
        degrees.entry(effect).or_default()[1] += 1;
    }
    let is_link = |(cause, effect): &(Literal, Literal)| degrees[cause][0] == 1 && degrees[effect][1] == 1;
    let links: FxHashMap<_, _> = implications.iter().copied().filter(is_link).collect();
    let is_top = |cause: &&Literal| degrees[*cause][1] == 0;
    let link = |cause: &Literal| Some((*cause, *links.get(cause)?));
    let tops = links.keys().filter(is_top);
    tops.flat_map(|top| std::iter::successors(link(top), |(_, effect)| link(effect))).collect()
}

impl Extraction<'_> {
    /// Makes each purchase wait for the atoms that all its uses need, which those then no longer ask for. That
    /// changes no derivation of a goal, nor of an atom that is `claimed`.
    pub(crate) fn anchor_purchases(&mut self, claimed: impl Iterator<Item = Atom>) {
        let count = self.meanings.len();
        let (mut is_wanted, mut entering) = (vec![false; count], vec![0u32; count]);
        claimed.chain(self.goals.iter().copied()).for_each(|atom| is_wanted[atom] = true);
        self.arcs.iter().for_each(|arc| entering[arc.head] += 1);
        let (readers, is_changed) = (self.readers(), vec![false; self.arcs.len()]);
        let mut survey = Survey { readers, is_wanted, entering, is_changed };
        for purchase in (0..self.arcs.len() as u32).map(ArcId) {
            let Arc { head, cost, origin, .. } = self.arcs[purchase];
            let is_purchase = cost > 0 && self.arcs[purchase].tail() == Some(Extraction::ROOT);
            let Some((uses, anchors)) = is_purchase.then(|| survey.anchors(&self.arcs, head)).flatten()
            else {
                continue;
            };
            for id in uses {
                let arc = &mut self.arcs[id];
                arc.tails.retain(|tail| !anchors.contains(&tail.atom));
                (arc.need, survey.is_changed[id]) = (arc.tails.len() as u32, true);
            }
            self.arcs[purchase] = Arc { cost, origin, ..Arc::conjunction(anchors, head) };
        }
    }
}

struct Survey {
    /// By atom. Those of a changed arc's tails are out of date.
    readers: Lists<ArcId>,
    is_wanted: Vec<bool>,
    entering: Vec<u32>,
    is_changed: Vec<bool>,
}

impl Survey {
    /// The arcs that use an atom or what only it leads to, and the other atoms that they all need.
    fn anchors(&self, arcs: &[Arc], bought: Atom) -> Option<(Vec<ArcId>, Vec<Atom>)> {
        let (mut pending, mut uses, mut anchors) = (vec![bought], Vec::new(), None::<Vec<Atom>>);
        while let Some(atom) = pending.pop() {
            (!self.is_wanted[atom] && self.entering[atom] == 1).then_some(())?;
            for &id in self.readers.get(atom.index()) {
                let arc = &arcs[id.index()];
                (!self.is_changed[id] && arc.is_conjunction()).then_some(())?;
                if arc.tail().is_some() {
                    pending.push(arc.head);
                    continue;
                }
                let anchors = anchors.get_or_insert_with(|| arc.atoms().collect());
                anchors.retain(|&anchor| anchor != atom && arc.atoms().any(|tail| tail == anchor));
                anchors.first()?;
                uses.push(id);
            }
        }
        Some((uses, anchors?))
    }
}
