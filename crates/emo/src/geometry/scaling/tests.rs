use std::f64::consts::FRAC_PI_2;

use super::Ranges;
use crate::problem::Goal;
use crate::random::Random;

/// `count` points of a two-objective front, evenly spaced in its parameter from 0 to 1.
fn curve(count: usize, point: impl Fn(f64) -> [f64; 2]) -> Vec<f64> {
    let parameters = (0..count).map(|step| step as f64 / (count - 1) as f64);
    parameters.flat_map(point).collect()
}

fn line(count: usize) -> Vec<f64> {
    curve(count, |t| [t, 1.0 - t])
}

fn min_max(points: &[f64], objectives: usize) -> Ranges {
    let ends = (0..objectives).map(|objective| {
        let values = points.iter().copied().skip(objective).step_by(objectives);
        let low = values.clone().fold(f64::MAX, f64::min);
        (low, values.fold(f64::MIN, f64::max))
    });
    Ranges::between(points, ends.collect())
}

fn sphere(count: usize, objectives: usize, bias: f64, random: &mut Random) -> Vec<f64> {
    let mut points = vec![1.0; count * objectives];
    for point in points.chunks_exact_mut(objectives) {
        for last in (1..objectives).rev() {
            let angle = libm::pow(random.uniform(), bias) * FRAC_PI_2;
            point[last] *= libm::sin(angle);
            (point[..last].iter_mut()).for_each(|it| *it *= libm::cos(angle));
        }
    }
    points
}

#[test]
fn an_objective_that_all_but_vanishes_in_most_rows_keeps_its_few_real_values() {
    let mut points = Vec::new();
    for t in (0..1000).map(|step| f64::from(step) / 999.0) {
        points.extend([t, 1.0 - t, libm::pow(10.0, -50.0 + 5.0 * t)]);
    }
    points.extend([0.3, 0.3, 0.4, 0.0, 0.0, 1.0]);
    assert_eq!(Ranges::of(&points, 3), min_max(&points, 3));
}

#[test]
fn a_sound_front_gets_exactly_its_least_and_greatest_values() {
    let shapes: [fn(f64) -> [f64; 2]; 7] = [
        |t| [t, 1.0 - t.sqrt()],
        |t| [t, libm::exp(-20.0 * t)],
        |t| [t, 1.0 / (t + 0.01)],
        |t| [libm::pow(1e16, t), 1.0 - t],
        |t| [libm::pow(1e9, t), libm::pow(1e-9, t)],
        |t| [t + (3.0 * t).floor(), -t],
        |t| [t, 7.0],
    ];
    for (shape, count) in (0..7).flat_map(|it| [5, 10, 100, 3000].map(|count| (it, count))) {
        let points = curve(count, shapes[shape]);
        assert_eq!(
            Ranges::of(&points, 2),
            min_max(&points, 2),
            "{shape} {count}"
        );
    }
    let mut random = Random::new(1);
    for objectives in [2, 3, 5, 10] {
        for (count, bias) in [(30, 1.0), (100, 1.0), (1000, 1.0), (100, 100.0)] {
            let points = sphere(count, objectives, bias, &mut random);
            assert_eq!(
                Ranges::of(&points, objectives),
                min_max(&points, objectives)
            );
        }
    }
}

#[test]
fn a_clump_of_near_copies_is_not_taken_for_the_whole_front() {
    for parameters in [&[0.0, 1e-9, 1.0][..], &[0.0, 1e-4, 2e-4, 3e-4, 1.0]] {
        let circle = |t: &f64| [1.0 - libm::cos(t * FRAC_PI_2), -libm::sin(t * FRAC_PI_2)];
        for point in [circle, |t: &f64| [*t, -t]] {
            let points: Vec<f64> = parameters.iter().flat_map(point).collect();
            assert_eq!(Ranges::of(&points, 2), min_max(&points, 2));
        }
    }
}

#[test]
fn objectives_that_are_each_near_zero_in_most_rows_keep_their_ranges() {
    let mut random = Random::new(2);
    for (objectives, noise) in [(5, 1e-16), (12, 1e-3), (12, 1e-9), (30, 1e-5)] {
        let mut points = Vec::new();
        for pair in 0..objectives * objectives {
            let mut point: Vec<f64> = (0..objectives).map(|_| noise * random.uniform()).collect();
            point[pair / objectives] += 0.5;
            point[pair % objectives] += 0.5;
            points.extend(point);
        }
        assert_eq!(
            Ranges::of(&points, objectives),
            min_max(&points, objectives)
        );
    }
}

#[test]
fn a_rounded_zero_in_many_rows_is_no_bulk() {
    let mut points = sphere(300, 4, 1.0, &mut Random::new(4));
    let on_a_face = points.iter_mut().step_by(8);
    on_a_face.for_each(|value| *value *= libm::cos(FRAC_PI_2));
    assert_eq!(Ranges::of(&points, 4), min_max(&points, 4));
}

#[test]
fn a_penalty_is_left_out_however_many_rows_have_it() {
    for (sound, penalized) in [(2, 1), (3, 97), (5, 5), (99, 1), (50, 5000)] {
        for (penalty, added) in [(1e4, 0.0), (1e10, 0.0), (1e10, 1.0), (f64::MAX, 0.0)] {
            let mut points = line(sound);
            for row in 0..penalized {
                points.extend([penalty + added * row as f64, -0.01]);
            }
            let ranges = Ranges::of(&points, 2);
            assert_eq!(ranges.low(), [0.0, -0.01]);
            assert_eq!(ranges.high(), [1.0, 1.0], "{sound} {penalty}");
            assert!(
                ranges
                    .left_out()
                    .iter()
                    .copied()
                    .eq(sound..sound + penalized)
            );
        }
    }
}

#[test]
fn poles_and_far_outliers_are_left_out_at_either_end() {
    let ladder: Vec<f64> = (1..8)
        .flat_map(|it| [libm::exp10(it.into()), 0.0])
        .collect();
    let wall = curve(60, |t| [1e6 * (0.1 + t), 0.0]);
    for far in [
        &[100.0, 0.0][..],
        &[-1e15, 1.0],
        &[1e10, 1e10, 1e10, 1e10],
        &[1e9, -1e9],
        &[-1e9, 1.0, 1e12, 0.0],
        &[1e6, 0.0, 1e30, 0.0, 0.0, 1e3],
        &ladder,
        &curve(30, |t| [t - 1e9, 1.0]),
        &wall,
    ] {
        let ranges = Ranges::of(&[&line(80), far].concat(), 2);
        assert_eq!(
            [ranges.low(), ranges.high()],
            [[0.0; 2], [1.0; 2]],
            "{far:?}"
        );
        assert_eq!(ranges.left_out().len(), far.len() / 2);
    }
}

#[test]
fn each_objective_may_have_a_penalty_of_its_own_in_many_rows() {
    let points = [line(10), [1e10, 0.0, 0.0, 1e6].repeat(20)].concat();
    assert_eq!(Ranges::of(&points, 2).high(), [1.0; 2]);
}

#[test]
fn units_and_the_order_of_rows_change_nothing() {
    let mut random = Random::new(3);
    for round in 0..200 {
        let mut points = sphere(2 + round / 4, 3, 1.0, &mut random);
        for _ in 0..round % 4 {
            let place = random.below(points.len());
            points[place] = libm::exp10(8.0 * random.uniform());
        }
        let units = [1e-18, 1.0, 1e15].into_iter().cycle();
        let moved: Vec<f64> = (points.iter().zip(units).map(|(it, unit)| it * unit)).collect();
        let reversed: Vec<f64> = points.rchunks(3).flatten().copied().collect();
        let ranges = Ranges::of(&points, 3);
        assert_eq!(Ranges::of(&moved, 3).left_out(), ranges.left_out());
        assert_eq!(Ranges::of(&reversed, 3).high(), ranges.high());
    }
}

#[test]
fn a_maximized_objective_has_its_penalty_at_the_low_end() {
    let points = [line(4), curve(20, |t| [0.0, t - 1e10])].concat();
    let ranges = Ranges::in_own_signs(&points, &[Goal::Minimize, Goal::Maximize]);
    assert_eq!([ranges.low(), ranges.high()], [[0.0; 2], [1.0; 2]]);
}

#[test]
fn a_log_scale_has_all_its_decades_in_range_but_not_zero() {
    use crate::problem::Objective;
    let mut points = curve(20, |t| [t, 2.0 - t]);
    points.extend([-1.0, 1e9, 2.0, 0.0]);
    let ends = |second: Objective| {
        let ranges = Ranges::on_own_scales(&points, &[Objective::minimize("a"), second]);
        (ranges.low()[1], ranges.high()[1])
    };
    assert_eq!(ends(Objective::minimize("b")), (0.0, 2.0));
    assert_eq!(ends(Objective::minimize("b").log_scale()), (1.0, 1e9));
}

#[test]
fn empty_tiny_and_huge_sets_scale_to_numbers() {
    assert_eq!(Ranges::of(&[], 2).high(), [0.0; 2]);
    assert_eq!(Ranges::of(&[3.0], 1).scaled(0, 3.0), 0.0);
    assert_eq!(Ranges::of(&[f64::MIN, f64::MAX], 1).scaled(0, 0.0), 0.5);
}

#[test]
fn among_any_evaluations_a_penalty_is_found_even_if_most_get_it_or_it_spans_decades() {
    let sound = Vec::from_iter((1..=12).map(f64::from));
    let with = |far: &[f64]| super::outliers_above(&[&sound, far].concat());
    assert_eq!(with(&[1e10; 100]), Some(12.0));
    assert_eq!(with(&[1e5, 1e6, 1e7, 1e8, 1e9, 1e10]), Some(12.0));
    assert_eq!([with(&[]), with(&[40.0]), with(&[-1e10])], [None; 3]);
    assert_eq!(super::outliers_above(&[]), None);
}
