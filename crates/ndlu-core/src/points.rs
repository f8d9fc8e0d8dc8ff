//! The distinct vectors. Fronts hold these, so a copy of a vector costs them nothing.

use crate::crowding::Span;
use crate::ladder::FrontId;
use crate::members::Slot;

/// A dense index, reused after the point's last member has gone.
pub(crate) type PointId = u32;

/// Stands for a neighbour that is missing.
pub(crate) const NO_POINT: PointId = PointId::MAX;

/// The front of a point that is between fronts, or gone.
pub(crate) const NO_FRONT: FrontId = FrontId::MAX;

/// The members that share one objective vector.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Owners {
    /// The number of members beyond the first.
    pub(crate) copies: u32,
    pub(crate) newest: Slot,
    pub(crate) newest_birth: u64,
}

/// Vectors one after another, each named by its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows<'a> {
    pub(crate) values: &'a [f64],
    pub(crate) objectives: usize,
}

impl<'a> Rows<'a> {
    #[inline]
    pub(crate) fn vector(self, point: PointId) -> &'a [f64] {
        &self.values[point as usize * self.objectives..][..self.objectives]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Points {
    objectives: usize,
    values: Vec<f64>,
    /// For each objective, the span between the point's two neighbours in its front. Gaps are kept
    /// rather than distances because a change of range leaves them alone.
    gaps: Vec<Span>,
    fronts: Vec<FrontId>,
    /// For a point in a pile, its place there. Other points may lack an entry.
    lanes: Vec<u32>,
    owners: Vec<Owners>,
    vacant: Vec<PointId>,
    /// While there is one, it lists each point that is given a front.
    pub(crate) journal: Option<Vec<PointId>>,
}

impl Points {
    pub(crate) fn new(objectives: usize) -> Self {
        Self {
            objectives,
            ..Self::default()
        }
    }

    #[inline]
    pub(crate) fn objectives(&self) -> usize {
        self.objectives
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.fronts.len() - self.vacant.len()
    }

    /// One more than the largest id so far.
    #[inline]
    pub(crate) fn bound(&self) -> usize {
        self.fronts.len()
    }

    /// Adds a point that is in no front yet.
    #[inline]
    pub(crate) fn add(&mut self, vector: &[f64]) -> PointId {
        let point = self.vacant.pop().unwrap_or_else(|| self.grow());
        let stored = &mut self.values[point as usize * self.objectives..];
        for (stored, value) in stored.iter_mut().zip(vector) {
            // Adding zero turns -0.0 into 0.0, so it does not matter which copy came first.
            *stored = value + 0.0;
        }
        point
    }

    fn grow(&mut self) -> PointId {
        let len = self.values.len() + self.objectives;
        self.values.resize(len, 0.0);
        self.gaps.resize(len, Span::OPEN);
        self.fronts.push(NO_FRONT);
        self.owners.push(Owners::default());
        (self.fronts.len() - 1) as PointId
    }

    #[inline]
    pub(crate) fn remove(&mut self, point: PointId) {
        self.set_front(point, NO_FRONT);
        self.vacant.push(point);
    }

    #[inline]
    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows {
            values: &self.values,
            objectives: self.objectives,
        }
    }

    #[inline]
    pub(crate) fn vector(&self, point: PointId) -> &[f64] {
        self.rows().vector(point)
    }

    #[inline]
    pub(crate) fn gaps(&self, point: PointId) -> &[Span] {
        &self.gaps[point as usize * self.objectives..][..self.objectives]
    }

    /// Every point's gaps, one after another.
    #[inline]
    pub(crate) fn all_gaps(&self) -> &[Span] {
        &self.gaps
    }

    #[inline]
    pub(crate) fn gap_mut(&mut self, point: PointId, objective: usize) -> &mut Span {
        &mut self.gaps[point as usize * self.objectives + objective]
    }

    #[inline]
    pub(crate) fn front(&self, point: PointId) -> FrontId {
        self.fronts[point as usize]
    }

    #[inline]
    pub(crate) fn lane(&self, point: PointId) -> usize {
        self.lanes[point as usize] as usize
    }

    #[inline]
    pub(crate) fn set_lane(&mut self, point: PointId, lane: usize) {
        if self.lanes.len() <= point as usize {
            self.lanes.resize(self.bound(), 0);
        }
        self.lanes[point as usize] = lane as u32;
    }

    /// Makes `all` the points of a front, by id.
    pub(crate) fn list_front(&self, front: FrontId, all: &mut Vec<PointId>) {
        all.resize(self.fronts.len(), 0);
        let mut count = 0;
        for (point, &its) in (0..).zip(&self.fronts) {
            all[count] = point;
            count += usize::from(its == front);
        }
        all.truncate(count);
    }

    #[inline]
    pub(crate) fn set_front(&mut self, point: PointId, front: FrontId) {
        self.fronts[point as usize] = front;
        if let Some(journal) = &mut self.journal
            && front != NO_FRONT
        {
            journal.push(point);
        }
    }

    #[inline]
    pub(crate) fn owners(&self, point: PointId) -> Owners {
        self.owners[point as usize]
    }

    #[inline]
    pub(crate) fn set_owners(&mut self, point: PointId, owners: Owners) {
        self.owners[point as usize] = owners;
    }
}
