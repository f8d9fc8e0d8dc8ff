//! The part of a run's report in which a user explores the front, to choose a design.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::path::Path;

use emo::internal::{CONFIDENCE, Ranges};
use emo::{Member, Problem, Scenario, ScenarioValue};
use serde_json::{Value, json};

use super::columns::{Columns, MOST_COLUMNS};
use super::{Inherited, NextRun, Others, Page, WorkFolder};
use crate::console::command_name;
use crate::numbers::{brief, grouped};
use crate::plot::spread_rows;
use crate::wording::{counted, joined};

const MOST_ROWS: usize = 10_000;
const MOST_VALUES: usize = 500_000;
/// How many of the best compromises a thinned page keeps. Rounding may order near ties differently
/// there.
const COMPROMISES: usize = 8;

/// The scripts share one scope. Those before `main.js` only declare things.
const SCRIPT: &str = concat!(
    "<script>\n\"use strict\";\n",
    include_str!("explorer/data.js"),
    include_str!("explorer/names.js"),
    include_str!("explorer/elements.js"),
    include_str!("explorer/spelling.js"),
    include_str!("explorer/limits.js"),
    include_str!("explorer/filters.js"),
    include_str!("explorer/number_filter.js"),
    include_str!("explorer/label_filter.js"),
    include_str!("explorer/compromise.js"),
    include_str!("explorer/command.js"),
    include_str!("explorer/next_run.js"),
    include_str!("explorer/scales.js"),
    include_str!("explorer/colours.js"),
    include_str!("explorer/pens.js"),
    include_str!("explorer/pin_labels.js"),
    include_str!("explorer/scatter.js"),
    include_str!("explorer/zoom.js"),
    include_str!("explorer/scatter_controls.js"),
    include_str!("explorer/parallel.js"),
    include_str!("explorer/brushes.js"),
    include_str!("explorer/filter_panel.js"),
    include_str!("explorer/table.js"),
    include_str!("explorer/overview.js"),
    include_str!("explorer/chosen.js"),
    include_str!("explorer/scenarios.js"),
    include_str!("explorer/comparison.js"),
    include_str!("explorer/neighbours.js"),
    include_str!("explorer/insights.js"),
    include_str!("explorer/what_if.js"),
    include_str!("explorer/lessons.js"),
    include_str!("explorer/export.js"),
    include_str!("explorer/kept_designs.js"),
    include_str!("explorer/saved_view.js"),
    include_str!("explorer/main.js"),
    "</script>\n"
);
const STYLE: &str = concat!(
    "<style>\n",
    include_str!("explorer/style.css"),
    include_str!("explorer/first_screen.css"),
    include_str!("explorer/insights.css"),
    "</style>\n"
);

pub(crate) struct Designs<'a> {
    /// Any text that tells this run from others, and stays the same when it is resumed.
    pub(crate) run: &'a str,
    pub(crate) problem: &'a Problem,
    /// At least one, in the order of `file`.
    pub(crate) members: &'a [Member<'a>],
    /// Those of `members`, row by row.
    pub(crate) objectives: &'a [f64],
    /// As [`emo::Optimizer::noise`] gives it.
    pub(crate) noise: &'a [f64],
    pub(crate) file: &'a str,
    /// One for each of `members`.
    pub(crate) ids: &'a [Option<u64>],
    /// Whether `file` has the column `id`.
    pub(crate) file_has_ids: bool,
    /// Whether they are all the non-dominated evaluations, so that any other feasible one is dominated.
    pub(crate) is_complete: bool,
    /// One for each of `members`, or none at all.
    pub(crate) inherited: &'a [Option<Inherited>],
    /// `None` if no command can run the config.
    pub(crate) next_run: Option<NextRun<'a>>,
}

impl Designs<'_> {
    /// The part of the first screen that the scripts of [`add_to`](Self::add_to) fill.
    pub(crate) fn add_overview_to(&self, page: &mut Page) {
        page.markup(STYLE);
        page.markup(&include_str!("explorer/first_screen.html").replace("FILE", self.file));
    }

    /// `folder` is the run's, and `folder_of` gives an evaluation's work folder, if it has one.
    pub(crate) fn add_to(
        &self,
        page: &mut Page,
        others: &Others,
        folder: &Path,
        folder_of: impl Fn(u64) -> Option<WorkFolder>,
    ) {
        let (problem, members) = (self.problem, self.members);
        let columns = Columns::new(problem, members, self.noise);
        let ranges = Ranges::on_own_scales(&self.distinct_vectors(), problem.objectives());
        let most = (MOST_VALUES / columns.values()).clamp(1, MOST_ROWS);
        let rows = self.thinned(&ranges, most);

        self.note_omissions(page, &columns, &ranges, rows.len());
        page.markup(include_str!("explorer/markup.html"));

        let inherited = |row: usize| self.inherited.get(row)?.as_ref();
        let with_origin = |&row: &usize| {
            let Inherited { run, id, .. } = inherited(row)?;
            Some(((row + 1).to_string(), format!("{id} of {run}").into()))
        };
        let with_folder = |&row: &usize| {
            let own = self.ids[row].and_then(&folder_of);
            let work = own.or_else(|| WorkFolder::read(folder, inherited(row)?.folder.clone()?))?;
            Some(((row + 1).to_string(), json!(work)))
        };
        let about = json!({
            "file": self.file,
            "command": command_name(),
            "run": self.run,
            "designs": members.len(),
            "isComplete": self.is_complete && self.noise.is_empty(),
            "sureErrors": CONFIDENCE,
            "columns": columns.described(&ranges),
            "lacksColumns": columns.leave_some_out(),
            "fileHasIds": self.file_has_ids,
            "numbers": (rows.len() < members.len()).then(|| Value::from_iter(rows.iter().map(|row| row + 1))),
            "folders": Value::Object(rows.iter().filter_map(with_folder).collect()),
            "origins": Value::Object(rows.iter().filter_map(with_origin).collect()),
            "nextRun": self.next_run.as_ref().map(NextRun::described),
            "caveat": others.caveat,
            "scenarios": Value::from_iter(problem.scenarios().iter().map(described)),
        });
        let in_scenarios = rows.iter().filter(|_| !problem.scenarios().is_empty());
        let by_scenario =
            in_scenarios.map(|&row| ((row + 1).to_string(), columns.by_scenario(&members[row])));
        let by_scenario = Value::Object(by_scenario.collect());
        let data = format!(
            r#"{{"about":{about},"rows":[{}],"others":{},"byScenario":{by_scenario}}}"#,
            self.rows(&columns, &rows),
            self.others(&columns, others)
        );
        page.data("data", &data);
        page.markup(SCRIPT);
    }

    fn vectors(&self) -> impl Iterator<Item = &[f64]> {
        self.objectives
            .chunks_exact(self.problem.objectives().len())
    }

    /// Designs with equal objectives count once, as they do for `optimize pick`.
    fn distinct_vectors(&self) -> Vec<f64> {
        let mut distinct: Vec<_> = self.vectors().collect();
        distinct.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        distinct.dedup();
        distinct.concat()
    }

    /// At most `most` rows, in rising order. The best compromises are among them, so that the page
    /// suggests what `optimize pick` does.
    fn thinned(&self, ranges: &Ranges, most: usize) -> Vec<usize> {
        if self.members.len() <= most {
            return (0..self.members.len()).collect();
        }
        let best = self.compromises(ranges).take(COMPROMISES.min(most / 2));
        let spread = spread_rows(
            self.objectives,
            self.problem.objectives().len(),
            most - best.len(),
        );
        Vec::from_iter(BTreeSet::from_iter(best.chain(spread)))
    }

    /// At most `most` rows: the best compromise, and then some from the whole front.
    pub(super) fn representatives(&self, most: usize) -> Vec<usize> {
        let ranges = Ranges::on_own_scales(&self.distinct_vectors(), self.problem.objectives());
        let best = Vec::from_iter(self.compromises(&ranges).take(1));
        let room = if self.members.len() <= most {
            most
        } else {
            most - 1
        };
        let mut spread = spread_rows(self.objectives, self.problem.objectives().len(), room);
        spread.retain(|it| !best.contains(it));
        [best, spread].concat()
    }

    /// All the rows, from the best compromise on.
    fn compromises(&self, ranges: &Ranges) -> impl ExactSizeIterator<Item = usize> + use<> {
        let objectives = self.problem.objectives();
        let shortfall = |(index, &value): (usize, &f64)| {
            // Halved, so that the difference of any two is finite.
            let [value, a, b] = [value, ranges.low()[index], ranges.high()[index]]
                .map(|it| objectives[index].minimized(it) / 2.0);
            (value - a.min(b)) / (a - b).abs().max(f64::MIN_POSITIVE)
        };
        let largest_and_sum = |vector: &[f64]| {
            let shortfalls = vector.iter().enumerate().map(shortfall);
            shortfalls.fold([0.0_f64; 2], |[largest, sum], it| {
                [largest.max(it), sum + it.max(0.0)]
            })
        };
        let mut ranked: Vec<_> = self.vectors().map(largest_and_sum).zip(0..).collect();
        ranked.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        ranked.into_iter().map(|it| it.1)
    }

    fn note_omissions(&self, page: &mut Page, columns: &Columns<'_>, ranges: &Ranges, rows: usize) {
        let file = self.file;
        if rows < self.members.len() {
            let (shown, all) = (grouped(rows as u64), grouped(self.members.len() as u64));
            page.note(&format!(
                "Thinned to {shown} of {all} points; {file} has them all."
            ));
        }
        if columns.leave_some_out() {
            page.note(&format!(
                "Only the first {MOST_COLUMNS} variables{} are here; {file} has them all.",
                match self.problem.records() {
                    [] => " and constraints",
                    _ => ", constraints and records",
                }
            ));
        }
        if let outliers @ 1.. = self.vectors().filter(|it| !ranges.contains(it)).count() {
            page.note(&format!(
                "The plot's range leaves out {}, such as a penalty gives; a ring on its edge stands for each.",
                counted(outliers, "far outlier")
            ));
        }
    }

    /// Each starts with its id.
    fn rows(&self, columns: &Columns<'_>, rows: &[usize]) -> String {
        let mut data = String::new();
        for &row in rows {
            let separator = if data.is_empty() { "" } else { ",\n" };
            data += &format!("{separator}[{}", Value::from(self.ids[row]));
            columns.push_design(&mut data, &self.members[row]);
            data.push(']');
        }
        data
    }

    /// With tolerances, a design that no feasible one dominates has been kept off the front by its parts.
    fn is_only_dominated(&self, results: &[f64]) -> bool {
        let objectives = self.problem.objectives();
        let dominates = |member: &Member<'_>| {
            let mut pairs = objectives.iter().zip(member.objectives()).zip(results);
            member.is_feasible()
                && pairs.all(|((it, &own), &other)| it.minimized(own) <= it.minimized(other))
        };
        self.problem.violation(results) == 0.0
            && (!self.problem.has_tolerances() || self.members.iter().any(dominates))
    }

    /// Three lists of rows, each of which starts with its id in the log.
    fn others(&self, columns: &Columns<'_>, others: &Others) -> String {
        let [mut dominated, mut infeasible, mut failed] = <[String; 3]>::default();
        for other in &others.sample {
            let data = match &other.results {
                Some(results) if self.is_only_dominated(results) => &mut dominated,
                Some(_) => &mut infeasible,
                None => &mut failed,
            };
            let separator = if data.is_empty() { "" } else { "," };
            *data += &format!("{separator}[{}", Value::from(other.id));
            columns.push_evaluation(data, &other.point, other.results.as_deref());
            data.push(']');
        }
        format!(r#"{{"dominated":[{dominated}],"infeasible":[{infeasible}],"failed":[{failed}]}}"#)
    }
}

fn described(scenario: &Scenario) -> Value {
    let values = scenario.values().iter().map(|(key, value)| match value {
        ScenarioValue::Number(number) => format!("{key} = {}", brief(*number)),
        ScenarioValue::Label(label) => format!("{key} = {label}"),
    });
    json!({"name": scenario.name(), "values": joined(values)})
}
