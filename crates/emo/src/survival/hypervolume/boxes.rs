//! Contributions with three or more objectives.
//!
//! What a member alone dominates lies in a box, from the member up to its *ceiling*: in each
//! objective, the best value among the members that are worse in that objective only. Only members
//! below the ceiling cut into the box. So a member that comes or goes changes the contributions of
//! just those whose ceiling it does not exceed, and only those are measured again.
//!
//! Invariant: a volume that is not `STALE` is what `measure` would give now, to the bit.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, mask64x8};
use ndlu_core::Id;

use super::frame::{Axis, margin};
use crate::indicators::ExactVolume;
use crate::lanes::{Columns, LANES, lanes_in};
use crate::limits::HYPERVOLUME_SURVIVAL_OBJECTIVES as MOST;
use crate::survival::ById;

const STALE: f64 = -1.0;

type Vector = [f64; MOST];

/// The ceiling of a stale member: every change affects it, so an undo leaves it stale.
const UNBOUNDED: Vector = [f64::INFINITY; MOST];

#[derive(Debug, Clone)]
pub(super) struct Boxes {
    objectives: usize,
    margin: f64,
    pub(super) level: Level,
    /// By slot, as are the next three: each member's id and birth.
    members: Vec<(Id, u64)>,
    /// Padded with NaN, for which no comparison holds.
    points: Columns,
    ceilings: Columns,
    volumes: Vec<f64>,
    slots: ById<Option<u32>>,
    axes: [Axis; MOST],
    /// The newest member, and the slot, volume and ceiling that each member it affected had before.
    /// Often it is the next to go, and then nothing needs measuring again.
    undo: (Option<Id>, Vec<(usize, f64, Vector)>),
    intruders: Vec<Vector>,
    flat_intruders: Vec<f64>,
    exact: ExactVolume,
}

impl Boxes {
    pub(super) fn new(objectives: usize, population: usize) -> Self {
        Self {
            objectives,
            margin: margin(objectives, population),
            level: Level::new(),
            members: Vec::new(),
            points: Columns::new(objectives),
            ceilings: Columns::new(objectives),
            volumes: Vec::new(),
            slots: ById::default(),
            axes: [Axis::default(); MOST],
            undo: (None, Vec::new()),
            intruders: Vec::new(),
            flat_intruders: Vec::new(),
            exact: ExactVolume::default(),
        }
    }

    pub(super) fn contains(&self, id: Id) -> bool {
        self.slots.get(id).is_some()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = Id> {
        self.members.iter().map(|&(id, _)| id)
    }

    pub(super) fn remove_dominated_by(&mut self, vector: &[f64]) {
        let mut dominated = Vec::new();
        dispatch!(self.level, simd => self.points.each_at_least(simd, vector, |slot| {
            if self.points.row(slot).ne(vector.iter().copied()) {
                dominated.push(self.members[slot].0);
            }
        }));
        dominated.into_iter().for_each(|id| self.remove(id));
    }

    pub(super) fn insert(&mut self, id: Id, vector: &[f64], birth: u64) {
        self.spoil_affected_by(vector);
        self.undo.0 = Some(id);
        self.slots.set(id, Some(self.members.len() as u32));
        self.members.push((id, birth));
        self.points.push(vector);
        self.ceilings.push(&UNBOUNDED[..self.objectives]);
        self.volumes.push(STALE);
    }

    pub(super) fn remove(&mut self, id: Id) {
        let Some(slot) = self.slots.get(id).map(|slot| slot as usize) else {
            return;
        };
        if self.undo.0.take() == Some(id) {
            for &(slot, volume, ceiling) in &self.undo.1 {
                self.volumes[slot] = volume;
                self.ceilings.set(slot, &ceiling[..self.objectives]);
            }
        } else {
            self.spoil_affected_by(&vector(&self.points, slot)[..self.objectives]);
        }
        self.members.swap_remove(slot);
        self.points.swap_remove(slot);
        self.ceilings.swap_remove(slot);
        self.volumes.swap_remove(slot);
        self.slots.set(id, None);
        if let Some(&(moved, _)) = self.members.get(slot) {
            self.slots.set(moved, Some(slot as u32));
        }
    }

    fn spoil_affected_by(&mut self, point: &[f64]) {
        let before = &mut self.undo.1;
        before.clear();
        dispatch!(self.level, simd => self.ceilings.each_at_least(simd, point, |slot| {
            before.push((slot, self.volumes[slot], vector(&self.ceilings, slot)));
        }));
        for &(slot, ..) in before.iter() {
            self.volumes[slot] = STALE;
            self.ceilings.set(slot, &UNBOUNDED[..self.objectives]);
        }
    }

    pub(super) fn least(&mut self) -> Option<Id> {
        dispatch!(self.level, simd => match self.objectives {
            3 => self.refresh::<_, 3>(simd),
            4 => self.refresh::<_, 4>(simd),
            _ => self.refresh::<_, MOST>(simd),
        });
        let (mut least, mut least_volume) = (*self.members.first()?, f64::INFINITY);
        for (&volume, member) in self.volumes.iter().zip(&self.members) {
            if volume <= least_volume && (volume < least_volume || member.1 > least.1) {
                (least, least_volume) = (*member, volume);
            }
        }
        Some(least.0)
    }

    #[inline(always)]
    fn refresh<S: Simd, const M: usize>(&mut self, simd: S) {
        for objective in 0..M {
            let (best, worst) = self.points.range(simd, objective);
            let axis = Axis::new(best, worst, self.margin);
            let old = std::mem::replace(&mut self.axes[objective], axis);
            if old != axis {
                self.undo.0 = None;
                for (slot, volume) in self.volumes.iter_mut().enumerate() {
                    if old.scale != axis.scale || self.ceilings.get(slot, objective).is_infinite() {
                        *volume = STALE;
                    }
                }
            }
        }
        for slot in 0..self.volumes.len() {
            if self.volumes[slot] == STALE {
                self.measure::<S, M>(simd, slot);
            }
        }
    }

    #[inline(always)]
    fn measure<S: Simd, const M: usize>(&mut self, simd: S, slot: usize) {
        let point = vector(&self.points, slot);
        // Hides the member from its own scans.
        self.points.set(slot, &[f64::NAN; M]);
        let ceiling = self.ceiling::<S, M>(simd, &point);
        self.gather_intruders::<S, M>(simd, &point, &ceiling);
        self.points.set(slot, &point[..M]);
        self.ceilings.set(slot, &ceiling[..M]);

        let sides: [f64; M] = std::array::from_fn(|j| self.axes[j].length(point[j], ceiling[j]));
        self.flat_intruders.clear();
        for intruder in &self.intruders {
            let offsets = (0..M).map(|j| self.axes[j].length(point[j], intruder[j]));
            self.flat_intruders.extend(offsets);
        }
        let shared = self.exact.of(&self.flat_intruders, &sides);
        self.volumes[slot] = (sides.iter().product::<f64>() - shared).max(0.0);
    }

    /// A copy of `point` counts as worse in every objective alone, which leaves an empty box.
    #[inline(always)]
    fn ceiling<S: Simd, const M: usize>(&self, simd: S, point: &Vector) -> Vector {
        let mut lowest = [f64x8::splat(simd, f64::INFINITY); M];
        for block in self.points.blocks() {
            let mut no_worse = [mask64x8::splat(simd, true); M];
            for j in 0..M {
                no_worse[j] = f64x8::from_slice(simd, &block[j]).simd_le(point[j]);
            }
            for j in 0..M {
                let values = f64x8::from_slice(simd, &block[j]);
                let mut lowers = values.simd_lt(lowest[j]);
                for other in (0..M).filter(|&other| other != j) {
                    lowers &= no_worse[other];
                }
                lowest[j] = lowers.select(values, lowest[j]);
            }
        }
        let mut ceiling = [0.0; MOST];
        for j in 0..M {
            ceiling[j] = lowest[j].reduce_min();
        }
        ceiling
    }

    /// The corners at which other members cut into the box, in an order that their values decide.
    #[inline(always)]
    fn gather_intruders<S: Simd, const M: usize>(
        &mut self,
        simd: S,
        point: &Vector,
        ceiling: &Vector,
    ) {
        self.intruders.clear();
        for block in self.points.blocks() {
            let mut below = mask64x8::splat(simd, true);
            for j in 0..M {
                below &= f64x8::from_slice(simd, &block[j]).simd_lt(ceiling[j]);
            }
            for lane in lanes_in(below.to_bitmask()) {
                let mut corner = [0.0; MOST];
                for j in 0..M {
                    corner[j] = block[j][lane % LANES].max(point[j]);
                }
                self.intruders.push(corner);
            }
        }
        (self.intruders).sort_unstable_by(|a, b| a.partial_cmp(b).expect("values are finite"));
    }
}

#[inline]
fn vector(columns: &Columns, slot: usize) -> Vector {
    let mut vector = [0.0; MOST];
    for (value, stored) in vector.iter_mut().zip(columns.row(slot)) {
        *value = stored;
    }
    vector
}
