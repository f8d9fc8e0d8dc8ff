//! Reading each run's figures, and scoring those that could not score themselves.

use std::fs::File;
use std::io::{BufRead, BufReader};

use rayon::prelude::*;

use super::scale::Scale;
use crate::error::Error;
use crate::sweep::runs::Sweep;
use crate::sweep::status::Status;
use crate::tables::cells;

pub(super) struct Gathered {
    /// With the indicators on their problems' scales.
    pub(super) runs: Vec<Status>,
    /// For each problem, its points in order.
    pub(super) points: Vec<Vec<usize>>,
    /// For each problem.
    pub(super) scales: Vec<Scale>,
}

pub(super) fn gather(sweep: &Sweep) -> Result<Gathered, Error> {
    let manifest = &sweep.manifest;
    let numbers = (0..manifest.runs()).into_par_iter();
    let statuses = numbers.map(|run| sweep.status(run));
    let mut runs = statuses.collect::<Result<Vec<Status>, Error>>()?;
    let mut points = vec![Vec::new(); manifest.problems.len()];
    for (index, point) in manifest.points.iter().enumerate() {
        points[point.problem].push(index);
    }

    let scale = |(subject, points): (_, &Vec<usize>)| {
        let all = points.iter().flat_map(|&point| manifest.runs_of(point));
        let feasible = all.filter(|&run| runs[run].summary().is_some_and(|it| it.feasible));
        let all_scored = points.iter().all(|&it| manifest.points[it].indicators);
        Scale::new(sweep, subject, &feasible.collect::<Vec<_>>(), all_scored)
    };
    let problems = manifest.problems.par_iter().zip(&points);
    let scales: Vec<Scale> = problems.map(scale).collect::<Result<_, _>>()?;

    let rescore = |(number, run): (usize, &mut Status)| {
        let scale = &scales[manifest.point_of(number).problem];
        let Status::Done(summary) = run else {
            return Ok(());
        };
        if !summary.feasible {
            (summary.hypervolume, summary.igd_plus) = (Some(0.0), None);
        } else if let Some(scoring) = &scale.rescoring {
            let points = scale.confined(&front(sweep, number)?);
            let hypervolume = scoring.hypervolume(&points).ok();
            summary.hypervolume = hypervolume.map(|it| it.value());
            summary.hypervolume_exact = hypervolume.map(|it| it.is_exact());
            summary.igd_plus = scoring.igd_plus(&points).ok().flatten();
        }
        Ok::<_, Error>(())
    };
    runs.par_iter_mut().enumerate().try_for_each(rescore)?;
    Ok(Gathered {
        runs,
        points,
        scales,
    })
}

/// The objectives in a run's `front.csv`.
pub(super) fn front(sweep: &Sweep, run: usize) -> Result<Vec<f64>, Error> {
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
