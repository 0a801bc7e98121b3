//! A short, seeded run of what `just soak` does at length.

use bfasp_ground::Registry;
use bfasp_testkit::try_programs;

fn hold(seed: u64) {
    let registry = Registry::default();
    let tally =
        try_programs(&Vec::from_iter(registry.iter()), 120, seed).unwrap_or_else(|fault| panic!("{fault}"));
    // A generator that has drifted toward trivial programs would pass in silence.
    assert!(tally.satisfiable > 40 && tally.pruned > 40 && tally.refused > 0, "{tally:?}");
    assert!(tally.unsettled < 6, "{tally:?}");
}

#[test]
fn strategies_agree_with_the_definition() {
    hold(1);
}

#[test]
fn strategies_agree_with_the_definition_on_other_programs() {
    hold(2);
}
