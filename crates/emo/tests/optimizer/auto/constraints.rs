use emo::{Constraint, Objective, Variable};

use super::*;

fn constrained<const N: usize>(size: usize, constraints: [Constraint; N]) -> Problem {
    let variables = (0..size).map(|at| Variable::real(format!("x{at}"), 0.0, 1.0));
    Problem::new(variables, ["a", "b"].map(Objective::minimize), constraints).unwrap()
}

#[test]
fn shares_that_add_up_to_one_are_followed_along_the_whole_front() {
    for (size, tolerance) in [(6, 1e-6), (10, 1e-4)] {
        let problem = constrained(size, [Constraint::equals("total", 1.0, tolerance)]);
        let function = |x: &[f64]| {
            let scaled = x
                .iter()
                .zip(0..)
                .map(|(it, at)| it * f64::from(at) / (size - 1) as f64);
            vec![
                x.iter().map(|it| it * it).sum(),
                -scaled.sum::<f64>(),
                x.iter().sum(),
            ]
        };
        // On the front, the shares rise along a line from wherever they start.
        let best = (0..4000).flat_map(|step| {
            let start = size as f64 - 2.0 - (f64::from(step) / 400.0).exp_m1();
            let raw: Vec<f64> = (0..size).map(|at| (at as f64 - start).max(0.0)).collect();
            let shares: Vec<f64> = raw.iter().map(|it| it / raw.iter().sum::<f64>()).collect();
            function(&shares).into_iter().take(2)
        });
        let best = hypervolume(&best.collect::<Vec<_>>(), &[1.1, -0.45])
            .unwrap()
            .value();
        for (settings, share) in [(auto(150), 0.95), (auto(4000).model(false), 0.99)] {
            let optimizer = solved(&problem, settings, function);
            let found = archive_volume(&optimizer, &[1.1, -0.45]);
            assert!(found > share * best, "{size}: {found} of {best}");
            let front = optimizer.front();
            assert!(
                front
                    .iter()
                    .all(|it| problem.constraints()[0].violation(it.constraints()[0]) == 0.0)
            );
        }
    }
}

#[test]
fn a_curved_equality_is_followed_from_end_to_end() {
    let problem = constrained(4, [Constraint::equals("radius", 1.0, 1e-7)]);
    let function = |x: &[f64]| vec![-x[0], -x[1], x.iter().map(|it| it * it).sum()];
    let run = |seed| solved(&problem, auto(4000).model(false).seed(seed), function);
    let volumes = (1..=8).map(|seed| archive_volume(&run(seed), &[0.0, 0.0]));
    assert!(volumes.sum::<f64>() / 8.0 > 0.99 * std::f64::consts::FRAC_PI_4);
}

#[test]
fn one_penalty_in_a_narrow_constraint_does_no_harm() {
    let problem = constrained(4, [Constraint::between("total", 0.999, 1.001)]);
    let [plain, penalized] = [1.5, 1e10].map(|at_the_centre| {
        let optimizer = solved(&problem, auto(60), |x| {
            let off: f64 = x[1..].iter().map(|it| (it - 0.35) * (it - 0.35)).sum();
            let total = if x == [0.5; 4] {
                at_the_centre
            } else {
                x[1..].iter().sum()
            };
            vec![x[0] + 4.0 * off, 1.0 - x[0] + 4.0 * off, total]
        });
        archive_volume(&optimizer, &[1.1, 1.1])
    });
    assert!(
        plain > 0.66 && penalized > 0.98 * plain,
        "{penalized} against {plain}"
    );
}

#[test]
fn the_unit_of_a_narrow_constraint_changes_no_point() {
    for seed in 1..=5 {
        let runs = [1.0, 2_f64.powi(30)].map(|unit| {
            let problem = constrained(
                5,
                ["p", "q", "r"].map(|name| Constraint::at_most(name, 0.0)),
            );
            let mut optimizer =
                Optimizer::new(problem, auto(3000).model(false).seed(seed)).unwrap();
            let near = |value: f64, to: f64| (value - to).abs() - 0.002;
            let points = drive(&mut optimizer, 1, |x| {
                vec![
                    x[0],
                    x[1] - x[0],
                    unit * near(x[1] + x[2], 1.3),
                    near(x[2] * x[3], 0.2),
                    near(x[3] - x[4], 0.1),
                ]
            });
            assert!(optimizer.front()[0].is_feasible());
            points
        });
        assert_eq!(runs[0], runs[1]);
    }
}

#[test]
fn a_wide_infeasible_band_before_the_front_is_crossed() {
    let problem = constrained(12, [Constraint::at_least("clearance", 0.0)]);
    let function = |x: &[f64]| {
        let off: f64 = x[1..].iter().map(|it| (it - 0.9).abs()).sum();
        vec![x[0] + off, 1.0 - x[0] + off, (off - 0.1) * (off - 3.0)]
    };
    let optimizer = solved(&problem, auto(15_000).model(false), function);
    assert!(archive_volume(&optimizer, &[1.0, 1.0]) > 0.48);
}

#[test]
fn with_nothing_feasible_the_front_is_the_least_violating_point() {
    let problem = constrained(3, [Constraint::at_most("never", -1.0)]);
    let optimizer = solved(&problem, auto(60), |x| vec![x[0], x[1], two_bowls(x)[0]]);
    let front = optimizer.front();
    assert!(optimizer.archive().is_empty() && (1.0..1.01).contains(&front[0].violation()));
}

#[test]
fn a_constraint_that_is_checked_first_does_as_well_as_one_that_is_paid_for() {
    let sum = |x: &[f64]| x[0] + x[1] + x[2];
    let function = |x: &[f64]| {
        let off: f64 = x[1..].iter().map(|it| (it - 0.7) * (it - 0.7)).sum();
        vec![x[0] + off, (1.0 - x[0]) * (1.0 - x[0]) + off, sum(x)]
    };
    let paid = Constraint::at_most("sum", 1.6);
    let [paid, free] = [paid.clone(), paid.checked_first(sum)].map(|it| constrained(5, [it]));
    let volume = |it: &Optimizer| archive_volume(it, &[1.2, 1.2]);
    let unbroken = solved(&free, auto(50), function);
    assert!(volume(&unbroken) > 0.99 * volume(&solved(&paid, auto(50), function)));

    let mut resumed = crate::setups::restored(&solved(&free, auto(20), function));
    resumed.set_problem(free).unwrap();
    resumed
        .set_stop(emo::Stop::default().evaluations(50))
        .unwrap();
    drive(&mut resumed, 1, function);
    assert_eq!(volume(&resumed), volume(&unbroken));
}

#[test]
fn the_model_follows_an_equality_of_whole_numbers() {
    let variables = (0..6).map(|at| Variable::integer(format!("n{at}"), 0, 20));
    let total = Constraint::equals("total", 30.0, 0.01);
    let problem = Problem::new(variables, ["a", "b"].map(Objective::maximize), [total]).unwrap();
    let roots = |x: &[f64]| x.iter().map(|it| it.sqrt()).sum();
    let mut optimizer = Optimizer::new(problem, auto(100)).unwrap();
    let points = drive(&mut optimizer, 1, |x| {
        vec![roots(&x[..3]), roots(&x[3..]), x.iter().sum()]
    });
    let met = points.iter().filter(|it| it.iter().sum::<f64>() == 30.0);
    assert!(met.count() > 60);
}
