use super::super::samples::Samples;
use super::boxes::TREE_FROM;
use super::estimate::estimate;
use super::small::{MOST_POINTS, MOST_STEPS};
use super::*;
use crate::lanes::levels;

/// The plain reference: cut along the last objective at each point, and add up the slices.
fn sliced(mut points: Vec<&[f64]>, reference: &[f64]) -> f64 {
    let Some((&limit, others)) = reference.split_last() else {
        return 1.0;
    };
    let last = others.len();
    points.retain(|point| point[last] < limit);
    points.sort_by(|a, b| a[last].total_cmp(&b[last]));
    let slice = |at: usize| {
        let top = points.get(at + 1).map_or(limit, |next| next[last]);
        (top - points[at][last]) * sliced(points[..=at].to_vec(), others)
    };
    (0..points.len()).map(slice).sum()
}

fn assert_close(got: f64, want: f64, case: usize) {
    assert!(
        (got - want).abs() <= 1e-11 * want,
        "case {case}: {got} is not {want}"
    );
}

#[test]
fn copies_and_points_beyond_the_reference_add_nothing() {
    let volume = hypervolume(
        &[1.0, 3.0, 2.0, 2.0, 2.0, 2.0, 3.0, 1.0, 5.0, 0.0],
        &[4.0, 4.0],
    )
    .unwrap();
    assert_eq!(
        (volume.value(), volume.is_exact(), volume.standard_error()),
        (6.0, true, None)
    );
}

#[test]
fn a_set_with_nothing_inside_the_reference_box_has_exactly_no_volume() {
    for objectives in [1, 2, 3, 4, 30] {
        for points in [vec![], vec![1.0; 50 * objectives]] {
            let volume = hypervolume(&points, &vec![1.0; objectives]).unwrap();
            assert_eq!((volume.value(), volume.is_exact()), (0.0, true));
        }
    }
}

#[test]
fn every_exact_method_agrees_with_slicing_in_any_order_and_at_every_vector_level() {
    let mut samples = Samples::new(2);
    let mut exact = ExactVolume::default();
    for case in 0..640 {
        let (objectives, most) = [
            (1, 9),
            (2, 200),
            (3, 150),
            (4, 40),
            (5, 22),
            (6, 14),
            (7, 12),
            (9, 11),
        ][case % 8];
        let points = samples.set(most, objectives);
        let reference: Vec<f64> = (0..objectives)
            .map(|axis| 1.0 + 0.125 * axis as f64)
            .collect();
        let volume = exact.of(&points, &reference);
        assert_close(
            volume,
            sliced(points.chunks(objectives).collect(), &reference),
            case,
        );
        for level in levels() {
            let shuffled = samples.shuffled(&points, objectives);
            assert_eq!(
                exact.at_level(level, None, &shuffled, &reference),
                Some(volume),
                "case {case}"
            );
        }
    }
}

#[test]
fn a_small_set_has_to_the_bit_the_volume_that_the_general_sweep_gives() {
    let (mut samples, mut exact, levels) = (Samples::new(7), ExactVolume::default(), levels());
    for case in 0..1500 {
        let objectives = 4 + case % 2;
        let mut points = match case % 3 {
            0 => samples.set(MOST_POINTS, objectives),
            _ => samples.sphere(MOST_POINTS + 1 - case / 6 % (MOST_POINTS + 2), objectives),
        };
        if case % 3 == 1 {
            // A member's neighbours are level with it in many objectives, and so tie at zero.
            (points.iter_mut()).for_each(|it| *it = if *it < 0.3 { 0.0 } else { *it - 0.3 });
            (points.iter_mut().step_by(7)).for_each(|it| *it = if *it == 0.0 { -0.0 } else { *it });
        }
        let reference = &[1.1, [0.6, 1.0][case / 7 % 2], 1.25, 1.0, 1.5][..objectives];
        let level = levels[case % levels.len()];
        let general = exact.of_any_size(level, Some(MOST_STEPS), &points, reference);
        let small = exact.at_level(level, None, &points, reference);
        assert_eq!(small.map(f64::to_bits), general.map(f64::to_bits), "{case}");
    }
}

#[test]
fn a_constant_extra_objective_leaves_a_large_set_s_volume_unchanged() {
    let mut samples = Samples::new(3);
    for (objectives, count) in [(2, 10_000), (3, 10_000), (4, 1000), (5, 300)] {
        let points = samples.sphere(count, objectives);
        let raised: Vec<f64> = points
            .chunks(objectives)
            .flat_map(|point| [&[0.5], point].concat())
            .collect();
        let volume =
            |points: &[f64], objectives| ExactVolume::default().of(points, &vec![1.5; objectives]);
        assert_close(
            volume(&raised, objectives + 1),
            volume(&points, objectives),
            objectives,
        );
    }
}

#[test]
fn a_tree_of_bounds_gives_the_volume_that_one_list_gives() {
    let mut samples = Samples::new(6);
    let sizes = [(4, 9000), (5, 6000), (5, 40), (6, 700)];
    for ((objectives, count), level) in sizes.into_iter().zip(levels().into_iter().cycle()) {
        let mut points = samples.sphere(count, objectives);
        // The two break ties differently, so half of the values lie on a grid.
        (points.iter_mut().step_by(2)).for_each(|value| *value = (*value * 16.0).round() / 16.0);
        let volume = |points: &[f64]| {
            let volume =
                ExactVolume::default().at_level(level, None, points, &vec![1.5; objectives]);
            volume.unwrap()
        };
        let by_list = volume(&points);
        // Copies add no volume, but most count towards the size that gets a tree.
        let copies = points.repeat(3 * TREE_FROM / count);
        assert_close(volume(&copies), by_list, objectives);
    }
}

#[test]
fn an_estimate_is_within_four_standard_errors_of_the_exact_volume() {
    let mut samples = Samples::new(4);
    for objectives in 4..=8 {
        let mut points = samples.sphere(60, objectives);
        points
            .iter_mut()
            .step_by(objectives)
            .for_each(|value| *value = *value * 1000.0 - 2000.0);
        let mut reference = vec![0.9; objectives];
        reference[0] = -900.0;
        let exact = ExactVolume::default().of(&points, &reference);
        let estimated = estimate(Level::new(), 5_000_000, &points, &reference);
        let error = estimated.standard_error().unwrap();
        assert!(
            (estimated.value() - exact).abs() < 4.0 * error,
            "{estimated:?} against {exact}"
        );
        assert!(error < 0.02 * exact, "{estimated:?}");
        for level in levels() {
            let shuffled = samples.shuffled(&points, objectives);
            assert_eq!(estimate(level, 5_000_000, &shuffled, &reference), estimated);
        }
    }
}

#[test]
fn a_set_too_costly_for_the_exact_method_gets_a_labelled_estimate() {
    let points = Samples::new(5).sphere(200, 20);
    let volume = hypervolume(&points, &[1.1; 20]).unwrap();
    assert!(!volume.is_exact());
    assert!(volume.value() > hypervolume(&points[..20 * 10], &[1.1; 20]).unwrap().value());
}

#[test]
fn a_few_points_are_exact_in_any_number_of_objectives() {
    let mut points = vec![0.0; 200];
    (points[0], points[199]) = (0.5, 0.5);
    let volume = hypervolume(&points, &[1.0; 100]).unwrap();
    assert_eq!((volume.value(), volume.is_exact()), (0.75, true));
}

#[test]
fn bad_input_is_refused_by_name_and_place() {
    let message =
        |points: &[f64], reference: &[f64]| hypervolume(points, reference).unwrap_err().to_string();
    assert_eq!(
        message(&[], &[]),
        "an indicator needs at least one objective"
    );
    assert_eq!(
        message(&[1.0], &[2.0, 2.0]),
        "the set of points has 1 values, which is not a multiple of 2 objectives"
    );
    assert_eq!(
        message(&[], &[2.0, f64::INFINITY]),
        "value 2 of the reference point is inf; it must be finite"
    );
    for objectives in 2..=8 {
        assert_eq!(
            message(
                &Samples::new(6).sphere(20, objectives),
                &vec![1e200; objectives]
            ),
            "the hypervolume is too large for a 64-bit float; scale the objectives down"
        );
    }
}
