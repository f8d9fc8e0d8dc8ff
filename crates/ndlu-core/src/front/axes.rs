//! A front of three objectives or more.
//!
//! Invariant: `axes[j]` holds every point, by objective `j` and then lexicographically.

use std::cmp::Ordering;

use super::Front;
use crate::crowding::Span;
use crate::dominance::{Ordinal, lexicographic};
use crate::points::{NO_FRONT, PointId, Points};
use crate::sequence::{Cursor, Sequence};

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    key: Ordinal,
    pub(super) point: PointId,
}

/// The most objectives for which neighbours are remembered on the stack.
const REMEMBERED: usize = 16;

/// The gap of a mark that has these neighbours.
#[inline]
fn gap_between(below: Option<&Mark>, above: Option<&Mark>) -> Span {
    match (below, above) {
        (Some(below), Some(above)) => Span::between(below.key.value(), above.key.value()),
        _ => Span::OPEN,
    }
}

/// The place after every mark that does not come after `vector`.
#[inline(always)]
fn seek_past(axis: &Sequence<Mark>, key: Ordinal, vector: &[f64], points: &Points) -> Cursor {
    // Most values are unique, and this search for them neither branches nor reads a vector.
    let at = axis.seek(|mark| mark.key <= key);
    match axis.behind(at, 0) {
        Some(mark) if mark.key == key && !std::ptr::eq(points.vector(mark.point), vector) => {
            seek_among_ties(axis, key, vector, points)
        }
        _ => at,
    }
}

#[inline(never)]
fn seek_among_ties(axis: &Sequence<Mark>, key: Ordinal, vector: &[f64], points: &Points) -> Cursor {
    axis.seek(|mark| {
        mark.key < key
            || mark.key == key
                && lexicographic(points.vector(mark.point), vector) != Ordering::Greater
    })
}

fn range(axis: &Sequence<Mark>) -> Span {
    let ends = axis.ends();
    ends.map_or(Span::ZERO, |(low, high)| {
        Span::between(low.key.value(), high.key.value())
    })
}

impl Front {
    /// The point of a front that has just one, without the cache misses of reading an axis.
    #[inline]
    pub(crate) fn lone_point_on_axes(&self) -> Option<PointId> {
        (self.len == 1).then_some(self.id_checksum)
    }

    #[inline]
    pub(crate) fn ends_on_axis(&self, objective: usize) -> Option<(f64, f64)> {
        let (low, high) = self.axes.get(objective)?.ends()?;
        Some((low.key.value(), high.key.value()))
    }

    pub(super) fn admit_to_axes(&mut self, point: PointId, points: &mut Points) {
        points.set_front(point, self.id);
        self.len += 1;
        self.id_checksum ^= point;
        for objective in 0..self.axes.len() {
            let axis = &mut self.axes[objective];
            let vector = points.vector(point);
            let key = Ordinal::of(vector[objective]);
            let mark = Mark { key, point };
            let at = seek_past(axis, key, vector, points);
            let (below, above) = (axis.behind(at, 0), axis.ahead(at, 0));
            points.set_gap(point, objective, gap_between(below, above));
            if let Some(below) = below {
                points.set_gap(
                    below.point,
                    objective,
                    gap_between(axis.behind(at, 1), Some(&mark)),
                );
            }
            if let Some(above) = above {
                points.set_gap(
                    above.point,
                    objective,
                    gap_between(Some(&mark), axis.ahead(at, 1)),
                );
            }
            let neighbours = [below, above].map(|mark| mark.map(|mark| mark.point));
            axis.insert(at, mark);
            if neighbours.contains(&None) {
                self.ranges[objective] = range(axis);
            }
            if self.is_watched() {
                // A neighbour in a later objective too is noticed again then.
                neighbours
                    .into_iter()
                    .flatten()
                    .for_each(|point| self.notice(point, points));
            }
        }
        self.notice(point, points);
    }

    pub(super) fn release_from_axes(&mut self, point: PointId, points: &mut Points) {
        points.set_front(point, NO_FRONT);
        self.len -= 1;
        self.id_checksum ^= point;
        self.most_crowded = None;
        for (objective, axis) in self.axes.iter_mut().enumerate() {
            let vector = points.vector(point);
            let at = seek_past(axis, Ordinal::of(vector[objective]), vector, points).back();
            let (below, above) = (axis.behind(at, 0), axis.ahead(at, 1));
            if let Some(mark) = below {
                points.set_gap(
                    mark.point,
                    objective,
                    gap_between(axis.behind(at, 1), above),
                );
            }
            if let Some(mark) = above {
                points.set_gap(mark.point, objective, gap_between(below, axis.ahead(at, 2)));
            }
            let was_extreme = below.is_none() || above.is_none();
            axis.remove(at);
            if was_extreme {
                self.ranges[objective] = range(axis);
            }
        }
    }

    /// The distance that a newcomer would have, if it is no extreme, no neighbour's would be less,
    /// and it is within `bound`.
    pub(super) fn least_of_neighbours_on_axes(
        &self,
        vector: &[f64],
        bound: f64,
        points: &Points,
    ) -> Option<f64> {
        if vector.len() > REMEMBERED {
            return None;
        }
        // For each objective, the two neighbours and the gaps that they would have.
        let mut narrowed = [[(0, Span::OPEN); 2]; REMEMBERED];
        let narrowed = &mut narrowed[..vector.len()];
        let mut own = 0.0;
        for (objective, axis) in self.axes.iter().enumerate() {
            let key = Ordinal::of(vector[objective]);
            let at = seek_past(axis, key, vector, points);
            let (below, above) = (axis.behind(at, 0)?, axis.ahead(at, 0)?);
            own += Span::between(below.key.value(), above.key.value())
                .share_of(self.ranges[objective]);
            let newcomer = Some(&Mark { key, point: 0 });
            narrowed[objective] = [
                (below.point, gap_between(axis.behind(at, 1), newcomer)),
                (above.point, gap_between(newcomer, axis.ahead(at, 1))),
            ];
        }
        let distance_after = |point: PointId| {
            let objectives = points.gaps(point).iter().zip(&*narrowed).zip(&self.ranges);
            objectives.fold(0.0, |sum, ((&gap, [below, above]), &range)| {
                let gap = std::hint::select_unpredictable(below.0 == point, below.1, gap);
                let gap = std::hint::select_unpredictable(above.0 == point, above.1, gap);
                sum + gap.share_of(range)
            })
        };
        let mut neighbours = narrowed.as_flattened().iter();
        (own <= bound && neighbours.all(|&(point, _)| own <= distance_after(point))).then_some(own)
    }
}
