//! `[[sweep.outside]]`: other tools' fronts.
//!
//! Every report reads their files again. The sweep's folder keeps a copy of the fronts, which stands
//! in where the files have gone, as when the folder has moved to another machine.

mod fronts;
mod pattern;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub(super) use fronts::{Run, turned};

use super::grid::{Grid, Tool};
use super::manifest::Manifest;
use crate::atomic_file;
use crate::error::Error;
use crate::wording::{counted, listed};
use fronts::Account;

pub(super) const FILE: &str = "outside.json";

/// All that one path of `fronts` has for one problem.
#[derive(PartialEq, Serialize, Deserialize)]
struct Kept {
    fronts: String,
    problem: String,
    runs: Vec<Run>,
}

/// One tool on one problem.
pub(super) struct Entry {
    pub(super) tool: usize,
    pub(super) problem: usize,
    /// One for each of the sweep's seeds.
    pub(super) runs: Vec<Option<Run>>,
}

#[derive(Default)]
pub(super) struct Outside {
    pub(super) entries: Vec<Entry>,
    /// How the files were read.
    pub(super) notes: Vec<String>,
    /// What is missing.
    pub(super) gaps: Vec<String>,
    copy: Option<Vec<Kept>>,
}

impl Outside {
    /// `folder` is that of the sweep, once it has one.
    pub(super) fn read(
        manifest: &Manifest,
        grid: &Grid,
        folder: Option<&Path>,
    ) -> Result<Self, Error> {
        let mut outside = Self::default();
        if grid.tools.is_empty() {
            return Ok(outside);
        }
        let bytes = folder.and_then(|it| fs::read(it.join(FILE)).ok());
        let earlier = bytes.and_then(|it| serde_json::from_slice::<Vec<Kept>>(&it).ok());
        let (earlier, mut copy) = (earlier.unwrap_or_default(), Vec::new());
        for (index, tool) in grid.tools.iter().enumerate() {
            check_pattern(tool, manifest)?;
            let (mut account, mut found) = (Account::default(), Vec::new());
            for subject in &manifest.problems {
                let mut runs = fronts::read(tool, &manifest.directory, subject, &mut account)?;
                let (fronts, problem) = (tool.fronts.clone(), subject.label.clone());
                let is_whole = |it: &&Kept| {
                    (it.runs.iter()).all(|run| run.front.len() % subject.objectives.len() == 0)
                };
                let kept = earlier
                    .iter()
                    .find(|it| it.fronts == fronts && it.problem == problem);
                if let Some(kept) = kept
                    .filter(is_whole)
                    .filter(|it| runs.is_empty() && !it.runs.is_empty())
                {
                    runs.clone_from(&kept.runs);
                    let note = format!("its files have gone, so the copy in {FILE} was used");
                    account.notes.push(format!("{problem}: {note}"));
                }
                found.push(runs.clone());
                copy.push(Kept {
                    fronts,
                    problem,
                    runs,
                });
            }
            if found.iter().all(Vec::is_empty) {
                let example = tool
                    .fronts
                    .replace(pattern::PROBLEM, &manifest.problems[0].label);
                let example = manifest.directory.join(example);
                let fault = format!(
                    "no file with a front matches this, such as {}",
                    example.display()
                );
                return Err(tool.place.error(fault));
            }
            outside.add(manifest, (index, tool), found, account);
        }
        outside.copy = Some(copy).filter(|it| *it != earlier);
        Ok(outside)
    }

    /// Stores the fronts in the sweep's folder, if they have changed.
    pub(super) fn keep_copy(&self, folder: &Path) -> Result<(), Error> {
        let Some(copy) = &self.copy else {
            return Ok(());
        };
        atomic_file::write(&folder.join(FILE), |out| {
            Ok(serde_json::to_writer(out, copy)?)
        })
    }

    /// `found` has the runs of each problem.
    fn add(
        &mut self,
        manifest: &Manifest,
        (index, tool): (usize, &Tool),
        found: Vec<Vec<Run>>,
        account: Account,
    ) {
        let (name, seeds) = (&tool.name, manifest.seeds.len());
        let (mut used, mut spare, mut lacking) = (0, 0, Vec::new());
        for (problem, runs) in found.into_iter().enumerate() {
            let (count, label) = (runs.len(), &manifest.problems[problem].label);
            (used, spare) = (used + count.min(seeds), spare + count.saturating_sub(seeds));
            if count < seeds {
                lacking.push(format!("{count} of {seeds} on {label}"));
            }
            if count > 0 {
                let runs = for_seeds(runs, &manifest.seeds);
                self.entries.push(Entry {
                    tool: index,
                    problem,
                    runs,
                });
            }
        }
        if !lacking.is_empty() {
            let lacking = listed(lacking).replace('`', "");
            (self.gaps).push(format!("{name} lacks runs: {} has {lacking}", tool.fronts));
        }
        // A stray blank line would have cut a run in two.
        if spare > 0 && !tool.fronts.contains(pattern::SEED) {
            self.gaps.push(format!(
                "{} holds more sets of rows than the sweep has seeds; each was taken for a run of \
                 {name}, and {spare} left out",
                tool.fronts
            ));
        }
        let mut line = format!("{name}: {}", counted(used, "front"));
        let omissions = [
            (account.infeasible, "infeasible row", ""),
            (account.dominated, "row", " dominated or repeated"),
            (spare, "run", " beyond the sweep's number of seeds"),
        ];
        for (count, noun, rest) in omissions.into_iter().filter(|it| it.0 > 0) {
            line += &format!("; left out {}{rest}", counted(count, noun));
        }
        line.extend(
            tool.points
                .map(|it| format!("; each has at most {it} points")),
        );
        self.notes.push(line);
        // Most notes hold for every file of a tool.
        let cause = |note: &str| {
            note.rsplit_once(": ")
                .map_or(note, |it| it.1)
                .replace(char::is_numeric, "")
        };
        let causes = Vec::from_iter(account.notes.iter().map(|it| cause(it)));
        let mut seen = BTreeSet::new();
        for (note, cause) in account
            .notes
            .iter()
            .zip(&causes)
            .filter(|it| seen.insert(it.1))
        {
            self.notes
                .push(match causes.iter().filter(|&it| it == cause).count() - 1 {
                    0 => format!("{name}: {note}"),
                    more => format!("{name}: {note} (and {more} more like it)"),
                });
        }
    }
}

fn check_pattern(tool: &Tool, manifest: &Manifest) -> Result<(), Error> {
    let rest = tool
        .fronts
        .replace(pattern::PROBLEM, "")
        .replace(pattern::SEED, "");
    let fault = if rest.contains(['{', '}']) {
        "the only placeholders are {problem} and {seed}"
    } else if manifest.problems.len() > 1 && !tool.fronts.contains(pattern::PROBLEM) {
        "the sweep has several problems, so this needs {problem}"
    } else {
        return Ok(());
    };
    Err(tool.place.error(fault))
}

/// The run with each seed, or else the next with a seed that is not among them. Tools count from
/// different numbers, and no test pairs the runs.
fn for_seeds(runs: Vec<Run>, seeds: &[u64]) -> Vec<Option<Run>> {
    let wanted = BTreeSet::from_iter(seeds);
    let (same, spare): (Vec<_>, Vec<_>) =
        runs.into_iter().partition(|it| wanted.contains(&it.seed));
    let mut spare = spare.into_iter();
    let with = |seed: &u64| same.binary_search_by_key(seed, |it| it.seed).ok();
    let choose = |seed| {
        with(seed)
            .map(|it| same[it].clone())
            .or_else(|| spare.next())
    };
    seeds.iter().map(choose).collect()
}
