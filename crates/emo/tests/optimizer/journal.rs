//! The journal, and results that take the place of earlier ones.

use std::collections::BTreeMap;

use emo::{
    Constraint, Error, Evaluation, Objective, Optimizer, Order, Origin, Problem, Search, Stop,
    Variable,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::setups::*;

type Outcome = Result<Vec<f64>, &'static str>;

#[test]
fn the_journal_lists_every_evaluation_as_it_came_in_and_is_saved() {
    let mut optimizer = square(budget(10).workers(2).journal(true));
    optimizer
        .start_from(&[0.0, 0.0], Some(&[4.0, 4.0]))
        .unwrap();
    let [first, second] = [(); 2].map(|()| ask(&mut optimizer));
    for evaluation in [
        Evaluation::new(second, &[0.2, 0.2], Err("it melted")),
        Evaluation::new(first, &[0.1, 0.1], Ok(&[1.0, 2.0])),
        Evaluation::new(second, &[0.2, 0.2], Ok(&[2.0, 1.0])).again(),
    ] {
        optimizer.record(&evaluation, &mut ()).unwrap();
    }
    let optimizer = restored(&optimizer);
    let journal = optimizer.journal().unwrap().iter();
    assert_eq!(
        Vec::from_iter(journal.map(|it| (it.origin(), it.id(), it.variables()[0], it.outcome()))),
        [
            (Origin::Start, 0, 0.0, Ok(&[4.0, 4.0][..])),
            (Origin::Asked, 1, 0.2, Err("it melted")),
            (Origin::Asked, 0, 0.1, Ok(&[1.0, 2.0])),
            (Origin::Again, 1, 0.2, Ok(&[2.0, 1.0])),
        ]
    );
    assert_eq!((optimizer.evaluations(), optimizer.failed()), (2, 0));
}

#[test]
fn a_journal_does_not_change_the_search_and_cannot_be_begun_later() {
    for settings in both_searches(60) {
        let [mut with, mut without] = [true, false].map(|it| mixed(settings.clone().journal(it)));
        for optimizer in [&mut with, &mut without] {
            optimizer.run(design).unwrap();
        }
        assert_eq!(fingerprint(&with), fingerprint(&without));
        assert_eq!(with.journal().unwrap().iter().len(), 60);
        let refusal = without.set_settings(settings.journal(true)).unwrap_err();
        assert!(refusal.to_string().starts_with("journal cannot be changed"));
    }
}

#[test]
fn without_a_journal_results_stay() {
    let mut optimizer = square(budget(10));
    tell_all(&mut optimizer, &[[1.0, 1.0]]);
    let again = Evaluation::new(0, &[0.5, 0.5], Ok(&[2.0, 2.0])).again();
    assert_eq!(
        optimizer.record(&again, &mut ()),
        Err(Error::AlreadyTold(0))
    );
}

#[test]
fn auto_leaves_a_false_optimum_once_it_is_corrected() {
    let settings = budget(120).search(Search::Auto).journal(true).noise(false);
    let mut optimizer =
        Optimizer::new(Problem::real(&[(0.0, 1.0); 2], 1).unwrap(), settings).unwrap();
    let bowl = |x: &[f64]| vec![(x[0] - 0.2).powi(2) + (x[1] - 0.2).powi(2)];
    let (id, far) = (ask(&mut optimizer), [0.95, 0.95]);
    let slip = Evaluation::new(id, &far, Ok(&[-0.5]));
    optimizer.record(&slip, &mut ()).unwrap();
    optimizer.set_stop(Stop::default().evaluations(20)).unwrap();
    evaluated_points(&mut optimizer, bowl);
    assert_eq!(optimizer.front()[0].variables(), far);

    let truth = bowl(&far);
    let correction = Evaluation::new(id, &far, Ok(&truth)).again();
    optimizer.record(&correction, &mut ()).unwrap();
    optimizer.set_stop(Stop::default().evaluations(60)).unwrap();
    let later = evaluated_points(&mut optimizer, bowl);
    assert!(optimizer.front()[0].objectives()[0] < 1e-4);
    assert!(later.iter().filter(|it| bowl(it)[0] < 0.05).count() > 20);
}

/// Few levels, so that ties, copies and infeasible results are all common.
fn some_outcome(random: &mut Xoshiro256PlusPlus, objectives: usize, levels: i32) -> Outcome {
    let mut results =
        Vec::from_iter((0..objectives).map(|_| random.random_range(0..levels).into()));
    results.push(random.random_range(-8..3).into());
    match random.random_bool(0.1) {
        true => Err("it melted"),
        false => Ok(results),
    }
}

/// The first objective is maximized.
fn dominates(one: &[f64], other: &[f64]) -> bool {
    one != other && one[0] >= other[0] && one.iter().zip(other).skip(1).all(|(a, b)| a <= b)
}

/// Compares the run with what a plain reading of the designs' latest outcomes gives.
fn check(optimizer: &Optimizer, designs: &BTreeMap<u64, (Vec<f64>, Outcome)>, seed: u64) {
    let count = optimizer.problem().objectives().len();
    let with_results =
        || (designs.iter()).filter_map(|(id, it)| Some((*id, &it.0, it.1.as_ref().ok()?)));
    assert_eq!(
        optimizer.failed() as usize,
        designs.len() - with_results().count()
    );

    let feasible = || with_results().filter(|it| it.2[count] <= 0.0);
    let best = feasible()
        .filter(|it| !feasible().any(|other| dominates(&other.2[..count], &it.2[..count])));
    let mut archived = Vec::from_iter(optimizer.archive().iter().map(|it| it.id().unwrap()));
    archived.sort_unstable();
    assert_eq!(archived, Vec::from_iter(best.map(|it| it.0)), "seed {seed}");

    let members = optimizer.population();
    for member in &members {
        let results = [member.objectives(), member.constraints()].concat();
        let is_its = |it: (_, &Vec<f64>, &Vec<f64>)| it.1 == member.variables() && *it.2 == results;
        assert!(with_results().any(is_its), "seed {seed}");
        let beats = |it: &&emo::Member<'_>| {
            it.is_feasible() && dominates(it.objectives(), member.objectives())
        };
        let rank = members.iter().filter(beats).map(|it| it.rank() + 1).max();
        assert!(
            !member.is_feasible() || member.rank() == rank.unwrap_or(0),
            "seed {seed}"
        );
    }
}

#[test]
fn the_population_and_the_archive_follow_any_replacement_and_a_restored_run_does_alike() {
    for seed in 0..150 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (count, levels) = (
            random.random_range(1..5),
            [2, 5, 1000][random.random_range(0..3)],
        );
        let objectives = (0..count).map(|it| match it {
            0 => Objective::maximize("f0"),
            _ => Objective::minimize(format!("f{it}")),
        });
        let variables = [
            Variable::real("x", 1.0, 9.0).log_scale(),
            Variable::real("y", 0.0, 1.0),
        ];
        let problem = Problem::new(variables, objectives, [Constraint::at_most("g", 0.0)]).unwrap();
        let settings = match seed % 4 {
            3 => (budget(1000).search(Search::Auto).model(false)).noise(false),
            rule => budget(1000).survival(RULES[rule as usize]),
        };
        let settings = (settings.seed(seed).population(random.random_range(2..12)))
            .workers(random.random_range(1..4))
            .order(Order::Arrival)
            .cache(true)
            .archive(true)
            .journal(true);
        let mut whole = Optimizer::new(problem, settings).unwrap();
        let (mut resumed, mut designs) = (whole.clone(), BTreeMap::new());
        for step in 0..120 {
            let outcome = some_outcome(random, count, levels);
            let is_again = step > 0 && random.random_bool([0.2, 0.8][step / 30 % 2]);
            let (id, point) = if is_again {
                let id = random.random_range(0..designs.len() as u64);
                let (point, _): &(Vec<f64>, _) = &designs[&id];
                (id, point.clone())
            } else {
                let jobs = [&mut whole, &mut resumed].map(|it| {
                    let job = it.ask().unwrap().unwrap();
                    (job.id(), job.variables().to_vec())
                });
                assert_eq!(jobs[0], jobs[1], "seed {seed}, step {step}");
                jobs[0].clone()
            };
            let first = Evaluation::new(id, &point, outcome.as_deref().map_err(|it| *it));
            let evaluation = if is_again { first.again() } else { first };
            for optimizer in [&mut whole, &mut resumed] {
                optimizer.record(&evaluation, &mut ()).unwrap();
            }
            designs.insert(id, (point, outcome));
            check(&whole, &designs, seed);
            if step % 7 == 0 {
                resumed = restored(&resumed);
            }
            assert_eq!(
                fingerprint(&whole),
                fingerprint(&resumed),
                "seed {seed}, step {step}"
            );
        }
    }
}
