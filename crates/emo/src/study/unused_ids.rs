//! The ids that an adopted log has skipped, for later candidates to take.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A set of ids, as ranges that are sorted, disjoint and not empty. A log that has lost its start
/// leaves one range, however long.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct UnusedIds(Vec<Range<u64>>);

impl UnusedIds {
    #[inline]
    pub(super) fn len(&self) -> u64 {
        self.0.iter().map(|ids| ids.end - ids.start).sum()
    }

    #[inline]
    pub(super) fn first(&self) -> Option<u64> {
        self.0.first().map(|ids| ids.start)
    }

    pub(super) fn contains(&self, id: u64) -> bool {
        (self.0.get(self.index(id))).is_some_and(|ids| ids.contains(&id))
    }

    /// Adds `ids`, none of which is in the set.
    #[inline(always)]
    pub(super) fn insert(&mut self, ids: Range<u64>) {
        if !ids.is_empty() {
            self.0.insert(self.index(ids.start), ids);
        }
    }

    /// Removes `id`, which is in the set.
    pub(super) fn remove(&mut self, id: u64) {
        let ids = self.0.remove(self.index(id));
        self.insert(ids.start..id);
        self.insert(id + 1..ids.end);
    }

    /// Takes out the lowest range, if it lies below `id`, which is not in the set.
    pub(super) fn pop_below(&mut self, id: u64) -> Option<Range<u64>> {
        (self.first()? < id).then(|| self.0.remove(0))
    }

    /// Checks a restored set, whose ids must be below `end`.
    pub(super) fn is_valid(&self, end: u64) -> bool {
        let bounds = self.0.iter().flat_map(|ids| [ids.start, ids.end]);
        bounds.chain([end]).is_sorted() && !self.0.iter().any(Range::is_empty)
    }

    /// The first range that ends above `id`.
    fn index(&self, id: u64) -> usize {
        self.0.partition_point(|ids| ids.end <= id)
    }
}
