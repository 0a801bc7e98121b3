//! Sweeps, with `sh` standing in for other people's programs.

mod axes;
mod clusters;
mod measuring;
mod peers;
mod reports;
mod resuming;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

use crate::{Run, bfasp, folder};

/// Its optimum is `n`.
const MODEL: &str = "int: n; var 0..9: x; lbfvar 0..9: y; rule y >= x; constraint y >= n; solve minimize x;";

/// A folder whose `c.toml` sweeps `m.mzn`, with these further lines.
fn project(config: &str, files: &[(&str, &str)]) -> TempDir {
    let config = format!("name = 's'\nmodel = 'm.mzn'\n{config}\n");
    folder(&[&[("c.toml", config.as_str()), ("m.mzn", MODEL)], files].concat())
}

/// A peer that runs a script with the row's `n` as `$1`. It answers with `optimal` and a number.
fn peer(name: &str, script: &str) -> String {
    format!(
        "\n[[peers]]\nname = '{name}'\ncommand = ['sh', '-c', '''{script}''', 'sh', '{{n}}']\n\
         status.optimal = '^optimal'\nobjective = '^(?:optimal|found) (\\d+)'\n"
    )
}

/// Runs `c.toml` to a good end, and gives what it told the user.
fn sweep(dir: &TempDir, flags: &str) -> String {
    bfasp(dir, &format!("sweep c.toml {flags}")).exits(0).1
}

fn read(dir: impl AsRef<Path>, file: &str) -> String {
    fs::read_to_string(dir.as_ref().join(file)).unwrap_or_default()
}

fn write(dir: &TempDir, file: &str, text: &str) {
    fs::write(dir.path().join(file), text).unwrap();
}

fn edit(dir: &TempDir, file: &str, from: &str, to: &str) {
    assert!(read(dir, file).contains(from), "no {from} in {file}");
    write(dir, file, &read(dir, file).replace(from, to));
}

const RUNS: &str = "results/s/runs.jsonl";

fn records(dir: &TempDir) -> Vec<Value> {
    read(dir, RUNS).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One field of each record, by its JSON pointer, with spaces between.
fn column(dir: &TempDir, pointer: &str) -> String {
    let text = |record: &Value| record.pointer(pointer).unwrap_or(&Value::Null).to_string().replace('"', "");
    records(dir).iter().map(text).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Whether any of the processes whose ids a script wrote into `pids` still runs.
fn any_alive(dir: &TempDir) -> bool {
    let pids = read(dir, "pids");
    assert!(!pids.is_empty());
    let exists = |pid| std::process::Command::new("sh").args(["-c", "kill -0 $0", pid]).output().unwrap();
    BTreeSet::from_iter(pids.lines()).into_iter().any(|pid| exists(pid).status.success())
}
