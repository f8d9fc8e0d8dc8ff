//! The choice of ranking, and the three things that each one does.

use fearless_simd::Level;

use crate::indexed::{Plane, Space};
use crate::paper::{Paper, Route};
use crate::points::PointId;
use crate::ranked_points::{Location, Opening, RankedPoints};

/// How [`Fronts`](crate::Fronts) finds a vector's front and the members whose rank changes.
///
/// All give the same ranks and distances, to the bit; only the cost differs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ranking {
    /// A logarithmic search over the fronts, with an index inside each. The fastest.
    #[default]
    Indexed,
    /// The paper's linear method: scans the fronts from the first.
    Linear,
    /// The paper's left-balanced dominance tree: binary search over the fronts, rounding the
    /// middle up, and a scan of each front on the way.
    LeftTree,
    /// The paper's right-balanced dominance tree: the same, rounding the middle down.
    RightTree,
}

#[derive(Clone, Debug)]
pub(crate) enum Ranker {
    Plane(Plane),
    Space(Space),
    Paper(Paper),
}

impl Ranker {
    pub(crate) fn new(ranking: Ranking, objectives: usize, level: Level) -> Self {
        match ranking {
            Ranking::Indexed if objectives <= 2 => Self::Plane(Plane::default()),
            Ranking::Indexed => Self::Space(Space::new(level)),
            Ranking::Linear => Self::Paper(Paper::new(Route::Linear)),
            Ranking::LeftTree => Self::Paper(Paper::new(Route::LeftTree)),
            Ranking::RightTree => Self::Paper(Paper::new(Route::RightTree)),
        }
    }

    /// Says where a vector belongs, and remembers what `settle` needs of the search.
    #[inline]
    pub(crate) fn locate(&mut self, ranked: &RankedPoints, vector: &[f64]) -> Location {
        match self {
            Self::Plane(_) => Plane::locate(ranked, vector),
            Self::Space(space) => space.locate(ranked, vector),
            Self::Paper(paper) => paper.locate(ranked, vector),
        }
    }

    /// Puts in a point with the vector last located, at the opening found for it.
    ///
    /// If the cascade ends by pushing a single point out of the last front, that straggler may be
    /// returned and left in no front, because the caller is often about to remove it.
    #[inline]
    #[must_use]
    pub(crate) fn settle(
        &mut self,
        ranked: &mut RankedPoints,
        point: PointId,
        opening: Opening,
    ) -> Option<PointId> {
        match self {
            Self::Plane(plane) => plane.settle(ranked, point, opening),
            Self::Space(space) => space.settle(ranked, point, opening.rank),
            Self::Paper(paper) => {
                paper.settle(ranked, point, opening.rank);
                None
            }
        }
    }

    /// Takes a point out of the fronts.
    #[inline]
    pub(crate) fn evict(&mut self, ranked: &mut RankedPoints, point: PointId) {
        match self {
            Self::Plane(plane) => plane.evict(ranked, point),
            Self::Space(space) => space.evict(ranked, point),
            Self::Paper(paper) => paper.evict(ranked, point),
        }
    }

    pub(crate) fn look_up(&self, ranked: &RankedPoints, vector: &[f64]) -> Option<PointId> {
        match self {
            Self::Plane(_) => Plane::locate(ranked, vector).taken(),
            Self::Space(space) => space.look_up(ranked, vector),
            Self::Paper(paper) => paper.look_up(ranked, vector),
        }
    }
}
