//! From another tool's files for one problem to a front for each of its runs.

use std::collections::BTreeMap;
use std::path::Path;

use emo::internal::best_spread;
use emo::{Goal, Objective};
use serde::{Deserialize, Serialize};

use super::pattern::{self, Found};
use crate::error::Error;
use crate::sweep::grid::Tool;
use crate::sweep::manifest::Subject;
use crate::tables::reader::{FoundSets, Signs, Table};
use crate::wording::{counted, excerpt};

/// A reading of the signs is evident if it leaves this many times more rows undominated than the other.
const CLEARLY_MORE: usize = 3;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::sweep) struct Run {
    pub(in crate::sweep) seed: u64,
    pub(in crate::sweep) file: String,
    /// Feasible and undominated, in the problem's own signs.
    pub(in crate::sweep) front: Vec<f64>,
}

/// How one tool's files were read.
#[derive(Default)]
pub(super) struct Account {
    pub(super) infeasible: usize,
    pub(super) dominated: usize,
    pub(super) notes: Vec<String>,
}

/// By rising seed.
pub(super) fn read(
    tool: &Tool,
    directory: &Path,
    subject: &Subject,
    account: &mut Account,
) -> Result<Vec<Run>, Error> {
    let objectives = &subject.objectives[..];
    let names = Vec::from_iter(objectives.iter().map(Objective::name));
    let has_limits = objectives.iter().any(|it| it.range().is_some());
    let (mut runs, mut signs) = (Vec::new(), Signs::Unknown);
    for Found { path, seed, .. } in distinct_files(tool, directory, subject)? {
        let file = path.to_string_lossy().replace('\\', "/");
        let found = Table::read(&directory.join(&path), &names).and_then(|mut table| {
            let found = table.found_sets(objectives, &subject.constraints)?;
            account.notes.extend(table.take_notes());
            Ok(found)
        });
        let FoundSets {
            mut sets,
            infeasible,
            signs: own,
        } = match found {
            Err(error) if error.is_of_no_rows() => {
                // Without limits every point is feasible, so such a run must have broken off.
                let is_run = has_limits || !subject.constraints.is_empty();
                let meaning = if is_run {
                    "a run with nothing feasible"
                } else {
                    "missing"
                };
                (account.notes).push(format!("{file}: it has no points, and counts as {meaning}"));
                let (seed, front) = (seed.unwrap_or(1), Vec::new());
                runs.extend(is_run.then_some(Run { seed, file, front }));
                continue;
            }
            found => found?,
        };
        (account.infeasible, signs) = (account.infeasible + infeasible, own);
        if let Some(seed) = seed {
            if sets.len() > 1 {
                let note = format!("{file}: its sets of rows were taken together, as one run");
                account.notes.push(note);
            }
            sets = vec![(seed, sets.into_iter().flat_map(|it| it.1).collect())];
        }
        runs.extend(sets.into_iter().map(|(seed, front)| Run {
            seed,
            file: file.clone(),
            front,
        }));
    }
    let is_negated = is_negated(tool, subject, &runs, signs)?;
    if is_negated && tool.negated.is_none() {
        let note =
            "its maximized objectives were taken to be negated, as only then are they fronts";
        account.notes.push(format!("{}: {note}", subject.label));
    }
    for run in &mut runs {
        let count = objectives.len();
        let mut points = std::mem::take(&mut run.front);
        if is_negated {
            points = turned(&points, objectives);
        }
        let is_within = |row: &&[f64]| {
            (objectives.iter().zip(*row))
                .all(|(objective, &value)| objective.violation(value) == 0.0)
        };
        let within = Vec::from_iter(
            points
                .chunks_exact(count)
                .filter(is_within)
                .flatten()
                .copied(),
        );
        let front = undominated(&turned(&within, objectives), count);
        account.infeasible += (points.len() - within.len()) / count;
        account.dominated += (within.len() - front.len()) / count;
        let rows = best_spread(&front, count, tool.points.unwrap_or(usize::MAX));
        let front = Vec::from_iter(
            rows.iter()
                .flat_map(|row| &front[row * count..][..count])
                .copied(),
        );
        run.front = turned(&front, objectives);
    }
    runs.sort_by_key(|run| run.seed);
    Ok(runs)
}

/// One for each seed. Files with the problem's exact name rule out those with other spellings.
fn distinct_files(tool: &Tool, directory: &Path, subject: &Subject) -> Result<Vec<Found>, Error> {
    let mut files = pattern::files(directory, &tool.fronts, &subject.label);
    if files.iter().any(|it| !it.is_respelled) {
        files.retain(|it| !it.is_respelled);
    }
    let mut seen = BTreeMap::new();
    for file in &files {
        if let Some(twin) = seen.insert(file.seed, &file.path) {
            let (twin, path) = (twin.display(), file.path.display());
            let fault = format!("{twin} and {path} both stand for the same run; remove one");
            return Err(tool.place.error(fault));
        }
    }
    Ok(files)
}

/// Whether the files hold maximized objectives with the opposite sign, as tools that only minimize do.
fn is_negated(tool: &Tool, subject: &Subject, runs: &[Run], signs: Signs) -> Result<bool, Error> {
    let objectives = &subject.objectives;
    let maximized = objectives.iter().find(|it| it.goal() == Goal::Maximize);
    let rows: usize = runs.iter().map(|run| run.front.len()).sum();
    let Some(maximized) = maximized.filter(|_| rows > 0 && signs != Signs::Declared) else {
        return Ok(false);
    };
    if let Some(negated) = tool.negated {
        return Ok(negated);
    }
    // With the wrong sign, one end of a front dominates most of it.
    let kept = |minimized: &dyn Fn(&[f64]) -> Vec<f64>| -> usize {
        let front = |run: &Run| undominated(&minimized(&run.front), objectives.len()).len();
        runs.iter().map(front).sum()
    };
    let (as_own, as_negated) = (kept(&|it| turned(it, objectives)), kept(&<[f64]>::to_vec));
    let is_evident = |one, other: usize| one >= CLEARLY_MORE * other && CLEARLY_MORE * one >= rows;
    if is_evident(as_negated, as_own) {
        Ok(true)
    } else if is_evident(as_own, as_negated) || signs == Signs::Named {
        Ok(false)
    } else {
        Err(tool.place.error(format!(
            "{} is maximized, and the {} for {} do not show whether it is negated there\n\
             add `negated = true` if the tool minimized its negative, and else `negated = false`",
            excerpt(maximized.name()),
            counted(runs.len(), "front"),
            subject.label,
        )))
    }
}

/// `points` with the opposite sign for each maximized objective.
pub(in crate::sweep) fn turned(points: &[f64], objectives: &[Objective]) -> Vec<f64> {
    let turn = |(&value, objective): (&f64, &Objective)| match objective.goal() {
        Goal::Minimize => value,
        Goal::Maximize => 0.0 - value,
    };
    points
        .iter()
        .zip(objectives.iter().cycle())
        .map(turn)
        .collect()
}

/// The distinct rows of the minimized `points` that no other dominates.
fn undominated(points: &[f64], objectives: usize) -> Vec<f64> {
    let ranks = ndlu_core::ranks(points, objectives).expect("the rows are whole and finite");
    let rows = points.chunks_exact(objectives).zip(ranks);
    let mut front = Vec::from_iter(rows.filter(|it| it.1 == 0).map(|it| it.0));
    front.sort_by(|a, b| a.partial_cmp(b).expect("the values are finite"));
    front.dedup();
    front.concat()
}
