//! Survival by niching on reference directions, after NSGA-III.
//!
//! Each member belongs to the niche of the direction nearest to its normalized objectives. The
//! member that goes is of the fullest niche in the last front, and is the one that lies farthest out
//! along that direction and off it; of equals, the newest.
//!
//! Invariant: once there is a normalization, every member has its niche under it.

mod compass;
mod normalization;
mod queue;
mod spread;
#[cfg(test)]
mod tests;

use ndlu_core::Id;

use compass::{Bearing, Compass};
pub(crate) use normalization::Normalization;
use queue::{Badness, Queue, badness};
pub(super) use spread::lattice_divisions;
pub(crate) use spread::weights;

use super::Fence;
use super::followed::{Change, DESKS, Followed};
use super::ranked::{ById, Ranked};

/// How much worse it is to lie off a direction than farther along it.
const OFF_PENALTY: f64 = 5.0;
/// A front of up to this many members is looked through rather than followed.
const SCAN_UP_TO: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
struct Placement {
    niche: usize,
    badness: Badness,
}

#[derive(Debug, Clone)]
pub(super) struct Niches {
    /// One direction for each seat in the population.
    compass: Compass,
    sizes: Vec<u32>,
    placements: ById<Placement>,
    normalization: Option<Normalization>,
    normalized: Vec<f64>,
    pub(super) followed: Followed,
    queues: [Queue; DESKS],
}

impl Niches {
    pub(super) fn new(objectives: usize, population: usize) -> Self {
        Self {
            compass: Compass::new(&spread::units(objectives, population), objectives),
            sizes: vec![0; population],
            placements: ById::default(),
            normalization: None,
            normalized: vec![0.0; objectives],
            followed: Followed::default(),
            queues: Default::default(),
        }
    }

    pub(super) fn normalization(&self) -> Option<&Normalization> {
        self.normalization.as_ref()
    }

    /// Places every member anew.
    pub(super) fn adopt(&mut self, normalization: Normalization, ranked: &Ranked) {
        self.normalization = Some(normalization);
        self.sizes.fill(0);
        self.followed.forget_all();
        for id in ranked.members() {
            self.place(ranked, id);
        }
    }

    pub(super) fn inserted(&mut self, ranked: &Ranked, id: Id) {
        let Some(niche) = self.place(ranked, id) else {
            return;
        };
        self.followed.inserted(ranked, |desk, id, change| {
            let (queue, Placement { niche, badness }) =
                (&mut self.queues[desk], self.placements.get(id));
            match change {
                Change::PushedOut => queue.remove(id, niche, &self.sizes),
                Change::Joined => queue.insert(id, niche, badness, &self.sizes),
            }
        });
        self.resized(niche);
    }

    /// `id` is a copy or of the last front, so its going moves nobody.
    pub(super) fn removed(&mut self, id: Id) {
        if self.normalization.is_none() {
            return;
        }
        let niche = self.placements.get(id).niche;
        self.sizes[niche] -= 1;
        if let Some(desk) = self.followed.removed(id) {
            self.queues[desk].remove(id, niche, &self.sizes);
        }
        self.resized(niche);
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
        let worst = match ranked.last_front().nth(SCAN_UP_TO) {
            Some(_) => self.last_queue(ranked).worst(),
            None => ranked.last_front().max_by_key(|&id| {
                let Placement { niche, badness } = self.placements.get(id);
                (self.sizes[niche], badness)
            }),
        };
        worst.expect("a front has a member")
    }

    fn last_queue(&mut self, ranked: &Ranked) -> &Queue {
        let (desk, is_new) = self.followed.last(ranked);
        let queue = &mut self.queues[desk];
        if is_new {
            queue.clear(self.sizes.len());
            for id in ranked.last_front() {
                let Placement { niche, badness } = self.placements.get(id);
                queue.insert(id, niche, badness, &self.sizes);
            }
        }
        queue
    }

    /// Puts a member in its niche and returns that, if there is a normalization.
    fn place(&mut self, ranked: &Ranked, id: Id) -> Option<usize> {
        (self.normalization.as_ref()?).apply(ranked.vector(id), &mut self.normalized);
        let Bearing { row: niche, along } = self.compass.nearest(&self.normalized);
        let direction = self.compass.direction(niche);
        let offsets = (self.normalized.iter().zip(direction)).map(|(it, unit)| it - along * unit);
        let off = offsets.map(|it| it * it).sum::<f64>().sqrt();
        let badness = badness(along + OFF_PENALTY * off, ranked.birth(id));
        self.placements.set(id, Placement { niche, badness });
        self.sizes[niche] += 1;
        Some(niche)
    }

    fn resized(&mut self, niche: usize) {
        for desk in self.followed.busy() {
            self.queues[desk].resized(niche, &self.sizes);
        }
    }
}
