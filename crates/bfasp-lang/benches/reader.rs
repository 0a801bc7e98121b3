//! How fast models and data are read, in bytes of text a second.

use std::fmt::Write;

use bfasp_lang::{Options, Source, load};
use criterion::{BatchSize, Criterion, Throughput};

const ROWS: u64 = 1000;
const COLUMNS: u64 = 1000;

/// A number below `limit` that no branch predictor foresees.
fn scattered(position: u64, limit: u64) -> u64 {
    let mixed = position.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) % limit
}

fn rows(item: impl Fn(u64) -> String, comma: &str, between_rows: &str) -> String {
    let row = |row| (0..COLUMNS).map(|column| item(row * COLUMNS + column)).collect::<Vec<_>>().join(comma);
    (0..ROWS).map(row).collect::<Vec<_>>().join(between_rows)
}

fn ground_rules(count: u64) -> String {
    (0..count).fold(String::new(), |mut text, rule| {
        let [from, to, y] = [0, 1, 2].map(|part| 1 + scattered(3 * rule + part, 1000));
        writeln!(text, "rule sp[{from},{y}] <= {to} + sp[{to},{y}] <- built[{from}];").unwrap();
        text
    })
}

fn main() {
    let node = |position| (1 + scattered(position, 100_000)).to_string();
    let sparse = |position| scattered(position, 400).saturating_sub(380).to_string();
    let price = |position| format!("{}.{:02}", scattered(position, 1000), scattered(!position, 100));
    let roads = "array[1..1000] of var bool: built; array[1..1000, 1..1000] of ubfvar int: sp;";
    let inputs = [
        ("list", "array[int] of 1..100000: a;", format!("a = [{}];", rows(node, ",", ","))),
        ("spaced list", "array[int] of int: a;", format!("a = [{}];", rows(node, ", ", ",\n  "))),
        ("sparse matrix", "array[int, int] of int: a;", format!("a = [|{}|];", rows(sparse, ",", "\n |"))),
        ("floats", "array[int] of float: a;", format!("a = [{}];", rows(price, ", ", ",\n"))),
        (
            "json matrix",
            "array[int, int] of int: a;",
            format!("{{\"a\": [[{}]]}}", rows(node, ", ", "],\n[")),
        ),
        ("ground rules", roads, ground_rules(20_000)),
    ];
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("reader");
    for (name, model, data) in inputs {
        group.throughput(Throughput::BytesDecimal(data.len() as u64)).bench_function(name, |bencher| {
            let read = |data| load(Source::new("model", model), [data], &Options::default()).unwrap();
            bencher.iter_batched(|| Source::new("data", data.as_str()), read, BatchSize::PerIteration);
        });
    }
    group.finish();
    criterion.final_summary();
}
