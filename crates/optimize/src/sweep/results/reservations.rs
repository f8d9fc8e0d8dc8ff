//! What a table's reader must know: why some entries have no mark, or mislead.

use std::collections::BTreeMap;

use super::compare::Comparison;
use super::{Results, power};
use crate::numbers::grouped;
use crate::statistics::quartiles;
use crate::sweep::manifest::{Manifest, Point, Subject};
use crate::wording::{counted, listed};

/// Fronts that differ in size by more than this factor are not compared fairly.
const FAIR_SIZES: f64 = 2.0;
/// A true front is a sample, whose hypervolume a large front may exceed by a little.
const BEYOND_SAMPLING: f64 = 1.02;

/// Sentences without their full stops.
pub(super) fn all(results: &Results<'_>, comparison: &Comparison) -> Vec<String> {
    let of_fronts = [flattery, uneven_sizes, too_good].map(|find| find(results));
    [of_marks(results.manifest(), comparison), of_fronts.concat()].concat()
}

fn of_marks(manifest: &Manifest, comparison: &Comparison) -> Vec<String> {
    let named = |problems: &[usize]| {
        let labels = problems.iter().map(|&it| &manifest.problems[it].label);
        (!problems.is_empty()).then(|| listed(labels).replace('`', ""))
    };
    let mut in_doubt: Vec<usize> = (0..manifest.problems.len()).collect();
    in_doubt.retain(|&problem| {
        let mut points = comparison.standings[problem].iter();
        points.any(|&point| comparison.cells[point].is_in_doubt)
    });
    let (title, [average, _]) = (comparison.indicator.title(), comparison.average.names());
    let ties = named(&comparison.ties).map(|it| {
        format!("{title} has the same {average} for every setting on {it}, so none is best")
    });
    let doubts = named(&in_doubt).map(|it| {
        format!(
            "Failed runs could change the order on {it}: a setting that may owe its place to them \
             is not marked best, and there is no mean rank with it"
        )
    });
    let too_few = power::too_few_runs(manifest, comparison);
    too_few.into_iter().chain(ties).chain(doubts).collect()
}

/// A sentence for each tool or function whose fronts are far larger or smaller than the sweep's own.
fn uneven_sizes(results: &Results<'_>) -> Vec<String> {
    let (manifest, own) = (results.manifest(), &results.entrants.sweep.manifest);
    let size = |point: usize| {
        let feasible = results.done_runs(point).filter(|it| it.1.feasible);
        Some(quartiles(&Vec::from_iter(feasible.map(|it| it.1.front_size as f64)))?[1])
    };
    // Our own searches are bound by their populations, which the config states.
    let is_foreign = |&point: &usize| {
        point >= own.points.len() || own.points[point].search.as_deref() == Some("function")
    };
    let mut cases = BTreeMap::<usize, Vec<String>>::new();
    for (index, point) in manifest
        .points
        .iter()
        .enumerate()
        .filter(|it| is_foreign(&it.0))
    {
        let siblings = results.gathered.points[point.problem].iter();
        let ours = siblings
            .filter(|it| !is_foreign(it))
            .filter_map(|&it| size(it));
        let Some(theirs) = size(index) else {
            continue;
        };
        let factor = |it: &f64| (it / theirs).max(theirs / it);
        let nearest = ours.min_by(|a, b| factor(a).total_cmp(&factor(b)));
        if let Some(ours) = nearest.filter(|it| factor(it) > FAIR_SIZES) {
            let [theirs, ours] = [theirs, ours].map(|it| grouped(it as u64));
            let case = format!(
                "{theirs} points against {ours} on {}",
                manifest.problems[point.problem].label
            );
            cases.entry(point.setting).or_default().push(case);
        }
    }
    let sentence = |(setting, cases): (usize, Vec<String>)| {
        format!(
            "Larger fronts score better, and those of {} differ in size from the others: {}",
            manifest.settings[setting],
            listed(cases).replace('`', "")
        )
    };
    cases.into_iter().map(sentence).collect()
}

/// A sentence for each tool that beats a true front, as infeasible points do in a file that does not
/// mark them.
fn too_good(results: &Results<'_>) -> Vec<String> {
    let (manifest, own) = (results.manifest(), &results.entrants.sweep.manifest);
    let sentence = |point: usize| {
        let Point {
            problem, setting, ..
        } = manifest.points[point];
        let scoring = results.gathered.scales[problem].rescoring.as_ref()?;
        let most = scoring
            .quick_hypervolume(scoring.true_front()?)
            .ok()?
            .value();
        let volumes = results.done_runs(point).filter_map(|it| it.1.hypervolume);
        let runs = volumes.filter(|&it| it > most * BEYOND_SAMPLING).count();
        (runs > 0).then(|| format!(
            "In {} on {}, {} beats the true front, so its files hold infeasible points or are of \
             another problem",
            counted(runs, "run"),
            manifest.problems[problem].label,
            manifest.settings[setting],
        ))
    };
    (own.points.len()..manifest.points.len())
        .filter_map(sentence)
        .collect()
}

/// A sentence for each problem on which some runs measured noise, and others kept their lucky draws.
fn flattery(results: &Results<'_>) -> Vec<String> {
    let (manifest, gathered) = (results.manifest(), &results.gathered);
    let sentence = |(subject, points): (&Subject, &Vec<usize>)| {
        let runs = points.iter().flat_map(|&point| manifest.runs_of(point));
        let runs = runs.filter(|&run| !results.entrants.is_outside(run));
        let noises =
            Vec::from_iter(runs.filter_map(|run| Some(&gathered.runs[run].summary()?.noise)));
        let known = || noises.iter().copied().flatten();
        let flattered = noises.len() - known().filter(|it| it.noisy == Some(true)).count();
        (flattered > 0 && known().any(|it| !it.deviations.is_empty())).then(|| {
            format!(
                "The results of {} are noisy, but {flattered} of its {} runs took them to be exact, so \
                 their scores are too good; set evaluation.noise = true",
                subject.label,
                noises.len()
            )
        })
    };
    manifest
        .problems
        .iter()
        .zip(&gathered.points)
        .filter_map(sentence)
        .collect()
}
