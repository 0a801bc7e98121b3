//! The enumerator on awkward shapes, and each strategy on the paper's families.

use bfasp_generators::{Family, Format};
use bfasp_ground::strategies::BottomUp;
use bfasp_ground::{Options, Registry, Strategy, ground};
use bfasp_lang::Model;
use criterion::{BenchmarkGroup, Criterion, Throughput, measurement::WallTime};

const SHAPES: [(&str, &str); 6] = [
    ("chain", include_str!("shapes/chain.mzn")),
    ("hub", include_str!("shapes/hub.mzn")),
    ("triangle", include_str!("shapes/triangle.mzn")),
    ("product", include_str!("shapes/product.mzn")),
    ("long-rule", include_str!("shapes/long-rule.mzn")),
    ("grid", include_str!("shapes/grid.mzn")),
];

const ROWS: [(Family, &[(&str, &str)]); 3] = [
    (Family::RoadCon, &[("nodes", "300"), ("sccs", "15")]),
    (
        Family::UtilPol,
        &[
            ("citizens", "250"),
            ("policies", "350"),
            ("relevant_citizens", "105"),
            ("relevant_policies", "105"),
        ],
    ),
    (Family::CompanyCon, &[("companies", "300"), ("relevant", "15")]),
];

/// Throughput is in rules kept.
fn measure(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, model: &Model, strategy: &dyn Strategy) {
    let run = || ground(model, strategy, &Options::default()).expect("a valid model");
    group.throughput(Throughput::Elements(run().stats().rules as u64));
    group.bench_function(name, |bencher| bencher.iter_with_large_drop(run));
}

fn enumerator(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("enumerator");
    for (name, shape) in SHAPES {
        let model = format!("{shape} n = 50000;").parse().expect("a valid model");
        measure(&mut group, name, &model, &BottomUp);
    }
}

fn strategies(criterion: &mut Criterion) {
    for (family, row) in ROWS {
        let recipe = family.recipe(row.iter().copied()).expect("valid parameters");
        let data = recipe.generate(1).expect("an instance").text(Format::Dzn);
        let model = format!("{}{data}", family.model()).parse().expect("a valid model");
        let mut group = criterion.benchmark_group(family.name());
        for strategy in Registry::default().iter() {
            measure(&mut group, strategy.name(), &model, strategy);
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    enumerator(&mut criterion);
    strategies(&mut criterion);
    criterion.final_summary();
}
