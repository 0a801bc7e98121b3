use std::collections::HashMap;

use serde_json::{Value, json};

use crate::results::tests::results;

fn report(records: impl IntoIterator<Item = Value>) -> HashMap<String, String> {
    super::files(&results(records))
        .into_iter()
        .map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap()))
        .collect()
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
