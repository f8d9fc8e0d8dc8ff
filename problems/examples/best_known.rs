//! Prints the best-known front of a problem, as `fronts/NAME.csv` holds it.
//!
//! `cargo run -p ndlu-problems --example best_known NAME > front.csv`
//!
//! Long runs of `auto` find it. Then each point is moved for as long as that improves it in every
//! objective, so that it is optimal at least among its neighbours.

use std::error::Error;

use emo::{Evaluator, Job, Kind, Optimizer, Search, Settings, Stop};
use problems::Benchmark;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SEEDS: u64 = 3;
const EVALUATIONS: u64 = 200_000;
const POLISHING_STEPS: usize = 20_000;

fn main() -> Result<(), Box<dyn Error>> {
    let name = std::env::args().nth(1).ok_or("usage: best_known NAME")?;
    let benchmark = Benchmark::new(&name, None, None)?;
    let problem = benchmark.problem();
    let points = [500, 1500][usize::from(problem.objectives().len() > 2)];

    // Each run starts from the front of the one before.
    let mut designs: Vec<Vec<f64>> = Vec::new();
    for seed in 1..=SEEDS {
        let settings = Settings::default().search(Search::Auto).model(false);
        let settings = settings.seed(seed).population(points).archive(true);
        let stop = Stop::default().evaluations(EVALUATIONS);
        let mut optimizer = Optimizer::new(problem.clone(), settings.stop(stop))?;
        for design in &designs {
            optimizer.start_from(design, None)?;
        }
        optimizer.run_with(&benchmark, &mut ())?;
        let front = optimizer.front();
        designs = Vec::from_iter(front.iter().map(|it| polished(&benchmark, it.variables())));
    }
    for design in designs {
        let results = results(&benchmark, &design);
        let objectives = results[..problem.objectives().len()].iter();
        let rounded =
            objectives.map(|it| format!("{it:.6e}").parse().map(|it: f64| it.to_string()));
        println!("{}", rounded.collect::<Result<Vec<_>, _>>()?.join(","));
    }
    Ok(())
}

fn results(benchmark: &Benchmark, design: &[f64]) -> Vec<f64> {
    let mut results = vec![0.0; benchmark.problem().result_count()];
    (benchmark.evaluate(&Job::new(0, 0, design), &mut results)).expect("the lengths fit");
    results
}

fn polished(benchmark: &Benchmark, design: &[f64]) -> Vec<f64> {
    let problem = benchmark.problem();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut best = (design.to_vec(), results(benchmark, design));
    for _ in 0..POLISHING_STEPS {
        let reach = libm::exp2(random.random_range(-20.0..0.0));
        let mut moved = best.0.clone();
        for (x, variable) in moved.iter_mut().zip(problem.variables()) {
            if let (&Kind::Real { min, max, .. }, true) = (variable.kind(), random.random()) {
                *x = (*x + reach * (max - min) * random.random_range(-1.0..1.0)).clamp(min, max);
            }
        }
        let results = results(benchmark, &moved);
        let mut objectives = results.iter().zip(&best.1).take(problem.objectives().len());
        if problem.violation(&results) == 0.0 && objectives.all(|(new, old)| new <= old) {
            best = (moved, results);
        }
    }
    best.0
}
