//! Shown variables and solutions as text.

use bfasp_lang::{Assignment, Model, Options, Source, load};
use bfasp_program::Num;
use serde_json::json;

use crate::support::{assert_fault, model, model_with};

const DECLARED: &str = "enum Colour = {Red, Green}; var bool: b; var 0..9: defined = b + 1; ubfvar int: far;
    array[Colour] of var Colour: mix; array[1..2, 1..2] of var 0.0..1.0: share; array[0..1, 1..1] of var -1..1: sign;";

fn shown_names(model: &Model) -> Vec<&str> {
    model.shown().iter().map(|&array| model[array].name.as_str()).collect()
}

/// Each variable at the top of its domain.
fn highest(model: &Model) -> Assignment {
    let mut solution = Assignment::default();
    model.arrays().for_each(|array| solution.set_rest(array, model[array].domain.hi));
    solution
}

#[test]
fn what_is_shown() {
    let with = |items: &str| model(&format!("{DECLARED} {items}"));
    assert_eq!(shown_names(&with("var bool: hidden :: no_output;")), ["b", "mix", "share", "sign"]);
    assert_eq!(shown_names(&with("lbfvar bool: p :: add_to_output;")), ["p"]);
    assert_eq!(shown_names(&with("function string: f() = show(far); output [f(), show(b)];")), ["b", "far"]);

    let mut options = Options::default();
    options.show = Some(vec!["far".into(), "b".into()]);
    let overridden = model_with(&format!("{DECLARED} output [show(mix)];"), &options);
    assert_eq!(overridden.solution_text(&highest(&overridden)).unwrap(), "far = infinity;\nb = true;\n");
    options.show = Some(vec!["shares".into()]);
    assert_fault(load(Source::new("model", DECLARED), [], &options), &["`shares`", "did you mean `share`?"]);
}

#[test]
fn the_default_text_is_data_for_the_same_model() {
    let model = model(DECLARED);
    let text = model.solution_text(&highest(&model)).unwrap();
    let expected = "b = true;\nmix = [Red: Green, Green: Green];\nshare = \n[| 1.0, 1.0\n | 1.0, 1.0\n |];\n\
        sign = array2d(0..1, 1..1, [1, 1]);\n";
    assert_eq!(text, expected);
    assert!(load(Source::new("model", DECLARED), [Source::new("data", text)], &Options::default()).is_ok());
}

#[test]
fn output_items_read_the_solution() {
    let items = r#"int: twice :: output_only = 2 * fix(defined);
        output ["\(mix) \(twice + lb(defined) + lb(sign[0, 1]))\t", if fix(b) then "yes" else "no" endif, "\n"];
        output [show_int(3, sign[0, 1]), show_float(6, 2, share[1, 1] / 8), " ", join("+", [show(c) | c in Colour])];"#;
    let model = model(&format!("{DECLARED} {items}"));
    assert_eq!(
        model.solution_text(&highest(&model)).unwrap(),
        "[Green, Green] 17\tyes\n  1  0.13 Red+Green\n"
    );
}

#[test]
fn output_items_read_the_objective() {
    let model = model("var 1..3: x; var bool: b; solve maximize 2 * x; output [show(_objective)];");
    assert_eq!(
        (shown_names(&model), model.solution_text(&highest(&model)).unwrap()),
        (vec!["x"], "6\n".to_owned())
    );
}

#[test]
fn values_serialise_as_nested_lists() {
    let model = model(DECLARED);
    let mut solution = highest(&model);
    solution.set(model.array("share").unwrap(), 1, Num::from(250_000));
    let value =
        |name| serde_json::to_value(model.value(model.array(name).unwrap(), &solution).unwrap()).unwrap();
    assert_eq!(value("share"), json!([[1.0, 0.25], [1.0, 1.0]]));
    assert_eq!(
        [value("far"), value("mix"), value("b")],
        [json!("infinity"), json!(["Green", "Green"]), json!(true)]
    );
}

#[test]
fn variable_names_read_back() {
    let model = model(DECLARED);
    for name in ["b", "mix[Green]", "share[2,1]", "sign[0,1]"] {
        let (array, element) = model.parse_variable(name).unwrap();
        assert_eq!(model.variable_name(array, element), name);
    }
    for wrong in ["b[1]", "share[3,1]", "share[1]", "share", "nothing", "mix[Blue]"] {
        assert!(model.parse_variable(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn declarations_read_back() {
    let more =
        "enum Slot = anon_enum(2); array[Slot] of var Slot: 'next one'; lbfvar 0.5..infinity: x; var int: n;
        lbfvar -infinity..3: low; var 0..infinity: high; array[1..0] of var bool: none;";
    let first = model(&format!("{DECLARED} {more}"));
    let second = model(&first.declarations());
    assert_eq!(shown_names(&first), shown_names(&second));
    for array in first.arrays() {
        let (a, b) = (&first[array], &second[array]);
        assert_eq!(
            (&a.name, &a.shape, a.domain, &a.element_type),
            (&b.name, &b.shape, b.domain, &b.element_type)
        );
    }
}
