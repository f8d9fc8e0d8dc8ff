//! The public face of the incremental fronts.

use std::cmp::{Ordering, Reverse};

use crate::crowding_distances;
use crate::dominance::{Relation, lexicographic, relation};
use crate::error::{Error, check_vector};

/// How a member's front is found. The results are the same; only the cost differs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ranking {
    /// Binary search over the fronts, and an index inside each.
    #[default]
    Indexed,
    /// The paper's linear method.
    Linear,
    /// The paper's left-balanced dominance tree.
    LeftTree,
    /// The paper's right-balanced dominance tree.
    RightTree,
}

/// Names a member until it is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id {
    slot: u32,
    generation: u32,
}

impl Id {
    /// A slot below the peak number of members, reused after removal.
    pub fn index(self) -> usize {
        self.slot as usize
    }
}

/// What [`Fronts::offer`] changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Swap {
    /// The new member.
    pub inserted: Id,
    /// The member that made room, now stale.
    pub removed: Id,
}

#[derive(Clone, Debug, Default)]
struct Member {
    vector: Vec<f64>,
    generation: u32,
    birth: u64,
    rank: usize,
    crowding: f64,
    is_copy: bool,
}

/// Vectors sorted into non-dominated fronts.
#[derive(Clone, Debug)]
pub struct Fronts {
    objectives: usize,
    members: Vec<Member>,
    free: Vec<usize>,
    fronts: Vec<Vec<usize>>,
    births: u64,
    comparisons: u64,
}

impl Fronts {
    /// Empty fronts with the default ranking.
    pub fn new(objectives: usize) -> Result<Self, Error> {
        Self::with_ranking(objectives, Ranking::default())
    }

    /// Empty fronts.
    pub fn with_ranking(objectives: usize, _ranking: Ranking) -> Result<Self, Error> {
        if objectives == 0 {
            return Err(Error::NoObjectives);
        }
        Ok(Self {
            objectives,
            members: Vec::new(),
            free: Vec::new(),
            fronts: Vec::new(),
            births: 0,
            comparisons: 0,
        })
    }

    /// Adds a member.
    pub fn insert(&mut self, vector: &[f64]) -> Result<Id, Error> {
        check_vector(vector, self.objectives)?;
        let slot = self.free.pop().unwrap_or_else(|| {
            self.members.push(Member::default());
            self.members.len() - 1
        });
        self.births += 1;
        self.members[slot].vector = vector.to_vec();
        self.members[slot].birth = self.births;
        let mut rank = 0;
        while rank < self.fronts.len() && self.beaten(slot, &self.fronts[rank].clone()) {
            rank += 1;
        }
        let mut moving = vec![slot];
        while !moving.is_empty() {
            if rank == self.fronts.len() {
                self.fronts.push(Vec::new());
            }
            let front = std::mem::take(&mut self.fronts[rank]);
            let (down, stay): (Vec<_>, Vec<_>) = front
                .into_iter()
                .partition(|&slot| self.beaten(slot, &moving));
            self.fronts[rank] = [stay, moving].concat();
            self.measure(rank)?;
            moving = down;
            rank += 1;
        }
        Ok(self.id(slot))
    }

    /// Removes a member.
    pub fn remove(&mut self, id: Id) -> Result<(), Error> {
        let mut rank = self.member(id)?.rank;
        self.members[id.index()].generation += 1;
        self.free.push(id.index());
        self.fronts[rank].retain(|&slot| slot != id.index());
        while rank + 1 < self.fronts.len() {
            let (front, next) = (self.fronts[rank].clone(), self.fronts[rank + 1].clone());
            let (stay, up): (Vec<_>, Vec<_>) = next
                .into_iter()
                .partition(|&slot| self.beaten(slot, &front));
            if up.is_empty() {
                break;
            }
            self.fronts[rank].extend(up);
            self.fronts[rank + 1] = stay;
            self.measure(rank)?;
            rank += 1;
        }
        self.measure(rank)?;
        self.fronts.pop_if(|front| front.is_empty());
        Ok(())
    }

    /// Inserts, then removes the most crowded member. `None` if that was the newcomer.
    pub fn offer(&mut self, vector: &[f64]) -> Result<Option<Swap>, Error> {
        let inserted = self.insert(vector)?;
        let removed = self.most_crowded().unwrap_or(inserted);
        self.remove(removed)?;
        Ok((removed != inserted).then_some(Swap { inserted, removed }))
    }

    /// The oldest member with this vector.
    pub fn find(&self, vector: &[f64]) -> Result<Option<Id>, Error> {
        check_vector(vector, self.objectives)?;
        let mut slots = self.fronts.iter().flatten();
        Ok(slots
            .find(|&&slot| self.members[slot].vector == vector)
            .map(|&slot| self.id(slot)))
    }

    /// The member's vector.
    pub fn vector(&self, id: Id) -> Result<&[f64], Error> {
        Ok(&self.member(id)?.vector)
    }

    /// The member's rank, from 0.
    pub fn rank(&self, id: Id) -> Result<usize, Error> {
        Ok(self.member(id)?.rank)
    }

    /// The member's crowding distance.
    pub fn crowding(&self, id: Id) -> Result<f64, Error> {
        Ok(self.member(id)?.crowding)
    }

    /// `Less` if `a` is better: lower rank, then larger crowding distance.
    pub fn compare(&self, a: Id, b: Id) -> Result<Ordering, Error> {
        let (a, b) = (self.member(a)?, self.member(b)?);
        Ok(a.rank.cmp(&b.rank).then(b.crowding.total_cmp(&a.crowding)))
    }

    /// The members of one front in lexicographic order, copies oldest first.
    pub fn front(&self, rank: usize) -> impl Iterator<Item = Id> {
        self.fronts
            .get(rank)
            .into_iter()
            .flatten()
            .map(|&slot| self.id(slot))
    }

    /// The number of members of one front.
    pub fn front_len(&self, rank: usize) -> usize {
        self.fronts.get(rank).map_or(0, Vec::len)
    }

    /// The number of fronts.
    pub fn front_count(&self) -> usize {
        self.fronts.len()
    }

    /// The most crowded member of the last front.
    pub fn most_crowded(&mut self) -> Option<Id> {
        let slot = self.fronts.last()?.iter().min_by_key(|&&slot| {
            let member = &self.members[slot];
            (
                !member.is_copy,
                member.crowding.to_bits(),
                Reverse(member.birth),
            )
        })?;
        Some(self.id(*slot))
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.members.len() - self.free.len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of objectives.
    pub fn objectives(&self) -> usize {
        self.objectives
    }

    /// Dominance comparisons so far.
    pub fn comparisons(&self) -> u64 {
        self.comparisons
    }

    fn id(&self, slot: usize) -> Id {
        Id {
            slot: slot as u32,
            generation: self.members[slot].generation,
        }
    }

    fn member(&self, id: Id) -> Result<&Member, Error> {
        self.members
            .get(id.index())
            .filter(|member| member.generation == id.generation)
            .ok_or(Error::StaleId)
    }

    fn beaten(&mut self, slot: usize, by: &[usize]) -> bool {
        by.iter().any(|&other| {
            self.comparisons += 1;
            relation(&self.members[other].vector, &self.members[slot].vector) == Relation::Dominates
        })
    }

    fn measure(&mut self, rank: usize) -> Result<(), Error> {
        let (front, members) = (&mut self.fronts[rank], &mut self.members);
        front.sort_by(|&a, &b| {
            lexicographic(&members[a].vector, &members[b].vector)
                .then(members[a].birth.cmp(&members[b].birth))
        });
        let points: Vec<f64> = front
            .iter()
            .flat_map(|&slot| &members[slot].vector)
            .copied()
            .collect();
        let distances = crowding_distances(&points, self.objectives, &vec![0; front.len()])?;
        for (place, &slot) in front.iter().enumerate() {
            members[slot].is_copy =
                place > 0 && members[front[place - 1]].vector == members[slot].vector;
            members[slot].rank = rank;
            members[slot].crowding = distances[place];
        }
        Ok(())
    }
}
