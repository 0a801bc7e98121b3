//! `Op::bounds` and `Op::polarity` must agree with `Op::apply`.

use bfasp_program::{Interval, Num, Op, Polarity, RealFunction};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// An interval, a part of it, and two values in that part, the lower first.
#[derive(Clone, Copy, Debug)]
struct Operand {
    wide: Interval,
    narrow: Interval,
    values: [Num; 2],
    undefined: bool,
}

impl Operand {
    fn value(self) -> Option<Num> {
        (!self.undefined).then_some(self.values[0])
    }
}

fn number() -> impl Strategy<Value = Num> {
    let extremes =
        vec![Num::NEG_INFINITY, Num::MIN, Num::from(-1 << 31), Num::from(i32::MAX), Num::MAX, Num::INFINITY];
    prop_oneof![6 => (-4..=4).prop_map(Num::from), 3 => (-70..=70).prop_map(Num::from), 2 => select(extremes)]
}

/// Six sorted values are picked from a few, so that points and shared ends are common.
fn operand(number: impl Strategy<Value = Num>, partial: f64) -> impl Strategy<Value = Operand> {
    (vec(number, 1..=5), any::<[u8; 6]>(), prop::bool::weighted(partial), any::<bool>()).prop_map(
        |(pool, picks, partial, undefined)| {
            let mut sorted = picks.map(|pick| pool[usize::from(pick) % pool.len()]);
            sorted.sort();
            let between = |lo: usize, hi: usize| Interval::new(sorted[lo], sorted[hi]).partial_if(partial);
            let values = [sorted[2], sorted[3]];
            Operand { wide: between(0, 5), narrow: between(1, 4), values, undefined: partial && undefined }
        },
    )
}

fn application() -> impl Strategy<Value = (Op, Vec<Operand>)> {
    use Op::*;
    use RealFunction::{Cos, Exp, Ln, Sin, Sqrt};
    let numbers = |count| vec(operand(number(), 0.1), count);
    let booleans = |count| vec(operand(any::<bool>().prop_map(Num::from), 0.0), count);
    let guarded = |count| (booleans(1..=1), numbers(count)).prop_map(|(first, rest)| [first, rest].concat());
    let real = |functions: Vec<RealFunction>| {
        (select(functions), 0..3u8, 0..4u8).prop_map(|(function, digits_in, digits_out)| Real {
            function,
            digits_in,
            digits_out,
        })
    };
    prop_oneof![
        4 => (select(vec![Sum, Product, Min, Max]), numbers(0..=3)),
        1 => (select(vec![And, Or]), booleans(0..=3)),
        1 => (Just(Not), booleans(1..=1)),
        9 => (select(vec![Le, Lt, Eq, Ne, Div, Mod, Pow]), numbers(2..=2)),
        1 => (Just(Abs), numbers(1..=1)),
        3 => (Just(MulDiv), numbers(3..=3)),
        1 => (Just(If), guarded(2..=2)),
        1 => (Just(DefinedIf), guarded(1..=1)),
        1 => (Just(Element), numbers(1..=4)),
        4 => (real(vec![Sqrt, Exp, Ln, Sin, Cos]), numbers(1..=1)),
        3 => (real(vec![RealFunction::Pow]), numbers(2..=2)),
    ]
}

fn collect<T>(operands: &[Operand], part: impl Fn(Operand) -> T) -> Vec<T> {
    operands.iter().copied().map(part).collect()
}

/// `PROPTEST_CASES` asks for a longer run.
fn config() -> ProptestConfig {
    let usual = ProptestConfig::default();
    ProptestConfig {
        cases: usual.cases.max(10_000),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..usual
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn bounds_hold_every_result((op, operands) in application()) {
        let bounds = op.bounds(&collect(&operands, |operand| operand.narrow));
        prop_assert!(bounds.lo <= bounds.hi, "{bounds:?}");
        match op.apply(&collect(&operands, Operand::value)) {
            Ok(Some(result)) => prop_assert!(bounds.contains(result), "{result} is outside {bounds:?}"),
            Ok(None) => prop_assert!(bounds.partial, "undefined, but {bounds:?}"),
            Err(_) => {}
        }
    }

    #[test]
    fn bounds_of_values_are_exact((op, operands) in application()) {
        let points = collect(&operands, |operand| Interval::point(operand.values[0]));
        if let Ok(Some(result)) = op.apply(&collect(&operands, |operand| Some(operand.values[0]))) {
            prop_assert_eq!(op.bounds(&points), Interval::point(result));
        }
    }

    #[test]
    fn results_follow_the_polarity((op, operands) in application()) {
        let (intervals, low) = (collect(&operands, |operand| operand.narrow), collect(&operands, Operand::value));
        for (position, operand) in operands.iter().enumerate() {
            let mut high = low.clone();
            high[position] = low[position].and(Some(operand.values[1]));
            let (Ok(Some(before)), Ok(Some(after))) = (op.apply(&low), op.apply(&high)) else { continue };
            match op.polarity(position, &intervals) {
                Polarity::Increasing => prop_assert!(before <= after, "at {position}: {before}, then {after}"),
                Polarity::Decreasing => prop_assert!(before >= after, "at {position}: {before}, then {after}"),
                Polarity::NonMonotone => {}
            }
        }
    }

    #[test]
    fn narrowing_keeps_an_operand_monotone((op, operands) in application()) {
        let (wide, narrow) = (collect(&operands, |operand| operand.wide), collect(&operands, |operand| operand.narrow));
        for position in (0..operands.len()).filter(|&position| op.polarity(position, &wide) != Polarity::NonMonotone) {
            prop_assert_ne!(op.polarity(position, &narrow), Polarity::NonMonotone, "at {}", position);
        }
    }
}
