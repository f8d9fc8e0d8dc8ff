//! Delete and UpdateDelete.

use super::{Paper, is_dominated_by_any};
use crate::ladder::FrontId;
use crate::points::PointId;
use crate::ranked_points::{Location, RankedPoints};

impl Paper {
    /// Delete: looks the point up, takes it out, and pulls up what only it held down.
    pub(crate) fn evict(&mut self, ranked: &mut RankedPoints, point: PointId) {
        let vector = ranked.points.vector(point);
        let (Location::Taken(_), Some(index)) = self.search(ranked, vector) else {
            unreachable!("a look-up finds every point that is in a front");
        };
        let front = ranked.points.front(point);
        self.lists[front as usize].remove(index);
        ranked.release(front, point);
        self.update_delete(ranked, front);
    }

    /// UpdateDelete: `front` has lost points, so those of the next that it no longer dominates rise.
    fn update_delete(&mut self, ranked: &mut RankedPoints, mut front: FrontId) {
        // When a front is left empty, every later one moves up whole.
        while !ranked.close_if_empty(front) {
            let Some(next) = ranked.ladder.get(ranked.ladder.rank(front) + 1) else {
                return;
            };
            let mut lower = std::mem::take(&mut self.lists[next as usize]);
            let upper = &self.lists[front as usize];
            self.comparisons.add(upper.len() * lower.len());
            let is_free = |point: &mut PointId| !is_dominated_by_any(*point, upper, &ranked.points);
            self.moving.extend(lower.extract_if(.., is_free));
            self.lists[next as usize] = lower;
            if self.moving.is_empty() {
                return;
            }
            for &point in &self.moving {
                ranked.release(next, point);
            }
            self.merge(ranked, front);
            front = next;
        }
    }
}
