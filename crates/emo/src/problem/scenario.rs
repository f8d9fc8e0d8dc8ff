//! The cases in which every design is judged, and how its results in each become one.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Problem, counted};
use crate::error::{Error, Part};
use crate::limits;

/// A load case, a corner or a data set. Each design is evaluated in each, and the [`Job`](crate::Job) says in which.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    name: String,
    index: usize,
    importance: f64,
    values: Vec<(String, ScenarioValue)>,
}

/// A value that a [`Scenario`] has for its evaluator.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ScenarioValue {
    /// Such as a temperature.
    Number(f64),
    /// Such as the name of a file.
    Label(String),
}

/// Which of its values in the scenarios an objective or a record takes.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Over {
    /// The worst; for a record, the largest.
    #[default]
    Worst,
    /// Their mean, weighted by [importance](Scenario::with_importance).
    Mean,
    /// That of the scenario with this name.
    Scenario(String),
}

impl Scenario {
    /// A scenario with no values, and an importance of 1.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            index: 0,
            importance: 1.0,
            values: Vec::new(),
        }
    }

    /// Gives it a number.
    #[must_use]
    pub fn with_number(self, key: impl Into<String>, number: f64) -> Self {
        self.with(key.into(), ScenarioValue::Number(number))
    }

    /// Gives it a label.
    #[must_use]
    pub fn with_label(self, key: impl Into<String>, label: impl Into<String>) -> Self {
        self.with(key.into(), ScenarioValue::Label(label.into()))
    }

    fn with(mut self, key: String, value: ScenarioValue) -> Self {
        self.values.retain(|it| it.0 != key);
        self.values.push((key, value));
        self
    }

    /// Sets its weight in a [mean](Over::Mean).
    #[must_use]
    pub fn with_importance(self, importance: f64) -> Self {
        Self { importance, ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its place among its problem's scenarios, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its weight in a mean.
    pub fn importance(&self) -> f64 {
        self.importance
    }

    /// Its values, in the order in which they were given.
    pub fn values(&self) -> &[(String, ScenarioValue)] {
        &self.values
    }

    /// The number that it has under `key`.
    pub fn number(&self, key: &str) -> Option<f64> {
        match self.values.iter().find(|it| it.0 == key)?.1 {
            ScenarioValue::Number(number) => Some(number),
            ScenarioValue::Label(_) => None,
        }
    }

    /// The label that it has under `key`.
    pub fn label(&self, key: &str) -> Option<&str> {
        match &self.values.iter().find(|it| it.0 == key)?.1 {
            ScenarioValue::Label(label) => Some(label),
            ScenarioValue::Number(_) => None,
        }
    }

    fn fault(&self) -> Option<String> {
        let mut numbers = (self.values.iter()).filter_map(|it| Some((&it.0, self.number(&it.0)?)));
        if self.name.trim().is_empty() {
            Some("needs a name that is not blank".into())
        } else if ["worst", "mean"].contains(&self.name.as_str()) {
            Some("needs another name, since `over` has a meaning of its own for this one".into())
        } else if !(self.importance > 0.0 && self.importance.is_finite()) {
            Some(format!(
                "has importance {}; it must be a finite number above 0",
                self.importance
            ))
        } else {
            let (key, number) = numbers.find(|it| !it.1.is_finite())?;
            Some(format!("has `{key}` {number}; it must be a finite number"))
        }
    }
}

impl Problem {
    /// Has every design judged in each of `scenarios`. Each is an evaluation of its own.
    ///
    /// A constraint must hold in all. An objective or a record is their worst, unless it says
    /// [otherwise](crate::Objective::over). A design with a failed scenario has failed.
    ///
    /// ```
    /// use emo::{Optimizer, Problem, Scenario, Settings};
    ///
    /// let loads = [("light", 1.0), ("heavy", 3.0)];
    /// let scenarios = loads.map(|(name, load)| Scenario::new(name).with_number("load", load));
    /// let problem = Problem::real(&[(0.0, 4.0)], 1)?.with_scenarios(scenarios)?;
    /// let mut optimizer = Optimizer::new(problem, Settings::default())?;
    /// while let Some(job) = optimizer.ask()? {
    ///     let load = job.scenario().and_then(|it| it.number("load")).unwrap();
    ///     let (id, miss) = (job.id(), (job.variables()[0] - load).abs());
    ///     optimizer.tell(id, &[miss])?;
    /// }
    /// assert!((optimizer.front()[0].variables()[0] - 2.0).abs() < 0.01);
    /// # Ok::<(), emo::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Problem`] for a name that is blank or used twice, a number that is not valid, or an
    /// [`Over::Scenario`] that names none of them.
    pub fn with_scenarios(
        mut self,
        scenarios: impl IntoIterator<Item = Scenario>,
    ) -> Result<Self, Error> {
        self.scenarios = counted("scenarios", scenarios, 0, limits::SCENARIOS)?;
        let mut names = BTreeSet::new();
        for (index, it) in self.scenarios.iter_mut().enumerate() {
            it.index = index;
            let is_new = names.insert(it.name.clone());
            if let Some(fault) = it
                .fault()
                .or((!is_new).then(|| "has a name that is already in use".into()))
            {
                let message = format!("scenario `{}` {fault}", it.name);
                return Err(Error::Problem {
                    part: Part::Scenario(index),
                    message,
                });
            }
        }
        self.check_over().map(|()| self)
    }

    /// Checks that every scenario which a result names is one of the problem's.
    pub(crate) fn check_over(&self) -> Result<(), Error> {
        let objectives = (self.objectives.iter().enumerate())
            .map(|(at, it)| (Part::Objective(at), it.name(), &it.over));
        let records = (self.records.iter().enumerate())
            .map(|(at, it)| (Part::Record(at), it.name(), &it.over));
        for (part, name, over) in objectives.chain(records) {
            if let Over::Scenario(wanted) = over
                && self.scenarios.iter().all(|it| it.name != *wanted)
            {
                let message = format!(
                    "`{name}` is to be that of the scenario `{wanted}`, but there is none of that name"
                );
                return Err(Error::Problem { part, message });
            }
        }
        Ok(())
    }

    /// The scenarios. Empty if a design has only one evaluation.
    pub fn scenarios(&self) -> &[Scenario] {
        &self.scenarios
    }

    /// Checks that an evaluation says a scenario of the problem if it has any, and none otherwise. Without
    /// any, the index is 0.
    pub(crate) fn scenario_index(&self, given: Option<usize>) -> Result<usize, Error> {
        let count = self.scenarios.len();
        let message = match given {
            None if count > 0 => {
                "is not given; the problem has scenarios, so each result belongs to one".into()
            }
            Some(index) if index >= count => {
                format!("is number {index}, counted from 0; the problem has {count}")
            }
            _ => return Ok(given.unwrap_or(0)),
        };
        Err(Error::Value {
            name: "scenario".into(),
            message,
        })
    }

    /// How many evaluations a design takes.
    #[inline]
    pub(crate) fn scenario_count(&self) -> usize {
        self.scenarios.len().max(1)
    }

    #[inline]
    pub(crate) fn has_scenarios(&self) -> bool {
        !self.scenarios.is_empty()
    }

    /// A design's results, from those in one scenario after another.
    ///
    /// # Panics
    /// If `by_scenario` is not that long.
    pub fn combine(&self, by_scenario: &[f64]) -> Vec<f64> {
        let count = self.result_count();
        assert_eq!(
            by_scenario.len(),
            count * self.scenario_count(),
            "results for each scenario"
        );
        let combined = |result: usize| {
            let value = |scenario: usize| by_scenario[scenario * count + result];
            weighted(&self.shares(result, |it| (value(it), 0.0)), value)
        };
        (0..count).map(combined).collect()
    }

    /// For each result, the scenario that gives a design its value, from its results as for [`combine`](Self::combine).
    /// There is none for a mean, or where all give the same.
    ///
    /// # Panics
    /// If `by_scenario` is too short.
    pub fn deciding_scenarios(&self, by_scenario: &[f64]) -> Vec<Option<usize>> {
        let count = self.result_count();
        let decider = |result: usize| {
            let value = |scenario: usize| by_scenario[scenario * count + result];
            self.decider(&self.shares(result, |it| (value(it), 0.0)), value)
        };
        (0..count).map(decider).collect()
    }

    /// The one scenario of `shares`, if the `value` of some other differs.
    pub(crate) fn decider(
        &self,
        shares: &[(usize, f64)],
        value: impl Fn(usize) -> f64,
    ) -> Option<usize> {
        let mut others = 1..self.scenario_count();
        match *shares {
            [(scenario, _)] if others.any(|it| value(it).to_bits() != value(0).to_bits()) => {
                Some(scenario)
            }
            _ => None,
        }
    }

    /// How the result at this place is combined. A constraint must hold in all, so it is the worst.
    ///
    /// # Panics
    /// If the problem has no such result.
    pub fn over(&self, result: usize) -> &Over {
        match result.checked_sub(self.required_count()) {
            Some(record) => &self.records[record].over,
            None => (self.objectives.get(result)).map_or(&Over::Worst, |it| &it.over),
        }
    }

    /// Greater for a worse `value` of the result at this place. For a constraint it is 0 on the limit.
    pub(crate) fn badness(&self, result: usize, value: f64) -> f64 {
        match result
            .checked_sub(self.objectives.len())
            .map(|it| self.constraints.get(it))
        {
            _ if value.is_nan() => f64::INFINITY,
            None => self.objectives[result].goal().sign() * value,
            Some(Some(constraint)) => {
                (constraint.range().0 - value).max(value - constraint.range().1)
            }
            Some(None) => value,
        }
    }

    /// The scenarios that make up a result, each with its share. `of` gives a scenario's value, and by
    /// how much it counts as worse.
    pub(crate) fn shares(
        &self,
        result: usize,
        of: impl Fn(usize) -> (f64, f64),
    ) -> Vec<(usize, f64)> {
        let badness = |&it: &usize| self.badness(result, of(it).0) + of(it).1;
        let decider = match self.over(result) {
            _ if self.scenarios.len() < 2 => None,
            Over::Mean => {
                let most = self
                    .scenarios
                    .iter()
                    .map(|it| it.importance)
                    .fold(0.0, f64::max);
                let total: f64 = self.scenarios.iter().map(|it| it.importance / most).sum();
                return Vec::from_iter(
                    self.scenarios
                        .iter()
                        .map(|it| (it.index, it.importance / most / total)),
                );
            }
            Over::Scenario(name) => self.scenarios.iter().position(|it| it.name == *name),
            // Of equals, the first.
            Over::Worst => (0..self.scenarios.len())
                .rev()
                .max_by(|a, b| badness(a).total_cmp(&badness(b))),
        };
        vec![(decider.unwrap_or(0), 1.0)]
    }
}

/// The weighted mean of some scenarios' values. Equal values give just that value.
pub(crate) fn weighted(shares: &[(usize, f64)], value: impl Fn(usize) -> f64) -> f64 {
    let first = value(shares[0].0);
    match shares.iter().all(|it| value(it.0) == first) {
        true => first,
        false => shares
            .iter()
            .map(|it| it.1 * value(it.0))
            .sum::<f64>()
            .clamp(f64::MIN, f64::MAX),
    }
}
