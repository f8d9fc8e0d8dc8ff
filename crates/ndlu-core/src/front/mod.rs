//! One front: its points in each objective's order, which gives their crowding distances.
//!
//! Invariant, between calls: every point of the front is labelled with its id. Unless the front is
//! a pile, each holds the gaps between its neighbours, and `ranges` spans the points. The caller sees
//! to it that no point of a front dominates or equals another.

mod axes;
mod axis;
mod pile;
mod piling;
mod staircase;
mod survey;

pub(crate) use staircase::Step;
pub(crate) use survey::Survey;

use crate::crowding::{CrowdingKey, FrontRanges, Watchlist};
use crate::dominance::lexicographic;
use crate::ladder::FrontId;
use crate::points::{NO_FRONT, PointId, Points};
use crate::sequence::{Cursor, Sequence};

#[derive(Clone, Debug)]
pub(crate) struct Front {
    id: FrontId,
    len: usize,
    ranges: FrontRanges,
    /// The order for one or two objectives; empty for more.
    stairs: Sequence<Step>,
    /// The orders for three objectives or more; none for fewer.
    axes: Box<[axis::Axis]>,
    /// While there is one, it has the points, and the axes are empty.
    pile: Option<Box<pile::Pile>>,
    /// Counted while the front is neither the last nor too large for a pile.
    changes_in_the_middle: usize,
    /// The exclusive or of the ids on the axes or in the pile.
    id_checksum: PointId,
    /// Only a front that has been the last has one.
    watchlist: Option<Box<Watchlist>>,
    /// The answer of `most_crowded`, until the front changes.
    most_crowded: Option<CrowdingKey>,
}

impl Front {
    pub(crate) fn new(id: FrontId, objectives: usize) -> Self {
        let axes = if objectives > 2 { objectives } else { 0 };
        Self {
            id,
            len: 0,
            ranges: FrontRanges::flat(objectives),
            stairs: Sequence::new(),
            axes: vec![axis::Axis::new(); axes].into(),
            pile: None,
            changes_in_the_middle: 0,
            id_checksum: 0,
            watchlist: None,
            most_crowded: None,
        }
    }

    /// The number of points.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The points in lexicographic order, unless the front is a pile.
    pub(crate) fn points(&self) -> impl Iterator<Item = PointId> {
        let marks = self.axes.iter().take(1).flat_map(axis::Axis::points);
        let piled = self.pile.as_ref().map_or(&[][..], |pile| pile.points());
        // Even an empty staircase would cost a cache miss to look at.
        let stairs = self.axes.is_empty().then_some(&self.stairs);
        let steps = stairs.into_iter().flat_map(Sequence::iter);
        steps
            .map(|step| step.point)
            .chain(marks.chain(piled).copied())
    }

    /// The points in lexicographic order.
    pub(crate) fn points_in_order(&self, points: &Points) -> impl Iterator<Item = PointId> {
        let mut sorted = self
            .pile
            .as_ref()
            .map_or(Vec::new(), |pile| pile.points().to_vec());
        sorted.sort_unstable_by(|&a, &b| lexicographic(points.vector(a), points.vector(b)));
        (self.points().take(self.len - sorted.len())).chain(sorted)
    }

    #[inline(always)]
    pub(crate) fn distance(&self, point: PointId, points: &Points) -> f64 {
        self.distances([point], points)[0]
    }

    #[inline(always)]
    pub(crate) fn distances<const N: usize>(&self, of: [PointId; N], points: &Points) -> [f64; N] {
        match &self.pile {
            None => self.ranges.distances(points.all_gaps(), of),
            Some(pile) => of.map(|point| pile.distance(point, points)),
        }
    }

    #[inline]
    pub(crate) fn admit(&mut self, point: PointId, survey: &mut Survey, points: &mut Points) {
        if self.axes.is_empty() {
            return self.admit_to_stairs(point, points);
        }
        points.set_front(point, self.id);
        self.len += 1;
        self.id_checksum ^= point;
        match &mut self.pile {
            Some(pile) => pile.insert(point, points),
            None => self.admit_to_axes(point, survey, points),
        }
    }

    #[inline]
    pub(crate) fn release(&mut self, point: PointId, survey: &mut Survey, points: &mut Points) {
        if self.axes.is_empty() {
            return self.release_from_stairs(point, points);
        }
        points.set_front(point, NO_FRONT);
        self.len -= 1;
        self.id_checksum ^= point;
        match &mut self.pile {
            Some(pile) => pile.remove(point, points),
            None => self.release_from_axes(point, survey, points),
        }
    }

    /// Front after front is the last while a run converges, each larger than the one before. Were
    /// they all to keep their watchlists once closed, memory would not be linear.
    #[inline]
    pub(crate) fn drop_large_buffers(&mut self) {
        self.watchlist.take_if(|watchlist| watchlist.is_large());
    }

    /// Reports that a point has joined, or that its gaps or its owners have changed.
    #[inline]
    pub(crate) fn notice(&mut self, point: PointId, points: &Points) {
        self.most_crowded = None;
        if let Some(watchlist) = &mut self.watchlist {
            watchlist.notice(point, points);
        }
    }

    #[inline]
    pub(crate) fn most_crowded(&mut self, points: &Points) -> Option<CrowdingKey> {
        if self.most_crowded.is_none() {
            self.find_most_crowded(points);
        }
        self.most_crowded
    }

    #[inline(always)]
    pub(crate) fn known_most_crowded(&self) -> Option<PointId> {
        self.most_crowded.map(|key| key.point)
    }

    fn find_most_crowded(&mut self, points: &Points) {
        let mut watchlist = self.watchlist.take().unwrap_or_default();
        let list_all = |all: &mut Vec<PointId>| {
            // In the order of their ids, points come from memory several times as fast.
            if self.len > points.bound() / 4 {
                points.list_front(self.id, all);
            } else {
                self.points().for_each(|point| all.push(point));
            }
        };
        self.most_crowded = watchlist.least(self.id, (list_all, self.len), points, &self.ranges);
        self.watchlist = Some(watchlist);
    }

    /// Whether `vector`, which must fit this front as it is, would be its most crowded point on
    /// joining. May say no when the answer is yes. After a no, it must be the next to join a front.
    ///
    /// Between the extremes a newcomer leaves the ranges alone and narrows only its neighbours'
    /// gaps, and it loses every tie. So it is enough to compare it with those neighbours and with
    /// the point that is most crowded now.
    #[inline]
    pub(crate) fn would_be_most_crowded(
        &mut self,
        vector: &[f64],
        step: Option<Cursor>,
        survey: &mut Survey,
        points: &mut Points,
    ) -> bool {
        if self.axes.is_empty() {
            // The search for the most crowded comes last, as the neighbours often make it needless.
            let own = self.least_of_neighbours_on_stairs(vector, step);
            return own.is_some_and(|own| self.is_no_roomier_than_any(own, points));
        }
        self.would_be_most_crowded_on_axes(vector, survey, points)
    }

    #[inline]
    fn is_no_roomier_than_any(&mut self, distance: f64, points: &Points) -> bool {
        (self.most_crowded(points)).is_some_and(|least| distance <= least.distance)
    }
}
