//! The library's front door.

use std::time::Duration;

use bfasp::strategies::BottomUp;
use bfasp::{Error, Loader, Options, Outcome, Status, Value};

fn solve(loader: Loader, options: &Options) -> Result<Outcome, Error> {
    loader.load()?.ground(&BottomUp, options)?.solve(options)
}

#[test]
fn values_are_read_in_their_own_types() {
    let model = "enum Colour = {Red, Blue}; var Colour: c; constraint c != Red;
        array[1..2, 1..2] of int: w; array[1..2, 1..2] of ubfvar int: d; lbfvar float: x; lbfvar 0..9: hidden;
        rule forall (i in 1..2) (d[1, i] <= w[2, i]); rule x >= 0.25;";
    let loader = Loader::text(model).parameter("w", [[1, 2], [3, -4]]).show(["c", "d", "x"]);
    let solution = solve(loader, &Options::default()).unwrap().solution.unwrap();
    solution.check().unwrap();
    assert_eq!(solution.get::<String>("c").unwrap(), "Blue");
    assert_eq!(solution.get::<f64>("x").unwrap(), 0.25);
    assert_eq!(solution.get::<Vec<Vec<Option<i32>>>>("d").unwrap(), [[Some(3), Some(-4)], [None, None]]);
    assert_eq!(solution.shown().unwrap()[0], ("c", Value::Member("Blue".into())));
    assert!(solution.get::<Vec<Vec<i64>>>("d").unwrap_err().to_string().contains("`d` does not fit"));
    assert!(solution.get::<bool>("y").unwrap_err().to_string().contains("no variable `y`"));
}

#[test]
fn errors_say_which_step_failed() {
    let options = Options::default();
    assert!(matches!(solve(Loader::file("none.mzn"), &options), Err(Error::Read { .. })));
    let missing = solve(Loader::text("int: n; var 1..n: x;"), &options).unwrap_err();
    assert!(matches!(&missing, Error::Invalid(text) if text.starts_with("model:1:")), "{missing}");
}

#[test]
fn a_time_limit_ends_the_search() {
    let ground =
        Loader::text(&crate::endless_search()).load().unwrap().ground(&BottomUp, &Options::default());
    let outcome = ground.unwrap().solve(&Options::default().with_time_limit(Duration::from_millis(50)));
    assert!(matches!(outcome.unwrap().status, Status::Satisfiable | Status::Unknown));
}

#[test]
fn a_size_limit_that_is_asked_for_is_checked_while_loading() {
    let model = "array[1..900] of var 0..9: x; constraint forall (i, j in 1..900 where i < j) (x[i] <= x[j]); solve satisfy;";
    assert!(Loader::text(model).load().is_ok());
    let refusal = Loader::text(model).max_size(100_000).load().unwrap_err();
    assert!(matches!(&refusal, Error::Invalid(cause) if cause.contains("more than 100000")), "{refusal}");
}
