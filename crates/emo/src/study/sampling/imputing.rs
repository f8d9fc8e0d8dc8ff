//! Guesses a design's results in the scenarios that it has not been evaluated in.
//!
//! How two scenarios differ changes slowly from design to design, and has none of the kinks of their worst.
//! So for each result, a Gaussian process learns every scenario's difference from the first, on the complete
//! designs. A guess is the design's own result in the most similar scenario, plus the predicted difference.
//!
//! The worst of many guesses is mostly their error. So only the *suspect* may decide a result by a guess: the scenario
//! that decides it for the nearest complete design. Once that is in, the result is one that was really seen.

use super::constants::*;
use super::estimates::{Estimate, Estimates, Row, combined, shares};
use super::evidence::Evidence;
use crate::geometry::order::{extent, least};
use crate::problem::Over;
use crate::surrogate::{Errors, GaussianProcess, Hyperparameters, Inputs, Series, WIDTH};

impl Estimates {
    /// Renews the guesses that may matter, and each design's combined results.
    pub(super) fn impute(&mut self, evidence: &Evidence<'_>) {
        let problem = evidence.problem;
        self.apply_margins(problem);
        if !problem.has_scenarios() {
            return;
        }
        let donors = Vec::from_iter(self.complete().rev().take(DONORS));
        let guessed = self
            .sound()
            .filter(|&it| !self.rows[it].combined.is_empty());
        let front = self.front(guessed, problem, 0.0);
        let is_due = |&index: &usize| {
            let (row, is_recent) = (&self.rows[index], index + RECENT >= self.rows.len());
            !row.is_complete
                && (row.combined.is_empty() || is_recent || front.binary_search(&index).is_ok())
        };
        let due = Vec::from_iter(self.sound().filter(is_due));
        self.of_differences.resize(problem.required_count(), None);
        for result in (0..problem.result_count()).filter(|_| !due.is_empty()) {
            let process = self.fit_differences(result, &donors, evidence);
            for indices in due.chunks(WIDTH) {
                self.guess(indices, result, process.as_ref(), evidence);
            }
        }
        due.iter()
            .for_each(|&index| self.name_suspects(index, &donors, evidence));
        for (index, row) in self.rows.iter_mut().enumerate() {
            let has_changed = row.combined.is_empty()
                || !evidence.noisy.is_empty()
                || due.binary_search(&index).is_ok();
            if has_changed && !row.columns.is_empty() {
                row.combined = combined(problem, &row.columns);
            }
        }
        self.apply_margins(problem);
    }

    /// Lists the suspects that are worth an evaluation of the design at `index`, and tempers its other guesses.
    fn name_suspects(&mut self, index: usize, donors: &[usize], evidence: &Evidence<'_>) {
        let (problem, count) = (evidence.problem, evidence.problem.result_count());
        let known = Vec::from_iter(evidence.samples.all[index].scenarios_in());
        let nearest = least(
            donors
                .iter()
                .map(|&it| (evidence.squared_distance(index, it), it)),
            1,
        );
        let Some(&(_, nearest)) = nearest.first() else {
            return;
        };
        self.rows[index].suspects.clear();
        for result in (0..problem.required_count()).filter(|&it| *problem.over(it) != Over::Mean) {
            let suspect = shares(problem, result, self.columns(nearest))[0].0;
            let Row {
                columns, suspects, ..
            } = &mut self.rows[index];
            let (value, badness) = (
                |it: usize| columns[it * count + result].value,
                |value| problem.badness(result, value),
            );
            let believed = known.iter().chain([&suspect]).map(|&it| value(it));
            let worst = believed
                .max_by(|&a, &b| badness(a).total_cmp(&badness(b)))
                .expect("there is a suspect");
            let (low, high) = extent((0..problem.scenario_count()).map(value));
            // A constraint that is farther from its limit than the scenarios are from each other decides nothing.
            if high > low && (result < problem.objectives().len() || badness(worst) > low - high) {
                suspects.push(suspect);
            }
            let values = columns
                .iter_mut()
                .skip(result)
                .step_by(count)
                .map(|it| &mut it.value);
            values
                .filter(|it| badness(**it) > badness(worst))
                .for_each(|it| *it = worst);
        }
    }

    /// `None` for a record, if there are no `donors`, or if their scenarios do not differ.
    fn fit_differences(
        &mut self,
        result: usize,
        donors: &[usize],
        evidence: &Evidence<'_>,
    ) -> Option<GaussianProcess> {
        let problem = evidence.problem;
        let series = Vec::from_iter((1..problem.scenario_count()).map(|scenario| {
            let difference = |&it: &usize| {
                let columns = self.columns(it);
                (columns[scenario * problem.result_count() + result].value - columns[result].value)
                    .clamp(f64::MIN, f64::MAX)
            };
            Series {
                values: donors.iter().map(difference).collect(),
                origin: Some(0.0),
                measured: None,
            }
        }));
        let differs = series.iter().flat_map(|it| &it.values).any(|&it| it != 0.0);
        let stored = self.of_differences.get_mut(result).filter(|_| differs)?;
        let errors = if evidence.noisy.binary_search(&result).is_ok() {
            Errors::Unknown
        } else {
            Errors::Unlikely
        };
        stored.take_if(|it| it.errors() != errors);
        let hyperparameters =
            stored.get_or_insert_with(|| Hyperparameters::new(evidence.places.width(), errors));
        let inputs = Inputs::new(&evidence.places.of_each(donors), evidence.places.width());
        let process = GaussianProcess::fit(&inputs, &series, hyperparameters, 0);
        process.tune(hyperparameters);
        Some(process)
    }

    /// Guesses one result of up to 32 designs. Without a `process`, the scenarios count as alike.
    fn guess(
        &mut self,
        indices: &[usize],
        result: usize,
        process: Option<&GaussianProcess>,
        evidence: &Evidence<'_>,
    ) {
        let (count, scenarios) = (
            evidence.problem.result_count(),
            evidence.problem.scenario_count(),
        );
        let predictions = process.map_or(Vec::new(), |it| {
            it.predict(&evidence.places.of_each(indices), &mut Vec::new())
        });
        let warps = Vec::from_iter(process.into_iter().flat_map(GaussianProcess::warps));
        for (lane, &index) in indices.iter().enumerate() {
            // Each scenario's difference from the first, and the error of that.
            let mut differences = vec![(0.0, 0.0); scenarios];
            for ((it, warp), difference) in
                predictions.iter().zip(&warps).zip(&mut differences[1..])
            {
                let value = warp.undo(it.mean.0[lane]);
                *difference = (value, it.deviation.0[lane] * warp.unit_at(value));
            }
            let known = Vec::from_iter(evidence.samples.all[index].scenarios_in());
            let columns = &mut self.rows[index].columns;
            for scenario in (0..scenarios).filter(|it| known.binary_search(it).is_err()) {
                let gap = |other: usize| differences[scenario].0 - differences[other].0;
                let like = known
                    .iter()
                    .copied()
                    .min_by(|&a, &b| gap(a).abs().total_cmp(&gap(b).abs()));
                let like = like.expect("the design is sound");
                let own = columns[like * count + result];
                let (value, error) = (
                    own.value + gap(like),
                    differences[scenario].1.max(differences[like].1),
                );
                let error = libm::hypot(own.error, error);
                let is_finite = value.is_finite() && error.is_finite();
                columns[scenario * count + result] = if is_finite {
                    Estimate {
                        value,
                        error,
                        ..own
                    }
                } else {
                    own
                };
            }
        }
    }
}
