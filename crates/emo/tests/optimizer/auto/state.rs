//! Saving, extending and replaying a run.

use emo::{Constraint, Objective, Order, Stop, Variable};
use serde_json::{Value, json};

use super::*;
use crate::setups::{design, mixed, restored, saved_fields};

fn results(x: &[f64]) -> Vec<f64> {
    let mut results = vec![f64::NAN; 4];
    _ = design(x, &mut results);
    results
}

/// Two objectives and an equality, so that other code runs than for [`mixed`].
fn curved(settings: Settings) -> Optimizer {
    let variables = ["x", "y", "z"].map(|name| Variable::real(name, 0.0, 1.0));
    let problem = Problem::new(
        variables,
        ["a", "b"].map(Objective::maximize),
        [Constraint::equals("c", 1.0, 1e-4)],
    );
    Optimizer::new(problem.unwrap(), settings).unwrap()
}

fn on_the_curve(x: &[f64]) -> Vec<f64> {
    vec![x[0], x[1], x[0] * x[0] + x[1] + x[2]]
}

/// Four objectives, with which the population takes part in the search, and encoded variables.
fn many(settings: Settings) -> Optimizer {
    let variables = ["x", "y", "z"].map(|name| Variable::real(name, 0.01, 1.0).log_scale());
    let problem = Problem::new(variables, ["a", "b", "c", "d"].map(Objective::maximize), []);
    Optimizer::new(problem.unwrap(), settings.population(20)).unwrap()
}

fn on_a_sphere(x: &[f64]) -> Vec<f64> {
    let squares = x.iter().map(|it| it * it).sum::<f64>();
    vec![x[0], x[1], x[2], -squares]
}

type Setup = (fn(Settings) -> Optimizer, fn(&[f64]) -> Vec<f64>);
const SETUPS: [Setup; 2] = [(mixed, results), (curved, on_the_curve)];

#[test]
fn a_run_that_is_cut_saved_and_extended_many_times_equals_an_unbroken_one() {
    for (new, function) in SETUPS.into_iter().chain([(many as _, on_a_sphere as _)]) {
        for (total, has_model, workers) in [
            (120, true, 1),
            (120, true, 4),
            (6000, false, 1),
            (3000, false, 3),
        ] {
            let settings = |budget| auto(budget).model(has_model).workers(workers);
            let expected = drive(&mut new(settings(total)), workers, function);
            let (mut parts, mut found) = (new(settings(1)), Vec::new());
            for budget in (1..=12).map(|part| total * part * part / 144 + u64::from(part == 1)) {
                parts = restored(&parts);
                parts.set_stop(Stop::default().evaluations(budget)).unwrap();
                found.extend(drive(&mut parts, workers, function));
            }
            assert!(found == expected, "{total} with {workers}");
        }
    }
}

#[test]
fn a_log_of_another_search_is_adopted_and_the_run_goes_on_from_it() {
    let log = drive(
        &mut Optimizer::new(unit_box(6, 2), budget(40)).unwrap(),
        1,
        two_bowls,
    );
    let mut optimizer =
        Optimizer::new(unit_box(6, 2), auto(80).workers(4).order(Order::Arrival)).unwrap();
    optimizer.ask().unwrap();
    for (id, point) in (0..).zip(&log) {
        optimizer
            .adopt(id, point, Ok(&two_bowls(point)), &mut ())
            .unwrap();
    }
    let points = drive(&mut optimizer, 4, two_bowls);
    assert!(
        points.len() == 40 && gap(&points) < 0.05,
        "{}",
        gap(&points)
    );
}

/// The place of every number and list in `value`, with only the first item of each list.
fn places(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => fields
            .iter()
            .for_each(|(name, it)| places(it, format!("{path}/{name}"), found)),
        Value::Array(items) => {
            if let Some(at) = items.iter().position(|it| !it.is_null()) {
                places(&items[at], format!("{path}/{at}"), found);
            }
            found.push(path);
        }
        _ => found.push(path),
    }
}

#[test]
fn a_damaged_state_is_refused_or_goes_on_with_valid_points() {
    let mut refused = 0;
    for (new, function) in SETUPS {
        let mut optimizer = new(auto(150).model(false).workers(2).population(4));
        drive(&mut optimizer, 2, function);
        optimizer
            .set_stop(Stop::default().evaluations(200))
            .unwrap();
        let (saved, mut paths) = (saved_fields(&optimizer), Vec::new());
        places(&saved["auto"], "/auto".into(), &mut paths);
        for path in paths {
            for value in [json!([]), json!(0), json!(-1e300), json!(u64::MAX)] {
                let mut damaged = saved.clone();
                *damaged.pointer_mut(&path).unwrap() = value;
                let Ok(mut optimizer) = serde_json::from_value::<Optimizer>(damaged) else {
                    refused += 1;
                    continue;
                };
                let points = drive(&mut optimizer, 2, function);
                assert!(
                    points
                        .iter()
                        .all(|it| optimizer.problem().check(it).is_ok()),
                    "{path}"
                );
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_run_saved_in_format_2_opens_and_goes_on() {
    let mut optimizer: Optimizer = serde_json::from_str(include_str!("format-2.json")).unwrap();
    let before = (
        optimizer.evaluations(),
        archive_volume(&optimizer, &[1.0, 1.0]),
    );
    optimizer.set_stop(Stop::default().evaluations(40)).unwrap();
    assert_eq!(
        (before.0, drive(&mut optimizer, 1, two_bowls).len()),
        (15, 25)
    );
    assert!(before.1 > 0.0 && archive_volume(&optimizer, &[1.0, 1.0]) > before.1);
}

#[test]
fn a_run_that_format_2_packed_by_position_opens_and_goes_on() {
    // `curved(auto(20).workers(3).population(4))`, driven to its end by release 0.1.1.
    let mut optimizer: Optimizer =
        rmp_serde::from_slice(include_bytes!("format-2.msgpack")).unwrap();
    let state = &saved_fields(&optimizer)["auto"];
    let uses = state["effort"]["uses"].as_object().unwrap().values();
    assert_eq!(uses.filter_map(Value::as_u64).sum::<u64>(), 14);
    assert!(state["in_flight"][0]["origin"]["Member"].is_array());
    optimizer.set_stop(Stop::default().evaluations(60)).unwrap();
    assert_eq!(drive(&mut optimizer, 3, on_the_curve).len(), 40);
    assert!(archive_volume(&optimizer, &[2.0, 2.0]) > 0.0);
}

#[test]
fn a_state_from_a_release_with_other_moves_goes_on() {
    let mut optimizer = curved(auto(100).model(false).workers(3));
    drive(&mut optimizer, 3, on_the_curve);
    optimizer
        .set_stop(Stop::default().evaluations(200))
        .unwrap();
    let mut saved = saved_fields(&optimizer);
    let mut expected = saved["auto"]["effort"].clone();
    for (field, default) in [("credits", json!(0.5)), ("uses", json!(0))] {
        let by_move = saved["auto"]["effort"][field].as_object_mut().unwrap();
        let of_cross = by_move.remove("Cross").unwrap();
        assert_ne!(of_cross, default);
        by_move.insert("Leap".into(), of_cross);
        expected[field]["Cross"] = default;
    }
    let attempt = &mut saved["auto"]["in_flight"][0];
    assert!(attempt["made"].is_string());
    (attempt["made"], attempt["origin"]) = (json!("Leap"), json!({"Hole": [1, 2]}));

    let mut optimizer: Optimizer = serde_json::from_value(saved).unwrap();
    let state = &saved_fields(&optimizer)["auto"];
    assert_eq!(state["effort"], expected);
    assert!(state["in_flight"][0]["made"].is_null());
    assert_eq!(drive(&mut optimizer, 3, on_the_curve).len(), 100);
}
