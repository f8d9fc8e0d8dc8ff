use emo::{Evaluator, Job};
use problems::{Benchmark, catalog};

use crate::{assert_close, point_at, results, standard};

#[test]
fn every_real_valued_problem_agrees_with_pymoo() {
    #[rustfmt::skip]
    let cases: [(&str, &[f64]); 17] = [
        ("zdt1", &[0.93, 4.01864311606]),
        ("zdt2", &[0.93, 6.33836279357]),
        ("zdt3", &[0.93, 4.77102892082]),
        ("zdt4", &[0.93, 95.1469489077]),
        ("zdt6", &[0.979990049487, 8.83994025523]),
        ("dtlz1", &[79.0037287606, 48.4216402081, 3.94099079285, 9.88779051969]),
        ("dtlz2", &[0.00326609275839, 0.0048059095513, 0.123215402577, 1.11731151003]),
        ("dtlz3", &[0.820832946048, 1.20781900186, 30.9664389158, 280.802220351]),
        ("dtlz4", &[1.12096487473, 3.05408296853e-21, 0.0838868835321, 0.00124514403225]),
        ("dtlz5", &[0.0552632149034, 0.0576124748284, 0.0940349902084, 1.11731151003]),
        ("dtlz6", &[0.05997998288, 0.079405175233, 0.401336774196, 3.74534563623]),
        ("dtlz7", &[0.93, 0.97, 0.62, 22.303358228]),
        ("bnh", &[120.3624, 4.4906, -0.656376, -4.99358441558]),
        ("srn", &[549.88, -162.04, 424.28, -29.2]),
        ("tnk", &[2.92168116784, 3.04734487398, -16.7281496753, 23.7070111713]),
        ("osy", &[-1405.7624, 260.2424, -8.5, 2.16666666667, -0.8, -10.9, -0.5224, -0.9324]),
        ("welded_beam", &[243.243813603, 0.00606948320973, -0.969680528006, -0.710244110237, 0.65, -182.453523285]),
    ];
    for (name, want) in cases {
        let benchmark = match &name[..3] {
            "zdt" => Benchmark::new(name, Some(6), None).unwrap(),
            "dtl" => Benchmark::new(name, Some(6), Some(4)).unwrap(),
            _ => standard(name),
        };
        let point = point_at(&benchmark, &[0.93, 0.97, 0.62, 0.28, 0.41, 0.76]);
        assert_close(&results(&benchmark, &point), want, 1e-10);
    }
}

#[test]
fn zdt1_at_the_centre_has_its_known_value() {
    assert_close(
        &results(&standard("zdt1"), &[0.5; 30]),
        &[0.5, 3.8416876048],
        1e-10,
    );
}

#[test]
fn zdt5_is_best_with_all_ones_in_a_group_and_next_best_with_none() {
    let mut bits = [1.0; 80];
    assert_eq!(results(&standard("zdt5"), &bits), [31.0, 10.0 / 31.0]);
    bits[3..36].fill(0.0);
    assert_eq!(
        results(&standard("zdt5"), &bits),
        [4.0, (2.0 + 6.0 + 8.0) / 4.0]
    );
}

#[test]
fn dtlz4_raises_its_placing_variables_to_the_hundredth_power() {
    assert_close(
        &results(&standard("dtlz4"), &[0.5; 12]),
        &[1.0, 1.239e-30, 1.239e-30],
        1e-3,
    );
}

#[test]
fn dtlz5_squeezes_every_angle_but_the_first() {
    let mut point = [0.0; 12];
    point[..2].copy_from_slice(&[0.5, 1.0]);
    assert_close(
        &results(&standard("dtlz5"), &point),
        &[0.5507112147, 2.4128234826, 2.4748737342],
        1e-10,
    );
}

#[test]
fn dtlz7_has_a_g_of_one_on_its_front() {
    let mut point = [0.0; 22];
    point[..2].fill(0.25);
    assert_close(
        &results(&standard("dtlz7"), &point),
        &[0.25, 0.25, 5.1464466094],
        1e-10,
    );
}

#[test]
fn results_are_finite_on_the_bounds() {
    for entry in catalog() {
        let benchmark = standard(entry.name());
        for corner in 0..64 {
            let fractions: Vec<f64> = (0..80)
                .map(|index| f64::from(corner >> (index % 6) & 1))
                .collect();
            let results = results(&benchmark, &point_at(&benchmark, &fractions));
            assert!(
                results.iter().all(|value| value.is_finite()),
                "{}: {results:?}",
                entry.name()
            );
        }
    }
}

#[test]
fn a_point_of_the_wrong_length_is_a_fatal_failure() {
    let failure = standard("bnh")
        .evaluate(&Job::new(0, 0, &[1.0]), &mut [0.0; 4])
        .unwrap_err();
    assert!(failure.is_fatal());
    assert_eq!(
        failure.cause(),
        "bnh has 2 variables and 4 results, but was given 1 and 4"
    );
}
