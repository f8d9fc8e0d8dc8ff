//! The public face of the incremental fronts.

mod contests;

use std::fmt;

use fearless_simd::Level;

use crate::error::{Error, check_vector};
use crate::members::{Id, Members};
use crate::points::{Owners, PointId};
use crate::ranked_points::{Location, RankedPoints};
use crate::ranking::{Ranker, Ranking};

/// A changing set of objective vectors, kept sorted into non-dominated fronts with exact crowding
/// distances.
///
/// Every objective is minimized. Ranks count from 0; equal vectors share a rank, and `-0.0` equals
/// `0.0`. Ranks, distances and the most crowded member depend only on the members' vectors and the
/// order in which they came, so inserting the members into a new `Fronts`, oldest first, restores
/// them all.
///
/// # Examples
///
/// ```
/// use ndlu_core::Fronts;
///
/// let mut fronts = Fronts::new(2)?;
/// let poor = fronts.insert(&[3.0, 3.0])?;
/// let good = fronts.insert(&[1.0, 2.0])?;
/// assert_eq!(fronts.rank(poor)?, 1);
/// assert_eq!(fronts.most_crowded(), Some(poor));
///
/// fronts.remove(good)?;
/// assert_eq!(fronts.rank(poor)?, 0);
/// assert!(fronts.rank(good).is_err());
/// # Ok::<(), ndlu_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Fronts {
    members: Members,
    ranked: RankedPoints,
    ranker: Ranker,
    /// The buffer of the points' journal, while they keep none.
    spare_journal: Vec<PointId>,
}

/// What [`Fronts::offer`] changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Swap {
    /// The new member.
    pub inserted: Id,
    /// The member that made room for it; the id is stale now.
    pub removed: Id,
}

/// What [`Fronts::admit_to_first_front`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    /// A member dominates the vector. Nothing changed.
    Dominated,
    /// The oldest member that has this vector. Nothing changed.
    Equals(Id),
    /// The new member.
    Inserted(Id),
}

impl Fronts {
    /// Empty fronts with the [`Indexed`](Ranking::Indexed) ranking.
    ///
    /// # Errors
    ///
    /// If `objectives` is 0.
    pub fn new(objectives: usize) -> Result<Self, Error> {
        Self::with_ranking(objectives, Ranking::default())
    }

    /// Empty fronts with the given ranking.
    ///
    /// # Errors
    ///
    /// If `objectives` is 0.
    pub fn with_ranking(objectives: usize, ranking: Ranking) -> Result<Self, Error> {
        Self::at_level(objectives, ranking, Level::new())
    }

    pub(crate) fn at_level(
        objectives: usize,
        ranking: Ranking,
        level: Level,
    ) -> Result<Self, Error> {
        if objectives == 0 {
            return Err(Error::NoObjectives);
        }
        Ok(Self {
            members: Members::default(),
            ranked: RankedPoints::new(objectives, level),
            ranker: Ranker::new(ranking, objectives, level),
            spare_journal: Vec::new(),
        })
    }

    /// Adds a member. The cost is a search, plus a move for each member whose rank changes; a front
    /// that moves down whole costs nothing per member.
    ///
    /// # Errors
    ///
    /// If the vector has the wrong length, or holds NaN or an infinity.
    pub fn insert(&mut self, vector: &[f64]) -> Result<Id, Error> {
        let location = self.locate(vector)?;
        let (id, straggler) = self.add(vector, location);
        if let Some(point) = straggler {
            self.ranked.append(point);
        }
        Ok(id)
    }

    /// As [`insert`](Self::insert), and appends to `moved` the newcomer and every member whose
    /// [`front_label`](Self::front_label) changes. Each of those is dominated by a listed member
    /// that now has its old label.
    ///
    /// # Errors
    ///
    /// If the vector has the wrong length, or holds NaN or an infinity.
    pub fn insert_and_list_moves(
        &mut self,
        vector: &[f64],
        moved: &mut Vec<Id>,
    ) -> Result<Id, Error> {
        self.ranked.points.journal = Some(std::mem::take(&mut self.spare_journal));
        let inserted = self.insert(vector);
        let mut journal = self.ranked.points.journal.take().unwrap_or_default();
        if journal.is_empty() {
            // A copy joins a point that stays where it is.
            moved.extend(inserted.as_ref().ok());
        }
        for point in journal.drain(..) {
            moved.extend(self.members_of(point));
        }
        self.spare_journal = journal;
        inserted
    }

    /// As [`insert`](Self::insert), for a member that counts as having come at time `birth`, which is
    /// below 2⁶³. No other member may have that time, and none with this vector a later one. Members
    /// that are inserted without a time come after all others.
    ///
    /// # Errors
    ///
    /// If the vector has the wrong length, or holds NaN or an infinity.
    pub fn insert_born_at(&mut self, vector: &[f64], birth: u64) -> Result<Id, Error> {
        let latest = std::mem::replace(&mut self.members.births, birth);
        let inserted = self.insert(vector);
        self.members.births = self.members.births.max(latest);
        inserted
    }

    /// Removes any member. The cost is as for [`insert`](Self::insert).
    ///
    /// # Errors
    ///
    /// If the id is stale.
    pub fn remove(&mut self, id: Id) -> Result<(), Error> {
        let point = self.members.point(id)?;
        let owners = self.ranked.points.owners(point);
        if owners.copies == 0 {
            self.members.remove(id);
            self.ranker.evict(&mut self.ranked, point);
            self.ranked.points.remove(point);
        } else {
            let left = self.members.remove_from_ring(id, owners);
            self.share(point, left);
        }
        Ok(())
    }

    /// One step of steady-state survival: [`insert`](Self::insert), then [`remove`](Self::remove)
    /// the [`most_crowded`](Self::most_crowded) member.
    ///
    /// Returns `None` if that was the newcomer. This is faster than the three calls, because it can
    /// usually tell so without changing anything.
    ///
    /// # Errors
    ///
    /// If the vector has the wrong length, or holds NaN or an infinity.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut fronts = ndlu_core::Fronts::new(2)?;
    /// let first = fronts.insert(&[2.0, 2.0])?;
    /// assert_eq!(fronts.offer(&[3.0, 3.0])?, None);
    /// assert_eq!(fronts.offer(&[1.0, 1.0])?.map(|swap| swap.removed), Some(first));
    /// # Ok::<(), ndlu_core::Error>(())
    /// ```
    pub fn offer(&mut self, vector: &[f64]) -> Result<Option<Swap>, Error> {
        let location = self.locate(vector)?;
        if self.ranked.would_drop(vector, location) {
            return Ok(None);
        }
        if let Ranker::Space(space) = &self.ranker
            && let Some(point) = self.ranked.likely_leaver()
        {
            space.prefetch_leaver(&self.ranked, point);
            self.members
                .prefetch(self.ranked.points.owners(point).newest);
        }
        let (inserted, straggler) = self.add(vector, location);
        if let Some(point) = straggler {
            let Owners { copies, newest, .. } = self.ranked.points.owners(point);
            if copies == 0 {
                let removed = self.members.id(newest);
                self.members.remove(removed);
                self.ranked.points.remove(point);
                return Ok(Some(Swap { inserted, removed }));
            }
            self.ranked.append(point);
        }
        let removed = self.most_crowded().unwrap_or(inserted);
        self.remove(removed)?;
        Ok((removed != inserted).then_some(Swap { inserted, removed }))
    }

    /// One step of an archive, for fronts that have one front at most: inserts a vector that no
    /// member dominates or equals, removes the members that it dominates, and appends those to
    /// `removed`.
    ///
    /// # Errors
    ///
    /// If the vector has the wrong length, or holds NaN or an infinity.
    pub fn admit_to_first_front(
        &mut self,
        vector: &[f64],
        removed: &mut Vec<Id>,
    ) -> Result<Admission, Error> {
        let location = self.locate(vector)?;
        match location {
            Location::Taken(point) => {
                let oldest = self.members_of(point).next().expect("a point has a member");
                return Ok(Admission::Equals(oldest));
            }
            Location::Free(opening) if opening.rank > 0 => return Ok(Admission::Dominated),
            Location::Free(_) => {}
        }
        let (inserted, straggler) = self.add(vector, location);
        let start = removed.len();
        if let Some(point) = straggler {
            removed.extend(self.members_of(point));
            for &id in &removed[start..] {
                self.members.remove(id);
            }
            self.ranked.points.remove(point);
        } else if self.front_count() > 1 {
            removed.extend(self.front(1));
            (removed[start..].iter()).try_for_each(|&id| self.remove(id))?;
        }
        Ok(Admission::Inserted(inserted))
    }

    /// The oldest member with this vector, if there is one.
    ///
    /// # Errors
    ///
    /// If the vector has the wrong length, or holds NaN or an infinity.
    pub fn find(&self, vector: &[f64]) -> Result<Option<Id>, Error> {
        check_vector(vector, self.objectives())?;
        let point = self.ranker.look_up(&self.ranked, vector);
        Ok(point.and_then(|point| self.members_of(point).next()))
    }

    /// The member's vector, with `0.0` in place of any `-0.0`.
    ///
    /// # Errors
    ///
    /// If the id is stale.
    #[inline]
    pub fn vector(&self, id: Id) -> Result<&[f64], Error> {
        Ok(self.ranked.points.vector(self.members.point(id)?))
    }

    /// The member's rank, in constant time: 0 if nothing dominates it, otherwise one more than the
    /// largest rank among the members that do.
    ///
    /// # Errors
    ///
    /// If the id is stale.
    #[inline]
    pub fn rank(&self, id: Id) -> Result<usize, Error> {
        let point = self.members.point(id)?;
        Ok(self.ranked.ladder.rank(self.ranked.points.front(point)))
    }

    /// The member's crowding distance, in time proportional to the number of objectives.
    ///
    /// For each objective, the distinct vectors of the front are put in order of that objective,
    /// and lexicographically where it ties. The first and last get infinity; the others add the
    /// difference between their two neighbours, divided by the objective's range in the front.
    /// An objective with no range adds 0 to all, so a front's only vector has distance 0. Of members
    /// with equal vectors the oldest has the distance, and the others have 0.
    ///
    /// With three objectives or more, a distance in a middle front may take a scan of a few thousand
    /// values.
    ///
    /// # Errors
    ///
    /// If the id is stale.
    #[inline]
    pub fn crowding(&self, id: Id) -> Result<f64, Error> {
        let point = self.members.point(id)?;
        let front = self.ranked.front(self.ranked.points.front(point));
        Ok(match self.members.is_copy(id) {
            true => 0.0,
            false => front.distance(point, &self.ranked.points),
        })
    }

    /// The member that NSGA-II would remove, or `None` if there are no members.
    ///
    /// It is in the last front: the newest member that repeats an older one's vector if there is
    /// any, otherwise the one with the least crowding distance, and of those the newest.
    ///
    /// Takes `&mut self` because it keeps a queue for the next call.
    #[inline]
    pub fn most_crowded(&mut self) -> Option<Id> {
        let (front, points) = self.ranked.edit(self.ranked.ladder.last()?);
        let point = front.most_crowded(points)?.point;
        Some(self.members.id(points.owners(point).newest))
    }

    /// The members of one front in lexicographic order, equal vectors oldest first. Empty if there
    /// is no such rank.
    pub fn front(&self, rank: usize) -> impl Iterator<Item = Id> {
        self.ranked
            .points_at(rank)
            .flat_map(|point| self.members_of(point))
    }

    /// The number of members of one front, or 0 if there is no such rank. Takes constant time,
    /// unless members anywhere have equal vectors: then it counts along the front.
    pub fn front_len(&self, rank: usize) -> usize {
        let RankedPoints { points, ladder, .. } = &self.ranked;
        if points.len() == self.len() {
            return ladder
                .get(rank)
                .map_or(0, |front| self.ranked.front(front).len());
        }
        let members = |point| points.owners(point).copies as usize + 1;
        self.ranked.points_at(rank).map(members).sum()
    }

    /// A name for the front of this rank, which it keeps when its rank changes. Once the front is
    /// empty, the name may pass to another.
    #[inline]
    pub fn front_label(&self, rank: usize) -> Option<u32> {
        self.ranked.ladder.get(rank)
    }

    /// The least and the greatest value of an objective in the last front, in constant time. `None`
    /// if there is no such front or objective, or there are fewer than three objectives.
    #[inline]
    pub fn last_front_ends(&self, objective: usize) -> Option<(f64, f64)> {
        (self.ranked.front(self.ranked.ladder.last()?)).ends_on_axis(objective)
    }

    /// The number of fronts.
    #[inline]
    pub fn front_count(&self) -> usize {
        self.ranked.ladder.len()
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// The number of members that repeat an older one's vector, in constant time.
    #[inline]
    pub fn copies(&self) -> usize {
        self.len() - self.ranked.points.len()
    }

    /// Whether there are no members.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of objectives.
    #[inline]
    pub fn objectives(&self) -> usize {
        self.ranked.points.objectives()
    }

    /// How many pairs of vectors the paper's rankings have compared for dominance so far, in
    /// insertions, removals and look-ups. Always 0 under [`Ranking::Indexed`], which does not count.
    pub fn comparisons(&self) -> u64 {
        match &self.ranker {
            Ranker::Plane(_) | Ranker::Space(_) => 0,
            Ranker::Paper(paper) => paper.comparisons(),
        }
    }

    #[inline(always)]
    fn locate(&mut self, vector: &[f64]) -> Result<Location, Error> {
        check_vector(vector, self.objectives())?;
        self.members.check_room()?;
        Ok(self.ranker.locate(&self.ranked, vector))
    }

    /// Returns the new member, and the straggler of [`Ranker::settle`].
    fn add(&mut self, vector: &[f64], location: Location) -> (Id, Option<PointId>) {
        match location {
            Location::Taken(point) => {
                let owners = self
                    .members
                    .add_copy(point, self.ranked.points.owners(point));
                self.share(point, owners);
                (self.members.id(owners.newest), None)
            }
            Location::Free(opening) => {
                let point = self.ranked.points.add(vector);
                let owners = self.members.add(point);
                self.ranked.points.set_owners(point, owners);
                let straggler = self.ranker.settle(&mut self.ranked, point, opening);
                (self.members.id(owners.newest), straggler)
            }
        }
    }

    /// Records a change in the members of a point that stays in its front.
    fn share(&mut self, point: PointId, owners: Owners) {
        self.ranked.points.set_owners(point, owners);
        let (front, points) = self.ranked.edit(self.ranked.points.front(point));
        front.notice(point, points);
    }

    /// The same fronts with a tree for every index, if they have indexes.
    #[cfg(test)]
    pub(crate) fn with_trees_alone(&self) -> Option<Self> {
        let mut fronts = self.clone();
        let Ranker::Space(space) = &mut fronts.ranker else {
            return None;
        };
        space.forgo_sieves();
        Some(fronts)
    }

    #[cfg(test)]
    pub(crate) fn piles(&self) -> usize {
        self.ranked.fronts.iter().filter(|it| it.is_pile()).count()
    }

    /// Oldest first.
    fn members_of(&self, point: PointId) -> impl Iterator<Item = Id> {
        let Owners {
            copies, mut newest, ..
        } = self.ranked.points.owners(point);
        (0..=copies).map(move |_| {
            // A point with one member has no ring.
            if copies > 0 {
                newest = self.members.newer(newest);
            }
            self.members.id(newest)
        })
    }
}

/// Lists the vectors, front by front.
impl fmt::Debug for Fronts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let vectors = |rank| {
            self.front(rank)
                .flat_map(|id| self.vector(id))
                .collect::<Vec<_>>()
        };
        formatter
            .debug_list()
            .entries((0..self.front_count()).map(vectors))
            .finish()
    }
}
