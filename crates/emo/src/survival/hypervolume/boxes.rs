//! Contributions with three or more objectives.
//!
//! Two members share the region past their *corner*, which has the worse of their values in each
//! objective. They are *neighbours* unless a third member dominates that corner too. A member's
//! contribution depends on its neighbours alone, so one that comes or goes changes only theirs.
//!
//! Invariant: a volume that is not `STALE` is what `measure` would give now, to the bit.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use ndlu_core::Id;

use super::frame::{Axis, margin};
use super::neighbourhood::{MOST, Neighbourhood};
use crate::indicators::ExactVolume;
use crate::lanes::Columns;
use crate::scaling::Ranges;
use crate::survival::{ById, Fence};

const STALE: f64 = -1.0;

#[derive(Debug, Clone, Copy)]
struct Entry {
    id: Id,
    birth: u64,
    volume: f64,
    /// A bit for each objective in which only the reference point bounds the volume.
    open_sides: u8,
}

#[derive(Debug, Clone)]
pub(super) struct Boxes {
    objectives: usize,
    margin: f64,
    pub(super) level: Level,
    /// By slot, as are `points`.
    entries: Vec<Entry>,
    points: Columns,
    slots: ById<Option<u32>>,
    axes: [Axis; MOST],
    /// The newest member, and its neighbours as they were before it came. Often it is the next to
    /// go, and then nothing needs measuring again.
    newest: Option<Id>,
    before_newest: Vec<(usize, Entry)>,
    neighbourhood: Neighbourhood,
    corners: Vec<f64>,
    exact: ExactVolume,
}

impl Boxes {
    pub(super) fn new(objectives: usize, population: usize) -> Self {
        Self {
            objectives,
            margin: margin(objectives, population),
            level: Level::new(),
            entries: Vec::new(),
            points: Columns::new(objectives),
            slots: ById::default(),
            axes: [Axis::default(); MOST],
            newest: None,
            before_newest: Vec::new(),
            neighbourhood: Neighbourhood::default(),
            corners: Vec::new(),
            exact: ExactVolume::default(),
        }
    }

    pub(super) fn contains(&self, id: Id) -> bool {
        self.slots.get(id).is_some()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = Id> {
        self.entries.iter().map(|entry| entry.id)
    }

    pub(super) fn remove_dominated_by(&mut self, vector: &[f64]) {
        let mut dominated = Vec::new();
        dispatch!(self.level, simd => self.points.each_at_least(simd, vector, |slot| {
            if self.points.row(slot).ne(vector.iter().copied()) {
                dominated.push(self.entries[slot].id);
            }
        }));
        dominated.into_iter().for_each(|id| self.remove(id));
    }

    pub(super) fn insert(&mut self, id: Id, vector: &[f64], birth: u64) {
        let slot = self.entries.len();
        self.slots.set(id, Some(slot as u32));
        self.points.push(vector);
        self.entries.push(Entry {
            id,
            birth,
            volume: STALE,
            open_sides: 0,
        });
        self.spoil_neighbours(slot);
        self.newest = Some(id);
    }

    pub(super) fn remove(&mut self, id: Id) {
        let Some(slot) = self.slots.get(id).map(|slot| slot as usize) else {
            return;
        };
        if self.newest.take() == Some(id) {
            for &(slot, entry) in &self.before_newest {
                self.entries[slot] = entry;
            }
        } else {
            self.spoil_neighbours(slot);
        }
        self.entries.swap_remove(slot);
        self.points.swap_remove(slot);
        self.slots.set(id, None);
        if let Some(moved) = self.entries.get(slot) {
            self.slots.set(moved.id, Some(slot as u32));
        }
    }

    pub(super) fn least(&mut self, fence: &Fence) -> Option<Id> {
        dispatch!(self.level, simd => self.follow_ranges(simd, fence));
        let mut least = 0;
        for slot in 0..self.entries.len() {
            if self.entries[slot].volume == STALE {
                self.measure(slot);
            }
            let (entry, best) = (&self.entries[slot], &self.entries[least]);
            if entry.volume <= best.volume
                && (entry.volume < best.volume || entry.birth > best.birth)
            {
                least = slot;
            }
        }
        Some(self.entries.get(least)?.id)
    }

    fn spoil_neighbours(&mut self, slot: usize) {
        self.neighbourhood.find(self.level, &mut self.points, slot);
        self.before_newest.clear();
        for neighbour in self.neighbourhood.slots() {
            self.before_newest
                .push((neighbour, self.entries[neighbour]));
            self.entries[neighbour].volume = STALE;
        }
    }

    #[inline(always)]
    fn follow_ranges<S: Simd>(&mut self, simd: S, fence: &Fence) {
        let mut ranges = None;
        for objective in 0..self.objectives {
            let ends = self.points.range(simd, objective);
            let (best, worst) = if fence.may_cut(objective, ends.0, ends.1) {
                let ranges = ranges.get_or_insert_with(|| self.ranges());
                self.ends_within(fence, ranges, objective)
            } else {
                ends
            };
            let axis = Axis::new(best, worst, self.margin, worst < ends.1);
            let old = std::mem::replace(&mut self.axes[objective], axis);
            if old == axis {
                continue;
            }
            // Beside a penalty the reference point may bound any volume.
            let is_new_frame = old.scale != axis.scale || old.is_exceeded || axis.is_exceeded;
            let before_newest = self.before_newest.iter_mut().map(|(_, entry)| entry);
            for entry in self.entries.iter_mut().chain(before_newest) {
                if is_new_frame || entry.open_sides >> objective & 1 == 1 {
                    entry.volume = STALE;
                }
            }
        }
    }

    #[inline(never)]
    fn ranges(&self) -> Ranges {
        let values = (0..self.entries.len()).flat_map(|slot| self.points.row(slot));
        Ranges::of(&Vec::from_iter(values), self.objectives)
    }

    /// The best and the worst value that the fence admits.
    #[inline(never)]
    fn ends_within(&self, fence: &Fence, ranges: &Ranges, objective: usize) -> (f64, f64) {
        let values = (0..self.entries.len()).map(|slot| self.points.get(slot, objective));
        let admitted = values.filter(|&value| fence.admits(ranges, objective, value));
        admitted.fold((f64::MAX, f64::MIN), |(best, worst), it| {
            (best.min(it), worst.max(it))
        })
    }

    /// The box from the member to its ceiling, less what its neighbours cut out of it.
    fn measure(&mut self, slot: usize) {
        let around = &mut self.neighbourhood;
        around.find(self.level, &mut self.points, slot);
        let axes = &self.axes[..self.objectives];
        let (mut sides, mut open_sides) = ([0.0; MOST], 0);
        for (j, axis) in axes.iter().enumerate() {
            sides[j] = axis.length(around.point[j], around.ceiling[j]);
            open_sides |= u8::from(around.ceiling[j].is_infinite()) << j;
        }
        self.corners.clear();
        for corner in around.corners_inside() {
            let offsets = axes.iter().enumerate();
            (self.corners).extend(offsets.map(|(j, axis)| axis.length(around.point[j], corner[j])));
        }
        let sides = &sides[..axes.len()];
        let volume = sides.iter().product::<f64>() - self.exact.of(&self.corners, sides);
        let entry = &mut self.entries[slot];
        (entry.volume, entry.open_sides) = (volume.max(0.0), open_sides);
    }
}
