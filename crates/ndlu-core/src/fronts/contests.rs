//! Which of two members is the better parent.

use std::cmp::Ordering;

use super::Fronts;
use crate::error::Error;
use crate::members::{Id, Slot};
use crate::ranked_points::RankedPoints;

impl Fronts {
    /// NSGA-II's crowded comparison: `Less` if `a` is the better, by lower rank and then by larger
    /// crowding distance.
    ///
    /// # Errors
    ///
    /// If either id is stale.
    #[inline(always)]
    pub fn compare(&self, a: Id, b: Id) -> Result<Ordering, Error> {
        let RankedPoints { points, ladder, .. } = &self.ranked;
        let (point_a, point_b) = (self.members.point(a)?, self.members.point(b)?);
        // With one front, as for most of a run, two cache misses are saved.
        let (front_a, front_b) = match ladder.len() {
            1 => (ladder.first(), ladder.first()),
            _ => (points.front(point_a), points.front(point_b)),
        };
        Ok(if front_a == front_b {
            // Distances are not negative, so their bits order as they do.
            let bits = |id, distance: f64| {
                if self.members.is_copy(id) {
                    0
                } else {
                    distance.to_bits()
                }
            };
            let [of_a, of_b] = self
                .ranked
                .front(front_a)
                .distances([point_a, point_b], points);
            bits(b, of_b).cmp(&bits(a, of_a))
        } else {
            ladder.rung(front_a).cmp(&ladder.rung(front_b))
        })
    }

    /// For each of two pairs, whether [`compare`](Self::compare) puts its second member first.
    #[doc(hidden)]
    #[inline(always)]
    pub fn are_seconds_better(&self, pairs: [[Id; 2]; 2]) -> Result<[bool; 2], Error> {
        let RankedPoints { points, ladder, .. } = &self.ranked;
        // For most of a run there is one front and no copy, and then the distances alone decide.
        if ladder.len() > 1 || self.copies() > 0 {
            let mut answers = [false; 2];
            for (answer, [a, b]) in answers.iter_mut().zip(pairs) {
                *answer = self.compare(a, b)?.is_gt();
            }
            return Ok(answers);
        }
        let ([[a, b], [c, d]], point) = (pairs, |id| self.members.point(id));
        let four = [point(a)?, point(b)?, point(c)?, point(d)?];
        let [a, b, c, d] = self.ranked.front(ladder.first()).distances(four, points);
        Ok([b > a, d > c])
    }

    /// Has what leads from an id to its member fetched into the cache.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_id(&self, id: Id) {
        self.members.prefetch(id.index() as Slot);
    }

    /// Has the rest of what [`compare`](Self::compare) reads of a member fetched into the cache.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_distance(&self, id: Id) {
        if let Ok(point) = self.members.point(id) {
            self.ranked
                .points
                .prefetch(point, self.ranked.ladder.len() > 1);
        }
    }
}
