//! Which designs to evaluate in which scenarios.
//!
//! A design is reported only when all its scenarios are in, but a few are enough to learn from it. So a new
//! design gets one, and then the few that would decide its results. The search goes by the study's guesses
//! for the others. A fixed share of the evaluations finishes the designs that would add the most to the front.

use super::constants::*;
use crate::study::Study;

/// `None` until some designs are complete, since guesses need those.
pub(super) fn first_scenario(study: &Study) -> Option<usize> {
    let prospects = study.deriving()?.prospects();
    let begun = prospects.complete + study.pending.len() / study.problem.scenario_count();
    (prospects.complete > 0 && begun >= FIRST_COMPLETE).then_some(prospects.first)
}

/// The index of a sample, and a scenario for it. `credit` is how many evaluations may go to finishing.
pub(super) fn next(credit: &mut f64, study: &Study) -> Option<(usize, usize)> {
    let sampling = study.deriving()?;
    let designs = &sampling.prospects().designs;
    let missing = |index: usize, scenarios: &[usize], count: usize| {
        let (point, scenarios) = (
            &sampling.samples()[index].point,
            scenarios.iter().copied().take(count),
        );
        Some((
            index,
            sampling.first_missing(point, 1, scenarios, &study.pending)?,
        ))
    };
    // Credit that is saved up while nothing is worth finishing would later stall the search.
    *credit =
        (*credit + FINISHING_SHARE).min(SAVED_DESIGNS * study.problem.scenario_count() as f64);
    if let Some(found) =
        (designs.iter()).find_map(|it| missing(it.index, &it.scenarios, it.deciding))
    {
        return Some(found);
    }
    let mut promising = designs
        .iter()
        .filter(|it| it.is_promising && *credit >= 1.0);
    let found = promising.find_map(|it| missing(it.index, &it.scenarios, usize::MAX))?;
    *credit -= 1.0;
    Some(found)
}
