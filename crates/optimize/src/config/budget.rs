//! A budget that leaves nothing for the search.

use emo::Problem;

use super::{Node, Start};
use crate::error::{Error, Phrase};

/// Up to this many evaluations only try out a config.
const TRIAL: u64 = 10;

/// The warning for a run that ends before its first population is complete, and so breeds nothing.
pub(super) fn eaten_by_first_population(
    root: &Node,
    budget: u64,
    population: u64,
    start: Option<&Start>,
    problem: &Problem,
) -> Option<Error> {
    let rows = || start.into_iter().flat_map(|start| start.points.iter());
    let each = problem.scenarios().len().max(1) as u64;
    let to_evaluate = rows().filter(|row| row.1.is_none()).count() as u64;
    let evaluated = rows().count() as u64 - to_evaluate;
    // No search is expected of a tiny budget, or of one that only covers the starting points.
    if budget <= each * TRIAL.max(to_evaluate)
        || budget > (each * population).saturating_sub(evaluated)
    {
        return None;
    }
    let key = |name: &str| Phrase::Key(name.into());
    let warning = Error::opening(key("stop.evaluations"))
        .then_text(format!(" is {budget}, which all go to the first population of {population}, so this is a random search; lower "))
        .then(key("algorithm.population"))
        .then_text(", or use search = \"auto\", which suits small budgets");
    let written = |table, name| root.get(table)?.get(name);
    let node = written("stop", "evaluations").or_else(|| written("algorithm", "population"));
    Some(node.unwrap_or(root).place.shown_under(warning))
}

/// Refuses a budget that ends before one design has been evaluated in every scenario.
pub(super) fn require_one_design(
    root: &Node,
    budget: Option<u64>,
    problem: &Problem,
) -> Result<(), Error> {
    let count = problem.scenarios().len();
    let Some(budget) = budget.filter(|&it| it < count as u64) else {
        return Ok(());
    };
    let node = root.get("stop").and_then(|it| it.get("evaluations"));
    Err(node.unwrap_or(root).place.key_error(
        "stop.evaluations",
        format!(
            "is {budget}, but one design alone takes {count} evaluations, one for each scenario"
        ),
    ))
}
