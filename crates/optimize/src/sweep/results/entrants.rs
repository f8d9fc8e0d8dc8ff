//! All that is compared: the sweep's own points, and after them other tools' fronts as further points.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};

use crate::config::PROBLEM_TABLES;
use crate::error::Error;
use crate::run::Summary;
use crate::sweep::manifest::{Manifest, Point};
use crate::sweep::outside::{self, Outside};
use crate::sweep::runs::Sweep;
use crate::sweep::status::Status;
use crate::tables::cells;

pub(super) struct Entrants<'a> {
    pub(super) sweep: &'a Sweep,
    /// The sweep's, with a setting for each tool, and a point for each of its problems.
    pub(super) manifest: Manifest,
    /// By the numbers of their runs.
    outside: BTreeMap<usize, &'a outside::Run>,
    /// The setting that the others are marked against.
    pub(super) baseline: Option<usize>,
}

impl<'a> Entrants<'a> {
    pub(super) fn new(sweep: &'a Sweep, others: &'a Outside) -> Self {
        let (own, tools) = (&sweep.manifest, &sweep.grid.tools);
        let (mut manifest, mut outside) = (own.clone(), BTreeMap::new());
        (manifest.settings).extend(tools.iter().map(|it| it.name.clone()));
        for entry in &others.entries {
            let sibling = own.points.iter().find(|it| it.problem == entry.problem);
            let value = |(index, key): (usize, &String)| match (key.split('.').next(), sibling) {
                (Some(table), Some(it)) if PROBLEM_TABLES.contains(&table) => {
                    it.values[index].clone()
                }
                _ if key == "variant" => tools[entry.tool].name.clone().into(),
                _ => serde_json::Value::Null,
            };
            let runs = (manifest.runs()..).zip(&entry.runs);
            outside.extend(runs.filter_map(|(number, run)| Some((number, run.as_ref()?))));
            manifest.points.push(Point {
                values: own.keys.iter().enumerate().map(value).collect(),
                problem: entry.problem,
                setting: own.settings.len() + entry.tool,
                ..Point::default()
            });
        }
        let baseline = sweep.grid.baseline.as_ref();
        Self {
            baseline: baseline
                .and_then(|name| manifest.settings.iter().position(|it| *it == name.0)),
            sweep,
            manifest,
            outside,
        }
    }

    pub(super) fn is_outside(&self, run: usize) -> bool {
        run >= self.sweep.manifest.runs()
    }

    /// Of another tool's run, only the size of the front is known.
    pub(super) fn status(&self, run: usize) -> Result<Status, Error> {
        let Some(found) = self.outside.get(&run) else {
            return match self.is_outside(run) {
                true => Ok(Status::Missing),
                false => self.sweep.status(run),
            };
        };
        let subject = &self.manifest.problems[self.manifest.point_of(run).problem];
        Ok(Status::Done(Box::new(Summary {
            front_size: found.front.len() / subject.objectives.len(),
            feasible: !found.front.is_empty(),
            ..Summary::default()
        })))
    }

    /// A run's seed, and its folder or the other tool's file.
    pub(super) fn origin(&self, run: usize) -> (u64, String) {
        let (_, seed) = self.manifest.locate(run);
        match self.outside.get(&run) {
            Some(found) => (found.seed, found.file.clone()),
            None if self.is_outside(run) => (seed, String::new()),
            None => (seed, self.manifest.run_folder(run)),
        }
    }

    /// The objectives of a run that is done.
    pub(super) fn front(&self, run: usize) -> Result<Vec<f64>, Error> {
        match self.outside.get(&run) {
            Some(found) => Ok(found.front.clone()),
            None => stored_front(self.sweep, run),
        }
    }
}

/// The objectives in a run's `front.csv`.
fn stored_front(sweep: &Sweep, run: usize) -> Result<Vec<f64>, Error> {
    let objectives = &sweep.manifest.problems[sweep.manifest.point_of(run).problem].objectives;
    let folder = sweep.run_folder(run);
    let path = folder.join("front.csv");
    let damaged = |cause: &dyn std::fmt::Display| {
        let summary = folder.join("summary.json");
        let cure = format!("remove {}, and resume the sweep", summary.display());
        Error::reading(&path, format!("{cause}\nto write it again, {cure}"))
    };
    let mut lines = BufReader::new(File::open(&path).map_err(|it| damaged(&it))?).lines();
    let header = lines.next().transpose().map_err(|it| damaged(&it))?;
    let header = header.unwrap_or_default();
    let first = cells::split(&header).position(|name| name == objectives[0].name());
    let first = first.ok_or_else(|| damaged(&"its header lacks the objectives"))?;
    let mut points = Vec::new();
    for (number, line) in (2..).zip(lines) {
        let line = line.map_err(|it| damaged(&it))?;
        let values = cells::split(&line).skip(first).take(objectives.len());
        points.extend(values.filter_map(|it| it.parse().ok().filter(|it: &f64| it.is_finite())));
        if points.len() != (number - 1) * objectives.len() {
            return Err(damaged(&format!("line {number} is damaged")));
        }
    }
    Ok(points)
}
