//! Bringing an optimizer to the point where it starts or continues.

use std::collections::VecDeque;
use std::sync::Arc;

use super::clock::Clock;
use super::{Cache, Ledger, Optimizer, Tally};
use crate::error::Error;
use crate::plugin::{Plugins, Repair, SurvivalRule, Variation};
use crate::problem::Problem;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::search;
use crate::search::population::Population;
use crate::settings::Settings;
use crate::study::archive::Archive;

impl Optimizer {
    /// A run that has not evaluated anything yet.
    ///
    /// # Errors
    /// [`Error::Setting`] for a setting that is out of range, or a population that the memory
    /// cannot hold.
    pub fn new(problem: Problem, settings: Settings) -> Result<Self, Error> {
        settings.check(&problem)?;
        let mut population = Population::new(&problem, &settings);
        population.reserve(!Encoding::new(&problem).is_identity())?;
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
            search: search::start(&problem, &settings, &encoding, population),
            plugins: Plugins {
                lacks_problem_code: problem.lacks_code(),
                ..Plugins::default()
            },
            archive: settings
                .has_archive()
                .then(|| Box::new(Archive::new(&problem))),
            starts: VecDeque::new(),
            cache: Cache::new(settings.has_cache(&problem), encoding.point_count()),
            ledger: Ledger::default(),
            clock: Clock::default(),
            retries_in_flight: 0,
            problem,
            settings,
            encoding,
            tally,
        }
    }

    /// The settings that are in force.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Goes on with other workers, order, retries, `max_failures`, ranking, archive or stop rules, and
    /// otherwise does what [`set_stop`](Self::set_stop) does.
    ///
    /// Candidates in flight and held results are kept. After a change of the workers or the order,
    /// the run no longer follows an unbroken one, and a log from then on replays only after the
    /// same change. An archive that is turned on starts empty.
    ///
    /// # Errors
    /// [`Error::Setting`] for a setting that is out of range, or is none of those and has changed.
    pub fn set_settings(&mut self, settings: Settings) -> Result<(), Error> {
        settings.check(&self.problem)?;
        if let Some(name) = changed_search_setting(&self.settings, &settings, &self.problem) {
            let message = "cannot be changed in a run that exists; start a new one".into();
            return Err(Error::Setting { name, message });
        }
        if settings.ranking != self.settings.ranking {
            let rebuilt =
                Population::restore(self.search.population().save(), &self.problem, &settings);
            let rebuilt = rebuilt.expect("a population is restored from its own saved form");
            let state = self.search.save();
            self.search = search::start(&self.problem, &settings, &self.encoding, rebuilt);
            self.search
                .restore(&state)
                .expect("a search takes up its own state");
        }
        self.set_stop(settings.stop.clone())?;
        if settings.has_archive() != self.settings.has_archive() {
            self.archive = settings
                .has_archive()
                .then(|| Box::new(Archive::new(&self.problem)));
        }
        self.settings = settings;
        Ok(())
    }

    /// Shows the archive, if it is on, an evaluation from before it was turned on. `id` is `None`
    /// for a starting point. One that it has seen already changes nothing.
    ///
    /// # Errors
    /// [`Error::Length`] or [`Error::Value`] for a bad point or result.
    #[doc(hidden)]
    pub fn add_to_archive(
        &mut self,
        id: Option<u64>,
        variables: &[f64],
        results: &[f64],
    ) -> Result<(), Error> {
        self.problem.check(variables)?;
        self.problem.check_results(results)?;
        if let Some(archive) = &mut self.archive
            && self.problem.violation(results) == 0.0
        {
            archive.offer(id, variables, results);
        }
        Ok(())
    }

    pub(super) fn normalized(&self, variables: &[f64]) -> Result<Vec<f64>, Error> {
        let mut point = variables.to_vec();
        self.problem.normalize(&mut point).map(|()| point)
    }

    /// Gives a restored run its problem again, for the functions of
    /// [`when`](crate::Variable::when) and [`checked_first`](crate::Constraint::checked_first). Code
    /// is not saved, so a run that has any refuses to go on until this is called.
    ///
    /// # Errors
    /// [`Error::Problem`] if `problem` differs from the run's in anything but those functions.
    pub fn set_problem(&mut self, problem: Problem) -> Result<(), Error> {
        if problem != self.problem {
            return Err(Error::Problem {
                part: crate::error::Part::Whole,
                message: "this is not the problem that the run was saved with".into(),
            });
        }
        self.plugins.lacks_problem_code = problem.lacks_code();
        self.problem = problem;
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

    /// Whether it was saved with a repair step that has not been set again.
    #[doc(hidden)]
    pub fn lacks_repair(&self) -> bool {
        self.plugins.lacks_repair()
    }

    /// Lets `rule` choose the member of the last front to delete.
    pub fn set_survival_rule(&mut self, rule: impl SurvivalRule + 'static) {
        self.plugins.survival_rule = Some(Arc::new(rule));
    }

    /// Makes the candidates that are handed out ones to hand out again.
    pub(crate) fn recall(&mut self) {
        self.ledger.recall();
    }
}

/// The first setting that differs, of those that say how points are bred and kept.
fn changed_search_setting(
    old: &Settings,
    new: &Settings,
    problem: &Problem,
) -> Option<&'static str> {
    // Every field is named, so that a new one has to be put on one side or the other.
    let Settings {
        seed,
        search,
        model,
        population,
        survival,
        bounds,
        crossover,
        mutation,
        cache: _,
        ranking: _,
        workers: _,
        order: _,
        retries: _,
        max_failures: _,
        archive: _,
        stop: _,
    } = new;
    let changes = [
        ("seed", *seed != old.seed),
        ("search", *search != old.search),
        ("model", *model != old.model),
        ("population", *population != old.population),
        ("survival", *survival != old.survival),
        ("bounds", *bounds != old.bounds),
        ("crossover", *crossover != old.crossover),
        ("mutation", *mutation != old.mutation),
        ("cache", new.has_cache(problem) != old.has_cache(problem)),
    ];
    (changes.into_iter()).find_map(|(name, is_changed)| is_changed.then_some(name))
}
