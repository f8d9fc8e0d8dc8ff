//! The designs to choose among, wherever they come from.

use emo::internal::minimized;
use emo::{Objective, Problem, ValueType};

use super::estimates::{Estimate, Estimates};
use crate::error::Error;
use crate::tables::cells::{added_name, error_name, result_names};
use crate::wording::excerpt;

pub(crate) struct Designs {
    pub(super) objectives: Vec<Objective>,
    /// Row by row, all finite. There is at least one row.
    pub(super) values: Vec<f64>,
    /// The same, as a search sees them.
    pub(super) minimized: Vec<f64>,
    pub(super) limits: Vec<Limit>,
    pub(super) fields: Vec<Field>,
    /// `None` without noise.
    pub(super) estimates: Option<Estimates>,
    /// `None` without tolerances.
    pub(super) reliability: Option<Reliability>,
}

/// The share of each design's parts that meet every constraint, and the share that must.
pub(super) struct Reliability {
    pub(super) shares: Vec<f64>,
    pub(super) target: f64,
}

impl Reliability {
    /// The limit has no name, since a reason has a sentence of its own for it.
    pub(super) fn limit(&self) -> Limit {
        let lack = |it: &f64| {
            if it.is_nan() {
                1.0
            } else {
                (self.target - it).max(0.0)
            }
        };
        Limit {
            name: String::new(),
            unit: None,
            violations: self.shares.iter().map(lack).collect(),
        }
    }
}

/// The column in which a run sums up a design's violations.
pub(super) const VIOLATION: &str = "violation";

/// A constraint, an objective's `min` and `max`, or the run's own [`VIOLATION`].
pub(super) struct Limit {
    pub(super) name: String,
    pub(super) unit: Option<String>,
    /// For each row, how far it is outside; 0 if it is not.
    pub(super) violations: Vec<f64>,
}

/// A value that a filter can name.
pub(super) struct Field {
    pub(super) name: String,
    pub(super) kind: FieldKind,
    /// Row by row, with NaN where there is no value. It may be empty if no filter names it.
    pub(super) values: Vec<f64>,
    /// The standard errors of `values`; empty if they are exact.
    pub(super) errors: Vec<f64>,
}

impl Field {
    fn number(name: String, values: Vec<f64>) -> Self {
        Self {
            name,
            kind: FieldKind::Number,
            values,
            errors: Vec::new(),
        }
    }
}

pub(super) enum FieldKind {
    Number,
    Label(Vec<String>),
    Permutation(usize),
}

impl FieldKind {
    pub(super) fn of(value_type: ValueType<'_>) -> Self {
        match value_type {
            ValueType::Real | ValueType::Integer | ValueType::Boolean => Self::Number,
            ValueType::Label(labels) => Self::Label(labels.to_vec()),
            ValueType::Permutation(length) => Self::Permutation(length),
        }
    }

    pub(super) fn value_type(&self) -> ValueType<'_> {
        match self {
            Self::Number => ValueType::Real,
            Self::Label(labels) => ValueType::Label(labels),
            Self::Permutation(length) => ValueType::Permutation(*length),
        }
    }
}

impl Designs {
    /// The rows are those of `Pick::among_estimates` if `is_noisy`, and else of `Pick::among_rows`.
    pub(super) fn of_rows(
        problem: &Problem,
        values: &[f64],
        is_noisy: bool,
    ) -> Result<Self, Error> {
        let (width, count) = (problem.width(), problem.objectives().len());
        let results = problem.result_count();
        let (length, parts) = match is_noisy {
            true => (
                width + 2 * results + 2,
                ", their errors, its repeats and its violation",
            ),
            false => (width + results, ""),
        };
        let (end, length) = (length, length + usize::from(problem.has_tolerances()));
        let last = if length > end {
            ", and its reliability"
        } else {
            ""
        };
        if values.is_empty() {
            return Err(Error::input("there are no designs to choose among"));
        } else if !values.len().is_multiple_of(length) {
            let given = values.len();
            return Err(Error::input(format!(
                "{given} values are not whole rows of {length}: a point and its results{parts}{last}"
            )));
        }
        let rows = || values.chunks_exact(length);
        let column = |index: usize| rows().map(|row| row[index]).collect::<Vec<_>>();

        let mut objectives = Vec::with_capacity(rows().len() * count);
        for (index, row) in rows().enumerate() {
            for (objective, &value) in problem.objectives().iter().zip(&row[width..]) {
                if !value.is_finite() {
                    let name = excerpt(objective.name());
                    return Err(Error::input(format!(
                        "row {index} has {name} = {value}; an objective must be finite"
                    )));
                }
                objectives.push(value);
            }
        }
        let (mut fields, mut first) = (Vec::new(), 0);
        for variable in problem.variables() {
            let own = first..first + variable.width();
            let values = rows().flat_map(|row| {
                let is_active = variable.is_active(&row[..width]);
                (row[own.clone()].iter()).map(move |&it| if is_active { it } else { f64::NAN })
            });
            fields.push(Field {
                name: variable.name().into(),
                kind: FieldKind::of(variable.value_type()),
                values: values.collect(),
                errors: Vec::new(),
            });
            first = own.end;
        }
        let mut noisy = Vec::new();
        for (name, index) in result_names(problem).zip(width..) {
            let mut field = Field::number(name.into(), column(index));
            if is_noisy && rows().any(|row| row[index + results] > 0.0) {
                field.errors = column(index + results);
                let (values, errors) = (field.values.clone(), field.errors.clone());
                fields.push(Field::number(error_name(problem, name), errors.clone()));
                noisy.push(Estimate::new(name, Some(problem), values, errors));
            }
            fields.push(field);
        }
        let mut limits = Limit::all_of(problem, |result| column(width + result));
        let estimates = is_noisy.then(|| {
            let repeats = column(end - 2);
            fields.push(Field::number(
                added_name(problem, "repeats"),
                repeats.clone(),
            ));
            limits.push(Limit::of_violations(column(end - 1)));
            Estimates {
                results: noisy,
                repeats,
            }
        });
        let reliability = problem.has_tolerances().then(|| Reliability {
            shares: column(end),
            target: problem.reliability(),
        });
        if let Some(it) = &reliability {
            fields.push(Field::number(
                added_name(problem, "reliability"),
                it.shares.clone(),
            ));
            limits.push(it.limit());
        }
        Ok(Self {
            reliability,
            objectives: problem.objectives().to_vec(),
            minimized: minimized(&objectives, problem.objectives()),
            values: objectives,
            limits,
            fields,
            estimates,
        })
    }

    /// The results that are estimates.
    pub(super) fn noisy(&self) -> &[Estimate] {
        self.estimates.as_ref().map_or(&[], |it| &it.results)
    }

    pub(super) fn len(&self) -> usize {
        self.minimized.len() / self.objectives.len()
    }

    pub(super) fn vector(&self, row: usize) -> &[f64] {
        &self.minimized[row * self.objectives.len()..][..self.objectives.len()]
    }

    /// The value of an objective that a search sees as `minimized`, which some row must have.
    pub(super) fn own_value(&self, objective: usize, minimized: f64) -> f64 {
        let mut places = (objective..self.values.len()).step_by(self.objectives.len());
        let place = places.find(|&place| self.minimized[place] == minimized);
        self.values[place.expect("a row has the value")]
    }
}

impl Limit {
    pub(super) fn of_violations(violations: Vec<f64>) -> Self {
        Self {
            name: VIOLATION.into(),
            unit: None,
            violations: violations.into_iter().map(|it| it.max(0.0)).collect(),
        }
    }

    /// `column` gives a result's values by its index among the objectives and constraints.
    pub(super) fn all_of(problem: &Problem, column: impl Fn(usize) -> Vec<f64>) -> Vec<Self> {
        let mut limits = Vec::new();
        let mut add = |name: &str, unit: Option<&str>, violation: &dyn Fn(f64) -> f64| {
            limits.push(Self {
                name: name.into(),
                unit: unit.map(String::from),
                violations: column(limits.len()).into_iter().map(violation).collect(),
            });
        };
        for it in problem.objectives() {
            add(it.name(), it.unit(), &|value| it.violation(value));
        }
        for it in problem.constraints() {
            add(it.name(), it.unit(), &|value| it.violation(value));
        }
        limits
    }
}
