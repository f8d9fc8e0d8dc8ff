//! Which of two members is the better parent.

use std::cmp::Ordering;

use super::Fronts;
use crate::error::Error;
use crate::members::Id;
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
}
