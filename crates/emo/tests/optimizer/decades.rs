//! Survival by directions on a front that rises towards a pole over six decades.

use emo::{Objective, Optimizer, Problem, Stop, Survival, Variable};

use crate::setups::*;

/// From a size and a life to the results.
type Results = fn(size: f64, life: f64, free: f64) -> Vec<f64>;

/// The front is `life = 1 / size`.
fn size_and_life(x: &[f64]) -> (f64, f64) {
    (x[0], (1.0 + x[2..].iter().sum::<f64>()) / x[0])
}

fn start(objectives: &[Objective], seed: u64, evaluations: u64) -> Optimizer {
    let others = (0..5).map(|it| Variable::real(format!("y{it}"), 0.0, 1.0));
    let variables = [Variable::real("x", 1e-6, 1.0)].into_iter().chain(others);
    let problem = Problem::new(variables, objectives.to_vec(), []).unwrap();
    let settings = budget(evaluations).survival(Survival::Directions);
    Optimizer::new(problem, settings.seed(seed)).unwrap()
}

fn go_on(optimizer: &mut Optimizer, results: Results) -> Vec<Vec<f64>> {
    evaluated_points(optimizer, |x| {
        let (size, life) = size_and_life(x);
        results(size, life, x[1])
    })
}

#[test]
fn directions_keep_the_first_decades_of_a_pole_and_reach_the_later_ones() {
    let (less, more) = (Objective::minimize, Objective::maximize);
    let kinds: [(Vec<Objective>, Results); 6] = [
        (vec![less("a"), less("b")], |size, life, _| vec![size, life]),
        (vec![less("a"), less("b")], |size, life, _| vec![life, size]),
        (vec![less("a"), less("b")], |size, life, _| {
            vec![size, 100.0 + life]
        }),
        (vec![less("a"), more("b")], |size, life, _| {
            vec![size, 20.0 - life]
        }),
        (vec![more("a"), more("b")], |size, life, _| {
            vec![size, 1.0 / (life * size * size)]
        }),
        (vec![less("a"), less("b"), less("c")], |size, life, free| {
            vec![size, free, life * (2.0 - free)]
        }),
    ];
    for (kind, (objectives, results)) in kinds.iter().enumerate() {
        for seed in 1..=3 {
            let mut optimizer = start(objectives, seed, 5000);
            go_on(&mut optimizer, *results);
            let mut counts = [0; 7];
            for member in optimizer.front() {
                counts[-member.variables()[0].log10() as usize] += 1;
            }
            let reaches_on = counts[3..].iter().any(|&it| it > 0);
            assert!(
                counts[..3].iter().all(|&it| it >= 8) && reaches_on,
                "{kind}, {seed}: {counts:?}"
            );
        }
    }
}

#[test]
fn a_run_that_has_met_a_pole_is_restored_exactly() {
    let results: Results = |size, life, _| vec![size, life];
    let objectives = ["size", "life"].map(Objective::minimize);
    for evaluations in [150, 420, 1500] {
        let mut whole = start(&objectives, 1, evaluations);
        go_on(&mut whole, results);
        whole.set_stop(Stop::default().evaluations(2000)).unwrap();
        assert_eq!(
            go_on(&mut restored(&whole), results),
            go_on(&mut whole, results)
        );
    }
}
