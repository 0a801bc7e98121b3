//! What the checker says of right and wrong assignments, and how it explains a value.

use bfasp_check::{Error, check, why};
use bfasp_lang::{Assignment, Model, Source};
use bfasp_program::{Interrupt, Num};

fn load(text: &str) -> Model {
    bfasp_lang::load(Source::new("m.mzn", text), [], &Default::default()).unwrap()
}

/// Reads `a[1]=3 b=infinity`. The name of a whole array gives all its other elements the value.
fn assignment(model: &Model, values: &str) -> Assignment {
    let mut assignment = Assignment::default();
    for (name, value) in values.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        let value =
            if value == "infinity" { Num::INFINITY } else { Num::from(value.parse::<i32>().unwrap()) };
        match model.array(name) {
            Some(array) => assignment.set_rest(array, value),
            None => {
                let (array, element) = model.parse_variable(name).unwrap();
                assignment.set(array, element, value);
            }
        }
    }
    assignment
}

fn verdict(text: &str, values: &str, objective: Option<i32>) -> String {
    let model = load(text);
    let (kind, fault) =
        match check(&model, &assignment(&model, values), objective.map(Num::from), &Interrupt::default()) {
            Ok(()) => return "passed".to_owned(),
            Err(Error::Wrong(fault)) => ("wrong", fault),
            Err(Error::Unverified(reason)) => ("unverified", reason),
            Err(other) => panic!("{other}"),
        };
    let place = model.sources().place(fault.span.unwrap());
    format!("{kind} in line {}: {}", place.split(':').nth(1).unwrap(), fault.message)
}

#[track_caller]
fn expect(text: &str, values: &str, expected: &str) {
    assert_eq!(verdict(text, values, None), expected);
}

fn explanation(text: &str, values: &str, variable: &str) -> String {
    let model = load(text);
    let (array, element) = model.parse_variable(variable).unwrap();
    why(&model, &assignment(&model, values), array, element, &Interrupt::default()).unwrap()
}

fn premises(explanation: &str) -> Vec<&str> {
    explanation.lines().filter_map(|line| line.strip_prefix("    given ")).collect()
}

const ROADS: &str = "\
array[1..2] of int: len = [7, 0];
array[1..2] of var bool: built;
array[1..3] of ubfvar int: d;
rule d[1] <= 0;
rule forall (e in 1..2) (d[e + 1] <= d[e] + len[e] <- built[e]);
rule forall (e in 1..2) (d[e] <= d[e + 1] + len[e] <- built[e]);
constraint d[3] <= 9;
solve minimize sum (e in 1..2) (e * built[e]);";

#[test]
fn a_stable_solution_passes_with_or_without_its_founded_values() {
    assert_eq!(verdict(ROADS, "built=1 d[1]=0 d=7", Some(3)), "passed");
    assert_eq!(verdict(ROADS, "built=1", Some(3)), "passed");
}

#[test]
fn values_that_only_support_each_other_fail() {
    let expected = "wrong in line 3: `d[2]` is 5 in the solution, but the rules justify only infinity";
    expect(ROADS, "built[1]=0 built[2]=1 d[1]=0 d[2]=5 d[3]=5", expected);
    expect(ROADS, "built[1]=0 built[2]=1 d[1]=0 d=5", expected);
}

#[test]
fn a_broken_rule_is_named_with_its_instance() {
    let expected = "wrong in line 5: this rule with e = 1 takes `d[2]` to 7, but the solution has 8";
    expect(ROADS, "built=1 d[1]=0 d=8", expected);
}

#[test]
fn domains_constraints_and_the_objective_are_checked() {
    expect(ROADS, "built[1]=1", "wrong in line 2: `built[2]` has no value");
    expect("var 1..3: k;", "k=4", "wrong in line 1: `k` is 4, which is outside its domain");
    expect("lbfvar int: a;", "a=infinity", "wrong in line 1: `a` is infinity, which is outside its domain");
    expect(ROADS, "built=0", "wrong in line 7: the solution breaks this constraint");
    assert_eq!(verdict(ROADS, "built=1", Some(2)), "wrong in line 8: the objective is 3, not 2");
    expect("ubfvar int: d;\nsolve minimize d;", "", "wrong in line 2: the objective is infinity");
    expect("var 0..1: k;\nsolve minimize 1 div k;", "k=0", "wrong in line 2: the objective is undefined");
}

#[test]
fn a_part_that_is_left_out_can_rule_the_solution_out() {
    let model = "var 0..5: s;\nlbfvar 0..6: a;\nrule a >= 2 * s;";
    expect(model, "s=3", "passed");
    expect(model, "s=4", "wrong in line 3: this rule takes `a` to 8, which is outside its domain");
}

#[test]
fn polarity_follows_the_data_of_each_instance() {
    let model = "array[1..2] of int: w = [1, -1];\narray[1..2] of lbfvar 0..9: h;
        rule forall (i in 1..2) (h[i] >= 4 * (i - 1) + w[i] * h[i]);";
    expect(model, "h[1]=0 h[2]=2", "passed");
    expect(
        model,
        "h[1]=1 h[2]=2",
        "wrong in line 2: `h[1]` is 1 in the solution, but the rules justify only 0",
    );
}

#[test]
fn negation_that_is_left_out_is_settled_if_a_guess_confirms_itself() {
    let chain =
        "array[1..4] of lbfvar bool: p;\nrule forall (i in 2..4) (p[i] <- not p[i - 1]);\nconstraint p[4];";
    expect(chain, "", "passed");
    let choice = "lbfvar bool: p;\nlbfvar bool: q;\nrule p <- not q;\nrule q <- not p;";
    expect(choice, "p=1", "passed");
    expect(
        choice,
        "",
        "unverified in line 1: `p` is read under negation in its own cycle, and the solution leaves it out",
    );
}

#[test]
fn rising_cycles_end() {
    let model = |bound| format!("lbfvar int: a;\nrule a >= 1;\nrule a >= {bound};");
    expect(&model("a + 1"), "a=50", "wrong in line 3: this rule takes `a` to 51, but the solution has 50");
    expect(&model("2 * a"), "", "unverified in line 3: this leaves the supported integer range");
    expect(&model("a + 1"), "", "unverified in line 3: `a` is still moving after 1048578 rounds");
}

#[test]
fn a_comprehension_is_not_taken_for_its_neighbour() {
    let model = "array[1..3, 1..3] of lbfvar bool: p;
        rule p[3, 1];
        rule forall (c in 1..3, d in 2..3) (p[c, d] <- sum (e in 1..3 where e < d) (p[c, e]) >= d - 1);
        constraint p[3, 3] /\\ not p[1, 2] /\\ not p[2, 3];";
    expect(model, "", "passed");
    expect(model, "p[3,1]=1 p[3,2]=1 p[3,3]=1 p=0", "passed");
}

const VAST: &str = "\
int: n = 1000000;
var bool: s;
array[1..n, 1..n] of lbfvar bool: path;
rule forall (y in 1..n) (path[1, y] <- s);
rule forall (x in 1..2, y in 1..n) (path[x + 1, y] <- path[x, y]);
rule forall (x, y in 1..n) (path[x, y] <- path[x, y] /\\ s);
constraint path[3, 77];";

#[test]
fn in_a_vast_model_only_what_the_constraints_need_is_visited() {
    expect(VAST, "s=1", "unverified in line 6: this rule has too many instances to visit");
    expect(VAST, "s=0", "wrong in line 7: the solution breaks this constraint");
    assert_eq!(explanation(VAST, "s=1", "path[3,999999]").matches(" by m.mzn").count(), 3);
}

#[test]
fn an_interrupt_stops_the_check() {
    let (model, interrupt) = (load(ROADS), Interrupt::default());
    interrupt.raise();
    assert_eq!(check(&model, &assignment(&model, "built=1"), None, &interrupt), Err(Error::Interrupted));
}

#[test]
fn a_chain_leads_from_the_value_back_to_a_fact() {
    let expected = "\
d[3] = 7

d[3] <= 7 by m.mzn:5:26 with e = 2
    d[e + 1] <= d[e] + len[e] <- built[e]
    given built[2] = true, d[2] <= 7, len[2] = 0
d[2] <= 7 by m.mzn:5:26 with e = 1
    d[e + 1] <= d[e] + len[e] <- built[e]
    given built[1] = true, d[1] <= 0, len[1] = 7
d[1] <= 0 by m.mzn:4:6
    d[1] <= 0
";
    assert_eq!(explanation(ROADS, "built=1", "d[3]"), expected);
    assert_eq!(
        explanation(ROADS, "built=0", "d[3]"),
        "d[3] = infinity\n\nThis is its start: no rule moves it.\n"
    );
}

#[test]
fn a_chain_never_rests_on_its_own_conclusion() {
    let model =
        "var 0..9: s; lbfvar 0..99: a; lbfvar 0..9: b; lbfvar bool: x; lbfvar bool: y; lbfvar bool: z;
        rule a >= b + s; rule b >= 8 <- x; rule x <- not y /\\ (z \\/ a >= 5);";
    let text = explanation(model, "s=9", "a");
    assert_eq!(premises(&text), ["b >= 8, s = 9", "x = true", "y = false, a >= 9", "b = 0, s = 9"]);
}

#[test]
fn a_chain_leaves_out_what_was_not_chosen() {
    for choice in ["[a, b][k]", "if k = 1 then a else b endif"] {
        let model = format!(
            "var 1..2: k; lbfvar 0..9: a; lbfvar 0..9: b; lbfvar 0..9: c;
            rule a >= 3; rule b >= 4; rule c >= {choice};"
        );
        let text = explanation(&model, "k=2", "c");
        assert_eq!(premises(&text), ["k = 2, b >= 4"], "{choice}");
    }
}
