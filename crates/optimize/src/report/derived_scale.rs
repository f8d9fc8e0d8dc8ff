//! A scale for hypervolume that is taken from found points, where there is no reference point.

use emo::Goal;
use emo::indicators::{Error, Scoring};
use emo::internal::Ranges;

use super::spelled;
use crate::wording::counted;

#[derive(Debug)]
pub(crate) struct DerivedScale {
    ideal: Vec<f64>,
    nadir: Vec<f64>,
    /// How many points were left out, and of how many.
    outliers: (usize, usize),
}

impl DerivedScale {
    /// From the best and worst values of `points`, outliers aside; `None` if there are no points.
    pub(crate) fn new(points: &[f64], goals: &[Goal]) -> Option<Self> {
        let ranges = (!points.is_empty()).then(|| Ranges::in_own_signs(points, goals))?;
        let ends = |((&low, &high), goal): ((&f64, &f64), &Goal)| {
            // An objective that is the same everywhere still needs a length.
            let room = if low == high { low.abs().max(1.0) } else { 0.0 };
            match goal {
                Goal::Minimize => (low, high + room),
                Goal::Maximize => (high, low - room),
            }
        };
        let (ideal, nadir) = (ranges.low().iter().zip(ranges.high()).zip(goals))
            .map(ends)
            .unzip();
        Some(Self {
            ideal,
            nadir,
            outliers: (ranges.left_out().len(), points.len() / goals.len()),
        })
    }

    /// The best and the worst point.
    pub(crate) fn ends(&self) -> [&[f64]; 2] {
        [&self.ideal, &self.nadir]
    }

    /// For points that have been [`confined`](Self::confined).
    pub(crate) fn scoring(&self, goals: &[Goal]) -> Result<Scoring, Error> {
        Scoring::scaled(goals, &self.ideal, &self.nadir)
    }

    /// `points` with no value better than the ideal, so that a pole does not outweigh whole fronts,
    /// and none far past the reference point, where it could overflow.
    pub(crate) fn confined(&self, points: &[f64]) -> Vec<f64> {
        let ends = self.ideal.iter().zip(&self.nadir).cycle();
        let confine = |(value, (&ideal, &nadir)): (&f64, (&f64, &f64))| {
            let beyond = nadir + (nadir - ideal);
            value.clamp(ideal.min(beyond), ideal.max(beyond))
        };
        points.iter().zip(ends).map(confine).collect()
    }

    /// For a reader. `source` says where the points are from.
    pub(crate) fn description(&self, source: &str) -> String {
        let [ideal, nadir] = self.ends().map(spelled);
        let mut text = format!(
            "Scaled by the best and worst values on {source}: ideal {ideal}, nadir {nadir}; \
             reference point 1.1."
        );
        if let Some(omission) = self.omission() {
            text += &format!(" The scale {omission}.");
        }
        text
    }

    /// What the scale leaves out, if anything, as the rest of a sentence.
    pub(crate) fn omission(&self) -> Option<String> {
        let (outliers, all) = self.outliers;
        (outliers > 0).then(|| {
            let outliers = counted(outliers, "point");
            format!("leaves out {outliers} of {all}, whose values lie far from the rest, as a penalty does")
        })
    }
}
