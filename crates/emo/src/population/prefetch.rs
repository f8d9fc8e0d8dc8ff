//! Fetches members into the cache before they are needed. It changes nothing but the speed.

use ndlu_core::prefetch;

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
            let point = self.point(seat);
            prefetch(&point[..point.len().min(LEADING_VALUES)]);
        }
    }

    /// Fetches what a tournament reads of these members.
    pub(crate) fn prefetch_standings(&self, seats: &[usize]) {
        for &seat in seats {
            if let Standing::Feasible(id) = self.ranks.standings[seat] {
                self.ranks.feasible.prefetch(id);
            }
        }
    }
}
