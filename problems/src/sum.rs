//! Sums in a fixed number of lanes.

/// The sum of `term` over `values`. Four running sums do not wait for each other, and their fixed
/// order gives the same bits on every CPU.
#[inline(always)]
pub(crate) fn sum(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (whole, rest) = values.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for chunk in whole {
        for (lane, &value) in lanes.iter_mut().zip(chunk) {
            *lane += term(value);
        }
    }
    let rest = rest.iter().fold(0.0, |sum, &value| sum + term(value));
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest
}
