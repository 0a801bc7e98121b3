//! Large input loads, and what is too large is refused, on a thread with little stack.

use bfasp_lang::{Error, Model, Options, Source, load};

use crate::support::assert_fault;

fn on_small_stack(text: String, options: Options) -> Result<Model, Error> {
    let text = format!("var bool: b; lbfvar int: a; {text}");
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(move || load(Source::new("model", text), [], &options)).unwrap().join().unwrap()
}

fn loaded(text: String) -> Result<Model, Error> {
    on_small_stack(text, Options::default())
}

#[test]
fn a_long_chain_is_not_deep_nesting() {
    let chain = |operator: &str| vec!["b"; 30_000].join(operator);
    for operator in [" + ", " - ", " * "] {
        assert!(loaded(format!("rule a >= {}", chain(operator))).is_ok(), "{operator}");
    }
    for operator in [" /\\ ", " \\/ ", " xor ", " <-> ", " <- "] {
        assert!(loaded(format!("rule a >= 1 <- ({})", chain(operator))).is_ok(), "{operator}");
    }
    let cases: String = (1..2000).map(|case| format!("i = {case} then {case} elseif ")).collect();
    assert!(loaded(format!("rule forall (i in 1..3) (a >= if {cases} i = 0 then b else 0 endif)")).is_ok());
    assert!(loaded(format!("constraint {}", chain(" -> "))).is_ok());
    assert!(loaded(format!("constraint if {} then b endif", chain(" then b elseif "))).is_ok());
}

#[test]
fn nesting_has_a_limit() {
    for (open, close) in
        [("(", ")"), ("not ", ""), ("[", "][1]"), ("let { int: i = 1 } in ", ""), ("1 + 2 * abs(", ") > 0")]
    {
        let nested = |depth: usize| format!("constraint {}b{}", open.repeat(depth), close.repeat(depth));
        assert!(loaded(nested(3000)).is_ok(), "{open}");
        assert_fault(loaded(nested(20_000)), &["model:1:", "nested more than 10000 deep"]);
    }
    let in_rule = |depth: usize| format!("rule a >= {}a{}", "abs(".repeat(depth), ")".repeat(depth));
    assert!(loaded(in_rule(990)).is_ok());
    assert_fault(loaded(in_rule(1010)), &["nested more than 1000 deep"]);
}

#[test]
fn recursion_has_a_limit() {
    let countdown = "function int: f(int: n) = if n = 0 then 0 else 1 + f(n - 1) endif;";
    assert!(loaded(format!("{countdown} int: n = f(20000);")).is_ok());
    assert_fault(loaded(format!("{countdown} int: n = f(-1);")), &["model:1:", "recursion"]);
}

#[test]
fn unrolling_has_a_limit() {
    assert_fault(loaded("constraint forall (i in 1..1000000000000) (b)".into()), &["too many to list"]);
    assert_fault(
        loaded("array[1..9999999999, 1..9999999999] of var bool: x;".into()),
        &["more than 4611686018427387903"],
    );
    assert_fault(loaded("constraint forall (i, j in 1..100000) (b)".into()), &["too many to list"]);

    let mut options = Options::default();
    options.max_size = 1000;
    assert!(on_small_stack("int: n = sum (i in 1..2000) (i);".into(), options.clone()).is_ok());
    for (text, words) in [
        ("constraint forall (i in 1..100, j in 1..i) (b)", "more than 1000 expressions"),
        ("int: n = length([0 | i, j in 1..100]);", "more than 1000 items"),
        ("int: n = sum (i, j, k in 1..100 where i = 0) (1);", "more than 100000 steps"),
        ("function string: f(string: s) = f(s ++ s); string: s = f(\"a\");", "more than 1000 items"),
    ] {
        assert_fault(on_small_stack(text.into(), options.clone()), &["model:1:", words]);
    }
}

#[test]
fn an_interrupt_stops_evaluation() {
    let mut options = Options::default();
    let interrupt = options.interrupt.clone();
    options.trace = Some(std::sync::Arc::new(move |_| interrupt.raise()));
    let endless = "constraint forall (i, j in 1..1000000) (trace(\"\"))";
    assert_eq!(on_small_stack(endless.into(), options).unwrap_err(), Error::Interrupted);
}
