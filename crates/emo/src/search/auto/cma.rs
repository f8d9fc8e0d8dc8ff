//! CMA-ES (Hansen, "The CMA Evolution Strategy: A Tutorial", 2016), with its default constants.
//!
//! It keeps a Cholesky factor in place of eigenvectors (Krause, Arbonès and Igel, 2016). Every point
//! is taken as injected (Hansen, 2011): its step is worked out again from where it was evaluated,
//! and shortened if it is improbably long. So bounds, rounding, repairs and late results need no
//! rules of their own.

use serde::{Deserialize, Serialize};

use super::constants::*;
use crate::geometry::linear::{SmallCholesky, add_scaled, dot, is_finite};
use crate::random::Random;

/// A normal distribution over the numbers' shares of their ranges.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Cma {
    mean: Vec<f64>,
    step: f64,
    /// The lower triangle, by rows. Its diagonal averages 1.
    covariance: Vec<f64>,
    factor: SmallCholesky,
    step_path: Vec<f64>,
    shape_path: Vec<f64>,
}

impl Cma {
    pub(super) fn new(mean: Vec<f64>, step: f64) -> Self {
        let size = mean.len();
        let identity = (0..size * size).map(|at| f64::from(at % (size + 1) == 0));
        let covariance: Vec<f64> = identity.collect();
        Self {
            mean,
            step,
            factor: SmallCholesky::new(size, covariance.clone()),
            covariance,
            step_path: vec![0.0; size],
            shape_path: vec![0.0; size],
        }
    }

    /// Goes on from another place, with the shape learned so far.
    pub(super) fn moved_to(self, mean: Vec<f64>, step: f64) -> Self {
        Self {
            covariance: self.covariance,
            factor: self.factor,
            ..Self::new(mean, step)
        }
    }

    /// The generations without progress after which the tutorial stops a run.
    pub(super) fn patience(&self, generation_size: usize) -> usize {
        10 + 30 * self.mean.len() / generation_size
    }

    /// Whether its steps have become too small to change a point.
    pub(super) fn has_collapsed(&self) -> bool {
        self.step < STEP.0
    }

    pub(super) fn fits(&self, size: usize) -> bool {
        let vectors = [&self.mean, &self.step_path, &self.shape_path];
        vectors.iter().all(|it| is_finite(it, size))
            && is_finite(&self.covariance, size * size)
            && self.factor.fits(size)
            && self.step > 0.0
    }

    pub(super) fn sample(&self, random: &mut Random) -> Vec<f64> {
        let mut point = self.mean.clone();
        add_scaled(&mut point, self.step, &self.direction(random));
        point
    }

    /// A random step of the learned shape, about 1 long in each number.
    pub(super) fn direction(&self, random: &mut Random) -> Vec<f64> {
        let mut direction: Vec<f64> = self.mean.iter().map(|_| random.normal()).collect();
        self.factor.multiply(&mut direction);
        direction
    }

    /// Learns from one generation, best first.
    pub(super) fn update(&mut self, ranked: &[&[f64]]) {
        let (size, n) = (self.mean.len(), self.mean.len() as f64);
        let rates = Rates::new(n, ranked.len());
        let longest = n.sqrt() + 2.0 * n / (n + 2.0);
        let (mut shift, mut white_shift) = (vec![0.0; size], vec![0.0; size]);
        let kept = 1.0 - rates.rank_one - rates.rank_many * rates.weights.iter().sum::<f64>();
        self.covariance.iter_mut().for_each(|it| *it *= kept);
        for (point, &weight) in ranked.iter().zip(&rates.weights) {
            let offsets = point.iter().zip(&self.mean);
            let step: Vec<f64> = offsets.map(|(it, mean)| (it - mean) / self.step).collect();
            let mut white = step.clone();
            self.factor.divide(&mut white);
            let length = dot(&white, &white).sqrt().max(RIDGE);
            let shortened = match weight > 0.0 {
                true => (longest / length).min(1.0),
                false => n.sqrt() / length,
            };
            add_scaled(&mut shift, weight.max(0.0) * shortened, &step);
            add_scaled(&mut white_shift, weight.max(0.0) * shortened, &white);
            let weight = rates.rank_many * weight * shortened * shortened;
            add_outer(&mut self.covariance, weight, &step);
        }
        add_scaled(&mut self.mean, self.step, &shift);

        let follow = |path: &mut [f64], rate: f64, shift: &[f64], heeded: f64| {
            path.iter_mut().for_each(|it| *it *= 1.0 - rate);
            add_scaled(
                path,
                heeded * (rate * (2.0 - rate) * rates.mass).sqrt(),
                shift,
            );
        };
        follow(&mut self.step_path, rates.step_path, &white_shift, 1.0);
        let expected = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
        let stretch = dot(&self.step_path, &self.step_path).sqrt() / expected;
        let is_steady = f64::from(stretch < 1.4 + 2.0 / (n + 1.0));
        follow(&mut self.shape_path, rates.shape_path, &shift, is_steady);
        add_outer(&mut self.covariance, rates.rank_one, &self.shape_path);
        self.step *= libm::exp((rates.step_path / rates.damping * (stretch - 1.0)).min(1.0));

        let scale = self.covariance.iter().step_by(size + 1).sum::<f64>() / n;
        self.covariance.iter_mut().for_each(|it| *it /= scale);
        (self.covariance.iter_mut().step_by(size + 1)).for_each(|it| *it += ROUNDING);
        self.shape_path
            .iter_mut()
            .for_each(|it| *it /= scale.sqrt());
        self.step = (self.step * scale.sqrt()).clamp(COLLAPSED_STEP, 1.0);
        self.factor = SmallCholesky::new(size, self.covariance.clone());
        if !self.fits(size) {
            // Rounding has ruined the covariance. A collapsed distribution ends its run.
            *self = Self::new(ranked[0].to_vec(), COLLAPSED_STEP);
        }
    }
}

/// The tutorial's default for this many numbers, before rounding.
pub(super) fn usual_generation_size(numbers: usize) -> f64 {
    4.0 + 3.0 * libm::log(numbers as f64)
}

fn add_outer(lower: &mut [f64], weight: f64, vector: &[f64]) {
    for (i, row) in lower.chunks_exact_mut(vector.len()).enumerate() {
        add_scaled(&mut row[..=i], weight * vector[i], vector);
    }
}

/// Table 1 of the tutorial.
struct Rates {
    /// The better half's add up to 1; the worse half's are negative.
    weights: Vec<f64>,
    /// The effective number of parents.
    mass: f64,
    step_path: f64,
    damping: f64,
    shape_path: f64,
    rank_one: f64,
    rank_many: f64,
}

impl Rates {
    fn new(n: f64, count: usize) -> Self {
        let weight = |rank| libm::log((count + 1) as f64 / (2 * rank) as f64);
        let mut weights: Vec<f64> = (1..=count).map(weight).collect();
        let (good, bad) = weights.split_at_mut(count / 2);
        let sum = |weights: &[f64]| weights.iter().sum::<f64>();
        let mass_of = |weights: &[f64]| sum(weights) * sum(weights) / dot(weights, weights);
        let mass = mass_of(good);
        let rank_one = 2.0 / ((n + 1.3) * (n + 1.3) + mass);
        let rank_many = 2.0 * (mass - 1.75 + 1.0 / mass) / ((n + 2.0) * (n + 2.0) + mass);
        let rank_many = rank_many.min(0.99 - rank_one);
        let negative = (1.0 + rank_one / rank_many)
            .min(1.0 + 2.0 * mass_of(bad) / (mass + 2.0))
            .min((1.0 - rank_one - rank_many) / (n * rank_many));
        let (up, down) = (1.0 / sum(good), -negative / sum(bad));
        good.iter_mut().for_each(|it| *it *= up);
        bad.iter_mut().for_each(|it| *it *= down);
        let step_path = (mass + 2.0) / (n + mass + 5.0);
        Self {
            weights,
            mass,
            step_path,
            damping: 1.0 + 2.0 * (((mass - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0) + step_path,
            shape_path: (4.0 + mass / n) / (n + 4.0 + 2.0 * mass / n),
            rank_one,
            rank_many,
        }
    }
}
