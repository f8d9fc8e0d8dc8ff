//! Fetches members into the cache before they are needed. It changes nothing but the speed.

use ndlu_core::{Fronts, Id, prefetch};

use super::{Population, Standing};
use crate::lanes::LANES;

/// Rows of fewer values than this in all stay in the cache by themselves.
const CACHED_VALUES: usize = 1 << 17;
/// The CPU follows on by itself from the start of a longer row.
const LEADING_VALUES: usize = 8 * LANES;

impl Population {
    #[inline]
    pub(crate) fn outgrows_the_cache(&self) -> bool {
        self.rows.len() > CACHED_VALUES
    }

    #[inline]
    pub(crate) fn prefetch_points(&self, seats: &[usize]) {
        for &seat in seats {
            let row = &self.rows[seat * self.stride..];
            prefetch(&row[..self.stride.min(LEADING_VALUES)]);
        }
    }

    /// A tournament reads a member's standing, then the slot of the id there, then the gaps that give
    /// its distance. This fetches the first of them.
    #[inline]
    pub(crate) fn prefetch_standings(&self, seats: &[usize]) {
        (seats.iter()).for_each(|&seat| prefetch(&self.ranks.standings[seat]));
    }

    /// Fetches the second, for which it reads the first.
    #[inline]
    pub(crate) fn prefetch_ids(&self, seats: &[usize]) {
        self.for_feasible(seats, Fronts::prefetch_id);
    }

    /// Fetches the third, for which it reads the others.
    #[inline]
    pub(crate) fn prefetch_distances(&self, seats: &[usize]) {
        self.for_feasible(seats, Fronts::prefetch_distance);
    }

    #[inline(always)]
    fn for_feasible(&self, seats: &[usize], fetch: impl Fn(&Fronts, Id)) {
        for &seat in seats {
            if let Standing::Feasible(id) = self.ranks.standings[seat] {
                fetch(self.ranks.feasible.fronts(), id);
            }
        }
    }
}
