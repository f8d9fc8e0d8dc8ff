//! The designs of a run with scenarios or tolerances, put together from its start rows and its log.

use std::collections::BTreeSet;
use std::path::Path;

use emo::{Evaluation, Problem};
use serde::{Deserialize, Serialize};

use super::catch_up;
use crate::config::Config;
use crate::error::Error;
pub(super) use crate::tables::cells::bits;
use crate::tables::reader::Outcome;
use crate::tables::scenario_results::{Gathered, Gathering};

/// How many designs a run with scenarios or tolerances has spent evaluations on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DesignCounts {
    /// Those that it has evaluated in any scenario.
    pub tried: usize,
    /// Those of them that have results in every scenario.
    pub finished: usize,
    /// With tolerances, how many parts as made it has evaluated besides.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parts: Option<usize>,
}

/// Designs and parts are told apart by the bits of their points.
#[derive(Default)]
pub(super) struct LoggedDesigns {
    designs: Gathering<Vec<u64>, Logged>,
    parts: BTreeSet<Vec<u64>>,
}

pub(super) type LoggedDesign = Gathered<Logged>;

pub(super) struct Logged {
    /// The lowest among its evaluations; `None` if it has only start rows.
    pub(super) id: Option<u64>,
    pub(super) point: Vec<f64>,
    /// The id of its first success in each scenario that has one.
    pub(super) successes: Vec<u64>,
}

impl LoggedDesigns {
    pub(super) fn read(folder: &Path, config: &Config) -> Result<Self, Error> {
        let (problem, mut designs) = (config.problem(), Self::default());
        for row in config.start.iter().flat_map(|it| &it.points.rows) {
            if let Outcome::Finished(results) = &row.outcome
                && !row.is_part
                && problem.outside_bounds(&row.point).is_none()
            {
                designs
                    .at(problem, &row.point)
                    .add(row.scenario.unwrap_or(0), results);
            }
        }
        catch_up::each_row(folder, config, |row| {
            if row.part_of.is_some() || row.is_design(problem) {
                designs.add(problem, &row.evaluation());
            }
        })?;
        Ok(designs)
    }

    pub(super) fn add(&mut self, problem: &Problem, evaluation: &Evaluation<'_>) {
        if evaluation.is_part() {
            self.parts.insert(bits(evaluation.variables()));
            return;
        }
        let (id, design) = (evaluation.id(), self.at(problem, evaluation.variables()));
        design.about.id = Some(design.about.id.map_or(id, |it| it.min(id)));
        if let Ok(results) = evaluation.outcome()
            && design.add(evaluation.scenario().unwrap_or(0), results)
        {
            design.about.successes.push(id);
        }
    }

    fn at(&mut self, problem: &Problem, point: &[f64]) -> &mut LoggedDesign {
        self.designs.entry(problem, bits(point), || Logged {
            id: None,
            point: point.to_vec(),
            successes: Vec::new(),
        })
    }

    pub(super) fn get(&self, point: &[f64]) -> Option<&LoggedDesign> {
        self.designs.get(&bits(point))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &LoggedDesign> {
        self.designs.designs().iter()
    }

    /// Those with results in every scenario, in the order of their ids, each with its own results.
    pub(super) fn finished(&self, problem: &Problem) -> Vec<(&Logged, Vec<f64>)> {
        let finished = self.iter().filter(|it| it.is_finished());
        let mut finished = Vec::from_iter(finished.map(|it| (&it.about, it.combined(problem))));
        finished.sort_by_key(|it| it.0.id);
        finished
    }

    pub(super) fn counts(&self, problem: &Problem) -> DesignCounts {
        let tried = || self.iter().filter(|it| it.about.id.is_some());
        DesignCounts {
            tried: tried().count(),
            finished: tried().filter(|it| it.is_finished()).count(),
            parts: problem.has_tolerances().then_some(self.parts.len()),
        }
    }
}

/// The id of each design's first success in each scenario.
pub(super) fn successes<'a>(designs: impl Iterator<Item = &'a LoggedDesign>) -> BTreeSet<u64> {
    designs
        .flat_map(|it| &it.about.successes)
        .copied()
        .collect()
}
