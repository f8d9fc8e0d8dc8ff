use super::{best_spread, greedy};
use crate::indicators::hypervolume;
use crate::random::Random;

/// Points of the unit simplex, dense towards its first corner.
fn lopsided_simplex(count: usize, objectives: usize, random: &mut Random) -> Vec<f64> {
    let mut points = Vec::new();
    for _ in 0..count {
        let mut draws: Vec<f64> = (0..objectives)
            .map(|_| -libm::log(random.uniform()))
            .collect();
        draws[0] *= 3.0;
        let sum: f64 = draws.iter().sum();
        points.extend(draws.iter().map(|it| it / sum));
    }
    points
}

fn rows_of(points: &[f64], objectives: usize, rows: &[usize]) -> Vec<f64> {
    let vector = |&row: &usize| &points[row * objectives..][..objectives];
    rows.iter().flat_map(vector).copied().collect()
}

#[test]
fn a_line_is_cut_into_nearly_equal_parts_with_both_ends() {
    let mut points = lopsided_simplex(3000, 2, &mut Random::new(1));
    points.extend([0.0, 1.0, 1.0, 0.0]);
    let rows = best_spread(&points, 2, 11);
    assert!(rows.ends_with(&[3000, 3001]));
    let volume = hypervolume(&rows_of(&points, 2, &rows), &[1.0; 2]).unwrap();
    // Equal parts give 0.45.
    assert!(volume.value() > 0.4495, "{volume:?}");
}

#[test]
fn the_choice_keeps_each_best_value_and_passes_over_penalties_and_stragglers() {
    for objectives in [2, 3, 4, 5, 8] {
        let mut random = Random::new(objectives as u64);
        let mut points = lopsided_simplex(400, objectives, &mut random);
        for far in [1e10, 30.0, 20.0, 12.0, 8.0, 5.0] {
            let least = points.iter().copied().fold(f64::MAX, f64::min);
            points.extend(std::iter::repeat_n(
                least - 1e-9 * f64::min(far, 99.0),
                objectives - 1,
            ));
            points.push(far);
        }
        let rows = best_spread(&points, objectives, 20);
        assert!(rows.len() == 20 && rows.is_sorted_by(|a, b| a < b));
        let strays = rows.iter().filter(|&&row| row >= 400).count();
        // One of them may stand for the best value of an objective.
        assert!(
            strays <= usize::from(objectives != 3),
            "{objectives}: {rows:?}"
        );
        for objective in 0..objectives {
            let least = |points: &[f64]| {
                let values = points.iter().copied().skip(objective).step_by(objectives);
                values.fold(f64::MAX, f64::min)
            };
            let chosen = least(&rows_of(&points, objectives, &rows));
            assert!(chosen <= least(&points[..400 * objectives]) + 0.002);
        }
    }
}

/// A front with a pole in its last objective, whose rows are spread evenly over `decades`.
fn hyperbola(objectives: usize, decades: u32, random: &mut Random) -> Vec<f64> {
    let mut points = Vec::new();
    for _ in 0..1500 {
        let life = libm::exp10(f64::from(decades) * random.uniform());
        let others = Vec::from_iter((2..objectives).map(|_| random.uniform()));
        let factor = 1.0 + others.iter().map(|it| 1.0 - it).sum::<f64>() / objectives as f64;
        points.extend([factor / life].into_iter().chain(others).chain([life]));
    }
    points
}

#[test]
fn a_front_that_spans_decades_is_covered_in_all_of_them() {
    // A sign of -1 stands for maximizing every objective, which puts the pole on the good side.
    let kinds = [(6, 1.0, 0.0), (12, 1.0, 0.0), (6, -1.0, 0.0), (4, 1.0, 1e5)];
    for (objectives, (decades, sign, offset)) in [2, 3, 4, 7]
        .into_iter()
        .flat_map(|it| kinds.map(|kind| (it, kind)))
    {
        let plain = hyperbola(objectives, decades, &mut Random::new(7));
        let mut points = Vec::from_iter(plain.iter().map(|it| sign * it));
        (points.chunks_exact_mut(objectives)).for_each(|it| it[objectives - 1] += offset);
        let mut counts = vec![0; decades as usize];
        for row in best_spread(&points, objectives, 60) {
            counts[libm::log10(plain[(row + 1) * objectives - 1]) as usize] += 1;
        }
        let least = 60 / decades / 4;
        assert!(
            counts.iter().all(|&it| it >= least),
            "{objectives}, {sign}, {offset}: {counts:?}"
        );
    }
}

#[test]
fn a_front_that_only_touches_zero_or_has_a_penalty_stays_linear() {
    let mut random = Random::new(8);
    for objectives in [2, 3, 8] {
        let simplex = lopsided_simplex(400, objectives, &mut random);
        let powers = Vec::from_iter(simplex.iter().map(|&it| libm::pow(it, 30.0)));
        let mut penalized = Vec::from_iter(simplex.iter().map(|it| 1.0 + it));
        penalized[0] = 1e10;
        for points in [simplex, powers, penalized] {
            assert!(!super::Decades::of_front(&points, objectives).has_pole());
        }
    }
}

#[test]
fn each_greedy_row_adds_the_most_hypervolume_even_where_values_tie() {
    let mut random = Random::new(4);
    for (objectives, grid) in [(2, 1e9), (3, 9.0), (4, 1e9), (4, 6.0), (5, 1e9), (5, 4.0)] {
        let mut points = lopsided_simplex(60, objectives, &mut random);
        (points.iter_mut()).for_each(|value| *value = (*value * grid).round() / grid);
        let volume = |rows: &[usize]| {
            let reference = vec![greedy::REFERENCE; objectives];
            let volume = hypervolume(&rows_of(&points, objectives, rows), &reference);
            volume.unwrap().value()
        };
        let taken = greedy::by_gain(&points, objectives, 40);
        assert_eq!(taken.len(), 40);
        for step in 0..taken.len() {
            let with = |row| volume(&[&taken[..step], &[row]].concat());
            let most = (0..60).map(with).fold(0.0, f64::max);
            assert!(
                with(taken[step]) > most - 1e-12,
                "{objectives}, {grid}: {step}"
            );
        }
    }
}

#[test]
fn exchanges_match_those_made_by_measuring_whole_sets() {
    let mut random = Random::new(5);
    for (objectives, count, nearest) in [(4, 1, 80), (4, 13, 10), (5, 8, 80), (5, 11, 20)] {
        let points = lopsided_simplex(80, objectives, &mut random);
        let vector = |row: usize| &points[row * objectives..][..objectives];
        let volume = |rows: &[usize]| {
            let reference = vec![greedy::REFERENCE; objectives];
            let volume = hypervolume(&rows_of(&points, objectives, rows), &reference);
            volume.unwrap().value()
        };
        let start: Vec<usize> = (0..count).collect();
        let mut plain = start.clone();
        for place in 0..count {
            let own = vector(plain[place]);
            let distance = |row| -> f64 {
                (vector(row).iter().zip(own))
                    .map(|(a, b)| (a - b).powi(2))
                    .sum()
            };
            let with = |row| volume(&[&plain[..place], &[row], &plain[place + 1..]].concat());
            let mut rows: Vec<usize> = (0..80).collect();
            rows.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let best = (rows[..nearest].iter()).max_by(|&&a, &&b| with(a).total_cmp(&with(b)));
            plain[place] = *best.unwrap();
        }
        let mut fast = start.clone();
        greedy::exchange(&points, objectives, nearest, &mut fast);
        assert_eq!(fast, plain);
        assert_ne!(fast, start);
    }
}

#[test]
fn any_count_of_any_set_gives_that_many_different_rows() {
    let mut random = Random::new(3);
    for objectives in [1, 2, 3, 4, 6] {
        let distinct = lopsided_simplex(7, objectives, &mut random);
        let huge: Vec<f64> = distinct
            .iter()
            .map(|it| (2.0 * it - 1.0) * f64::MAX)
            .collect();
        for points in [
            vec![],
            distinct.repeat(6),
            huge.repeat(2),
            vec![1.0; 30 * objectives],
        ] {
            for count in [0, 1, 2, 3, 7, 12, 50] {
                let rows = best_spread(&points, objectives, count);
                assert_eq!(rows.len(), count.min(points.len() / objectives));
                assert!(rows.is_sorted_by(|a, b| a < b));
            }
        }
    }
}

#[test]
fn a_loner_that_is_too_near_to_be_an_outlier_is_still_a_straggler() {
    let mut points = lopsided_simplex(400, 8, &mut Random::new(6));
    points.extend([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0]);
    assert!(super::Ranges::of(&points, 8).left_out().is_empty());
    let set = super::Rows {
        points: &points,
        objectives: 8,
    };
    let kept = super::stragglers::without(set, (0..401).collect());
    assert!(kept.len() > 390 && !kept.contains(&400));
}
