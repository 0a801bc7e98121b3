//! Rules: their heads, and what stays symbolic.

use crate::support::{model, rule_texts, solutions};

const DECLARED: &str = "
    lbfvar bool: p; lbfvar bool: q; ubfvar bool: u; lbfvar int: a; ubfvar int: d; var 0..3: s;
    array[1..3] of lbfvar bool: r; array[1..3] of lbfvar int: h; array[1..3] of int: w = [2, 3, 4];
    array[1..1000000, 1..1000000] of ubfvar int: sp; array[1..2] of set of int: next = [{2}, {1, 3}];";

#[track_caller]
fn check(cases: &[(&str, &[&str])]) {
    for (items, expected) in cases {
        assert_eq!(rule_texts(&model(&format!("{DECLARED} {items}"))), *expected, "{items}");
    }
}

#[test]
fn the_leftmost_variable_is_the_head() {
    check(&[
        ("rule p <- q /\\ not u", &["p to 1 if q /\\ not u"]),
        ("rule not u <- p", &["u to 0 if p"]),
        ("rule p \\/ q", &["p to 1 if not q"]),
        ("rule a > s <- p <- q", &["a to s + 1 if p /\\ q"]),
        ("rule d < a", &["d to a - 1"]),
        ("rule 3 <= a", &["a to 3"]),
        ("rule not (a <= s)", &["a to s + 1"]),
        ("rule p <- false", &["p to 1 if 0"]),
        ("rule (p /\\ a >= 1) <- q", &["p to 1 if q", "a to 1 if q"]),
    ]);
}

#[test]
fn a_named_head_is_solved_for() {
    check(&[
        ("rule (q -> p) :: head(p)", &["p to 1 if q"]),
        ("rule s + 1 <= a :: head(a)", &["a to s + 1"]),
        ("rule s - d >= 2 :: head(d)", &["d to -(2 - s)"]),
        ("rule (s + 2 * a >= 7) :: head(a)", &["a to mul_div(-s + 8, 1, 2)"]),
        ("rule max(s, a) >= 2 :: head(a)", &["a to 2 if not (2 <= s)"]),
        ("rule (a >= 3 -> a >= 5) :: head(a)", &["a to 5 if 3 <= a"]),
        ("rule (p \\/ q) :: head(p) /\\ (p \\/ q) :: head(q)", &["p to 1 if not q", "q to 1 if not p"]),
        ("rule (not (p /\\ u)) :: head(u)", &["u to 0 if p"]),
        (
            "rule forall (i in 1..2) (r[i] \\/ r[i + 1]) :: head(r[i + 1])",
            &["i in 1..2: r[i + 1] to 1 if not r[i]"],
        ),
    ]);
}

#[test]
fn rearranged_bounds_round_so_that_the_inequality_holds() {
    let least = |rule: &str| {
        solutions(&format!("var -3..3: s; lbfvar -9..9: a; rule {rule}; output [show([s, a])];"))
    };
    assert_eq!(least("2 * a >= s"), ["-1 0", "-2 -1", "-3 -1", "0 0", "1 1", "2 1", "3 2"]);
    assert_eq!(least("s - 2 * a < 0 :: head(a)"), ["-1 0", "-2 0", "-3 -1", "0 1", "1 1", "2 2", "3 2"]);
    assert_eq!(least("a >= s / 2"), least("2 * a >= s"));
}

#[test]
fn forall_let_and_if_enclose_rules() {
    check(&[
        (
            "rule forall (i in 1..3 where i > 1 /\\ w[i] > 2) (let { int: j = i - 1 } in r[i] <- r[j])",
            &["i in 1..3 where 1 < i /\\ 2 < w[i]: r[i] to 1 if r[i - 1]"],
        ),
        (
            "rule forall (i in 1..3) (if i = 1 then r[i] else h[i] >= 1 /\\ p endif)",
            &[
                "i in 1..3 where i = 1: r[i] to 1",
                "i in 1..3 where not (i = 1): h[i] to 1",
                "i in 1..3 where not (i = 1): p to 1",
            ],
        ),
        ("rule let { var 2..9: t = d } in a >= t", &["a to d if 2 <= d /\\ d <= 9"]),
        ("lbfvar 0.0..1.0: x; rule let { var 0.0..2.0: t = x + 1 } in x >= t", &["x to x + 1000000"]),
        ("rule forall (i in 1..3 where s = i) (r[i])", &["i in 1..3: r[i] to 1 if s = i"]),
        (
            "predicate link(int: i, int: j) = r[j] <- r[i]; rule forall (i in 1..2, j in next[i]) (link(i, j))",
            &["i in 1..2, j in next[i]: r[j] to 1 if r[i]"],
        ),
    ]);
}

#[test]
fn huge_arrays_are_never_listed() {
    check(&[
        ("rule d <= min(sp)", &["d to min (i0 in 1..1000000, i1 in 1..1000000) (sp[i0, i1])"]),
        (
            "rule forall (i in 1..3) (d <= sum(row(sp, i)))",
            &["i in 1..3: d to sum (i1 in 1..1000000) (sp[i, i1])"],
        ),
        ("rule forall (x in sp[7, 2..]) (d <= x + 1)", &["i0 in 2..1000000: d to sp[7, i0] + 1"]),
        (
            "function var int: last(array[int] of var int: x) = x[length(x)]; rule forall (i in 1..3) (d <= last(sp[i, ..]))",
            &["i in 1..3: d to sp[i, 1000000]"],
        ),
    ]);
}

#[test]
fn occurrences_and_index_faults_are_kept_for_the_grounder() {
    check(&[
        ("rule a >= a - a + 0 * d", &["a to a - a + 0 * d"]),
        ("rule p <- q \\/ not q \\/ true", &["p to 1 if q \\/ not q \\/ 1"]),
        ("rule p <- not (a <= d)", &["p to 1 if not (a <= d)"]),
        ("rule forall (i in 1..0) (r[9] <- w[9] > 0)", &["i in {}: r[9] to 1 if 0 < w[9]"]),
    ]);
}

#[test]
fn what_has_no_core_form_is_computed_or_unrolled() {
    let solved = |items: &str| solutions(&format!("array[1..4] of lbfvar 0..6: h :: add_to_output; {items}"));
    let cases = [
        (
            "function int: f(int: n) = if n < 2 then 1 else n * f(n - 1) endif; rule forall (i in 1..3) (h[i] >= f(i))",
            "[1, 2, 6, 0]",
        ),
        ("rule forall (i in 1..2, k = i + 1, j in {k, 2 * k - 2} diff {3}) (h[j] >= i)", "[0, 1, 0, 2]"),
        ("rule forall (i in 1..4) (h[i] >= if i < 9 then i else abort(\"unreached\") endif)", "[1, 2, 3, 4]"),
        (
            "function var int: f(int: n) = if n = 1 then 1 else h[n - 1] + f(n - 1) endif; rule forall (i in 1..3) (h[i] >= f(i))",
            "[1, 2, 4, 0]",
        ),
        ("rule forall (i in 1..4) (h[i] >= max([1] ++ [h[j] + 1 | j in 1..i - 1]))", "[1, 2, 3, 4]"),
        ("rule h[1] >= 5 /\\ forall (i in 1..2) (h[i + 1] >= [h[1] - 1, 2][i])", "[5, 4, 2, 0]"),
        ("rule forall (i in 1..2) ([h[4], h[2]][i] >= i)", "[0, 2, 0, 1]"),
        ("rule forall (i in 1..4) (let { 2..3: k = i } in h[k] >= 6 div (k - 2))", "[0, 0, 6, 0]"),
    ];
    for (items, expected) in cases {
        assert_eq!(solved(items), [expected], "{items}");
    }
}

#[test]
fn polarity_follows_through_functions() {
    let cycle =
        "lbfvar bool: p; lbfvar bool: q; predicate neither(var bool: x) = not x; output [show([p, q])];";
    assert_eq!(
        solutions(&format!("{cycle} rule p <- neither(q); rule q <- neither(p)")),
        ["false true", "true false"]
    );
    assert_eq!(solutions(&format!("{cycle} rule p <- neither(neither(p))")), ["false false"]);
}

#[test]
fn the_primitives_of_a_ground_program_read_back() {
    check(&[
        (
            "rule a >= mul_div(s, 2, 3) + defined_if(p, infinity)",
            &["a to mul_div(s, 2, 3) + defined_if(p, infinity)"],
        ),
        ("rule a >= [a, 7][s]", &["a to [0: a, 7][s - 1]"]),
        (
            "lbfvar float: x; rule grid_steps(x) >= grid_function(\"sin\", 0, 6, s)",
            &["x to grid_function(\"sin\", 0, 6, s)"],
        ),
    ]);
}
