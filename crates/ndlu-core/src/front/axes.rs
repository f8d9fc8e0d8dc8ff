//! A front of three objectives or more.
//!
//! Invariant, unless it is a pile: `axes[j]` holds every point, by objective `j` and then
//! lexicographically.

use super::Front;
use super::axis::{Axis, Mark};
use super::survey::Survey;
use crate::crowding::Span;
use crate::dispatch::dispatch;
use crate::points::{PointId, Points};

fn range(axis: &Axis) -> Span {
    (axis.ends()).map_or(Span::ZERO, |(low, high)| Span::between(low, high))
}

impl Front {
    /// The point of a front that has just one, without the cache misses of reading an axis.
    #[inline]
    pub(crate) fn lone_point_on_axes(&self) -> Option<PointId> {
        (self.len == 1).then_some(self.id_checksum)
    }

    /// Not for a pile.
    #[inline]
    pub(crate) fn ends_on_axis(&self, objective: usize) -> Option<(f64, f64)> {
        self.axes.get(objective)?.ends()
    }

    pub(super) fn admit_to_axes(
        &mut self,
        point: PointId,
        survey: &mut Survey,
        points: &mut Points,
    ) {
        if survey.front.take() != Some(self.id) {
            survey.of_newcomer(&self.axes, points.vector(point), points);
        }
        survey.swap_gaps(points);
        let changes = self
            .axes
            .iter_mut()
            .zip(&survey.places)
            .zip(points.vector(point));
        dispatch!(survey.level, simd => for ((axis, place), &value) in changes {
            axis.insert(simd, place.at, Mark { value, point });
        });
        for (objective, &gap) in survey.gaps.iter().enumerate() {
            *points.gap_mut(point, objective) = gap;
        }
        self.follow_extremes(survey);
        self.notice(point, points);
        if let Some(watchlist) = self.watchlist.as_mut().filter(|list| list.is_watching()) {
            watchlist.notice_narrowed(survey.neighbours(), points);
        }
    }

    pub(super) fn release_from_axes(
        &mut self,
        point: PointId,
        survey: &mut Survey,
        points: &mut Points,
    ) {
        survey.of_leaver(&self.axes, point, points);
        self.most_crowded = None;
        survey.swap_gaps(points);
        let changes = self.axes.iter_mut().zip(&survey.places);
        dispatch!(survey.level, simd => for (axis, place) in changes {
            axis.remove(simd, place.at);
        });
        self.follow_extremes(survey);
    }

    /// Measures again each range at whose end a point has just come or gone.
    #[inline(always)]
    fn follow_extremes(&mut self, survey: &Survey) {
        for (objective, &gap) in survey.gaps.iter().enumerate() {
            if gap == Span::OPEN {
                self.ranges.set(objective, range(&self.axes[objective]));
            }
        }
    }

    /// The points are left as they were.
    pub(super) fn would_be_most_crowded_on_axes(
        &mut self,
        vector: &[f64],
        survey: &mut Survey,
        points: &mut Points,
    ) -> bool {
        survey.of_newcomer(&self.axes, vector, points);
        let own = self.ranges.distance(&survey.gaps);
        let mut would_be =
            self.is_no_roomier_than_any(own, points) && !survey.gaps.contains(&Span::OPEN);
        if would_be {
            survey.swap_gaps(points);
            let is_no_less = |_, distance| own <= distance;
            would_be =
                (self.ranges).all_distances(points.all_gaps(), survey.neighbours(), is_no_less);
            survey.swap_gaps(points);
        }
        survey.front = (!would_be).then_some(self.id);
        would_be
    }
}
