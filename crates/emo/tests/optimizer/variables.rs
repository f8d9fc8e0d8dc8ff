use std::collections::BTreeSet;
use std::sync::Mutex;

use emo::{Bounds, Crossover, Mutation, Objective, Optimizer, Problem, Settings, Variable};

use crate::setups::*;

/// Every point proposed, each checked against the problem, under objectives that pull to the bounds.
fn proposals(variables: &[Variable], settings: Settings) -> Vec<Vec<f64>> {
    let objectives = [Objective::minimize("low"), Objective::maximize("high")];
    let problem = Problem::new(variables.to_vec(), objectives, []).unwrap();
    let points = Mutex::new(Vec::new());
    let mut optimizer = Optimizer::new(problem.clone(), settings).unwrap();
    let ended = optimizer.run(|x, f| {
        points.lock().unwrap().push(x.to_vec());
        f.fill(x[0]);
        Ok(())
    });
    ended.unwrap();
    let points = points.into_inner().unwrap();
    points
        .iter()
        .for_each(|point| problem.check(point).unwrap());
    points
}

fn every_search() -> Vec<Settings> {
    let with = |bounds| searches(&budget(600).population(10).bounds(bounds));
    [with(Bounds::Clip), with(Bounds::Scale)].concat()
}

fn values(points: &[Vec<f64>], column: usize) -> BTreeSet<i64> {
    points
        .iter()
        .map(|point| (point[column] * 1e3) as i64)
        .collect()
}

#[test]
fn children_stay_within_awkward_bounds() {
    let variables = [
        Variable::real("unit", 0.0, 1.0),
        Variable::real("ulp", 1.0, 1_f64.next_up()),
        Variable::real("tiny", 0.0, 5e-324),
        Variable::real("huge", -8e307, 8e307),
        Variable::real("edge", 1e308, f64::MAX),
        Variable::integer("wide", -(1 << 52), 1 << 52),
    ];
    for settings in every_search() {
        for eta in [0.0, 15.5, 1000.0] {
            let settings = settings.clone().mutation(Mutation::default().eta(eta));
            let sbx = settings.clone().crossover(Crossover::sbx().eta(eta));
            assert_eq!(proposals(&variables, settings).len(), 600);
            assert_eq!(proposals(&variables, sbx).len(), 600);
        }
    }
}

#[test]
fn a_variable_with_one_value_always_has_it() {
    let variables = [
        Variable::integer("n", 1, 1),
        Variable::real("x", 2.5, 2.5),
        Variable::choice("c", ["only"]),
    ];
    for settings in every_search() {
        assert!(
            proposals(&variables, settings)
                .iter()
                .all(|it| it == &[1.0, 2.5, 0.0])
        );
    }
}

#[test]
fn mixed_variables_all_vary_and_reach_both_ends() {
    let variables = [
        Variable::real("x", 0.0, 1.0),
        Variable::integer("n", -1, 2),
        Variable::boolean("b"),
        Variable::choice("c", ["p", "q", "r"]),
    ];
    for settings in every_search() {
        let children = &proposals(&variables, settings)[10..];
        assert!(values(children, 0).len() > 50);
        assert_eq!(values(children, 1), [-1000, 0, 1000, 2000].into());
        assert_eq!(values(children, 2), [0, 1000].into());
        assert_eq!(values(children, 3), [0, 1000, 2000].into());
    }
}

#[test]
fn every_child_of_permutations_is_a_permutation() {
    for (length, least_distinct) in [(1, 1), (2, 2), (3, 6), (50, 300)] {
        for settings in every_search() {
            let mut points = proposals(&[Variable::permutation("tour", length)], settings);
            points.sort_by(|a, b| a.partial_cmp(b).unwrap());
            points.dedup();
            assert!(points.len() >= least_distinct, "{length}: {}", points.len());
        }
    }
}

#[test]
fn tiny_populations_run() {
    for population in [2, 3, 9] {
        for settings in searches(&budget(400).population(population)) {
            let mut optimizer = mixed(settings);
            optimizer.run(design).unwrap();
            assert_eq!(optimizer.population().len(), population);
        }
    }
}
