//! Narrowing and each kind of general cut, against every integer point of small random programs.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::implications::Implications;
use super::rounding::{Rounder, VariableBounds};
use super::{Vertex, parity, sums};
use crate::relaxation::linear::{Bit, Ending, Narrowing, Row, Simplex, Span};
use crate::relaxation::tests::seeds;
use crate::tuning::RelaxationTuning;

const PLENTY: u64 = 1 << 40;

struct Case {
    spans: Vec<Span>,
    rows: Vec<Row>,
    costs: Vec<i64>,
}

fn holds(row: &Row, point: &[i64]) -> bool {
    let sum: i128 =
        row.terms.iter().map(|&(column, weight)| i128::from(weight) * i128::from(point[column])).sum();
    sum == row.least.into() || (sum > row.least.into() && !row.is_equation)
}

impl Case {
    /// Conflicts, knapsacks, variable bounds and perhaps an equation, over seven bits and two numbers.
    fn draw(seed: u64) -> Case {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let spans = [vec![Span::BINARY; 7], vec![Span { lo: 0, hi: 5 }, Span { lo: -2, hi: 3 }]].concat();
        let (columns, scale) =
            (Vec::from_iter(0..spans.len()), *[1, 1, 1_000_000_007].choose(&mut random).unwrap());
        let mut rows = Vec::new();
        for _ in 0..random.random_range(3..10) {
            let pair = columns[..7].choose_multiple(&mut random, 2);
            rows.extend(Bit::clause(pair.map(|&column| !Bit::set(column)), &spans));
        }
        for _ in 0..2 {
            let some = Vec::from_iter(columns.choose_multiple(&mut random, 5).copied());
            let mut weight = || random.random_range(-9..4) * scale + random.random_range(0..2);
            let terms = some.into_iter().map(|column| (column, weight())).collect();
            rows.extend(Row::new(terms, (-7 * scale).into(), &spans));
        }
        rows.extend(Row::new(vec![(random.random_range(0..7), 5), (7, -1)], 0, &spans));
        rows.extend(Row::equation(vec![(0, 2), (7, 1), (8, -2)], 1).filter(|_| random.random()));
        Case { costs: spans.iter().map(|_| random.random_range(-9..2)).collect(), spans, rows }
    }

    fn points(&self) -> Vec<Vec<i64>> {
        let mut points = vec![Vec::new()];
        for span in &self.spans {
            let longer = |point: &Vec<i64>, value| [&point[..], &[value]].concat();
            points = points
                .iter()
                .flat_map(|point| (span.lo..=span.hi).map(|value| longer(point, value)))
                .collect();
        }
        points.retain(|point| self.rows.iter().all(|row| holds(row, point)));
        points
    }

    /// The cuts of a few rounds, each of which builds on those before.
    fn cuts(&self, separate: Separator) -> Vec<Row> {
        let (mut simplex, mut rows) = (Simplex::new(&self.costs, &self.spans), self.rows.clone());
        let (bounds, mut narrowing) =
            (VariableBounds::new(&rows, &self.spans), Narrowing::new(&rows, &self.spans));
        let (mut spans, mut added) = (self.spans.clone(), 0);
        for _ in 0..3 {
            rows[std::mem::replace(&mut added, rows.len())..].iter().for_each(|row| simplex.add_row(row));
            if !narrowing.narrow(&mut spans) || simplex.solve(&spans, f64::MAX, u64::MAX) != Ending::Optimal {
                break;
            }
            let (point, known) = (simplex.point().to_vec(), Vec::from_iter(&rows));
            let vertex = Vertex { rows: &known, point: &point, spans: &spans };
            let mut rounder = Rounder::new(vertex, &bounds, &RelaxationTuning::DEFAULT);
            separate(&mut rounder, &mut simplex, &mut narrowing);
            let cuts = rounder.cuts;
            rows.extend(cuts.into_iter().filter(|cut| cut.violation(&point) > 0.0));
        }
        rows.split_off(self.rows.len())
    }
}

type Separator = fn(&mut Rounder, &mut Simplex, &mut Narrowing);

const TABLEAU: Separator = |rounder, simplex, _| sums::of_tableau(rounder, simplex, PLENTY);
const PATHS: Separator = |rounder, _, _| sums::along_wide_columns(rounder, 0, PLENTY);
const HALVES: Separator = |rounder, _, _| parity::halves(rounder, PLENTY);
const IMPLICATIONS: Separator = |rounder, _, narrowing| {
    rounder.cuts = Implications::default().separate(rounder.vertex, narrowing, PLENTY, &mut 0)
};

#[test]
fn each_kind_cuts_vertices_off_and_no_integer_point() {
    let mut counts = [0; 4];
    for seed in seeds(60) {
        let case = Case::draw(seed);
        let points = case.points();
        for (separate, count) in [TABLEAU, PATHS, HALVES, IMPLICATIONS].into_iter().zip(&mut counts) {
            for cut in case.cuts(separate) {
                assert!(points.iter().all(|point| holds(&cut, point)), "seed {seed}: {cut:?}");
                *count += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}

#[test]
fn narrowing_and_probing_lose_no_integer_point() {
    let mut narrowed = 0;
    for seed in seeds(30) {
        let case = Case::draw(seed);
        let (points, mut narrowing) = (case.points(), Narrowing::new(&case.rows, &case.spans));
        for bit in (0..7).flat_map(|column| [Bit::set(column), !Bit::set(column)]) {
            let (mut root, mut spans) = (case.spans.clone(), case.spans.clone());
            spans[bit.column] = Span::point(bit.value.into());
            let has_points = narrowing.narrow(&mut spans);
            let is_open = narrowing.narrow(&mut root) && !root[bit.column].is_fixed();
            let implied = if is_open { narrowing.probe(bit) } else { Some(Vec::new()) };
            for point in points.iter().filter(|point| point[bit.column] == i64::from(bit.value)) {
                let mut all =
                    spans.iter().copied().enumerate().chain(implied.clone().expect("it has a point"));
                assert!(
                    has_points && all.all(|(column, span)| (span.lo..=span.hi).contains(&point[column])),
                    "seed {seed}"
                );
            }
            narrowed += implied.map_or(0, |implied| implied.len());
        }
    }
    assert!(narrowed > 100);
}

/// At most one end of each edge is chosen, and as many nodes as can be.
fn independent_set(nodes: usize, edges: impl Iterator<Item = [usize; 2]>) -> Case {
    let spans = vec![Span::BINARY; nodes];
    let rows = edges.filter_map(|ends| Bit::clause(ends.map(|end| !Bit::set(end)), &spans)).collect();
    Case { spans, rows, costs: vec![-1; nodes] }
}

#[test]
fn an_odd_cycle_and_a_clique_each_get_their_one_row() {
    let at_most = |nodes, most: i64| {
        [Row { terms: (0..nodes).map(|node| (node, -1)).collect(), least: -most, is_equation: false }]
    };
    let cycle = independent_set(7, (0..7).map(|node| [node, (node + 1) % 7]));
    assert_eq!(cycle.cuts(HALVES), at_most(7, 3));
    let mut cuts = independent_set(5, (0..5).flat_map(|a| (0..a).map(move |b| [a, b]))).cuts(IMPLICATIONS);
    cuts.dedup();
    assert_eq!(cuts, at_most(5, 1));
}
