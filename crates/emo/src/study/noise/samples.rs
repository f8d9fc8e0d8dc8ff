//! Groups evaluations by their point, and keeps the mean and the scatter of each result.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::digest::digest;
use crate::problem::Problem;
use crate::study::Design;

/// The values that one result has had at one point.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) count: u64,
    pub(crate) mean: f64,
    /// The root of the sum of the squared offsets from the mean. The sum itself could overflow.
    pub(crate) scatter: f64,
}

/// All the evaluations of one design.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Sample {
    /// The lowest of their ids. `None` if they were all starting points.
    pub(crate) id: Option<u64>,
    pub(crate) point: Vec<f64>,
    /// One for each result. A record may have been missing from some evaluations.
    pub(crate) tallies: Vec<Tally>,
}

/// In the order of their first evaluations. A sample's *index* is its place here.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Samples {
    pub(super) all: Vec<Sample>,
    /// By the digest of the point. It is only looked into, never walked.
    #[serde(skip)]
    indices: HashMap<u128, usize>,
}

impl Tally {
    /// Welford's update, by a `weight` of 1 or, to take a value back, -1. A missing value changes nothing.
    pub(crate) fn update(&mut self, value: f64, weight: i64) {
        if !value.is_finite() {
            return;
        }
        let before = self.count as f64;
        self.count = self.count.saturating_add_signed(weight);
        if self.count == 0 {
            return *self = Self::default();
        }
        let (count, half_offset) = (self.count as f64, value / 2.0 - self.mean / 2.0);
        let half_step = weight as f64 * half_offset / count;
        self.mean = match before {
            0.0 => value,
            _ => (self.mean + half_step + half_step).clamp(f64::MIN, f64::MAX),
        };
        let part = half_offset * (before / count).sqrt() * 2.0;
        self.scatter = match weight > 0 {
            true => libm::hypot(self.scatter, part).min(f64::MAX),
            false if self.count == 1 => 0.0,
            false => self.scatter * (1.0 - (part / self.scatter).powi(2)).max(0.0).sqrt(),
        };
    }

    /// NaN if there is no value.
    pub(crate) fn value(&self) -> f64 {
        if self.count > 0 { self.mean } else { f64::NAN }
    }

    /// The standard error of the mean, by these values alone. NaN with fewer than two.
    pub(crate) fn error(&self) -> f64 {
        let count = self.count as f64;
        match self.count {
            0 | 1 => f64::NAN,
            _ => self.scatter / (count * (count - 1.0)).sqrt(),
        }
    }
}

impl Sample {
    /// How many of its evaluations have results.
    pub(crate) fn repeats(&self) -> u64 {
        self.tallies[0].count
    }

    pub(crate) fn means(&self) -> Vec<f64> {
        self.tallies.iter().map(Tally::value).collect()
    }

    /// Whether every one of its evaluations gave just these `results`.
    pub(super) fn always_gave(&self, results: &[f64]) -> bool {
        let is_same = |(it, value): (&Tally, &f64)| match value.is_finite() {
            true => it.value() == *value && it.scatter == 0.0,
            false => it.count == 0,
        };
        self.tallies.iter().zip(results).all(is_same)
    }
}

impl Samples {
    pub(super) fn find(&self, point: &[f64]) -> Option<usize> {
        self.indices.get(&digest(point)).copied()
    }

    /// Adds the evaluation that left `design` as it is, and gives the index of its sample.
    pub(super) fn add(&mut self, design: Design<'_>, result_count: usize) -> usize {
        let index = *self
            .indices
            .entry(digest(design.point))
            .or_insert(self.all.len());
        if index == self.all.len() {
            self.all.push(Sample {
                id: None,
                point: design.point.to_vec(),
                tallies: vec![Tally::default(); result_count],
            });
        }
        let sample = &mut self.all[index];
        sample.id = sample.id.into_iter().chain(design.id).min();
        self.update(index, design, 1);
        index
    }

    pub(super) fn update(&mut self, index: usize, design: Design<'_>, weight: i64) {
        let pairs = self.all[index]
            .tallies
            .iter_mut()
            .zip(design.results.unwrap_or_default());
        pairs.for_each(|(tally, &value)| tally.update(value, weight));
    }

    /// Those that have results, with their indices.
    pub(super) fn sound(&self) -> impl DoubleEndedIterator<Item = (usize, &Sample)> + Clone {
        self.all.iter().enumerate().filter(|it| it.1.repeats() > 0)
    }

    /// Checks saved samples, and works out what is not saved.
    pub(super) fn restore(&mut self, problem: &Problem) -> Option<()> {
        for (index, sample) in self.all.iter().enumerate() {
            let is_sound = |it: &Tally| {
                it.count < u64::MAX / 2
                    && it.mean.is_finite()
                    && (0.0..=f64::MAX).contains(&it.scatter)
            };
            let required = sample.tallies.iter().take(problem.required_count());
            let fits = problem.check(&sample.point).is_ok()
                && sample.tallies.len() == problem.result_count()
                && sample.tallies.iter().all(is_sound)
                && required.clone().all(|it| it.count == sample.repeats())
                && self.indices.insert(digest(&sample.point), index).is_none();
            fits.then_some(())?;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_tally_has_the_mean_and_the_scatter_of_the_values_that_are_in_it() {
        let (mut random, mut tally, mut values) = (Random::new(1), Tally::default(), Vec::new());
        for _ in 0..500 {
            if values.len() > random.below(12) {
                tally.update(values.swap_remove(random.below(values.len())), -1);
            } else {
                values.push(100.0 + random.normal());
                tally.update(values[values.len() - 1], 1);
            }
            let mean = values.iter().sum::<f64>() / values.len().max(1) as f64;
            let squares: f64 = values.iter().map(|it| (it - mean).powi(2)).sum();
            assert_eq!(tally.count, values.len() as u64);
            assert!(
                (tally.mean - mean).abs() < 1e-9 && (tally.scatter - squares.sqrt()).abs() < 1e-6
            );
        }
    }
}
