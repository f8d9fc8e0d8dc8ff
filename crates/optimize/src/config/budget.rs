//! Warning of a budget that leaves nothing for the search.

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
) -> Option<Error> {
    let rows = || start.into_iter().flat_map(|start| start.points.iter());
    let to_evaluate = rows().filter(|row| row.1.is_none()).count() as u64;
    let evaluated = rows().count() as u64 - to_evaluate;
    // No search is expected of a tiny budget, or of one that only covers the starting points.
    if budget <= TRIAL.max(to_evaluate) || budget > population.saturating_sub(evaluated) {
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
