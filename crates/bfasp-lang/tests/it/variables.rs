//! Constraints over standard variables.

use crate::support::{model, shown, solutions};

/// The values of `x` in `-2..3` that meet a constraint.
#[track_caller]
fn check(declarations: &str, cases: &[(&str, &str)]) {
    for (constraint, expected) in cases {
        let text = format!("var -2..3: x :: add_to_output; {declarations} constraint {constraint};");
        let mut found: Vec<i64> = solutions(&text).iter().map(|x| x.parse().unwrap()).collect();
        found.sort_unstable();
        assert_eq!(format!("{found:?}"), *expected, "{constraint}");
    }
}

#[test]
fn variable_indices_are_partial() {
    let arrays = "array[0..2] of int: a = [0: 5, 6, 7]; array[1..2] of bool: b = [true, false];
        array[1..2, 1..2] of int: m = [| 1, 2 | 3, 4 |];";
    check(
        arrays,
        &[
            ("a[x] >= 6", "[1, 2]"),
            ("not (a[x] >= 6)", "[-2, -1, 0, 3]"),
            ("not b[x]", "[-2, -1, 0, 2, 3]"),
            ("m[x, 2] = 4", "[2]"),
            ("m[x, 3 - x] > 0", "[1, 2]"),
            ("m[x - 1, x] > 0", "[2]"),
            ("a[x + 10] > 0", "[]"),
        ],
    );
}

#[test]
fn conditions_may_be_variables() {
    check(
        "",
        &[
            ("if x < 0 then x = -1 elseif x = 0 then true else x > 2 endif", "[-1, 0, 3]"),
            ("if x = 0 then 1 else 2 div x endif = 1", "[0, 2]"),
            ("if x > 0 then 1 div 0 else x endif <= 0", "[-2, -1, 0]"),
            ("if x > 1 then x = 3 endif", "[-2, -1, 0, 1, 3]"),
            ("sum (i in 1..3 where i <= x) (i) = 3", "[2]"),
            ("product (i in 1..x) (i) = 1", "[-2, -1, 0, 1]"),
            ("forall (i in 0..2 where x = i) (i > 1)", "[-2, -1, 2, 3]"),
            ("max (i in 1..3 where i < x) (-i) < 0", "[2, 3]"),
            ("min([i | i in 1..3 where i > x] ++ [9]) > 2", "[2, 3]"),
            ("x in {-2, 0, 1} xor x in [1, 3]", "[-2, 0, 3]"),
        ],
    );
}

#[test]
fn arguments_and_lets_restrict_the_nearest_boolean() {
    let functions = "predicate small(var int: n) = not (n > 1);
        predicate digit(var 0..9: n) = true;
        function var int: half(var int: n) = let { var -5..5: h; constraint 2 * h = n } in h;
        function var int: twice(var int: n) :: promise_total = let { var -9..9: t; constraint t = 2 * n } in t;";
    check(
        functions,
        &[
            ("small(2 div x)", "[-2, -1, 2, 3]"),
            ("not digit(x)", "[-2, -1]"),
            ("half(x) >= 0", "[0, 2]"),
            ("x = 3 \\/ half(x) < 0", "[-2, 3]"),
            ("if x > 0 then half(x) else 1 endif = 1", "[-2, -1, 0, 2]"),
            ("not (twice(x) > 0)", "[-2, -1, 0]"),
            ("not let { var 0..1: y = x } in true", "[-2, -1, 2, 3]"),
            ("[2 div x, 7][2] = 7", "[-2, -1, 1, 2, 3]"),
        ],
    );
}

#[test]
fn definitions_and_domains_constrain() {
    assert_eq!(solutions("var {1, 3, 4}: x; var 0..6: y = 2 * x;"), ["1", "3"]);
    assert_eq!(
        solutions("array[1..3] of var 1..2: x :: add_to_output = [2, _, 1];"),
        ["[2, 1, 1]", "[2, 2, 1]"]
    );
    assert_eq!(solutions("var bool: b; var 1..0: x;"), [""; 0]);
    assert_eq!(solutions("var bool: b; array[1..0] of var 1..0: x; constraint b;"), ["true []"]);
}

#[test]
fn reflection_reads_declarations() {
    let declared = "var {1, 3, 7}: x; array[2..4] of var -1..5: y; var int: z; var int: total = sum(y) + x;
        array[int] of int: ends = [lb(x), ub(x + y[2]), lb_array(y), lb(total), ub(total), dom_size(x), is_fixed(x)];
        set of int: values = dom(x) union index_set(y);
        bool: bounded = has_bounds(z);";
    assert_eq!(shown(declared, "ends"), "[1, 12, -1, -2, 22, 3, 0]");
    assert_eq!(shown(declared, "values"), "{1,2,3,4,7}");
    assert_eq!(shown(declared, "bounded"), "false");
}

#[test]
fn an_index_out_of_range_in_a_constraint_is_warned_of() {
    let model = model("array[1..2] of var bool: b;\nconstraint forall (i in 1..4) (b[i]);");
    let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert!(model.sources().render(warning).starts_with("model:2:32: the index [3] is outside `b`"));
}
