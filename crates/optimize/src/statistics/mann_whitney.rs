//! The two-sided Mann-Whitney U test, and the Vargha-Delaney effect size.

use super::ranks;

/// The test is exact if a sample has at most this many values, and there are no ties.
const LARGEST_EXACT: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct MannWhitney {
    /// The number of pairs in which the first sample's value is the greater; a tie counts half.
    pub(crate) u: f64,
    pub(crate) p: f64,
    pub(crate) exact: bool,
    /// Vargha and Delaney's A: `u` as a share of all pairs.
    pub(crate) effect: f64,
}

/// Neither sample may be empty.
pub(crate) fn mann_whitney(first: &[f64], second: &[f64]) -> MannWhitney {
    let (m, n) = (first.len() as f64, second.len() as f64);
    let ranks = ranks(&[first, second].concat());
    let u = ranks.of_values[..first.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    let (p, exact) = p_of(u.min(m * n - u), [first.len(), second.len()], ranks.ties);
    MannWhitney {
        u,
        p,
        exact,
        effect: u / (m * n),
    }
}

/// The p of two samples of these sizes that have no ties and do not overlap.
pub(crate) fn least_p(sizes: [usize; 2]) -> f64 {
    p_of(0.0, sizes, 0.0).0
}

/// The p of the lesser of the two samples' U, and whether it is exact.
fn p_of(tail: f64, [first, second]: [usize; 2], ties: f64) -> (f64, bool) {
    let (fewer, more) = (first.min(second), first.max(second));
    let exact = fewer <= LARGEST_EXACT && ties == 0.0;
    let p = if exact {
        2.0 * chance_of_at_most(tail as usize, fewer, more)
    } else {
        let (m, n) = (first as f64, second as f64);
        let all = m + n;
        let variance = m * n / 12.0 * (all + 1.0 - ties / (all * (all - 1.0)));
        // The half is the continuity correction. With all values equal, this is erfc(−∞) = 2.
        libm::erfc((m * n / 2.0 - tail - 0.5) / (2.0 * variance.max(0.0)).sqrt())
    };
    (p.min(1.0), exact)
}

/// The numbers of arrangements with each U are the coefficients of the Gaussian binomial, the
/// product of (1 − q^(more + i)) / (1 − q^i) for i up to `fewer`. They are kept as integers, since
/// the subtraction would cancel in floats; a sweep's limit on runs keeps them in range.
fn chance_of_at_most(u: usize, fewer: usize, more: usize) -> f64 {
    let mut counts = vec![0_i128; u + 1];
    counts[0] = 1;
    let mut arrangements = 1.0;
    for i in 1..=fewer {
        for power in (more + i..=u).rev() {
            counts[power] -= counts[power - more - i];
        }
        for power in i..=u {
            counts[power] += counts[power - i];
        }
        arrangements = arrangements * (more + i) as f64 / i as f64;
    }
    counts.iter().sum::<i128>() as f64 / arrangements
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(values: impl IntoIterator<Item = i32>) -> Vec<f64> {
        values.into_iter().map(f64::from).collect()
    }

    #[track_caller]
    fn assert_gives(first: &[f64], second: &[f64], (u, p, exact): (f64, f64, bool)) {
        let test = mann_whitney(first, second);
        assert_eq!((test.u, test.exact), (u, exact));
        assert!((test.p / p - 1.0).abs() < 1e-12, "{test:?}");
    }

    #[test]
    fn agrees_with_scipy() {
        assert_gives(
            &sample(1..6),
            &sample(6..11),
            (0.0, 0.007936507936507936, true),
        );
        assert_gives(
            &sample(1..12),
            &sample(12..23),
            (0.0, 8.151536127743244e-05, false),
        );
        let tied = (sample([1, 2, 2, 3, 5]), sample([2, 3, 3, 6, 7, 8]));
        assert_gives(&tied.0, &tied.1, (6.0, 0.11390314458853068, false));
        assert_gives(&[2.0; 4], &[2.0; 5], (10.0, 1.0, false));
    }

    #[test]
    fn the_effect_is_the_share_of_pairs_won() {
        assert_eq!(mann_whitney(&[2.0, 4.0], &[1.0, 2.0]).effect, 0.875);
    }

    #[test]
    fn the_exact_distribution_is_that_of_every_arrangement() {
        for (fewer, more) in [(1, 1), (1, 6), (3, 4), (5, 5), (4, 11), (8, 8)] {
            let masks = (0_u32..1 << (fewer + more)).filter(|it| it.count_ones() == fewer);
            let u_of = |mask: u32| -> u32 {
                let chosen = (0..fewer + more).filter(|bit| mask >> bit & 1 == 1);
                chosen
                    .map(|bit| (!mask & ((1 << bit) - 1)).count_ones())
                    .sum()
            };
            let all: Vec<u32> = masks.map(u_of).collect();
            for u in 0..=fewer * more {
                let share = all.iter().filter(|&&it| it <= u).count() as f64 / all.len() as f64;
                let chance = chance_of_at_most(u as usize, fewer as usize, more as usize);
                assert!((chance - share).abs() < 1e-14);
            }
        }
    }
}
