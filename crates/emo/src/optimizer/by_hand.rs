//! What a caller who evaluates by hand needs: designs of their own, points as they were made, and
//! jobs that are given up or that outlive the process.

use super::{Observer, Optimizer};
use crate::error::Error;
use crate::named::Values;
use crate::study::{Candidate, Evaluation};

impl Optimizer {
    /// As [`tell`](Self::tell), for a candidate that was made at `variables` and not as it was asked
    /// for. The results count for that point.
    ///
    /// # Errors
    /// As for [`record`](Self::record).
    pub fn tell_as_made(
        &mut self,
        id: u64,
        variables: &[f64],
        results: &[f64],
    ) -> Result<(), Error> {
        let cause = self.failure_in(results)?;
        let outcome = cause.as_deref().map_or(Ok(results), Err);
        self.job_point(id)?;
        self.record(&self.evaluation_of(id, variables, outcome), &mut ())
    }

    /// Adds a design of your own at any time, and gives its id. It counts against the budget.
    ///
    /// With `results` it is used at once, and an objective or a constraint that is not finite makes it
    /// a failure. Without, it is asked for ahead of any new candidate: with scenarios once in each,
    /// and the id is that of the first.
    ///
    /// ```
    /// use emo::{Optimizer, Problem, Settings};
    ///
    /// let mut optimizer = Optimizer::new(Problem::real(&[(0.0, 1.0)], 1)?, Settings::default())?;
    /// optimizer.add(&[0.5], Some(&[3.0]))?;
    /// optimizer.add(&[0.25], None)?;
    /// assert_eq!(optimizer.ask()?.unwrap().variables(), [0.25]);
    /// assert_eq!(optimizer.front()[0].objectives(), [3.0]);
    /// # Ok::<(), emo::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Length`] or [`Error::Value`] for a bad point, for one without results that breaks a
    /// constraint that is checked first, and for results if the problem has scenarios; those take
    /// [`add_evaluation`](Self::add_evaluation). [`Error::Plugin`] as for [`ask`](Self::ask).
    pub fn add(&mut self, variables: &[f64], results: Option<&[f64]>) -> Result<u64, Error> {
        let first = self.next_id();
        if let Some(results) = results {
            let cause = self.failure_in(results)?;
            let outcome = cause.as_deref().map_or(Ok(results), Err);
            self.add_evaluation(&Evaluation::new(first, variables, outcome), &mut ())?;
            return Ok(first);
        }
        let point = self.allowed_point(&self.study.problem.normalized(variables)?)?;
        self.study.cache.remember(&point);
        self.search.expect(first, &point);
        for scenario in 0..self.study.problem.scenario_count() {
            let id = self.next_id();
            let candidate = self.study.pending.add(id, point.clone());
            (candidate.is_start, candidate.scenario) = (true, scenario);
            self.study.pending.release_below(id + 1);
        }
        Ok(first)
    }

    /// [`add`](Self::add) by name.
    ///
    /// # Errors
    /// As for that, [`Problem::point`](crate::Problem::point) and [`Problem::results`](crate::Problem::results).
    pub fn add_design(&mut self, design: &Values, results: Option<&Values>) -> Result<u64, Error> {
        let point = self.problem().point(design)?;
        let results = results.map(|it| self.problem().results(it)).transpose()?;
        self.add(&point, results.as_deref())
    }

    /// The id that the next new candidate will have.
    pub fn next_id(&self) -> u64 {
        self.study.pending.next_id()
    }

    /// Gives new candidates no id below `id`, so that they are not taken for those of an earlier run.
    /// The ids that it skips count as [withdrawn](Self::withdraw).
    pub fn number_from(&mut self, id: u64) {
        self.study.pending.skip_to(id);
    }

    /// Takes an evaluation under any id that has no result yet, whatever was asked for under it. The
    /// other candidates stay open, and no result is held for its turn. `observer` sees the steps.
    ///
    /// # Errors
    /// As for [`reopen`](Self::reopen) and [`record`](Self::record).
    pub fn add_evaluation(
        &mut self,
        evaluation: &Evaluation<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        self.check_outcome(evaluation)?;
        // A candidate that only moves keeps what the search remembers of it.
        let only_moves = self.job_point(evaluation.id).is_ok()
            && evaluation.scenario.is_none()
            && !self.study.problem.is_compound();
        if !only_moves {
            self.reopen(evaluation)?;
        }
        self.record(evaluation, observer)?;
        self.use_all_held_results(observer)
    }

    /// Makes the point and scenario of `evaluation`, whose outcome is ignored, the candidate under its id.
    ///
    /// It is for a caller who has stored what it handed out, and takes the place of any other
    /// candidate with that id. The id is never again given to another point: where
    /// [`adopt`](Self::adopt) or a confirmation drops the candidate, it is [withdrawn](Self::withdraw).
    ///
    /// # Errors
    /// As for [`adopt`](Self::adopt).
    pub fn reopen(&mut self, evaluation: &Evaluation<'_>) -> Result<(), Error> {
        let id = evaluation.id;
        self.proposer.plugins.check_attached()?;
        self.study.pending.check_adoptable(id)?;
        let scenario = self.study.problem.scenario_index(evaluation.scenario)?;
        let point = (self.study.problem).held(evaluation.variables, evaluation.is_part)?;
        let part_of = evaluation.design_of_part();
        let is_it = |it: &Candidate| {
            it.point == point
                && it.scenario == scenario
                && it.part_of.is_some() == evaluation.is_part
        };
        if !self.study.pending.job(id).is_some_and(is_it) {
            self.search.abandon(id);
            if let Some(other) = self.study.pending.retire(id) {
                self.proposer.take_back(other, &mut self.study);
            }
            if !evaluation.is_part && self.study.pending.at(&point).next().is_none() {
                self.search.expect(id, &point);
            }
            if !evaluation.is_part {
                self.study.cache.remember(&point);
            }
            self.proposer.pass_over(&point, &self.study.problem);
            let candidate = self.study.pending.insert(id, point);
            (candidate.scenario, candidate.part_of) = (scenario, part_of);
        }
        self.study.pending.reserve(id);
        Ok(())
    }

    /// Gives up a candidate whose results will never come. It costs no budget, and its id is not used
    /// again. Its point may be proposed again; to prevent that, tell a failure instead.
    ///
    /// # Errors
    /// [`Error::UnknownCandidate`], [`Error::AlreadyTold`] or [`Error::Withdrawn`], and [`Error::Plugin`] as for
    /// [`ask`](Self::ask).
    pub fn withdraw(&mut self, id: u64) -> Result<(), Error> {
        self.proposer.plugins.check_attached()?;
        self.study.pending.find(id)?;
        self.search.abandon(id);
        if let Some(mut candidate) = self.study.pending.retire(id) {
            candidate.is_start = false;
            self.proposer.take_back(candidate, &mut self.study);
        }
        self.use_held_results(&mut ())
    }

    /// Whether the candidate `id` has been [withdrawn](Self::withdraw).
    pub fn is_withdrawn(&self, id: u64) -> bool {
        self.study.pending.is_withdrawn(id)
    }

    /// Whether the run has an outcome for `id`.
    pub fn is_told(&self, id: u64) -> bool {
        self.study.pending.is_told(id)
    }
}
