//! `sweep.json`: all that is needed to run a sweep's runs and to report on them.
//!
//! A report needs neither the problem's program nor its start table, so a folder can be copied off
//! a cluster. Every later release must read this format; a new field needs a default.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use emo::{Constraint, Objective};
use serde::{Deserialize, Serialize};

use super::grid::Grid;
use crate::config::{Document, Identity};
use crate::error::Error;

pub(super) const FILE: &str = "sweep.json";
pub(super) const RUNS: &str = "runs";
/// In format 1, a point that names no search has `nsga2`, also on a problem of the user's own.
pub(super) const FORMAT: u64 = 3;

/// Runs are numbered from 0 by point, then by seed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub(super) format: u64,
    pub(super) name: String,
    /// As TOML, with `--set` applied.
    pub(super) config: String,
    /// What the config's paths are relative to.
    pub(super) directory: PathBuf,
    /// Whether a resume has changed the config, so that a finished run may be out of date.
    pub(super) changed: bool,
    pub(super) seeds: Vec<u64>,
    /// `variant` if there are any, and the keys that the sweep sets.
    pub(super) keys: Vec<String>,
    pub(super) problems: Vec<Subject>,
    /// The labels of the settings that are compared on each problem.
    pub(super) settings: Vec<String>,
    pub(super) points: Vec<Point>,
    /// The checksums of the program's files when the sweep began, by point and then by file name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) checksums: BTreeMap<usize, BTreeMap<String, String>>,
    /// The points of each `output.true_front`, as they were when the sweep first read them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) true_fronts: BTreeMap<String, Vec<f64>>,
    /// Points of an earlier config, whose runs wait for a config that has them again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) left_out: Vec<Settled>,
}

/// A point as a later config finds it again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Settled {
    pub(super) folder: String,
    /// Of its problem and its setting.
    pub(super) labels: [String; 2],
    /// Of its `[[sweep.problem]]` and its variant.
    pub(super) names: [Option<String>; 2],
    /// `None` if its config cannot be read, and it has no run.
    pub(super) identity: Option<Identity>,
    pub(super) yardstick: Yardstick,
    pub(super) stop: String,
    pub(super) indicators: bool,
    pub(super) checksums: BTreeMap<String, String>,
}

/// A problem, on which settings are compared.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Subject {
    pub(super) label: String,
    pub(super) objectives: Vec<Objective>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) constraints: Vec<Constraint>,
    pub(super) yardstick: Yardstick,
}

/// What a problem's fronts are measured against.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Yardstick {
    TrueFront {
        name: String,
        variables: usize,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        position: Option<usize>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        difficulty: Option<[f64; 3]>,
    },
    /// `output.true_front`, by the fingerprint of one of the manifest's `true_fronts`.
    Given(String),
    /// `output.reference`.
    Reference(Vec<f64>),
    /// The range of all its runs' fronts.
    Shared,
}

/// One config, which runs once for each seed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Point {
    /// The folder in `runs/` that holds its runs.
    pub(super) folder: String,
    /// One for each of the manifest's keys.
    pub(super) values: Vec<serde_json::Value>,
    pub(super) problem: usize,
    pub(super) setting: usize,
    pub(super) budget: Option<u64>,
    pub(super) workers: usize,
    pub(super) indicators: bool,
    pub(super) plots: bool,
    /// Its stop rules, as [`stop_rules`] gives them.
    pub(super) stop: String,
    /// As `algorithm.search` spells it. Format 1 does not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) search: Option<String>,
}

impl Manifest {
    pub(super) fn read(folder: &Path) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }
        let path = folder.join(FILE);
        let bytes = fs::read(&path).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => Error::input(format!(
                "{} is not a sweep's folder: it has no {FILE}",
                folder.display()
            )),
            _ => Error::reading(&path, cause),
        })?;
        let damaged = |cause: String| Error::reading(&path, format!("it is damaged: {cause}"));
        let Version { format } =
            serde_json::from_slice(&bytes).map_err(|it| damaged(it.to_string()))?;
        if format > FORMAT {
            let cause = format!(
                "it has format {format}, and this release reads up to {FORMAT}; use a newer ndlu"
            );
            return Err(Error::reading(&path, cause));
        }
        let manifest: Self =
            serde_json::from_slice(&bytes).map_err(|it| damaged(it.to_string()))?;
        if !manifest.is_sound() {
            return Err(damaged("its parts do not agree".to_owned()));
        }
        Ok(manifest)
    }

    fn is_sound(&self) -> bool {
        let is_safe = |it: char| it.is_ascii_alphanumeric() || it == '-';
        let fits = |point: &Point| {
            point.problem < self.problems.len()
                && point.setting < self.settings.len()
                && point.values.len() == self.keys.len()
                && point.folder.chars().all(is_safe)
        };
        (1..=super::grid::MOST_RUNS).contains(&self.runs())
            && self.points.iter().all(fits)
            && self
                .left_out
                .iter()
                .all(|it| it.folder.chars().all(is_safe))
            && self.problems.iter().all(|it| !it.objectives.is_empty())
    }

    /// The points that `document` stands for in this sweep, which keeps the defaults that it began with.
    pub(super) fn grid(&self, document: Document) -> Result<Grid, Error> {
        Grid::read(document, self.format == 1)
    }

    /// The config, for a sweep that is in `folder`.
    pub(super) fn document(&self, folder: &Path) -> Result<Document, Error> {
        let path = folder.join(format!("{FILE} (config)"));
        let mut document = Document::parse(&self.config, &path)?;
        document.folder.clone_from(&self.directory);
        document.name.clone_from(&self.name);
        document.true_fronts.points().clone_from(&self.true_fronts);
        Ok(document)
    }

    pub(super) fn write_to(&self, out: &mut impl Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        out.write_all(b"\n")
    }

    pub(super) fn runs(&self) -> usize {
        self.points.len().saturating_mul(self.seeds.len())
    }

    /// A run's point, by number, and its seed.
    pub(super) fn locate(&self, run: usize) -> (usize, u64) {
        (run / self.seeds.len(), self.seeds[run % self.seeds.len()])
    }

    pub(super) fn point_of(&self, run: usize) -> &Point {
        &self.points[self.locate(run).0]
    }

    pub(super) fn runs_of(&self, point: usize) -> std::ops::Range<usize> {
        point * self.seeds.len()..(point + 1) * self.seeds.len()
    }

    /// Relative to the sweep's folder.
    pub(super) fn run_folder(&self, run: usize) -> String {
        let (point, seed) = self.locate(run);
        format!("{RUNS}/{}/seed-{seed}", self.points[point].folder)
    }
}

/// The `[stop]` table of a run's `config.toml`, on one line.
pub(super) fn stop_rules(config: &str) -> Option<String> {
    Some(config.parse::<toml::Table>().ok()?.get("stop")?.to_string())
}

/// A name for a file or a folder: `index` counted from 1, and what is safe of `label`.
pub(super) fn file_name(index: usize, count: usize, label: &str) -> String {
    const LONGEST: usize = 60;
    let words = label.split(|it: char| !it.is_ascii_alphanumeric());
    let mut name = format!("{:01$}", index + 1, count.to_string().len());
    for word in words.filter(|word| !word.is_empty()) {
        name = format!("{name}-{}", word.to_ascii_lowercase());
    }
    name.truncate(LONGEST);
    name.trim_end_matches('-').to_owned()
}
