//! Choices of the decisions that a fractional point suggests.

use super::demand::Claim;
use super::judge::Judge;
use super::model::Model;
use super::route::Step;
use super::row::Span;

/// Each decision at the integer nearest to the point.
pub(super) fn nearest(model: &Model, point: &[f64], spans: &[Span]) -> Vec<i64> {
    let rounded = |(value, span): (&f64, &Span)| (value.round() as i64).min(span.hi).max(span.lo);
    point.iter().zip(spans).take(model.decisions.len()).map(rounded).collect()
}

/// Gives each demand in turn, starting at `first`, a path that is cheap given the gates which the
/// point opens or earlier paths took. Gates on no path are shut.
pub(super) fn along_paths(model: &Model, point: &[f64], spans: &[Span], first: usize) -> Vec<i64> {
    let first_source = spans.len() - model.source_guards.len();
    let guard =
        |gate: usize| gate.checked_sub(first_source).map_or(gate, |source| model.source_guards[source]);
    let mut taken: Vec<bool> = spans.iter().map(|span| span.lo > 0).collect();
    let mut choice = nearest(model, point, spans);
    let (later, sooner) = model.demands.split_at(first % model.demands.len().max(1));
    for demand in sooner.iter().chain(later).filter(|demand| demand.amount(point) > 0.5) {
        let detour_price = match demand.claim {
            Claim::Length(_) => model.costs[demand.column].abs().max(1) as f64,
            Claim::Reached(_) => 0.0,
        };
        let price = |step: &Step| {
            let toll = match step.gate.map(guard).filter(|&gate| !taken[gate]) {
                Some(gate) if spans[gate].hi == 0 => f64::INFINITY,
                Some(gate) => (model.costs[gate].max(0) as f64 + 0.01) * (1.01 - point[gate]).max(0.0),
                None => 0.0,
            };
            toll + detour_price * step.detour as f64
        };
        demand.route.cheap_path(price).into_iter().for_each(|gate| taken[guard(gate)] = true);
    }
    let gates =
        model.demands.iter().flat_map(|demand| &demand.route.steps).filter_map(|step| step.gate.map(guard));
    for gate in gates.filter(|&gate| gate < model.decisions.len() && model.costs[gate] >= 0) {
        choice[gate] = taken[gate].into();
    }
    choice
}

/// Buys in full what the point buys any of, and more until that is a solution. Then gives back
/// what can be spared, beginning with what the point values least. Stops early past `work`.
pub(super) fn buy_and_trim(model: &Model, point: &[f64], judge: &mut Judge, work: u64) {
    let (spans, costs) = (&model.spans, &model.costs);
    let bought = |column: usize| {
        (point[column] - spans[column].lo as f64) / (spans[column].hi - spans[column].lo) as f64
    };
    let mut choice = nearest(model, point, spans);
    let mut order: Vec<_> =
        (0..choice.len()).filter(|&column| costs[column] > 0 && !spans[column].is_fixed()).collect();
    order.sort_by(|&a, &b| bought(a).total_cmp(&bought(b)).then(costs[b].cmp(&costs[a])));
    let (mut first, deadline) = (order.partition_point(|&column| bought(column) < 1e-6), judge.work + work);
    loop {
        order[first..].iter().for_each(|&column| choice[column] = spans[column].hi);
        if judge.admits(&choice) {
            break;
        } else if first == 0 {
            return;
        }
        first = first * 2 / 3;
    }
    for &column in &order[first..] {
        let (mut lo, mut hi) = (spans[column].lo, spans[column].hi);
        while lo < hi && judge.work < deadline {
            choice[column] = if lo == spans[column].lo { lo } else { lo.midpoint(hi - 1) };
            (lo, hi) = if judge.admits(&choice) { (lo, choice[column]) } else { (choice[column] + 1, hi) };
        }
        choice[column] = hi;
    }
}
