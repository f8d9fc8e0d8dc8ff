//! The way of a part as made, for a problem with tolerances: from its proposal to the study's model.

use super::Optimizer;
use super::proposer::Proposer;
use crate::error::Error;
use crate::search::Strategy;
use crate::study::{Evaluation, Origin, Study};

impl Optimizer {
    /// Whether the job `id`, which waits for its results, is a [part](crate::Job::is_part).
    #[inline]
    pub fn job_is_part(&self, id: u64) -> bool {
        self.design_of_part(id).is_some()
    }

    /// If it is, the id of its design.
    #[inline]
    pub fn design_of_part(&self, id: u64) -> Option<u64> {
        self.study
            .problem
            .has_tolerances()
            .then(|| self.study.pending.job(id)?.part_of)?
    }

    /// The [reliability](crate::Member::reliability) of any design that has been evaluated, as a member would give it.
    pub fn reliability_of(&self, point: &[f64]) -> Option<f64> {
        let (problem, sampling) = (&self.study.problem, self.study.sampling.as_ref()?);
        (problem.has_tolerances())
            .then(|| sampling.latest_reliability(point, problem, self.settings.population))
    }

    /// Adds what a [part](crate::Job::is_part) gave before this run, in the scenario with this index if the problem has
    /// any. It joins no front, and tells how reliable the designs near it are.
    ///
    /// # Errors
    /// As for [`start_from`](Self::start_from), but the point is checked by [`check_part`](crate::Problem::check_part).
    pub fn start_from_part(
        &mut self,
        variables: &[f64],
        scenario: Option<usize>,
        outcome: Result<&[f64], &str>,
    ) -> Result<(), Error> {
        let evaluation = Evaluation {
            origin: Origin::Start,
            scenario,
            ..Evaluation::new(0, variables, outcome).part_of(0)
        };
        self.record(&evaluation, &mut ())
    }
}

impl Proposer {
    /// Parts take a share of the evaluations. Once no design is left to try, they take all until the doubts are settled.
    #[inline(never)]
    pub(super) fn propose_design_or_part(
        &mut self,
        study: &mut Study,
        search: &mut dyn Strategy,
    ) -> Result<(), Error> {
        let before = study.pending.len();
        if !propose_part(study, false) {
            self.propose_design(study, search)?;
        }
        if study.pending.len() == before {
            propose_part(study, true);
        }
        Ok(())
    }
}

fn propose_part(
    Study {
        sampling,
        pending,
        problem,
        ..
    }: &mut Study,
    is_spent: bool,
) -> bool {
    let id = pending.next_id();
    let Some(job) = sampling
        .as_mut()
        .and_then(|it| it.next_part(id, is_spent, problem))
    else {
        return false;
    };
    let candidate = pending.add(id, job.point);
    (candidate.scenario, candidate.part_of) = (job.scenario, Some(job.design));
    true
}
