//! Finds a vector's front: the loop of InsertLinear, InsertTree_Left, InsertTree_Right and LookUp.
//!
//! All four scan a front until the first point that is comparable with the vector, then go to the
//! later fronts if that point dominates it and to the earlier ones otherwise. They differ only in
//! which of the fronts in question they scan next.

use super::Paper;
use crate::dominance::{Relation, relation};
use crate::points::PointId;
use crate::ranked_points::{Location, Opening, RankedPoints};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Route {
    Linear,
    LeftTree,
    RightTree,
}

impl Route {
    /// The front to scan among the ranks `min..=max`.
    fn next(self, min: usize, max: usize) -> usize {
        match self {
            Self::Linear => min,
            Self::LeftTree => (min + max).div_ceil(2),
            Self::RightTree => (min + max) / 2,
        }
    }
}

/// The outcome of a search. An index counts along the front's list.
pub(super) enum Found {
    Equal {
        point: PointId,
        index: usize,
    },
    Rank {
        rank: usize,
        first_dominated: Option<usize>,
    },
}

impl Paper {
    pub(super) fn search(&self, ranked: &RankedPoints, vector: &[f64]) -> Found {
        let (mut min, mut end) = (0, ranked.ladder.len());
        // Of the paper's CmpFront only this is needed: the verdict of the front at `end`.
        let mut first_dominated = None;
        let mut comparisons = 0;
        let found = loop {
            if min == end {
                break Found::Rank {
                    rank: end,
                    first_dominated,
                };
            }
            let mid = self.route.next(min, end - 1);
            let list = &self.lists[ranked.ladder.at(mid) as usize];
            let verdict = list
                .iter()
                .map(|&point| relation(vector, ranked.points.vector(point)))
                .enumerate()
                .find(|&(_, relation)| relation != Relation::Incomparable);
            comparisons += verdict.map_or(list.len(), |(index, _)| index + 1);
            match verdict {
                Some((index, Relation::Equal)) => {
                    break Found::Equal {
                        point: list[index],
                        index,
                    };
                }
                Some((_, Relation::Dominated)) => min = mid + 1,
                _ => (end, first_dominated) = (mid, verdict.map(|(index, _)| index)),
            }
        };
        self.comparisons.add(comparisons);
        found
    }

    /// LookUp.
    pub(crate) fn look_up(&self, ranked: &RankedPoints, vector: &[f64]) -> Option<PointId> {
        match self.search(ranked, vector) {
            Found::Equal { point, .. } => Some(point),
            Found::Rank { .. } => None,
        }
    }

    pub(crate) fn locate(&mut self, ranked: &RankedPoints, vector: &[f64]) -> Location {
        match self.search(ranked, vector) {
            Found::Equal { point, .. } => Location::Taken(point),
            Found::Rank {
                rank,
                first_dominated,
            } => {
                self.first_dominated = first_dominated;
                let displaces = first_dominated.is_some();
                Location::Free(Opening {
                    rank,
                    displaces,
                    step: None,
                })
            }
        }
    }
}
