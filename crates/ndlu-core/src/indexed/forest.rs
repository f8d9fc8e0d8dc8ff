//! The indexes of the fronts: none for a tiny front, a sieve for one of moderate size, and a tree
//! of boxes for the rest.
//!
//! Invariant: an index that is built holds exactly its front's points, and a front has at most one.
//! After `tend`, it has one if it has more than `SCAN_UP_TO` points.

use fearless_simd::Level;

use super::box_tree::{BoxTree, Workshop};
use super::keys::Side;
use super::sieve::Sieve;
use crate::dominance::{Relation, relation};
use crate::ladder::FrontId;
use crate::points::PointId;
use crate::prefetch::prefetch_ends;
use crate::ranked_points::RankedPoints;

/// Keeps a long chain of tiny fronts from paying for an index each.
const SCAN_UP_TO: usize = 4;

#[derive(Clone, Debug, Default)]
struct Index {
    sieve: Sieve,
    tree: BoxTree,
}

#[derive(Clone, Debug)]
pub(super) struct Forest {
    level: Level,
    /// Only tests lower it, to have small fronts in trees.
    pub(super) largest_new_sieve: usize,
    /// By front id.
    indexes: Vec<Index>,
    workshop: Workshop,
    /// By point: its lane in its front's sieve.
    lanes: Vec<u16>,
}

impl Forest {
    pub(super) fn new(level: Level) -> Self {
        Self {
            level,
            largest_new_sieve: Sieve::BUILT_UP_TO,
            indexes: Vec::new(),
            workshop: Workshop::default(),
            lanes: Vec::new(),
        }
    }

    /// Shows `visit` every point of the front on that side of `vector`, and maybe some others, with
    /// how each stands to it, until that returns false.
    #[inline]
    pub(super) fn search(
        &self,
        (ranked, front): (&RankedPoints, FrontId),
        (vector, side): (&[f64], Side),
        mut visit: impl FnMut(PointId, Relation) -> bool,
    ) {
        let points = ranked.points.rows();
        let mut compare = |point| visit(point, relation(points.vector(point), vector));
        match self.indexes.get(front as usize) {
            Some(Index { sieve, .. }) if sieve.is_built() => {
                sieve.search(self.level, vector, side, compare);
            }
            Some(Index { tree, .. }) if tree.is_built() => {
                tree.search(self.level, (vector, side), points, &mut visit);
            }
            _ => {
                match ranked.front(front).lone_point_on_axes() {
                    Some(point) => compare(point),
                    None => ranked.front(front).points().all(compare),
                };
            }
        }
    }

    /// A point of the front that dominates or equals `vector`, and which of the two it does.
    #[inline]
    pub(super) fn cover(
        &self,
        ranked: &RankedPoints,
        front: FrontId,
        vector: &[f64],
    ) -> Option<(PointId, Relation)> {
        let mut found = None;
        self.search((ranked, front), (vector, Side::Below), |point, relation| {
            if matches!(relation, Relation::Dominates | Relation::Equal) {
                found = Some((point, relation));
            }
            found.is_none()
        });
        found
    }

    /// Has what [`release`](Self::release) reads first fetched into the cache.
    #[inline(always)]
    pub(super) fn prefetch_leaver(&self, ranked: &RankedPoints, point: PointId) {
        prefetch_ends(ranked.points.vector(point));
        self.workshop.prefetch_home(point);
    }

    pub(super) fn admit(&mut self, ranked: &mut RankedPoints, front: FrontId, point: PointId) {
        ranked.admit(front, point);
        match self.indexes.get_mut(front as usize) {
            Some(Index { sieve, .. }) if sieve.is_built() => {
                sieve.insert(point, ranked.points.rows(), &mut self.lanes);
            }
            Some(Index { tree, .. }) if tree.is_built() => {
                tree.insert(self.level, point, ranked.points.rows(), &mut self.workshop);
            }
            _ => {}
        }
    }

    pub(super) fn release(&mut self, ranked: &mut RankedPoints, front: FrontId, point: PointId) {
        match self.indexes.get_mut(front as usize) {
            Some(Index { sieve, .. }) if sieve.is_built() => sieve.remove(point, &mut self.lanes),
            Some(Index { tree, .. }) if tree.is_built() => tree.remove(point, &self.workshop),
            _ => {}
        }
        ranked.release(front, point);
    }

    /// Builds, rebuilds or drops the front's index, as its changes call for.
    #[inline]
    pub(super) fn tend(&mut self, ranked: &RankedPoints, id: FrontId) {
        let len = ranked.front(id).len();
        let is_due = match self.indexes.get(id as usize) {
            Some(Index { sieve, .. }) if sieve.is_built() => len <= SCAN_UP_TO || sieve.is_worn(),
            Some(Index { tree, .. }) if tree.is_built() => len <= SCAN_UP_TO || tree.is_worn(len),
            _ => len > SCAN_UP_TO,
        };
        if is_due {
            self.renew(ranked, id);
        }
    }

    #[inline(never)]
    fn renew(&mut self, ranked: &RankedPoints, id: FrontId) {
        if self.indexes.len() <= id as usize {
            self.indexes.resize_with(id as usize + 1, Index::default);
        }
        let (front, rows) = (ranked.front(id), ranked.points.rows());
        let Index { sieve, tree } = &mut self.indexes[id as usize];
        sieve.clear();
        if (SCAN_UP_TO + 1..=self.largest_new_sieve).contains(&front.len()) {
            sieve.rebuild(front.points(), rows, &mut self.lanes);
            if !sieve.serves(self.level, rows) {
                sieve.clear();
            }
        }
        if sieve.is_built() || front.len() <= SCAN_UP_TO {
            tree.clear();
        } else {
            tree.rebuild(front.points(), rows, &mut self.workshop);
        }
    }
}
