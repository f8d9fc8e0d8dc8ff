//! The parts of the search, each against a plain reference. The whole is tested through the optimizer.

use super::boundary::Boundary;
use super::cma::Cma;
use super::elite::Elite;
use super::history::History;
use super::limits::Limits;
use super::solution::Solution;
use super::space::Space;
use crate::geometry::linear::{SmallCholesky, dot};
use crate::indicators::hypervolume;
use crate::problem::encoding::Encoding;
use crate::problem::{Limit, Objective, Problem, Variable};
use crate::random::Random;

fn unit_cube(size: usize) -> Space {
    let problem = Problem::real(&vec![(0.0, 1.0); size], 1).unwrap();
    Space::new(&Encoding::new(&problem))
}

fn uniform(count: usize, random: &mut Random) -> Vec<f64> {
    (0..count).map(|_| random.uniform()).collect()
}

fn with_objectives(objectives: Vec<f64>) -> Solution {
    Solution {
        point: vec![0.0; 8],
        objectives,
        ..Solution::default()
    }
}

#[test]
fn a_factor_solves_its_matrix_and_a_singular_one_gives_finite_numbers() {
    let mut random = Random::new(1);
    for size in 1..12 {
        for rank in [size + 3, size / 2] {
            let rows: Vec<_> = (0..size).map(|_| uniform(rank, &mut random)).collect();
            let matrix: Vec<f64> = (0..size * size)
                .map(|at| dot(&rows[at / size], &rows[at % size]))
                .collect();
            let wanted = uniform(size, &mut random);
            let mut found: Vec<f64> = matrix.chunks(size).map(|row| dot(row, &wanted)).collect();
            SmallCholesky::new(size, matrix).solve(&mut found);
            for (found, wanted) in found.iter().zip(&wanted) {
                assert!(found.is_finite() && (rank < size || (found - wanted).abs() < 1e-8));
            }
        }
    }
}

#[test]
fn the_elite_is_the_plain_filter_and_its_gains_are_those_of_the_hypervolume() {
    let (space, mut random) = (unit_cube(1), Random::new(2));
    for objectives in 1..=5 {
        let (mut elite, mut plain) = (Elite::new(objectives), Vec::<Vec<f64>>::new());
        let volume = |set: &[Vec<f64>]| {
            hypervolume(&set.concat(), &vec![1.2; objectives])
                .unwrap()
                .value()
        };
        let mut log_ratios = Vec::new();
        for _ in 0..300 {
            // Near a plane, and rounded so that values tie.
            let draws = uniform(objectives, &mut random);
            let scale = 40.0 * (0.7 + 0.3 * random.uniform()) / draws.iter().sum::<f64>();
            let vector: Vec<f64> = draws.iter().map(|it| (it * scale).round() / 40.0).collect();
            let covers = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| a <= b);
            let is_dominated = plain.iter().any(|it| covers(it, &vector) && *it != vector);
            let joined = elite.offer(&with_objectives(vector.clone()), &space, 1000);
            assert_eq!(joined.is_none(), is_dominated);
            let Some((_, gain)) = joined else { continue };
            let before = volume(&plain);
            plain.retain(|it| !covers(&vector, it));
            plain.push(vector);
            let exact = volume(&plain) - before;
            assert!(
                objectives > 2 || (gain - exact).abs() < 1e-12,
                "{gain} for {exact}"
            );
            log_ratios.extend((exact > 1e-12).then(|| (gain / exact).ln()));
            assert_eq!(elite.len(), plain.len());
            assert!(
                elite
                    .members()
                    .all(|it| plain.contains(&it.solution.objectives))
            );
        }
        // Eight rays are a rough estimate, but it has to be of the right size.
        log_ratios.sort_by(f64::total_cmp);
        assert!(
            log_ratios[log_ratios.len() / 2].abs() < 1.0,
            "{objectives}: {log_ratios:?}"
        );
    }
}

#[test]
fn the_best_member_by_weights_is_the_one_that_a_plain_scan_finds() {
    let (space, mut random) = (unit_cube(1), Random::new(9));
    for objectives in 1..=4 {
        let mut elite = Elite::new(objectives);
        assert!(elite.best_by(&vec![1.0; objectives]).is_none());
        for _ in 0..200 {
            elite.offer(
                &with_objectives(uniform(objectives, &mut random)),
                &space,
                1000,
            );
            elite.rescale(&[]);
            let weights = uniform(objectives, &mut random);
            let cost = |solution: &Solution| {
                let placed =
                    (0..objectives).map(|j| elite.scaler().scale(j, solution.objectives[j]));
                placed.zip(&weights).map(|(a, b)| a * b).sum::<f64>()
            };
            let least = elite
                .members()
                .map(|it| cost(&it.solution))
                .reduce(f64::min);
            assert_eq!(elite.best_by(&weights).map(|it| cost(&it.solution)), least);
        }
    }
}

#[test]
fn members_are_drawn_by_the_square_of_their_volume() {
    let (space, mut random, mut elite) = (unit_cube(1), Random::new(3), Elite::new(2));
    for vector in [[0.0, 1.0], [0.5, 0.5], [0.1, 0.9], [0.2, 0.2], [1.0, 0.0]] {
        elite.offer(&with_objectives(vector.into()), &space, 10);
    }
    let volumes: [(f64, f64); 4] = [(0.0, 0.02), (0.1, 0.01), (0.2, 0.56), (1.0, 0.04)];
    let total: f64 = volumes.iter().map(|it| it.1.powi(2)).sum();
    let mut draw = || {
        let slot = elite.draw(&mut random).unwrap();
        elite.parent(slot).1.solution.objectives[0]
    };
    let drawn: Vec<f64> = (0..1_000_000).map(|_| draw()).collect();
    for (first, volume) in volumes {
        let share = drawn.iter().filter(|&&it| it == first).count() as f64 / 1e6;
        assert!(
            (share / (volume.powi(2) / total) - 1.0).abs() < 0.2,
            "{first}: {share}"
        );
    }
}

#[test]
fn cma_learns_a_narrow_valley_that_no_axis_follows() {
    let mut random = Random::new(4);
    let cost = |x: &[f64]| {
        let sums = (1..=6).map(|end| x[..end].iter().map(|it| it - 0.3).sum::<f64>());
        sums.zip(0..)
            .map(|(sum, power)| 10_f64.powi(power) * sum * sum)
            .sum::<f64>()
    };
    let mut cma = Cma::new(vec![0.8; 6], 0.2);
    for _ in 0..300 {
        let mut points: Vec<_> = (0..10).map(|_| cma.sample(&mut random)).collect();
        points.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        cma.update(&points.iter().map(|it| &it[..]).collect::<Vec<_>>());
    }
    assert!(cost(&cma.sample(&mut random)) < 1e-12);
}

#[test]
fn a_distance_is_the_plain_sum_over_the_variables() {
    let mut variables: Vec<_> = (1..=9)
        .map(|at| Variable::real(format!("x{at}"), -1.0, f64::from(at)))
        .collect();
    variables.extend([
        Variable::choice("c", ["a", "b", "c"]),
        Variable::permutation("p", 7),
        Variable::integer("n", 2, 6),
    ]);
    let problem = Problem::new(variables, [Objective::minimize("f")], []).unwrap();
    let (space, mut random) = (Space::new(&Encoding::new(&problem)), Random::new(6));
    for _ in 0..100 {
        let [a, b] = [(); 2].map(|()| {
            let mut point = vec![0.0; space.stride()];
            space.genome.sample(&mut point, &mut random);
            point
        });
        let term = |at: usize| match at {
            0..9 => ((a[at] - b[at]) / (at + 2) as f64).powi(2),
            9 => f64::from(a[at] != b[at]),
            10..17 => f64::from(a[at] != b[at]) / 7.0,
            _ => ((a[at] - b[at]) / 4.0).powi(2),
        };
        let expected: f64 = (0..18).map(term).sum();
        assert!((space.squared_distance(&a, &b) - expected).abs() < 1e-12);
    }
}

#[test]
fn a_few_projections_meet_linear_constraints_within_the_bounds() {
    let (space, mut random) = (unit_cube(8), Random::new(5));
    let ranges = [(1.0 - 1e-7, 1.0 + 1e-7), (1e8, f64::INFINITY)];
    let limits = Limits::new(&ranges.map(|range| Limit { result: 0, range }));
    let evaluate = |point: Vec<f64>| Solution {
        objectives: vec![0.0],
        constraints: vec![point.iter().sum(), 1e9 * (point[0] - point[1])],
        point,
        ..Solution::default()
    };
    let (mut history, mut boundary) = (History::default(), Boundary::default());
    (0..20).for_each(|_| history.add(&evaluate(uniform(8, &mut random)), 100));
    for _ in 0..50 {
        let mut solution = evaluate(uniform(8, &mut random));
        for _ in 0..3 {
            let mut child = solution.point.clone();
            boundary.fit(&solution, &history, &space);
            boundary.project(
                &mut child,
                &solution,
                (&space, &limits),
                |_| true,
                &mut random,
            );
            solution = evaluate(child);
        }
        assert_eq!(limits.violation(&solution.constraints), 0.0, "{solution:?}");
        assert!(solution.point.iter().all(|it| (0.0..=1.0).contains(it)));
    }
}
