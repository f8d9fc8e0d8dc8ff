//! Reading each run's figures, and scoring those that could not score themselves.

use rayon::prelude::*;

use super::entrants::Entrants;
use super::scale::Scale;
use crate::error::Error;
use crate::sweep::status::Status;

pub(super) struct Gathered {
    /// With the indicators on their problems' scales.
    pub(super) runs: Vec<Status>,
    /// For each problem, its points in order.
    pub(super) points: Vec<Vec<usize>>,
    /// For each problem.
    pub(super) scales: Vec<Scale>,
}

pub(super) fn gather(entrants: &Entrants<'_>) -> Result<Gathered, Error> {
    let manifest = &entrants.manifest;
    let numbers = (0..manifest.runs()).into_par_iter();
    let statuses = numbers.map(|run| entrants.status(run));
    let mut runs = statuses.collect::<Result<Vec<Status>, Error>>()?;
    let mut points = vec![Vec::new(); manifest.problems.len()];
    for (index, point) in manifest.points.iter().enumerate() {
        points[point.problem].push(index);
    }

    let scale = |(subject, points): (_, &Vec<usize>)| {
        let all = points.iter().flat_map(|&point| manifest.runs_of(point));
        let feasible = all.filter(|&run| runs[run].summary().is_some_and(|it| it.feasible));
        let all_scored = points.iter().all(|&it| manifest.points[it].indicators);
        Scale::new(entrants, subject, &feasible.collect::<Vec<_>>(), all_scored)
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
            let points = scale.confined(&entrants.front(number)?);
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
