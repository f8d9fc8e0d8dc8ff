//! Steady-state NSGA-II as one state machine: `ask` breeds a candidate, and `tell` inserts it and
//! deletes the worst member.

mod amend;
mod cache;
mod clock;
mod direct;
mod elsewhere;
mod ledger;
mod member;
mod outcome;
mod propose;
mod replay;
mod saved;
mod screening;
mod setup;
mod stagnation;
mod starting;
mod stopping;
mod target;
mod vacancies;

use std::collections::VecDeque;

use cache::Cache;
use ledger::{Candidate, Ledger};
use stopping::Tally;

use crate::error::Error;
use crate::plugin::Plugins;
use crate::problem::Problem;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::search::{Observation, Strategy};
use crate::settings::{Order, Settings};
use crate::study::Job;
use crate::study::archive::Archive;
use clock::Clock;
pub use member::Member;

/// A run of steady-state NSGA-II.
///
/// Give it a function with [`run`](Self::run), or drive it by hand:
///
/// ```
/// use emo::{Optimizer, Problem, Settings, Stop};
///
/// let settings = Settings::default().stop(Stop::default().evaluations(2000));
/// let mut optimizer = Optimizer::new(Problem::real(&[(-10.0, 10.0)], 2)?, settings)?;
/// while let Some(job) = optimizer.ask()? {
///     let (id, x) = (job.id(), job.variables()[0]);
///     optimizer.tell(id, &[x * x, (x - 2.0) * (x - 2.0)])?;
/// }
/// assert!(optimizer.front().iter().all(|it| (-0.1..2.1).contains(&it.variables()[0])));
/// # Ok::<(), emo::Error>(())
/// ```
///
/// # Saving
/// It is `Serialize` and `Deserialize`, for any self-describing format. A restored optimizer
/// continues exactly as the saved one would have. Candidates that were in flight are handed out
/// again, and may also be told straight away.
///
/// A text format such as JSON holds it as one string, so that no number is rounded. Restoring from
/// a binary format that rounds numbers is an error.
#[derive(Debug, Clone)]
pub struct Optimizer {
    problem: Problem,
    pub(crate) settings: Settings,
    random: Random,
    encoding: Encoding,
    search: Box<dyn Strategy>,
    plugins: Plugins,
    archive: Option<Box<Archive>>,
    /// Starting points that still have to be proposed.
    starts: VecDeque<Vec<f64>>,
    cache: Cache,
    ledger: Ledger,
    tally: Tally,
    pub(crate) clock: Clock,
    /// How many failed points are being evaluated again. The ledger does not know of them.
    pub(crate) retries_in_flight: usize,
}

/// The candidate that an outcome is of.
#[derive(Clone, Copy)]
enum Whose<'a> {
    /// At this place.
    Ledger(usize),
    Own(&'a Candidate),
}

impl Optimizer {
    /// The next candidate to evaluate; `None` once a stop rule is met.
    ///
    /// With one worker, any number of candidates may be out at once. With more, `None` also means
    /// that a result is needed first; the run is over when there is a
    /// [`stop_reason`](Self::stop_reason).
    ///
    /// # Errors
    /// [`Error::Plugin`], only if the run has a variation operator, repair step or survival rule of
    /// yours.
    #[inline]
    pub fn ask(&mut self) -> Result<Option<Job<'_>>, Error> {
        self.plugins.check_attached()?;
        self.use_held_results(&mut |_| {})?;
        self.clock.start();
        if self.is_out_of_time() {
            return Ok(None);
        }
        if self.settings.workers > 1 {
            self.breed_ahead()?;
        } else if !self.ledger.has_waiting() && self.ledger.next_id() < self.tally.allowance() {
            self.propose()?;
        }
        self.ledger.release(self.tally.allowance());
        Ok(self.ledger.hand_out(self.tally.budget()))
    }

    /// Takes a candidate's results, inserts it, and deletes the worst member.
    ///
    /// An objective or a constraint that is NaN or infinite makes it a failed evaluation. With several
    /// workers and [`Order::Repeatable`], results are held until those of all earlier candidates are in.
    ///
    /// # Errors
    /// [`Error::Length`], [`Error::UnknownCandidate`] or [`Error::AlreadyTold`], which change
    /// nothing; and [`Error::Plugin`] as for [`ask`](Self::ask).
    pub fn tell(&mut self, id: u64, results: &[f64]) -> Result<(), Error> {
        self.problem.check_result_count(results)?;
        match self.problem.check_results(results) {
            Ok(()) => self.report(id, Ok(results), &mut |_| {}),
            Err(fault) => self.tell_failure(id, &fault.to_string()),
        }
    }

    /// Takes a candidate's failure. It counts against the budget, and enters no population.
    ///
    /// # Errors
    /// As for [`tell`](Self::tell).
    pub fn tell_failure(&mut self, id: u64, cause: &str) -> Result<(), Error> {
        self.report(id, Err(cause), &mut |_| {})
    }

    /// Takes checked results, and calls `stepped` after each one that is used.
    #[inline]
    pub(crate) fn report(
        &mut self,
        id: u64,
        outcome: Result<&[f64], &str>,
        stepped: &mut impl FnMut(&Self),
    ) -> Result<(), Error> {
        self.plugins.check_attached()?;
        let place = self.ledger.find(id)?;
        if self.settings.workers > 1 && self.settings.order == Order::Repeatable {
            self.ledger.hold(place, outcome);
        } else {
            self.step(place, outcome)?;
            stepped(self);
        }
        // Results may also be held from before a change of the workers or the order.
        self.use_held_results(stepped)
    }

    #[inline]
    pub(crate) fn use_held_results(
        &mut self,
        stepped: &mut impl FnMut(&Self),
    ) -> Result<(), Error> {
        while let Some(outcome) = self.ledger.oldest_outcome() {
            let outcome = outcome.clone();
            self.step(0, outcome.as_deref().map_err(String::as_str))?;
            stepped(self);
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, place: usize, outcome: Result<&[f64], &str>) -> Result<(), Error> {
        self.use_result(place, outcome)?;
        if self.settings.workers > 1 {
            self.breed_ahead()?;
        }
        Ok(())
    }

    /// Inserts the candidate at `place` in the ledger, deletes the worst member, and tells the
    /// search what happened.
    #[inline]
    fn use_result(&mut self, place: usize, outcome: Result<&[f64], &str>) -> Result<(), Error> {
        self.absorb(Whose::Ledger(place), outcome)?;
        self.ledger.close(place);
        self.count(outcome.err());
        Ok(())
    }

    /// Gives an outcome to the population, the archive and the search.
    fn absorb(&mut self, whose: Whose<'_>, outcome: Result<&[f64], &str>) -> Result<(), Error> {
        let candidate = match whose {
            Whose::Ledger(place) => self.ledger.get(place),
            Whose::Own(candidate) => candidate,
        };
        let violation = outcome.map_or(0.0, |it| self.problem.violation(it));
        self.search.observe(Observation {
            id: Some(candidate.id),
            results: outcome.ok(),
            operator: candidate.operator,
            point: &candidate.point,
            violation,
            survival_rule: self.plugins.survival_rule.as_deref(),
        })?;
        if let (Some(archive), Ok(results), 0.0) = (&mut self.archive, outcome, violation) {
            archive.offer(Some(candidate.id), &candidate.point, results);
        }
        Ok(())
    }

    /// Keeps one candidate bred for each worker, even past the budget or a stop rule.
    ///
    /// Each candidate is thus bred from the same population wherever a run is cut, which makes the
    /// state a function of the results told, and an extended run equal to an unbroken one.
    fn breed_ahead(&mut self) -> Result<(), Error> {
        while self.ledger.open() < self.settings.workers && !self.is_exhausted() {
            self.propose()?;
        }
        self.ledger.release(self.tally.allowance());
        Ok(())
    }
}
