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

impl Paper {
    /// With the location comes the index, along that front's list, of the first point that the
    /// vector equals or dominates.
    pub(super) fn search(
        &self,
        ranked: &RankedPoints,
        vector: &[f64],
    ) -> (Location, Option<usize>) {
        let (mut min, mut end) = (0, ranked.ladder.len());
        // Of the paper's CmpFront only this is needed: the verdict of the front at `end`.
        let mut first_dominated: Option<usize> = None;
        let mut comparisons = 0;
        let found = loop {
            if min == end {
                let opening = Opening {
                    rank: end,
                    displaces: first_dominated.is_some(),
                    step: None,
                };
                break (Location::Free(opening), first_dominated);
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
                    break (Location::Taken(list[index]), Some(index));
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
        self.search(ranked, vector).0.taken()
    }

    pub(crate) fn locate(&mut self, ranked: &RankedPoints, vector: &[f64]) -> Location {
        let (location, index) = self.search(ranked, vector);
        self.first_dominated = index;
        location
    }
}
