//! Finds the most crowded point of a front without looking at every point.
//!
//! A heap holds the points at or below a threshold, measured by the ranges that the front had when
//! the heap was built.
//!
//! Invariant, while there is a threshold: every point of the front whose key under those
//! ranges is at or below the threshold has an entry at or below that key, in the heap or among
//! the recent ones. So only a fall in key needs reporting; an entry that has become too low, or
//! whose point has left, is put right when it comes to the top.
//!
//! When the ranges have moved, old distances still bound the true ones from below, and only the
//! entries that the bound cannot rule out are measured again. The heap is rebuilt once that extra
//! work has cost as much as a rebuild. No bound rules out a tie, so if those were the cost, [`Ties`]
//! takes over for a while; and if new heaps keep failing all the same, plain scans do.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::FrontRanges;
use super::ties::Ties;
use crate::ladder::FrontId;
use crate::points::{NO_POINT, PointId, Points};

/// Up to this many points, looking at all of them is cheaper than a heap.
const SCAN_UP_TO: usize = 12;
/// Room for more entries than this is worth giving back.
const LARGE: usize = 256;
/// One point in this many is on a new list, or fewer.
const WATCHED_SHARE: usize = 12;
/// The threshold of a new list is chosen from at most this many points.
const SAMPLE: usize = 256;
/// At most this many of that sample are below it, since a long list is dear to keep in order.
const MOST_WATCHED: usize = 5;
/// What measuring an entry again costs, in units of a rebuild's cost per point.
const REMEASURE_COST: usize = 4;

/// A list that answers fewer searches than this was not worth building.
const WORTHWHILE_SEARCHES: usize = 4;
/// The most plain scans between two tries of a list.
const LONGEST_PAUSE: usize = 63;

/// The distance that stands for a point with copies, since those go before anything else.
const HAS_COPIES: f64 = -1.0;

/// A point's place in the queue for removal: the least goes first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrowdingKey {
    pub(crate) distance: f64,
    birth: u64,
    pub(crate) point: PointId,
}

impl CrowdingKey {
    #[inline(always)]
    pub(super) fn of(point: PointId, points: &Points, ranges: &FrontRanges) -> Self {
        Self::measured(point, ranges.distance(points.gaps(point)), points)
    }

    #[inline(always)]
    fn measured(point: PointId, distance: f64, points: &Points) -> Self {
        let owners = points.owners(point);
        Self {
            distance: match owners.copies {
                0 => distance,
                _ => HAS_COPIES,
            },
            birth: owners.newest_birth,
            point,
        }
    }

    /// By distance, then newest first. The bits order as the values do, given one negative value.
    #[inline]
    fn key(&self) -> i128 {
        i128::from(self.distance.to_bits().cast_signed()) << 64 | i128::from(!self.birth)
    }
}

impl Ord for CrowdingKey {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for CrowdingKey {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for CrowdingKey {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for CrowdingKey {}

#[derive(Clone, Debug, Default)]
pub(crate) struct Watchlist {
    threshold: Option<CrowdingKey>,
    ranges: FrontRanges,
    heap: BinaryHeap<Reverse<CrowdingKey>>,
    /// Entries since the last search began. Most fall only until the next removal, so they wait
    /// here and enter the heap if they are still low after it.
    recent: Vec<CrowdingKey>,
    /// How many of `recent` the last search saw.
    searched: usize,
    set_aside: Vec<Reverse<CrowdingKey>>,
    /// Room for the front's points, when all must be looked at.
    all: Vec<PointId>,
    /// The number of entries at which starting afresh is cheaper than going on.
    capacity: usize,
    /// What is left to spend on measuring entries again.
    budget: usize,
    answers: usize,
    pause: usize,
    scans_left: usize,
    /// Only while there is no threshold.
    ties: Option<Ties>,
}

impl Watchlist {
    #[inline]
    pub(crate) fn is_watching(&self) -> bool {
        self.threshold.is_some() || self.ties.is_some()
    }

    #[inline]
    pub(crate) fn is_large(&self) -> bool {
        self.heap.capacity().max(self.all.capacity()) > LARGE || self.ties.is_some()
    }

    /// Reports a point that has joined the front, or whose key may have fallen.
    #[inline]
    pub(crate) fn notice(&mut self, point: PointId, points: &Points) {
        let Some(threshold) = self.threshold else {
            self.ties.take_if(|ties| !ties.file(point, points));
            return;
        };
        let key = CrowdingKey::of(point, points, &self.ranges);
        if key <= threshold {
            self.recent.push(key);
            self.give_up_if_full();
        }
    }

    /// As [`notice`](Self::notice), for pairs of points of which only the gaps have changed. Most
    /// are far above the threshold, and this tells so without the cache miss of reading their
    /// owners.
    #[inline(always)]
    pub(crate) fn notice_narrowed(
        &mut self,
        narrowed: impl IntoIterator<Item = [PointId; 2]>,
        points: &Points,
    ) {
        let Some(threshold) = self.threshold else {
            let present = narrowed
                .into_iter()
                .flatten()
                .filter(|&point| point != NO_POINT);
            return present.for_each(|point| self.notice(point, points));
        };
        self.ranges.all_distances(
            points.all_gaps(),
            narrowed,
            #[inline(always)]
            |point, distance| {
                if distance <= threshold.distance {
                    self.recent
                        .push(CrowdingKey::measured(point, distance, points));
                }
                true
            },
        );
        self.give_up_if_full();
    }

    #[inline]
    fn give_up_if_full(&mut self) {
        if self.heap.len() + self.recent.len() > self.capacity {
            self.threshold = None;
        }
    }

    /// The least key in `front`, whose `len` points `list_all` puts into an empty list.
    #[inline]
    pub(crate) fn least(
        &mut self,
        front: FrontId,
        (list_all, len): (impl FnOnce(&mut Vec<PointId>), usize),
        points: &Points,
        ranges: &FrontRanges,
    ) -> Option<CrowdingKey> {
        if len <= SCAN_UP_TO {
            (self.threshold, self.ties) = (None, None);
        }
        if let Some(ties) = &mut self.ties {
            match ties.least(front, points, ranges) {
                None => self.ties = None,
                least => return least,
            }
        }
        if self.threshold.is_some() {
            if let Some(least) = self.search(front, points, ranges) {
                self.answers += 1;
                return Some(least);
            }
            self.threshold = None;
            self.pause = match self.answers {
                ..WORTHWHILE_SEARCHES => (2 * self.pause + 1).min(LONGEST_PAUSE),
                _ => 0,
            };
            self.scans_left = self.pause;
            self.ties = self.has_met_ties().then(|| Ties::new(len));
        }
        self.all.clear();
        list_all(&mut self.all);
        self.look_at_all(points, ranges)
    }

    /// Scans the points, and makes of them a new list, or the classes of new ties, if one is due.
    #[inline(never)]
    fn look_at_all(&mut self, points: &Points, ranges: &FrontRanges) -> Option<CrowdingKey> {
        if self.ties.is_some() {
            (self.ties).take_if(|ties| !self.all.iter().all(|&point| ties.file(point, points)));
        } else if self.all.len() > SCAN_UP_TO {
            match self.scans_left.checked_sub(1) {
                Some(left) => self.scans_left = left,
                None => return self.rebuild(points, ranges),
            }
        }
        let all = self.all.iter();
        all.map(|&point| CrowdingKey::of(point, points, ranges))
            .min()
    }

    /// Whether the search that has just failed was mostly measuring ties.
    fn has_met_ties(&self) -> bool {
        let pairs = self.set_aside.windows(2);
        let ties = pairs.filter(|pair| pair[0].0.distance == pair[1].0.distance);
        ties.count() > SCAN_UP_TO.max(self.set_aside.len() / 2)
    }

    /// `None` if the list cannot tell.
    fn search(
        &mut self,
        front: FrontId,
        points: &Points,
        ranges: &FrontRanges,
    ) -> Option<CrowdingKey> {
        let threshold = self.threshold?;
        self.file_searched(front, points, threshold);
        if self.ranges != *ranges {
            return self.search_rescaled(front, points, ranges, threshold);
        }
        let present = self
            .recent
            .iter()
            .filter(|entry| points.front(entry.point) == front);
        let recent = present.map(|entry| CrowdingKey::of(entry.point, points, ranges));
        let mut least = recent.min().filter(|&least| least <= threshold);
        while let Some(&Reverse(top)) = self.heap.peek()
            && least.is_none_or(|least| top < least)
        {
            let now = self.refreshed(top, front, points, threshold);
            if now == Some(top) {
                least = now;
            } else {
                self.heap.pop();
                self.heap.extend(now.map(Reverse));
            }
        }
        least
    }

    fn search_rescaled(
        &mut self,
        front: FrontId,
        points: &Points,
        ranges: &FrontRanges,
        threshold: CrowdingKey,
    ) -> Option<CrowdingKey> {
        let mut factor = f64::INFINITY;
        for (then, &now) in self.ranges.spans().iter().zip(ranges.spans()) {
            factor = factor.min(then.rescaling_to(now)?);
        }
        // The margins cover rounding in both sums, and underflow.
        factor *= 1.0 - 4.0 * (ranges.spans().len() + 2) as f64 * f64::EPSILON;
        let rules_out = |least: &CrowdingKey, entry: CrowdingKey| {
            if least.distance == HAS_COPIES {
                *least <= entry
            } else {
                least.distance < entry.distance * factor - f64::MIN_POSITIVE
            }
        };

        let present = self
            .recent
            .iter()
            .filter(|entry| points.front(entry.point) == front);
        let recent = present.map(|entry| CrowdingKey::of(entry.point, points, ranges));
        let mut least = recent.min();
        while let Some(&Reverse(top)) = self.heap.peek()
            && !least.is_some_and(|least| rules_out(&least, top))
        {
            self.budget = self.budget.checked_sub(REMEASURE_COST)?;
            self.heap.pop();
            if let Some(entry) = self.refreshed(top, front, points, threshold) {
                let now = CrowdingKey::of(top.point, points, ranges);
                least = Some(least.map_or(now, |least| least.min(now)));
                self.set_aside.push(Reverse(entry));
            }
        }
        let least = least.filter(|least| rules_out(least, threshold))?;
        self.heap.extend(self.set_aside.drain(..));
        Some(least)
    }

    /// Moves to the heap those recent entries that have outlived a search and are still low.
    #[inline]
    fn file_searched(&mut self, front: FrontId, points: &Points, threshold: CrowdingKey) {
        for index in 0..self.searched {
            if let Some(entry) = self.refreshed(self.recent[index], front, points, threshold) {
                self.heap.push(Reverse(entry));
            }
        }
        self.recent.drain(..self.searched);
        self.searched = self.recent.len();
    }

    /// The entry as it should be now, if its point still belongs on the list.
    #[inline]
    fn refreshed(
        &self,
        entry: CrowdingKey,
        front: FrontId,
        points: &Points,
        threshold: CrowdingKey,
    ) -> Option<CrowdingKey> {
        (points.front(entry.point) == front)
            .then(|| CrowdingKey::of(entry.point, points, &self.ranges))
            .filter(|&now| now <= threshold)
    }

    fn rebuild(&mut self, points: &Points, ranges: &FrontRanges) -> Option<CrowdingKey> {
        let mut entries = std::mem::take(&mut self.heap).into_vec();
        entries.clear();
        let sample = self.all.iter().step_by(self.all.len().div_ceil(SAMPLE));
        entries.extend(sample.map(|&point| Reverse(CrowdingKey::of(point, points, ranges))));
        let watched = (entries.len() / WATCHED_SHARE).min(MOST_WATCHED);
        let (_, &mut Reverse(threshold), _) =
            entries.select_nth_unstable_by_key(watched, |it| it.0);
        if entries.len() == self.all.len() {
            entries.truncate(watched + 1);
        } else {
            entries.clear();
            let all = self.all.iter().map(|&point| [point]);
            ranges.all_distances(
                points.all_gaps(),
                all,
                #[inline(always)]
                |point, distance| {
                    let key = CrowdingKey::measured(point, distance, points);
                    if key <= threshold {
                        entries.push(Reverse(key));
                    }
                    true
                },
            );
        }
        (self.threshold, self.capacity) = (Some(threshold), self.all.len());
        self.heap = entries.into();
        self.ranges.clone_from(ranges);
        self.recent.clear();
        self.set_aside.clear();
        (self.searched, self.answers, self.budget) = (0, 0, self.capacity);
        self.heap.peek().map(|entry| entry.0)
    }
}
