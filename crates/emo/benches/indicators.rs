//! The indicators on spherical fronts: `cargo bench -p ndlu-emo --bench indicators`.

use divan::Bencher;
use emo::Goal;
use emo::indicators::{self, Scoring};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Objectives, then points.
const SIZES: [[usize; 2]; 14] = [
    [2, 100],
    [2, 100_000],
    [3, 100],
    [3, 100_000],
    [4, 100],
    [4, 10_000],
    [5, 100],
    [5, 10_000],
    [5, 100_000],
    [8, 100],
    [10, 100],
    [10, 10_000],
    [20, 100],
    [20, 100_000],
];

fn main() {
    divan::main();
}

fn sphere(seed: u64, [objectives, count]: [usize; 2]) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut points: Vec<f64> = (0..count * objectives).map(|_| random.random()).collect();
    for point in points.chunks_mut(objectives) {
        let length = point.iter().map(|value| value * value).sum::<f64>().sqrt();
        point.iter_mut().for_each(|value| *value /= length);
    }
    points
}

fn scoring(objectives: usize) -> Scoring {
    Scoring::raw(&vec![Goal::Minimize; objectives], &vec![1.1; objectives])
        .and_then(|scoring| scoring.with_true_front(&sphere(2, [objectives, 5000])))
        .expect("the sample is valid")
}

#[divan::bench(args = SIZES, max_time = 0.3)]
fn hypervolume(bencher: Bencher, size: [usize; 2]) {
    let (points, reference) = (sphere(1, size), vec![1.1; size[0]]);
    bencher.bench(|| indicators::hypervolume(&points, &reference));
}

#[divan::bench(args = SIZES, max_time = 0.3)]
fn final_hypervolume(bencher: Bencher, size: [usize; 2]) {
    let (points, scoring) = (sphere(1, size), scoring(size[0]));
    bencher.bench(|| scoring.hypervolume(&points));
}

#[divan::bench(args = SIZES, max_time = 0.3)]
fn quick_hypervolume(bencher: Bencher, size: [usize; 2]) {
    let (points, scoring) = (sphere(1, size), scoring(size[0]));
    bencher.bench(|| scoring.quick_hypervolume(&points));
}

#[divan::bench(args = SIZES, max_time = 0.3)]
fn igd_plus(bencher: Bencher, size: [usize; 2]) {
    let (points, scoring) = (sphere(1, size), scoring(size[0]));
    bencher.bench(|| scoring.igd_plus(&points));
}
