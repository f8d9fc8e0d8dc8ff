use emo::indicators::hypervolume;
use emo::{Crossover, Objective, Optimizer, Problem, Ranking, Settings, Variable};

use crate::setups::*;

/// A run on an eighth of a sphere, with each objective multiplied by its unit. A negative unit
/// makes it one to maximize.
fn sphere(settings: Settings, units: [f64; 3]) -> Optimizer {
    let variables = (0..5).map(|i| Variable::real(format!("x{i}"), 0.0, 1.0));
    let objectives = (0..3).map(|j| match units[j] > 0.0 {
        true => Objective::minimize(format!("f{j}")),
        false => Objective::maximize(format!("f{j}")),
    });
    let problem = Problem::new(variables, objectives, []).unwrap();
    let mut optimizer = Optimizer::new(problem, settings).unwrap();
    let ended = optimizer.run(|x, f| {
        let radius = 1.0 + (x[3] - 0.3).powi(2) + (x[4] - 0.6).powi(2);
        let length = x[..3].iter().map(|it| it * it).sum::<f64>().sqrt();
        (0..3).for_each(|j| f[j] = units[j] * (radius * x[j] / length));
        Ok(())
    });
    ended.unwrap();
    optimizer
}

fn points(optimizer: &Optimizer) -> Vec<Vec<f64>> {
    let mut points: Vec<_> = optimizer
        .population()
        .iter()
        .map(|it| it.variables().to_vec())
        .collect();
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    points
}

#[test]
fn all_rankings_give_the_same_run() {
    for settings in searches(&budget(800).population(20)) {
        let run = |ranking| fingerprint(&sphere(settings.clone().ranking(ranking), [1.0; 3]));
        let indexed = run(Ranking::Indexed);
        for ranking in [Ranking::Linear, Ranking::LeftTree, Ranking::RightTree] {
            assert_eq!(run(ranking), indexed);
        }
    }
}

/// Powers of two round nothing, so the runs must be identical and not merely alike.
#[test]
fn no_search_depends_on_the_objectives_units_or_signs() {
    for settings in searches(&budget(1500).population(20)) {
        let scaled = sphere(settings.clone(), [2_f64.powi(400), -8.0, 2_f64.powi(-400)]);
        assert_eq!(points(&scaled), points(&sphere(settings, [1.0; 3])));
    }
}

#[test]
fn objectives_near_the_largest_number_break_no_rule() {
    for settings in searches(&budget(500).population(10)) {
        let mut optimizer = mixed(settings);
        let ended = optimizer.run(|x, f| {
            let edge = (x[0] - 0.5) / 1.5 * f64::MAX;
            f.copy_from_slice(&[edge, edge, x[1] / 5.0 * f64::MAX, 0.0]);
            Ok(())
        });
        ended.unwrap();
        let members = restored(&optimizer).population().len();
        assert!(members == 10 && optimizer.front().iter().all(|it| !it.crowding().is_nan()));
    }
}

#[test]
fn hypervolume_and_directions_spread_three_objectives_better_than_crowding() {
    let [crowding, by_volume, by_directions] = RULES.map(|rule| {
        let optimizer = sphere(budget(8000).population(36).survival(rule), [1.0; 3]);
        hypervolume(&optimizer.front_objectives(), &[1.1; 3])
            .unwrap()
            .value()
    });
    assert!(by_volume > by_directions && by_directions > crowding + 0.01);
}

#[test]
fn differential_evolution_follows_a_slanted_valley_better_than_sbx() {
    // The front lies along the diagonal. This is how far the median member is from it.
    let miss = |crossover| {
        let problem = Problem::real(&[(-5.0, 5.0); 8], 2).unwrap();
        let mut optimizer = Optimizer::new(problem, budget(10_000).crossover(crossover)).unwrap();
        let across = |x: &[f64]| x.windows(2).map(|it| (it[0] - it[1]).powi(2)).sum::<f64>();
        let ended = optimizer.run(|x, f| {
            let along = x.iter().sum::<f64>() / 8.0;
            f.copy_from_slice(&[(along - 1.0).powi(2), (along + 2.0).powi(2)]);
            f.iter_mut().for_each(|it| *it += 10.0 * across(x));
            Ok(())
        });
        ended.unwrap();
        let mut misses: Vec<f64> = optimizer
            .population()
            .iter()
            .map(|it| across(it.variables()))
            .collect();
        misses.sort_by(f64::total_cmp);
        misses[50]
    };
    let [sbx, de, adaptive] = [Crossover::sbx(), Crossover::de(), Crossover::adaptive()].map(miss);
    assert!(
        de < sbx / 2.0 && adaptive < sbx / 2.0,
        "{sbx} {de} {adaptive}"
    );
}
