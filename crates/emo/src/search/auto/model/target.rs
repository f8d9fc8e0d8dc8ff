//! What a step of the model predicts, and fitting a process to it.

use super::window::Window;
use super::{Knowledge, Model};
use crate::geometry::scaling::outliers_above;
use crate::search::auto::constants::*;
use crate::search::auto::solution::{Measurement, Solution};
use crate::surrogate::{Errors, GaussianProcess, Hyperparameters, Measured, Series};

/// Something to predict.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// On the elite's scale.
    Objective(usize),
    /// In its own unit, by its place among the limits.
    Constraint(usize),
    /// -1 for a sound evaluation, and 1 for a lost one.
    Loss,
    /// A result that a formula uses, in its own unit, by its place among the user's results.
    Input(usize),
}

impl Target {
    /// Its place among the user's results, if it is an objective or a constraint.
    pub(super) fn result(self, knowledge: Knowledge<'_>) -> Option<usize> {
        match self {
            Self::Objective(index) => Some(index),
            Self::Constraint(index) => Some(knowledge.problem.limits()[index].result),
            Self::Loss | Self::Input(_) => None,
        }
    }

    /// Greater for a worse `value`.
    pub(super) fn badness(self, value: f64, Knowledge { limits, .. }: Knowledge<'_>) -> f64 {
        match self {
            Self::Constraint(index) => {
                (limits.ranges[index].0 - value).max(value - limits.ranges[index].1)
            }
            Self::Objective(_) | Self::Loss | Self::Input(_) => value,
        }
    }

    /// Where [`Model`] keeps its hyperparameters.
    pub(super) fn slot(self, Knowledge { elite, limits, .. }: Knowledge<'_>) -> usize {
        match self {
            Self::Objective(index) => index,
            Self::Constraint(index) => elite.objectives() + index,
            Self::Loss => elite.objectives() + limits.len(),
            Self::Input(result) => elite.objectives() + limits.len() + 1 + result,
        }
    }

    /// Its value in one `scenario`, if that is given and `solution` has it, or else in all. NaN if `solution` lacks it.
    fn value(self, solution: &Solution, scenario: Option<usize>, knowledge: Knowledge<'_>) -> f64 {
        let own = scenario.and_then(|it| solution.in_scenario(it, self.slot(knowledge)));
        match self {
            Self::Objective(j) if solution.objectives[j].is_nan() => f64::NAN,
            Self::Objective(j) => knowledge
                .elite
                .scaler()
                .scale(j, own.unwrap_or(solution.objectives[j])),
            Self::Constraint(index) => own.unwrap_or_else(|| solution.expected(index)),
            Self::Loss => -1.0,
            Self::Input(result) => solution.result(result).unwrap_or(f64::NAN),
        }
    }

    fn learns_from(self, lesson: &Solution, knowledge: Knowledge<'_>) -> bool {
        !matches!(self, Self::Loss) && self.value(lesson, None, knowledge).is_finite()
    }

    /// Its values in the window, and then in `lessons`. They are compressed, if at all, away from those that matter most.
    fn series(
        self,
        scenario: Option<usize>,
        window: &Window<'_>,
        lessons: &[&Solution],
        knowledge: Knowledge<'_>,
    ) -> Series {
        let Knowledge {
            problem, limits, ..
        } = knowledge;
        let all = window.sound.iter().chain(lessons);
        let mut values: Vec<f64> = all.map(|it| self.value(it, scenario, knowledge)).collect();
        let origin = match self {
            Self::Objective(j) => {
                // On a log scale, a result of 0 lies far below all others. It counts as the least of them.
                if problem.objectives()[j].has_log_scale()
                    && let Some(most) = outliers_above(&Vec::from_iter(values.iter().map(|it| -it)))
                {
                    values.iter_mut().for_each(|it| *it = it.max(-most));
                }
                values.iter().copied().reduce(f64::min)
            }
            Self::Constraint(index) => {
                let (min, max) = limits.ranges[index];
                Some(if max.is_finite() { max } else { min })
            }
            Self::Loss => {
                values.resize(values.len() + window.lost.len(), 1.0);
                None
            }
            Self::Input(_) => Some(0.0),
        };
        let (mut means, mut measured) = self.measurements(window, knowledge).unzip();
        if let Some((means, Measured { errors, expected })) = means.as_mut().zip(measured.as_mut())
        {
            // A lesson is taken to be as rough as the roughest design.
            errors.resize(values.len(), errors.iter().copied().fold(0.0, f64::max));
            means.extend(&values[window.sound.len()..]);
            expected.extend(&values[window.sound.len()..]);
        }
        Series {
            values: means.unwrap_or(values),
            origin,
            measured,
        }
    }

    /// If it is noisy: its means in the window, and what is known of them.
    fn measurements(
        self,
        window: &Window<'_>,
        Knowledge { elite, .. }: Knowledge<'_>,
    ) -> Option<(Vec<f64>, Measured)> {
        let (place, low, span) = match self {
            Self::Objective(j) => (j, elite.scaler().low[j], elite.scaler().span[j]),
            Self::Constraint(index) => (elite.objectives() + index, 0.0, 1.0),
            Self::Loss | Self::Input(_) => return None,
        };
        let all = window.sound.iter().map(|it| it.measurements.get(place));
        let all: Vec<&Measurement> = all.collect::<Option<_>>()?;
        let scaled = |value: fn(&Measurement) -> f64, low: f64| {
            Vec::from_iter(
                all.iter()
                    .map(|it| ((value(it) - low) / span).clamp(f64::MIN, f64::MAX)),
            )
        };
        let measured = Measured {
            errors: scaled(|it| it.error, 0.0),
            expected: scaled(|it| it.expected, low),
        };
        all.iter()
            .any(|it| it.error > 0.0)
            .then(|| (scaled(|it| it.mean, low), measured))
    }
}

impl Model {
    /// Fits one process to `targets`, and tunes its hyperparameters by a step or a few.
    pub(super) fn fit(
        &mut self,
        targets: &[Target],
        window: &Window<'_>,
        knowledge: Knowledge<'_>,
    ) -> GaussianProcess {
        self.fit_in(None, targets, window, knowledge, true)
    }

    /// The same for their values in one `scenario`, if one is given. The hyperparameters change only if it `tunes`.
    pub(super) fn fit_in(
        &mut self,
        scenario: Option<usize>,
        targets: &[Target],
        window: &Window<'_>,
        knowledge: Knowledge<'_>,
        tunes: bool,
    ) -> GaussianProcess {
        let slot = targets[0].slot(knowledge);
        (self.hyperparameters).resize(self.hyperparameters.len().max(slot + 1), None);
        let mut lessons = window.lessons.clone();
        lessons.retain(|lesson| targets.iter().all(|it| it.learns_from(lesson, knowledge)));
        let taught = (!lessons.is_empty()).then(|| window.inputs_with(&lessons, knowledge.space));
        let series = Vec::from_iter(
            targets
                .iter()
                .map(|it| it.series(scenario, window, &lessons, knowledge)),
        );
        let errors = match (targets, &series[..]) {
            // Whether an evaluation is lost may be a matter of chance.
            ([Target::Loss], _) => Errors::Unknown,
            (
                _,
                [
                    Series {
                        measured: Some(_), ..
                    },
                ],
            ) => Errors::Known,
            _ => Errors::Unlikely,
        };
        let stored = &mut self.hyperparameters[slot];
        stored.take_if(|it| it.errors() != errors);
        let steps = match stored {
            None => FIRST_TUNING,
            Some(_) if tunes && self.steps < EARLY_STEPS => EARLY_TUNING,
            Some(_) => 0,
        };
        let tuned =
            stored.get_or_insert_with(|| Hyperparameters::new(window.inputs.width(), errors));
        let process = GaussianProcess::fit(
            taught.as_ref().unwrap_or(&window.inputs),
            &series,
            tuned,
            steps,
        );
        if tunes && (self.steps < RARE_TUNING_FROM || self.steps.is_multiple_of(2)) {
            process.tune(tuned);
        }
        process
    }
}
