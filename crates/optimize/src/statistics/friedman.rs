//! Friedman's mean ranks and test.

use super::ranks;

#[derive(Clone, Debug)]
pub(crate) struct Friedman {
    /// For each treatment. Rank 1 is the least value of a block.
    pub(crate) mean_ranks: Vec<f64>,
    pub(crate) blocks: usize,
    /// Chi-squared, corrected for ties.
    pub(crate) statistic: f64,
    pub(crate) p: f64,
}

/// Each block has one value for each treatment. `None` without two of each.
pub(crate) fn friedman(blocks: &[Vec<f64>]) -> Option<Friedman> {
    let treatments = blocks.first()?.len();
    if blocks.len() < 2 || treatments < 2 {
        return None;
    }
    let (n, k) = (blocks.len() as f64, treatments as f64);
    let (mut sums, mut ties) = (vec![0.0; treatments], 0.0);
    for block in blocks {
        let ranks = ranks(block);
        for (sum, rank) in sums.iter_mut().zip(ranks.of_values) {
            *sum += rank;
        }
        ties += ranks.ties;
    }
    let deviations = sums.iter().map(|sum| sum - n * (k + 1.0) / 2.0);
    let spread: f64 = deviations.map(|it| it * it).sum();
    let statistic = if spread == 0.0 {
        0.0
    } else {
        12.0 * spread / (n * k * (k + 1.0) - ties / (k - 1.0))
    };
    Some(Friedman {
        mean_ranks: sums.iter().map(|sum| sum / n).collect(),
        blocks: blocks.len(),
        statistic,
        p: chi_squared_tail(statistic, treatments - 1),
    })
}

/// The upper tail, by the finite series that whole degrees of freedom allow.
fn chi_squared_tail(statistic: f64, degrees: usize) -> f64 {
    if statistic == 0.0 {
        return 1.0;
    }
    let x = statistic / 2.0;
    let (head, first_power) = match degrees % 2 {
        0 => (0.0, 0.0),
        _ => (libm::erfc(x.sqrt()), 0.5),
    };
    let term = |index: usize| {
        let power = first_power + index as f64;
        libm::exp(power * libm::log(x) - x - libm::lgamma(power + 1.0))
    };
    (head + (0..degrees / 2).map(term).sum::<f64>()).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_scipy() {
        let blocks = [
            vec![1.0, 2.0, 3.0, 4.0],
            vec![1.0, 1.0, 3.0, 2.0],
            vec![2.0, 1.0, 5.0, 5.0],
            vec![1.0, 3.0, 2.0, 4.0],
        ];
        let test = friedman(&blocks).unwrap();
        assert_eq!(test.mean_ranks, [1.375, 1.875, 3.125, 3.625]);
        assert!((test.statistic - 8.368421052631582).abs() < 1e-12);
        assert!((test.p - 0.038980677251381296).abs() < 1e-14);
        assert!((chi_squared_tail(30.0, 24) - 0.18475179902393143).abs() < 1e-13);
    }

    #[test]
    fn nothing_but_ties_is_no_evidence() {
        let test = friedman(&[vec![1.0; 3], vec![2.0; 3]]).unwrap();
        assert_eq!((test.statistic, test.p), (0.0, 1.0));
    }
}
