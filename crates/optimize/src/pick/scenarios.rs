//! Saying what chosen designs give in each scenario, and which one decides each result.

use std::collections::BTreeSet;
use std::iter::once;

use emo::Problem;

use crate::numbers::{at_most, brief};
use crate::tables::cells::{result_names, result_units};
use crate::tables::scenario_results::{ByScenario, is_mean};
use crate::wording::{aligned, counted, excerpt, listed};

/// Of more scenarios, the table has only those that decide a result, or are at the ends of a mean.
const MOST_SCENARIOS: usize = 20;
/// Further results go in another table below.
const MOST_COLUMNS: usize = 6;

/// For one design a table, and for several a line for each result.
pub fn in_scenarios(problem: &Problem, designs: &[ByScenario]) -> String {
    let varies = |&result: &usize| designs.iter().any(|it| it.varies(result));
    let varying = Vec::from_iter((0..problem.result_count()).filter(varies));
    let lines = match designs {
        _ if varying.is_empty() => return "no result differs between the scenarios".into(),
        [design] => for_one(problem, design, &varying),
        _ => for_several(problem, designs, &varying),
    };
    lines.join("\n  ")
}

fn for_one(problem: &Problem, design: &ByScenario, varying: &[usize]) -> Vec<String> {
    let all = problem.scenarios().len();
    let mut shown = BTreeSet::from_iter(design.deciding.iter().flatten().copied());
    shown.extend((0..all).filter(|_| all <= MOST_SCENARIOS));
    for &result in varying.iter().filter(|&&it| is_mean(problem, it)) {
        let values = design.values(result).enumerate();
        let order = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        let ends = [values.clone().min_by(order), values.max_by(order)];
        shown.extend(ends.into_iter().flatten().map(|it| it.0));
    }
    let mut lines = vec![match shown.len() < all {
        true => format!(
            "in {} of its {all} scenarios, with * where one decides the result:",
            shown.len()
        ),
        false => "in each scenario, with * where it decides the result:".into(),
    }];
    let name = |scenario: usize| plain(problem.scenarios()[scenario].name());
    let headings = Vec::from_iter(result_names(problem).zip(result_units(problem)));
    for results in varying.chunks(MOST_COLUMNS) {
        let line = |first: &str, cell: &dyn Fn(usize) -> String| {
            Vec::from_iter(once(first.to_owned()).chain(results.iter().map(|&it| cell(it))))
        };
        let mut table = vec![line("scenario", &|result| match headings[result] {
            (name, Some(unit)) => plain(&format!("{name} [{unit}]")),
            (name, None) => plain(name),
        })];
        table.extend(shown.iter().map(|&scenario| {
            line(&name(scenario), &|result| {
                let value = design
                    .values(result)
                    .nth(scenario)
                    .filter(|it| it.is_finite());
                let mark = if design.deciding[result] == Some(scenario) {
                    " *"
                } else {
                    ""
                };
                value.map_or("missing".into(), brief) + mark
            })
        }));
        table.push(line(
            "decided by",
            &|result| match design.deciding[result] {
                Some(scenario) => name(scenario),
                None if is_mean(problem, result) => "the mean".into(),
                None => String::new(),
            },
        ));
        if results.iter().any(|&it| limit(problem, it).is_some()) {
            table.push(line("limit", &|it| limit(problem, it).unwrap_or_default()));
        }
        lines.extend(aligned(&table).lines().map(String::from));
    }
    lines
}

fn for_several(problem: &Problem, designs: &[ByScenario], varying: &[usize]) -> Vec<String> {
    let names = Vec::from_iter(result_names(problem));
    let line = |&result: &usize| {
        let deciding = BTreeSet::from_iter(designs.iter().filter_map(|it| it.deciding[result]));
        let source = match is_mean(problem, result) {
            true => "the mean".into(),
            false => listed(deciding.iter().map(|&it| problem.scenarios()[it].name())),
        };
        format!("{}: {source}", excerpt(names[result]))
    };
    let heading = format!(
        "the scenarios that decide each result in these {}:",
        counted(designs.len(), "design")
    );
    once(heading).chain(varying.iter().map(line)).collect()
}

/// An [`excerpt`] without its backticks.
fn plain(name: &str) -> String {
    let quoted = excerpt(name);
    quoted[1..quoted.len() - 1].into()
}

fn limit(problem: &Problem, result: usize) -> Option<String> {
    let ranges = problem.objectives().iter().map(|it| it.range());
    let mut ranges = ranges.chain(problem.constraints().iter().map(|it| Some(it.range())));
    let (min, max) = ranges.nth(result)??;
    // Twelve digits hide the rounding in the two limits that an equality's tolerance gives.
    let [low, high] = [min, max].map(|it| at_most(it, 12));
    Some(match (min.is_finite(), max.is_finite()) {
        (true, true) => format!("{low} to {high}"),
        (true, false) => format!("≥ {low}"),
        (false, _) => format!("≤ {high}"),
    })
}
