//! A population's stored form. The fronts are not stored: they follow from the members.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Population, Standing};
use crate::geometry::survival::{Fence, Normalization};
use crate::lanes::LANES;
use crate::problem::{Problem, saved_results};
use crate::settings::Settings;

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedPopulation<'a> {
    /// By seat: the point, then its results.
    #[serde(deserialize_with = "saved_results")]
    rows: Cow<'a, [f64]>,
    births: Cow<'a, [u64]>,
    normalization: Option<Cow<'a, Normalization>>,
    /// Absent from a run saved before there were any.
    #[serde(default)]
    safeguards: Option<Safeguards>,
    /// By seat. With noise or tolerances they do not follow from the results. Absent before format 3.
    #[serde(default)]
    violations: Vec<f64>,
}

/// What keeps copies and outliers from collapsing the search.
#[derive(Serialize, Deserialize)]
struct Safeguards {
    deletes_copies_first: bool,
    fence: Option<Fence>,
}

impl Population {
    pub(crate) fn save(&self) -> SavedPopulation<'_> {
        SavedPopulation {
            rows: Cow::Borrowed(&self.rows[..self.len() * self.stride]),
            births: Cow::Borrowed(&self.births),
            normalization: self.ranks.feasible.normalization().map(Cow::Borrowed),
            safeguards: Some(Safeguards {
                deletes_copies_first: self.ranks.feasible.deletes_copies_first(),
                fence: self.ranks.feasible.fence().cloned(),
            }),
            violations: (0..self.len()).map(|seat| self.violation(seat)).collect(),
        }
    }

    pub(crate) fn restore(
        saved: SavedPopulation<'_>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Self, String> {
        let mut population = Self::new(problem, settings);
        let len = saved.births.len();
        if len > population.capacity || saved.rows.len() != len * population.stride {
            return Err("the population has the wrong size".into());
        }
        population.rows = saved.rows.into_owned();
        population.rows.extend([0.0; LANES]);
        population.births = saved.births.into_owned();
        population.ranks.standings = vec![Standing::Violating(f64::MAX); len];

        let mut oldest_first: Vec<usize> = (0..len).collect();
        oldest_first.sort_unstable_by_key(|&seat| population.births[seat]);
        let mut results = vec![0.0; problem.result_count()];
        for seat in oldest_first {
            results.copy_from_slice(population.results(seat));
            (problem.check_evaluated(population.point(seat), Some(&results)))
                .map_err(|error| format!("in member {seat}, {error}"))?;
            let birth = population.births[seat];
            if !(population.next_birth..u64::MAX / 2).contains(&birth) {
                return Err(format!("member {seat} has an impossible age"));
            }
            population.next_birth = birth + 1;
            let stored = saved
                .violations
                .get(seat)
                .copied()
                .filter(|it| (0.0..=f64::MAX).contains(it));
            population.rank(
                seat,
                &results,
                stored.unwrap_or_else(|| problem.violation(&results)),
                birth,
            );
        }
        population.clear_backlog();
        if let Some(normalization) = saved.normalization {
            (population.ranks.feasible).restore_normalization(normalization.into_owned())?;
        }
        // The first population of an older run is gone, so it goes on as it began, with no fence.
        let safeguards = saved.safeguards.unwrap_or_else(|| Safeguards {
            deletes_copies_first: false,
            fence: (population.is_full()).then(|| Fence::open(population.objectives.len())),
        });
        if let Some(fence) = safeguards.fence {
            population.ranks.feasible.restore_fence(fence)?;
        }
        if safeguards.deletes_copies_first {
            population.ranks.feasible.delete_copies_first();
        }
        Ok(population)
    }
}
