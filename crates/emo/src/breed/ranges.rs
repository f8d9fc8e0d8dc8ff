use crate::lanes::padded;
use crate::{Kind, Problem};

/// The interval of every value of a point, padded with `[0, 0]` to whole vectors.
///
/// Only reals and integers have one: other kinds are overwritten by their own operators.
#[derive(Debug, Clone)]
pub(super) struct Ranges {
    pub(super) min: Vec<f64>,
    pub(super) max: Vec<f64>,
}

impl Ranges {
    pub(super) fn new(problem: &Problem) -> Self {
        let (mut min, mut max): (Vec<f64>, Vec<f64>) = (problem.variables().iter())
            .flat_map(|variable| {
                let range = match *variable.kind() {
                    Kind::Real { min, max } => (min, max),
                    Kind::Integer { min, max } => (min as f64, max as f64),
                    _ => (0.0, 0.0),
                };
                std::iter::repeat_n(range, variable.width())
            })
            .unzip();
        min.resize(padded(problem.width()), 0.0);
        max.resize(padded(problem.width()), 0.0);
        Self { min, max }
    }

    /// The sum of two points' differences, each as a share of its interval.
    pub(super) fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let intervals = self.min.iter().zip(&self.max);
        (a.iter().zip(b).zip(intervals))
            .filter(|(_, (min, max))| min < max)
            .map(|((a, b), (min, max))| (a - b).abs() / (max - min))
            .sum()
    }
}
