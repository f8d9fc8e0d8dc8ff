//! The `[output]` table, and how a run's fronts are scored.

use std::sync::Arc;

use emo::indicators::Scoring;
use emo::{Problem, Search};

use super::section::Section;
use super::{Document, Source, TrueFront, keys};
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
    /// If there is one, it sets the scale.
    pub(crate) true_front: Option<TrueFront>,
}

impl Output {
    pub(super) fn read(
        document: &Document,
        section: &mut Section<'_>,
        problem: &Problem,
        source: &Source,
        search: Search,
    ) -> Result<Self, Error> {
        let mut true_front = TrueFront::read(document, section, problem.objectives())?;
        if true_front.is_some() {
            section.warn_of(
                &["reference"],
                "beside output.true_front, which sets the scale",
            );
        } else if let Source::BuiltIn(benchmark) = source {
            let reason = "on a built-in problem, which is scaled by its true ideal and nadir";
            section.refuse(&["reference"], reason)?;
            true_front = Some(TrueFront::BuiltIn(Box::new(benchmark.clone())));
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
            true_front,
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
