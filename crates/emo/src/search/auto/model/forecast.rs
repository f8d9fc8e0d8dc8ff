//! Predicts the results that a step of the model cares about.
//!
//! What is known is not learned. A formula of the variables is computed. For a formula of other results
//! those are modelled, and it is computed from their predictions, so a kink or a pole in it costs nothing.

use super::window::Window;
use super::{Knowledge, Model};
use crate::geometry::scaling::outliers_above;
use crate::problem::Formula;
use crate::search::auto::constants::*;
use crate::search::auto::solution::{Measurement, Solution};
use crate::surrogate::{
    Errors, GaussianProcess, Hyperparameters, Measured, Prediction, Row, Series, Warp,
};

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

enum Source<'a> {
    /// One of the series, which are counted through all the processes.
    Series(usize),
    /// A formula, and the series of each of its inputs.
    Formula(Target, &'a Formula, Vec<usize>),
}

pub(super) struct Forecast<'a> {
    knowledge: Knowledge<'a>,
    processes: Vec<GaussianProcess>,
    /// The warp of each series.
    warps: Vec<Warp>,
    /// The typical error of each.
    errors: Vec<f64>,
    /// For each input that is modelled, its place among the results and its series.
    inputs: Vec<(usize, usize)>,
    /// One for each target.
    sources: Vec<Source<'a>>,
    scratch: Vec<Row>,
}

impl<'a> Forecast<'a> {
    pub(super) fn new(knowledge: Knowledge<'a>) -> Self {
        Self {
            knowledge,
            processes: Vec::new(),
            warps: Vec::new(),
            errors: Vec::new(),
            inputs: Vec::new(),
            sources: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Adds `targets`. Those that have to be modelled share one process.
    pub(super) fn add(&mut self, targets: &[Target], window: &Window<'_>, model: &mut Model) {
        let mut modelled = Vec::new();
        let formulas = Vec::from_iter(targets.iter().map(|&it| self.formula(it, window, model)));
        for (&target, formula) in targets.iter().zip(formulas) {
            self.sources.push(formula.unwrap_or_else(|| {
                modelled.push(target);
                Source::Series(self.warps.len() + modelled.len() - 1)
            }));
        }
        if !modelled.is_empty() {
            self.push(model.fit(&modelled, window, self.knowledge));
        }
    }

    /// Adds a target that `process` alone models.
    pub(super) fn add_fitted(&mut self, process: GaussianProcess) {
        self.sources.push(Source::Series(self.warps.len()));
        self.push(process);
    }

    fn push(&mut self, process: GaussianProcess) {
        self.warps.extend(process.warps());
        self.errors
            .resize(self.warps.len(), process.typical_error());
        self.processes.push(process);
    }

    /// How to compute `target`, if it has a formula whose inputs can be modelled. That fits them.
    fn formula(
        &mut self,
        target: Target,
        window: &Window<'_>,
        model: &mut Model,
    ) -> Option<Source<'a>> {
        let problem = self.knowledge.problem;
        let formula = problem.formula(match target {
            Target::Objective(index) => index,
            Target::Constraint(index) => problem.limits()[index].result,
            Target::Loss | Target::Input(_) => return None,
        })?;
        let is_new = |result: &&usize| self.inputs.iter().all(|it| it.0 != **result);
        let new = Vec::from_iter(formula.inputs.iter().filter(is_new).copied());
        let has_them = |it: &&Solution| new.iter().all(|&result| it.result(result).is_some());
        if self.inputs.len() + new.len() > MOST_INPUTS || !window.sound.iter().all(has_them) {
            return None;
        }
        for result in new {
            self.inputs.push((result, self.warps.len()));
            self.push(model.fit(&[Target::Input(result)], window, self.knowledge));
        }
        let series = |&result: &usize| self.inputs.iter().find(|it| it.0 == result);
        let series = formula.inputs.iter().filter_map(series).map(|it| it.1);
        Some(Source::Formula(target, formula, series.collect()))
    }

    /// Whether the target at this place is modelled, rather than computed.
    pub(super) fn is_modelled(&self, place: usize) -> bool {
        matches!(self.sources[place], Source::Series(_))
    }

    /// The standard error of a typical evaluation of the target at this place, under its warp.
    pub(super) fn typical_error(&self, place: usize) -> f64 {
        match self.sources[place] {
            Source::Series(series) => self.errors[series],
            Source::Formula(..) => 0.0,
        }
    }

    /// The warp of each target's predictions.
    pub(super) fn warps(&self) -> Vec<Warp> {
        let warp = |source: &Source<'_>| match *source {
            Source::Series(series) => self.warps[series],
            Source::Formula(..) => Warp::NONE,
        };
        self.sources.iter().map(warp).collect()
    }

    /// A prediction of each target, at up to 32 points.
    pub(super) fn predict(&mut self, points: &[impl AsRef<[f64]>]) -> Vec<Prediction> {
        let features = self.knowledge.space.features.of(points.iter());
        let of_series: Vec<Prediction> = (self.processes.iter())
            .flat_map(|it| it.predict(&features, &mut self.scratch))
            .collect();
        let predict = |source: &Source<'_>| match source {
            Source::Series(series) => of_series[*series].clone(),
            Source::Formula(target, formula, series) => {
                let inputs = series.iter().map(|&it| (&of_series[it], self.warps[it]));
                self.compute(*target, formula, &Vec::from_iter(inputs), points)
            }
        };
        self.sources.iter().map(predict).collect()
    }

    /// The formula at the inputs' medians. Its deviation adds up how far it moves when one input after
    /// another is off by its own.
    fn compute(
        &self,
        target: Target,
        formula: &Formula,
        inputs: &[(&Prediction, Warp)],
        points: &[impl AsRef<[f64]>],
    ) -> Prediction {
        let Knowledge {
            problem,
            space,
            elite,
            limits,
            ..
        } = self.knowledge;
        // Where the formula is undefined an evaluation would fail, so it counts as hopeless there.
        let is_low_hopeless =
            matches!(target, Target::Constraint(it) if limits.ranges[it].1.is_infinite());
        let hopeless = if is_low_hopeless { -1.0 } else { 1.0 } / SHORTEST;
        let value = |arguments: &[f64]| match (target, formula.value(arguments)) {
            (_, value) if !value.is_finite() => f64::NAN,
            (Target::Objective(j), value) => {
                (elite.scaler()).scale(j, 0.5 * problem.objectives()[j].minimized(value))
            }
            (_, value) => value,
        };
        let (mut mean, mut deviation, mut arguments) = (Row::ZERO, Row::ZERO, Vec::new());
        for (lane, point) in points.iter().enumerate() {
            let input = |(it, warp): &(&Prediction, Warp), deviations: f64| {
                warp.undo(it.mean.0[lane] + deviations * it.deviation.0[lane])
            };
            point.as_ref()[..problem.width()].clone_into(&mut arguments);
            space.encoding.decode(&mut arguments);
            arguments.extend(inputs.iter().map(|it| input(it, 0.0)));
            let (middle, mut squares) = (value(&arguments), 0.0);
            for (place, it) in (problem.width()..).zip(inputs) {
                let median = arguments[place];
                for side in [-1.0, 1.0] {
                    arguments[place] = input(it, side);
                    // `max` drops a NaN: a side at which the formula is undefined adds nothing.
                    squares += ((value(&arguments) - middle).powi(2) / 2.0).max(0.0);
                }
                arguments[place] = median;
            }
            mean.0[lane] = if middle.is_nan() { hopeless } else { middle };
            deviation.0[lane] = squares.sqrt().clamp(SHORTEST, 1.0 / SHORTEST);
        }
        Prediction { mean, deviation }
    }
}

impl Target {
    /// Where [`Model`] keeps its hyperparameters.
    fn slot(self, Knowledge { elite, limits, .. }: Knowledge<'_>) -> usize {
        match self {
            Self::Objective(index) => index,
            Self::Constraint(index) => elite.objectives() + index,
            Self::Loss => elite.objectives() + limits.len(),
            Self::Input(result) => elite.objectives() + limits.len() + 1 + result,
        }
    }

    /// NaN if `solution` lacks it.
    fn value(self, solution: &Solution, Knowledge { elite, .. }: Knowledge<'_>) -> f64 {
        match self {
            Self::Objective(j) if solution.objectives[j].is_nan() => f64::NAN,
            Self::Objective(j) => elite.scaler().scale(j, solution.objectives[j]),
            Self::Constraint(index) => solution.expected(index),
            Self::Loss => -1.0,
            Self::Input(result) => solution.result(result).unwrap_or(f64::NAN),
        }
    }

    fn learns_from(self, lesson: &Solution, knowledge: Knowledge<'_>) -> bool {
        !matches!(self, Self::Loss) && self.value(lesson, knowledge).is_finite()
    }

    /// Its values in the window, and then in `lessons`. They are compressed, if at all, away from those that matter most.
    fn series(
        self,
        window: &Window<'_>,
        lessons: &[&Solution],
        knowledge: Knowledge<'_>,
    ) -> Series {
        let Knowledge {
            problem, limits, ..
        } = knowledge;
        let all = window.sound.iter().chain(lessons);
        let mut values: Vec<f64> = all.map(|it| self.value(it, knowledge)).collect();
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
        let slot = targets[0].slot(knowledge);
        (self.hyperparameters).resize(self.hyperparameters.len().max(slot + 1), None);
        let mut lessons = window.lessons.clone();
        lessons.retain(|lesson| targets.iter().all(|it| it.learns_from(lesson, knowledge)));
        let taught = (!lessons.is_empty()).then(|| window.inputs_with(&lessons, knowledge.space));
        let series = Vec::from_iter(
            targets
                .iter()
                .map(|it| it.series(window, &lessons, knowledge)),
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
            Some(_) if self.steps < EARLY_STEPS => EARLY_TUNING,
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
        if self.steps < RARE_TUNING_FROM || self.steps.is_multiple_of(2) {
            process.tune(tuned);
        }
        process
    }
}
