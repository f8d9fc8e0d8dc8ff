//! Finding out at the start that a population is too large for the memory. An allocation that
//! failed later would abort the process.

use super::Population;
use crate::error::Error;
use crate::lanes::LANES;

/// A smaller population takes its memory as it grows.
const LARGE_BYTES: usize = 64 << 20;
/// About what the fronts and the survival rule keep for each member.
const BOOKKEEPING_BYTES: usize = 128;
/// For all else that a run allocates.
const SPARE_BYTES: usize = 128 << 20;

impl Population {
    /// Takes the room for all members. With `is_encoded`, the search keeps a copy of each point.
    pub(crate) fn reserve(&mut self, is_encoded: bool) -> Result<(), Error> {
        let values = self.capacity * self.stride + LANES;
        let rows = values.saturating_mul(size_of::<f64>());
        if rows < LARGE_BYTES {
            return Ok(());
        }
        let beside = (if is_encoded { rows } else { 0 })
            .saturating_add(self.capacity * BOOKKEEPING_BYTES + SPARE_BYTES);
        let mut probe = Vec::<u8>::new();
        if self.rows.try_reserve_exact(values).is_ok() && probe.try_reserve_exact(beside).is_ok() {
            // Otherwise the compiler may leave out an allocation that nothing uses.
            std::hint::black_box(probe);
            return Ok(());
        }
        Err(Error::Setting {
            name: "population",
            message: format!(
                "is {}, which needs about {:.1} GB of memory with {} values in each member; this \
                 process cannot get that much",
                self.capacity,
                (rows as f64 + beside as f64) / 1e9,
                self.stride,
            ),
        })
    }
}
