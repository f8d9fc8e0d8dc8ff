use emo::{Error, Failure, Optimizer, Search, StopReason};

use crate::setups::*;

#[test]
fn the_worst_member_goes_at_each_step() {
    for rule in RULES {
        let mut optimizer = square(budget(10).population(2).survival(rule));
        tell_all(&mut optimizer, &[[3.0, 3.0], [2.0, 2.0], [1.0, 1.0]]);
        assert_eq!(objectives(&optimizer), [[1.0, 1.0], [2.0, 2.0]]);
    }
}

#[test]
fn the_most_crowded_member_of_the_last_front_goes() {
    let front = [[0.0, 4.0], [1.0, 2.0], [3.0, 1.0], [4.0, 0.0]];
    let mut optimizer = square(budget(10).population(4));
    tell_all(&mut optimizer, &front);
    tell_all(&mut optimizer, &[[-1.0, -1.0]]);
    let kept = [[-1.0, -1.0], [0.0, 4.0], [1.0, 2.0], [4.0, 0.0]];
    assert_eq!(objectives(&optimizer), kept);
}

#[test]
fn results_may_come_in_any_order_but_only_once_and_only_for_known_ids() {
    let mut optimizer = square(budget(10));
    let ids = [(); 3].map(|()| ask(&mut optimizer));
    for id in ids.into_iter().rev() {
        optimizer.tell(id, &[id as f64, 0.0]).unwrap();
    }
    let open = ask(&mut optimizer);
    let mut untouched = optimizer.clone();

    let mut refusal = |id, results: &[f64]| optimizer.tell(id, results).unwrap_err().to_string();
    assert_eq!(
        refusal(1, &[0.0, 0.0]),
        "candidate 1 already has its result"
    );
    assert_eq!(
        refusal(9, &[0.0, 0.0]),
        "no candidate with id 9 has been asked for"
    );
    assert_eq!(refusal(open, &[0.0]), "expected 2 results, got 1");
    assert_eq!(
        optimizer.tell_failure(0, "late"),
        Err(Error::AlreadyTold(0))
    );

    optimizer.run(trade_off).unwrap();
    untouched.run(trade_off).unwrap();
    assert_eq!(fingerprint(&optimizer), fingerprint(&untouched));
    assert_eq!(optimizer.evaluations(), 10);
}

#[test]
fn the_run_is_over_only_when_the_last_result_is_in() {
    let mut optimizer = square(budget(1));
    let id = ask(&mut optimizer);
    assert!(optimizer.ask().unwrap().is_none());
    assert_eq!(optimizer.stop_reason(), None);
    optimizer.tell(id, &[0.0, 0.0]).unwrap();
    assert_eq!(optimizer.stop_reason(), Some(StopReason::Evaluations));
}

#[test]
fn a_run_by_hand_equals_a_driven_one_in_all_that_is_saved() {
    type Function = fn(&[f64], &mut [f64]) -> Result<(), Failure>;
    let saved = |optimizer: &Optimizer| {
        let mut saved = saved_fields(optimizer);
        assert!(saved["clock"].take().is_object());
        saved
    };
    let small = budget(300).population(12);
    let mut cases = searches(&small);
    cases.extend([
        small.clone().cache(true),
        small.search(Search::Auto).model(false),
    ]);
    for (seed, settings) in (0..).zip(cases) {
        let settings = settings.seed(seed);
        let setups: [(_, Function, _); 2] = [
            (square(settings.clone()), trade_off, 2),
            (mixed(settings), design, 4),
        ];
        for (mut by_hand, function, count) in setups {
            let (mut driven, mut results) = (by_hand.clone(), vec![0.0; count]);
            while let Some(job) = by_hand.ask().unwrap() {
                let id = job.id();
                match function(job.variables(), &mut results) {
                    Ok(()) => by_hand.tell(id, &results).unwrap(),
                    Err(failure) => by_hand.tell_failure(id, failure.cause()).unwrap(),
                }
            }
            driven.run(function).unwrap();
            assert_eq!(fingerprint(&by_hand), fingerprint(&driven));
            assert_eq!(saved(&by_hand), saved(&driven));
        }
    }
}
