//! Telling noisy results from exact ones.

use emo::{Evaluation, Record, StopReason};

use super::*;

#[test]
fn an_exact_problem_pays_for_one_repeat_and_is_then_searched_as_if_that_had_been_said() {
    for workers in [1, 8] {
        let mut optimizer = workshop(auto(61).workers(workers));
        assert_eq!(optimizer.is_noisy(), None);
        let log = drive(&mut optimizer, workers, |x, _| truth(x));
        assert_eq!((repeat_count(&log), optimizer.is_noisy()), (1, Some(false)));
        assert!(optimizer.noise().is_empty() && optimizer.front()[0].errors().is_none());

        let told = drive(&mut workshop(auto(60).noise(false)), 1, |x, _| truth(x));
        assert_eq!(repeat_count(&told), 0);
        assert!(workers > 1 || told.iter().all(|row| log.iter().any(|it| it.1 == row.1)));
    }
}

#[test]
fn rounding_in_the_last_digits_is_no_noise_but_a_little_beside_a_large_offset_is() {
    type Change = fn(f64, f64) -> f64;
    let cases: [(Change, bool); 5] = [
        (|value, draw| value * (1.0 + 1e-15 * draw), false),
        (
            |value, draw| f64::from((value * (1.0 + 2e-7 * draw)) as f32),
            false,
        ),
        (|value, draw| (value * 1e-9).round() + 1e-17 * draw, false),
        (|value, draw| value + 1e-3 * draw, true),
        (|value, draw| value + 1e6 + 0.05 * draw, true),
    ];
    for (case, (change, is_noisy)) in cases.into_iter().enumerate() {
        let mut optimizer = workshop(auto(12));
        drive(&mut optimizer, 1, |x, draws| {
            let mut results = truth(x);
            results[2] = change(results[2], normal(draws));
            results
        });
        assert_eq!(optimizer.is_noisy(), Some(is_noisy), "{case}");
    }
}

#[test]
fn noise_is_found_that_only_a_part_of_the_space_has() {
    for seed in 1..=10 {
        let mut optimizer = workshop(auto(12).seed(seed));
        drive(&mut optimizer, 1, |x, draws| {
            let late = if x[2] > 0.6 { draws.random() } else { 0.0 };
            vec![x[0], x[1], late]
        });
        assert_eq!(optimizer.is_noisy(), Some(true), "{seed}");
    }
}

#[test]
fn a_record_that_varies_does_not_make_a_run_noisy() {
    let problem = Problem::real(&[(0.0, 1.0)], 1).unwrap();
    let problem = problem.with_records([Record::new("seconds")]).unwrap();
    let mut optimizer = Optimizer::new(problem, auto(12)).unwrap();
    drive(&mut optimizer, 1, |x, draws| vec![x[0], draws.random()]);
    assert_eq!(optimizer.is_noisy(), Some(false));
}

#[test]
fn results_that_are_all_formulas_need_no_repeat() {
    let problem = Problem::real(&[(0.0, 1.0)], 1).unwrap();
    let problem = problem.with_formula(0, [], |x| x[0]).unwrap();
    assert_eq!(
        Optimizer::new(problem, auto(12)).unwrap().is_noisy(),
        Some(false)
    );
}

#[test]
fn a_repeat_that_fails_is_made_again_but_not_for_ever() {
    let (mut optimizer, mut seen) = (workshop(auto(40)), Vec::new());
    let log = drive(&mut optimizer, 1, |x, _| {
        let is_new = !seen.contains(&x.to_vec());
        seen.push(x.to_vec());
        if is_new { truth(x) } else { vec![f64::NAN; 3] }
    });
    assert_eq!((repeat_count(&log), optimizer.is_noisy()), (3, Some(false)));
}

#[test]
fn starting_rows_that_differ_are_noise_under_either_search_unless_the_setting_says_otherwise() {
    for search in [Search::Nsga2, Search::Auto] {
        let started = |settings: Settings, second: f64| {
            let mut optimizer = workshop(settings.search(search));
            for output in [1.0, second] {
                optimizer
                    .start_from(&[0.5; 3], Some(&[0.5, output, 0.0]))
                    .unwrap();
            }
            optimizer
        };
        let optimizer = started(budget(9), 2.0);
        let member = optimizer.front()[0];
        assert_eq!(
            (member.objectives(), member.repeats()),
            (&[0.5, 1.5][..], 2)
        );
        assert!(matches!(member.errors(), Some([0.0, 0.5..1.5, 0.0])));
        assert_ne!(started(budget(9), 1.0).is_noisy(), Some(true));
        assert_eq!(started(budget(9).noise(false), 2.0).is_noisy(), Some(false));
    }
}

#[test]
fn a_typing_slip_that_looked_like_noise_leaves_no_error_once_it_is_corrected() {
    let mut optimizer = workshop(auto(6).journal(true));
    let mut calls = 0;
    let log = drive(&mut optimizer, 1, |x, _| {
        calls += 1;
        truth(x)
            .iter()
            .map(|it| it - f64::from(calls == 6))
            .collect()
    });
    assert_eq!(optimizer.is_noisy(), Some(true));
    let (id, point, _) = &log[5];
    let results = truth(point);
    optimizer
        .record(&Evaluation::new(*id, point, Ok(&results)).again(), &mut ())
        .unwrap();
    assert_eq!(optimizer.noise(), [0.0; 3]);
    for member in optimizer.population() {
        assert!((member.objectives()[1] - truth(member.variables())[1]).abs() < 1e-12);
    }
}

#[test]
fn a_tiny_space_is_repeated_until_the_budget_is_spent_if_it_is_noisy() {
    for settings in searches(300) {
        let problem = Problem::new(
            [Variable::choice("metal", ["a", "b", "c"])],
            [Objective::minimize("wear")],
            [],
        );
        let mut optimizer = Optimizer::new(problem.unwrap(), settings.cache(true)).unwrap();
        drive(&mut optimizer, 1, |x, draws| {
            vec![[0.5, 0.0, 3.0][x[0] as usize] + normal(draws)]
        });
        assert_eq!(optimizer.stop_reason(), Some(StopReason::Evaluations));
        let front = optimizer.front();
        assert_eq!((front.len(), front[0].variables()), (1, &[1.0][..]));
        assert!(front[0].repeats() > 100, "{}", front[0].repeats());
    }
}

#[test]
fn noise_in_a_success_rate_is_mostly_found_and_a_perfect_score_is_not_believed() {
    let mut found = 0;
    for seed in 1..=20 {
        let objectives = [Objective::minimize("cost"), Objective::maximize("rate")];
        let problem = Problem::new([Variable::real("x", 0.0, 1.0)], objectives, []).unwrap();
        let mut optimizer = Optimizer::new(problem, auto(30).seed(seed)).unwrap();
        drive(&mut optimizer, 1, |x, draws| {
            let chance = 1.0 / (1.0 + (4.0 - 10.0 * x[0]).exp());
            vec![
                x[0],
                (0..50).filter(|_| draws.random_bool(chance)).count() as f64 / 50.0,
            ]
        });
        if optimizer.is_noisy() == Some(true) {
            assert!(
                optimizer
                    .front()
                    .iter()
                    .all(|it| it.errors().unwrap()[1] > 0.002)
            );
            found += 1;
        }
    }
    assert!(found >= 17, "{found}");
}
