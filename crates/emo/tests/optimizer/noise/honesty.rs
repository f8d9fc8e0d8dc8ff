//! What a noisy run reports, against the truth.

use emo::indicators::{Scoring, hypervolume};
use emo::{Stop, StopReason};

use super::*;

/// The hypervolume of the true front of [`workshop`], up to a cost of 1 and an output of 0.
const BEST: f64 = 0.7 * 0.7 - 0.7 * 0.7 * 0.7 / 3.0 + 0.3 * 0.91;

fn volume(results: impl Iterator<Item = Vec<f64>>) -> f64 {
    let vectors = Vec::from_iter(results.flat_map(|it| [it[0], -it[1]]));
    hypervolume(&vectors, &[1.0, 0.0]).unwrap().value() / BEST
}

/// Over some seeds: the true gap, the flattery, the share that is truly infeasible, and the share of the
/// outputs that two errors cover.
fn judged(settings: &Settings, seeds: u64) -> [f64; 4] {
    let mut means = [0.0; 4];
    for seed in 1..=seeds {
        let mut optimizer = workshop(settings.clone().seed(seed));
        drive(&mut optimizer, 1, noisy);
        let front = optimizer.front();
        let truths = Vec::from_iter(front.iter().map(|it| truth(it.variables())));
        let share = |count: usize| count as f64 / front.len() as f64;
        let is_covered = |(it, truth): &(&emo::Member<'_>, &Vec<f64>)| {
            assert_eq!(
                (it.objectives()[0], it.errors().unwrap()[0]),
                (truth[0], 0.0)
            );
            (it.objectives()[1] - truth[1]).abs() <= 2.0 * it.errors().unwrap()[1]
        };
        let figures = [
            1.0 - volume(truths.iter().filter(|it| it[2] <= 0.7).cloned()),
            volume(front.iter().map(|it| it.objectives().to_vec()))
                - volume(truths.iter().cloned()),
            share(truths.iter().filter(|it| it[2] > 0.7).count()),
            share(front.iter().zip(&truths).filter(is_covered).count()),
        ];
        (means.iter_mut().zip(figures)).for_each(|(mean, it)| *mean += it / seeds as f64);
    }
    means
}

#[test]
fn every_search_reports_a_good_front_with_honest_errors() {
    for (settings, most_gap) in searches(400).iter().zip([0.03, 0.06, 0.1]) {
        let figures @ [gap, flattery, infeasible, covered] = judged(settings, 6);
        assert!(gap < most_gap && flattery.abs() < 0.025, "{figures:?}");
        assert!(infeasible < 0.03 && covered > 0.85, "{figures:?}");
    }
}

#[test]
fn the_front_gets_better_and_its_errors_smaller_as_the_run_goes_on() {
    let (mut optimizer, mut figures) = (workshop(auto(1)), Vec::new());
    for evaluations in [60, 1200] {
        optimizer
            .set_stop(Stop::default().evaluations(evaluations))
            .unwrap();
        drive(&mut optimizer, 1, noisy);
        let front = optimizer.front();
        let errors = front.iter().map(|it| it.errors().unwrap()[1]);
        let gap = 1.0 - volume(front.iter().map(|it| truth(it.variables())));
        figures.push([gap, errors.sum::<f64>() / front.len() as f64]);
    }
    assert!(
        (0..2).all(|it| figures[1][it] < figures[0][it] / 2.0),
        "{figures:?}"
    );
    assert!(
        matches!(optimizer.noise(), [0.0, 0.05..0.1, 0.04..0.06]),
        "{:?}",
        optimizer.noise()
    );
}

#[test]
fn a_design_is_feasible_only_if_its_limit_holds_by_two_errors() {
    let mut optimizer = workshop(budget(400).population(400).noise(true));
    drive(&mut optimizer, 1, noisy);
    let mut too_close = 0;
    for member in optimizer.population() {
        let (heat, error) = (member.constraints()[0], member.errors().unwrap()[2]);
        assert_eq!(member.is_feasible(), heat + 2.0 * error <= 0.7);
        too_close += usize::from(heat < 0.7 && !member.is_feasible());
    }
    assert!(too_close > 0);
}

#[test]
fn where_no_model_suits_the_best_design_is_found_by_repeats() {
    let mut found = 0;
    for seed in 1..=6 {
        let problem = Problem::new(
            [Variable::integer("lot", 0, 99)],
            [Objective::minimize("loss")],
            [],
        );
        let mut optimizer = Optimizer::new(problem.unwrap(), auto(500).seed(seed)).unwrap();
        // Neighbours tell nothing of each other.
        let loss = |lot: f64| (lot * lot * lot * 7.0 + lot * 31.0) % 101.0 / 20.0;
        drive(&mut optimizer, 1, |x, draws| {
            vec![loss(x[0]) + 0.5 * normal(draws)]
        });
        let best = optimizer.front()[0];
        let (truth, error) = (loss(best.variables()[0]), best.errors().unwrap()[0]);
        let is_honest = (best.objectives()[0] - truth).abs() < 3.0 * error;
        assert!(
            is_honest && best.repeats() >= 10,
            "{truth}, {best:?}, {error}, {}",
            best.repeats()
        );
        found += usize::from(truth <= 0.1);
    }
    assert!(found >= 5, "{found}");
}

#[test]
fn under_nsga2_a_design_that_was_beaten_by_luck_comes_back() {
    let problem = Problem::real(&[(0.0, 1.0)], 1).unwrap();
    let mut optimizer = Optimizer::new(problem, budget(60).population(2).noise(true)).unwrap();
    for (x, result) in [(0.0, 1.0), (0.5, 0.0), (1.0, 0.1)] {
        optimizer.start_from(&[x], Some(&[result])).unwrap();
    }
    // The two that filled the population were lucky, and all others are poor.
    let log = drive(&mut optimizer, 1, |x, _| {
        vec![if x[0] == 0.0 { 1.0 } else { 5.0 }]
    });
    assert!(log.iter().filter(|it| it.1 == [0.0]).count() > 20);
    assert_eq!(optimizer.front()[0].variables(), [0.0]);
}

#[test]
fn a_target_that_only_luck_could_reach_does_not_stop_the_run() {
    for (noise, reason) in [
        (false, StopReason::Hypervolume),
        (true, StopReason::Evaluations),
    ] {
        let problem = workshop(budget(1)).problem().clone();
        let scoring = Scoring::raw(&problem.goals(), &[1.0, 0.0]).unwrap();
        let stop = Stop::default()
            .evaluations(600)
            .hypervolume(1.05 * BEST, scoring);
        let mut optimizer = workshop(auto(1).noise(noise).stop(stop));
        drive(&mut optimizer, 1, noisy);
        assert_eq!(optimizer.stop_reason(), Some(reason));
    }
}
