use std::ops::ControlFlow;

use emo::indicators::Scoring;
use emo::{Goal, Observer, Optimizer, Order, Settings, Stop, StopReason};

use crate::setups::*;

fn stopping(stop: Stop) -> Settings {
    Settings::default().population(20).stop(stop)
}

#[test]
fn with_no_rule_a_run_has_the_default_budget() {
    let mut optimizer = square(Settings::default());
    assert_eq!(optimizer.run(trade_off), Ok(StopReason::Evaluations));
    assert_eq!(optimizer.evaluations(), 25_000);
}

#[test]
fn time_alone_ends_a_run_and_is_remembered() {
    for workers in [1, 2] {
        let mut optimizer = square(stopping(Stop::default().seconds(0.02)).workers(workers));
        assert_eq!(optimizer.run(trade_off), Ok(StopReason::Seconds));
        let mut again = restored(&optimizer);
        assert_eq!(again.run(trade_off), Ok(StopReason::Seconds));
        assert!(again.evaluations() == optimizer.evaluations() && again.seconds() >= 0.02);
    }
}

#[test]
fn a_target_hypervolume_ends_a_run_until_it_is_raised() {
    let scoring = Scoring::raw(&[Goal::Minimize; 2], &[1.0, 1.0]).unwrap();
    let target = |volume| {
        Stop::default()
            .evaluations(5000)
            .hypervolume(volume, scoring.clone())
    };
    let mut optimizer = square(stopping(target(0.45)));
    assert_eq!(optimizer.run(trade_off), Ok(StopReason::Hypervolume));
    assert!(
        scoring
            .hypervolume(&optimizer.front_objectives())
            .unwrap()
            .value()
            >= 0.45
    );

    optimizer.set_stop(target(0.45)).unwrap();
    assert_eq!(optimizer.stop_reason(), Some(StopReason::Hypervolume));
    optimizer.set_stop(target(0.5)).unwrap();
    assert_eq!(optimizer.run(trade_off), Ok(StopReason::Evaluations));
}

#[test]
fn stagnation_ends_a_run_only_once_progress_has_ceased() {
    let stop = Stop::default().stagnation(400).evaluations(50_000);
    let mut optimizer = square(stopping(stop.clone()));
    for step in 0..2000 {
        tell_all(&mut optimizer, &[[-f64::from(step), 0.0]]);
    }
    let ended = optimizer.run(trade_off);
    assert_eq!(
        (ended, optimizer.evaluations()),
        (Ok(StopReason::Stagnation), 2400)
    );

    let run = || {
        let mut optimizer = mixed(stopping(stop.clone()).workers(3));
        assert_eq!(optimizer.run(design), Ok(StopReason::Stagnation));
        (optimizer.evaluations(), fingerprint(&optimizer))
    };
    assert_eq!(run(), run());
}

#[test]
fn a_lowered_budget_is_exact_when_later_candidates_have_overtaken_one() {
    for (workers, lowered) in [(1, 10), (1, 11), (3, 10), (3, 11), (3, 12)] {
        let mut optimizer = square(budget(100).workers(workers).order(Order::Arrival));
        ask(&mut optimizer);
        tell_all(&mut optimizer, &[[1.0, 1.0]; 10]);
        optimizer
            .set_stop(Stop::default().evaluations(lowered))
            .unwrap();
        assert_eq!(optimizer.run(trade_off), Ok(StopReason::Evaluations));
        assert_eq!(optimizer.evaluations(), lowered);
    }
}

#[test]
fn a_target_that_is_scored_with_other_goals_is_refused() {
    let scoring = Scoring::raw(&[Goal::Minimize, Goal::Maximize], &[1.0, 0.0]).unwrap();
    let refusal = square(budget(9)).set_stop(Stop::default().hypervolume(0.5, scoring));
    assert_eq!(
        refusal.unwrap_err().to_string(),
        "stop.hypervolume is scored with the goals [Minimize, Maximize]; \
         it must be scored with the problem's [Minimize, Minimize]"
    );
}

struct InterruptAt(u64);

impl Observer for InterruptAt {
    fn wants_evaluations(&self) -> bool {
        false
    }

    fn stepped(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        match optimizer.evaluations() == self.0 {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

#[test]
fn an_interrupted_run_continues_as_if_unbroken() {
    for workers in [1, 4] {
        let mut whole = mixed(budget(300).population(10).workers(workers));
        let mut broken = whole.clone();
        whole.run(design).unwrap();
        assert_eq!(
            broken.run_with(&design, &mut InterruptAt(50)),
            Ok(StopReason::Interrupted)
        );
        assert!((50..50 + workers as u64).contains(&broken.evaluations()));
        broken.run(design).unwrap();
        assert_eq!(fingerprint(&broken), fingerprint(&whole));
    }
}

fn target_alone(volume: f64) -> Stop {
    let scoring = Scoring::raw(&[Goal::Minimize; 2], &[1.0, 1.0]).unwrap();
    Stop::default().hypervolume(volume, scoring)
}

#[test]
fn a_target_alone_that_is_out_of_reach_ends_on_stagnation_wherever_the_run_is_cut() {
    let mut whole = square(stopping(target_alone(0.6)));
    let mut part = whole.clone();
    let ended = whole.run_with(&trade_off, &mut InterruptAt(1_000_000));
    assert_eq!(ended, Ok(StopReason::Stagnation));

    (part.run_with(&trade_off, &mut InterruptAt(30_001))).unwrap();
    let mut part = restored(&part);
    part.run(trade_off).unwrap();
    assert_eq!(fingerprint(&part), fingerprint(&whole));

    part.set_stop(target_alone(0.6)).unwrap();
    assert_eq!(part.stop_reason(), Some(StopReason::Stagnation));
    part.set_stop(target_alone(0.4)).unwrap();
    assert_eq!(part.run(trade_off), Ok(StopReason::Hypervolume));
    let budget = whole.evaluations() + 70_000;
    (whole.set_stop(target_alone(0.6).evaluations(budget))).unwrap();
    assert_eq!(whole.run(trade_off), Ok(StopReason::Evaluations));
}

#[test]
fn a_target_alone_outlasts_a_long_plateau() {
    let mut optimizer = square(stopping(target_alone(0.45)));
    (0..45_000).for_each(|_| tell_all(&mut optimizer, &[[2.0, 2.0]]));
    assert_eq!(optimizer.run(trade_off), Ok(StopReason::Hypervolume));
}
