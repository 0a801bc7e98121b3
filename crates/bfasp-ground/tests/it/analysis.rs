//! Index ranges, validity, `ujb` and hazards.

use crate::{analyze, assert_has, kept, refusal};

#[test]
fn an_index_out_of_range_is_found_whether_or_not_it_is_reached() {
    let model = |rule: &str| {
        format!(
            "array[1..4] of int: next = [2, 3, 9, 1]; array[1..4] of lbfvar bool: p;\nrule {rule}; solve satisfy;"
        )
    };
    let message = refusal(&model("forall (i in 1..4) (p[i] <- p[next[i]])"));
    assert_has(&message, "index 9 is outside the range 1..4 of `p`, when i = 3");
    assert_has(&message, ":2:");
    assert_has(&refusal(&model("forall (i in 1..4 where next[i + 1] > 0) (p[i])")), "range 1..4 of `next`");
    assert_has(&refusal(&model("forall (i in 0..1) (p[2 div i])")), "an undefined index");
    assert_has(&refusal(&model("forall (i in 1..4) (p[i] <- exists (j in 0..i) (p[j]))")), "index 0");

    for guarded in [
        "forall (i in 1..4 where next[i] <= 4) (p[i] <- p[next[i]])",
        "forall (i in 1..4) (p[i] <- if i < 4 then p[i + 1] else false endif)",
        "forall (i in 1..4 where i < 4 /\\ next[i + 1] > 0) (p[i])",
        "forall (i in 1..4, j in 1..0) (p[i + 9])",
    ] {
        kept(&model(guarded), "bottom-up");
    }
}

#[test]
fn a_non_monotone_cycle_is_named() {
    let message = refusal(
        "lbfvar 0..5: a; lbfvar 0..5: b; lbfvar bool: p;
         rule p <- a = 2; rule a >= b; rule b >= 2 <- p; solve satisfy;",
    );
    assert_has(&message, "not monotone in `a`");
    assert_has(&message, "p -> a -> b -> p");
}

#[test]
fn validity_follows_the_data_of_each_instance() {
    let model = |w: &str, body: &str| {
        format!(
            "array[1..2] of int: w = {w}; array[1..2] of lbfvar 0..3: h;
             rule forall (i in 1..2) (h[i] >= {body}); solve satisfy;"
        )
    };
    assert_eq!(kept(&model("[0, -3]", "abs(h[i] + w[i])"), "exhaustive"), 2);
    assert_has(&refusal(&model("[0, -2]", "abs(h[i] + w[i])")), "not monotone");
    assert_eq!(kept(&model("[0, 0]", "w[i] * bool2int(h[i] = 1)"), "exhaustive"), 2);
    assert_has(&refusal(&model("[0, 1]", "w[i] * bool2int(h[i] = 1)")), "not monotone");
}

#[test]
fn ujb_comes_only_from_rules_that_cover_their_array() {
    let ujb = |rule: &str, value: &str| {
        let model = format!(
            "var 2..7: s; var bool: t; array[1..3, 1..3] of lbfvar int: a; lbfvar int: b;
             rule b >= s + 1; rule {rule}; solve satisfy;"
        );
        assert_has(&analyze(&model), &format!("a: lbfvar, starts at -infinity, ujb = {value},"));
    };
    ujb("forall (i, j in 1..3) (a[j, i] >= b + i)", "4");
    ujb("forall (i in 1..3) (a[i, i] >= 0)", "-infinity");
    ujb("forall (i, j in 1..3 where i != j) (a[i, j] >= 0)", "-infinity");
    ujb("forall (i, j in 1..3) (a[i, j] >= 0 <- t)", "-infinity");
    ujb("forall (i, j in 1..3) (a[i, j] >= 6 div (s - 2))", "-infinity");
}

#[test]
fn a_component_joins_the_query_only_if_it_can_rule_a_solution_out() {
    let verdict = |declaration: &str, rules: &str| {
        let report =
            analyze(&format!("var 0..5: s; {declaration}: a; {declaration}: b; {rules} solve satisfy;"));
        report
            .split_once("joins the query whole: ")
            .map(|(_, why)| why.split(" (").next().unwrap_or("").to_owned())
    };
    let joins = |why: &str| Some(why.to_owned());
    assert_eq!(verdict("lbfvar 0..6", "rule a >= s + 1;"), None);
    assert_eq!(verdict("lbfvar 0..6", "rule a >= s + 2;"), joins("a rule may pass the far bound"));
    assert_eq!(verdict("ubfvar int", "rule a <= s; rule a <= b + 1; rule b <= a + s;"), None);
    assert_eq!(verdict("lbfvar int", "rule a >= 0; rule a >= min(b, 900); rule b >= a + 1;"), None);
    let rises = joins("a rule may rise without end");
    assert_eq!(verdict("lbfvar int", "rule a >= 0; rule a >= b; rule b >= a + s;"), rises);
    assert_eq!(verdict("lbfvar int", "rule a >= 1; rule a >= (100 * a) div 10;"), rises);
    assert_eq!(verdict("lbfvar int", "rule a >= -b;"), rises);
    assert_eq!(
        verdict("lbfvar bool", "rule a <- not b; rule b <- a;"),
        joins("a cycle passes through a decreasing occurrence")
    );
    assert_eq!(verdict("lbfvar bool", "rule a <- not b; rule b <- s > 1;"), None);
}

#[test]
fn the_report_shows_the_papers_steps() {
    let report = analyze(
        "array[1..9] of lbfvar int: a; array[1..9] of lbfvar int: b; array[1..9] of lbfvar int: c;
         array[1..9] of lbfvar 0..4: d;
         rule forall (i in 2..4 where i mod 2 = 0) (a[i] >= b[i - 1] + max(c[2 * i], c[i]) - d[i]);
         constraint a[2] >= 10; solve satisfy;",
    );
    assert_has(&report, "(a[i] >= b[i - 1] + _y1[i] - d[i])");
    assert_has(&report, "_y1[i] >= max(c[2 * i], c[i])");
    assert_has(&report, "R1  cr(b[i - 1]) /\\ (cr(c[2 * i]) \\/ cr(c[i]))");
    assert_has(&report, "(m_b[i - 1] <- m_a[i])");
    assert_has(&report, "(m_c[2 * i] <- m_a[i] /\\ cr(b[i - 1]))");
    assert_has(&report, "(m_d[i] <- m_a[i] /\\ cr(b[i - 1]) /\\ (cr(c[2 * i]) \\/ cr(c[i])))");
    assert_has(&report, "a: 1 of 9 variables, in constraints or the objective");
}
