//! Objectives on a log scale.

use emo::{Error, Objective, Optimizer, Problem, Search, Settings, Stop, Variable};

use crate::setups::*;

fn optimizer(objectives: [Objective; 2], settings: Settings) -> Optimizer {
    let variables = ["x", "y"].map(|name| Variable::real(name, 0.0, 1.0));
    Optimizer::new(Problem::new(variables, objectives, []).unwrap(), settings).unwrap()
}

fn logarithmic() -> [Objective; 2] {
    [Objective::minimize("error"), Objective::maximize("rate")].map(Objective::log_scale)
}

/// Both objectives span six decades along the front.
fn decades(x: &[f64]) -> Vec<f64> {
    vec![
        10_f64.powf(6.0 * x[0] + x[1]),
        10_f64.powf(6.0 * x[0] - 3.0),
    ]
}

fn every_search(evaluations: u64) -> Vec<Settings> {
    let settings = budget(evaluations).population(30).archive(true);
    let mut all = RULES.map(|rule| settings.clone().survival(rule)).to_vec();
    all.push(settings.search(Search::Auto).model(false));
    all
}

#[test]
fn a_run_is_the_one_that_logarithms_by_hand_give() {
    let by_hand = |x: &[f64]| Vec::from_iter(decades(x).into_iter().map(libm::log));
    let mut all = every_search(600);
    all.push(budget(40).population(10).search(Search::Auto));
    all.push(
        budget(1)
            .population(20)
            .stop(Stop::default().stagnation(200)),
    );
    for settings in all {
        let plain = [Objective::minimize("error"), Objective::maximize("rate")];
        let mut plain = optimizer(plain, settings.clone());
        let mut scaled = optimizer(logarithmic(), settings.clone());
        let points = evaluated_points(&mut scaled, decades);
        assert_eq!(
            points,
            evaluated_points(&mut plain, by_hand),
            "{settings:?}"
        );
        let (front, expected) = (scaled.front(), plain.front());
        assert_eq!(front.len(), expected.len());
        for (member, expected) in front.iter().zip(expected) {
            assert_eq!(member.variables(), expected.variables());
            assert_eq!(member.objectives(), decades(member.variables()));
        }
    }
}

#[test]
fn a_limit_stays_in_the_unit_of_its_objective() {
    for settings in every_search(1500) {
        let [error, rate] = logarithmic();
        let mut optimizer = optimizer([error.at_most(1000.0), rate], settings);
        evaluated_points(&mut optimizer, decades);
        let errors = optimizer.front().into_iter().map(|it| it.objectives()[0]);
        let worst = errors.fold(0.0, f64::max);
        assert!((500.0..=1000.0).contains(&worst), "{worst}");
    }
}

#[test]
fn results_of_zero_or_less_are_kept_and_leave_the_decades_covered() {
    let function = |x: &[f64]| match x[0] {
        ..0.05 => vec![-1.0 + x[0], -1.0 + x[0]],
        ..0.1 => vec![0.0, 0.0],
        _ => decades(&[(x[0] - 0.1) / 0.9, x[1]]),
    };
    for settings in every_search(3000) {
        let mut optimizer = optimizer(logarithmic(), settings.clone());
        let points = evaluated_points(&mut optimizer, function);
        assert_eq!(optimizer.failed(), 0);

        let all = Vec::from_iter(points.iter().map(|it| function(it)));
        let beats = |a: &[f64], b: &[f64]| a[0] <= b[0] && a[1] >= b[1] && a != b;
        let unbeaten = all
            .iter()
            .filter(|it| !all.iter().any(|other| beats(other, it)));
        let archive = optimizer.archive();
        assert!(archive.iter().any(|it| it.objectives()[0] < 0.0));
        assert!(
            unbeaten
                .into_iter()
                .all(|it| archive.iter().any(|kept| kept.objectives() == it))
        );

        let front = optimizer.front();
        for decade in -3..3 {
            let range = 10_f64.powi(decade)..10_f64.powi(decade + 1);
            let count = front
                .iter()
                .filter(|it| range.contains(&it.objectives()[1]));
            assert!(count.count() >= 2, "{decade}, {settings:?}");
        }
    }
}

#[test]
fn the_scale_keeps_the_order_of_any_finite_values() {
    let sizes = [5e-324, 1e-300, 0.999, 1.0, 1.001, 1e300, f64::MAX];
    let negative = sizes.iter().rev().map(|it| -it);
    let rising = Vec::from_iter(negative.chain([0.0]).chain(sizes));
    let [less, more] = logarithmic();
    for pair in rising.windows(2) {
        assert!(
            less.minimized(pair[0]) < less.minimized(pair[1]),
            "{pair:?}"
        );
        assert!(
            more.minimized(pair[0]) > more.minimized(pair[1]),
            "{pair:?}"
        );
    }
    assert!(rising.iter().all(|&it| less.minimized(it).is_finite()));
    assert_eq!(less.minimized(-0.0), less.minimized(0.0));
}

#[test]
fn a_saved_run_keeps_the_scale() {
    for settings in every_search(300) {
        let mut whole = optimizer(logarithmic(), settings);
        evaluated_points(&mut whole, decades);
        whole.set_stop(Stop::default().evaluations(500)).unwrap();
        let points = evaluated_points(&mut restored(&whole), decades);
        assert_eq!(points, evaluated_points(&mut whole, decades));
    }
}

#[test]
fn a_limit_that_leaves_no_positive_value_is_refused() {
    let objective = Objective::minimize("error").log_scale().at_most(0.0);
    let refusal = Problem::new([Variable::boolean("b")], [objective], []);
    let Err(Error::Problem { message, .. }) = refusal else {
        panic!("{refusal:?}");
    };
    assert_eq!(
        message,
        "objective `error` has max 0; a log scale needs it above 0"
    );
}
