use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use emo::{
    Crossover, Error, Evaluation, Mutation, Optimizer, Order, Problem, Random, Settings, Stop,
    StopReason, SurvivalRule, Variation,
};
use ndlu_core::{crowding_distances, ranks};

use crate::setups::*;

/// The paper's next parents, each with its rank and the distance that it was chosen by.
fn papers_choice(merged: &[Vec<f64>], size: usize) -> Vec<(usize, f64, Vec<f64>)> {
    let ranks = ranks(&merged.concat(), 2).unwrap();
    let distances = crowding_distances(&merged.concat(), 2, &ranks).unwrap();
    let standing = |it: usize| (ranks[it], distances[it], merged[it].clone());
    let mut chosen = Vec::from_iter((0..merged.len()).map(standing));
    chosen.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    chosen.truncate(size);
    chosen
}

fn as_set<'a>(vectors: impl IntoIterator<Item = &'a Vec<f64>>) -> BTreeSet<Vec<u64>> {
    let bits = |it: &Vec<f64>| it.iter().map(|value| value.to_bits()).collect();
    vectors.into_iter().map(bits).collect()
}

/// Makes random children, and lists their parents.
struct Spy(Arc<Mutex<Vec<Vec<f64>>>>);

impl Variation for Spy {
    fn parents(&self) -> usize {
        300
    }

    fn vary(&self, parents: &[&[f64]], child: &mut [f64], random: &mut Random) {
        (self.0.lock().unwrap()).extend(parents.iter().map(|it| it.to_vec()));
        child[0] = random.uniform();
        child[1] = (1.0 - child[0] + 0.1 * random.uniform()).min(1.0 - 1e-9 * child[0]);
    }
}

#[test]
fn parents_and_their_tournaments_are_those_of_the_paper() {
    const SIZE: usize = 10;
    for offspring in [2, 7, 10, 25] {
        let mut optimizer = square(Settings::default().population(SIZE).offspring(offspring));
        let winners = Arc::new(Mutex::new(Vec::new()));
        optimizer.set_variation(Spy(winners.clone()));
        let mut step = |merged: &mut Vec<Vec<f64>>| {
            let job = optimizer.ask().unwrap().unwrap();
            let (id, point) = (job.id(), job.variables().to_vec());
            optimizer.tell(id, &point).unwrap();
            merged.push(point);
            let chosen = papers_choice(merged, SIZE);
            let expected = as_set(chosen.iter().map(|it| &it.2));
            assert_eq!(as_set(&objectives(&optimizer)), expected);
            chosen
        };
        let mut merged = Vec::new();
        let mut parents = (0..SIZE).map(|_| step(&mut merged)).last().unwrap();
        for _ in 0..30 {
            merged = parents.iter().map(|it| it.2.clone()).collect();
            let next = (0..offspring).map(|_| step(&mut merged)).last().unwrap();
            // Every parent wins some tournament, but the worst, unless another is as bad.
            let [.., other, worst] = &parents[..] else {
                unreachable!()
            };
            let winning = SIZE - usize::from((other.0, other.1) != (worst.0, worst.1));
            let winners = std::mem::take(&mut *winners.lock().unwrap());
            assert_eq!(
                as_set(&winners),
                as_set(parents[..winning].iter().map(|it| &it.2))
            );
            parents = next;
        }
    }
}

#[test]
fn twins_lie_on_either_side_of_their_parents_and_each_parent_plays_twice() {
    let problem = Problem::real(&[(-1e3, 1e3); 20], 1).unwrap();
    let settings = Settings::default().population(8).offspring(8);
    let settings = settings.mutation(Mutation::default().probability(0.0));
    let children = |probability| {
        let settings = (settings.clone()).crossover(Crossover::sbx().probability(probability));
        let mut optimizer = Optimizer::new(problem.clone(), settings).unwrap();
        for value in (0..8).map(f64::from) {
            let id = ask(&mut optimizer);
            optimizer.tell_as_made(id, &[value; 20], &[value]).unwrap();
        }
        [(); 8].map(|()| optimizer.ask().unwrap().unwrap().variables().to_vec())
    };
    let (winners, crossed) = (children(0.0).map(|it| it[0]), children(1.0));
    assert_eq!(winners.iter().filter(|&&it| it == 0.0).count(), 2);
    for (parents, twins) in winners.chunks(2).zip(crossed.chunks(2)) {
        assert!(twins[0].iter().any(|it| it.fract() != 0.0));
        for (one, other) in twins[0].iter().zip(&twins[1]) {
            assert!((one + other - parents[0] - parents[1]).abs() < 1e-9);
        }
    }
}

#[test]
fn copies_share_their_distance_as_in_the_paper() {
    let mut optimizer = square(Settings::default().population(3).offspring(2));
    tell_all(&mut optimizer, &[[0.0, 10.0], [10.0, 0.0], [4.0, 6.0]]);
    // Alone, the middle one would have 1.8 and stay. Each of the pair has 0.9, and the last has 1.2.
    tell_all(&mut optimizer, &[[4.0, 6.0], [9.0, 1.0]]);
    assert_eq!(
        objectives(&optimizer),
        [[0.0, 10.0], [9.0, 1.0], [10.0, 0.0]]
    );
}

fn finished(settings: Settings) -> Optimizer {
    let mut optimizer = mixed(settings);
    assert_eq!(optimizer.run(design), Ok(StopReason::Evaluations));
    optimizer
}

#[test]
fn workers_and_batches_change_nothing_even_with_failures() {
    let settings = budget(333).population(12).offspring(9);
    let alone = finished(settings.clone());
    assert!(alone.failed() > 0 && alone.evaluations() == 333);
    for workers in [2, 9, 40] {
        let together = finished(settings.clone().workers(workers));
        assert_eq!(fingerprint(&together), fingerprint(&alone), "{workers}");

        let mut batched = mixed(settings.clone().workers(workers));
        while batched.stop_reason().is_none() {
            let ask = || {
                batched
                    .ask()
                    .unwrap()
                    .map(|it| (it.id(), it.variables().to_vec()))
            };
            let batch = Vec::from_iter(std::iter::from_fn(ask));
            assert!((1..=12).contains(&batch.len()));
            for (id, point) in batch.into_iter().rev() {
                let mut results = [f64::NAN; 4];
                _ = design(&point, &mut results);
                batched.tell(id, &results).unwrap();
            }
        }
        assert_eq!(fingerprint(&batched), fingerprint(&alone), "{workers}");
    }
    let arriving = finished(settings.workers(5).order(Order::Arrival));
    assert_eq!(arriving.evaluations(), 333);
}

#[test]
fn a_run_that_is_cut_and_restored_anywhere_equals_an_unbroken_one() {
    for (settings, workers) in searches(&budget(260).population(12).offspring(8))
        .into_iter()
        .zip([1, 3].into_iter().cycle())
    {
        let settings = settings.workers(workers);
        let mut pieces = mixed(settings.clone());
        for evaluations in (0..=260).step_by(13).skip(1) {
            pieces
                .set_stop(Stop::default().evaluations(evaluations))
                .unwrap();
            pieces.run(design).unwrap();
            let seen = fingerprint(&pieces);
            pieces = restored(&pieces);
            assert_eq!(fingerprint(&pieces), seen);
        }
        let unbroken = finished(settings.clone());
        assert_eq!(fingerprint(&pieces), fingerprint(&unbroken), "{settings:?}");
    }
}

/// Deletes the member with the least first objective, or fails if that is negative.
struct Leftmost;

impl SurvivalRule for Leftmost {
    fn worst(&self, front: &[&[f64]]) -> usize {
        let least = (0..front.len()).min_by(|&a, &b| front[a][0].total_cmp(&front[b][0]));
        least
            .filter(|&it| front[it][0] >= 0.0)
            .unwrap_or(usize::MAX)
    }
}

#[test]
fn your_own_rule_cuts_the_last_front_and_its_error_changes_nothing() {
    let mut optimizer = square(Settings::default().population(2).offspring(3));
    optimizer.set_survival_rule(Leftmost);
    tell_all(
        &mut optimizer,
        &[[0.0, 9.0], [1.0, 8.0], [3.0, 6.0], [2.0, 7.0]],
    );
    let expected = [[2.0, 7.0], [3.0, 6.0]];
    assert_eq!(objectives(&restored(&optimizer)), expected);

    let id = ask(&mut optimizer);
    let refused = optimizer.tell(id, &[-1.0, 10.0]);
    assert!(matches!(refused, Err(Error::Plugin { .. })), "{refused:?}");
    assert_eq!(objectives(&optimizer), expected);
    optimizer.tell(id, &[4.0, 5.0]).unwrap();
    assert_eq!(objectives(&optimizer), [[3.0, 6.0], [4.0, 5.0]]);
}

#[test]
fn a_corrected_child_keeps_only_its_new_results() {
    let mut optimizer = square(Settings::default().population(2).offspring(3).journal(true));
    tell_all(&mut optimizer, &[[1.0, 2.0], [2.0, 1.0]]);
    let id = ask(&mut optimizer);
    let point = optimizer.job_point(id).unwrap().to_vec();
    optimizer.tell(id, &[0.0, 0.0]).unwrap();
    let correction = Evaluation::new(id, &point, Ok(&[5.0, 5.0])).again();
    optimizer.record(&correction, &mut ()).unwrap();
    assert_eq!(objectives(&optimizer), [[1.0, 2.0], [2.0, 1.0]]);
}

#[test]
fn it_converges_with_noise_and_with_scenarios() {
    let plain = Problem::real(&[(0.0, 1.0); 2], 2).unwrap();
    let scenarios = ["hot", "cold"].map(emo::Scenario::new);
    let settings = budget(1500).population(10).offspring(10).workers(3);
    for (problem, is_noisy) in [
        (plain.clone(), true),
        (plain.with_scenarios(scenarios).unwrap(), false),
    ] {
        let mut optimizer = Optimizer::new(problem, settings.clone().noise(is_noisy)).unwrap();
        while let Some(job) = optimizer.ask().unwrap() {
            let (id, mut results) = (job.id(), [0.0; 2]);
            trade_off(job.variables(), &mut results).unwrap();
            results[1] += f64::from(is_noisy) * 1e-5 * f64::from(job.seed() % 1000);
            optimizer.tell(id, &results).unwrap();
            if id % 250 == 0 {
                optimizer = restored(&optimizer);
            }
        }
        assert_eq!(optimizer.evaluations(), 1500);
        let front = optimizer.front();
        let error: f64 = front.iter().map(|it| (it.variables()[1] - 0.3).abs()).sum();
        assert!(
            front.len() > 5 && error < 0.05 * front.len() as f64,
            "{front:?}"
        );
    }
}

#[test]
fn a_generation_needs_a_child_and_keeps_its_size() {
    let problem = Problem::real(&[(0.0, 1.0)], 2).unwrap();
    let error = Optimizer::new(problem, Settings::default().offspring(0)).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("offspring is 0; it must be from 1 to"),
        "{error}"
    );
    let error = square(Settings::default()).set_settings(Settings::default().offspring(2));
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("offspring cannot be changed")
    );
}
