//! The indexed ranking for three objectives or more: the search for a vector's front, and the
//! cascades. They ask the [`Forest`] which points of a front dominate a vector, or are dominated.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::forest::Forest;
use super::keys::Side;
use crate::dominance::Relation;
use crate::points::PointId;
use crate::ranked_points::{Location, Opening, RankedPoints};

#[derive(Clone, Debug)]
pub(crate) struct Space {
    forest: Forest,
    moving: Vec<PointId>,
    /// After `locate`, what the vector dominates in its front.
    displaced: Vec<PointId>,
    /// By point: whether it is in `displaced` already. All false between calls.
    listed: Vec<bool>,
}

impl Space {
    pub(crate) fn new(level: Level) -> Self {
        Self {
            forest: Forest::new(level),
            moving: Vec::new(),
            displaced: Vec::new(),
            listed: Vec::new(),
        }
    }

    #[cfg(test)]
    pub(crate) fn forgo_sieves(&mut self) {
        self.forest.largest_new_sieve = 0;
    }

    pub(crate) fn look_up(&self, ranked: &RankedPoints, vector: &[f64]) -> Option<PointId> {
        self.narrow(ranked, vector, 0).break_value()
    }

    /// Searches for the first front that does not dominate the vector, until only `unsettled`
    /// fronts are left in question. Continues with the lowest rank left, or breaks with an equal point.
    #[inline]
    fn narrow(
        &self,
        ranked: &RankedPoints,
        vector: &[f64],
        unsettled: usize,
    ) -> ControlFlow<PointId, usize> {
        let (mut low, mut high) = (0, ranked.ladder.len());
        while high - low > unsettled {
            // A child of good parents mostly belongs in an early front.
            let middle = low + (high - low) / 3;
            match self.forest.cover(ranked, ranked.ladder.at(middle), vector) {
                Some((point, Relation::Equal)) => return ControlFlow::Break(point),
                Some(_) => low = middle + 1,
                None => high = middle,
            }
        }
        ControlFlow::Continue(low)
    }

    pub(crate) fn locate(&mut self, ranked: &RankedPoints, vector: &[f64]) -> Location {
        self.displaced.clear();
        let mut rank = match self.narrow(ranked, vector, 2) {
            ControlFlow::Break(point) => return Location::Taken(point),
            ControlFlow::Continue(rank) => rank,
        };
        // One walk tells whether the vector belongs in a front, and finds what it dominates there.
        while let Some(front) = ranked.ladder.get(rank) {
            let mut cover = None;
            self.forest
                .search((ranked, front), (vector, Side::Both), |point, relation| {
                    match relation {
                        Relation::Dominates | Relation::Equal => cover = Some((point, relation)),
                        Relation::Dominated => {
                            self.forest.prefetch_leaver(ranked, point);
                            self.displaced.push(point);
                        }
                        Relation::Incomparable => {}
                    }
                    cover.is_none()
                });
            match cover {
                Some((point, Relation::Equal)) => return Location::Taken(point),
                Some(_) => rank += 1,
                None => break,
            }
        }
        let displaces = !self.displaced.is_empty();
        Location::Free(Opening {
            rank,
            displaces,
            step: None,
        })
    }

    /// Puts the point last located into the front of `rank`, and pushes down what it dominates.
    pub(crate) fn settle(
        &mut self,
        ranked: &mut RankedPoints,
        point: PointId,
        mut rank: usize,
    ) -> Option<PointId> {
        self.moving.clear();
        self.moving.push(point);
        loop {
            let front = match ranked.ladder.get(rank) {
                Some(front) if self.displaced.len() < ranked.front(front).len() => front,
                _ => {
                    self.displaced.clear();
                    ranked.open(rank)
                }
            };
            for &point in &self.displaced {
                self.forest.release(ranked, front, point);
            }
            for &point in &self.moving {
                self.forest.admit(ranked, front, point);
            }
            self.forest.tend(ranked, front);
            ranked.pile_if_due(front);
            if self.displaced.is_empty() {
                return None;
            }
            rank += 1;
            if self.displaced.len() == 1 && rank == ranked.ladder.len() {
                return self.displaced.pop();
            }
            std::mem::swap(&mut self.moving, &mut self.displaced);
            self.list_dominated(ranked, rank);
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch_leaver(&self, ranked: &RankedPoints, point: PointId) {
        self.forest.prefetch_leaver(ranked, point);
    }

    /// Takes the point out, and pulls up what only it held down.
    pub(crate) fn evict(&mut self, ranked: &mut RankedPoints, point: PointId) {
        let mut front = ranked.points.front(point);
        let mut rank = ranked.ladder.rank(front);
        self.forest.release(ranked, front, point);
        self.moving.clear();
        self.moving.push(point);
        loop {
            self.forest.tend(ranked, front);
            if ranked.close_if_empty(front) {
                return;
            }
            rank += 1;
            self.list_dominated(ranked, rank);
            let forest = &self.forest;
            let is_free = |&point: &PointId| {
                forest
                    .cover(ranked, front, ranked.points.vector(point))
                    .is_none()
            };
            self.displaced.retain(is_free);
            if self.displaced.is_empty() {
                return;
            }
            let next = ranked.ladder.at(rank);
            for &point in &self.displaced {
                self.forest.release(ranked, next, point);
                self.forest.admit(ranked, front, point);
            }
            self.forest.tend(ranked, front);
            ranked.pile_if_due(front);
            std::mem::swap(&mut self.moving, &mut self.displaced);
            front = next;
        }
    }

    /// Sets `displaced` to the points of that rank which one of `moving` dominates.
    fn list_dominated(&mut self, ranked: &RankedPoints, rank: usize) {
        self.displaced.clear();
        let Some(front) = ranked.ladder.get(rank) else {
            return;
        };
        self.listed.resize(ranked.points.bound(), false);
        for &mover in &self.moving {
            let vector = ranked.points.vector(mover);
            self.forest
                .search((ranked, front), (vector, Side::Above), |point, relation| {
                    if relation == Relation::Dominated && !self.listed[point as usize] {
                        self.forest.prefetch_leaver(ranked, point);
                        self.listed[point as usize] = true;
                        self.displaced.push(point);
                    }
                    true
                });
            if self.displaced.len() == ranked.front(front).len() {
                break;
            }
        }
        for &point in &self.displaced {
            self.listed[point as usize] = false;
        }
    }
}
