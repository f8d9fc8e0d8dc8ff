//! Evaluations that can join no front: those outside the bounds, and those that lack a result.
//!
//! Only the model sees them, so no move starts from one, and no scale depends on them.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::Auto;
use super::constants::HISTORY;
use super::history::nearest;
use super::saved::Sizes;
use super::solution::Solution;
use super::space::Space;
use crate::geometry::linear::is_finite;
use crate::problem::{Problem, encoding::Gene};
use crate::study::Design;
use crate::study::sampling::{Sample, Tally};

/// For each point, its evaluations and their means. A result that it lacks is NaN. Oldest first.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Lessons(VecDeque<(Sample, Solution)>);

impl Auto {
    /// Adds an evaluation by a `weight` of 1, or takes it back by -1.
    pub(super) fn add_lesson(&mut self, design: Design<'_>, weight: i64, problem: &Problem) {
        let mut point = design.point.to_vec();
        self.space.encoding.extrapolate(&mut point);
        point.resize(self.space.stride(), 0.0);
        // The model has no feature for a variable with one value, and would take any other for that.
        let is_unseen = |(gene, place): &(Gene, std::ops::Range<usize>)| match *gene {
            Gene::Real { min, max } | Gene::Integer { min, max } => {
                min == max && point[place.start] != min
            }
            Gene::Choice { .. } | Gene::Permutation => false,
        };
        let is_usable =
            self.space.holds(&point) && !self.space.encoding.genes().iter().any(is_unseen);
        if !(self.uses_model && is_usable && design.results.is_some()) {
            return;
        }
        let lessons = &mut self.state.lessons.0;
        let known = lessons.iter().position(|it| it.0.point == design.point);
        let mut sample = match known.and_then(|it| lessons.remove(it)) {
            Some((sample, _)) => sample,
            None if weight < 0 => return,
            None => Sample::new(design.point, problem),
        };
        sample.update(design, weight);
        if sample.tallies.iter().all(|it| it.count == 0) {
            return;
        }
        let mut means = sample.means(problem);
        for (result, mean) in means.iter_mut().enumerate() {
            let tallies = sample.tallies.iter().skip(result);
            if tallies
                .step_by(problem.result_count())
                .map(Tally::value)
                .any(f64::is_nan)
            {
                *mean = f64::NAN;
            }
        }
        let mut solution = self.solution(Design::new(None, design.point, Some(&means)), problem);
        solution.point = point;
        // A logarithm may have made a number of a gap.
        for (own, mean) in solution.objectives.iter_mut().zip(&means) {
            *own = if mean.is_nan() { f64::NAN } else { *own };
        }
        let lessons = &mut self.state.lessons.0;
        lessons.drain(..(lessons.len() + 1).saturating_sub(HISTORY));
        lessons.push_back((sample, solution));
    }
}

impl Lessons {
    /// How many of them, up to `most`, have every result that the model fits.
    pub(super) fn complete(&self, most: usize) -> usize {
        let has_all = |it: &Solution| {
            !it.objectives
                .iter()
                .chain(&it.constraints)
                .any(|it| it.is_nan())
        };
        self.0.iter().filter(|it| has_all(&it.1)).take(most).count()
    }

    /// The `count` that are nearest to `point`, of those within the squared distance `reach`.
    pub(super) fn near(
        &self,
        point: &[f64],
        count: usize,
        reach: f64,
        space: &Space,
    ) -> Vec<&Solution> {
        let near = nearest(self.0.iter().map(|it| &it.1), point, count, space);
        near.iter()
            .filter(|it| it.0 <= reach && it.0.is_finite())
            .map(|it| it.1)
            .collect()
    }

    pub(super) fn fit(&self, sizes: Sizes<'_>, blank: &Sample) -> bool {
        self.0.iter().all(|(sample, it)| {
            sizes.space.holds(&it.point)
                && is_finite(&sample.point, blank.point.len())
                && (sample.tallies.len(), sample.scenario_count())
                    == (blank.tallies.len(), blank.scenario_count())
                && (it.objectives.len(), it.constraints.len())
                    == (sizes.objectives, sizes.constraints)
        })
    }
}
