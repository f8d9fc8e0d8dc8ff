//! How far one front lies ahead of another.

use crate::geometry::scaling::{Ranges, minimized};
use crate::problem::Objective;

/// Measures how far the last front of a run has come since an earlier one.
pub(super) struct Ruler<'a> {
    objectives: &'a [Objective],
    last: &'a [f64],
    /// For each objective, the length that counts as 1.
    pub(super) lengths: Vec<f64>,
}

impl<'a> Ruler<'a> {
    /// An objective's length is its range on the `last` front. Where it has none, it is what it has gained
    /// since the `first`, but no more than its value and no less than a hundredth of that.
    pub(super) fn new(objectives: &'a [Objective], first: &[f64], last: &'a [f64]) -> Self {
        let [then, now] =
            [first, last].map(|it| Ranges::of(&minimized(it, objectives), objectives.len()));
        let length = |(index, objective): (usize, &Objective)| {
            let (best, worst) = (now.low()[index], now.high()[index]);
            let size = if objective.has_log_scale() {
                1.0
            } else {
                best.abs()
            };
            match (worst - best, then.low()[index] - best) {
                (0.0, gained) if size == 0.0 => gained,
                (0.0, gained) => gained.clamp(size / 100.0, size),
                (range, _) => range,
            }
            .clamp(f64::MIN_POSITIVE, f64::MAX)
        };
        Self {
            objectives,
            last,
            lengths: objectives.iter().enumerate().map(length).collect(),
        }
    }

    /// The mean lead of the last front over `earlier`, less that of `earlier` over it. So designs that only
    /// change places along the front gain nothing.
    pub(super) fn since(&self, earlier: &[f64]) -> f64 {
        let [then, now] = [earlier, self.last].map(|it| minimized(it, self.objectives));
        (self.lead(&now, &then) - self.lead(&then, &now)).max(0.0)
    }

    /// A design's lead is how much worse in every objective it could be, before one of `others` matches it.
    fn lead(&self, designs: &[f64], others: &[f64]) -> f64 {
        let count = self.lengths.len();
        // Among several objectives, one design far ahead must not stand for the whole front.
        let most = if count > 1 { 1.0 } else { 1e100 };
        let lead = |design: &[f64]| {
            let over = |other: &[f64]| {
                let gaps = other.iter().zip(design).zip(&self.lengths);
                gaps.fold(0.0, |lead: f64, ((a, b), length)| {
                    lead.max((a - b) / length)
                })
            };
            others.chunks_exact(count).map(over).fold(most, f64::min)
        };
        designs.chunks_exact(count).map(lead).sum::<f64>() / (designs.len() / count) as f64
    }
}
