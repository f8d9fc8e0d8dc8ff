//! Times the indexed ranking beside the paper's trees on inputs that could be hard for it, and
//! prints CSV. Each case fills a population by insertions, and offers it the remaining vectors.
//!
//! `cargo run --release -p ndlu-core --example cliffs [PART_OF_A_CASE_NAME]`

use std::error::Error;
use std::io::Write;
use std::time::Instant;

use ndlu_core::{Fronts, Ranking};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

/// Vectors are made this many at a time, outside the timing.
const BATCH: usize = 10_000;

const REPEATS: usize = 3;
const SHORT_SECONDS: f64 = 0.5;

/// Microseconds per vector, and the first front at the end.
type Outcome = Result<(f64, Vec<f64>), ndlu_core::Error>;

/// Writes the vector that arrives at a time.
type Source = fn(time: f64, &mut Rng, &mut [f64]);

/// Name, numbers of objectives, population, vectors in all, and where they come from.
const CASES: [(&str, &[usize], usize, usize, Source); 13] = [
    ("rising chain", &[2, 3], 100_000, 100_000, rising),
    ("falling chain", &[2, 3], 100_000, 100_000, falling),
    ("shuffled chain", &[1, 2, 3], 100_000, 100_000, shuffled),
    ("all equal", &[2, 3], 100_000, 1_000_000, equal),
    ("integers 0 to 9", &[2, 3, 5], 10_000, 100_000, digits),
    ("integer front", &[2, 3], 1_000, 100_000, whole_front),
    ("sorted front", &[2, 3], 1_000, 50_000, sorted_front),
    ("sorted cloud", &[2, 3], 10_000, 10_000, sorted),
    ("reversed cloud", &[2, 3], 10_000, 10_000, reversed),
    ("drifting front", &[2], 100, 10_000_000, drifting),
    ("drifting front", &[3], 100, 2_000_000, drifting),
    ("uniform", &[20], 1_000, 30_000, uniform),
    ("improving", &[20], 100, 50_000, improving),
];

fn rising(time: f64, _: &mut Rng, vector: &mut [f64]) {
    vector.fill(time);
}

fn falling(time: f64, _: &mut Rng, vector: &mut [f64]) {
    vector.fill(-time);
}

fn shuffled(_: f64, rng: &mut Rng, vector: &mut [f64]) {
    vector.fill(rng.random());
}

fn equal(_: f64, _: &mut Rng, vector: &mut [f64]) {
    vector.fill(1.0);
}

fn digits(_: f64, rng: &mut Rng, vector: &mut [f64]) {
    vector.fill_with(|| rng.random_range(0..10).into());
}

/// About 5,000 different points.
fn whole_front(_: f64, rng: &mut Rng, vector: &mut [f64]) {
    let values = if vector.len() == 2 { 5_000 } else { 70 };
    vector.fill_with(|| rng.random_range(0..values).into());
    put_on_plane(vector);
}

/// Evenly spaced, so that distances tie while every step changes the ranges.
fn sorted_front(time: f64, _: &mut Rng, vector: &mut [f64]) {
    vector.fill(time);
    put_on_plane(vector);
}

fn sorted(time: f64, rng: &mut Rng, vector: &mut [f64]) {
    uniform(time, rng, vector);
    vector[0] = time;
}

fn reversed(time: f64, rng: &mut Rng, vector: &mut [f64]) {
    sorted(-time, rng, vector);
}

/// A front that moves by its own width every 10,000 steps.
fn drifting(time: f64, rng: &mut Rng, vector: &mut [f64]) {
    uniform(time, rng, vector);
    put_on_plane(vector);
    vector.iter_mut().for_each(|value| *value -= time * 1e-4);
}

fn uniform(_: f64, rng: &mut Rng, vector: &mut [f64]) {
    vector.fill_with(|| rng.random());
}

fn improving(time: f64, rng: &mut Rng, vector: &mut [f64]) {
    vector.fill_with(|| rng.random::<f64>() - time * 1e-3);
}

/// Makes the values add up to 0. No such vector dominates another.
fn put_on_plane(vector: &mut [f64]) {
    vector[0] = -vector[1..].iter().sum::<f64>();
}

fn run(mut fronts: Fronts, population: usize, steps: usize, source: Source) -> Outcome {
    let objectives = fronts.objectives();
    let (mut rng, mut seconds) = (Rng::seed_from_u64(1), 0.0);
    let mut batch = vec![0.0; BATCH * objectives];
    for first in (0..steps).step_by(BATCH) {
        for (vector, time) in batch.chunks_mut(objectives).zip(first..) {
            source(time as f64, &mut rng, vector);
        }
        let start = Instant::now();
        for vector in batch.chunks(objectives) {
            if fronts.len() < population {
                fronts.insert(vector)?;
            } else {
                fronts.offer(vector)?;
            }
        }
        seconds += start.elapsed().as_secs_f64();
    }
    let front: Result<Vec<_>, _> = fronts.front(0).map(|id| fronts.vector(id)).collect();
    Ok((seconds * 1e6 / steps as f64, front?.concat()))
}

/// Repeats a short run, since the first also pays for getting memory from the system.
fn best_of_repeats(run: impl Fn() -> Outcome) -> Outcome {
    let start = Instant::now();
    let (mut best, front) = run()?;
    for _ in (1..REPEATS).take_while(|_| start.elapsed().as_secs_f64() < SHORT_SECONDS) {
        best = best.min(run()?.0);
    }
    Ok((best, front))
}

fn main() -> Result<(), Box<dyn Error>> {
    let wanted = std::env::args().nth(1).unwrap_or_default();
    if !CASES.iter().any(|case| case.0.contains(&wanted)) {
        let names = CASES.map(|case| case.0).join(", ");
        return Err(format!("no case has '{wanted}' in its name; there are: {names}").into());
    }
    let mut out = std::io::stdout();
    writeln!(
        out,
        "case,objectives,population,steps,indexed_us,left_tree_us,right_tree_us"
    )?;
    for (name, objectives, population, steps, source) in CASES {
        for &objectives in objectives.iter().filter(|_| name.contains(&wanted)) {
            let time = |ranking| {
                let fronts = Fronts::with_ranking(objectives, ranking)?;
                best_of_repeats(|| run(fronts.clone(), population, steps, source))
            };
            let (indexed, front) = time(Ranking::Indexed)?;
            let (left, left_front) = time(Ranking::LeftTree)?;
            let (right, right_front) = time(Ranking::RightTree)?;
            if front != left_front || front != right_front {
                return Err(format!("the rankings disagree on {name}").into());
            }
            writeln!(
                out,
                "{name},{objectives},{population},{steps},{indexed:.3},{left:.3},{right:.3}"
            )?;
        }
    }
    Ok(())
}
