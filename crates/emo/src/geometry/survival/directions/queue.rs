//! One front's members in the order in which they go.
//!
//! Invariant: the top of each niche's heap is a member of the front, and `leaders` has it with the
//! niche's size. Those that have left stay in a heap until they come to the top.

use std::collections::BinaryHeap;

use ndlu_core::Id;

use crate::geometry::survival::ById;
use crate::geometry::survival::tournament::Tournament;
use crate::lanes::ordinal;

/// The greatest goes first from its niche: the highest cost, then the newest. It is never 0.
pub(super) type Badness = u128;

/// `cost` is not NaN.
pub(super) fn badness(cost: f64, birth: u64) -> Badness {
    u128::from(ordinal(cost)) << 64 | u128::from(birth)
}

#[derive(Debug, Clone, Default)]
pub(super) struct Queue {
    /// By niche: badness and the index of the id.
    heaps: Vec<BinaryHeap<(Badness, usize)>>,
    /// At least the niches whose heaps are not empty.
    used: Vec<usize>,
    members: ById<Option<(Id, Badness)>>,
    leaders: Tournament<(u32, Badness)>,
}

impl Queue {
    pub(super) fn clear(&mut self, niches: usize) {
        self.heaps.resize_with(niches, BinaryHeap::new);
        for niche in self.used.drain(..) {
            // A crowd passes from niche to niche, and each would keep room for it.
            self.heaps[niche].clear();
            self.heaps[niche].shrink_to(16);
            self.leaders.set(niche, Default::default());
        }
    }

    pub(super) fn insert(&mut self, id: Id, niche: usize, badness: Badness, sizes: &[u32]) {
        if self.heaps[niche].is_empty() {
            self.used.push(niche);
        }
        self.members.set(id, Some((id, badness)));
        self.heaps[niche].push((badness, id.index()));
        self.resized(niche, sizes);
    }

    pub(super) fn remove(&mut self, id: Id, niche: usize, sizes: &[u32]) {
        self.members.set(id, None);
        let heap = &mut self.heaps[niche];
        while let Some(&(badness, index)) = heap.peek()
            && self.members.at(index).is_none_or(|it| it.1 != badness)
        {
            heap.pop();
        }
        self.resized(niche, sizes);
    }

    /// Takes note of a niche's size, which counts the members of every front.
    #[inline]
    pub(super) fn resized(&mut self, niche: usize, sizes: &[u32]) {
        let leader = self.heaps[niche].peek().map(|it| (sizes[niche], it.0));
        self.leaders.set(niche, leader.unwrap_or_default());
    }

    pub(super) fn worst(&self) -> Option<Id> {
        let &(_, index) = self.heaps[self.leaders.winner()?].peek()?;
        Some(self.members.at(index)?.0)
    }
}
