//! A front of one or two objectives.
//!
//! Invariant: along `stairs`, `x` strictly rises and `y` strictly falls. So one order serves both
//! objectives, and whatever a vector dominates is one run of it. With one objective `y` repeats `x`,
//! and a front has a single point.

use super::Front;
use crate::crowding::Span;
use crate::dominance::Ordinal;
use crate::points::{NO_FRONT, NO_POINT, PointId, Points};
use crate::sequence::{Cursor, Sequence};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) x: Ordinal,
    pub(crate) y: Ordinal,
    pub(crate) point: PointId,
}

impl Step {
    #[inline]
    pub(crate) fn of(point: PointId, points: &Points) -> Self {
        let (x, y) = Self::coordinates(points.vector(point));
        Self { x, y, point }
    }

    #[inline]
    pub(crate) fn coordinates(vector: &[f64]) -> (Ordinal, Ordinal) {
        (
            Ordinal::of(vector[0]),
            Ordinal::of(vector[vector.len() - 1]),
        )
    }
}

impl Sequence<Step> {
    /// The place before the steps at `x` or beyond.
    #[inline(always)]
    pub(crate) fn before(&self, x: Ordinal) -> Cursor {
        self.seek_below(x.0, |step| step.x.0)
    }

    /// The place after the steps up to `x`, which is finite.
    #[inline(always)]
    pub(crate) fn after(&self, x: Ordinal) -> Cursor {
        self.seek_below(x.0 + 1, |step| step.x.0)
    }
}

/// The gaps of a step that has these neighbours.
#[inline]
fn gaps_between(left: Option<&Step>, right: Option<&Step>) -> [Span; 2] {
    match (left, right) {
        (Some(left), Some(right)) => [
            Span::between(left.x.value(), right.x.value()),
            Span::between(right.y.value(), left.y.value()),
        ],
        _ => [Span::OPEN; 2],
    }
}

#[inline]
fn set_gaps(points: &mut Points, left: Option<&Step>, step: &Step, right: Option<&Step>) {
    let [x, y] = gaps_between(left, right);
    *points.gap_mut(step.point, 0) = x;
    *points.gap_mut(step.point, points.objectives() - 1) = y;
}

impl Front {
    #[inline]
    pub(crate) fn stairs(&self) -> &Sequence<Step> {
        &self.stairs
    }

    /// Puts `incoming` in place of the `outgoing` steps between two cursors, whose points keep
    /// their labels until the caller gives them new ones.
    ///
    /// `incoming` must be one step or a run of another front, so that its inner gaps are right.
    #[inline]
    pub(crate) fn replace_run(
        &mut self,
        (from, to): (Cursor, Cursor),
        outgoing: usize,
        incoming: &[Step],
        points: &mut Points,
    ) {
        let stairs = &self.stairs;
        let (left, right) = (stairs.behind(from, 0), stairs.ahead(to, 0));
        if let Some(step) = left {
            set_gaps(
                points,
                stairs.behind(from, 1),
                step,
                incoming.first().or(right),
            );
        }
        if let Some(step) = right {
            set_gaps(points, incoming.last().or(left), step, stairs.ahead(to, 1));
        }
        if let [first, ..] = incoming {
            set_gaps(points, left, first, incoming.get(1).or(right));
        }
        if let [.., before, last] = incoming {
            set_gaps(points, Some(before), last, right);
        }
        for step in incoming {
            points.set_front(step.point, self.id);
        }
        let neighbours = [left, right].map(|step| step.map_or(NO_POINT, |step| step.point));

        self.stairs.replace(from, to, incoming);
        self.len = self.len + incoming.len() - outgoing;
        self.most_crowded = None;
        if neighbours.contains(&NO_POINT)
            && let Some((first, last)) = self.stairs.ends()
        {
            let [x, y] = gaps_between(Some(first), Some(last));
            self.ranges.set(0, x);
            self.ranges.set(points.objectives() - 1, y);
        }
        if let Some(watchlist) = self.watchlist.as_mut().filter(|list| list.is_watching())
            && !incoming.is_empty()
        {
            for step in incoming {
                watchlist.notice(step.point, points);
            }
            watchlist.notice_narrowed([neighbours], points);
        }
    }

    pub(super) fn admit_to_stairs(&mut self, point: PointId, points: &mut Points) {
        let step = Step::of(point, points);
        let at = self.stairs.before(step.x);
        self.replace_run((at, at), 0, &[step], points);
    }

    pub(super) fn release_from_stairs(&mut self, point: PointId, points: &mut Points) {
        let x = Step::of(point, points).x;
        let after = self.stairs.after(x);
        self.replace_run((after.back(), after), 1, &[], points);
        points.set_front(point, NO_FRONT);
    }

    /// The distance that a newcomer would have, if it is no extreme and no neighbour's would be less.
    #[inline]
    pub(super) fn least_of_neighbours_on_stairs(
        &self,
        vector: &[f64],
        at: Option<Cursor>,
    ) -> Option<f64> {
        let (x, y) = Step::coordinates(vector);
        let newcomer = Some(&Step { x, y, point: 0 });
        let stairs = &self.stairs;
        let at = at.unwrap_or_else(|| stairs.before(x));
        let measure = |left, right| self.ranges.distance(&gaps_between(left, right));
        let (left, right) = (stairs.behind(at, 0), stairs.ahead(at, 0));
        let own = measure(left, right);
        let by_left = measure(stairs.behind(at, 1), newcomer);
        let by_right = measure(newcomer, stairs.ahead(at, 1));
        (left.is_some() & right.is_some() & (own <= by_left) & (own <= by_right)).then_some(own)
    }
}
