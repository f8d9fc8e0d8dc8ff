//! The evaluations around one point, which a model is fitted to.

use super::panel::{Row, WIDTH};
use super::{Knowledge, features};
use crate::geometry::order::least;
use crate::search::auto::history::nearest;
use crate::search::auto::solution::Solution;
use crate::search::auto::space::Space;

/// How many evaluations count as the latest.
const LATEST: usize = 20;

pub(super) struct Window<'a> {
    /// The evaluations that have results worth modelling.
    pub(super) sound: Vec<&'a Solution>,
    /// How many failed, or gave a penalty.
    pub(super) lost: usize,
    /// The share of the run's latest evaluations that did.
    pub(super) lost_of_late: f64,
    /// The scaled features of the sound, then the lost, then the points in flight.
    pub(super) features: Vec<f64>,
    /// The squared distance within which no evaluation is left out.
    pub(super) reach: f64,
    centre: Vec<f64>,
    /// The points' typical distance from their centre.
    pub(super) radius: f64,
}

impl<'a> Window<'a> {
    /// `None` if too few evaluations near `anchor` are sound.
    pub(super) fn around(
        anchor: &'a Solution,
        size: usize,
        knowledge: Knowledge<'a>,
    ) -> Option<Self> {
        let (space, history) = (knowledge.space, knowledge.history);
        let near = nearest(history.latest(usize::MAX), &anchor.point, size, space);
        let reach = if history.len() > size {
            near.last()?.0
        } else {
            f64::INFINITY
        };
        let mut solutions: Vec<&Solution> = near.iter().map(|it| it.1).collect();
        if near.first()?.0 > 0.0 {
            solutions.insert(0, anchor);
        }
        let (mut sound, mut lost): (Vec<&Solution>, Vec<&Solution>) =
            solutions.iter().partition(|it| !it.has_failed());
        let mut latest: Vec<&Solution> = history.latest(LATEST).collect();
        let before = latest.len();
        latest.retain(|it| !it.has_failed());
        for objective in 0..anchor.objectives.len() {
            let worst =
                worst_before_penalties(sound.iter().map(|it| it.objectives[objective]).collect());
            lost.extend(sound.extract_if(.., |it| it.objectives[objective] > worst));
            latest.retain(|it| it.objectives[objective] <= worst);
        }
        if sound.len() < 2 {
            return None;
        }
        let mut features = Vec::new();
        for solution in sound.iter().chain(&lost) {
            features::append(space, &solution.point, &mut features);
        }
        let (width, count) = (features::count(space), (sound.len() + lost.len()) as f64);
        let mean = |at: usize| features.iter().skip(at).step_by(width).sum::<f64>() / count;
        let centre: Vec<f64> = (0..width).map(mean).collect();
        let offsets = features
            .iter()
            .zip(centre.iter().cycle())
            .map(|(it, mean)| it - mean);
        let radius = (offsets.map(|it| it * it).sum::<f64>() / count)
            .sqrt()
            .max(1e-100);
        let flying =
            (knowledge.in_flight.iter()).map(|it| (space.squared_distance(&anchor.point, it), *it));
        for (_, point) in least(flying, WIDTH) {
            features::append(space, point, &mut features);
        }
        (features.iter_mut().zip(centre.iter().cycle()))
            .for_each(|(it, mean)| *it = scaled(*it, *mean, radius));
        Some(Self {
            sound,
            lost: lost.len(),
            lost_of_late: (before - latest.len()) as f64 / LATEST as f64,
            features,
            reach,
            centre,
            radius,
        })
    }

    pub(super) fn width(&self) -> usize {
        self.centre.len()
    }

    /// Puts up to 32 points' scaled features into the columns of `panel`.
    pub(super) fn describe<'p>(
        &self,
        space: &Space,
        points: impl Iterator<Item = &'p [f64]>,
        panel: &mut [Row],
    ) {
        let mut features = Vec::with_capacity(self.width());
        for (lane, point) in points.enumerate() {
            features.clear();
            features::append(space, point, &mut features);
            for ((row, &value), &mean) in panel.iter_mut().zip(&features).zip(&self.centre) {
                row.0[lane] = scaled(value, mean, self.radius);
            }
        }
    }
}

fn scaled(value: f64, mean: f64, radius: f64) -> f64 {
    ((value - mean) / radius).clamp(-1e3, 1e3)
}

/// The largest value below a cliff, past which the next lies a thousand times as far from the least. A
/// simulator's penalty tells nothing of the function around it. Unlike the front's scaling, this has
/// to cope with a penalty that most of the evaluations get.
fn worst_before_penalties(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    let count = values.len();
    let is_flat_on_top = count > 2 && values[count - 1] == values[count - 2];
    let first = if is_flat_on_top {
        1
    } else {
        (count / 2).max(3)
    };
    let is_cliff = |&at: &usize| {
        let below = values[at] - values[0];
        below > 0.0 && values[at + 1] - values[0] > 1e3 * below
    };
    (first..count.saturating_sub(1))
        .rev()
        .find(is_cliff)
        .map_or(f64::INFINITY, |at| values[at])
}
