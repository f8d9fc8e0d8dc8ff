//! The evaluations around one point, which a model is fitted to.

use super::{Knowledge, features};
use crate::geometry::order::least;
use crate::geometry::scaling::outliers_above;
use crate::search::auto::constants::*;
use crate::search::auto::history::nearest;
use crate::search::auto::solution::Solution;
use crate::surrogate::{Inputs, WIDTH};

pub(super) struct Window<'a> {
    /// The evaluations that have results worth modelling.
    pub(super) sound: Vec<&'a Solution>,
    /// How many failed, or gave a penalty.
    pub(super) lost: usize,
    /// The share of the run's latest evaluations that did.
    pub(super) lost_of_late: f64,
    /// The features of the sound, then the lost, then the nearest points in flight.
    pub(super) inputs: Inputs,
    /// The squared distance within which no evaluation is left out.
    pub(super) reach: f64,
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
        // A simulator's penalty tells nothing of the function around it, so it counts as a failure.
        for objective in 0..anchor.objectives.len() {
            let values = Vec::from_iter(sound.iter().map(|it| it.objectives[objective]));
            if let Some(worst) = outliers_above(&values) {
                lost.extend(sound.extract_if(.., |it| it.objectives[objective] > worst));
                latest.retain(|it| it.objectives[objective] <= worst);
            }
        }
        if sound.len() < 2 {
            return None;
        }
        let points = sound.iter().chain(&lost).map(|it| &it.point[..]);
        let mut inputs = Inputs::new(&features::of(space, points), features::count(space));
        let distance = |point| space.squared_distance(&anchor.point, point);
        let pending = least(
            knowledge.in_flight.iter().map(|&it| (distance(it), it)),
            WIDTH,
        );
        inputs.extend(&features::of(space, pending.iter().map(|it| it.1)));
        Some(Self {
            sound,
            lost: lost.len(),
            lost_of_late: (before - latest.len()) as f64 / LATEST as f64,
            inputs,
            reach,
        })
    }
}
