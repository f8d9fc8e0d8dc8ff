//! Putting values in order: their extent, quantiles, and the least or the best spread few of a list.

use std::cmp::Ordering;

/// The order in which designs are listed.
pub(crate) fn by_objectives(a: &[f64], b: &[f64]) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

/// The least and the greatest of `values`. A NaN is passed over.
pub(crate) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), it| {
        (low.min(it), high.max(it))
    })
}

/// The value that the share `share` of `values` lie below; `None` of none. It reorders them.
pub(crate) fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let at = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(at, f64::total_cmp).1)
}

/// The `count` items with the least keys, in order; of equals, the earlier. No key is negative.
pub(crate) fn least<T: Copy>(keyed: impl Iterator<Item = (f64, T)>, count: usize) -> Vec<(f64, T)> {
    let items: Vec<(f64, T)> = keyed.collect();
    let mut order: Vec<(u64, usize)> = items.iter().map(|it| it.0.to_bits()).zip(0..).collect();
    if count < order.len() {
        order.select_nth_unstable(count);
        order.truncate(count);
    }
    order.sort_unstable();
    order.iter().map(|it| items[it.1]).collect()
}

/// Up to `size` of the items `0..count`: the first, and again and again the one that is farthest from those taken
/// so far. So the start of the list is well spread, wherever it is cut. An item that equals a taken one is left out.
pub(crate) fn farthest_first(
    count: usize,
    size: usize,
    squared_distance: impl Fn(usize, usize) -> f64,
) -> Vec<usize> {
    // For each item: the squared distance to the nearest that is taken, and that one's place among the taken.
    let mut gaps = vec![(f64::INFINITY, 0); count];
    let mut taken = Vec::from_iter(0..count.min(1));
    while (1..size).contains(&taken.len()) {
        let (newest, mut farthest) = (taken.len() - 1, (0.0, None));
        let distance = |item: usize| squared_distance(item, taken[newest]);
        let apart = Vec::from_iter(taken.iter().map(|&it| distance(it)));
        for (item, (gap, nearest)) in gaps.iter_mut().enumerate() {
            // By the triangle inequality, the newest is no nearer if it is over twice as far from that one.
            if apart[*nearest] < 4.01 * *gap {
                let own = distance(item);
                if own < *gap {
                    (*gap, *nearest) = (own, newest);
                }
            }
            if *gap > farthest.0 {
                farthest = (*gap, Some(item));
            }
        }
        let Some(farthest) = farthest.1 else { break };
        taken.push(farthest);
    }
    taken
}
