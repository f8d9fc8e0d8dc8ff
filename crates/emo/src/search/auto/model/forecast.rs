//! Predicts the results that a step of the model cares about.
//!
//! What is known is not learned. A formula of the variables is computed. For a formula of other results
//! those are modelled, and it is computed from their predictions, so a kink or a pole in it costs nothing.
//! The worst of several scenarios is such a formula too.

use std::ops::Range;

use super::target::Target;
use super::window::Window;
use super::{Knowledge, Model};
use crate::geometry::order::least;
use crate::problem::{Formula, Over};
use crate::search::auto::constants::*;
use crate::search::auto::solution::Solution;
use crate::surrogate::{GaussianProcess, Prediction, Row, WIDTH, Warp};

enum Source<'a> {
    /// One of the series, which are counted through all the processes.
    Series(usize),
    /// A formula, and the series of each of its inputs.
    Formula(Target, &'a Formula, Vec<usize>),
    /// The worst of some series, which are one result in several scenarios.
    Worst(Target, Range<usize>),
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
        let formulas = Vec::from_iter(targets.iter().map(|&it| {
            self.formula(it, window, model)
                .or_else(|| self.worst(it, window, model))
        }));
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
        let formula = self
            .knowledge
            .problem
            .formula(target.result(self.knowledge)?)?;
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

    /// How to model `target` in the scenarios that decide it, if it is their worst. That fits them.
    ///
    /// Each has a process of the designs that were really evaluated in it, and so neither guesses nor kinks.
    fn worst(
        &mut self,
        target: Target,
        window: &Window<'_>,
        model: &mut Model,
    ) -> Option<Source<'a>> {
        let (knowledge, place) = (self.knowledge, target.slot(self.knowledge));
        let problem = knowledge.problem;
        target
            .result(knowledge)
            .filter(|&it| problem.has_scenarios() && *problem.over(it) == Over::Worst)?;
        let mut votes = vec![0.0; problem.scenario_count()];
        for it in window.sound.iter().filter(|it| it.by_scenario.len() > 1) {
            let badnesses = it
                .by_scenario
                .iter()
                .filter_map(|it| Some((target.badness(*it.1.get(place)?, knowledge), it.0)));
            *votes.get_mut(badnesses.max_by(|a, b| a.0.total_cmp(&b.0))?.1)? += 1.0;
        }
        let deciding = (0..votes.len())
            .filter(|&it| votes[it] > 0.0)
            .map(|it| (1.0 / votes[it], it));
        let first = self.warps.len();
        for (_, scenario) in least(deciding, MOST_SCENARIOS) {
            let narrowed = window.narrowed(|it| it.in_scenario(scenario, place).is_some());
            if narrowed.sound.len() >= (window.sound.len() / SEEN_ONE_IN).max(2) {
                self.push(model.fit_in(
                    Some(scenario),
                    &[target],
                    &narrowed,
                    knowledge,
                    self.warps.len() == first,
                ));
            }
        }
        (self.warps.len() > first).then_some(Source::Worst(target, first..self.warps.len()))
    }

    /// At each point the prediction of the series that is expected to be worst, under the warp of the first.
    fn predict_worst(
        &self,
        target: Target,
        predictions: &[Prediction],
        warps: &[Warp],
    ) -> Prediction {
        let mut worst = predictions[0].clone();
        for lane in 0..WIDTH {
            let values = predictions
                .iter()
                .zip(warps)
                .map(|(it, warp)| (warp.undo(it.mean.0[lane]), it, warp));
            let badness = |value| target.badness(value, self.knowledge);
            let (value, it, warp) = values
                .max_by(|a, b| badness(a.0).total_cmp(&badness(b.0)))
                .expect("there is a series");
            worst.mean.0[lane] = warps[0].apply(value);
            worst.deviation.0[lane] =
                it.deviation.0[lane] * warp.unit_at(value) / warps[0].unit_at(value);
        }
        worst
    }

    /// Whether the target at this place is modelled, rather than computed.
    pub(super) fn is_modelled(&self, place: usize) -> bool {
        !matches!(self.sources[place], Source::Formula(..))
    }

    /// The standard error of a typical evaluation of the target at this place, under its warp.
    pub(super) fn typical_error(&self, place: usize) -> f64 {
        match self.sources[place] {
            Source::Series(series) => self.errors[series],
            Source::Formula(..) | Source::Worst(..) => 0.0,
        }
    }

    /// The warp of each target's predictions.
    pub(super) fn warps(&self) -> Vec<Warp> {
        let warp = |source: &Source<'_>| match *source {
            Source::Series(series) => self.warps[series],
            Source::Worst(_, ref series) => self.warps[series.start],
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
            Source::Worst(target, series) => self.predict_worst(
                *target,
                &of_series[series.clone()],
                &self.warps[series.clone()],
            ),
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
