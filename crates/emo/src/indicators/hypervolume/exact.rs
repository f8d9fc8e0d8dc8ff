//! Exact hypervolume: puts the points in order, and picks the method by the number of objectives.

use std::hint::select_unpredictable;

use fearless_simd::Level;

use super::boxes::BoxSweep;
use super::order::Order;
use super::small::{self, SmallSweep};
use super::staircase::Staircase;
use super::{inside, subsets};
use crate::lanes::ordinal;

/// Scratch space for exact hypervolumes. Once it has grown to fit, a call allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExactVolume {
    order: Order,
    /// The points inside the reference box, by their last objective.
    sorted: Vec<f64>,
    corners: Vec<f64>,
    staircase: Staircase,
    boxes: BoxSweep,
    small: SmallSweep,
}

impl ExactVolume {
    /// The exact hypervolume, whatever it costs. `points` are whole and finite, and all minimized.
    pub(crate) fn of(&mut self, points: &[f64], reference: &[f64]) -> f64 {
        self.at_level(Level::new(), None, points, reference)
            .expect("only a limit on steps stops the sweep")
    }

    /// The exact hypervolume, or `None` if there are four or more objectives and it is on course
    /// to take more than `steps`.
    pub(super) fn at_level(
        &mut self,
        level: Level,
        steps: Option<u64>,
        points: &[f64],
        reference: &[f64],
    ) -> Option<f64> {
        let is_small = points.len() <= small::MOST_POINTS * reference.len()
            && steps.is_none_or(|steps| small::MOST_STEPS <= steps);
        let (sweep, corners) = (&mut self.small, &mut self.corners);
        if is_small && let Ok(reference) = reference.try_into() {
            Some(sweep.volume::<4>(level, (points.as_chunks().0, reference), corners))
        } else if is_small && let Ok(reference) = reference.try_into() {
            Some(sweep.volume::<5>(level, (points.as_chunks().0, reference), corners))
        } else {
            self.of_any_size(level, steps, points, reference)
        }
    }

    pub(super) fn of_any_size(
        &mut self,
        level: Level,
        steps: Option<u64>,
        points: &[f64],
        reference: &[f64],
    ) -> Option<f64> {
        let objectives = reference.len();
        let affordable = |cost: u64| objectives <= 3 || steps.is_none_or(|steps| cost <= steps);
        let rows = inside(points, reference).map(|(row, _)| row);
        let point = |row: usize| &points[row * objectives..][..objectives];
        // Ties are settled by the other objectives, so that no sum depends on the input's order.
        let keys = |row: usize| point(row).iter().map(|&value| ordinal(value));
        let rows = self
            .order
            .of((points, objectives), rows, objectives - 1, |a, b| {
                keys(a).cmp(keys(b))
            });
        self.sorted.clear();
        self.sorted.reserve(rows.len() * objectives);
        if objectives <= 3 {
            rows.for_each(|row| self.sorted.extend_from_slice(point(row)));
        } else {
            let mut pivot = Pivot::new(reference);
            let kept = rows.map(point).filter(|point| pivot.keeps(point));
            kept.for_each(|point| self.sorted.extend_from_slice(point));
        }

        let count = self.sorted.len() / objectives;
        if count == 0 {
            return Some(0.0);
        }
        if !affordable(sorting_steps(count, objectives)) {
            return None;
        }
        match *reference {
            [limit] => Some(limit - self.sorted[0]),
            [right, top] => Some(area(&self.sorted, right, top)),
            [x, y, z] => Some(
                self.staircase
                    .volume(&mut self.order, &self.sorted, [x, y, z]),
            ),
            _ if subsets::suit(count, objectives)
                && affordable(subsets::steps(count, objectives)) =>
            {
                Some(subsets::volume(&self.sorted, reference, &mut self.corners))
            }
            _ => self
                .boxes
                .volume(level, steps, &mut self.order, &self.sorted, reference),
        }
    }
}

pub(super) fn sorting_steps(points: usize, objectives: usize) -> u64 {
    (points as u64).saturating_mul(30 * objectives as u64)
}

/// Of the points so far, by rising last objective, the one with the largest box in the others.
/// It dominates most of the later points that any does.
pub(super) struct Pivot<'a> {
    limits: &'a [f64],
    corner: &'a [f64],
    size: f64,
}

impl<'a> Pivot<'a> {
    #[inline(always)]
    pub(super) fn new(reference: &'a [f64]) -> Self {
        let limits = &reference[..reference.len() - 1];
        Self {
            limits,
            corner: limits,
            size: 0.0,
        }
    }

    /// Takes the next point, and says whether it is better than the pivot in any objective.
    #[inline(always)]
    pub(super) fn keeps(&mut self, point: &'a [f64]) -> bool {
        let point = &point[..self.limits.len()];
        let pairs = point.iter().zip(self.corner);
        let is_kept = pairs.fold(false, |better, (value, pivot)| better | (value < pivot));
        let sides = self.limits.iter().zip(point).map(|(limit, it)| limit - it);
        let size: f64 = sides.product();
        // A dominated point's box is no larger.
        self.corner = select_unpredictable(size > self.size, point, self.corner);
        self.size = select_unpredictable(size > self.size, size, self.size);
        is_kept
    }
}

/// Two objectives, by rising second: each point adds the strip to the left of all before it.
fn area(sorted: &[f64], mut right: f64, top: f64) -> f64 {
    let mut area = 0.0;
    for point in sorted.chunks_exact(2) {
        if point[0] < right {
            area += (right - point[0]) * (top - point[1]);
            right = point[0];
        }
    }
    area
}
