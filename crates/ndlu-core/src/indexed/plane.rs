//! The indexed ranking for one or two objectives, where a front is a staircase and a cascade hands
//! one run of steps from front to front.

use crate::dominance::Ordinal;
use crate::front::Step;
use crate::points::PointId;
use crate::ranked_points::{Location, Opening, RankedPoints};

#[derive(Clone, Debug, Default)]
pub(crate) struct Plane {
    moving: Vec<Step>,
    displaced: Vec<Step>,
}

impl Plane {
    /// Binary search for the first front that does not dominate the vector.
    #[inline(always)]
    pub(crate) fn locate(ranked: &RankedPoints, vector: &[f64]) -> Location {
        let (x, y) = Step::coordinates(vector);
        let mut low = 0;
        let mut opening = Opening {
            rank: ranked.ladder.len(),
            displaces: false,
            step: None,
        };
        while low < opening.rank {
            let rank = low + (opening.rank - low - 1) / 2;
            let stairs = ranked.front(ranked.ladder.at(rank)).stairs();
            let at = stairs.before(x);
            let left = stairs.behind(at, 0).map_or(Ordinal::BEYOND, |step| step.y);
            let right = stairs.ahead(at, 0);
            if let Some(step) = right.filter(|step| step.x == x && step.y <= y) {
                if step.y == y {
                    return Location::Taken(step.point);
                }
                low = rank + 1;
            } else if left <= y {
                low = rank + 1;
            } else {
                let displaces = right.is_some_and(|step| step.y >= y);
                opening = Opening {
                    rank,
                    displaces,
                    step: Some(at),
                };
            }
        }
        Location::Free(opening)
    }

    /// Puts the point into its front, and pushes down what it dominates.
    ///
    /// A step of the next front is dominated by a run exactly if it is dominated by the run's lower
    /// corner: were it dominated by a step beside the run instead, the run's end would do so too.
    pub(crate) fn settle(
        &mut self,
        ranked: &mut RankedPoints,
        point: PointId,
        opening: Opening,
    ) -> Option<PointId> {
        self.moving.clear();
        self.moving.push(Step::of(point, &ranked.points));
        let (mut rank, mut known) = (opening.rank, opening.step);
        while let (Some(first), Some(last)) = (self.moving.first(), self.moving.last()) {
            let (x, y) = (first.x, last.y);
            let survivors = ranked.ladder.get(rank).filter(|&front| {
                let ends = ranked.front(front).stairs().ends();
                ends.is_some_and(|(first, last)| first.x < x || last.y < y)
            });
            let Some(front) = survivors else {
                if self.moving.len() == 1 && first.point != point && rank == ranked.ladder.len() {
                    return Some(first.point);
                }
                let front = ranked.open(rank);
                let (front, points) = ranked.edit(front);
                front.replace_run(Default::default(), 0, &self.moving, points);
                break;
            };
            let (front, points) = ranked.edit(front);
            let stairs = front.stairs();
            let from = known.take().unwrap_or_else(|| stairs.before(x));
            self.displaced.clear();
            let to = stairs.read_run(from, |step| step.y >= y, &mut self.displaced);
            front.replace_run((from, to), self.displaced.len(), &self.moving, points);
            std::mem::swap(&mut self.moving, &mut self.displaced);
            rank += 1;
        }
        None
    }

    /// Takes the point out, and pulls up what only it held down.
    ///
    /// The steps that rise into a hole are those that neither step beside the hole dominates.
    pub(crate) fn evict(&mut self, ranked: &mut RankedPoints, point: PointId) {
        let mut front = ranked.points.front(point);
        let mut rank = ranked.ladder.rank(front);
        let x = Step::of(point, &ranked.points).x;
        let after = ranked.front(front).stairs().after(x);
        let (mut hole, mut leaving) = ((after.back(), after), 1);
        loop {
            rank += 1;
            self.moving.clear();
            let next = ranked.ladder.get(rank);
            let mut next_hole = hole;
            if let Some(next) = next.filter(|_| leaving < ranked.front(front).len()) {
                let stairs = ranked.front(front).stairs();
                let y = stairs
                    .behind(hole.0, 0)
                    .map_or(Ordinal::BEYOND, |step| step.y);
                let x = stairs
                    .ahead(hole.1, 0)
                    .map_or(Ordinal::BEYOND, |step| step.x);
                let below = ranked.front(next).stairs();
                let from = below.seek(|step| step.y >= y);
                next_hole = (
                    from,
                    below.read_run(from, |step| step.x < x, &mut self.moving),
                );
            }
            let (stairs, points) = ranked.edit(front);
            stairs.replace_run(hole, leaving, &self.moving, points);
            match next {
                Some(next) if !self.moving.is_empty() => {
                    (front, hole, leaving) = (next, next_hole, self.moving.len());
                }
                _ => break,
            }
        }
        ranked.close_if_empty(front);
    }
}
