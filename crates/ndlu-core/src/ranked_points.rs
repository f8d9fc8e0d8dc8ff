//! What every ranking works on: the points, and the fronts in their order.

use fearless_simd::Level;

use crate::front::{Front, Survey};
use crate::ladder::{FrontId, Ladder};
use crate::points::{PointId, Points};
use crate::sequence::Cursor;

/// Where a vector belongs.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Location {
    /// With the equal point.
    Taken(PointId),
    Free(Opening),
}

impl Location {
    pub(crate) fn taken(self) -> Option<PointId> {
        match self {
            Self::Taken(point) => Some(point),
            Self::Free(_) => None,
        }
    }
}

/// Where a vector that no point equals belongs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    /// May be one past the last.
    pub(crate) rank: usize,
    /// Whether it dominates a point of that front.
    pub(crate) displaces: bool,
    /// Its place on that front's staircase, if the search came by it.
    pub(crate) step: Option<Cursor>,
}

#[derive(Clone, Debug)]
pub(crate) struct RankedPoints {
    pub(crate) points: Points,
    pub(crate) ladder: Ladder,
    /// By id. A closed front is empty, and keeps its small buffers for the next to open.
    pub(crate) fronts: Vec<Front>,
    survey: Survey,
}

impl RankedPoints {
    pub(crate) fn new(objectives: usize, level: Level) -> Self {
        Self {
            points: Points::new(objectives),
            ladder: Ladder::new(),
            fronts: Vec::new(),
            survey: Survey::new(objectives, level),
        }
    }

    #[inline]
    pub(crate) fn front(&self, front: FrontId) -> &Front {
        &self.fronts[front as usize]
    }

    /// A front and the points, to change together.
    #[inline]
    pub(crate) fn edit(&mut self, front: FrontId) -> (&mut Front, &mut Points) {
        (&mut self.fronts[front as usize], &mut self.points)
    }

    /// The points of a rank in lexicographic order; none if there is no such rank.
    pub(crate) fn points_at(&self, rank: usize) -> impl Iterator<Item = PointId> {
        let front = self.ladder.get(rank).into_iter();
        front.flat_map(|front| self.front(front).points_in_order(&self.points))
    }

    /// Whether a newcomer at this location would be the most crowded member of the last front, and
    /// would move no other. May say no when the answer is yes.
    #[inline]
    pub(crate) fn would_drop(&mut self, vector: &[f64], location: Location) -> bool {
        match location {
            Location::Taken(point) => self.ladder.last() == Some(self.points.front(point)),
            Location::Free(Opening { rank, .. }) if rank == self.ladder.len() => true,
            Location::Free(it) if it.rank + 1 == self.ladder.len() && !it.displaces => {
                let front = &mut self.fronts[self.ladder.at(it.rank) as usize];
                front.would_be_most_crowded(vector, it.step, &mut self.survey, &mut self.points)
            }
            Location::Free(_) => false,
        }
    }

    /// The most crowded point of the last front, if that is known. It mostly still is after the
    /// next insertion.
    #[inline(always)]
    pub(crate) fn likely_leaver(&self) -> Option<PointId> {
        self.front(self.ladder.last()?).known_most_crowded()
    }

    /// Opens an empty front at `rank`, which moves the later ones down.
    #[inline]
    pub(crate) fn open(&mut self, rank: usize) -> FrontId {
        let front = self.ladder.open(rank);
        if front as usize == self.fronts.len() {
            self.fronts
                .push(Front::new(front, self.points.objectives()));
        }
        front
    }

    /// Closes the front if it is empty, which moves the later ones up.
    #[inline]
    pub(crate) fn close_if_empty(&mut self, front: FrontId) -> bool {
        let is_empty = self.front(front).len() == 0;
        if is_empty {
            self.ladder.close(front);
            self.fronts[front as usize].drop_large_buffers();
            for front in [Some(front), self.ladder.last()].into_iter().flatten() {
                self.fronts[front as usize].put_in_order(&mut self.survey, &mut self.points);
            }
        }
        is_empty
    }

    /// Lets a front of three objectives or more that has changed become a pile, or cease to be one.
    #[inline]
    pub(crate) fn pile_if_due(&mut self, id: FrontId) {
        let front = &mut self.fronts[id as usize];
        if self.ladder.last() == Some(id) {
            front.put_in_order(&mut self.survey, &mut self.points);
        } else {
            front.pile_if_due(&mut self.survey, &mut self.points);
        }
    }

    /// Makes a straggler the last front.
    pub(crate) fn append(&mut self, point: PointId) {
        let front = self.open(self.ladder.len());
        self.admit(front, point);
    }

    #[inline]
    pub(crate) fn admit(&mut self, front: FrontId, point: PointId) {
        self.fronts[front as usize].admit(point, &mut self.survey, &mut self.points);
    }

    #[inline]
    pub(crate) fn release(&mut self, front: FrontId, point: PointId) {
        self.fronts[front as usize].release(point, &mut self.survey, &mut self.points);
    }
}
