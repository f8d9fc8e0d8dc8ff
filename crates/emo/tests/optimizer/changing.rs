//! Going on with other settings, and from the log of another search.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use emo::{
    Error, Objective, Optimizer, Order, Problem, Ranking, Settings, Stop, StopReason, Variable,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::recorder::{Recorder, Row, adopt, replay};
use crate::setups::*;

/// Evaluates up to `count` candidates, which finish in a random order, and abandons the rest.
fn work(
    optimizer: &mut Optimizer,
    workers: usize,
    count: usize,
    log: &mut Vec<Row>,
    random: &mut Xoshiro256PlusPlus,
) {
    let mut in_flight = Vec::new();
    for _ in 0..count {
        while in_flight.len() < workers
            && let Some(job) = optimizer.ask().unwrap()
        {
            in_flight.push((job.id(), job.variables().to_vec()));
        }
        if in_flight.is_empty() {
            return;
        }
        let (id, point) = in_flight.swap_remove(random.random_range(0..in_flight.len()));
        let mut results = vec![0.0; 4];
        let outcome = design(&point, &mut results).map(|()| results);
        match &outcome {
            Ok(results) => optimizer.tell(id, results).unwrap(),
            Err(failure) => optimizer.tell_failure(id, failure.cause()).unwrap(),
        }
        log.push((id, point, outcome.map_err(|it| it.cause().into())));
    }
}

/// Replays `rows` for as long as they match, and adopts the rest. Says whether all matched.
fn take(optimizer: &mut Optimizer, rows: &[Row]) -> bool {
    let matched = (rows.iter()).take_while(|row| replay(optimizer, row).is_ok());
    let rest = &rows[matched.count()..];
    rest.iter().for_each(|row| adopt(optimizer, row).unwrap());
    rest.is_empty()
}

fn sorted_ids(log: &[Row]) -> Vec<u64> {
    let mut ids: Vec<u64> = log.iter().map(|row| row.0).collect();
    ids.sort_unstable();
    ids
}

#[test]
fn any_sequence_of_kills_and_changes_spends_the_budget_once() {
    let mut adoptions = 0;
    for seed in 0..300 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let base = budget(120).population(8).cache(seed % 2 == 0);
        let starts: Vec<_> = (0..seed % 13)
            .map(|it| vec![it as f64 / 8.0, 0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 3.0])
            .collect();
        let mut first = mixed(base.clone());
        for start in &starts {
            first.start_from(start, None).unwrap();
        }
        let (mut saves, mut log) = (vec![first], Vec::new());
        loop {
            let chosen = match random.random_bool(0.5) {
                true => saves.len() - 1,
                false => random.random_range(0..saves.len()),
            };
            let mut optimizer = restored(&saves[chosen]);
            let rows = &log[optimizer.reported() as usize..];
            let is_exact = take(&mut optimizer, rows);
            assert!(is_exact || chosen < saves.len() - 1, "seed {seed}");
            adoptions += usize::from(!is_exact);
            assert_eq!(optimizer.reported(), log.len() as u64, "seed {seed}");
            if optimizer.stop_reason() == Some(StopReason::Evaluations) {
                break;
            }
            assert!(saves.len() < 200, "seed {seed} never ends");

            let workers = [1, 1, 2, 5, 9][random.random_range(0..5)];
            let order = [Order::Repeatable, Order::Arrival][random.random_range(0..2)];
            let settings = base.clone().workers(workers).order(order);
            optimizer.set_settings(settings).unwrap();
            saves.push(restored(&optimizer));
            let count = random.random_range(1..25);
            work(&mut optimizer, workers, count, &mut log, random);
        }
        assert!(sorted_ids(&log).into_iter().eq(0..120), "seed {seed}");
        let count = |point: &Vec<f64>| log.iter().filter(|row| row.1 == *point).count();
        if seed % 2 == 0 {
            assert!(log.iter().all(|row| count(&row.1) == 1), "seed {seed}");
        }
        for (id, start) in (0..).zip(&starts) {
            assert!(log.iter().any(|row| row.0 == id && row.1 == *start));
        }
    }
    assert!(adoptions > 300, "only {adoptions} logs were adopted");
}

fn log_of(mut optimizer: Optimizer) -> (Optimizer, Vec<Row>) {
    let mut recorder = Recorder::default();
    optimizer.run_with(&design, &mut recorder).unwrap();
    (optimizer, recorder.log)
}

#[test]
fn an_adopted_log_gives_its_population_and_breeds_nothing() {
    let (whole, log) = log_of(mixed(budget(200).population(10)));
    let mut other = mixed(budget(200).population(10).seed(2).workers(3));
    let bred = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&bred);
    other.set_repair(move |_: &mut [f64]| _ = counter.fetch_add(1, Ordering::Relaxed));
    assert!(!take(&mut other, &log));
    assert_eq!(bred.load(Ordering::Relaxed), 3, "only to find the mismatch");
    assert_eq!(fingerprint(&other), fingerprint(&whole));
    assert_eq!(other.failed(), whole.failed());
    assert_eq!(other.stop_reason(), Some(StopReason::Evaluations));
}

#[test]
fn random_points_of_an_adopted_log_are_not_drawn_again() {
    let (_, mut log) = log_of(mixed(budget(30)));
    log.retain(|row| row.0 != 5);
    let mut optimizer = mixed(budget(60));
    assert!(!take(&mut optimizer, &log));
    let (_, later) = log_of(optimizer);
    assert_eq!(later.len(), 31);
    assert!(later.iter().all(|new| log.iter().all(|old| old.1 != new.1)));
}

#[test]
fn a_withdrawn_point_is_still_found_before_the_space_is_exhausted() {
    let variables = [Variable::integer("n", 0, 9)];
    let problem = Problem::new(variables, [Objective::minimize("f")], []).unwrap();
    let mut optimizer = Optimizer::new(problem, budget(50).cache(true).workers(10)).unwrap();
    ask(&mut optimizer);
    adopt(&mut optimizer, &(4, vec![7.0], Ok(vec![7.0]))).unwrap();
    let stopped = optimizer.run(|x, f| {
        f[0] = x[0];
        Ok(())
    });
    assert_eq!(stopped, Ok(StopReason::Exhausted));
    let expected: Vec<_> = (0..10).map(|it| vec![f64::from(it)]).collect();
    assert_eq!(objectives(&optimizer), expected);
}

#[test]
fn ids_beyond_the_budget_count_against_it() {
    let (_, log) = log_of(mixed(budget(40)));
    for seed in 0..20 {
        let mut optimizer = mixed(budget(20).workers(6));
        take(&mut optimizer, &log[23..]);
        let (random, mut later) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), Vec::new());
        work(&mut optimizer, 6, 100, &mut later, random);
        assert_eq!(sorted_ids(&later), [0, 1, 2]);
        assert_eq!(optimizer.stop_reason(), Some(StopReason::Evaluations));
    }
}

#[test]
fn a_stop_rule_holds_while_ids_are_vacant() {
    let mut optimizer = square(budget(5000).workers(2).max_failures(3));
    adopt(&mut optimizer, &(4000, vec![0.5; 2], Ok(vec![0.5; 2]))).unwrap();
    let stopped = optimizer.run(|_, _| Err("no licence".into()));
    assert_eq!(stopped, Ok(StopReason::MaxFailures));
    assert_eq!(restored(&optimizer).failed(), 4);
}

#[test]
fn a_row_that_cannot_be_adopted_changes_nothing() {
    let mut optimizer = square(budget(10));
    adopt(&mut optimizer, &(3, vec![0.5; 2], Ok(vec![0.5; 2]))).unwrap();
    let asked = ask(&mut optimizer);
    for (id, x, f, text) in [
        (3, 0.5, 0.5, "candidate 3 already has its result"),
        (u64::MAX, 0.5, 0.5, "no candidate with id"),
        (4, f64::INFINITY, 0.5, "is inf"),
        (4, 0.5, f64::NAN, "is NaN"),
    ] {
        let error = adopt(&mut optimizer, &(id, vec![x; 2], Ok(vec![f; 2]))).unwrap_err();
        assert!(error.to_string().contains(text), "{error}");
    }
    assert_eq!(optimizer.tell(3, &[0.0; 2]), Err(Error::AlreadyTold(3)));
    assert_eq!(
        optimizer.tell(2, &[0.0; 2]),
        Err(Error::UnknownCandidate(2))
    );
    optimizer.tell(asked, &[0.0; 2]).unwrap();
    assert_eq!(optimizer.evaluations(), 2);
}

#[test]
fn impossible_vacant_ids_are_refused() {
    let mut optimizer = square(budget(10));
    adopt(&mut optimizer, &(3, vec![0.5; 2], Ok(vec![0.5; 2]))).unwrap();
    for (start, end) in [(3, 0), (0, 2), (2, 5), (0, u64::MAX)] {
        let mut saved = saved_fields(&optimizer);
        saved["ledger"]["vacant"][0] = serde_json::json!({ "start": start, "end": end });
        let error = serde_json::from_value::<Optimizer>(saved).unwrap_err();
        assert!(error.to_string().contains("ids do not add up"), "{error}");
    }
}

#[test]
fn another_ranking_gives_the_same_run() {
    for settings in searches(&budget(300).population(12)) {
        let (whole, _) = log_of(mixed(settings.clone()));
        let short = settings.clone().stop(Stop::default().evaluations(100));
        let (mut part, _) = log_of(mixed(short));
        part.set_settings(settings.ranking(Ranking::LeftTree))
            .unwrap();
        assert_eq!(fingerprint(&log_of(part).0), fingerprint(&whole));
    }
}

#[test]
fn a_change_to_the_search_is_refused_by_name() {
    let base = Settings::default;
    for (settings, text) in [
        (base().seed(2), "seed cannot be changed"),
        (base().population(5), "population cannot be changed"),
        (base().cache(true), "cache cannot be changed"),
        (base().workers(0), "workers is 0"),
    ] {
        let error = square(base()).set_settings(settings).unwrap_err();
        assert!(error.to_string().contains(text), "{error}");
    }
}
