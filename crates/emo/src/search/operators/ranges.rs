use crate::lanes::padded;
use crate::problem::encoding::{Encoding, Gene};

/// The interval of every value of a point, padded with `[0, 0]` to whole vectors.
///
/// Only reals and integers have one: other kinds are overwritten by their own operators.
#[derive(Debug, Clone)]
pub(crate) struct GeneRanges {
    pub(crate) min: Vec<f64>,
    pub(crate) max: Vec<f64>,
}

impl GeneRanges {
    pub(crate) fn new(encoding: &Encoding) -> Self {
        let (mut min, mut max): (Vec<f64>, Vec<f64>) = (encoding.genes().iter())
            .flat_map(|(gene, place)| {
                let range = match *gene {
                    Gene::Real { min, max } | Gene::Integer { min, max } => (min, max),
                    Gene::Choice { .. } | Gene::Permutation => (0.0, 0.0),
                };
                std::iter::repeat_n(range, place.len())
            })
            .unzip();
        min.resize(padded(encoding.width()), 0.0);
        max.resize(padded(encoding.width()), 0.0);
        Self { min, max }
    }

    /// The sum of two points' differences, each as a share of its interval.
    pub(crate) fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let intervals = self.min.iter().zip(&self.max);
        (a.iter().zip(b).zip(intervals))
            .filter(|(_, (min, max))| min < max)
            .map(|((a, b), (min, max))| (a - b).abs() / (max - min))
            .sum()
    }
}
