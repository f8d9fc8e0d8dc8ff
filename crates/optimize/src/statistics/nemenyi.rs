//! Nemenyi's test of mean ranks, as in Demšar, "Statistical comparisons of classifiers over multiple
//! data sets" (2006).

use std::f64::consts::{SQRT_2, TAU};

/// How far apart two of the mean ranks of `treatments` over `blocks` must be to differ at `level`.
pub(crate) fn critical_difference(treatments: usize, blocks: usize, level: f64) -> f64 {
    let (k, n) = (treatments as f64, blocks as f64);
    let (mut low, mut high) = (0.0, 16.0);
    for _ in 0..44 {
        let middle = (low + high) / 2.0;
        match chance_of_range_below(middle, k) < 1.0 - level {
            true => low = middle,
            false => high = middle,
        }
    }
    high / SQRT_2 * (k * (k + 1.0) / (6.0 * n)).sqrt()
}

/// For `count` standard normal values: one of them is the greatest, and the others are within `range`
/// of it. The trapezoidal rule is exact to rounding for so smooth a function.
fn chance_of_range_below(range: f64, count: f64) -> f64 {
    const STEP: f64 = 0.05;
    let below = |z: f64| libm::erfc(-z / SQRT_2) / 2.0;
    let density = |z: f64| {
        libm::exp(-z * z / 2.0) / TAU.sqrt() * libm::pow(below(z) - below(z - range), count - 1.0)
    };
    let sum: f64 = (-180..=180).map(|it| density(f64::from(it) * STEP)).sum();
    count * STEP * sum
}

#[cfg(test)]
mod tests {
    use super::*;

    /// His table 5a, for 2 to 10 classifiers. Its last digit is off by one in places, as it was made
    /// from a rounded table of the studentized range.
    #[test]
    fn agrees_with_demsars_table() {
        let at_5 = [
            1.960, 2.343, 2.569, 2.728, 2.850, 2.949, 3.031, 3.102, 3.164,
        ];
        let at_10 = [
            1.645, 2.052, 2.291, 2.459, 2.589, 2.693, 2.780, 2.855, 2.920,
        ];
        for (level, table) in [(0.05, at_5), (0.1, at_10)] {
            for (k, published) in (2..).zip(table) {
                let q = critical_difference(k, 1, level) / ((k * (k + 1)) as f64 / 6.0).sqrt();
                assert!((q - published).abs() < 1e-3, "{k} at {level}: {q}");
            }
        }
    }

    #[test]
    fn agrees_with_his_example_of_4_classifiers_on_14_data_sets() {
        let found = [0.05, 0.1].map(|level| format!("{:.2}", critical_difference(4, 14, level)));
        assert_eq!(found, ["1.25", "1.12"]);
    }
}
