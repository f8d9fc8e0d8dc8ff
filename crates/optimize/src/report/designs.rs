//! The part of a run's report in which a user explores the front, to choose a design.

use emo::scaling::Ranges;
use emo::{Goal, Kind, Member, Problem, Variable};
use serde_json::{Value, json};

use super::Page;
use crate::plot::spread_rows;
use crate::tables::cells;
use crate::wording::{counted, grouped};

const MOST_ROWS: usize = 10_000;
/// Of variables, and of constraints.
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
    let constraints = problem.constraints().len().min(MOST_COLUMNS);
    let values = variables.iter().map(Variable::width).sum::<usize>() + constraints;
    let most = (MOST_VALUES / (values + problem.objectives().len())).clamp(1, MOST_ROWS);
    let rows = spread_rows(objectives, problem.objectives().len(), most);

    page.heading("Choose a design");
    if rows.len() < front.len() {
        let (shown, all) = (grouped(rows.len() as u64), grouped(front.len() as u64));
        page.note(&format!(
            "Thinned to {shown} of {all} points; {file} has them all."
        ));
    }
    if variables.len() < problem.variables().len() || constraints < problem.constraints().len() {
        page.note(&format!(
            "Only the first {MOST_COLUMNS} variables and constraints are here; {file} has them all."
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
    let with_folder = |&row: &usize| Some(((row + 1).to_string(), folder_of(&front[row])?.into()));
    let folders = Value::Object(rows.iter().filter_map(with_folder).collect());
    let mut data = format!(
        r#"{{"file":"{file}","folders":{folders},"columns":{},"rows":["#,
        columns(problem, &ranges, infeasible)
    );
    for (count, &row) in rows.iter().enumerate() {
        data += &format!("{}[{}", if count == 0 { "" } else { ",\n" }, row + 1);
        push_cells(&mut data, problem, &front[row], infeasible);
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

fn columns(problem: &Problem, ranges: &Ranges, infeasible: bool) -> Value {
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
        columns.push(json!({"name": name, "role": "objective", "goal": goal, "range": range}));
    }
    let constraints = problem.constraints().iter().take(MOST_COLUMNS);
    for name in constraints
        .map(|it| it.name())
        .chain(infeasible.then_some("violation"))
    {
        columns.push(json!({"name": name, "role": "constraint"}));
    }
    for variable in problem.variables().iter().take(MOST_COLUMNS) {
        let text = is_text(variable);
        columns.push(json!({"name": variable.name(), "role": "variable", "text": text}));
    }
    columns.into()
}

/// Appends a member's cells in the order of [`columns`], each after a comma.
fn push_cells(data: &mut String, problem: &Problem, member: &Member<'_>, infeasible: bool) {
    let constraints = member.constraints().iter().take(MOST_COLUMNS);
    let results = member.objectives().iter().chain(constraints).copied();
    for value in results.chain(infeasible.then(|| member.violation())) {
        data.push(',');
        cells::push_number(data, value);
    }
    for (variable, values) in cells::values(problem, member.variables()).take(MOST_COLUMNS) {
        data.push(',');
        if is_text(variable) {
            let mut text = String::new();
            cells::push_value(&mut text, variable, values);
            *data += &Value::String(text).to_string();
        } else {
            cells::push_value(data, variable, values);
        }
    }
}

fn is_text(variable: &Variable) -> bool {
    !matches!(
        variable.kind(),
        Kind::Real { .. } | Kind::Integer { .. } | Kind::Boolean
    )
}
