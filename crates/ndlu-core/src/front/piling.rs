//! When a front of three objectives or more is a [`Pile`], and its changes while it is one.
//!
//! Invariant: the last front is never a pile, since it must tell its most crowded point at each step.

use super::axis::Axis;
use super::pile::Pile;
use super::{Front, Survey};
use crate::points::Points;

/// A pile has at most this many values, which bounds what a distance costs.
const MOST_VALUES: usize = 6144;
/// It also has at most one point in this many, so that a tournament seldom needs a distance.
const LARGEST_SHARE: usize = 4;
/// A front becomes a pile only after some changes in the middle, more the larger it is. So one that
/// keeps becoming the last is not ordered again and again.
const FEWEST_CHANGES: usize = 8;
const POINTS_PER_CHANGE: usize = 8;

impl Front {
    #[inline]
    pub(crate) fn is_pile(&self) -> bool {
        self.pile.is_some()
    }

    /// Makes a pile of the front, or orders it again, as its size calls for. It must not be the last.
    #[inline]
    pub(crate) fn pile_if_due(&mut self, survey: &mut Survey, points: &mut Points) {
        let may_be_pile =
            self.len * self.axes.len() <= MOST_VALUES && self.len * LARGEST_SHARE <= points.len();
        if !may_be_pile {
            self.put_in_order(survey, points);
        } else if !self.is_pile() {
            self.changes_in_the_middle += 1;
            if self.changes_in_the_middle > self.len / POINTS_PER_CHANGE + FEWEST_CHANGES {
                self.pile_up(survey, points);
            }
        }
    }

    #[inline(never)]
    fn pile_up(&mut self, survey: &Survey, points: &mut Points) {
        let mut pile = Box::new(Pile::new(self.axes.len(), survey.level));
        (self.axes[0].points()).for_each(|&point| pile.insert(point, points));
        self.axes.fill_with(Axis::new);
        (self.pile, self.watchlist, self.most_crowded) = (Some(pile), None, None);
    }

    /// Ends a pile, if it is one.
    #[inline]
    pub(crate) fn put_in_order(&mut self, survey: &mut Survey, points: &mut Points) {
        self.changes_in_the_middle = 0;
        if let Some(pile) = self.pile.take() {
            self.admit_pile(&pile, survey, points);
        }
    }

    #[inline(never)]
    fn admit_pile(&mut self, pile: &Pile, survey: &mut Survey, points: &mut Points) {
        for &point in pile.points() {
            self.admit_to_axes(point, survey, points);
        }
    }
}
