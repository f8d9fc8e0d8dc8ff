//! The part of a run's report in which a user explores the front, to choose a design.

use std::collections::BTreeSet;

use emo::scaling::Ranges;
use emo::{Goal, Member, Problem, ValueType, Variable};
use serde_json::{Value, json};

use super::Page;
use crate::plot::spread_rows;
use crate::tables::cells;
use crate::wording::{counted, grouped};

const MOST_ROWS: usize = 10_000;
/// Of variables, of constraints and of records.
const MOST_COLUMNS: usize = 200;
const MOST_VALUES: usize = 500_000;

/// `objectives` are those of `front`, which is in the order of `file`. `folder_of` gives the address
/// of a design's work folder, if it has one.
pub(crate) fn add(
    page: &mut Page,
    problem: &Problem,
    front: &[Member<'_>],
    objectives: &[f64],
    file: &str,
    folder_of: impl Fn(&Member<'_>) -> Option<String>,
) {
    let variables = &problem.variables()[..problem.variables().len().min(MOST_COLUMNS)];
    let counts = [problem.constraints().len(), problem.records().len()];
    let results: usize = counts.iter().map(|&it| it.min(MOST_COLUMNS)).sum();
    let values = variables.iter().map(Variable::width).sum::<usize>() + results;
    let most = (MOST_VALUES / (values + problem.objectives().len())).clamp(1, MOST_ROWS);
    let rows = spread_rows(objectives, problem.objectives().len(), most);

    page.heading("Choose a design");
    if rows.len() < front.len() {
        let (shown, all) = (grouped(rows.len() as u64), grouped(front.len() as u64));
        page.note(&format!(
            "Thinned to {shown} of {all} points; {file} has them all."
        ));
    }
    if variables.len() < problem.variables().len() || results < counts.iter().sum() {
        page.note(&format!(
            "Only the first {MOST_COLUMNS} variables{} are here; {file} has them all.",
            match problem.records() {
                [] => " and constraints",
                _ => ", constraints and records",
            }
        ));
    }
    let ranges = Ranges::in_own_signs(objectives, &problem.goals());
    if let outliers @ 1.. = ranges.left_out().len() {
        page.note(&format!(
            "The plot's range leaves out {}, such as a penalty gives; a ring on its edge stands for each.",
            counted(outliers, "far outlier")
        ));
    }
    page.markup(&include_str!("designs.html").replace("FILE", file));

    let infeasible = front.iter().any(|member| !member.is_feasible());
    let is_text: Vec<bool> = variables.iter().map(is_text).collect();
    let with_folder = |&row: &usize| Some(((row + 1).to_string(), folder_of(&front[row])?.into()));
    let folders = Value::Object(rows.iter().filter_map(with_folder).collect());
    let mut data = format!(
        r#"{{"file":"{file}","folders":{folders},"columns":{},"rows":["#,
        columns(problem, &ranges, infeasible, &is_text)
    );
    for (count, &row) in rows.iter().enumerate() {
        data += &format!("{}[{}", if count == 0 { "" } else { ",\n" }, row + 1);
        push_cells(&mut data, problem, &front[row], infeasible, &is_text);
        data.push(']');
    }
    // With no `<` left, no name or label can end the script element.
    let data = data.replace('<', "\\u003c");
    page.markup(&format!(
        r#"<script id="data" type="application/json">{data}]}}</script>"#
    ));
    page.markup(concat!(
        "\n<script>\n\"use strict\";\n",
        include_str!("designs.js"),
        include_str!("scatter.js"),
        "setUpTable();\nsetUpPlot();\n</script>\n"
    ));
}

fn columns(problem: &Problem, ranges: &Ranges, infeasible: bool, is_text: &[bool]) -> Value {
    let mut columns = vec![json!({"name": "row", "role": "row"})];
    for (index, objective) in problem.objectives().iter().enumerate() {
        let goal = match objective.goal() {
            Goal::Minimize => "minimize",
            Goal::Maximize => "maximize",
        };
        let (name, range) = (
            objective.name(),
            [ranges.low()[index], ranges.high()[index]],
        );
        let column = json!({"name": name, "role": "objective", "goal": goal, "range": range});
        columns.push(with_unit(column, objective.unit()));
    }
    let constraints = problem.constraints().iter().take(MOST_COLUMNS);
    let constraints = constraints.map(|it| (it.name(), it.unit()));
    for (name, unit) in constraints.chain(infeasible.then_some(("violation", None))) {
        columns.push(with_unit(json!({"name": name, "role": "constraint"}), unit));
    }
    for (variable, text) in problem.variables().iter().zip(is_text) {
        let column = json!({"name": variable.name(), "role": "variable", "text": text});
        columns.push(with_unit(column, variable.unit()));
    }
    for record in problem.records().iter().take(MOST_COLUMNS) {
        let column = json!({"name": record.name(), "role": "record"});
        columns.push(with_unit(column, record.unit()));
    }
    columns.into()
}

fn with_unit(mut column: Value, unit: Option<&str>) -> Value {
    if let Some(unit) = unit {
        column["unit"] = unit.into();
    }
    column
}

/// Appends a member's cells in the order of [`columns`], each after a comma. An inactive variable
/// and a missing record are `null`.
fn push_cells(
    data: &mut String,
    problem: &Problem,
    member: &Member<'_>,
    infeasible: bool,
    is_text: &[bool],
) {
    let constraints = member.constraints().iter().take(MOST_COLUMNS);
    let results = member.objectives().iter().chain(constraints).copied();
    for value in results.chain(infeasible.then(|| member.violation())) {
        push_number(data, value);
    }
    let point = member.variables();
    for ((variable, values), &is_text) in cells::values(problem, point).zip(is_text) {
        let mut text = String::new();
        cells::push_value(&mut text, variable, values);
        if !variable.is_active(point) {
            *data += ",null";
        } else if is_text {
            *data += &format!(",{}", Value::String(text));
        } else {
            push_number(data, text.parse().unwrap_or(f64::NAN));
        }
    }
    for &value in member.records().iter().take(MOST_COLUMNS) {
        push_number(data, value);
    }
}

fn push_number(data: &mut String, value: f64) {
    data.push(',');
    match value.is_finite() {
        true => cells::push_number(data, value),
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
