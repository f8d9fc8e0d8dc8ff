//! `Search::Auto`.

mod constraints;
mod exploring;
mod formulas;
mod hardships;
mod quality;
mod state;

use emo::indicators::hypervolume;
use emo::{Optimizer, Problem, Search, Settings};

use crate::setups::budget;

fn auto(evaluations: u64) -> Settings {
    budget(evaluations).search(Search::Auto)
}

/// Runs to the end by hand, and gives every point in the order in which it was asked for. As many
/// are in flight as the optimizer hands out, up to `at_once`.
fn drive(
    optimizer: &mut Optimizer,
    at_once: usize,
    mut function: impl FnMut(&[f64]) -> Vec<f64>,
) -> Vec<Vec<f64>> {
    let (mut points, mut open) = (Vec::new(), std::collections::VecDeque::new());
    loop {
        while open.len() < at_once
            && let Some(job) = optimizer.ask().unwrap()
        {
            points.push(job.variables().to_vec());
            open.push_back((job.id(), function(job.variables())));
        }
        let Some((id, results)) = open.pop_front() else {
            return points;
        };
        optimizer.tell(id, &results).unwrap();
    }
}

fn solved(
    problem: &Problem,
    settings: Settings,
    function: impl FnMut(&[f64]) -> Vec<f64>,
) -> Optimizer {
    let mut optimizer = Optimizer::new(problem.clone(), settings.archive(true)).unwrap();
    drive(&mut optimizer, 1, function);
    optimizer
}

fn archive_volume(optimizer: &Optimizer, reference: &[f64]) -> f64 {
    let archive = optimizer.archive();
    let vectors: Vec<f64> = archive
        .iter()
        .flat_map(|it| it.objectives())
        .copied()
        .collect();
    hypervolume(&vectors, reference).unwrap().value()
}

fn unit_box(size: usize, objectives: usize) -> Problem {
    Problem::real(&vec![(0.0, 1.0); size], objectives).unwrap()
}

/// The squared distances to two points far from the middle of the box, which are 1 apart.
fn two_bowls(x: &[f64]) -> Vec<f64> {
    let distance = |first: f64| {
        let others = x[1..].iter().map(|it| (it - 0.85) * (it - 0.85));
        ((x[0] - first) * (x[0] - first) + others.sum::<f64>()) / 0.16
    };
    vec![distance(0.05), distance(0.45)]
}

/// The share of the hypervolume of [`two_bowls`] that the points miss.
fn gap(points: &[Vec<f64>]) -> f64 {
    let vectors: Vec<f64> = points.iter().flat_map(|it| two_bowls(it)).collect();
    1.0 - hypervolume(&vectors, &[1.0, 1.0]).unwrap().value() / (5.0 / 6.0)
}
