//! A sweep that is planned again: which of the new points have runs already, and in which folders.
//!
//! A point keeps its folder for ever. Its number and its labels may change, as when a key that had
//! one value gets a second.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use super::grid::Grid;
use super::manifest::{self, Manifest, Settled, Yardstick};
use super::{Sweep, plan};
use crate::config::Identity;
use crate::error::Error;
use crate::run::folder::CONFIG;
use crate::runner::Runner;
use crate::wording::listed;

/// How far the new plan may be from the sweep's.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Growth {
    /// It has the same points and seeds.
    None,
    /// `--set` replaces a list, so an item that is left out is more likely a slip than a wish.
    Adding,
    /// A whole config may also leave points and seeds out.
    Any,
}

/// Gives `planned` the folders and checksums of the points that `sweep` has, and says what has changed.
pub(super) fn carry_over(
    runner: &Runner,
    sweep: &Sweep,
    (planned, grid): (&mut Manifest, &Grid),
    growth: Growth,
) -> Result<Vec<String>, Error> {
    let started = &sweep.manifest;
    let mut old = describe(runner, started, &sweep.grid);
    for (index, point) in old.iter_mut().enumerate() {
        // The program that it named may have gone, and the new config may name its successor.
        point.identity = (point.identity.take()).or_else(|| stored_identity(sweep, index));
    }
    old.extend(started.left_out.iter().cloned());
    let new = describe(runner, planned, grid);
    let matches = match growth {
        Growth::None => (0..new.len()).map(Some).collect(),
        _ => match_points(runner, &old, &new, [started, planned])?,
    };
    let kept = BTreeSet::from_iter(matches.iter().flatten().copied());
    let leaving = (0..started.points.len()).filter(|it| !kept.contains(it));
    let leaving = Vec::from_iter(leaving.map(|it| old[it].title()));
    if kept.is_empty() {
        return Err(Error::input(
            "this config has no point in common with the sweep; start a new sweep with it",
        ));
    }
    let seeds = BTreeSet::from_iter(&planned.seeds);
    let lost_seeds = started.seeds.iter().filter(|it| !seeds.contains(it));
    let lost_seeds = Vec::from_iter(lost_seeds.map(|it| format!("seed {it}")));
    let mut warnings = Vec::new();
    for names in [leaving, lost_seeds].iter().filter(|it| !it.is_empty()) {
        let names = listed(names);
        if growth != Growth::Any {
            return Err(Error::input(format!(
                "that would leave out {names}; list the old values beside the new ones"
            )));
        }
        warnings.push(format!(
            "the tables now leave out {names}; those runs stay in the folder, and come back with a \
             config that names them"
        ));
    }

    let mut numbers = old.len()..;
    let count = old.len() + new.len() - kept.len();
    let mut changes = BTreeSet::new();
    for (index, (point, now)) in planned.points.iter_mut().zip(&new).enumerate() {
        let Some(earlier) = matches[index].map(|it| &old[it]) else {
            let (_, words) = point.folder.split_once('-').unwrap_or_default();
            point.folder = manifest::file_name(numbers.next().unwrap_or(0), count, words);
            continue;
        };
        point.folder.clone_from(&earlier.folder);
        point.indicators &= earlier.indicators;
        if let Some(checksums) = planned.checksums.get_mut(&index)
            && !earlier.checksums.is_empty()
        {
            checksums.clone_from(&earlier.checksums);
        }
        let both = earlier.identity.as_ref().zip(now.identity.as_ref());
        let differing = both.into_iter().flat_map(|(old, new)| old.changes(new));
        changes.extend(differing.map(|it| (it.to_string(), it.may_alter_result)));
    }
    for (change, may_alter_result) in changes {
        let text = format!("{change} in the runs that are not done");
        match may_alter_result {
            true => warnings.push(text + ", so their results may differ from an unbroken sweep's"),
            false => runner.note(text),
        }
    }
    let others = old
        .into_iter()
        .enumerate()
        .filter(|it| !kept.contains(&it.0));
    planned.left_out = others.map(|it| it.1).collect();
    Ok(warnings)
}

fn describe(runner: &Runner, manifest: &Manifest, grid: &Grid) -> Vec<Settled> {
    let describe = |(index, point): (usize, &manifest::Point)| {
        let document = grid.document(index, 0);
        let config = document.and_then(|it| runner.config_by_hand(&it)).ok();
        let subject = &manifest.problems[point.problem];
        Settled {
            folder: point.folder.clone(),
            labels: [&subject.label, &manifest.settings[point.setting]].map(String::clone),
            names: grid.names(index).map(|it| it.map(str::to_owned)),
            yardstick: (config.as_ref()).map_or_else(|| subject.yardstick.clone(), plan::yardstick),
            identity: config.map(|it| it.identity().of_any_seed()),
            stop: point.stop.clone(),
            indicators: point.indicators,
            checksums: manifest.checksums.get(&index).cloned().unwrap_or_default(),
        }
    };
    manifest.points.iter().enumerate().map(describe).collect()
}

fn stored_identity(sweep: &Sweep, point: usize) -> Option<Identity> {
    sweep.manifest.runs_of(point).find_map(|run| {
        let text = fs::read_to_string(sweep.run_folder(run).join(CONFIG)).ok()?;
        Some(Identity::of_stored(&text.parse().ok()?).of_any_seed())
    })
}

/// For each of `new`, the one of `old` whose runs it takes over.
fn match_points(
    runner: &Runner,
    old: &[Settled],
    new: &[Settled],
    manifests: [&Manifest; 2],
) -> Result<Vec<Option<usize>>, Error> {
    let mut by_labels = BTreeMap::<_, Vec<usize>>::new();
    for (index, point) in old.iter().enumerate() {
        by_labels.entry(&point.labels).or_default().push(index);
    }
    let mut free = BTreeSet::from_iter(0..old.len());
    let mut matches = Vec::new();
    for point in new {
        let namesakes = by_labels.get(&point.labels).into_iter().flatten().copied();
        let namesakes = Vec::from_iter(namesakes.filter(|it| free.contains(it)));
        let found = (namesakes.iter().copied()).find(|&it| old[it].difference(point).is_none());
        let first = namesakes.first().filter(|_| found.is_none());
        if let Some(difference) = first.and_then(|&it| old[it].difference(point)) {
            return Err(Error::input(format!(
                "the sweep has {} already, with another config: {difference}\n\
                 to compare the two, add the new one under a name of its own",
                point.title()
            )));
        }
        found.inspect(|it| _ = free.remove(it));
        matches.push(found);
    }

    // Points that differ only in a key such as `stop.evaluations` are two points if the sweep varies it.
    let is_varied = |key: &str| {
        let mut varied = manifests.iter().flat_map(|it| &it.keys);
        varied.any(|it| key == it || key.starts_with(&format!("{it}.")))
    };
    let varies_stop = (manifests.iter().flat_map(|it| &it.keys)).any(|it| it.starts_with("stop"));
    let is_same = |old: &Settled, new: &Settled| {
        let both = old.identity.as_ref().zip(new.identity.as_ref());
        (old.stop == new.stop || !varies_stop)
            && old.difference(new).is_none()
            && both.is_some_and(|(old, new)| !old.changes(new).iter().any(|it| is_varied(&it.key)))
    };
    // A host gives its functions to the points by name, so there the same config proves nothing.
    let allows_renaming = runner.host.is_none();
    for is_renaming in [false, allows_renaming] {
        for (found, point) in matches.iter_mut().zip(new).filter(|it| it.0.is_none()) {
            let fits = |&it: &usize| {
                (is_renaming || old[it].names == point.names) && is_same(&old[it], point)
            };
            *found = free.iter().copied().find(fits);
            found.inspect(|it| _ = free.remove(it));
        }
    }
    Ok(matches)
}

impl Settled {
    fn title(&self) -> String {
        format!("{} on {}", self.labels[1], self.labels[0])
    }

    /// Why the runs of `self` cannot stand for those of `now`.
    fn difference(&self, now: &Self) -> Option<String> {
        let both = self.identity.as_ref().zip(now.identity.as_ref());
        // A shared scale scores the fronts anew.
        let is_rescaled = self.yardstick != now.yardstick && now.yardstick != Yardstick::Shared;
        both.and_then(|(old, new)| old.difference(new))
            .or_else(|| is_rescaled.then(|| "its runs were scored on another scale".to_owned()))
    }
}
