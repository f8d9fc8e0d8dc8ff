//! Fetches memory into the cache before it is needed. It changes nothing but the speed.

/// The bytes in a line of the cache.
const LINE: usize = 64;

/// Asks for every line of `value` at once, so that their cache misses overlap.
#[inline(always)]
pub fn prefetch<T: ?Sized>(value: &T) {
    let (start, size) = (std::ptr::from_ref(value).cast::<i8>(), size_of_val(value));
    // The number of lines asked for depends on the size alone, which keeps the loop predictable.
    for line in 0..size.div_ceil(LINE) {
        fetch_line(start.wrapping_add(line * LINE));
    }
    if align_of_val(value) < size.min(LINE) {
        fetch_line(start.wrapping_add(size - 1));
    }
}

/// Asks for the first and the last line of `values`, which are all the lines of a short vector.
#[inline(always)]
pub(crate) fn prefetch_ends<T>(values: &[T]) {
    let ends = values.as_ptr_range();
    fetch_line(ends.start.cast());
    fetch_line(ends.end.cast::<i8>().wrapping_sub(1));
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn fetch_line(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    fearless_simd::kernel!(
        #[inline(always)]
        fn hint(_token: Sse2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(address);
        }
    );
    if let Some(token) = fearless_simd::Level::baseline().as_sse2() {
        hint(token, address);
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn fetch_line(_address: *const i8) {}
