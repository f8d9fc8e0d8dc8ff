//! The bounds of a large sweep, grouped by place, so that a point meets only the groups near it.
//!
//! A point replaces a bound by lower ones, which stay in its group. So nothing is ever routed from the
//! root, and a group that has grown too large is simply cut in two.
//!
//! Invariant: entry `i` of a branch is, on each axis, the highest rank under its child `i`.

use fearless_simd::prelude::*;

use super::bounds::Bounds;

/// The most entries that a node keeps.
const MOST_ENTRIES: usize = 64;

/// A leaf if it has no children: its entries are then the bounds themselves.
#[derive(Clone, Debug, Default)]
pub(super) struct BoundTree {
    entries: Bounds,
    children: Vec<BoundTree>,
}

impl BoundTree {
    /// Leaves one bound, which has this rank on every axis.
    pub(super) fn reset(&mut self, axes: usize, rank: i32) {
        self.children.clear();
        self.entries.clear();
        let bound = self.entries.push(axes);
        (0..axes).for_each(|axis| self.entries.set(axes, bound, axis, rank));
    }

    /// All the bounds of a tree that has never been [visited](Self::visit).
    pub(super) fn only_leaf(&mut self) -> &mut Bounds {
        &mut self.entries
    }

    /// Shows `change` each leaf that may have a bound above `point`. It may lower, copy and remove
    /// bounds, and says whether it did. Returns how many columns of branches were scanned.
    pub(super) fn visit<S: Simd>(
        &mut self,
        simd: S,
        point: &[i32],
        waiting: &mut Vec<usize>,
        mut change: impl FnMut(&mut Bounds) -> bool,
    ) -> usize {
        let mut scanned = 0;
        self.descend(simd, point, (waiting, &mut scanned), &mut change);
        if self.entries.len() > MOST_ENTRIES {
            let old_root = std::mem::take(self);
            self.adopt(simd, point.len(), old_root);
            self.mend(simd, point.len(), 0);
        }
        scanned
    }

    /// Whether anything changed. `waiting` is a stack of children still to enter.
    fn descend<S: Simd>(
        &mut self,
        simd: S,
        point: &[i32],
        (waiting, scanned): (&mut Vec<usize>, &mut usize),
        change: &mut impl FnMut(&mut Bounds) -> bool,
    ) -> bool {
        simd.vectorize(
            #[inline(always)]
            || {
                if self.children.is_empty() {
                    return change(&mut self.entries);
                }
                let (start, mut has_changed) = (waiting.len(), false);
                self.entries.find_above(simd, point, waiting);
                *scanned += self.entries.columns();
                while waiting.len() > start
                    && let Some(child) = waiting.pop()
                {
                    if self.children[child].descend(simd, point, (waiting, scanned), change) {
                        self.mend(simd, point.len(), child);
                        has_changed = true;
                    }
                }
                has_changed
            },
        )
    }

    /// Brings a changed child back to size, and its entry up to date.
    #[inline(always)]
    fn mend<S: Simd>(&mut self, simd: S, axes: usize, child: usize) {
        while self.children[child].entries.len() > MOST_ENTRIES {
            let sibling = self.children[child].cut(axes);
            self.adopt(simd, axes, sibling);
        }
        self.measure(simd, axes, child);
    }

    #[inline(always)]
    fn adopt<S: Simd>(&mut self, simd: S, axes: usize, node: Self) {
        let child = self.entries.push(axes);
        self.children.push(node);
        self.measure(simd, axes, child);
    }

    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, axes: usize, child: usize) {
        for axis in 0..axes {
            let highest = self.children[child].entries.highest(simd, axes, axis);
            self.entries.set(axes, child, axis, highest);
        }
    }

    /// Gives away the half of the entries that is higher on the axis where they differ most.
    #[inline(never)]
    fn cut(&mut self, axes: usize) -> Self {
        let len = self.entries.len();
        let rank = |entry, axis| self.entries.get(axes, entry, axis);
        let scatter = |&axis: &usize| -> i64 {
            let ranks = (0..len).map(|entry| i64::from(rank(entry, axis)));
            let mean = ranks.clone().sum::<i64>() / len as i64;
            ranks.map(|it| (it - mean).abs()).sum()
        };
        let axis = (0..axes).max_by_key(scatter).unwrap_or(0);
        let mut entries: Vec<usize> = (0..len).collect();
        entries.select_nth_unstable_by_key(len / 2, |&entry| (rank(entry, axis), entry));
        let leaving = &mut entries[len / 2..];
        leaving.sort_unstable();

        let mut sibling = Self::default();
        // From the back, so that a removal moves only an entry that stays.
        for &entry in leaving.iter().rev() {
            let moved = sibling.entries.push(axes);
            for axis in 0..axes {
                (sibling.entries).set(axes, moved, axis, self.entries.get(axes, entry, axis));
            }
            self.entries.swap_remove(axes, entry);
            if !self.children.is_empty() {
                sibling.children.push(self.children.swap_remove(entry));
            }
        }
        sibling
    }
}
