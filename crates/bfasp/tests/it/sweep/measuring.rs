use super::*;

#[test]
fn a_record_has_the_answer_its_figures_and_its_origin() {
    let dir = project("strategies = ['bottom-up']\nparameters.n = 3", &[]);
    sweep(&dir, "");
    let [record] = &records(&dir)[..] else { panic!("one run") };
    for (pointer, value) in [
        ("/format", "1"),
        ("/row/n", "3"),
        ("/status", "optimal"),
        ("/objective", "3"),
        ("/rules", "1"),
        ("/check", "passed"),
        ("/provenance/build/version", env!("CARGO_PKG_VERSION")),
    ] {
        assert_eq!(column(&dir, pointer), value);
    }
    let figure = |name: &str| record[name].as_f64().unwrap();
    assert!(
        figure("wall_seconds") > figure("parse_seconds") + figure("ground_seconds") + figure("solve_seconds")
    );
    assert!(figure("cpu_seconds") > 0.0 && figure("peak_memory_bytes") > 1e6);
}

#[test]
fn a_run_at_its_time_limit_keeps_its_best_solution_checked() {
    let dir =
        project("strategies = ['bottom-up']\nlimits.seconds = 3", &[("m.mzn", &crate::endless_search())]);
    sweep(&dir, "");
    let fields = ["/status", "/phase", "/rules", "/check"].map(|pointer| column(&dir, pointer));
    assert_eq!(fields, ["timeout", "solve", "0", "passed"]);
    let record = &records(&dir)[0];
    assert!(record["bound"].as_i64().unwrap() < record["objective"].as_i64().unwrap());
}

#[test]
fn a_real_memory_overrun_is_a_record_with_its_phase() {
    let model =
        "array[1..9000, 1..9000] of lbfvar bool: p; rule forall (i, j in 1..9000) (p[i, j] <- p[j, i]);";
    let dir = project("strategies = ['exhaustive']\nlimits.memory = '60 MiB'", &[("m.mzn", model)]);
    sweep(&dir, "");
    assert_eq!([column(&dir, "/status"), column(&dir, "/phase")], ["out-of-memory", "ground"]);
    assert!(read(&dir, "reports/s/table.md").contains("| m.mzn | memory | memory |"));
}

#[test]
fn a_program_that_is_refused_as_too_large_for_memory_is_no_error() {
    let model = "array[1..30000] of lbfvar bool: p; array[1..30000] of var bool: q;
        rule forall (i, j in 1..30000) (p[i] <- p[j] /\\ q[i]);";
    let dir = project("strategies = ['exhaustive']", &[("m.mzn", model)]);
    sweep(&dir, "");
    assert_eq!(column(&dir, "/status"), "out-of-memory");
    assert!(column(&dir, "/log").contains("--max-rules"));
}

#[test]
fn memory_is_added_up_over_the_process_tree() {
    // Starts `n` shells in turn, which each hold 20 MB.
    let hog = r"x=$(head -c 20000000 /dev/zero | tr '\0' a); echo > ready$1$i; sleep 50; echo $x";
    let start = format!("({hog}) & echo $! >> pids; until [ -e ready$1$i ]; do sleep 0.05; done");
    let hogs = peer("hogs", &format!("for i in $(seq $1); do {start}; done; echo optimal 1"));
    let dir = project(&format!("parameters.n = [1, 20]\nlimits.memory = '120 MB'{hogs}"), &[]);
    sweep(&dir, "");
    assert_eq!(column(&dir, "/status"), "optimal out-of-memory");
    assert!(!any_alive(&dir));
}

#[test]
fn a_timeout_ends_even_a_daemon_that_ignores_the_request_and_counts_its_work() {
    let daemon = "(setsid sh -c 'echo $$ >> pids; while :; do :; done' &)";
    let script = format!("trap '' TERM; echo found 7; {daemon}; echo $$ >> pids; sleep 50");
    let dir = project(&format!("parameters.n = 1\nlimits.seconds = 0.5{}", peer("stubborn", &script)), &[]);
    sweep(&dir, "");
    assert_eq!([column(&dir, "/status"), column(&dir, "/objective")], ["timeout", "7"]);
    assert!(records(&dir)[0]["cpu_seconds"].as_f64().unwrap() > 0.02);
    assert!(!any_alive(&dir));
}

#[test]
fn a_crash_is_a_record_with_the_end_of_its_log() {
    let crash = peer("crash", "seq 100 >&2; echo optimal 1; echo $PWD/m.mzn is to blame >&2; kill -SEGV $$");
    let dir = project(&format!("strategies = ['magic']\nparameters.n = 1{crash}"), &[]);
    sweep(&dir, "");
    assert_eq!(column(&dir, "/status"), "optimal error");
    let log = records(&dir)[1]["log"].as_str().unwrap().to_owned();
    assert!(log.starts_with("83\n") && log.contains("100\nm.mzn is to blame\nended by signal: 11"), "{log}");
}

#[test]
fn a_sweep_of_nothing_but_errors_fails() {
    let dir = project("strategies = ['magic']", &[("m.mzn", "var 1..n: x;")]);
    let (_, told) = bfasp(&dir, "sweep c.toml").exits(1);
    assert!(told.contains("every run ended in an error") && told.contains("m.mzn:1:"), "{told}");
}

#[test]
fn a_sweep_works_where_its_parent_ignores_children() {
    let dir = project("strategies = ['magic']\nparameters.n = 1", &[]);
    // bash hands an ignored SIGCHLD on, and dash does not.
    let mut shell = std::process::Command::new("bash");
    shell
        .args(["-c", "trap '' CHLD; exec \"$0\" sweep c.toml", env!("CARGO_BIN_EXE_bfasp")])
        .current_dir(&dir);
    assert_cmd::Command::from_std(shell).exits(0);
    assert_eq!(column(&dir, "/check"), "passed");
}

#[test]
fn jobs_never_ask_for_more_memory_or_cores_than_there_are() {
    let alone = peer("alone", "mkdir busy && sleep 0.1 && rmdir busy && echo optimal $1");
    let dir = project(&format!("parameters.n = [1, 2, 3]\nlimits.memory = '900 TiB'{alone}"), &[]);
    assert!(sweep(&dir, "--jobs 3").contains("--jobs is lowered to 1"));
    assert_eq!(column(&dir, "/status"), "optimal optimal optimal");
    let dir = project("strategies = ['magic']\noptions.threads = 1024", &[]);
    bfasp(&dir, "sweep c.toml").fails(1, "asks for 1024 threads");
}

#[test]
fn jobs_run_side_by_side_where_they_fit() {
    let meeting =
        peer("p", "echo > here$1; until [ -e here1 -a -e here2 ]; do sleep 0.05; done; echo optimal $1");
    let dir = project(
        &format!("parameters.n = [1, 2]\nlimits = {{ seconds = 10, memory = '50 MB' }}{meeting}"),
        &[],
    );
    sweep(&dir, "--jobs 2");
    let has_one_core = std::thread::available_parallelism().unwrap().get() == 1;
    assert_eq!(column(&dir, "/status"), if has_one_core { "timeout optimal" } else { "optimal optimal" });
}

#[test]
fn columns_take_turns_to_go_first() {
    let peers = ["a", "b", "c"].map(|name| peer(name, "echo optimal $1")).concat();
    let dir = project(&format!("parameters.n = [1, 2]\nrepetitions = 2{peers}"), &[]);
    sweep(&dir, "");
    assert_eq!(column(&dir, "/strategy"), "a b c b c a c a b a b c");
    assert_eq!(column(&dir, "/repetition"), "1 1 1 2 2 2 1 1 1 2 2 2");
}

#[test]
fn larger_rows_are_skipped_after_a_whole_row_failed() {
    let slow = peer("slow", "[ $1 = 5 ] && sleep 50; echo optimal $1");
    let dir =
        project(&format!("parameters.n = [1, 5, 2, 9]\nskip_larger = true\nlimits.seconds = 1{slow}"), &[]);
    sweep(&dir, "");
    sweep(&dir, "");
    assert_eq!(column(&dir, "/status"), "optimal timeout optimal skipped");
    assert!(read(&dir, "reports/s/table.md").contains("| 9 | skipped |"));
    edit(&dir, "c.toml", "skip_larger = true", "");
    assert_eq!(bfasp(&dir, "sweep c.toml --dry-run").text(), "n=9, slow\n");
}
