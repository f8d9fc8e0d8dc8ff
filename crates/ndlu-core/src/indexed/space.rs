//! The indexed ranking for three objectives or more, where each front has a tree of boxes.
//!
//! Invariant: a front's tree holds exactly its points, or is not built; it is built if the front has
//! more than `SCAN_UP_TO` points.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::box_tree::{BoxTree, Side, Workshop};
use crate::dominance::{Relation, relation};
use crate::ladder::FrontId;
use crate::points::PointId;
use crate::ranked_points::{Location, Opening, RankedPoints};

/// Keeps a long chain of tiny fronts from paying for a tree each.
const SCAN_UP_TO: usize = 4;

/// The trees, by front id.
#[derive(Clone, Debug)]
struct Forest {
    level: Level,
    trees: Vec<BoxTree>,
    workshop: Workshop,
}

impl Forest {
    /// Shows `visit` every point of the front on that side of `vector`, and maybe some others.
    #[inline]
    fn search<T>(
        &self,
        (ranked, front): (&RankedPoints, FrontId),
        (vector, side): (&[f64], Side),
        mut visit: impl FnMut(PointId, Relation) -> ControlFlow<T>,
    ) -> Option<T> {
        let mut compare = |point| visit(point, relation(ranked.points.vector(point), vector));
        match self.trees.get(front as usize) {
            Some(tree) if tree.is_built() => tree.search(self.level, vector, side, compare),
            _ => match ranked.front(front).lone_point_on_axes() {
                Some(point) => compare(point),
                None => ranked.front(front).points().try_for_each(compare),
            },
        }
        .break_value()
    }

    /// A point of the front that dominates or equals `vector`, and which of the two it does.
    #[inline]
    fn cover(
        &self,
        ranked: &RankedPoints,
        front: FrontId,
        vector: &[f64],
    ) -> Option<(PointId, Relation)> {
        self.search(
            (ranked, front),
            (vector, Side::Below),
            |point, relation| match relation {
                Relation::Dominates | Relation::Equal => ControlFlow::Break((point, relation)),
                _ => ControlFlow::Continue(()),
            },
        )
    }

    fn admit(&mut self, ranked: &mut RankedPoints, front: FrontId, point: PointId) {
        ranked.admit(front, point);
        if let Some(tree) = self.trees.get_mut(front as usize)
            && tree.is_built()
        {
            tree.insert(self.level, point, ranked.points.rows(), &mut self.workshop);
        }
    }

    fn release(&mut self, ranked: &mut RankedPoints, front: FrontId, point: PointId) {
        ranked.release(front, point);
        if let Some(tree) = self.trees.get_mut(front as usize)
            && tree.is_built()
        {
            tree.remove(point, &self.workshop);
        }
    }

    /// Builds, rebuilds or drops the front's tree, as its changes call for.
    #[inline]
    fn tend(&mut self, ranked: &RankedPoints, id: FrontId) {
        let front = ranked.front(id);
        if front.len() <= SCAN_UP_TO {
            self.trees.get_mut(id as usize).map(BoxTree::clear);
            return;
        }
        if self.trees.len() <= id as usize {
            self.trees.resize_with(id as usize + 1, BoxTree::default);
        }
        let tree = &mut self.trees[id as usize];
        if tree.is_worn(front.len()) {
            tree.rebuild(front.points(), ranked.points.rows(), &mut self.workshop);
        }
    }
}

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
            forest: Forest {
                level,
                trees: Vec::new(),
                workshop: Workshop::default(),
            },
            moving: Vec::new(),
            displaced: Vec::new(),
            listed: Vec::new(),
        }
    }

    pub(crate) fn look_up(&self, ranked: &RankedPoints, vector: &[f64]) -> Option<PointId> {
        self.narrow(ranked, vector, 0).break_value()
    }

    /// Binary search for the first front that does not dominate the vector, until only `unsettled`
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
            let middle = low + (high - low) / 2;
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
        let mut rank = match self.narrow(ranked, vector, 1) {
            ControlFlow::Break(point) => return Location::Taken(point),
            ControlFlow::Continue(rank) => rank,
        };
        // One walk settles the last front in question and finds what the vector dominates in it.
        while let Some(front) = ranked.ladder.get(rank) {
            let visit = |point, relation| {
                match relation {
                    Relation::Dominates => return ControlFlow::Break(None),
                    Relation::Equal => return ControlFlow::Break(Some(point)),
                    Relation::Dominated => self.displaced.push(point),
                    Relation::Incomparable => {}
                }
                ControlFlow::Continue(())
            };
            match self
                .forest
                .search((ranked, front), (vector, Side::Both), visit)
            {
                Some(Some(point)) => return Location::Taken(point),
                Some(None) => rank += 1,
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
                        self.listed[point as usize] = true;
                        self.displaced.push(point);
                    }
                    ControlFlow::<()>::Continue(())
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
