//! Members and their ids.
//!
//! A member is one insertion. Members with equal vectors share a point, and are linked in a ring in
//! their order of birth, so that the oldest follows the newest.

use crate::error::{Error, MOST_MEMBERS};
use crate::points::PointId;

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
    // Apart from the lineage, so that resolving an id touches as little memory as it can.
    tenants: Vec<Tenant>,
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
            Some(&Tenant {
                generation, point, ..
            }) if generation == id.generation && point != VACANT => Ok(point),
            _ => Err(Error::StaleId),
        }
    }

    #[inline]
    pub(crate) fn id(&self, slot: Slot) -> Id {
        let generation = self.tenants[slot as usize].generation;
        Id { slot, generation }
    }

    #[inline]
    pub(crate) fn birth(&self, slot: Slot) -> u64 {
        self.lineages[slot as usize].birth
    }

    #[inline]
    pub(crate) fn is_copy(&self, id: Id) -> bool {
        self.tenants[id.index()].is_copy
    }

    /// The next member of the ring.
    pub(crate) fn newer(&self, slot: Slot) -> Slot {
        self.lineages[slot as usize].newer
    }

    /// Adds a member of `point`, after the point's `newest` member if it has one.
    #[inline]
    pub(crate) fn add(&mut self, point: PointId, newest: Option<Slot>) -> Slot {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.tenants.push(Tenant::default());
            self.lineages.push(Lineage::default());
            (self.tenants.len() - 1) as Slot
        });
        let tenant = &mut self.tenants[slot as usize];
        (tenant.point, tenant.is_copy) = (point, newest.is_some());
        self.births += 1;
        let (older, newer) = newest.map_or((slot, slot), |newest| (newest, self.newer(newest)));
        self.lineages[slot as usize].birth = self.births;
        self.link(older, slot);
        self.link(slot, newer);
        slot
    }

    /// Removes a present member, and returns the one before it in the ring.
    #[inline]
    pub(crate) fn remove(&mut self, id: Id) -> Slot {
        let Lineage { older, newer, .. } = self.lineages[id.index()];
        self.link(older, newer);
        // The oldest hands its role to the next.
        self.tenants[newer as usize].is_copy &= self.is_copy(id);
        self.tenants[id.index()] = Tenant {
            generation: id.generation.wrapping_add(1),
            point: VACANT,
            is_copy: false,
        };
        self.vacant.push(id.slot);
        older
    }

    #[inline]
    fn link(&mut self, older: Slot, newer: Slot) {
        self.lineages[older as usize].newer = newer;
        self.lineages[newer as usize].older = older;
    }
}
