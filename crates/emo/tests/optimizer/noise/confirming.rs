//! Evaluating a chosen design afresh.

use emo::{Stop, StopReason};

use super::state::Simulator;
use super::*;

#[test]
fn fresh_evaluations_agree_with_the_run_and_sharpen_its_estimate() {
    for workers in [1, 4] {
        let mut optimizer = workshop(auto(100).workers(workers).population(200));
        optimizer.run_with(&Simulator, &mut ()).unwrap();
        let chosen = optimizer.front()[10];
        let (point, before) = (
            chosen.variables().to_vec(),
            (chosen.objectives()[1], chosen.repeats()),
        );
        let found = optimizer.confirm(&point, 40, &Simulator, &mut ()).unwrap();
        assert_eq!(
            (found.repeats, found.failed, found.feasible),
            (40, 0, Some(true))
        );
        assert_eq!(
            (found.expected[1], &found.agrees[..]),
            (before.0, &[true; 3][..])
        );
        assert!((found.means[1] - truth(&point)[1]).abs() < 3.0 * found.errors[1]);
        assert!((0.005..0.012).contains(&found.errors[2]));

        let population = optimizer.population();
        let after = population
            .iter()
            .find(|it| it.variables() == point)
            .unwrap();
        assert_eq!(
            (after.repeats(), optimizer.evaluations()),
            (before.1 + 40, 140)
        );
        assert_eq!(optimizer.stop_reason(), Some(StopReason::Evaluations));
        optimizer
            .set_stop(Stop::default().evaluations(150))
            .unwrap();
        assert_eq!(drive(&mut optimizer, workers, noisy).len(), 10);
    }
}

#[test]
fn a_lucky_draw_of_a_run_that_took_noise_for_exact_is_shown_up() {
    let mut optimizer = workshop(auto(300).noise(false));
    drive(&mut optimizer, 1, noisy);
    let front = optimizer.front();
    let point = front[front.len() - 1].variables().to_vec();
    let before = optimizer.front_objectives();
    optimizer.begin_confirmation(&point, 50).unwrap();
    assert_eq!(drive(&mut optimizer, 1, noisy).len(), 50);
    let found = optimizer.end_confirmation().unwrap();
    assert_eq!(found.agrees, [true, false, false]);
    assert!(found.expected[1] > found.means[1] + 3.0 * found.errors[1]);
    assert_eq!(optimizer.front_objectives(), before);
}

#[test]
fn the_limits_hold_or_not_or_are_too_close_to_tell() {
    for (x, verdict) in [(0.6, Some(true)), (0.7, None), (0.8, Some(false))] {
        let found = workshop(auto(1)).confirm(&[x, 0.3, 0.8], 20, &Simulator, &mut ());
        assert_eq!(found.unwrap().feasible, verdict);
    }
}

#[test]
fn a_confirmation_that_is_ended_early_keeps_what_came_in_and_the_run_goes_on() {
    let mut optimizer = workshop(auto(50).workers(3));
    optimizer.begin_confirmation(&[0.5; 3], 10).unwrap();
    let ids = [(); 3].map(|()| optimizer.ask().unwrap().unwrap().id());
    optimizer.tell(ids[1], &[0.5, 1.0, 0.2]).unwrap();
    optimizer.tell_failure(ids[2], "no licence").unwrap();
    let found = optimizer.end_confirmation().unwrap();
    assert_eq!(
        (found.repeats, found.failed, &found.means[..]),
        (1, 1, &[0.5, 1.0, 0.2][..])
    );
    assert!(found.errors[1].is_nan() && found.expected[1].is_nan());
    assert_eq!(optimizer.end_confirmation(), None);
    assert_eq!(drive(&mut optimizer, 3, noisy).len(), 48);
}

#[test]
fn a_bad_point_or_count_is_refused() {
    let mut optimizer = workshop(auto(50));
    let error = optimizer.begin_confirmation(&[0.5; 3], 0).unwrap_err();
    assert_eq!(
        error.to_string(),
        "count is 0; it must be from 1 to 1000000"
    );
    let error = optimizer
        .begin_confirmation(&[0.5, 2.0, 0.5], 1)
        .unwrap_err();
    assert!(error.to_string().starts_with("`y`"));
    assert_eq!(optimizer.end_confirmation(), None);
}
