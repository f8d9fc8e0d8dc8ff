//! What a review of the estimates works from: the samples, and where their designs lie.

use super::constants::*;
use super::samples::Samples;
use crate::geometry::order::{least, quantile};
use crate::geometry::places::Places;
use crate::problem::Problem;
use crate::problem::encoding::{Encoding, Features};

pub(super) struct Evidence<'a> {
    pub(super) problem: &'a Problem,
    pub(super) samples: &'a Samples,
    pub(super) parts: &'a Samples,
    /// The noisy columns, in order.
    pub(super) noisy: &'a [usize],
    /// Of every sample.
    pub(super) places: Places,
    /// If not, all designs have the same single feature.
    pub(super) suits_a_model: bool,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        (samples, parts): (&'a Samples, &'a Samples),
        noisy: &'a [usize],
    ) -> Self {
        let encoding = Encoding::new(problem);
        let encoded = samples.all.iter().map(|it| {
            let mut point = it.point.clone();
            encoding.encode(&mut point);
            point
        });
        let features = Features::new(&encoding);
        let suits_a_model = features.suit_a_model();
        let (features, width) = match suits_a_model {
            true => (features.of(encoded), features.count()),
            false => (vec![0.0; samples.all.len()], 1),
        };
        Self {
            problem,
            samples,
            parts,
            noisy,
            places: Places::new(features, width),
            suits_a_model,
        }
    }

    pub(super) fn squared_distance(&self, one: usize, other: usize) -> f64 {
        self.places.squared_distance(one, self.places.of(other))
    }

    /// `anchor`, and the designs that tell most of it: the near ones, and those from a time when designs
    /// had many repeats. Their own repeats must not count, since it is the lucky ones that got them.
    pub(super) fn window(&self, anchor: usize) -> Vec<usize> {
        let usual = Vec::from_iter(self.samples.all.chunks(CONTEMPORARIES).map(|samples| {
            let mut repeats = Vec::from_iter(samples.iter().map(|it| it.repeats() as f64));
            quantile(&mut repeats, 0.5).unwrap_or(0.0).max(1.0)
        }));
        let others = self
            .samples
            .sound()
            .map(|it| it.0)
            .filter(|&it| it != anchor);
        let others = others.map(|index| {
            (
                self.squared_distance(index, anchor) / usual[index / CONTEMPORARIES],
                index,
            )
        });
        let others = least(others, WINDOW - 1);
        others.iter().map(|it| it.1).chain([anchor]).collect()
    }
}
