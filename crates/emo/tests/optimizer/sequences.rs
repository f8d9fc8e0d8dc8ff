//! Random sequences of calls by hand, which must never strand a run or miscount its results.

use emo::{Objective, Optimizer, Order, Problem, Settings, Stop, StopReason, Variable};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::setups::*;

const LAST_BUDGET: u64 = 150;

/// A run on a space of up to 12 points, which the cache can exhaust.
fn small_run(random: &mut Xoshiro256PlusPlus) -> Optimizer {
    let largest = random.random_range(1..12);
    let objectives = ["f", "g"].map(Objective::minimize);
    let problem = Problem::new([Variable::integer("x", 0, largest)], objectives, []).unwrap();
    let settings = Settings::default()
        .seed(random.random())
        .population(random.random_range(2..8))
        .survival(RULES[random.random_range(0..RULES.len())])
        .workers(random.random_range(1..5))
        .order([Order::Repeatable, Order::Arrival][random.random_range(0..2)])
        .cache(random.random_bool(0.3))
        .max_failures(3)
        .stop(some_stop(random));
    let mut optimizer = Optimizer::new(problem, settings).unwrap();
    for _ in 0..random.random_range(0..6) {
        let x = random.random_range(0..=largest) as f64;
        let results = random.random_bool(0.3).then_some([x, -x]);
        let results = results.as_ref().map(|it| &it[..]);
        optimizer.start_from(&[x], results).unwrap();
    }
    optimizer
}

fn some_stop(random: &mut Xoshiro256PlusPlus) -> Stop {
    let stop = Stop::default().evaluations(random.random_range(1..40));
    match random.random_bool(0.3) {
        true => stop.stagnation(random.random_range(1..9)),
        false => stop,
    }
}

#[test]
fn no_sequence_of_calls_strands_a_run_or_loses_a_result() {
    for seed in 0..500 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut optimizer = small_run(random);
        let (mut out, mut told) = (Vec::new(), 0);
        for _ in 0..LAST_BUDGET {
            match random.random_range(0..20) {
                0 => optimizer.set_stop(some_stop(random)).unwrap(),
                1 => (optimizer, out) = (restored(&optimizer), Vec::new()),
                2..10 if !out.is_empty() => {
                    let (id, x): (u64, f64) = out.swap_remove(random.random_range(0..out.len()));
                    let gain = if random.random_bool(0.3) {
                        f64::NAN
                    } else {
                        -x
                    };
                    optimizer.tell(id, &[x, gain]).unwrap();
                    assert!(optimizer.tell(id, &[x, -x]).is_err(), "seed {seed}");
                    told += 1;
                }
                _ => {
                    let job = optimizer.ask().unwrap();
                    out.extend(job.map(|it| (it.id(), it.variables()[0])));
                    let is_over = optimizer.stop_reason().is_some();
                    assert_eq!(is_over, out.is_empty(), "seed {seed}");
                }
            }
            assert_eq!(optimizer.reported(), told, "seed {seed}");
        }
        // The first lets a run go on that failures in flight have yet to stop.
        let ended = [(); 2].map(|()| {
            let stop = Stop::default().evaluations(LAST_BUDGET);
            optimizer.set_stop(stop).unwrap();
            optimizer.run(|x, f| {
                f.copy_from_slice(&[x[0], -x[0]]);
                Ok(())
            })
        });
        match &ended[1] {
            Ok(StopReason::Exhausted) => assert!(optimizer.evaluations() <= 12, "seed {seed}"),
            Ok(StopReason::Evaluations) => assert_eq!(optimizer.evaluations(), LAST_BUDGET),
            Err(emo::Error::AllFailed { stop_reason, .. }) if optimizer.front().is_empty() => {
                assert_eq!(*stop_reason, StopReason::Exhausted, "seed {seed}");
            }
            other => panic!("seed {seed} ended with {other:?}"),
        }
    }
}
