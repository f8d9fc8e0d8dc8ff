//! Estimates how large one result's noise is at each design.
//!
//! Most designs have too few repeats to tell. So the logarithm of the variance is taken to be linear in
//! the features and in the result's own level, and is fitted to every design's misses at once. That is a
//! generalized linear model for squares, with normal priors. Each design's own misses then adjust it.

use super::constants::*;
use crate::geometry::order::quantile;

/// How far a design's evaluations lie from its estimate.
pub(crate) struct Misses {
    /// The root of the sum of their squares.
    pub(crate) root: f64,
    /// Their degrees of freedom: their number, less the share that they have in the estimate.
    pub(crate) freedom: f64,
}

/// One standard deviation for each design, which has these `misses`, this level of the result, and
/// these flat `features`. `None` if no evaluation has missed yet.
pub(crate) fn deviations(misses: &[Misses], levels: &[f64], features: &[f64]) -> Option<Vec<f64>> {
    let telling = misses
        .iter()
        .filter(|it| it.root > 0.0 && it.freedom > LEAST_FREEDOM);
    let mut own = Vec::from_iter(telling.map(|it| it.root / it.freedom.sqrt()));
    let unit = quantile(&mut own, 2.0 / 3.0)?.min(f64::MAX);
    let squares = Vec::from_iter(misses.iter().map(|it| (it.root / unit).min(1e100).powi(2)));

    let width = features.len() / misses.len();
    let feature = |at: usize| standardized(features.iter().skip(at).step_by(width).copied());
    let level = standardized(compressed(levels));
    let curve = standardized(level.iter().map(|it| it * it));
    let mut terms = vec![
        (vec![1.0; misses.len()], 0.0),
        (level, LEVEL_PRECISION),
        (curve, FEATURE_PRECISION),
    ];
    terms.extend((0..width).map(|at| (feature(at), FEATURE_PRECISION)));

    let (mut logs, mut effects) = (vec![0.0; misses.len()], vec![0.0; terms.len()]);
    let variance = |log: f64| libm::exp(log.clamp(-WIDEST_LOG, WIDEST_LOG));
    for _ in 0..SWEEPS {
        // How the likelihood changes with each design's logarithm, to the second order.
        let slope_and_curvature = |((it, square), &log): ((&Misses, &f64), &f64)| {
            let ratio = (square / variance(log)).min(WILDEST * it.freedom);
            ((ratio - it.freedom) / 2.0, ratio.max(it.freedom) / 2.0)
        };
        let mut local = Vec::from_iter(
            misses
                .iter()
                .zip(&squares)
                .zip(&logs)
                .map(slope_and_curvature),
        );
        for ((column, precision), effect) in terms.iter().zip(&mut effects) {
            let (mut slope, mut curvature) = (-precision * *effect, *precision);
            for (value, it) in column.iter().zip(&local) {
                slope += value * it.0;
                curvature += value * value * it.1;
            }
            let step = slope / curvature;
            *effect += step;
            for ((value, it), log) in column.iter().zip(&mut local).zip(&mut logs) {
                *log += step * value;
                it.0 -= step * value * it.1;
            }
        }
    }
    // A variance from few misses may well be too small, which Student's t allows for.
    let doubt = 1.0 + 2.0 / misses.iter().map(|it| it.freedom).sum::<f64>().max(1.0);
    let deviation = |((it, square), log): ((&Misses, f64), f64)| {
        let pooled = (BORROWED_REPEATS * variance(log) + square) / (BORROWED_REPEATS + it.freedom);
        (unit * (doubt * pooled).sqrt()).clamp(f64::MIN_POSITIVE, f64::MAX)
    };
    Some(
        misses
            .iter()
            .zip(squares)
            .zip(logs)
            .map(deviation)
            .collect(),
    )
}

/// About the logarithm of each level's height above the least.
fn compressed(levels: &[f64]) -> impl Iterator<Item = f64> {
    let least = levels.iter().copied().fold(f64::MAX, f64::min);
    let heights = levels.iter().map(move |it| it / 2.0 - least / 2.0);
    let unit = quantile(
        &mut Vec::from_iter(heights.clone().filter(|&it| it > 0.0)),
        0.25,
    );
    heights.map(move |it| libm::asinh((it / unit.unwrap_or(1.0)).min(1e6)))
}

/// With mean 0 and deviation 1, and no value so far out that it would rule the fit.
fn standardized(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values = Vec::from_iter(values);
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / count;
    let standard = |it: &f64| ((it - mean) / (variance + 1e-20).sqrt()).clamp(-4.0, 4.0);
    values.iter().map(standard).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn noise_that_varies_with_a_feature_or_the_level_is_found_from_pairs() {
        let mut random = Random::new(1);
        let features = Vec::from_iter((0..3 * 800).map(|_| random.uniform()));
        let levels = Vec::from_iter((0..800).map(|_| random.log_uniform((1.0, 30.0))));
        let by_feature = Vec::from_iter(features.chunks(3).map(|it| 0.3 + 1.4 * it[1]));
        for truths in [&by_feature, &levels] {
            let misses = Vec::from_iter(truths.iter().map(|it| Misses {
                root: it * random.normal().abs(),
                freedom: 1.0,
            }));
            let found = deviations(&misses, &levels, &features).unwrap();
            let is_close = |(found, truth): &(&f64, &f64)| (0.7..1.4).contains(&(*found / *truth));
            assert!(found.iter().zip(truths).filter(is_close).count() > 750);
        }
    }
}
