//! Survival by niching on reference directions, after NSGA-III.
//!
//! Each member belongs to the niche of the direction nearest to its normalized objectives. The
//! member that goes is of the fullest niche in the last front, and is the one that lies farthest out
//! along that direction and off it; of equals, the newest.
//!
//! Invariant: once there is a normalization, every member has its niche under it.

mod normalization;
mod spread;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use ndlu_core::Id;

pub(crate) use normalization::Normalization;
pub(super) use spread::lattice_divisions;
pub(crate) use spread::weights;

use super::Fence;
use super::ranked::{ById, Ranked};
use crate::lanes::{Columns, LANES};

/// How much worse it is to lie off a direction than farther along it.
const OFF_PENALTY: f64 = 5.0;

#[derive(Debug, Clone, Copy, Default)]
struct Placement {
    niche: usize,
    cost: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Niches {
    level: Level,
    /// Unit vectors, one for each seat in the population.
    directions: Columns,
    sizes: Vec<u32>,
    placements: ById<Placement>,
    normalization: Option<Normalization>,
    normalized: Vec<f64>,
}

impl Niches {
    pub(super) fn new(objectives: usize, population: usize) -> Self {
        let mut directions = Columns::new(objectives);
        for weights in spread::weights(objectives, population).chunks_exact_mut(objectives) {
            let length = weights.iter().map(|it| it * it).sum::<f64>().sqrt();
            weights.iter_mut().for_each(|it| *it /= length);
            directions.push(weights);
        }
        Self {
            level: Level::new(),
            directions,
            sizes: vec![0; population],
            placements: ById::default(),
            normalization: None,
            normalized: vec![0.0; objectives],
        }
    }

    pub(super) fn normalization(&self) -> Option<&Normalization> {
        self.normalization.as_ref()
    }

    /// Places every member anew.
    pub(super) fn adopt(&mut self, normalization: Normalization, ranked: &Ranked) {
        self.normalization = Some(normalization);
        self.sizes.fill(0);
        ranked.members().for_each(|id| self.inserted(ranked, id));
    }

    pub(super) fn inserted(&mut self, ranked: &Ranked, id: Id) {
        let Some(normalization) = &self.normalization else {
            return;
        };
        normalization.apply(ranked.vector(id), &mut self.normalized);
        let (niche, along) = dispatch!(self.level, simd => self.nearest_direction(simd));
        let direction = self.directions.row(niche);
        let offsets = (self.normalized.iter().zip(direction)).map(|(it, unit)| it - along * unit);
        let off = offsets.map(|it| it * it).sum::<f64>().sqrt();
        let cost = along + OFF_PENALTY * off;
        self.placements.set(id, Placement { niche, cost });
        self.sizes[niche] += 1;
    }

    pub(super) fn removed(&mut self, id: Id) {
        if self.normalization.is_some() {
            self.sizes[self.placements.get(id).niche] -= 1;
        }
    }

    /// The normalization is renewed once in as many steps as there are members, as it is in the
    /// generational algorithm, because each renewal moves every member.
    pub(super) fn worst(&mut self, ranked: &Ranked, fence: &Fence) -> Id {
        match &mut self.normalization {
            Some(current) if current.age < self.sizes.len() => current.age += 1,
            stale => {
                let mut renewed = stale
                    .take()
                    .unwrap_or_else(|| Normalization::new(ranked, fence));
                renewed.follow(ranked, fence);
                self.adopt(renewed, ranked);
            }
        }
        let badness = |&id: &Id| {
            let Placement { niche, cost } = self.placements.get(id);
            (self.sizes[niche], cost, ranked.birth(id))
        };
        let candidates = ranked.last_front().map(|id| (badness(&id), id));
        let worst = candidates.reduce(|worst, next| if next.0 > worst.0 { next } else { worst });
        worst.expect("a front has a member").1
    }

    /// The first direction on which the normalized vector has the longest projection, and its length.
    #[inline(always)]
    fn nearest_direction<S: Simd>(&self, simd: S) -> (usize, f64) {
        let mut longest = f64x8::splat(simd, f64::MIN);
        let mut rows = f64x8::from_fn(simd, |lane| lane as f64);
        let mut longest_rows = f64x8::splat(simd, 0.0);
        for block in self.directions.blocks() {
            let mut along = f64x8::splat(simd, 0.0);
            for (column, &value) in block.iter().zip(&self.normalized) {
                along += f64x8::from_slice(simd, column) * value;
            }
            let longer = along.simd_gt(longest);
            longest = longer.select(along, longest);
            longest_rows = longer.select(rows, longest_rows);
            rows += LANES as f64;
        }
        let length = longest.reduce_max();
        let others = f64x8::splat(simd, f64::MAX);
        let row = longest.simd_eq(length).select(longest_rows, others);
        (row.reduce_min() as usize, length + 0.0)
    }
}
