//! Seeded sets of points for the property tests.

use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(super) struct Samples(Xoshiro256PlusPlus);

impl Samples {
    pub(super) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One to `most` points: a cloud, a grid with ties and copies, or a single front.
    pub(super) fn set(&mut self, most: usize, objectives: usize) -> Vec<f64> {
        let count = self.0.random_range(1..=most);
        let values = 0..count * objectives;
        match self.0.random_range(0..3) {
            0 => values.map(|_| self.0.random_range(-0.2..1.2)).collect(),
            1 => values
                .map(|_| [-0.25, -0.0, 0.0, 0.5, 0.75, 1.0][self.0.random_range(0..6)])
                .collect(),
            _ => self.sphere(count, objectives),
        }
    }

    pub(super) fn sphere(&mut self, count: usize, objectives: usize) -> Vec<f64> {
        let mut points: Vec<f64> = (0..count * objectives)
            .map(|_| self.0.random_range(0.001..1.0))
            .collect();
        for point in points.chunks_mut(objectives) {
            let length = point.iter().map(|value| value * value).sum::<f64>().sqrt();
            point.iter_mut().for_each(|value| *value /= length);
        }
        points
    }

    pub(super) fn shuffled(&mut self, points: &[f64], objectives: usize) -> Vec<f64> {
        let mut rows: Vec<_> = points.chunks(objectives).collect();
        rows.shuffle(&mut self.0);
        rows.concat()
    }
}
