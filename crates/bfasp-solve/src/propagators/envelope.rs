//! The half of `max`, `if` and array look-up that no single inequality states.

use crate::engine::{Conflict, Context, Lit, Propagator, Shifted, Trail, View};

/// The note for the result's upper bound. Other notes name the one case that was left.
const HIGHEST: u32 = u32::MAX;
const NO_CASE: u32 = u32::MAX - 1;

/// In some case, the condition holds and the result is at most the value.
#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    result: Shifted,
    cases: Vec<(Lit, Shifted)>,
    /// A case that reached the result's upper bound and another that reached its lower one.
    /// While they still do, nothing follows.
    witnesses: [usize; 2],
}

impl Envelope {
    pub(crate) fn new(result: Shifted, cases: Vec<(Lit, Shifted)>) -> Envelope {
        Envelope { result, cases, witnesses: [0, 0] }
    }

    fn reaches(&self, case: usize, value: i64, trail: &Trail) -> bool {
        self.cases
            .get(case)
            .is_some_and(|&(condition, bound)| !trail.is_false(condition) && bound.upper(trail) >= value)
    }
}

impl Propagator for Envelope {
    fn watches(&self) -> Vec<View> {
        let cases = self.cases.iter().flat_map(|&(condition, bound)| [-condition.view(), -bound.view]);
        cases.chain([self.result.view]).collect()
    }

    fn propagate(&mut self, context: &mut Context<'_>, _: &[u32]) -> Result<(), Conflict> {
        let (lower, upper) = (self.result.lower(context), self.result.upper(context));
        let [first, second] = self.witnesses;
        if first != second && self.reaches(first, upper, context) && self.reaches(second, lower, context) {
            return Ok(());
        }
        let (mut best, mut other) = (None::<(i64, usize)>, None);
        for case in (first..self.cases.len()).chain(0..first) {
            *context.work += 1;
            if self.reaches(case, lower, context) {
                let reach = self.cases[case].1.upper(context);
                if best.is_none_or(|(highest, _)| reach > highest) {
                    other = best.replace((reach, case)).map(|(_, beaten)| beaten);
                } else {
                    other = Some(case);
                }
                if other.is_some() && best.is_some_and(|(highest, _)| highest >= upper) {
                    break;
                }
            }
        }
        let Some((highest, case)) = best else { return context.set_lazily(Lit::FALSE, NO_CASE) };
        self.witnesses = [case, other.unwrap_or(case)];
        let mut infer =
            |lit, note| if context.is_progress(lit) { context.set_lazily(lit, note) } else { Ok(()) };
        if other.is_none() {
            let (condition, bound) = self.cases[case];
            infer(condition, case as u32)?;
            infer(bound.at_least(lower), case as u32)?;
        }
        infer(self.result.at_most(highest), HIGHEST)
    }

    fn explain(&mut self, lit: Lit, note: u32, (trail, position): (&Trail, usize), out: &mut Vec<Lit>) {
        let held = |lit: Lit| trail.lower_before(lit.view(), position) >= lit.value();
        let least =
            if note == HIGHEST { (!lit).value() } else { trail.lower_before(self.result.view, position) };
        if note != HIGHEST {
            out.push(self.result.view.at_least(least));
        }
        for (&(condition, bound), _) in self.cases.iter().zip(0..).filter(|&(_, case)| case != note) {
            let too_low = !bound.at_least(least + self.result.offset);
            out.push(if !trail.holds_at_root(too_low) && held(!condition) { !condition } else { too_low });
        }
    }

    #[cfg(feature = "check-explanations")]
    fn refutes(&self, bounds: &mut Trail) -> bool {
        crate::engine::fails_from_scratch(self.clone(), bounds)
    }
}
