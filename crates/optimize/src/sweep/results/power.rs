//! When there are too few runs for the test to show any difference.
//!
//! A rank test has a least p, which it gives when every run of one setting beats every run of the
//! other. If even that is not significant after Holm's correction, no result could be.

use std::collections::BTreeMap;

use super::compare::{Comparison, SIGNIFICANCE, tested_pairs};
use crate::statistics::{holm, least_p};
use crate::sweep::manifest::Manifest;
use crate::wording::{counted, listed};

/// A problem on which some setting could not be shown to be worse than the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TooFew {
    /// How many runs the setting with the fewest has.
    runs: usize,
    settings: usize,
}

/// What there is to say of a sweep before it runs: a sentence for each size of comparison.
pub(in crate::sweep) fn too_few_seeds(manifest: &Manifest) -> Vec<String> {
    let mut settings = vec![0; manifest.problems.len()];
    for point in &manifest.points {
        settings[point.problem] += 1;
    }
    let runs = manifest.seeds.len();
    let judge = |settings| (!are_enough(runs, settings)).then_some(TooFew { runs, settings });
    sentences(manifest, settings.into_iter().map(judge))
}

/// As [`too_few_seeds`], by the runs that have results.
pub(super) fn too_few_runs(manifest: &Manifest, comparison: &Comparison) -> Vec<String> {
    let runs = |point: usize| comparison.cells[point].values.len();
    let mut pairs = comparison.pairs.iter();
    let judge = |standing: &Vec<usize>| {
        let settings = standing.len();
        let own = pairs.by_ref().take(tested_pairs(settings).count());
        // Ties can take the approximate p below the least exact one.
        let least = own.map(|it| least_p(it.points.map(runs)).min(it.test.p));
        let corrected = holm(&least.collect::<Vec<_>>());
        let mut against_best = corrected.iter().take(settings.saturating_sub(1));
        let runs = standing.iter().map(|&point| runs(point)).min()?;
        (against_best.any(|&it| it >= SIGNIFICANCE)).then_some(TooFew { runs, settings })
    };
    sentences(manifest, comparison.standings.iter().map(judge))
}

fn are_enough(runs: usize, settings: usize) -> bool {
    least_p([runs; 2]) * (tested_pairs(settings).count() as f64) < SIGNIFICANCE
}

/// The fewest seeds from which on the test can show a difference. It is approximate from 9 runs on,
/// so 9 can be too few where 8 are enough.
fn seeds_needed(settings: usize) -> usize {
    let mut runs = 1;
    while !(are_enough(runs, settings) && are_enough(runs + 1, settings)) {
        runs += 1;
    }
    runs
}

/// `verdicts` has one for each problem.
fn sentences(manifest: &Manifest, verdicts: impl Iterator<Item = Option<TooFew>>) -> Vec<String> {
    let mut labels = BTreeMap::<TooFew, Vec<&str>>::new();
    for (subject, verdict) in manifest.problems.iter().zip(verdicts) {
        if let Some(verdict) = verdict {
            labels.entry(verdict).or_default().push(&subject.label);
        }
    }
    let sentence = |(TooFew { runs, settings }, labels): (TooFew, Vec<&str>)| {
        let fewest = counted(runs, "run");
        let few = match runs == manifest.seeds.len() {
            true => counted(runs, "seed"),
            false => format!("A setting has results from only {fewest}, which"),
        };
        let place = match labels.len() == manifest.problems.len() {
            true => String::new(),
            false => format!(" on {}", listed(labels).replace('`', "")),
        };
        format!(
            "{few} cannot show a difference between {settings} settings{place}, however large it \
             is; that takes at least {}",
            seeds_needed(settings)
        )
    };
    labels.into_iter().map(sentence).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_settings_need_more_seeds() {
        // With n runs each, the least exact p is 2 / C(2n, n): 1/35, 1/126, 1/462 and 1/1716 for 4
        // to 7. At 0.05, those allow 1, 6, 23 and 85 pairs.
        let needed = [2, 3, 4, 5, 7, 8, 13].map(seeds_needed);
        assert_eq!(needed, [4, 5, 5, 6, 6, 7, 7]);
    }

    #[test]
    fn no_number_above_the_one_that_is_named_is_too_few() {
        for settings in 2..60 {
            let needed = seeds_needed(settings);
            assert!(!are_enough(needed - 1, settings), "{settings}");
            let suffices = |runs| are_enough(runs, settings);
            assert!((needed..20).all(suffices), "{settings}");
        }
    }
}
