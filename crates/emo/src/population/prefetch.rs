//! Fetches members into the cache before they are needed. It changes nothing but the speed.

use super::Population;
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

    pub(crate) fn prefetch(&self, seat: usize) {
        prefetch(&self.ranks.standings[seat]);
        let point = self.point(seat);
        let leading = &point[..point.len().min(LEADING_VALUES)];
        (leading.iter().step_by(LANES).chain(leading.last())).for_each(prefetch);
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn prefetch<T>(value: &T) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    fearless_simd::kernel!(
        #[inline(always)]
        fn hint(_token: Sse2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(address);
        }
    );
    if let Some(token) = fearless_simd::Level::baseline().as_sse2() {
        hint(token, std::ptr::from_ref(value).cast());
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch<T>(_value: &T) {}
