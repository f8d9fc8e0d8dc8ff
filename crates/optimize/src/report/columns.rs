//! The columns of a report's designs, and a design's cells, as the JSON that the page's scripts read.

use std::collections::BTreeSet;

use emo::internal::Ranges;
use emo::{Goal, Kind, Member, Problem, ValueType, Variable};
use serde_json::{Value, json};

use crate::numbers::push_shortest;
use crate::tables::cells;
use crate::tables::scenario_results::{ByScenario, is_mean};

/// The most columns for each of these: variables, constraints and records.
pub(super) const MOST_COLUMNS: usize = 200;

/// In order: the id, objectives, constraints, perhaps the violation, variables and records.
/// Tolerances add the reliability, and noise the repeats. A noisy run's designs' standard errors follow, in cells that have no column.
pub(super) struct Columns<'a> {
    problem: &'a Problem,
    has_violation: bool,
    /// For each variable that has a column.
    is_text: Vec<bool>,
    /// The noisy results that have a column, by their index among the results.
    noisy: Vec<usize>,
    has_repeats: bool,
    /// The results that have a column and differ between the scenarios of some design.
    varying: Vec<usize>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(problem: &'a Problem, members: &[Member<'_>], noise: &[f64]) -> Self {
        let records = cells::required_count(problem);
        let shown = (0..problem.objectives().len() + capped(problem.constraints()).len())
            .chain(records..records + capped(problem.records()).len());
        let is_noisy = |&index: &usize| noise.get(index).is_some_and(|&it| it != 0.0);
        let mut varies = vec![false; problem.result_count()];
        for design in members.iter().map(|it| ByScenario::of_member(problem, it)) {
            shown.clone().for_each(|it| varies[it] |= design.varies(it));
        }
        Self {
            varying: shown.clone().filter(|&it| varies[it]).collect(),
            noisy: shown.filter(is_noisy).collect(),
            has_repeats: !noise.is_empty(),
            problem,
            has_violation: members.iter().any(|it| !it.is_feasible()),
            is_text: capped(problem.variables()).iter().map(is_text).collect(),
        }
    }

    /// How many numbers a row holds.
    pub(super) fn values(&self) -> usize {
        let problem = self.problem;
        let variables = capped(problem.variables()).iter().map(Variable::width);
        variables.sum::<usize>()
            + problem.objectives().len()
            + capped(problem.constraints()).len()
            + capped(problem.records()).len()
            + self.noisy.len()
            + self.varying.len() * problem.scenarios().len()
    }

    pub(super) fn leave_some_out(&self) -> bool {
        let it = self.problem;
        let most = it.variables().len().max(it.constraints().len());
        most.max(it.records().len()) > MOST_COLUMNS
    }

    /// What is absent is `null`, and so is the infinite side of a pair of limits.
    pub(super) fn described(&self, ranges: &Ranges) -> Value {
        let mut columns = vec![json!({"name": "id", "role": "id"})];
        for (index, it) in self.problem.objectives().iter().enumerate() {
            let goal = match it.goal() {
                Goal::Minimize => "minimize",
                Goal::Maximize => "maximize",
            };
            columns.push(json!({
                "name": it.name(), "role": "objective", "unit": it.unit(), "limits": it.range(),
                "goal": goal, "range": [ranges.low()[index], ranges.high()[index]],
                "log": it.has_log_scale(),
            }));
        }
        for it in capped(self.problem.constraints()) {
            columns.push(json!({
                "name": it.name(), "role": "constraint", "unit": it.unit(), "limits": it.range(),
            }));
        }
        if self.has_violation {
            columns.push(json!({"name": "violation", "role": "violation"}));
        }
        for (it, text) in self.problem.variables().iter().zip(&self.is_text) {
            let labels = match it.value_type() {
                ValueType::Label(labels) => Some(labels),
                _ => None,
            };
            columns.push(json!({
                "name": it.name(), "role": "variable", "unit": it.unit(), "text": text,
                "labels": labels, "bounds": bounds(it), "log": it.has_log_scale(),
                "continuous": matches!(it.kind(), Kind::Real { .. } | Kind::Share { .. }),
            }));
        }
        for it in capped(self.problem.records()) {
            columns.push(json!({"name": it.name(), "role": "record", "unit": it.unit()}));
        }
        if self.problem.has_tolerances() {
            columns.push(json!({
                "name": cells::added_name(self.problem, "reliability"), "role": "reliability",
                "limits": [self.problem.reliability(), null],
            }));
        }
        if self.has_repeats {
            let name = cells::added_name(self.problem, "repeats");
            columns.push(json!({"name": name, "role": "repeats"}));
        }
        let names = Vec::from_iter(cells::result_names(self.problem));
        let column_of = |columns: &[Value], result: usize| {
            let is_its = |it: &Value| it["name"] == names[result] && it["role"] != "id";
            columns.iter().position(is_its).expect("it has a column")
        };
        for (cell, &result) in (columns.len()..).zip(&self.noisy) {
            let (column, name) = (column_of(&columns, result), names[result]);
            let name = cells::error_name(self.problem, name);
            columns[column]["error"] = json!({"name": name, "index": cell});
        }
        for &result in &self.varying {
            let column = column_of(&columns, result);
            columns[column]["scenarios"] = json!({"isMean": is_mean(self.problem, result)});
        }
        columns.into()
    }

    /// Appends a design's cells, each after a comma.
    pub(super) fn push_design(&self, data: &mut String, it: &Member<'_>) {
        let results = [it.objectives(), it.constraints(), it.records()].concat();
        self.push_cells(data, it.variables(), Some(&results), it.violation());
        if self.problem.has_tolerances() {
            push_number(data, it.reliability().unwrap_or(f64::NAN));
        }
        if let Some(errors) = it.errors() {
            push_number(data, it.repeats() as f64);
            (self.noisy.iter()).for_each(|&result| push_number(data, errors[result]));
        }
    }

    /// A design's varying results in each scenario, and the scenario that decides each.
    pub(super) fn by_scenario(&self, member: &Member<'_>) -> Value {
        let design = ByScenario::of_member(self.problem, member);
        let varying = || self.varying.iter();
        json!({
            "values": Value::from_iter(varying().map(|&it| Value::from_iter(design.values(it)))),
            "deciding": Value::from_iter(varying().map(|&it| design.deciding[it])),
        })
    }

    /// Appends an evaluation's cells, each after a comma. A failure has no `results`.
    pub(super) fn push_evaluation(
        &self,
        data: &mut String,
        point: &[f64],
        results: Option<&[f64]>,
    ) {
        // With tolerances, the violation as drawn is not the whole.
        let whole = results.filter(|_| !self.problem.has_tolerances());
        let violation = whole.map_or(f64::NAN, |it| self.problem.violation(it));
        self.push_cells(data, point, results, violation);
        data.extend(self.problem.has_tolerances().then_some(",null"));
        data.extend(self.has_repeats.then_some(",null"));
    }

    /// An inactive variable, a missing record and the results of a failure are `null`.
    fn push_cells(
        &self,
        data: &mut String,
        point: &[f64],
        results: Option<&[f64]>,
        violation: f64,
    ) {
        let problem = self.problem;
        let result = |index: usize| results.map_or(f64::NAN, |it| it[index]);
        for index in 0..problem.objectives().len() + capped(problem.constraints()).len() {
            push_number(data, result(index));
        }
        if self.has_violation {
            push_number(data, violation);
        }
        let mut text = String::new();
        for ((variable, values), &is_text) in cells::values(problem, point).zip(&self.is_text) {
            text.clear();
            cells::push_value(&mut text, variable, values);
            if !variable.is_active(point) {
                *data += ",null";
            } else if is_text {
                *data += &format!(",{}", Value::from(&*text));
            } else {
                push_number(data, text.parse().unwrap_or(f64::NAN));
            }
        }
        for index in 0..capped(problem.records()).len() {
            push_number(data, result(cells::required_count(problem) + index));
        }
    }
}

fn capped<T>(all: &[T]) -> &[T] {
    &all[..all.len().min(MOST_COLUMNS)]
}

/// The ends of a variable whose values have an order.
fn bounds(variable: &Variable) -> Option<[f64; 2]> {
    match variable.kind() {
        Kind::Real { min, max, .. } => Some([*min, *max]),
        Kind::Integer { min, max, .. } => Some([*min as f64, *max as f64]),
        Kind::Ordered { values, .. } => Some([*values.first()?, *values.last()?]),
        Kind::Share { total, .. } => Some([0.0, *total]),
        _ => None,
    }
}

fn push_number(data: &mut String, value: f64) {
    data.push(',');
    match value.is_finite() {
        true => push_shortest(data, value),
        false => *data += "null",
    }
}

fn is_text(variable: &Variable) -> bool {
    match variable.value_type() {
        ValueType::Real | ValueType::Integer | ValueType::Boolean => false,
        ValueType::Label(labels) => !are_numbers(labels),
        ValueType::Permutation(_) => true,
    }
}

/// Whether each label is a number, and a different one: `1.1` and `1.10` may be two versions.
fn are_numbers(labels: &[String]) -> bool {
    let numbers = labels.iter().filter_map(|label| label.parse::<f64>().ok());
    let finite = numbers.filter(|it| it.is_finite());
    BTreeSet::from_iter(finite.map(|it| (it + 0.0).to_bits())).len() == labels.len()
}
