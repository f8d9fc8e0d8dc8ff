//! What the search finds for its evaluations.

use emo::{Crossover, Objective, Survival, Variable};

use super::*;

fn points(settings: Settings, at_once: usize) -> Vec<Vec<f64>> {
    drive(
        &mut Optimizer::new(unit_box(6, 2), settings).unwrap(),
        at_once,
        two_bowls,
    )
}

fn adaptive(evaluations: u64) -> Settings {
    budget(evaluations).crossover(Crossover::adaptive())
}

#[test]
fn a_hundred_evaluations_beat_a_thousand_of_nsga2() {
    let found = gap(&points(auto(100), 1));
    assert!(
        found < 0.015 && found < gap(&points(budget(1000), 1)),
        "{found}"
    );
}

#[test]
fn eight_workers_try_different_spots_and_lose_less_than_half() {
    let alone = gap(&points(auto(60), 1));
    for settings in [auto(120).workers(8), auto(120)] {
        let points = points(settings, 8);
        assert!(gap(&points) < alone, "{} against {alone}", gap(&points));
        for together in points.windows(8) {
            let distance = |other: &Vec<f64>| {
                other
                    .iter()
                    .zip(&together[0])
                    .map(|(a, b)| (a - b).abs())
                    .sum::<f64>()
            };
            assert!(together[1..].iter().all(|other| distance(other) > 1e-3));
        }
    }
}

#[test]
fn results_that_a_run_starts_with_teach_the_model() {
    let mut warm = Optimizer::new(unit_box(6, 2), auto(10)).unwrap();
    for point in points(budget(40), 1) {
        warm.start_from(&point, Some(&two_bowls(&point))).unwrap();
    }
    let found = gap(&drive(&mut warm, 1, two_bowls));
    assert!(found < 0.25 && gap(&points(auto(10), 1)) > 0.5, "{found}");
}

#[test]
fn the_front_is_a_spread_of_the_archive_and_its_size_changes_nothing_else() {
    let [small, large] = [7, 5000].map(|size| {
        solved(
            &unit_box(6, 2),
            auto(2000).model(false).population(size),
            two_bowls,
        )
    });
    let designs = |members: Vec<emo::Member<'_>>| -> Vec<Vec<f64>> {
        members.iter().map(|it| it.variables().into()).collect()
    };
    let (archive, front) = (designs(small.archive()), designs(small.front()));
    assert_eq!(archive, designs(large.front()));
    assert!(front.len() == 7 && front.iter().all(|it| archive.contains(it)));
    assert!(gap(&front) < 0.11, "{}", gap(&front));
}

#[test]
fn it_does_no_worse_than_adaptive_with_any_number_of_objectives_or_hundreds_of_variables() {
    for (size, objectives, evaluations) in [
        (5, 1, 60),
        (8, 3, 100),
        (12, 5, 120),
        (12, 10, 100),
        (200, 2, 120),
        (600, 2, 500),
    ] {
        let function = |x: &[f64]| {
            let off = x[objectives..]
                .iter()
                .map(|it| (it - 0.8) * (it - 0.8))
                .sum::<f64>()
                * 5.0
                / size as f64;
            let sum = x[..objectives].iter().sum::<f64>() + 1e-9;
            x[..objectives]
                .iter()
                .map(|it| if objectives > 1 { it / sum + off } else { off })
                .collect()
        };
        let volume = |settings| {
            archive_volume(
                &solved(&unit_box(size, objectives), settings, function),
                &vec![1.5; objectives],
            )
        };
        assert!(
            volume(auto(evaluations)) > volume(adaptive(evaluations)),
            "{size}, {objectives}"
        );
    }
}

#[test]
fn with_five_objectives_its_front_is_as_good_as_that_of_survival_by_hypervolume() {
    let sphere = |x: &[f64]| {
        let off = x[5..].iter().map(|it| (it - 0.8) * (it - 0.8)).sum::<f64>();
        let length = x[..5].iter().map(|it| it * it).sum::<f64>().sqrt() + 1e-9;
        x[..5]
            .iter()
            .map(|it| (1.0 + off) * (it + 1e-9) / length)
            .collect()
    };
    let volume = |settings: Settings| {
        let front = solved(&unit_box(12, 5), settings.population(30), sphere).front_objectives();
        hypervolume(&front, &[1.1; 5]).unwrap().value()
    };
    let (found, rival) = (
        volume(auto(8000).model(false)),
        volume(adaptive(8000).survival(emo::Survival::Hypervolume)),
    );
    assert!(found > 0.998 * rival, "{found} against {rival}");
}

#[test]
fn booleans_choices_integers_and_permutations_do_better_than_under_adaptive() {
    let weight = |at: usize| ((at * at * 37 + at * 11) % 23) as f64 / 23.0;
    let kinds: [Vec<Variable>; 4] = [
        (0..40)
            .map(|at| Variable::boolean(format!("x{at}")))
            .collect(),
        (0..12)
            .map(|at| Variable::choice(format!("x{at}"), ["a", "b", "c", "d", "e"]))
            .collect(),
        (0..12)
            .map(|at| Variable::integer(format!("x{at}"), 0, 9))
            .collect(),
        vec![Variable::permutation("x", 14)],
    ];
    for variables in kinds {
        let problem = Problem::new(variables, ["a", "b"].map(Objective::minimize), []).unwrap();
        let function = |x: &[f64]| {
            let mean = |shift| {
                (x.iter().zip(0..))
                    .map(|(&it, at)| weight(14 * at + it as usize + shift))
                    .sum::<f64>()
                    / x.len() as f64
            };
            vec![mean(0), mean(5)]
        };
        let volume = |settings| archive_volume(&solved(&problem, settings, function), &[0.6, 0.6]);
        assert!(volume(auto(200)) > volume(adaptive(200)), "{problem:?}");
        assert!(
            volume(auto(1500).model(false)) > volume(adaptive(1500)),
            "{problem:?}"
        );
    }
}

#[test]
fn without_the_model_it_still_closes_in_on_the_front() {
    let found = gap(&points(auto(10_000).model(false), 1));
    let best_of_nsga2 = adaptive(10_000).survival(Survival::Hypervolume);
    assert!(
        found < 0.001 && found < gap(&points(best_of_nsga2, 1)),
        "{found}"
    );
}
