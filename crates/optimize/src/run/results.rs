//! Writing what a run has found.

use std::path::PathBuf;

use emo::Optimizer;

use super::progress::{self, Progress};
use super::{Driver, Sample, Summary, members, report, summary};
use crate::atomic_file::Draft;
use crate::error::Error;

/// A run that has ended, and whose files are written.
#[derive(Debug)]
#[non_exhaustive]
pub struct Finished {
    /// Where its files are.
    pub folder: PathBuf,
    /// The figures of `summary.json`.
    pub summary: Summary,
    /// The optimizer as the run left it, with its front and population.
    pub optimizer: Optimizer,
    pub(crate) progress: Vec<Sample>,
}

pub(super) fn write(
    driver: Driver<'_>,
    optimizer: Optimizer,
    progress: Progress,
    stop_reason: &str,
) -> Result<Finished, Error> {
    let Driver { config, folder, .. } = driver;
    let synced = super::is_worth_syncing(&optimizer);
    let (progress, hypervolume) = progress.finish(&optimizer);
    let population = optimizer.population();
    let mut front = None;
    let whole = Draft::write(
        &folder.join(members::POPULATION),
        synced,
        |population_out| {
            let draft = Draft::write(&folder.join(members::FRONT), synced, |front_out| {
                members::write(config.problem(), &population, population_out, front_out)
            });
            front = Some(draft);
            Ok(())
        },
    )?;
    front.transpose()?.map_or(Ok(()), Draft::publish)?;
    whole.publish()?;
    Draft::write(&folder.join(progress::FILE), synced, |out| {
        progress::write(&progress, out)
    })?
    .publish()?;

    let scoring = config.scoring();
    let scaling = if config.benchmark().is_some() {
        "ideal_nadir"
    } else {
        "raw"
    };
    let summary = Summary {
        format: summary::FORMAT,
        seed: config.seed(),
        evaluations: optimizer.evaluations(),
        failed: optimizer.failed(),
        stop_reason: stop_reason.to_owned(),
        seconds: optimizer.seconds(),
        front_size: population
            .iter()
            .take_while(|member| member.rank() == 0)
            .count(),
        feasible: population
            .first()
            .is_some_and(|member| member.is_feasible()),
        hypervolume: progress.last().and_then(|sample| sample.hypervolume),
        igd_plus: progress.last().and_then(|sample| sample.igd_plus),
        hypervolume_exact: hypervolume.map(|it| it.is_exact()),
        scaling: scoring.as_ref().map(|_| scaling.to_owned()),
        reference: scoring.map(|scoring| scoring.reference().to_vec()),
        busy: optimizer.busy().filter(|_| config.workers.count > 1),
    };
    drop(population);
    let finished = Finished {
        folder: folder.to_owned(),
        summary,
        optimizer,
        progress,
    };
    if driver.is_alone && config.output.plots {
        report::write(folder, config, &finished)?;
    }
    Draft::write(&folder.join(summary::FILE), synced, |out| {
        finished.summary.write(out)
    })?
    .publish()?;
    Ok(finished)
}
