//! The built-in problems, through their public API.

mod fronts;
mod sizes;
mod values;

use emo::{Evaluator, Job, Kind};
use problems::Benchmark;

fn standard(name: &str) -> Benchmark {
    Benchmark::new(name, None, None).unwrap()
}

fn results(benchmark: &Benchmark, variables: &[f64]) -> Vec<f64> {
    let mut results = vec![f64::NAN; benchmark.problem().result_count()];
    benchmark
        .evaluate(&Job::new(0, 0, variables), &mut results)
        .unwrap();
    results
}

/// The point at these fractions of each variable's range.
fn point_at(benchmark: &Benchmark, fractions: &[f64]) -> Vec<f64> {
    let variables = benchmark.problem().variables().iter().zip(fractions);
    let value = |(variable, &fraction): (&emo::Variable, &f64)| match *variable.kind() {
        Kind::Real { min, max, .. } => min + (max - min) * fraction,
        Kind::Integer { min, max, .. } => (min as f64 + (max - min) as f64 * fraction).round(),
        _ => fraction.round(),
    };
    variables.map(value).collect()
}

#[track_caller]
fn assert_close(got: &[f64], want: &[f64], tolerance: f64) {
    let close = |(got, want): (&f64, &f64)| (got - want).abs() <= tolerance * want.abs();
    assert!(
        got.len() == want.len() && got.iter().zip(want).all(close),
        "{got:?} is not {want:?}"
    );
}
