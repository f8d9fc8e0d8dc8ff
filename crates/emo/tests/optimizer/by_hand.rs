//! Designs of the caller's own, points as made, and jobs that are withdrawn or reopened.

use std::collections::{BTreeMap, BTreeSet};

use emo::{Error, Evaluation, Optimizer, Problem, Scenario, Search, Settings, Stop};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn optimizer(settings: Settings) -> Optimizer {
    Optimizer::new(Problem::real(&[(0.0, 1.0)], 2).unwrap(), settings).unwrap()
}

fn ask(optimizer: &mut Optimizer) -> (u64, f64) {
    let job = optimizer.ask().unwrap().unwrap();
    (job.id(), job.variables()[0])
}

#[test]
fn results_count_for_the_point_as_it_was_made() {
    let mut optimizer = optimizer(Settings::default());
    let (id, _) = ask(&mut optimizer);
    optimizer.tell_as_made(id, &[0.5], &[1.0, 2.0]).unwrap();
    assert_eq!(optimizer.front()[0].variables(), [0.5]);
    let again = optimizer.tell_as_made(id, &[0.6], &[0.0, 0.0]);
    assert_eq!(again, Err(Error::AlreadyTold(id)));
}

#[test]
fn added_designs_are_asked_for_in_order_and_in_every_scenario() {
    let scenarios = [Scenario::new("hot"), Scenario::new("cold")];
    let problem = Problem::real(&[(0.0, 1.0)], 2)
        .unwrap()
        .with_scenarios(scenarios)
        .unwrap();
    let mut optimizer = Optimizer::new(problem, Settings::default()).unwrap();
    assert_eq!(optimizer.add(&[0.25], None), Ok(0));
    assert_eq!(optimizer.add(&[0.75], None), Ok(2));
    for (id, x, scenario) in [(0, 0.25, "hot"), (1, 0.25, "cold"), (2, 0.75, "hot")] {
        assert_eq!(ask(&mut optimizer), (id, x));
        assert_eq!(optimizer.job_scenario(id).unwrap().name(), scenario);
    }
    let refusal = optimizer.add(&[0.5], Some(&[1.0, 1.0])).unwrap_err();
    assert!(refusal.to_string().contains("scenario"), "{refusal}");
    assert_eq!(optimizer.next_id(), 4);
}

#[test]
fn a_withdrawal_costs_nothing_and_frees_the_results_that_waited_for_it() {
    let stop = Stop::default().evaluations(2);
    let mut optimizer = optimizer(Settings::default().workers(2).stop(stop));
    let [first, second] = [(); 2].map(|()| ask(&mut optimizer).0);
    optimizer.tell(second, &[1.0, 1.0]).unwrap();
    assert_eq!(optimizer.evaluations(), 0);
    optimizer.withdraw(first).unwrap();
    assert_eq!(optimizer.evaluations(), 1);
    assert_eq!(
        optimizer.tell(first, &[0.0, 0.0]),
        Err(Error::Withdrawn(first))
    );
    assert_eq!(ask(&mut optimizer).0, 2);
}

#[test]
fn a_reopened_id_names_no_other_point_after_an_adoption_or_a_confirmation() {
    let mut optimizer = optimizer(Settings::default());
    let stored = Evaluation::new(1, &[0.5], Err(""));
    optimizer.reopen(&stored).unwrap();
    optimizer
        .adopt(2, &[0.1], Ok(&[1.0, 1.0]), &mut ())
        .unwrap();
    optimizer.reopen(&stored).unwrap();
    assert_eq!(optimizer.job_point(1), Ok(&[0.5][..]));
    optimizer.begin_confirmation(&[0.1], 1).unwrap();
    assert_eq!(ask(&mut optimizer), (3, 0.1));
}

#[test]
fn no_sequence_of_calls_loses_or_doubles_an_id() {
    for seed in 0..16 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let settings = Settings::default().population(6).model(false).journal(true);
        let settings = (settings.search([Search::Nsga2, Search::Auto][seed as usize % 2]))
            .workers([1, 3][seed as usize / 2 % 2])
            .noise(seed / 4 % 2 == 1);
        let mut optimizer = optimizer(settings);
        let (mut open, mut told, mut gone) = (BTreeSet::new(), BTreeMap::new(), BTreeSet::new());
        for _ in 0..150 {
            let x: f64 = random.random();
            let results = [x, 1.0 - x * random.random::<f64>()];
            let some = open.iter().nth(random.random_range(0..3)).copied();
            match (random.random_range(0..8), some) {
                (0, _) => {
                    let id = optimizer.add(&[x], Some(&results)).unwrap();
                    assert!(
                        told.insert(id, x).is_none() && !gone.contains(&id) && !open.contains(&id)
                    );
                }
                (1, _) => assert!(open.insert(optimizer.add(&[x], None).unwrap())),
                (2, Some(id)) => {
                    optimizer.withdraw(id).unwrap();
                    gone.extend(open.take(&id));
                }
                (3 | 4, Some(id)) => {
                    optimizer.tell_as_made(id, &[x], &results).unwrap();
                    assert!(open.remove(&id) && told.insert(id, x).is_none());
                }
                (5, _) => {
                    let saved = serde_json::to_string(&optimizer).unwrap();
                    optimizer = serde_json::from_str(&saved).unwrap();
                }
                _ => open.extend(optimizer.ask().unwrap().map(|it| it.id())),
            }
            assert!(
                open.iter()
                    .all(|id| !gone.contains(id) && optimizer.job_point(*id).is_ok())
            );
            assert_eq!(optimizer.reported(), told.len() as u64);
        }
        let journal = optimizer.journal().unwrap().iter();
        assert_eq!(
            BTreeMap::from_iter(journal.map(|it| (it.id(), it.variables()[0]))),
            told
        );
    }
}
