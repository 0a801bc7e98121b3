//! Each global constraint against its definition in plain Rust, as it is and negated.

use crate::support::solutions;

/// Holds a constraint on `x`, four variables in `0..3`, to `holds`.
#[track_caller]
fn check(constraint: &str, holds: impl Fn(&[usize]) -> bool) {
    let all = (0..256usize).map(|code| [3, 2, 1, 0].map(|digit| code >> (2 * digit) & 3));
    let expected: Vec<_> = all.map(|x| format!("{x:?} {}", holds(&x))).collect();
    let text = format!(
        "include \"globals.mzn\"; array[0..3] of var 0..3: x; var bool: b; constraint b <-> {constraint}"
    );
    assert_eq!(solutions(&text), expected, "{constraint}");
}

fn count(x: &[usize], value: usize) -> usize {
    x.iter().filter(|&&item| item == value).count()
}

fn is_permutation(x: &[usize]) -> bool {
    (0..4).all(|value| count(x, value) == 1)
}

fn cycle_length(x: &[usize], start: usize) -> usize {
    1 + std::iter::successors(Some(x[start]), |&node| Some(x[node])).take_while(|&node| node != start).count()
}

#[test]
fn different_values() {
    check("all_different(x)", is_permutation);
    check("alldifferent_except_0(x)", |x| (1..4).all(|value| count(x, value) <= 1));
    check("all_equal(x)", |x| count(x, x[0]) == 4);
    check("nvalue(2, x)", |x| (0..4).filter(|value| x.contains(value)).count() == 2);
    check("inverse(x, x)", |x| (0..4).all(|i| x[x[i]] == i));
}

#[test]
fn counting() {
    check("count(x[1..3], 1, x[0])", |x| count(&x[1..], 1) == x[0]);
    check("count_leq(x, 2, 3)", |x| count(x, 2) >= 3);
    check("global_cardinality(x, [1, 2], [2, x[0]])", |x| count(x, 1) == 2 && count(x, 2) == x[0]);
    check("global_cardinality_closed(x, [1, 2], [0, 1], [2, 3])", |x| {
        count(x, 1) + count(x, 2) == 4 && (2..=3).contains(&count(x, 2))
    });
    check("sliding_sum(2, 3, 2, x)", |x| x.windows(2).all(|pair| (2..=3).contains(&(pair[0] + pair[1]))));
}

#[test]
fn order() {
    check("increasing(x)", <[usize]>::is_sorted);
    check("strictly_decreasing(x[0..2])", |x| x[0] > x[1] && x[1] > x[2]);
    check("lex_less(x[0..1], x[2..3])", |x| x[..2] < x[2..]);
    check("lex_greatereq(x[0..1], x[2..3])", |x| x[..2] >= x[2..]);
    check("lex_less(x[0..0], x[1..3])", |x| x[..1] < x[1..]);
    check("value_precede_chain([1, 2, 3], x)", |x| (0..4).all(|i| x[i] < 2 || x[..i].contains(&(x[i] - 1))));
}

#[test]
fn tables_and_automata() {
    check("table(x[0..1], [| 0, 3 | 2, 1 | 2, 2 |])", |x| matches!(x[..2], [0, 3] | [2, 1] | [2, 2]));
    // Words over 1 and 2 with no two 2s in a row, that end in a 1.
    check("regular(x, 2, 2, [| 1, 2 | 1, 0 |], 1, {1})", |x| {
        count(x, 1) + count(x, 2) == 4 && !x.windows(2).any(|pair| pair == [2, 2]) && x[3] == 1
    });
}

#[test]
fn scheduling_and_packing() {
    let apart = |a: usize, length_a: usize, b: usize, length_b: usize| a + length_a <= b || b + length_b <= a;
    check("disjunctive(x[0..1], [0: 2, x[2]])", |x| x[2] == 0 || apart(x[0], 2, x[1], x[2]));
    check("diffn([x[0], x[1]], [x[2], x[3]], [2, 1], [2, 3])", |x| {
        apart(x[0], 2, x[1], 1) || apart(x[2], 2, x[3], 3)
    });
    for stretch in [1, 1000] {
        let starts = format!("[{stretch} * x[0], {stretch} * x[1], {stretch}]");
        check(
            &format!("cumulative({starts}, [2 * {stretch}, x[2] * {stretch}, {stretch}], [2, 1, 1], x[3])"),
            |x| {
                let tasks = [(x[0], 2, 2), (x[1], x[2], 1), (1, 1, 1)];
                let load = |t| {
                    tasks
                        .iter()
                        .filter(|task| (task.0..task.0 + task.1).contains(&t))
                        .map(|task| task.2)
                        .sum::<usize>()
                };
                (0..7).all(|t| load(t) <= x[3])
            },
        );
    }
    check("bin_packing_load([x[0], x[1]], [x[2], x[3]], [1, 2])", |x| {
        matches!(x, [3, 0, 1, 1] | [1, 2, 1, 2] | [2, 1, 2, 1] | [0, 3, 2, 2])
    });
}

#[test]
fn circuits() {
    check("circuit(x)", |x| is_permutation(x) && cycle_length(x, 0) == 4);
    check("subcircuit(x)", |x| {
        let moved: Vec<_> = (0..4).filter(|&i| x[i] != i).collect();
        is_permutation(x) && moved.first().is_none_or(|&first| cycle_length(x, first) == moved.len())
    });
}
