use emo::{Optimizer, Order, Stop, StopReason};
use serde_json::{Value, json};

use crate::recorder::{Recorder, replay};
use crate::setups::*;

#[test]
fn a_restored_run_continues_exactly_from_any_step() {
    for workers in [1, 3] {
        for settings in searches(
            &budget(400)
                .population(12)
                .workers(workers)
                .cache(workers > 1),
        ) {
            let (mut whole, mut recorder) = (mixed(settings), Recorder::default());
            whole.run_with(&design, &mut recorder).unwrap();
            assert_eq!(recorder.saves.len(), 11);
            for mut part in recorder.saves {
                part.run(design).unwrap();
                assert_eq!(fingerprint(&part), fingerprint(&whole));
                assert_eq!(part.failed(), whole.failed());
            }
        }
    }
}

#[test]
fn an_extended_run_equals_an_unbroken_one() {
    for workers in [1, 4] {
        let mut whole = mixed(budget(1000).workers(workers));
        whole.run(design).unwrap();
        let mut parts = mixed(budget(37).workers(workers));
        for evaluations in [37, 500, 1000] {
            parts = restored(&parts);
            parts
                .set_stop(Stop::default().evaluations(evaluations))
                .unwrap();
            assert_eq!(parts.run(design), Ok(StopReason::Evaluations));
        }
        assert_eq!(fingerprint(&parts), fingerprint(&whole));
    }
}

#[test]
fn replaying_the_log_after_any_save_rebuilds_the_run_in_either_order() {
    for (workers, order) in [
        (1, Order::Repeatable),
        (4, Order::Repeatable),
        (4, Order::Arrival),
    ] {
        let settings = budget(300).population(12).workers(workers).order(order);
        let (mut whole, mut recorder) = (mixed(settings.clone()), Recorder::default());
        whole.run_with(&design, &mut recorder).unwrap();
        for mut part in recorder.saves.into_iter().chain([mixed(settings)]) {
            for row in &recorder.log[part.reported() as usize..] {
                replay(&mut part, row).unwrap();
            }
            assert_eq!(fingerprint(&part), fingerprint(&whole));
            assert_eq!(part.stop_reason(), Some(StopReason::Evaluations));
        }
    }
}

#[test]
fn another_runs_log_is_refused() {
    let mut recorder = Recorder::default();
    mixed(budget(1)).run_with(&design, &mut recorder).unwrap();
    let error = replay(&mut mixed(budget(1).seed(2)), &recorder.log[0]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "logged evaluation 0 is not a point that this run proposed"
    );
}

#[test]
fn a_candidate_in_flight_is_handed_out_again_or_may_be_told() {
    let mut optimizer = square(budget(10));
    let ids = [(); 2].map(|()| ask(&mut optimizer));
    let mut optimizer = restored(&optimizer);
    optimizer.tell(ids[0], &[0.0, 0.0]).unwrap();
    assert_eq!([ask(&mut optimizer), ask(&mut optimizer)], [ids[1], 2]);
}

#[test]
fn a_constant_function_leaves_no_nan_and_resumes() {
    let constant = |_: &[f64], f: &mut [f64]| {
        f.copy_from_slice(&[1.0, 1.0, 1.0, 0.0]);
        Ok(())
    };
    for settings in searches(&budget(100).population(10)) {
        let mut optimizer = mixed(settings);
        optimizer.run(constant).unwrap();
        let mut optimizer = restored(&optimizer);
        optimizer
            .set_stop(Stop::default().evaluations(200))
            .unwrap();
        optimizer.run(constant).unwrap();
        let front = optimizer.front();
        assert!(front.len() == 10 && front.iter().all(|it| it.crowding() == 0.0));
    }
}

#[test]
fn an_impossible_state_is_refused_with_its_cause() {
    let mut optimizer = mixed(budget(50).population(5).workers(2));
    optimizer.run(design).unwrap();
    let saved = saved_fields(&optimizer);
    for (path, value, text) in [
        (
            "/format",
            json!(4),
            "saved in format 4, and this version reads up to format 3",
        ),
        (
            "/settings/population",
            json!(3),
            "the population has the wrong size",
        ),
        (
            "/population/rows/0",
            json!(7.5),
            "in member 0, `width` is 7.5",
        ),
        (
            "/population/births",
            json!([1, 1, 1, 1, 1]),
            "impossible age",
        ),
        ("/ledger/bred", json!(9), "ids do not add up"),
        (
            "/ledger/open/0/point",
            json!([]),
            "in candidate 50, expected 8 variable values",
        ),
        (
            "/random/s",
            json!([0, 0, 0, 0]),
            "the random state is impossible",
        ),
        ("/clock/seconds", json!(-1.0), "the clock is impossible"),
    ] {
        let mut damaged: Value = saved.clone();
        *damaged.pointer_mut(path).unwrap() = value;
        let error = serde_json::from_value::<Optimizer>(damaged).unwrap_err();
        assert!(error.to_string().contains(text), "{error}");
    }
}

#[test]
fn a_run_saved_before_a_setting_existed_opens_with_its_default() {
    let mut whole = mixed(emo::Settings::default());
    let saved = saved_fields(&whole);
    whole.set_stop(Stop::default().evaluations(300)).unwrap();
    whole.run(design).unwrap();
    for setting in saved["settings"].as_object().unwrap().keys() {
        let mut older = saved.clone();
        older["settings"].as_object_mut().unwrap().remove(setting);
        let mut older: Optimizer = serde_json::from_value(older).unwrap();
        older.set_stop(Stop::default().evaluations(300)).unwrap();
        older.run(design).unwrap();
        assert_eq!(fingerprint(&older), fingerprint(&whole), "{setting}");
    }
}

/// Moves every fraction by its last bit, as a reader that is not exact may.
fn blur(value: &mut Value) {
    match value {
        Value::Number(it) if it.is_f64() => *value = json!(it.as_f64().unwrap().next_down()),
        Value::Array(items) => items.iter_mut().for_each(blur),
        Value::Object(fields) => fields.values_mut().for_each(blur),
        _ => {}
    }
}

#[test]
fn a_text_format_that_rounds_numbers_restores_a_run_exactly() {
    for settings in both_searches(40) {
        let mut whole = mixed(settings);
        whole.run(design).unwrap();
        let mut saved = json!({ "optimizer": &whole });
        blur(&mut saved);
        let mut part: Optimizer = serde_json::from_value(saved["optimizer"].take()).unwrap();
        for optimizer in [&mut part, &mut whole] {
            optimizer.set_stop(Stop::default().evaluations(80)).unwrap();
            optimizer.run(design).unwrap();
        }
        assert_eq!(fingerprint(&part), fingerprint(&whole));
    }
}

#[test]
fn a_binary_format_that_rounds_numbers_is_refused() {
    fn to_single_precision(value: &mut ciborium::Value) {
        match value {
            ciborium::Value::Float(it) => *it = f64::from(*it as f32),
            ciborium::Value::Array(items) => items.iter_mut().for_each(to_single_precision),
            ciborium::Value::Map(fields) => {
                (fields.iter_mut()).for_each(|it| to_single_precision(&mut it.1));
            }
            _ => {}
        }
    }
    let mut optimizer = square(budget(30));
    optimizer.run(trade_off).unwrap();
    let (mut saved, mut bytes) = (ciborium::Value::serialized(&optimizer).unwrap(), Vec::new());
    to_single_precision(&mut saved);
    ciborium::into_writer(&saved, &mut bytes).unwrap();
    let error = ciborium::from_reader::<Optimizer, _>(&bytes[..]).unwrap_err();
    assert!(error.to_string().contains("rounds numbers"), "{error}");
}

#[test]
fn text_in_format_3_continues_exactly() {
    let mut part: Optimizer = serde_json::from_str(include_str!("format-3.json")).unwrap();
    assert_eq!(part.evaluations(), 30);
    let mut whole = mixed(budget(30).population(10).archive(true));
    for optimizer in [&mut part, &mut whole] {
        optimizer.set_stop(Stop::default().evaluations(90)).unwrap();
        optimizer.run(design).unwrap();
    }
    assert_eq!(fingerprint(&part), fingerprint(&whole));
    assert_eq!(part.archive().len(), whole.archive().len());
}

#[test]
fn text_that_is_cut_short_or_of_a_later_format_is_refused() {
    let saved: String = serde_json::from_str(include_str!("format-3.json")).unwrap();
    for (text, cause) in [
        (saved[..saved.len() - 40].to_owned(), "cut short"),
        (saved.replace("format 3", "format 4"), "a newer version"),
    ] {
        let error = serde_json::from_value::<Optimizer>(json!(text)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
