//! Bringing an optimizer to the point where it starts or continues.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Cache, Ledger, Optimizer, Tally};
use crate::encoding::Encoding;
use crate::plugin::Plugins;
use crate::population::Population;
use crate::run::Clock;
use crate::search::{Observation, Proposer};
use crate::{Error, Observer, Problem, Random, Repair, Settings, SurvivalRule, Variation};

impl Optimizer {
    /// A run that has not evaluated anything yet.
    ///
    /// # Errors
    /// [`Error::Setting`] for a setting that is out of range.
    pub fn new(problem: Problem, settings: Settings) -> Result<Self, Error> {
        settings.check(&problem)?;
        let population = Population::new(&problem, &settings);
        Ok(Self::with_population(problem, settings, population))
    }

    pub(super) fn with_population(
        problem: Problem,
        settings: Settings,
        population: Population,
    ) -> Self {
        let encoding = Encoding::new(&problem);
        let mut tally = Tally::default();
        tally.set_budget(&settings.stop);
        Self {
            random: Random::new(settings.seed),
            search: Proposer::new(&problem, &settings, &encoding, &population),
            plugins: Plugins::default(),
            starts: VecDeque::new(),
            cache: Cache::new(settings.cache, encoding.point_count()),
            ledger: Ledger::default(),
            clock: Clock::default(),
            problem,
            settings,
            encoding,
            population,
            tally,
        }
    }

    /// Adds a point to the first population, which is topped up at random.
    ///
    /// With `results` it joins at once and costs no evaluation; without, it is among the first
    /// candidates. More points than the population holds are cut by the survival rule. With the
    /// cache on, a point that was given before is not evaluated.
    ///
    /// # Errors
    /// [`Error::Length`] or [`Error::Value`] for a bad point or result, and
    /// [`Error::AlreadyStarted`] after the first [`ask`](Self::ask); and [`Error::Plugin`] as for
    /// `ask`.
    pub fn start_from(&mut self, variables: &[f64], results: Option<&[f64]>) -> Result<(), Error> {
        if self.ledger.bred() > 0 {
            return Err(Error::AlreadyStarted);
        }
        self.plugins.check_attached()?;
        self.problem.check(variables)?;
        if let Some(results) = results {
            self.problem.check_results(results)?;
            let violation = self.problem.violation(results);
            let rule = self.plugins.survival_rule.as_deref();
            let seat = self.population.admit(variables, results, violation, rule)?;
            self.search.observe(Observation {
                operator: None,
                point: variables,
                seat,
            });
        }
        if self.cache.remember(variables) && results.is_none() {
            self.starts.push_back(variables.into());
        }
        Ok(())
    }

    /// Breeds with `variation` in place of the built-in crossover and mutation.
    ///
    /// Code is not saved with a run, so a restored optimizer refuses to go on until this is called
    /// again. The same holds for a repair step and a survival rule.
    pub fn set_variation(&mut self, variation: impl Variation + 'static) {
        self.plugins.variation = Some(Arc::new(variation));
    }

    /// Passes every random or bred point through `repair` before it is evaluated.
    pub fn set_repair(&mut self, repair: impl Repair + 'static) {
        self.plugins.repair = Some(Arc::new(repair));
    }

    /// Lets `rule` choose the member of the last front to delete.
    pub fn set_survival_rule(&mut self, rule: impl SurvivalRule + 'static) {
        self.plugins.survival_rule = Some(Arc::new(rule));
    }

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
        self.plugins.check_attached()?;
        if let Ok(results) = outcome {
            self.problem.check_results(results)?;
        }
        let mut stepped = |optimizer: &Self| _ = observer.stepped(optimizer);
        self.use_held_results(&mut stepped)?;
        if self.settings.workers > 1 {
            self.breed_ahead()?;
        } else if id == self.ledger.bred() {
            self.propose()?;
        }
        if self.ledger.point(id) != Some(variables) {
            return Err(Error::ReplayMismatch(id));
        }
        if let Err(Error::UnknownCandidate(_)) = self.ledger.find(id) {
            // The logged run went on past a stop, so it had been resumed.
            self.tally.forgive_failures();
            self.ledger.release(id + 1);
        }
        self.report(id, outcome, &mut stepped)
    }

    /// Makes the candidates that are handed out ones to hand out again.
    pub(crate) fn recall(&mut self) {
        self.ledger.recall();
    }
}
