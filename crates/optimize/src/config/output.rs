//! The `[output]` table, and how a run's fronts are scored.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use emo::indicators::Scoring;
use emo::{Problem, Search};
use problems::Benchmark;

use super::section::Section;
use super::{Source, keys};
use crate::error::Error;
use crate::evaluate::files::Keep;

#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub(crate) plots: bool,
    pub(crate) indicators: bool,
    pub(crate) log: bool,
    pub(crate) archive: bool,
    pub(crate) checkpoint_seconds: f64,
    /// From `output.reference`.
    pub(crate) raw_scoring: Option<Arc<Scoring>>,
}

impl Output {
    pub(super) fn read(
        section: &mut Section<'_>,
        problem: &Problem,
        source: &Source,
        search: Search,
    ) -> Result<Self, Error> {
        if let Source::BuiltIn(_) = source {
            let reason = "on a built-in problem, which is scaled by its true ideal and nadir";
            section.refuse(&["reference"], reason)?;
        }
        if let Source::Program(command) = source
            && (command.files.as_ref()).is_some_and(|files| files.keep == Keep::Front)
            && let Some(node) = section.get("archive")
            && !node.boolean()?
        {
            return Err(node.key_error(
                "is off, but problem.keep = \"front\" keeps the archive's folders; \
                 set that to \"all\" or \"none\"",
            ));
        }
        let is_external = matches!(source, Source::Program(_) | Source::Caller(..));
        let is_cheap = matches!(source, Source::BuiltIn(_)) && search == Search::Nsga2;
        let wants_log = is_external || problem.is_compound() || search == Search::Random;
        Ok(Self {
            plots: section.read(&keys::PLOTS)?,
            indicators: section.read(&keys::INDICATORS)?,
            log: section.read_or(&keys::LOG, wants_log)?,
            archive: section.read_or(&keys::ARCHIVE, !is_cheap)?,
            checkpoint_seconds: section.read(&keys::CHECKPOINT_SECONDS)?,
            raw_scoring: raw_scoring(section, problem)?,
        })
    }
}

fn raw_scoring(
    section: &mut Section<'_>,
    problem: &Problem,
) -> Result<Option<Arc<Scoring>>, Error> {
    let Some(node) = section.get("reference") else {
        return Ok(None);
    };
    let objectives = problem.objectives().len();
    let values = node.list().ok().filter(|values| values.len() == objectives);
    let allowed = format!("a list of {objectives} numbers, one for each objective");
    let values = values.ok_or_else(|| node.must_be(allowed))?;
    let numbers = values.iter().map(|it| it.number());
    let reference: Vec<f64> = numbers.collect::<Result<_, _>>()?;
    let scoring = Scoring::raw(&problem.goals(), &reference).map_err(|error| node.error(error))?;
    section.fill("reference", reference);
    Ok(Some(Arc::new(scoring)))
}

/// A built-in problem's scoring. Making its true front can cost as much as a short run, so the
/// runs of a sweep share it.
pub(super) fn shared_scoring(benchmark: &Benchmark) -> Arc<Scoring> {
    type Key = (String, usize, usize);
    static MADE: Mutex<BTreeMap<Key, Arc<OnceLock<Arc<Scoring>>>>> = Mutex::new(BTreeMap::new());
    let (name, problem) = (benchmark.name().to_owned(), benchmark.problem());
    let key = (name, problem.width(), problem.objectives().len());
    let made = || MADE.lock().unwrap_or_else(PoisonError::into_inner);
    let slot = Arc::clone(made().entry(key).or_default());
    Arc::clone(slot.get_or_init(|| Arc::new(benchmark.scoring())))
}
