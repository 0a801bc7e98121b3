use std::collections::HashMap;

use serde_json::{Value, json};

use crate::results::tests::results;
use crate::results::{Presentation, Results};

fn report(records: impl IntoIterator<Item = Value>) -> HashMap<String, String> {
    files(&results(records))
}

fn files(results: &Results) -> HashMap<String, String> {
    super::files(results).into_iter().map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap())).collect()
}

/// One run for each time, where none stands for a timeout while solving.
fn runs(strategy: &str, size: u32, times: &[Option<f64>]) -> Vec<Value> {
    let run = |(seed, time): (u32, &Option<f64>)| {
        json!({
            "strategy": strategy, "row": {"n": size}, "seed": seed, "rules": 1000 * size,
            "status": if time.is_some() { "optimal" } else { "timeout" },
            "parse_seconds": 0.25, "ground_seconds": 0.25, "solve_seconds": time.unwrap_or(9.5),
            "wall_seconds": time.unwrap_or(9.5) + 0.5,
        })
    };
    (1..).zip(times).map(run).collect()
}

fn race() -> HashMap<String, String> {
    let cells = [
        runs("slow", 1, &[Some(1.5), None, Some(3.5)]),
        runs("fast", 1, &[Some(0.5); 3]),
        runs("slow", 2, &[Some(1.5), None, None]),
        runs("fast", 2, &[Some(1.5); 3]),
    ];
    report(cells.concat())
}

#[test]
fn medians_count_limit_hits_and_the_best_is_bold() {
    let markdown = &race()["table.md"];
    for line in [
        "| n | slow Flat | slow Solve | fast Flat | fast Solve |",
        "| 1 | **0.500** | 3.50 | **0.500** | **0.500** |",
        "| 2 | **0.500** | — | **0.500** | **1.50** |",
        "| 1 | 4.00 | 3.00 | — | **1.00** | 1.00 | 1.00 |",
        "| 1 | 2/3 | 3/3 | 4.00 |",
        "| 2 | 1/3 | 3/3 | \\>5.00 |",
        "| slow | 3/6 | 11.3 |  |  |  |",
    ] {
        assert!(markdown.lines().any(|own| own == line), "no {line} in\n{markdown}");
    }
}

#[test]
fn the_terminal_gets_aligned_columns() {
    let results = results([runs("a-long-strategy", 1, &[None]), runs("b", 1, &[Some(2.0)])].concat());
    let lines = [
        "     a-long-strategy               b",
        "n        Flat  Solve     Flat  Solve",
        "1       0.500      —    0.500   2.00",
    ];
    assert_eq!(results.main_table(), lines.join("\n"));
}

#[test]
fn csv_has_one_line_for_each_row() {
    let csv = &race()["table.csv"];
    let lines: Vec<&str> = csv.lines().collect();
    assert!(
        lines[0].starts_with("n,slow Flat,slow Solve,fast Flat,fast Solve,slow Rules,fast Rules,slow Wall")
    );
    assert!(lines[2].starts_with("2,0.5,-,0.5,1.5,2000,2000,-"), "{csv}");
    assert_eq!(lines.len(), 3);
}

#[test]
fn plots_draw_limit_hits_only_where_there_are_some() {
    let (with, without) = (race(), report([runs("a", 1, &[Some(1.0)]), runs("b", 1, &[Some(2.0)])].concat()));
    for plot in ["time.svg", "cactus.svg", "scatter.svg"] {
        assert!(with[plot].contains("hollow") && !without[plot].contains("hollow"), "{plot}");
    }
}

#[test]
fn every_cell_leads_to_its_runs_and_the_page_needs_no_other_file() {
    let page = &race()["index.html"];
    let links: Vec<&str> =
        page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(links.contains(&"#runs-1-1"));
    assert!(links.iter().all(|link| page.contains(&format!("id=\"{}\"", link.strip_prefix('#').unwrap()))));
    assert!(!page.contains("src="));
    assert_eq!(page.matches("<code>true</code>").count(), 12);
}

#[test]
fn users_text_stays_text() {
    let text = "=<img x> a|b & 100% \\end_{x} 中\u{1}";
    let files = report([json!({"strategy": text, "row": {text: text}, "command": text, "log": text})]);
    for (name, content) in &files {
        assert!(name.ends_with(".csv") || name.ends_with(".tex") || !content.contains("<img"), "{name}");
    }
    assert!(
        files["time.svg"].contains("=&lt;img x&gt; a|b &amp; 100%") && !files["time.svg"].contains('\u{1}')
    );
    assert!(files["table.md"].contains(r"| =&lt;img x\> a\|b &amp; 100% \\end\_{x} 中  |"));
    let latex =
        r"=\textless{}img x\textgreater{} a\textbar{}b \& 100\% \textbackslash{}end\_\{x\} {[}U+4E2D{]}";
    assert!(files["table.tex"].contains(latex));
    assert!(files["table.csv"].lines().all(|line| line.starts_with("'=<img")));
}

#[test]
fn contradicted_cells_are_marked_and_never_best() {
    let answer = |strategy, objective| json!({"strategy": strategy, "objective": objective, "peer": true});
    let markdown = &report([answer("a", 1), answer("b", 2)])["table.md"];
    assert!(
        markdown.contains("| 1 | 1.00! | 1.00! |")
            && markdown.contains("**Fault:** n=1 seed=1: answers disagree")
    );
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part} in\n{text}");
}

#[test]
fn each_way_to_fail_has_its_own_sign_and_one_run_has_no_quartiles() {
    let run = |(n, status)| json!({"row": {"n": n}, "status": status, "peer": true, "rules": 0});
    let files = report([(1, "optimal"), (2, "timeout"), (3, "out-of-memory"), (4, "error")].map(run));
    assert_has(
        &files["table.md"],
        "| n | a Wall |\n| --- | --: |\n| 1 | 1.00 |\n| 2 | — |\n| 3 | memory |\n| 4 | error |",
    );
    assert_has(&files["time.tex"], "{timeout},{memory},{error}}");
    assert_has(&files["rules.tex"], "yticklabels={{0},{1}");
    assert_has(&files["table.csv"], "a Q1,a Q3");
    let captions = files["table.tex"].lines().filter(|line| line.contains("caption"));
    assert!(
        captions.clone().count() > 3 && captions.into_iter().all(|line| !line.contains("ended in an error"))
    );
}

#[test]
fn a_columns_look_does_not_depend_on_its_neighbours() {
    let look = |columns: &[&str]| {
        let files = report(columns.iter().map(|name| json!({"strategy": name})));
        files["time.tex"].lines().find(|line| line.ends_with("entry{mine}")).unwrap().to_owned()
    };
    assert_eq!(look(&["mine"]), look(&["a", "magic", "mine"]));
}

/// `steady` takes a second everywhere, and `picky` takes `share` seconds, or twice that on the larger size.
fn grid() -> Results {
    let rows = [10, 20].into_iter().flat_map(|size| [0.25, 4.0].map(|share| (size, share)));
    results(rows.flat_map(|(size, share): (u32, f64)| {
        [("steady", 1.0), ("picky", share * f64::from(size / 10))]
            .map(|(name, time)| json!({"strategy": name, "row": {"size": size, "share": share}, "wall_seconds": time}))
    }))
}

#[test]
fn a_grid_gets_a_panel_for_each_line_and_its_crossovers() {
    let files = files(&grid());
    for part in ["title={share=0.25}", "title={share=4.0}", "xlabel={size}"] {
        assert_has(&files["time.tex"], part);
    }
    assert_has(
        &files["table.md"],
        "| picky | faster below share=1.0 (size=10) |\n| picky | faster below share=0.50 (size=20) |",
    );
    assert_has(&files["table.md"], "| 20 | 0.25 | picky | steady | 2.00 | 2.00 |");
}

#[test]
fn the_report_table_chooses_words_order_digits_and_axes_but_leaves_the_csv() {
    let (mut results, plain) = (grid(), files(&grid()));
    let settings = json!({
        "labels": {"picky": "New", "share": "Part"}, "order": ["picky"], "precision": 2, "x": "share",
        "facets": ["size"], "scales": {"y": "linear"}, "colours": {"picky": [1, 2, 3]},
    });
    results.layout.report = serde_json::from_value::<Presentation>(settings).unwrap();
    let files = files(&results);
    assert_has(
        &files["table.md"],
        "| size | Part | New Wall | steady Wall |\n| --- | --- | --: | --: |\n| 10 | 0.25 | **0.25** | 1.0 |",
    );
    for part in ["title={size=10}", "xlabel={Part}", "xmode=log", "ymode=normal", "red,1;green,2;blue,3"] {
        assert_has(&files["time.tex"], part);
    }
    assert_eq!(files["table.csv"], plain["table.csv"]);
}

#[test]
fn the_best_peer_is_chosen_for_each_instance_and_a_limit_makes_the_ratio_a_bound() {
    let peer = |name, size, times: &[Option<f64>]| {
        runs(name, size, times).into_iter().map(|mut run| {
            run["peer"] = true.into();
            run
        })
    };
    let ours = [runs("a", 1, &[Some(0.5); 2]), runs("a", 2, &[Some(1.5), None])].concat().into_iter();
    let peers = peer("p", 1, &[Some(1.5), None])
        .chain(peer("q", 1, &[Some(8.5), Some(7.5)]))
        .chain(peer("p", 2, &[None; 2]));
    let markdown = &report(ours.chain(peers))["table.md"];
    assert_has(markdown, "| 1 | **1.00** | — (1/2) | 8.50 | 5.00 | 4.00 | 0.000599 to 26727 |");
    assert_has(markdown, "| 2 | — (1/2) | — |  | — | \\>5.00 |  |");
    assert_has(markdown, "| all | 3/4 | 1/4 | 2/2 | 2/4 | \\>4.31 |");
    assert_has(markdown, "| 1 | 0.500 | 0.500 | — | 8.50 |");
}

#[test]
fn unfinished_runs_are_compared_by_quality() {
    let files = report([
        json!({"sense": "minimize", "objective": 100, "wall_seconds": 2.0, "trace": [[1.0, 100, null]]}),
        json!({"strategy": "b", "status": "timeout", "objective": 125, "bound": 75, "wall_seconds": 10.0,
               "trace": [[1.0, null, 10], [2.0, 150, 10], [6.0, 125, 75]]}),
    ]);
    assert_has(&files["table.md"], "| 1 | 100 | 100 | 100 | **0%** | 125 | 75 | 40.0% |");
    // Two seconds without a solution, four at a half off and four at a quarter.
    assert_has(&files["table.md"], "| 1 | **0%** | **1.00** | 25.0% | 5.00 |");
    assert_has(&files["progress.tex"], "(2,150) (6,150) (6,125)");
    assert_has(&files["profile.tex"], "(1,100)");
    assert!(files["runs.csv"].ends_with(",false,false,100,0.4,0.25,5\n"), "{}", files["runs.csv"]);
}

#[test]
fn a_documents_marked_parts_follow_the_results() {
    let (folder, sweeps) = (tempfile::tempdir().unwrap(), [grid()]);
    let refreshed = |text: &str| {
        std::fs::write(folder.path().join("d.md"), text).unwrap();
        super::refreshed_document(&folder.path().join("d.md"), &sweeps).map_err(|error| error.to_string())
    };
    let old = "At worst <!-- bfasp: test worst picky -->9<!-- end -->, `<!-- bfasp: x y -->`.\n\
               <!-- bfasp: test wall -->\n<!-- end -->\n";
    let new = refreshed(old).unwrap().unwrap();
    assert_has(
        &new,
        "picky -->0.125<!-- end -->, `<!-- bfasp: x y -->`.\n<!-- bfasp: test wall -->\n\n| size | share |",
    );
    assert_eq!(refreshed(&new), Ok(None));
    assert_has(
        &refreshed(&old.replace("wall", "wal")).unwrap_err(),
        "d.md:2:13: unknown table or figure `wal`",
    );
    assert_has(
        &refreshed(&old.replacen("<!-- end -->", "", 1)).unwrap_err(),
        "this marker has no `<!-- end -->`",
    );
}
