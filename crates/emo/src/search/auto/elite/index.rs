//! The objectives of the elite's members, and what one vector adds to the hypervolume of the others.
//!
//! With two objectives the members are kept in order, and the volume is exact. With any other number
//! they are scanned, and the volume is estimated along eight rays.

use std::collections::BTreeMap;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use ndlu_core::internal::dispatch;

use crate::lanes::{Columns, LANES, lanes_in, ordinal};
use crate::search::auto::constants::*;
use crate::search::auto::scaler::Scaler;

/// How a vector that no member dominates lies among the members.
#[derive(Debug, Clone, Default)]
pub(super) struct Surroundings {
    /// The scaled volume that it alone dominates.
    pub(super) volume: f64,
    /// The members that it dominates or equals.
    pub(super) beaten: Vec<usize>,
    /// For each objective, the member that bounds that volume, and how far off the bound lies.
    pub(super) neighbours: Vec<(Option<usize>, f64)>,
}

#[derive(Debug, Clone)]
pub(super) struct Index {
    level: Level,
    /// By slot; NaN for a free one.
    vectors: Columns,
    /// With two objectives: the slots, by the first.
    order: BTreeMap<u64, usize>,
    /// For each objective, that coordinate of the points where the rays leave the unit cube.
    rays: Vec<[f64; LANES]>,
}

impl Default for Index {
    fn default() -> Self {
        Self::new(1)
    }
}

/// The reference point, in every scaled objective.
const REFERENCE: f64 = 1.0 + MARGIN + MARGIN;

/// A scaled value. All that lies beyond the front is compressed into a margin short of the reference,
/// so an outlier has a volume, but a small one.
#[inline]
fn pressed(scaler: &Scaler, objective: usize, value: f64) -> f64 {
    let scaled = scaler.scale(objective, value);
    let beyond = scaled - 1.0;
    if beyond > 0.0 {
        1.0 + MARGIN * beyond / (MARGIN + beyond)
    } else {
        scaled.max(-1.0)
    }
}

impl Index {
    pub(super) fn new(objectives: usize) -> Self {
        let mut random = crate::random::Random::new(0);
        let ray = |objective: usize| {
            std::array::from_fn(|lane| match lane % objectives == objective {
                true => 1.0,
                false => random.between(RAY_COORDINATES),
            })
        };
        Self {
            level: Level::new(),
            vectors: Columns::new(objectives),
            order: BTreeMap::new(),
            rays: (0..objectives).map(ray).collect(),
        }
    }

    pub(super) fn value(&self, slot: usize, objective: usize) -> f64 {
        self.vectors.get(slot, objective)
    }

    /// Makes the slots below `len` exist, free if they are new.
    pub(super) fn reach(&mut self, len: usize) {
        self.vectors.reach(len);
    }

    pub(super) fn insert(&mut self, slot: usize, vector: &[f64]) {
        self.reach(slot + 1);
        self.vectors.set(slot, vector);
        if let [first, _] = *vector {
            self.order.insert(ordinal(first), slot);
        }
    }

    pub(super) fn remove(&mut self, slot: usize) {
        self.order.remove(&ordinal(self.value(slot, 0)));
        self.vectors.blank(slot);
    }

    /// The first slot with the least weighted sum of scaled objectives.
    pub(super) fn best_by(&self, weights: &[f64], scaler: &Scaler) -> Option<usize> {
        dispatch!(self.level, simd => {
            let (mut least, mut best) = (f64::INFINITY, None);
            for (index, block) in self.vectors.blocks().enumerate() {
                let mut sums = f64x8::splat(simd, 0.0);
                for (j, (column, &weight)) in block.iter().zip(weights).enumerate() {
                    sums += scaler.scale_each(j, f64x8::from_slice(simd, column)) * weight;
                }
                // A free slot is NaN, for which no comparison holds.
                for lane in lanes_in(sums.simd_lt(least).to_bitmask()) {
                    if sums[lane] < least {
                        (least, best) = (sums[lane], Some(index * LANES + lane));
                    }
                }
            }
            best
        })
    }

    /// Fills `found`, and returns true, unless a member dominates `vector`. The member in slot `own`
    /// is passed over.
    pub(super) fn survey(
        &self,
        vector: &[f64],
        own: Option<usize>,
        scaler: &Scaler,
        found: &mut Surroundings,
    ) -> bool {
        found.beaten.clear();
        found.neighbours.clear();
        match *vector {
            [x, y] => self.survey_staircase([x, y], own, scaler, found),
            _ => dispatch!(self.level, simd => self.scan(simd, vector, own, scaler, found)),
        }
    }

    fn survey_staircase(
        &self,
        [x, y]: [f64; 2],
        own: Option<usize>,
        scaler: &Scaler,
        found: &mut Surroundings,
    ) -> bool {
        let before = self.order.range(..ordinal(x)).next_back().map(|it| *it.1);
        if before.is_some_and(|slot| self.value(slot, 1) <= y) {
            return false;
        }
        let at = |slot: usize, objective| pressed(scaler, objective, self.value(slot, objective));
        let (left, bottom) = (pressed(scaler, 0, x), pressed(scaler, 1, y));
        let top = before.map_or(REFERENCE, |slot| at(slot, 1));
        let (mut edge, mut height, mut after) = (left, top - bottom, None);
        found.volume = 0.0;
        for (&first, &slot) in self.order.range(ordinal(x)..) {
            if Some(slot) == own {
                continue;
            }
            if self.value(slot, 1) < y {
                if first == ordinal(x) {
                    return false;
                }
                after = Some(slot);
                break;
            }
            found.volume += (at(slot, 0) - edge) * height;
            (edge, height) = (at(slot, 0), at(slot, 1) - bottom);
            found.beaten.push(slot);
        }
        let right = after.map_or(REFERENCE, |slot| at(slot, 0));
        found.volume += (right - edge) * height;
        (found.neighbours).extend([(after, right - left), (before, top - bottom)]);
        true
    }

    #[inline(always)]
    fn scan<S: Simd>(
        &self,
        simd: S,
        vector: &[f64],
        own: Option<usize>,
        scaler: &Scaler,
        found: &mut Surroundings,
    ) -> bool {
        // A member that is worse in one objective only cuts the volume off along that one.
        let mut bounds = vec![f64::INFINITY; vector.len()];
        found.neighbours.resize(vector.len(), (None, 0.0));
        for (index, block) in self.vectors.blocks().enumerate() {
            let (mut once, mut twice, mut never_better) = (0, 0, u64::MAX);
            for (column, &value) in block.iter().zip(vector) {
                let column = f64x8::from_slice(simd, column);
                let worse = !column.simd_le(value).to_bitmask();
                (once, twice) = (once | worse, twice | (once & worse));
                never_better &= column.simd_ge(value).to_bitmask();
            }
            for lane in lanes_in((never_better | !twice) & 0xff) {
                let slot = index * LANES + lane;
                if Some(slot) == own {
                    continue;
                }
                if never_better >> lane & 1 == 1 {
                    found.beaten.push(slot);
                } else if once >> lane & 1 == 0 {
                    return false;
                }
                let mut worse = (0..vector.len()).filter(|&j| block[j][lane] > vector[j]);
                if let (Some(j), None) = (worse.next(), worse.next())
                    && block[j][lane] < bounds[j]
                {
                    (bounds[j], found.neighbours[j].0) = (block[j][lane], Some(slot));
                }
            }
        }
        let corner: Vec<f64> = (0..vector.len())
            .map(|j| pressed(scaler, j, vector[j]))
            .collect();
        for (j, (neighbour, side)) in found.neighbours.iter_mut().enumerate() {
            *side = neighbour.map_or(REFERENCE, |_| pressed(scaler, j, bounds[j])) - corner[j];
        }
        let sides = found.neighbours.iter().map(|it| it.1);
        let stretches: Vec<f64x8<S>> = (self.rays.iter().zip(sides))
            .map(|(ray, side)| {
                f64x8::splat(simd, 1.0) / (f64x8::from_slice(simd, ray) * side.max(SHORTEST))
            })
            .collect();
        let mut reach = f64x8::splat(simd, 1.0);
        let mut nearest = (f64::MAX, None);
        for (index, block) in self.vectors.blocks().enumerate() {
            let mut inside = u64::MAX;
            for (column, &bound) in block.iter().zip(&bounds) {
                inside &= f64x8::from_slice(simd, column).simd_lt(bound).to_bitmask();
            }
            for lane in lanes_in(inside).filter(|lane| Some(index * LANES + lane) != own) {
                let (mut entry, mut distance) = (f64x8::splat(simd, 0.0), 0.0);
                for (j, &stretch) in stretches.iter().enumerate() {
                    let offset = pressed(scaler, j, block[j][lane]) - corner[j];
                    entry = entry.max(stretch * offset);
                    distance += offset.abs();
                }
                reach = reach.min(entry);
                if distance < nearest.0 {
                    nearest = (distance, Some(index * LANES + lane));
                }
            }
        }
        // With many objectives few members bound the volume alone, and the nearest stands in.
        if vector.len() >= MANY_OBJECTIVES {
            for (neighbour, _) in &mut found.neighbours {
                *neighbour = neighbour.or(nearest.1);
            }
        }
        let filled = |reach: &f64| std::iter::repeat_n(reach.abs(), vector.len()).product::<f64>();
        let share = reach.to_array().iter().map(filled).sum::<f64>() / LANES as f64;
        found.volume = share * found.neighbours.iter().map(|it| it.1).product::<f64>();
        true
    }
}
