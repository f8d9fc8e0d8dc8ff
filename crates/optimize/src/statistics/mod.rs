//! Rank statistics for comparing runs. Each gives what SciPy gives by default. No value is NaN.

mod attainment;
mod friedman;
mod mann_whitney;
mod nemenyi;

pub(crate) use attainment::attainment_surface;
pub(crate) use friedman::{Friedman, friedman};
pub(crate) use mann_whitney::{MannWhitney, least_p, mann_whitney};
pub(crate) use nemenyi::critical_difference;

/// The lower quartile, the median and the upper quartile, interpolated linearly between the sorted
/// values as NumPy and R do. `None` if there are no values.
pub(crate) fn quartiles(values: &[f64]) -> Option<[f64; 3]> {
    let last = values.len().checked_sub(1)?;
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    Some([1, 2, 3].map(|quarters| {
        let (index, rest) = (last * quarters / 4, last * quarters % 4);
        let below = sorted[index];
        if rest == 0 || below == sorted[index + 1] {
            return below;
        }
        below + (sorted[index + 1] - below) * (rest as f64 / 4.0)
    }))
}

/// NaN without values.
pub(crate) fn mean(values: &[f64]) -> f64 {
    // About the first value, so that equal values give exactly it.
    let first = values.first().copied().unwrap_or(0.0);
    first + values.iter().map(|it| it - first).sum::<f64>() / values.len() as f64
}

/// The standard deviation of a sample, which takes two values.
pub(crate) fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|it| (it - mean) * (it - mean)).sum();
    (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt())
}

/// Holm's step-down correction of a family of p-values, in their order.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut corrected = vec![0.0; p_values.len()];
    let mut floor: f64 = 0.0;
    for (passed, index) in ascending(p_values).into_iter().enumerate() {
        floor = floor.max(p_values[index] * (p_values.len() - passed) as f64);
        corrected[index] = floor.min(1.0);
    }
    corrected
}

/// Each sample's mean rank among the values of all. No sample may be empty.
pub(crate) fn mean_ranks(samples: &[&[f64]]) -> Vec<f64> {
    let mut all = ranks(&samples.concat()).of_values.into_iter();
    let mean = |it: &&[f64]| all.by_ref().take(it.len()).sum::<f64>() / it.len() as f64;
    samples.iter().map(mean).collect()
}

struct Ranks {
    /// From 1 for the least value. Equal values share the mean of their ranks.
    of_values: Vec<f64>,
    /// The sum of t³ − t over the groups of t equal values.
    ties: f64,
}

fn ranks(values: &[f64]) -> Ranks {
    let mut of_values = vec![0.0; values.len()];
    let (mut passed, mut ties) = (0.0, 0.0);
    for group in ascending(values).chunk_by(|&a, &b| values[a] == values[b]) {
        let size = group.len() as f64;
        for &index in group {
            of_values[index] = passed + (size + 1.0) / 2.0;
        }
        passed += size;
        ties += size * size * size - size;
    }
    Ranks { of_values, ties }
}

fn ascending(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quartiles_interpolate_between_sorted_values() {
        assert_eq!(quartiles(&[]), None);
        assert_eq!(quartiles(&[3.0]), Some([3.0; 3]));
        assert_eq!(quartiles(&[8.0, 1.0, 4.0, 2.0]), Some([1.75, 3.0, 5.0]));
        let endless = f64::INFINITY;
        assert_eq!(quartiles(&[1.0, endless, endless]), Some([endless; 3]));
    }

    #[test]
    fn holm_keeps_the_order_of_p_values_and_stops_at_one() {
        let corrected = holm(&[0.25, 0.0625, 0.875, 0.078125, 0.75]);
        assert_eq!(corrected, [0.75, 0.3125, 1.0, 0.3125, 1.0]);
    }

    #[test]
    fn equal_values_share_their_ranks() {
        let ranks = ranks(&[5.0, 0.0, 5.0, -0.0, 5.0, 1.0]);
        assert_eq!(ranks.of_values, [5.0, 1.5, 5.0, 1.5, 5.0, 3.0]);
        assert_eq!(ranks.ties, 30.0);
    }
}
