//! The factors against multiplication, and the simplex method against its own certificates.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::factors::Factors;
use super::vector::{Entry, gather};
use super::{Ending, Proof, Row, Simplex, Span};

fn sparse_column(random: &mut ChaCha8Rng, size: u32, diagonal: u32) -> Vec<Entry> {
    let entry = |row| match random.random_range(-2..=2) {
        _ if row == diagonal => Some((row, 3.5)),
        value => (value != 0 && random.random_ratio(3, size)).then_some((row, f64::from(value))),
    };
    (0..size).filter_map(entry).collect()
}

#[test]
fn factors_solve_both_systems_before_and_after_updates() {
    for seed in 0..40 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let size = random.random_range(3..40);
        let mut columns: Vec<_> = (0..size).rev().map(|row| sparse_column(&mut random, size, row)).collect();
        let mut factors = Factors::default();
        assert_eq!(factors.factorise(columns.iter().map(Vec::as_slice)), []);
        for position in [0, 2, 1, 0] {
            let given: Vec<f64> = (0..size).map(|_| random.random_range(-1.0..1.0)).collect();
            let (mut solution, mut dual, mut residue) = (given.clone(), given.clone(), given.clone());
            factors.solve(&mut solution);
            factors.solve_transposed(&mut dual);
            for ((column, weight), wanted) in columns.iter().zip(solution).zip(given) {
                column.iter().for_each(|&(row, value)| residue[row as usize] -= weight * value);
                let product: f64 = column.iter().map(|&(row, value)| value * dual[row as usize]).sum();
                assert!((product - wanted).abs() < 1e-7, "seed {seed}");
            }
            assert!(residue.iter().all(|left| left.abs() < 1e-7), "seed {seed}");

            columns[position] = sparse_column(&mut random, size, size - 1 - position as u32);
            let mut solved = vec![0.0; size as usize];
            columns[position].iter().for_each(|&(row, value)| solved[row as usize] = value);
            factors.solve(&mut solved);
            let mut entries = Vec::new();
            gather(&solved, &mut entries);
            factors.update(position, &entries);
        }
    }
}

#[test]
fn a_dependent_column_is_reported_with_a_row_that_is_left() {
    let columns: [&[Entry]; 3] = [&[(0, 1.0), (1, 2.0)], &[(2, 1.0)], &[(0, 2.0), (1, 4.0)]];
    let defects = Factors::default().factorise(columns.into_iter());
    assert!(matches!(defects[..], [(0 | 2, 0 | 1)]), "{defects:?}");
}

/// A feasible point whose cost meets a proven bound is optimal, so no second solver is needed.
#[test]
fn each_solve_ends_with_a_certificate_while_rows_and_bounds_change() {
    let mut endings = Vec::new();
    for seed in 0..150 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let count = random.random_range(2..25);
        let widest: Vec<_> =
            (0..count).map(|_| Span { lo: -1, hi: [1, 4, 5000][random.random_range(0..3)] }).collect();
        let costs: Vec<i64> = (0..count).map(|_| 100 * random.random_range(-3..9)).collect();
        let (mut simplex, mut rows, mut spans) = (Simplex::new(&costs, &widest), Vec::new(), widest.clone());
        for round in 0..12 {
            for _ in 0..count / 4 + 1 {
                let terms =
                    (0..4).map(|_| (random.random_range(0..count), random.random_range(-3..6))).collect();
                let row = Row::equation(terms, random.random_range(-4..4)).unwrap();
                rows.push(Row { is_equation: random.random_ratio(1, 10), ..row });
                simplex.add_row(&rows[rows.len() - 1]);
            }
            let ending = simplex.solve(&spans, f64::MAX, u64::MAX);
            endings.push(ending);
            let multiples = simplex.multipliers(ending).map(|(row, multiplier)| (multiplier, &rows[row]));
            let counted = costs.iter().map(|&cost| if ending == Ending::Optimal { cost } else { 0 });
            let bound = Proof::new(counted, &spans, multiples).unwrap().bound();
            if ending != Ending::Optimal {
                assert!(ending == Ending::Infeasible && bound > 0, "seed {seed}");
                break;
            }
            let point = simplex.point().to_vec();
            let cost: f64 = costs.iter().zip(&point).map(|(&cost, value)| cost as f64 * value).sum();
            assert!((cost - bound as f64).abs() < 1.1, "seed {seed}: {cost} against {bound}");
            assert!(rows.iter().all(|row| row.violation(&point) < 1e-4), "seed {seed}");
            let is_within =
                |(value, span): (&f64, &Span)| (span.lo as f64 - 1e-4..span.hi as f64 + 1e-4).contains(value);
            assert!(point.iter().zip(&spans).all(is_within), "seed {seed}");

            let (column, before) = (random.random_range(0..count), simplex.cost());
            let probed = simplex.probe(column, Span::point(spans[column].lo), f64::MAX, 5);
            assert!(
                probed.is_none_or(|cost| cost > before - 1e-3) && simplex.cost() == before,
                "seed {seed}"
            );
            let kept: Vec<_> = (0..rows.len()).map(|row| simplex.is_tight(row) || random.random()).collect();
            simplex.retain_rows(&kept);
            rows = rows.into_iter().zip(kept).filter_map(|(row, kept)| kept.then_some(row)).collect();
            spans[column] = spans[column].meet(Span::point(spans[column].hi.min(1)));
            if round % 3 == 2 {
                simplex.fold_fixed(&spans);
                rows.iter_mut().for_each(|row| row.fold_fixed(&spans));
            }
        }
    }
    let optimal = endings.iter().filter(|&&ending| ending == Ending::Optimal).count();
    assert!(optimal > 300 && endings.len() - optimal > 30, "{optimal} of {} were optimal", endings.len());
}
