//! The order of the fronts.
//!
//! A front keeps its id while its rank changes, so no member is touched when a front opens or
//! closes above it. The ids stand in groups of about √K for K fronts, which makes opening or closing
//! one cost O(√K) and reading a rank O(1).
//!
//! Invariants: there is always a group, empty only if it is the only one; `starts[g]` is the rank of
//! the first front of group `g`; `rungs[front]` says where an open front stands.

/// Names a front for as long as it is open; a dense index, reused afterwards.
pub(crate) type FrontId = u32;

/// Where a front stands. Rungs order as ranks do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rung {
    group: u32,
    offset: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Ladder {
    groups: Vec<Vec<FrontId>>,
    starts: Vec<usize>,
    rungs: Vec<Rung>,
    closed: Vec<FrontId>,
    longest_group: usize,
}

/// Up to twice this many fronts stand in a single group.
const SHORTEST_GROUP: usize = 128;

impl Ladder {
    pub(crate) fn new() -> Self {
        Self {
            groups: vec![Vec::new()],
            starts: vec![0],
            rungs: Vec::new(),
            closed: Vec::new(),
            longest_group: 2 * SHORTEST_GROUP,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.rungs.len() - self.closed.len()
    }

    #[inline]
    pub(crate) fn rung(&self, front: FrontId) -> Rung {
        self.rungs[front as usize]
    }

    #[inline]
    pub(crate) fn rank(&self, front: FrontId) -> usize {
        let Rung { group, offset } = self.rung(front);
        self.starts[group as usize] + offset as usize
    }

    /// Needs `rank < len()`.
    #[inline]
    pub(crate) fn at(&self, rank: usize) -> FrontId {
        if let Some(&front) = self.groups[0].get(rank) {
            return front;
        }
        self.at_beyond_first_group(rank)
    }

    fn at_beyond_first_group(&self, rank: usize) -> FrontId {
        let group = self.group_of(rank);
        self.groups[group][rank - self.starts[group]]
    }

    #[inline]
    pub(crate) fn get(&self, rank: usize) -> Option<FrontId> {
        (rank < self.len()).then(|| self.at(rank))
    }

    /// Needs a front.
    #[inline]
    pub(crate) fn first(&self) -> FrontId {
        self.groups[0][0]
    }

    #[inline]
    pub(crate) fn last(&self) -> Option<FrontId> {
        self.groups.last()?.last().copied()
    }

    /// Opens a front at `rank`, which moves the later ones down.
    pub(crate) fn open(&mut self, rank: usize) -> FrontId {
        let front = self.closed.pop().unwrap_or_else(|| {
            self.rungs.push(Rung::default());
            (self.rungs.len() - 1) as FrontId
        });
        let group = self.group_of(rank);
        let offset = rank - self.starts[group];
        self.groups[group].insert(offset, front);
        for start in &mut self.starts[group + 1..] {
            *start += 1;
        }
        self.renumber(group, offset);
        if self.groups[group].len() > self.longest_group {
            self.regroup();
        }
        front
    }

    /// Closes a front, which moves the later ones up.
    pub(crate) fn close(&mut self, front: FrontId) {
        let Rung { group, offset } = self.rung(front);
        let (group, offset) = (group as usize, offset as usize);
        self.closed.push(front);
        self.groups[group].remove(offset);
        for start in &mut self.starts[group + 1..] {
            *start -= 1;
        }
        self.renumber(group, offset);
        if self.groups[group].is_empty() && self.groups.len() > 1 {
            self.regroup();
        }
    }

    fn group_of(&self, rank: usize) -> usize {
        self.starts[1..].partition_point(|&start| start <= rank)
    }

    fn renumber(&mut self, group: usize, from: usize) {
        for (offset, &front) in self.groups[group].iter().enumerate().skip(from) {
            self.rungs[front as usize] = Rung {
                group: group as u32,
                offset: offset as u32,
            };
        }
    }

    /// Evens out the groups. It takes O(K), and about √K changes pass before the next time.
    #[cold]
    fn regroup(&mut self) {
        let fronts = self.groups.concat();
        let size = fronts.len().isqrt().max(SHORTEST_GROUP);
        let count = fronts.len().div_ceil(size).max(1);
        let start = |group: usize| (group as u64 * fronts.len() as u64 / count as u64) as usize;
        self.longest_group = 2 * size;
        self.starts = (0..count).map(start).collect();
        self.groups.resize_with(count, Vec::new);
        for group in 0..count {
            fronts[start(group)..start(group + 1)].clone_into(&mut self.groups[group]);
            self.renumber(group, 0);
        }
    }
}
