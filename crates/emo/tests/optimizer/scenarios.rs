//! Designs that are judged in several scenarios.

use std::collections::{BTreeSet, VecDeque};

use emo::indicators::hypervolume;
use emo::{
    Constraint, Evaluation, Failure, Job, Objective, Optimizer, Over, Problem, Record, Scenario,
    Search, Settings, Stop, StopReason, Variable,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::setups::{both_searches, budget, fingerprint, restored};

const LOADS: [f64; 8] = [0.3, -1.0, 0.1, 0.6, 1.0, -0.4, 0.0, -0.2];

fn scenarios() -> [Scenario; 8] {
    LOADS.map(|load| {
        Scenario::new(format!("load {load}"))
            .with_number("load", load)
            .with_importance(2.0 + load)
    })
}

fn bridge(over: Over) -> Problem {
    let variables = ["x", "y", "z"].map(|name| Variable::real(name, 0.0, 1.0));
    let objectives = [
        Objective::minimize("cost"),
        Objective::maximize("span").over(over),
    ];
    let problem = Problem::new(
        variables,
        objectives,
        [Constraint::between("tilt", -0.2, 0.9)],
    )
    .unwrap();
    let problem = problem.with_records([Record::new("sway")]).unwrap();
    problem.with_scenarios(scenarios()).unwrap()
}

fn results(x: &[f64], load: f64) -> Vec<f64> {
    let off = (x[1] - 0.3 - 0.2 * load).powi(2) + (x[2] - 0.8).powi(2);
    vec![
        x[0],
        x[0] * (2.0 - x[0]) - 2.0 * off,
        x[0] + 0.25 * load,
        load * x[2],
    ]
}

fn worst(x: &[f64]) -> [f64; 2] {
    [
        x[0],
        LOADS
            .map(|it| results(x, it)[1])
            .into_iter()
            .fold(f64::MAX, f64::min),
    ]
}

/// An id, a point, a scenario's index and the results.
type Row = (u64, Vec<f64>, usize, Vec<f64>);

fn exact(job: &Job<'_>) -> Vec<f64> {
    results(
        job.variables(),
        job.scenario().unwrap().number("load").unwrap(),
    )
}

fn noisy(job: &Job<'_>) -> Vec<f64> {
    let mut results = exact(job);
    results[1] += Xoshiro256PlusPlus::seed_from_u64(job.seed().into()).random_range(-0.1..0.1);
    results
}

fn drive(
    optimizer: &mut Optimizer,
    at_once: usize,
    function: impl Fn(&Job<'_>) -> Vec<f64>,
) -> Vec<Row> {
    let (mut log, mut open) = (Vec::new(), VecDeque::new());
    loop {
        while open.len() < at_once
            && let Some(job) = optimizer.ask().unwrap()
        {
            open.push_back((
                job.id(),
                job.variables().to_vec(),
                job.scenario().unwrap().index(),
                function(&job),
            ));
        }
        let Some(row) = open.pop_front() else {
            return log;
        };
        optimizer.tell(row.0, &row.3).unwrap();
        log.push(row);
    }
}

fn distinct(log: &[Row]) -> usize {
    BTreeSet::from_iter(log.iter().map(|it| (format!("{:?}", it.1), it.2))).len()
}

#[test]
fn a_reported_design_has_every_scenario_in_and_its_results_are_combined_as_asked() {
    for (settings, workers) in both_searches(400).iter().flat_map(|it| [(it, 1), (it, 5)]) {
        for over in [Over::Worst, Over::Mean, Over::Scenario("load 0.6".into())] {
            let mut optimizer =
                Optimizer::new(bridge(over.clone()), settings.clone().workers(workers)).unwrap();
            let log = drive(&mut optimizer, workers, exact);
            assert!(log.len() == 400 && distinct(&log) >= 399);
            assert!(optimizer.front().len() >= 5 && optimizer.is_noisy() == Some(false));
            for member in optimizer.population() {
                let x = member.variables();
                let own = Vec::from_iter(log.iter().filter(|it| it.1 == x));
                assert_eq!(
                    (
                        BTreeSet::from_iter(own.iter().map(|it| it.2)).len(),
                        member.id()
                    ),
                    (8, Some(own[0].0))
                );
                assert!((0..8).all(|it| member.results_in(it).unwrap() == results(x, LOADS[it])));
                let (span, decider) = match over {
                    Over::Worst => (
                        worst(x)[1],
                        LOADS
                            .iter()
                            .position(|&it| results(x, it)[1] == worst(x)[1]),
                    ),
                    Over::Mean => (
                        LOADS
                            .iter()
                            .map(|it| (2.0 + it) * results(x, *it)[1])
                            .sum::<f64>()
                            / 16.4,
                        None,
                    ),
                    _ => (results(x, 0.6)[1], Some(3)),
                };
                assert!((member.objectives()[1] - span).abs() < 1e-12);
                assert_eq!(
                    [0, 1].map(|it| member.deciding_scenario(it)),
                    [None, decider]
                );
                assert_eq!(
                    member.is_feasible(),
                    x[0] - 0.25 >= -0.2 && x[0] + 0.25 <= 0.9
                );
                assert_eq!((member.records()[0], member.errors()), (x[2], None));
            }
        }
    }
}

#[test]
fn auto_does_better_than_with_a_loop_over_the_scenarios_inside_the_function() {
    let gap = |optimizer: &Optimizer| {
        let vectors = Vec::from_iter(
            optimizer
                .front()
                .iter()
                .flat_map(|it| [it.objectives()[0], -it.objectives()[1]]),
        );
        // The best span is x·(2 − x) − 0.08, from x = 0.05 to 0.65.
        let area = |x: f64| x * x - x * x * x / 3.0 - 0.08 * x;
        1.0 - hypervolume(&vectors, &[0.7, 0.0]).unwrap().value()
            / (area(0.65) - area(0.05) + 0.05 * 0.7975)
    };
    let mut ratio = 1.0;
    for seed in 1..=6 {
        let settings = |evaluations| budget(evaluations).search(Search::Auto).seed(seed);
        let mut optimizer = Optimizer::new(bridge(Over::Worst), settings(240)).unwrap();
        drive(&mut optimizer, 1, exact);
        let mut looped = Optimizer::new(
            bridge(Over::Worst).with_scenarios([]).unwrap(),
            settings(30),
        )
        .unwrap();
        crate::setups::evaluated_points(&mut looped, |x| {
            bridge(Over::Worst).combine(&LOADS.map(|it| results(x, it)).concat())
        });
        ratio *= (gap(&optimizer) / gap(&looped)).powf(1.0 / 6.0);
    }
    assert!(ratio < 0.9, "{ratio}");
}

#[test]
fn a_design_with_a_failed_scenario_is_given_up_until_that_is_made_good() {
    for settings in both_searches(200) {
        let mut optimizer = Optimizer::new(bridge(Over::Worst), settings.population(100)).unwrap();
        let point = [0.5, 0.3, 0.8];
        optimizer.start_from(&point, None).unwrap();
        let log = drive(&mut optimizer, 1, |job| match job.id() {
            2 => vec![f64::NAN; 4],
            _ => exact(job),
        });
        assert!(log[3..].iter().all(|it| it.1 != point));
        assert!(
            optimizer
                .population()
                .iter()
                .all(|it| it.variables() != point)
        );

        optimizer
            .retry_evaluation(&Evaluation::new(2, &point, Err("")).in_scenario(2))
            .unwrap();
        optimizer
            .set_stop(Stop::default().evaluations(260))
            .unwrap();
        let log = drive(&mut optimizer, 1, exact);
        assert_eq!((log[0].0, log[0].2, optimizer.failed()), (2, 2, 0));
        assert!(optimizer.front().iter().any(|it| it.variables() == point));
    }
}

#[test]
fn only_the_scenarios_that_a_starting_point_lacks_are_evaluated() {
    for settings in both_searches(2) {
        let (mut optimizer, point) = (
            Optimizer::new(bridge(Over::Worst), settings).unwrap(),
            [0.5; 3],
        );
        for scenario in [0, 1, 2, 4, 5, 7] {
            (optimizer.start_from_scenario(
                &point,
                scenario,
                Ok(&results(&point, LOADS[scenario])),
            ))
            .unwrap();
        }
        let error = optimizer.start_from(&point, Some(&[0.0; 4])).unwrap_err();
        assert!(error.to_string().contains("the problem has scenarios"));
        assert!(optimizer.front().is_empty());
        let log = drive(&mut optimizer, 1, exact);
        assert_eq!(Vec::from_iter(log.iter().map(|it| it.2)), [3, 6]);
        assert_eq!(optimizer.front()[0].objectives(), worst(&point));
    }
}

#[test]
fn a_tiny_space_is_finished_in_every_scenario_before_the_run_stops() {
    for (settings, workers) in both_searches(1000).iter().flat_map(|it| [(it, 1), (it, 4)]) {
        let problem = Problem::new(
            [Variable::integer("n", 0, 11)],
            [Objective::minimize("f")],
            [],
        )
        .unwrap();
        let problem = problem.with_scenarios(scenarios()).unwrap();
        let mut optimizer = Optimizer::new(problem, settings.clone().workers(workers)).unwrap();
        let log = drive(&mut optimizer, workers, |job| {
            vec![job.variables()[0] + job.scenario().unwrap().importance()]
        });
        assert_eq!(
            (distinct(&log), optimizer.stop_reason()),
            (96, Some(StopReason::Exhausted))
        );
        assert!(log.len() <= 97);
    }
}

#[test]
fn a_run_is_the_same_by_hand_on_threads_in_parts_and_from_its_log() {
    type Function = fn(&Job<'_>) -> Vec<f64>;
    struct Simulator(Function);
    impl emo::Evaluator for Simulator {
        fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
            results.copy_from_slice(&self.0(job));
            Ok(())
        }
    }
    let [nsga2, auto] = both_searches(0);
    let cases: [(Settings, Function); 4] = [
        (nsga2.clone(), exact),
        (auto.clone(), exact),
        (nsga2.noise(true), noisy),
        (auto, noisy),
    ];
    for ((settings, function), workers) in cases.iter().flat_map(|it| [(it, 1), (it, 3)]) {
        let settings = settings
            .clone()
            .workers(workers)
            .stop(Stop::default().evaluations(250));
        let new = || Optimizer::new(bridge(Over::Worst), settings.clone()).unwrap();
        let (mut whole, mut driven, mut parts, mut replayed) = (new(), new(), new(), new());
        let log = drive(&mut whole, workers, function);
        driven.run_with(&Simulator(*function), &mut ()).unwrap();
        for budget in [3, 8, 21, 22, 100, 250] {
            parts = restored(&parts);
            parts.set_stop(Stop::default().evaluations(budget)).unwrap();
            drive(&mut parts, workers, function);
            parts.front();
        }
        for (id, point, scenario, results) in &log {
            let evaluation = Evaluation::new(*id, point, Ok(results)).in_scenario(*scenario);
            replayed.replay_evaluation(&evaluation, &mut ()).unwrap();
        }
        assert!(!whole.front().is_empty());
        assert!(
            [driven, parts, replayed]
                .iter()
                .all(|it| fingerprint(it) == fingerprint(&whole))
        );
    }
}

#[test]
fn a_log_of_the_other_search_is_adopted_and_nothing_in_it_is_evaluated_again() {
    let [nsga2, auto] = both_searches(150).map(|it| it.noise(false));
    for (one, other) in [(&nsga2, &auto), (&auto, &nsga2)] {
        let mut log = drive(
            &mut Optimizer::new(bridge(Over::Worst), one.clone()).unwrap(),
            1,
            exact,
        );
        let settings = other.clone().stop(Stop::default().evaluations(300));
        let mut optimizer = Optimizer::new(bridge(Over::Worst), settings).unwrap();
        for (id, point, scenario, results) in &log {
            let evaluation = Evaluation::new(*id, point, Ok(results)).in_scenario(*scenario);
            optimizer.adopt_evaluation(&evaluation, &mut ()).unwrap();
        }
        log.extend(drive(&mut optimizer, 1, exact));
        assert_eq!((log.len(), distinct(&log)), (300, 300));
    }
}

#[test]
fn under_noise_the_worst_is_that_of_the_expectations_and_not_of_the_draws() {
    let mut optimizer =
        Optimizer::new(bridge(Over::Worst), budget(600).search(Search::Auto)).unwrap();
    drive(&mut optimizer, 1, noisy);
    let front = optimizer.front();
    let misses = Vec::from_iter(
        front
            .iter()
            .map(|it| it.objectives()[1] - worst(it.variables())[1]),
    );
    // The worst of the draws would be about 0.05 too low.
    let bias = misses.iter().sum::<f64>() / misses.len() as f64;
    assert!(
        front.len() > 15 && bias.abs() < 0.02,
        "{}, {bias}",
        front.len()
    );

    let point = front[5].variables().to_vec();
    optimizer.begin_confirmation(&point, 10).unwrap();
    assert_eq!(drive(&mut optimizer, 1, noisy).len(), 80);
    let found = optimizer.end_confirmation().unwrap();
    assert_eq!((found.repeats, &found.agrees[..]), (10, &[true; 4][..]));
    assert!(
        (0..8).all(|it| (found.by_scenario[it][1] - results(&point, LOADS[it])[1]).abs() < 0.06)
    );
}

#[test]
fn a_bad_scenario_is_an_error_that_names_it() {
    let hot = || Scenario::new("hot");
    for (scenarios, message) in [
        (
            vec![hot(), hot()],
            "scenario `hot` has a name that is already in use",
        ),
        (
            vec![Scenario::new("mean")],
            "scenario `mean` needs another name",
        ),
        (
            vec![hot().with_importance(0.0)],
            "scenario `hot` has importance 0",
        ),
        (
            vec![hot().with_number("t", f64::NAN)],
            "scenario `hot` has `t` NaN",
        ),
        (
            vec![hot()],
            "`span` is to be that of the scenario `load 0.6`",
        ),
    ] {
        let error = bridge(Over::Scenario("load 0.6".into()))
            .with_scenarios(scenarios)
            .unwrap_err();
        assert!(error.to_string().starts_with(message), "{error}");
    }
    let mut optimizer = Optimizer::new(bridge(Over::Worst), budget(9)).unwrap();
    let point = optimizer.ask().unwrap().unwrap().variables().to_vec();
    let moved = Evaluation::new(0, &[0.5; 3], Err("no"));
    let error = optimizer.record(&moved, &mut ()).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("`load 0.3` was evaluated at another point")
    );
    let other = Evaluation::new(0, &point, Err("no")).in_scenario(1);
    let error = optimizer.record(&other, &mut ()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`scenario` is not `load 0.3`, which the job had"
    );
}
