//! The points that a run has proposed, so that none is paid for twice.
//!
//! While it is off, it holds only the starting points that had been tried before the run.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

#[derive(Debug, Clone, Default)]
pub(crate) struct Cache {
    is_on: bool,
    /// How many points the problem has.
    point_count: f64,
    pub(crate) memory: Memory,
    bytes: Vec<u8>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Memory {
    /// 128 bits for each point, as two halves because few formats have so wide an integer.
    digests: BTreeSet<[u64; 2]>,
    gave_up: bool,
}

impl Cache {
    pub(crate) fn new(is_on: bool, point_count: f64) -> Self {
        Self {
            is_on,
            point_count,
            ..Self::default()
        }
    }

    /// Whether `point` is new. With the cache on, it is known from then on.
    #[inline]
    pub(crate) fn remember(&mut self, point: &[f64]) -> bool {
        if !self.is_on && self.memory.digests.is_empty() {
            return true;
        }
        let digest = self.digest(point);
        match self.is_on {
            true => self.memory.digests.insert(digest),
            false => !self.memory.digests.contains(&digest),
        }
    }

    /// Makes `point` known, even with the cache off. Says whether it was new.
    pub(crate) fn exclude(&mut self, point: &[f64]) -> bool {
        let digest = self.digest(point);
        self.memory.digests.insert(digest)
    }

    /// Lets a point that was proposed, but never evaluated, be proposed again.
    pub(crate) fn forget(&mut self, point: &[f64]) {
        let digest = self.digest(point);
        self.memory.digests.remove(&digest);
        self.memory.gave_up = false;
    }

    fn digest(&mut self, point: &[f64]) -> [u64; 2] {
        self.bytes.clear();
        // Adding zero makes -0 and 0 one point.
        (self.bytes).extend(point.iter().flat_map(|value| (value + 0.0).to_le_bytes()));
        let digest = XxHash3_128::oneshot(&self.bytes);
        [(digest >> 64) as u64, digest as u64]
    }

    #[inline]
    pub(crate) fn is_exhausted(&self) -> bool {
        let Memory { digests, gave_up } = &self.memory;
        *gave_up || (!digests.is_empty() && digests.len() as f64 >= self.point_count)
    }

    pub(crate) fn give_up(&mut self) {
        self.memory.gave_up = true;
    }
}
