//! Guesses a design's results in the scenarios that it has not been evaluated in.
//!
//! Scenarios differ in much the same way for designs that lie close together. So a guess is the design's
//! own result in another scenario, plus the difference between the two for its nearest complete *donors*.

use super::constants::*;
use super::estimates::{Estimate, Estimates, combined};
use super::evidence::Evidence;
use crate::geometry::order::least;

impl Estimates {
    /// Renews the guesses that may matter, and each design's combined results.
    pub(super) fn impute(&mut self, evidence: &Evidence<'_>) {
        let problem = evidence.problem;
        if !problem.has_scenarios() {
            return;
        }
        let donors = Vec::from_iter(self.complete().rev().take(MOST_DONORS));
        let guessed = self
            .sound()
            .filter(|&it| !self.rows[it].combined.is_empty());
        let front = self.front(guessed, problem, 0.0);
        for index in Vec::from_iter(self.sound()) {
            let row = &self.rows[index];
            let is_stale = !row.is_complete
                && (index + RECENT >= self.rows.len() || front.binary_search(&index).is_ok());
            if row.combined.is_empty() || is_stale {
                self.guess(index, &donors, evidence);
            } else if evidence.noisy.is_empty() {
                continue;
            }
            self.rows[index].combined = combined(problem, self.columns(index));
        }
    }

    fn guess(&mut self, index: usize, donors: &[usize], evidence: &Evidence<'_>) {
        let (problem, count) = (evidence.problem, evidence.problem.result_count());
        let known = Vec::from_iter(evidence.samples.all[index].scenarios_in());
        if known.len() == problem.scenario_count() {
            return;
        }
        let near = least(
            donors
                .iter()
                .map(|&it| (evidence.squared_distance(index, it), it)),
            DONORS,
        );
        let weights = Vec::from_iter(
            near.iter()
                .map(|it| ((near[0].0 + 1e-300) / (it.0 + 1e-300)).powf(X_POWER)),
        );
        let total: f64 = weights.iter().sum();
        for result in 0..count {
            let column = |scenario: usize| scenario * count + result;
            // What the donors have on average in each scenario.
            let typical = Vec::from_iter((0..problem.scenario_count()).map(|scenario| {
                let values = near
                    .iter()
                    .map(|it| self.columns(it.1)[column(scenario)].value);
                values
                    .zip(&weights)
                    .map(|(value, weight)| value * (weight / total))
                    .sum::<f64>()
            }));
            let is_ratio = result < problem.objectives().len()
                && X_RATIO > 0.0
                && (typical.iter().all(|&it| it > 0.0) || typical.iter().all(|&it| it < 0.0));
            let columns = &mut self.rows[index].columns;
            for scenario in (0..typical.len()).filter(|it| known.binary_search(it).is_err()) {
                let gap = |other: &&usize| (typical[scenario] - typical[**other]).abs();
                let &like = known
                    .iter()
                    .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                    .expect("the design is sound");
                let own = columns[column(like)];
                let factor = if is_ratio {
                    (own.value / typical[like]).clamp(1.0 / LARGEST_RATIO, LARGEST_RATIO)
                } else {
                    1.0
                };
                let value = own.value + factor * (typical[scenario] - typical[like]);
                columns[column(scenario)] = Estimate {
                    value: if value.is_finite() { value } else { own.value },
                    ..own
                };
            }
        }
    }
}
