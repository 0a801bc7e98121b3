use super::*;

#[test]
fn a_lying_peer_fails_the_sweep_and_its_records_are_kept() {
    let peers = peer("honest", "echo optimal $1") + &peer("liar", "echo optimal 2");
    let dir = project(&format!("strategies = ['bottom-up']\nparameters.n = [2, 3]{peers}"), &[]);
    // Neither resuming nor reporting forgets the disagreement.
    for command in ["sweep c.toml", "sweep c.toml", "report results"] {
        let (_, told) = bfasp(&dir, command).exits(1);
        assert!(
            told.contains("n=3: answers disagree: bottom-up says optimal 3, liar says optimal 2"),
            "{told}"
        );
    }
    assert_eq!(records(&dir).len(), 6);
    assert!(read(&dir, "reports/s/index.html").contains("answers disagree"));
}

#[test]
fn an_unsound_strategys_wrong_solution_is_caught_by_the_checker_and_shown() {
    let model = "var 0..1: x; lbfvar 0..3: y; rule y >= 5 - 5 * x; solve minimize x;";
    let dir = project("strategies = ['magic-unstratified', 'magic']", &[("m.mzn", model)]);
    let told = sweep(&dir, "");
    assert_eq!(column(&dir, "/objective"), "1 0");
    let records = records(&dir);
    assert!(records[0]["check"] == "passed" && records[1]["check"]["failed"].is_string());
    assert!(told.contains("With an unsound column") && told.contains("check FAILED"), "{told}");
}

#[test]
fn a_check_that_cannot_finish_is_not_called_passed() {
    let dir = project(
        "strategies = ['magic']\nlimits.check_seconds = 0.05",
        &[(
            "m.mzn",
            "int: n = 30000; array[1..n, 1..n] of lbfvar bool: p; rule forall (i, j in 1..n) (p[i, j] <- p[j, i]);",
        )],
    );
    assert!(sweep(&dir, "").contains("Solutions left unverified: 1"));
    assert_eq!(column(&dir, "/check/unverified"), "the checker reached its time limit");
}

#[test]
fn a_missing_program_fails_before_the_first_run() {
    let missing = peer("p", "").replace("['sh'", "['no-such-solver'");
    let dir = project(&format!("strategies = ['magic']\nparameters.n = 1{missing}"), &[]);
    bfasp(&dir, "sweep c.toml").fails(1, "c.toml:7:12: cannot find a program `no-such-solver`");
    assert!(!dir.path().join("results").exists());
}

#[test]
fn output_that_cannot_be_read_is_an_error() {
    let peers = peer("fine", "echo optimal 1") + &peer("mute", "true") + &peer("vague", "echo optimal");
    let dir = project(&format!("parameters.n = 1{peers}"), &[]);
    let told = sweep(&dir, "");
    assert_eq!(column(&dir, "/status"), "optimal error error");
    assert!(
        told.contains("no `status` pattern matched") && told.contains("`objective` pattern found no number")
    );
}

#[test]
fn peers_get_facts_and_their_words_unexpanded() {
    let config = "name = 's'\nground_only = true\n[generator]\nfamily = 'roadcon'\nrows = [{ nodes = 6, sccs = 2 }]\n\
                  [[peers]]\nname = 'p'\ncommand = ['cp', '{facts}', '$HOME; *']\ninputs = []";
    let dir = folder(&[("c.toml", config)]);
    sweep(&dir, "");
    assert_eq!(read(&dir, "$HOME; *"), bfasp(&dir, "generate roadcon nodes=6 sccs=2 --format asp").text());
}

#[test]
#[ignore = "needs clingo and gringo; run by `just test-sweep-tools`"]
fn the_shipped_peers_agree_with_us() {
    let dir = folder(&[]);
    bfasp(&dir, "init .").exits(0);
    for (name, only, status) in [
        ("roadcon-clingo", "nodes=100,magic-bounds,clingo-usc", "optimal"),
        ("utilpol-clingo", "citizens=50", "optimal"),
        ("companycon-clingo", "companies=1000", "optimal"),
        ("roadcon-gringo", "nodes=100", "grounded"),
    ] {
        bfasp(&dir, &format!("sweep configs/{name}.toml --only seed=1,{only}")).exits(0);
        let runs = read(&dir, &format!("results/{name}/runs.jsonl"));
        assert!(runs.contains("\"peer\":true"));
        assert!(runs.lines().all(|run| run.contains(&format!("\"status\":\"{status}\""))), "{runs}");
    }
}
