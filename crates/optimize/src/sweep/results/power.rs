//! When there are too few runs for the test to show any difference.
//!
//! A rank test has a least p, which it gives when every run of one setting beats every run of the
//! other. If even that is not significant after Holm's correction, no result could be.

use std::collections::BTreeMap;

use super::compare::{Comparison, SIGNIFICANCE, tested_pairs};
use crate::statistics::{holm, least_p};
use crate::sweep::grid::Grid;
use crate::sweep::manifest::Manifest;
use crate::wording::{counted, listed};

/// A problem on which some setting could not be shown to be worse than the best, or to differ
/// from the baseline.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TooFew {
    /// How many runs the setting with the fewest has.
    runs: usize,
    settings: usize,
    /// How many tests are corrected together.
    tests: usize,
}

/// What there is to say of a sweep before it runs: a sentence for each size of comparison.
pub(in crate::sweep) fn too_few_seeds(manifest: &Manifest, grid: &Grid) -> Vec<String> {
    let mut settings = vec![grid.tools.len(); manifest.problems.len()];
    for point in &manifest.points {
        settings[point.problem] += 1;
    }
    let runs = manifest.seeds.len();
    let judge = |settings: usize| {
        let tests = match grid.baseline {
            Some(_) => settings - 1,
            None => tested_pairs(settings).count(),
        };
        (!are_enough(runs, tests)).then_some(TooFew {
            runs,
            settings,
            tests,
        })
    };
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
        let mut least = Vec::from_iter(own.map(|it| least_p(it.points.map(runs)).min(it.test.p)));
        let verdict = |point: usize| comparison.cells[point].against_baseline.as_ref();
        if let [baseline] = Vec::from_iter(standing.iter().filter(|&&it| verdict(it).is_none()))[..]
        {
            let least_of =
                |&it: &usize| Some(least_p([it, *baseline].map(runs)).min(verdict(it)?.p));
            least = standing.iter().filter_map(least_of).collect();
        }
        let (corrected, tests) = (holm(&least), least.len());
        let mut marked = corrected.iter().take(settings.saturating_sub(1));
        let runs = standing.iter().map(|&point| runs(point)).min()?;
        (marked.any(|&it| it >= SIGNIFICANCE)).then_some(TooFew {
            runs,
            settings,
            tests,
        })
    };
    sentences(manifest, comparison.standings.iter().map(judge))
}

fn are_enough(runs: usize, tests: usize) -> bool {
    least_p([runs; 2]) * (tests as f64) < SIGNIFICANCE
}

/// The fewest seeds from which on the test can show a difference. It is approximate from 9 runs on,
/// so 9 can be too few where 8 are enough.
fn seeds_needed(tests: usize) -> usize {
    let mut runs = 1;
    while !(are_enough(runs, tests) && are_enough(runs + 1, tests)) {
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
    let sentence = |(
        TooFew {
            runs,
            settings,
            tests,
        },
        labels,
    ): (TooFew, Vec<&str>)| {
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
            seeds_needed(tests)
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
        let needed = [2, 3, 4, 5, 7, 8, 13].map(|it| seeds_needed(tested_pairs(it).count()));
        assert_eq!(needed, [4, 5, 5, 6, 6, 7, 7]);
    }

    #[test]
    fn no_number_above_the_one_that_is_named_is_too_few() {
        for tests in (2..60).map(|settings| tested_pairs(settings).count()) {
            let needed = seeds_needed(tests);
            assert!(!are_enough(needed - 1, tests), "{tests}");
            assert!((needed..20).all(|runs| are_enough(runs, tests)), "{tests}");
        }
    }
}
