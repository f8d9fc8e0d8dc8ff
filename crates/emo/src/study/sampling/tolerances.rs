//! What the rest of a run asks of the samples, if the problem has tolerances.

use super::Sampling;
use super::constants::*;
use super::estimates::{Estimate, violation};
use super::parts::PartJob;
use crate::problem::{Problem, normal_share};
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
        let assessed = |index| {
            self.findings(problem, capacity)
                .estimates
                .reliability(index)
        };
        self.find(point).and_then(assessed).unwrap_or(f64::NAN)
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
        violation_as_made(
            problem,
            &results,
            0.0,
            index.and_then(|it| self.estimates.reliability(it)),
        )
    }
}

/// The [`violation`] of a design's `results` as drawn, plus what its reliability lacks.
///
/// That is the `assessed` one if it is too low. Otherwise it is what the results' margins suggest, and 0 for a design
/// that is infeasible as drawn.
pub(super) fn violation_as_made(
    problem: &Problem,
    results: &[Estimate],
    errors: f64,
    assessed: Option<f64>,
) -> f64 {
    let (as_drawn, target) = (violation(problem, results, errors), problem.reliability());
    if !problem.has_tolerances() {
        return as_drawn;
    } else if as_drawn > 0.0 {
        return as_drawn + target;
    }
    match (assessed, kept_margin(problem, results, errors)) {
        (Some(reliability), _) if reliability < target => target - reliability,
        (_, kept) if kept < 1.0 => {
            (target - normal_share(kept * problem.usual_index())).max(f64::EPSILON)
        }
        _ => 0.0,
    }
}

/// The least share of its margin by which a constraint lies inside its limits, beyond so many standard `errors`.
pub(super) fn kept_margin(problem: &Problem, results: &[Estimate], errors: f64) -> f64 {
    let with_margins = results.iter().enumerate().filter(|it| it.1.margin > 0.0);
    let kept = with_margins
        .map(|(result, it)| (-problem.badness(result, it.value) - errors * it.error) / it.margin);
    kept.fold(f64::INFINITY, f64::min)
}
