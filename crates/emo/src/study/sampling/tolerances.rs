//! What the rest of a run asks of the samples, if the problem has tolerances.

use super::Sampling;
use super::constants::*;
use super::estimates::{Estimate, violation};
use super::parts::PartJob;
use crate::problem::Problem;
use crate::study::Design;

impl Sampling {
    /// The next evaluation, which will have this `id`, if it is a part's turn. While the search `is_spent` it always is.
    pub(crate) fn next_part(
        &mut self,
        id: u64,
        is_spent: bool,
        problem: &Problem,
    ) -> Option<PartJob> {
        self.parts.next(id, is_spent, &self.samples, problem)
    }

    pub(crate) fn add_part(&mut self, part: Design<'_>, problem: &Problem) {
        self.parts.samples.add(part, problem);
        self.evaluations += 1;
        self.findings.take();
    }

    /// No design's sample changes by it.
    pub(super) fn retract_part(&mut self, part: Design<'_>) -> Option<usize> {
        let index = self.parts.samples.find(part.point)?;
        self.parts.samples.all[index].update(part, -1);
        (self.estimates.rows.iter_mut()).for_each(|it| it.assessment = None);
        self.findings.take();
        self.assessed = 0;
        None
    }

    pub(super) fn is_assessment_due(&self, problem: &Problem) -> bool {
        problem.has_tolerances()
            && (self.evaluations > self.assessed + self.assessed / REVIEW_ONE_IN
                || self.parts.lacks_a_plan())
    }

    /// Whether too many parts of the design at `index` are lost in a way that its constraints' values do not show.
    pub(crate) fn is_fragile(&self, index: usize) -> bool {
        let row = self.estimates.rows.get(index);
        row.and_then(|it| it.assessment.as_ref())
            .is_some_and(|it| it.is_fragile)
    }

    /// The reliability that the findings give the design at `point`; NaN if none.
    pub(crate) fn latest_reliability(
        &self,
        point: &[f64],
        problem: &Problem,
        capacity: usize,
    ) -> f64 {
        let row = self
            .find(point)
            .and_then(|it| self.findings(problem, capacity).estimates.rows.get(it));
        row.and_then(|it| it.assessment.as_ref())
            .map_or(f64::NAN, |it| it.reliability)
    }

    /// The violation of the design at `point` if it has these `results`. It need not have been reviewed.
    pub(crate) fn violation_as_made(
        &self,
        point: &[f64],
        results: &[f64],
        problem: &Problem,
    ) -> f64 {
        let index = self
            .find(point)
            .filter(|&it| it < self.estimates.rows.len());
        let own = index
            .map(|it| &self.estimates.rows[it].margins[..])
            .filter(|it| !it.is_empty());
        let margins =
            own.unwrap_or_else(|| self.estimates.margins_near(point, &self.samples, problem));
        let mut results = Vec::from_iter(results.iter().map(|&value| Estimate {
            value,
            ..Estimate::default()
        }));
        (results[problem.objectives().len()..]
            .iter_mut()
            .zip(margins))
        .for_each(|(it, &margin)| it.margin = margin);
        let shortfall = index.map_or(0.0, |it| self.estimates.shortfall(it, problem));
        (violation(problem, &results, 0.0, 1.0) + shortfall).min(f64::MAX)
    }
}
