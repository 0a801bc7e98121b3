//! The rows of the paper's Table 1.

use crate::{analyze, kept};

/// `a[1..2]` and `b[2..4]` are created; so are `p[1..2]`, `q[2..4]`, `u[1..2]` and `v[2..4]`.
const GIVEN: &str = "
    array[1..6] of var bool: s;
    array[1..6] of lbfvar int: a;    array[1..6] of lbfvar int: b;    array[1..6] of lbfvar int: y;
    array[1..6] of lbfvar 1..9: u;   array[1..6] of lbfvar 1..9: v;   array[1..6] of lbfvar 2..99: z;
    array[1..6] of lbfvar bool: p;   array[1..6] of lbfvar bool: q;   array[1..6] of lbfvar bool: r;
    array[1..6] of int: w = [0, 0, 1, 1, 5, -1];
    rule forall (i in 1..2) ((a[i] >= 3 <- s[i]) /\\ (u[i] >= 3 <- s[i]) /\\ (p[i] <- s[i]));
    rule forall (i in 2..4) ((b[i] >= 3 <- s[i]) /\\ (v[i] >= 3 <- s[i]) /\\ (q[i] <- s[i]));
    solve satisfy;";
const GIVEN_RULES: usize = 15;

#[track_caller]
fn check(rule: &str, condition: &str, instances: usize) {
    let model = format!("{GIVEN} rule forall (i in 1..6) ({rule});");
    let report = analyze(&model);
    let conditions = report.split("Grounding conditions").nth(1).expect("a section");
    assert_eq!(conditions.lines().find_map(|line| line.strip_prefix("  R7  ")), Some(condition));
    assert_eq!(kept(&model, "bottom-up") - GIVEN_RULES, instances);
    assert_eq!(kept(&model, "exhaustive") - GIVEN_RULES, 6);
}

#[test]
fn sums() {
    check("y[i] >= a[i] + b[i]", "cr(a[i]) /\\ cr(b[i])", 1);
    check("y[i] >= a[i] + v[i]", "cr(a[i])", 2);
    check("z[i] >= u[i] + v[i]", "cr(u[i]) \\/ cr(v[i])", 4);
    check("z[i] >= u[i] + v[i] + 1 <- s[i]", "true", 6);
}

#[test]
fn maxima_and_minima() {
    check("y[i] >= max(a[i], b[i])", "cr(a[i]) \\/ cr(b[i])", 4);
    check("y[i] >= max(a[i], v[i]) <- s[i]", "true", 6);
    check("y[i] >= min(a[i], b[i])", "cr(a[i]) /\\ cr(b[i])", 1);
    check("y[i] >= min(u[i], b[i])", "cr(b[i])", 3);
}

#[test]
fn products() {
    check("z[i] >= u[i] * v[i]", "cr(u[i]) \\/ cr(v[i])", 4);
    check("y[i] >= u[i] * v[i] <- s[i]", "true", 6);
}

#[test]
fn guards_and_comparisons() {
    check("y[i] >= a[i] <- q[i]", "cr(q[i]) /\\ cr(a[i])", 1);
    check("y[i] >= u[i] <- s[i]", "true", 6);
    check("r[i] <- a[i] >= 0", "cr(a[i])", 2);
    check("r[i] <- u[i] >= 0", "true", 6);
    check("r[i] <- a[i] + b[i] >= 0", "cr(a[i]) /\\ cr(b[i])", 1);
}

#[test]
fn booleans() {
    check("r[i] <- p[i] /\\ q[i]", "cr(p[i]) /\\ cr(q[i])", 1);
    check("r[i] <- p[i] \\/ q[i]", "cr(p[i]) \\/ cr(q[i])", 4);
    check("r[i] <- not p[i]", "true", 6);
    check("r[i] <- not (not p[i] \\/ not q[i])", "cr(p[i]) /\\ cr(q[i])", 1);
}

#[test]
fn decreasing_functions_depend_on_the_lowest_value() {
    check("z[i] >= 3 - u[i]", "false", 0);
    check("z[i] >= 4 - u[i] <- s[i]", "true", 6);
    check("z[i] >= 2 div u[i]", "false", 0);
    check("z[i] >= 3 div u[i] <- s[i]", "true", 6);
}

#[test]
fn comprehensions() {
    check("r[i] <- exists (j in i..6) (q[j])", "exists (j in i..6) (cr(q[j]))", 4);
    check("r[i] <- forall (j in i..4) (q[j])", "forall (j in i..4) (cr(q[j]))", 5);
    check("r[i] <- forall (j in 2..4) (q[j] \\/ p[i])", "forall (j in 2..4) (cr(q[j]) \\/ cr(p[i]))", 6);
}

#[test]
fn data_decides_for_each_instance() {
    check("z[i] >= w[i]", "2 < w[i]", 1);
    check("r[i] <- w[i] * q[i] >= 1", "0 < w[i] /\\ cr(q[i])", 2);
    check("z[i] >= u[i] + w[i]", "at_rest(u[i] + w[i] > 2) \\/ cr(u[i])", 3);
}
