//! Where a vector stands on each axis of a front, and the gaps that follow from it.

use fearless_simd::{Level, Simd};

use super::axis::{Axis, Position};
use crate::crowding::Span;
use crate::dispatch::dispatch;
use crate::dominance::lexicographic;
use crate::ladder::FrontId;
use crate::points::{NO_POINT, PointId, Points};

/// What a point's coming or going changes on one axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) at: Position,
    /// The points below and above it, or `NO_POINT`.
    neighbours: [PointId; 2],
    /// Their gaps after the change.
    gaps: [Span; 2],
}

/// One is shared by all fronts, for the sake of its buffers.
#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub(super) level: Level,
    /// The front that was surveyed for the point that joins next, which saves doing it again.
    pub(super) front: Option<FrontId>,
    pub(super) places: Box<[Place]>,
    /// The point's own gaps while it is in the front.
    pub(super) gaps: Box<[Span]>,
}

impl Survey {
    pub(crate) fn new(objectives: usize, level: Level) -> Self {
        let place = Place {
            at: Position::default(),
            neighbours: [NO_POINT; 2],
            gaps: [Span::OPEN; 2],
        };
        Self {
            level,
            front: None,
            places: vec![place; objectives].into(),
            gaps: vec![Span::OPEN; objectives].into(),
        }
    }

    /// Surveys a vector that no point of the front has. Each position is where its mark would go.
    #[inline(never)]
    pub(super) fn of_newcomer(&mut self, axes: &[Axis], vector: &[f64], points: &Points) {
        dispatch!(self.level, simd => self.take::<_, false>(simd, axes, (vector, NO_POINT), points));
    }

    /// Surveys a point of the front. Each position has its mark ahead.
    #[inline(never)]
    pub(super) fn of_leaver(&mut self, axes: &[Axis], point: PointId, points: &Points) {
        let leaver = (points.vector(point), point);
        dispatch!(self.level, simd => self.take::<_, true>(simd, axes, leaver, points));
    }

    #[inline(always)]
    fn take<S: Simd, const LEAVES: bool>(
        &mut self,
        simd: S,
        axes: &[Axis],
        (vector, own): (&[f64], PointId),
        points: &Points,
    ) {
        let count = axes.len();
        let (vector, places, gaps) = (
            &vector[..count],
            &mut self.places[..count],
            &mut self.gaps[..count],
        );
        // Every axis begins its search before any ends it, so that their cache misses overlap.
        for j in 0..count {
            places[j].at = axes[j].begin_seek(simd, vector[j]);
        }
        for j in 0..count {
            let (axis, value) = (&axes[j], vector[j]);
            // Most values are unique, and this search for them reads no vector.
            let (mut at, behind) = axis.finish_seek(simd, places[j].at, value);
            if behind.point != own && behind.value == value {
                at = seek_among_ties(axis, (value, at), vector, points);
            }
            if LEAVES {
                at = at.back();
            }
            let [lowest, below, above, highest] = axis.window(at, usize::from(LEAVES));
            let (over_below, under_above) = if LEAVES {
                (above.value, below.value)
            } else {
                (value, value)
            };
            let [own, lower, upper] = Span::all_between([
                (below.value, above.value),
                (lowest.value, over_below),
                (under_above, highest.value),
            ]);
            gaps[j] = own;
            places[j] = Place {
                at,
                neighbours: [below.point, above.point],
                gaps: [lower, upper],
            };
        }
    }

    /// Trades the neighbours' gaps for those that the points have. A second call undoes it.
    #[inline(always)]
    pub(super) fn swap_gaps(&mut self, points: &mut Points) {
        for (objective, place) in self.places.iter_mut().enumerate() {
            for (&neighbour, gap) in place.neighbours.iter().zip(&mut place.gaps) {
                if neighbour != NO_POINT {
                    std::mem::swap(points.gap_mut(neighbour, objective), gap);
                }
            }
        }
    }

    /// The neighbours on every axis, with `NO_POINT` for those that are missing.
    #[inline(always)]
    pub(super) fn neighbours(&self) -> impl Iterator<Item = [PointId; 2]> {
        self.places.iter().map(|place| place.neighbours)
    }
}

/// The place after every mark that does not come after `vector`, which has `value` on this axis.
#[inline(never)]
fn seek_among_ties(
    axis: &Axis,
    (value, end): (f64, Position),
    vector: &[f64],
    points: &Points,
) -> Position {
    axis.seek_among(value, end, |point| {
        lexicographic(points.vector(point), vector).is_le()
    })
}
