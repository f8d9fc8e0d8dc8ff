//! Results that differ from call to call.

mod confirming;
mod finding_out;
mod hardships;
mod honesty;
mod state;

use std::collections::VecDeque;

use emo::{Constraint, Objective, Optimizer, Problem, Search, Settings, Variable};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::setups::budget;

type Draws = Xoshiro256PlusPlus;

fn auto(evaluations: u64) -> Settings {
    budget(evaluations).search(Search::Auto)
}

/// `auto` with and without its model, which have to find out, and NSGA-II, which is told.
fn searches(evaluations: u64) -> [Settings; 3] {
    let nsga2 = budget(evaluations).population(30).noise(true);
    [auto(evaluations), auto(evaluations).model(false), nsga2]
}

fn normal(draws: &mut Draws) -> f64 {
    (0..12).map(|_| draws.random::<f64>()).sum::<f64>() - 6.0
}

/// For [`truth`]. The limit cuts off a third of the front.
fn workshop(settings: Settings) -> Optimizer {
    let variables = ["x", "y", "z"].map(|name| Variable::real(name, 0.0, 1.0));
    let objectives = [Objective::minimize("cost"), Objective::maximize("output")];
    let problem = Problem::new(variables, objectives, [Constraint::at_most("heat", 0.7)]);
    Optimizer::new(problem.unwrap(), settings).unwrap()
}

fn truth(x: &[f64]) -> Vec<f64> {
    let off = (x[1] - 0.3).powi(2) + (x[2] - 0.8).powi(2);
    vec![
        x[0],
        x[0] * (2.0 - x[0]) - 2.0 * off,
        x[0] + 0.1 * (x[1] - 0.3),
    ]
}

/// The cost is exact. The output's noise is skewed, and grows with `x` from 0.03 to 0.15.
fn noisy(x: &[f64], draws: &mut Draws) -> Vec<f64> {
    let mut results = truth(x);
    results[1] += (0.03 + 0.12 * x[0]) * (draws.random::<f64>().ln() + 1.0);
    results[2] += 0.05 * normal(draws);
    results
}

/// Runs to the end by hand, with up to `at_once` jobs out, and gives each id, point and results. The
/// function's random numbers follow from the job's seed.
fn drive(
    optimizer: &mut Optimizer,
    at_once: usize,
    mut function: impl FnMut(&[f64], &mut Draws) -> Vec<f64>,
) -> Vec<(u64, Vec<f64>, Vec<f64>)> {
    let (mut log, mut open) = (Vec::new(), VecDeque::new());
    loop {
        while open.len() < at_once
            && let Some(job) = optimizer.ask().unwrap()
        {
            let results = function(
                job.variables(),
                &mut Draws::seed_from_u64(job.seed().into()),
            );
            open.push_back((job.id(), job.variables().to_vec(), results));
        }
        let Some(row) = open.pop_front() else {
            return log;
        };
        optimizer.tell(row.0, &row.2).unwrap();
        log.push(row);
    }
}

fn repeat_count(log: &[(u64, Vec<f64>, Vec<f64>)]) -> usize {
    let is_repeat = |&at: &usize| log[..at].iter().any(|it| it.1 == log[at].1);
    (0..log.len()).filter(is_repeat).count()
}
