use emo::{Constraint, Goal, Member, Objective, Optimizer, Order, Problem, Settings, Variable};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::json;

use crate::setups::*;

/// An evaluation's id, point and results.
type Row = (Option<u64>, Vec<f64>, Vec<f64>);

fn listed(optimizer: &Optimizer) -> Vec<Row> {
    let members = optimizer.archive();
    let row = |it: &Member<'_>| {
        let results = [it.objectives(), it.constraints()].concat();
        (it.id(), it.variables().to_vec(), results)
    };
    members.iter().map(row).collect()
}

/// The archive by its definition.
fn filtered(problem: &Problem, rows: &[Row]) -> Vec<Row> {
    let goals = problem.goals();
    let no_worse = |a: &Row, b: &Row| {
        (goals.iter().enumerate()).all(|(j, goal)| match goal {
            Goal::Minimize => a.2[j] <= b.2[j],
            Goal::Maximize => a.2[j] >= b.2[j],
        })
    };
    let mut feasible: Vec<&Row> = rows.iter().collect();
    feasible.retain(|row| problem.violation(&row.2) == 0.0);
    feasible.sort_by_key(|row| row.0);
    let mut kept: Vec<Row> = Vec::new();
    for row in &feasible {
        let is_dominated = feasible
            .iter()
            .any(|it| no_worse(it, row) && !no_worse(row, it));
        if !is_dominated && kept.iter().all(|it| it.1 != row.1) {
            kept.push((*row).clone());
        }
    }
    kept.sort_by(|a, b| a.2[..goals.len()].partial_cmp(&b.2[..goals.len()]).unwrap());
    kept
}

/// A small discrete space with coarse results, or a continuous one.
fn problem(objectives: usize, is_discrete: bool) -> Problem {
    let variables = (0..4).map(|it| match is_discrete {
        true => Variable::integer(format!("x{it}"), 0, 3),
        false => Variable::real(format!("x{it}"), 0.0, 3.0),
    });
    let objectives = (0..objectives).map(|it| match it % 2 {
        0 => Objective::minimize(format!("f{it}")),
        _ => Objective::maximize(format!("f{it}")),
    });
    Problem::new(variables, objectives, [Constraint::at_most("c", 4.0)]).unwrap()
}

#[test]
fn the_archive_equals_a_filter_of_all_evaluations() {
    let mut ties = 0;
    for seed in 0..60 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let objectives = [1, 2, 2, 3, 5][seed as usize % 5];
        let problem = problem(objectives, seed % 2 == 0);
        let (workers, order) = [
            (1, Order::Repeatable),
            (4, Order::Repeatable),
            (4, Order::Arrival),
        ][seed as usize % 3];
        let settings = budget(400)
            .population(10)
            .seed(seed)
            .workers(workers)
            .order(order);
        let settings = settings
            .survival(RULES[random.random_range(0..3)])
            .noise(false)
            .archive(true);
        let noise = [0.0, 0.0, 0.5][random.random_range(0..3)];
        let evaluate = |x: &[f64], random: &mut Xoshiro256PlusPlus| {
            let objective = |j: usize| {
                x[j / 2]
                    + (x[2] - j as f64 / 2.0).abs()
                    + noise * f64::from(random.random_range(0..2))
            };
            let mut results: Vec<f64> = (0..objectives).map(objective).collect();
            results.push(x[0] + x[1]);
            results
        };

        let mut optimizer = Optimizer::new(problem.clone(), settings).unwrap();
        let mut rows: Vec<Row> = Vec::new();
        for point in [[0.0; 4], [3.0; 4], [3.0, 0.0, 3.0, 1.0], [0.0; 4]] {
            let results = evaluate(&point, &mut random);
            optimizer.start_from(&point, Some(&results)).unwrap();
            rows.push((None, point.to_vec(), results));
        }
        let mut in_flight = Vec::new();
        while optimizer.stop_reason().is_none() {
            while in_flight.len() < workers
                && let Some(job) = optimizer.ask().unwrap()
            {
                in_flight.push((job.id(), job.variables().to_vec()));
            }
            let (id, point) = in_flight.swap_remove(random.random_range(0..in_flight.len()));
            if random.random_bool(0.05) {
                optimizer.tell_failure(id, "no licence").unwrap();
            } else {
                let results = evaluate(&point, &mut random);
                optimizer.tell(id, &results).unwrap();
                rows.push((Some(id), point, results));
            }
            if random.random_bool(0.01) {
                optimizer = restored(&optimizer);
                in_flight.clear();
            }
        }
        let archive = listed(&optimizer);
        assert_eq!(archive, filtered(&problem, &rows), "{seed}");
        ties += archive.windows(2).filter(|it| it[0].2 == it[1].2).count();
    }
    assert!(ties > 100, "{ties}");
}

#[test]
fn the_archive_is_off_by_default_and_never_changes_the_search() {
    let [off, on] = [budget(500), budget(500).archive(true)].map(|settings: Settings| {
        let mut optimizer = mixed(settings.population(10));
        optimizer.run(design).unwrap();
        optimizer
    });
    assert_eq!(fingerprint(&on), fingerprint(&off));
    assert!(off.archive().is_empty() && on.archive().len() > 10);
    assert_eq!(on.archive_thinned(), 0);
}

#[test]
fn an_impossible_archive_is_refused_with_its_cause() {
    let mut optimizer = square(budget(2).archive(true));
    tell_all(&mut optimizer, &[[1.0, 2.0], [2.0, 1.0]]);
    let saved = saved_fields(&optimizer);
    for (path, value, text) in [
        (
            "/archive/evaluations",
            json!([0]),
            "the archive has the wrong size",
        ),
        (
            "/archive/rows/0",
            json!(7.5),
            "in entry 0 of the archive, `x1` is 7.5",
        ),
        ("/archive/rows/3", json!(0.0), "is dominated or repeated"),
        (
            "/settings/archive",
            json!(false),
            "does not go with the settings",
        ),
    ] {
        let mut damaged = saved.clone();
        *damaged.pointer_mut(path).unwrap() = value;
        let error = serde_json::from_value::<Optimizer>(damaged).unwrap_err();
        assert!(error.to_string().contains(text), "{error}");
    }
}
