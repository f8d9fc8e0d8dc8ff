//! Taking evaluations from a log: exactly while the run breeds the same points, and as they are
//! once it does not.

use super::{Observer, Optimizer};
use crate::error::Error;
use crate::problem::Scenario;
use crate::study::Evaluation;

impl Optimizer {
    /// Repeats an evaluation from a log of [`Observer::evaluated`], without evaluating anything.
    ///
    /// Replaying in order what was logged after a save brings the restored optimizer to where the
    /// run was, with any number of workers and in either order. Stop rules do not hold it back.
    /// `observer` sees the steps.
    ///
    /// # Errors
    /// [`Error::ReplayMismatch`] if this run did not propose that point under that id; otherwise as
    /// for [`tell`](Self::tell), but a result that is not finite is an [`Error::Value`].
    pub fn replay(
        &mut self,
        id: u64,
        variables: &[f64],
        outcome: Result<&[f64], &str>,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        self.replay_evaluation(&Evaluation::new(id, variables, outcome), observer)
    }

    /// As [`replay`](Self::replay), for an evaluation that may have a scenario or be a part.
    ///
    /// # Errors
    /// The same.
    pub fn replay_evaluation(
        &mut self,
        evaluation: &Evaluation<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        let Evaluation {
            id,
            variables,
            scenario,
            ..
        } = *evaluation;
        self.check_outcome(evaluation)?;
        self.use_held_results(observer)?;
        self.replay_ask(id)?;
        if self.study.pending.point(id) != Some(variables)
            || self.job_scenario(id).map(Scenario::index) != scenario
            || self.job_is_part(id) != evaluation.is_part
        {
            return Err(Error::ReplayMismatch(id));
        }
        if let Err(Error::UnknownCandidate(_)) = self.study.pending.find(id) {
            // The logged run went on past a stop, so it had been resumed.
            self.stop_rules.forgive_failures();
            self.study.pending.release_below(id + 1);
        }
        self.record(evaluation, observer)
    }

    /// Breeds what the run had bred when it handed out `id`, and hands out nothing. Before
    /// [`reopen`](Self::reopen), that keeps a restored run equal to an unbroken one.
    ///
    /// # Errors
    /// [`Error::Plugin`] as for [`ask`](Self::ask).
    pub fn replay_ask(&mut self, id: u64) -> Result<(), Error> {
        self.proposer.plugins.check_attached()?;
        self.breed_ahead()?;
        if self.settings.workers == 1 && id == self.study.pending.next_id() {
            self.proposer.propose(&mut self.study, &mut *self.search)?;
        }
        Ok(())
    }

    /// Takes a logged evaluation that [`replay`](Self::replay) refuses, because the search or the
    /// workers have changed. Adopt the rest of that log too; it may be in any order, and have gaps.
    ///
    /// Nothing is bred. The evaluation counts against the budget under its own id, and the cache
    /// remembers its point. Held results are used first. Candidates without a result are withdrawn
    /// and can no longer be told, but starting points among them are proposed again. New candidates
    /// take the ids that the log lacks. `observer` sees the steps.
    ///
    /// ```
    /// use emo::{Optimizer, Problem, Settings};
    ///
    /// let mut optimizer = Optimizer::new(Problem::real(&[(0.0, 1.0)], 2)?, Settings::default())?;
    /// optimizer.adopt(1, &[0.25], Ok(&[0.25, 0.75]), &mut ())?;
    /// assert_eq!(optimizer.evaluations(), 1);
    /// assert_eq!(optimizer.ask()?.unwrap().id(), 0);
    /// assert_eq!(optimizer.ask()?.unwrap().id(), 2);
    /// # Ok::<(), emo::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::AlreadyTold`] if the run has a result for `id`, [`Error::UnknownCandidate`] for an
    /// id that no run can reach, and [`Error::Length`] or [`Error::Value`] for a bad point or
    /// result; these change nothing. [`Error::Plugin`] as for [`ask`](Self::ask).
    pub fn adopt(
        &mut self,
        id: u64,
        variables: &[f64],
        outcome: Result<&[f64], &str>,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        self.adopt_evaluation(&Evaluation::new(id, variables, outcome), observer)
    }

    /// As [`adopt`](Self::adopt), for an evaluation that may have a scenario or be a part.
    ///
    /// # Errors
    /// The same.
    pub fn adopt_evaluation(
        &mut self,
        evaluation: &Evaluation<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        let Evaluation {
            id,
            variables,
            outcome,
            ..
        } = *evaluation;
        self.study.pending.check_adoptable(id)?;
        let scenario = self.study.problem.scenario_index(evaluation.scenario)?;
        let point = self.study.problem.held(variables, evaluation.is_part)?;
        self.check_outcome(evaluation)?;
        // Any of them may have the id, or the point, of a row that is still to be adopted.
        self.clear_candidates(observer)?;
        // If the logged run stopped on failures before this row, it was resumed.
        self.stop_rules.forgive_failures();

        self.study.record(&Evaluation {
            variables: &point,
            ..*evaluation
        });
        let candidate = self.study.pending.add(id, point.clone());
        (candidate.scenario, candidate.part_of) = (scenario, evaluation.design_of_part());
        (self.use_result(0, outcome)).inspect_err(|_| _ = self.study.pending.withdraw())?;
        self.proposer.pass_over(&point, &self.study.problem);
        _ = observer.stepped(self);
        Ok(())
    }

    /// Uses the held results, and withdraws the other candidates.
    pub(super) fn clear_candidates(&mut self, observer: &mut dyn Observer) -> Result<(), Error> {
        self.use_all_held_results(observer)?;
        self.search.withdraw();
        while let Some(candidate) = self.study.pending.withdraw() {
            self.proposer.take_back(candidate, &mut self.study);
        }
        self.proposer.unmet = None;
        Ok(())
    }

    /// Uses the held results, whether or not their turn has come.
    pub(super) fn use_all_held_results(
        &mut self,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        while let Some((place, held)) = self.study.pending.first_held() {
            self.use_result(place, held.as_deref().map_err(String::as_str))?;
            _ = observer.stepped(self);
        }
        Ok(())
    }
}
