//! The examples that `bfasp init` writes.

use serde_json::json;

use crate::{Run, bfasp, folder};

#[test]
fn each_example_has_its_optimum_under_every_strategy() {
    let optima = [
        ("roadcon", json!(18)),
        ("roadcon-budget", json!(36)),
        ("steiner", json!(11)),
        ("utilpol", json!(7)),
        ("companycon", json!(90)),
        ("hamiltonian", json!(15)),
        ("influence", json!(0.750001)),
        ("commute", json!(6)),
        ("commute-wrong", json!(0)),
    ];
    let dir = folder(&[]);
    bfasp(&dir, "init .").text();
    let models = dir.path().join("models");
    let files = models.read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(files.filter(|file| file.extension().unwrap() == "mzn").count(), optima.len());

    for (name, optimum) in optima {
        let data = name.trim_end_matches("-wrong");
        for strategy in bfasp::Registry::default().iter().map(|strategy| strategy.name()) {
            let args = format!("solve {name}.mzn {data}.dzn --json --check --strategy {strategy}");
            let result = bfasp(&models, &args).json();
            assert_eq!((&result["status"], &result["objective"]), (&json!("optimal"), &optimum), "{args}");
        }
    }
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let sessions: Vec<_> =
        include_str!("../../../../docs/tutorial.md").split("```console\n$ bfasp ").collect();
    assert!(sessions.len() > 1);
    for session in &sessions[1..] {
        let (args, rest) = session.split_once('\n').unwrap();
        let printed = bfasp("examples/models", &args.replace('\'', "")).text();
        assert_eq!(printed, rest.split_once("```").unwrap().0);
    }
}
