//! Tells designs apart by a hash that is too long to collide.

use twox_hash::XxHash3_128;

/// Values are hashed this many at a time, from a buffer on the stack.
const BATCH: usize = 64;

/// Equal for equal values, with -0 equal to 0. It is never stored, so it may change.
pub(crate) fn digest(values: &[f64]) -> u128 {
    let mut bytes = [[0; 8]; 2 + BATCH];
    values.chunks(BATCH).fold(0, |so_far: u128, batch| {
        (bytes[..2].as_flattened_mut()).copy_from_slice(&so_far.to_le_bytes());
        for (bytes, value) in bytes[2..].iter_mut().zip(batch) {
            *bytes = (value + 0.0).to_le_bytes();
        }
        XxHash3_128::oneshot(bytes[..2 + batch.len()].as_flattened())
    })
}

/// Keeps, of the items that share a design, the one with the least key; of equals, the first.
pub(crate) fn first_of_each_design<'a, T, K: Ord>(
    items: &mut Vec<T>,
    design_and_key: impl Fn(&T) -> (&'a [f64], K),
) {
    let described = items.iter().map(design_and_key).enumerate();
    let mut sorted: Vec<(u128, K, usize)> =
        (described.map(|(place, (design, key))| (digest(design), key, place))).collect();
    sorted.sort_unstable();
    sorted.dedup_by_key(|it| it.0);
    let mut stays = vec![false; items.len()];
    sorted.iter().for_each(|it| stays[it.2] = true);
    let mut stays = stays.into_iter();
    items.retain(|_| stays.next() == Some(true));
}
