//! Delete and UpdateDelete.

use super::search::Found;
use super::{Paper, is_dominated_by_any};
use crate::ladder::FrontId;
use crate::points::PointId;
use crate::strata::Strata;

impl Paper {
    /// Delete: looks the point up, takes it out, and pulls up what only it held down.
    pub(crate) fn evict(&mut self, strata: &mut Strata, point: PointId) {
        let Found::Equal { index, .. } = self.search(strata, strata.points.vector(point)) else {
            unreachable!("a look-up finds every point that is in a front");
        };
        let front = strata.points.front(point);
        self.lists[front as usize].remove(index);
        strata.release(front, point);
        self.update_delete(strata, front);
    }

    /// UpdateDelete: `front` has lost points, so those of the next that it no longer dominates rise.
    fn update_delete(&mut self, strata: &mut Strata, mut front: FrontId) {
        // When a front is left empty, every later one moves up whole.
        while !strata.close_if_empty(front) {
            let Some(next) = strata.ladder.get(strata.ladder.rank(front) + 1) else {
                return;
            };
            let mut lower = std::mem::take(&mut self.lists[next as usize]);
            let upper = &self.lists[front as usize];
            self.comparisons.add(upper.len() * lower.len());
            let is_free = |point: &mut PointId| !is_dominated_by_any(*point, upper, &strata.points);
            self.moving.extend(lower.extract_if(.., is_free));
            self.lists[next as usize] = lower;
            if self.moving.is_empty() {
                return;
            }
            for &point in &self.moving {
                strata.release(next, point);
            }
            self.merge(strata, front);
            front = next;
        }
    }
}
