//! The designs of a run with scenarios, put together from its start rows and its log.

use std::collections::BTreeMap;
use std::path::Path;

use emo::{Evaluation, Problem};
use serde::{Deserialize, Serialize};

use super::catch_up;
use crate::config::Config;
use crate::error::Error;
use crate::tables::reader::Outcome;

/// How many designs a run with scenarios has spent evaluations on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DesignCounts {
    /// Those that it has evaluated in any scenario.
    pub tried: usize,
    /// Those of them that have results in every scenario.
    pub finished: usize,
}

/// By the bits of their points.
#[derive(Default)]
pub(super) struct LoggedDesigns(BTreeMap<Vec<u64>, LoggedDesign>);

pub(super) struct LoggedDesign {
    /// The lowest among its evaluations; `None` if it has only start rows.
    pub(super) id: Option<u64>,
    pub(super) point: Vec<f64>,
    by_scenario: Vec<Option<Success>>,
}

/// A design's first results in one scenario.
#[derive(Clone)]
struct Success {
    id: Option<u64>,
    results: Vec<f64>,
}

impl LoggedDesigns {
    pub(super) fn read(folder: &Path, config: &Config) -> Result<Self, Error> {
        let (problem, mut designs) = (config.problem(), Self::default());
        for row in config.start.iter().flat_map(|it| &it.points.rows) {
            if let (Outcome::Finished(results), Some(scenario)) = (&row.outcome, row.scenario) {
                let (id, results) = (None, results.clone());
                designs.at(problem, &row.point).by_scenario[scenario]
                    .get_or_insert(Success { id, results });
            }
        }
        catch_up::each_row(folder, config, |row| {
            designs.add(problem, &row.evaluation())
        })?;
        Ok(designs)
    }

    pub(super) fn add(&mut self, problem: &Problem, evaluation: &Evaluation<'_>) {
        let (id, design) = (
            Some(evaluation.id()),
            self.at(problem, evaluation.variables()),
        );
        design.id = design.id.into_iter().chain(id).min();
        if let (Ok(results), Some(scenario)) = (evaluation.outcome(), evaluation.scenario()) {
            let results = results.to_vec();
            design.by_scenario[scenario].get_or_insert(Success { id, results });
        }
    }

    fn at(&mut self, problem: &Problem, point: &[f64]) -> &mut LoggedDesign {
        self.0.entry(bits(point)).or_insert_with(|| LoggedDesign {
            id: None,
            point: point.to_vec(),
            by_scenario: vec![None; problem.scenarios().len()],
        })
    }

    pub(super) fn get(&self, point: &[f64]) -> Option<&LoggedDesign> {
        self.0.get(&bits(point))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &LoggedDesign> {
        self.0.values()
    }

    /// Those with results in every scenario, in the order of their ids, each with its own results.
    pub(super) fn finished(&self, problem: &Problem) -> Vec<(&LoggedDesign, Vec<f64>)> {
        let mut finished = Vec::from_iter(self.iter().filter(|it| it.is_finished()));
        finished.sort_by_key(|it| it.id);
        let combined = |design: &LoggedDesign| {
            let results = design
                .by_scenario
                .iter()
                .flatten()
                .flat_map(|it| &it.results);
            problem.combine(&Vec::from_iter(results.copied()))
        };
        finished.into_iter().map(|it| (it, combined(it))).collect()
    }

    pub(super) fn counts(&self) -> DesignCounts {
        let tried = || self.iter().filter(|it| it.id.is_some());
        DesignCounts {
            tried: tried().count(),
            finished: tried().filter(|it| it.is_finished()).count(),
        }
    }
}

impl LoggedDesign {
    pub(super) fn is_finished(&self) -> bool {
        self.by_scenario.iter().all(Option::is_some)
    }

    /// The id of its first success in each scenario.
    pub(super) fn ids(&self) -> impl Iterator<Item = u64> {
        self.by_scenario.iter().flatten().filter_map(|it| it.id)
    }
}

pub(super) fn bits(point: &[f64]) -> Vec<u64> {
    point.iter().map(|it| (it + 0.0).to_bits()).collect()
}
