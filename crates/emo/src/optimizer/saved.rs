//! An optimizer's stored form.
//!
//! Every field name below this type is part of the format. A change to them needs a new `FORMAT`
//! and a migration; a new field with a default needs no migration, and a new `FORMAT` only if an
//! older version would go wrong by ignoring it.
//!
//! Their order is part of it too, since MessagePack may store fields by position. So a new field goes
//! last, and is written even when it has its default.
//!
//! A text format gets all of it as one string, since its reader may round numbers: `serde_json` does,
//! by default.

use std::borrow::Cow;
use std::collections::{BTreeSet, VecDeque};
use std::fmt;

use base64::prelude::{BASE64_STANDARD, Engine};
use ciborium::Value;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::stop_rules::{LastProgress, TargetWatch};
use super::verdict::Trail;
use super::{Clock, Optimizer, StopRules};
use crate::plugin::InUse;
use crate::problem::Problem;
use crate::random::Random;
use crate::search::population::{Population, SavedPopulation};
use crate::search::{AutoState, SurvivalRates, pack};
use crate::settings::Settings;
use crate::stop_reason::StopReason;
use crate::study::archive::{Archive, SavedArchive};
use crate::study::cache::Memory;
use crate::study::sampling::Sampling;
use crate::study::{Budget, Designs, Journal, Pending, SavedJournal};

/// Format 2 added the archive, the safeguards against collapse and the state of `Search::Auto`.
/// Format 1 is read as one that has none of them. In format 3 the search stores its own state.
const FORMAT: u32 = 3;

/// Starts the text form, whose rest is the fields as CBOR, in Base64. In formats 1 and 2, a text
/// format got the fields themselves.
const TEXT_SIGNATURE: &str = "ndlu optimizer, format 3: ";

/// A number that changes if any of its bits is lost.
const PROBE: f64 = 1.0 + f64::EPSILON;

#[derive(Serialize, Deserialize)]
struct Saved<'a> {
    /// First, so that a newer format is reported as such and not as an unknown field.
    #[serde(deserialize_with = "known_format")]
    format: u32,
    problem: Cow<'a, Problem>,
    settings: Cow<'a, Settings>,
    random: Random,
    /// The state of `Search::Nsga2` in formats 1 and 2.
    rates: SurvivalRates,
    plugins: InUse,
    population: SavedPopulation<'a>,
    starts: Cow<'a, VecDeque<Vec<f64>>>,
    cache: Cow<'a, Memory>,
    ledger: Cow<'a, Pending>,
    progress: Progress,
    clock: Clock,
    /// The state of `Search::Auto` in format 2.
    #[serde(default)]
    auto: Option<AutoState>,
    #[serde(default)]
    archive: Option<SavedArchive>,
    #[serde(default, deserialize_with = "unrounded")]
    probe: f64,
    /// What the search has learned, in a form of its own.
    #[serde(default)]
    search: Option<Value>,
    #[serde(default)]
    journal: Option<SavedJournal<'a>>,
    /// `None` if the results count as exact, as they did before format 3.
    #[serde(default)]
    sampling: Option<Cow<'a, Sampling>>,
    #[serde(default)]
    trail: Cow<'a, Trail>,
}

/// The budget, the stop rules' state, and why no point was found.
#[derive(Serialize, Deserialize)]
struct Progress {
    evaluations: u64,
    failed: u64,
    failures_in_a_row: u64,
    last_failure: Option<String>,
    halt: Option<StopReason>,
    last_progress: Option<LastProgress>,
    #[serde(default)]
    amended: BTreeSet<u64>,
    #[serde(default)]
    unmet: Option<usize>,
    #[serde(default)]
    target_watch: TargetWatch,
}

impl Progress {
    fn of(optimizer: &Optimizer) -> Self {
        let (budget, rules) = (optimizer.study.budget.clone(), optimizer.stop_rules.clone());
        Self {
            evaluations: budget.used,
            failed: budget.failed,
            failures_in_a_row: rules.failures_in_a_row,
            last_failure: budget.last_failure,
            halt: rules.halt,
            last_progress: rules.last_progress,
            amended: budget.made_good,
            unmet: optimizer.proposer.unmet,
            target_watch: rules.target_watch,
        }
    }

    fn is_valid(&self, objectives: usize) -> bool {
        self.failures_in_a_row <= self.failed
            && self.failed <= self.evaluations
            && (self.last_progress.as_ref()).is_none_or(|it| it.fits(objectives, self.evaluations))
    }

    fn restore(self, optimizer: &mut Optimizer) {
        optimizer.study.budget = Budget {
            limit: optimizer.study.budget.limit,
            used: self.evaluations,
            failed: self.failed,
            last_failure: self.last_failure,
            made_good: self.amended,
        };
        optimizer.stop_rules = StopRules {
            failures_in_a_row: self.failures_in_a_row,
            halt: self.halt,
            last_progress: self.last_progress,
            target_watch: self.target_watch,
        };
        optimizer.proposer.unmet = self.unmet;
    }
}

fn unrounded<'a, D: Deserializer<'a>>(from: D) -> Result<f64, D::Error> {
    match f64::deserialize(from)? {
        PROBE => Ok(PROBE),
        _ => Err(de::Error::custom(
            "the optimizer was saved in a format that rounds numbers, so it cannot go on exactly",
        )),
    }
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
        let (study, proposer) = (&self.study, &self.proposer);
        // The search saves its survivors, once they are chosen.
        self.survivors();
        let saved = Saved {
            format: FORMAT,
            problem: Cow::Borrowed(&study.problem),
            settings: Cow::Borrowed(&self.settings),
            random: proposer.random.clone(),
            rates: SurvivalRates::default(),
            plugins: proposer.plugins.in_use(),
            population: self.search.population().save(),
            starts: Cow::Borrowed(&proposer.starts),
            cache: Cow::Borrowed(&study.cache.memory),
            ledger: Cow::Borrowed(&study.pending),
            progress: Progress::of(self),
            clock: self.clock.stopped(),
            auto: None,
            archive: study.archive.as_deref().map(Archive::save),
            probe: PROBE,
            search: Some(self.search.save()),
            journal: self.journal().map(Journal::save),
            sampling: study.sampling.as_deref().map(Cow::Borrowed),
            trail: Cow::Borrowed(&self.trail),
        };
        if !to.is_human_readable() {
            return saved.serialize(to);
        }
        let (mut bytes, mut text) = (Vec::new(), TEXT_SIGNATURE.to_owned());
        ciborium::into_writer(&saved, &mut bytes).map_err(ser::Error::custom)?;
        BASE64_STANDARD.encode_string(bytes, &mut text);
        to.serialize_str(&text)
    }
}

impl<'a> Deserialize<'a> for Optimizer {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        let saved = match from.is_human_readable() {
            true => from.deserialize_any(TextVisitor)?,
            false => Saved::deserialize(from)?,
        };
        saved.restore().map_err(damaged)
    }
}

fn damaged<E: de::Error>(fault: impl fmt::Display) -> E {
    E::custom(format!("the saved optimizer is damaged: {fault}"))
}

struct TextVisitor;

impl<'a> de::Visitor<'a> for TextVisitor {
    type Value = Saved<'static>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a saved optimizer")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        let Some(encoded) = text.strip_prefix(TEXT_SIGNATURE) else {
            return Err(E::custom(format!(
                "the text does not start with {TEXT_SIGNATURE:?}; it is no saved optimizer, or \
                 needs a newer version"
            )));
        };
        let bytes = BASE64_STANDARD.decode(encoded).map_err(damaged)?;
        ciborium::from_reader(&bytes[..]).map_err(|error| match error {
            ciborium::de::Error::Semantic(_, why) => E::custom(why),
            _ => damaged("its text is cut short or altered"),
        })
    }

    fn visit_map<A: de::MapAccess<'a>>(self, fields: A) -> Result<Self::Value, A::Error> {
        Saved::deserialize(MapAccessDeserializer::new(fields))
    }

    fn visit_seq<A: de::SeqAccess<'a>>(self, fields: A) -> Result<Self::Value, A::Error> {
        Saved::deserialize(SeqAccessDeserializer::new(fields))
    }
}

impl Saved<'_> {
    fn restore(self) -> Result<Optimizer, String> {
        let (problem, settings) = (self.problem.into_owned(), self.settings.into_owned());
        settings.check(&problem).map_err(|it| it.to_string())?;
        self.ledger.check(&problem, self.progress.evaluations)?;
        for point in self.starts.iter() {
            (problem.check_design(point))
                .map_err(|error| format!("in a starting point, {error}"))?;
        }
        let objectives = problem.objectives().len();
        for (part, is_valid) in [
            ("random state", !self.random.is_stuck()),
            ("progress", self.progress.is_valid(objectives)),
            (
                "record of past fronts",
                self.trail.fits(objectives, self.progress.evaluations),
            ),
            ("clock", self.clock.is_valid()),
        ] {
            if !is_valid {
                return Err(format!("the {part} is impossible"));
            }
        }

        let population = Population::restore(self.population, &problem, &settings)?;
        let mut optimizer = Optimizer::with_population(problem, settings, population);
        let (study, proposer) = (&mut optimizer.study, &mut optimizer.proposer);
        match (&mut study.archive, self.archive) {
            (Some(archive), Some(saved)) => **archive = Archive::restore(saved, &study.problem)?,
            (None, None) => {}
            _ => return Err("the archive does not go with the settings".into()),
        }
        match (&mut study.designs, self.journal) {
            (Some(designs), Some(saved)) => {
                **designs = Designs::new(Journal::restore(saved, &study.problem)?)
            }
            (None, None) => {}
            _ => return Err("the journal does not go with the settings".into()),
        }
        study.sampling = self.sampling.map(|it| Box::new(it.into_owned()));
        if let Some(sampling) = &mut study.sampling {
            (sampling.restore(&study.problem))
                .ok_or("what it knows of its designs is impossible")?;
        } else if study.problem.is_compound() {
            return Err("its designs are missing".into());
        }
        study.cache.memory = self.cache.into_owned();
        study.pending = self.ledger.into_owned();
        proposer.random = self.random;
        proposer.plugins.required = self.plugins;
        proposer.starts = self.starts.into_owned();
        let state = self.search.unwrap_or_else(|| match self.auto {
            Some(auto) => pack(&auto),
            None => pack(&self.rates),
        });
        (optimizer.search.restore(&state)).ok_or("the search's state is impossible")?;
        self.progress.restore(&mut optimizer);
        optimizer.clock = self.clock;
        optimizer.trail = self.trail.into_owned();
        Ok(optimizer)
    }
}
