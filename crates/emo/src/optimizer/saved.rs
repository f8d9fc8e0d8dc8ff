//! An optimizer's stored form.
//!
//! Every field name below this type is part of the format. A change to them needs a new `FORMAT`
//! and a migration; a new field with a default needs no migration, and a new `FORMAT` only if an
//! older version would go wrong by ignoring it.
//!
//! Their order is part of it too, since MessagePack may store fields by position. So a new field goes
//! last, and is written even when it has its default.

use std::borrow::Cow;
use std::collections::VecDeque;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::cache::Memory;
use super::{Ledger, Optimizer, Tally};
use crate::archive::{Archive, SavedArchive};
use crate::breed::SurvivalRates;
use crate::plugin::InUse;
use crate::population::{Population, SavedPopulation};
use crate::run::Clock;
use crate::search::AutoState;
use crate::{Problem, Random, Settings};

/// Format 2 added the archive, the safeguards against collapse and the state of `Search::Auto`.
/// Format 1 is read as one that has none of them.
const FORMAT: u32 = 2;

#[derive(Serialize, Deserialize)]
struct Saved<'a> {
    /// First, so that a newer format is reported as such and not as an unknown field.
    #[serde(deserialize_with = "known_format")]
    format: u32,
    problem: Cow<'a, Problem>,
    settings: Cow<'a, Settings>,
    random: Random,
    rates: SurvivalRates,
    plugins: InUse,
    population: SavedPopulation<'a>,
    starts: Cow<'a, VecDeque<Vec<f64>>>,
    cache: Cow<'a, Memory>,
    ledger: Cow<'a, Ledger>,
    progress: Cow<'a, Tally>,
    clock: Clock,
    #[serde(default)]
    auto: Option<Cow<'a, AutoState>>,
    #[serde(default)]
    archive: Option<SavedArchive>,
}

fn known_format<'a, D: Deserializer<'a>>(from: D) -> Result<u32, D::Error> {
    match u32::deserialize(from)? {
        known @ 1..=FORMAT => Ok(known),
        other => Err(de::Error::custom(format!(
            "the optimizer was saved in format {other}, and this version reads up to format {FORMAT}; \
             use a newer version"
        ))),
    }
}

impl Serialize for Optimizer {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let (rates, auto) = self.search.save();
        Saved {
            format: FORMAT,
            problem: Cow::Borrowed(&self.problem),
            settings: Cow::Borrowed(&self.settings),
            random: self.random.clone(),
            rates,
            auto: auto.map(Cow::Borrowed),
            plugins: self.plugins.in_use(),
            population: self.population.save(),
            archive: self.archive.as_deref().map(Archive::save),
            starts: Cow::Borrowed(&self.starts),
            cache: Cow::Borrowed(&self.cache.memory),
            ledger: Cow::Borrowed(&self.ledger),
            progress: Cow::Borrowed(&self.tally),
            clock: self.clock.stopped(),
        }
        .serialize(to)
    }
}

impl<'a> Deserialize<'a> for Optimizer {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        (Saved::deserialize(from)?.restore())
            .map_err(|fault| de::Error::custom(format!("the saved optimizer is damaged: {fault}")))
    }
}

impl Saved<'_> {
    fn restore(self) -> Result<Optimizer, String> {
        let (problem, settings) = (self.problem.into_owned(), self.settings.into_owned());
        settings.check(&problem).map_err(|it| it.to_string())?;
        self.ledger.check(&problem, self.progress.evaluations)?;
        for point in self.starts.iter() {
            (problem.check(point)).map_err(|error| format!("in a starting point, {error}"))?;
        }
        for (part, is_valid) in [
            ("random state", !self.random.is_stuck()),
            (
                "progress",
                self.progress.is_valid(problem.objectives().len()),
            ),
            ("clock", self.clock.is_valid()),
        ] {
            if !is_valid {
                return Err(format!("the {part} is impossible"));
            }
        }

        let population = Population::restore(self.population, &problem, &settings)?;
        let mut optimizer = Optimizer::with_population(problem, settings, population);
        match (&mut optimizer.archive, self.archive) {
            (Some(archive), Some(saved)) => {
                **archive = Archive::restore(saved, &optimizer.problem)?;
            }
            (None, None) => {}
            _ => return Err("the archive does not go with the settings".into()),
        }
        optimizer.random = self.random;
        optimizer
            .search
            .restore(self.rates, self.auto.map(Cow::into_owned))?;
        optimizer.plugins.required = self.plugins;
        optimizer.starts = self.starts.into_owned();
        optimizer.cache.memory = self.cache.into_owned();
        optimizer.ledger = self.ledger.into_owned();
        optimizer.ledger.recall();
        optimizer.tally = self.progress.into_owned();
        optimizer.tally.set_budget(&optimizer.settings.stop);
        optimizer.clock = self.clock;
        Ok(optimizer)
    }
}
