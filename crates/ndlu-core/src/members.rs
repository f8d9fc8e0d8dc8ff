//! Members and their ids.
//!
//! A member is one insertion. Members with equal vectors share a point, and are linked in a ring in
//! their order of birth, so that the oldest follows the newest.

use crate::error::{Error, MOST_MEMBERS};
use crate::points::{Owners, PointId};
use crate::prefetch::prefetch;

/// Names one member of a [`Fronts`](crate::Fronts) until it is removed; after that it is stale.
///
/// An id means something only to the `Fronts` that gave it out, and to clones made since.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id {
    slot: Slot,
    generation: u32,
}

impl Id {
    /// A dense index for keeping data beside the members.
    ///
    /// No two present members share it. It is below the largest number of members there has been,
    /// counting the newcomer during an [`offer`](crate::Fronts::offer), and is reused after removal.
    #[inline]
    pub fn index(self) -> usize {
        self.slot as usize
    }
}

pub(crate) type Slot = u32;

/// The point of a vacant slot.
const VACANT: PointId = PointId::MAX;

#[derive(Clone, Copy, Debug, Default)]
struct Tenant {
    generation: u32,
    point: PointId,
    /// Whether an older member has the same point.
    is_copy: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Lineage {
    birth: u64,
    older: Slot,
    newer: Slot,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Members {
    tenants: Vec<Tenant>,
    /// Right only for the members of a ring. Most members are alone, and never touch this memory.
    lineages: Vec<Lineage>,
    vacant: Vec<Slot>,
    /// The next member is born after this.
    pub(crate) births: u64,
}

impl Members {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.tenants.len() - self.vacant.len()
    }

    #[inline]
    pub(crate) fn check_room(&self) -> Result<(), Error> {
        if self.len() < MOST_MEMBERS {
            Ok(())
        } else {
            Err(Error::TooManyMembers)
        }
    }

    #[inline]
    pub(crate) fn point(&self, id: Id) -> Result<PointId, Error> {
        match self.tenants.get(id.index()) {
            Some(it) if it.generation == id.generation && it.point != VACANT => Ok(it.point),
            _ => Err(Error::StaleId),
        }
    }

    #[inline]
    pub(crate) fn id(&self, slot: Slot) -> Id {
        let generation = self.tenants[slot as usize].generation;
        Id { slot, generation }
    }

    #[inline]
    pub(crate) fn prefetch(&self, slot: Slot) {
        (self.tenants.get(slot as usize)).inspect(|tenant| prefetch(&tenant.point));
    }

    #[inline]
    pub(crate) fn is_copy(&self, id: Id) -> bool {
        self.tenants[id.index()].is_copy
    }

    /// The next member of the ring.
    pub(crate) fn newer(&self, slot: Slot) -> Slot {
        self.lineages[slot as usize].newer
    }

    /// Adds the first member of `point`, and returns it with its birth.
    #[inline]
    pub(crate) fn add(&mut self, point: PointId) -> Owners {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.tenants.push(Tenant::default());
            (self.tenants.len() - 1) as Slot
        });
        self.tenants[slot as usize].point = point;
        self.births += 1;
        Owners {
            copies: 0,
            newest: slot,
            newest_birth: self.births,
        }
    }

    /// Adds another member to a point that has these `owners`, and returns its new ones.
    pub(crate) fn add_copy(&mut self, point: PointId, owners: Owners) -> Owners {
        let added = self.add(point);
        let (slot, birth) = (added.newest, added.newest_birth);
        self.tenants[slot as usize].is_copy = true;
        self.lineages.resize(self.tenants.len(), Lineage::default());
        if owners.copies == 0 {
            self.lineages[owners.newest as usize].birth = owners.newest_birth;
            self.link(owners.newest, owners.newest);
        }
        self.lineages[slot as usize].birth = birth;
        self.link(slot, self.newer(owners.newest));
        self.link(owners.newest, slot);
        Owners {
            copies: owners.copies + 1,
            ..added
        }
    }

    /// Removes a present member that has no ring, or whose whole ring is going.
    #[inline]
    pub(crate) fn remove(&mut self, id: Id) {
        self.tenants[id.index()] = Tenant {
            generation: id.generation.wrapping_add(1),
            point: VACANT,
            is_copy: false,
        };
        self.vacant.push(id.slot);
    }

    /// Removes one of the several `owners` of a point, and returns those that are left.
    pub(crate) fn remove_from_ring(&mut self, id: Id, owners: Owners) -> Owners {
        let Lineage { older, newer, .. } = self.lineages[id.index()];
        self.link(older, newer);
        // The oldest hands its role to the next.
        self.tenants[newer as usize].is_copy &= self.is_copy(id);
        self.remove(id);
        let newest = if owners.newest == id.slot {
            older
        } else {
            owners.newest
        };
        Owners {
            copies: owners.copies - 1,
            newest,
            newest_birth: self.lineages[newest as usize].birth,
        }
    }

    #[inline]
    fn link(&mut self, older: Slot, newer: Slot) {
        self.lineages[older as usize].newer = newer;
        self.lineages[newer as usize].older = older;
    }
}
