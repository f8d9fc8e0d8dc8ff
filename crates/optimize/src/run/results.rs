//! Writing what a run has found.

use std::path::{Path, PathBuf};

use emo::{Member, Optimizer};

use super::past_fronts::PastFronts;
use super::progress::{self, Progress};
use super::{Driver, Sample, Summary, members, report, summary};
use crate::atomic_file::Draft;
use crate::error::Error;
use crate::wording::grouped;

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
    pub(crate) fronts: PastFronts,
}

impl Finished {
    /// The best designs that the run knows, and the name of the file that lists them: its archive,
    /// or else its front.
    pub(crate) fn designs(&self) -> (Vec<Member<'_>>, &'static str) {
        match self.optimizer.archive() {
            archive if archive.is_empty() => (self.optimizer.front(), members::FRONT),
            archive => (archive, members::ARCHIVE),
        }
    }

    /// Says that the archive is not complete, if it is not.
    pub(crate) fn thinning(&self) -> Option<String> {
        let dropped = Some(self.optimizer.archive_thinned()).filter(|&it| it > 0)?;
        Some(format!(
            "the archive reached its limit, and was thinned by {} designs where it was densest; \
             each objective's best is kept",
            grouped(dropped)
        ))
    }
}

/// Writes `archive.csv` and gives its length, or removes one that the run no longer keeps.
pub(super) fn write_archive(folder: &Path, optimizer: &Optimizer) -> Result<Option<usize>, Error> {
    let path = folder.join(members::ARCHIVE);
    if !optimizer.keeps_archive() {
        return super::folder::remove(&path).map(|()| None);
    }
    let archive = optimizer.archive();
    Draft::write(&path, super::is_worth_syncing(optimizer), |out| {
        members::write_archive(optimizer.problem(), &archive, out)
    })?
    .publish()?;
    Ok(Some(archive.len()))
}

pub(super) fn write(
    driver: Driver<'_>,
    optimizer: Optimizer,
    progress: Progress,
    stop_reason: &str,
) -> Result<Finished, Error> {
    let Driver { config, folder, .. } = driver;
    let synced = super::is_worth_syncing(&optimizer);
    let (problem, history) = (config.problem(), progress.finish(&optimizer));
    let front = optimizer.front();
    Draft::write(&folder.join(members::FRONT), synced, |out| {
        members::write_front(problem, &front, out)
    })?
    .publish()?;
    Draft::write(&folder.join(members::POPULATION), synced, |out| {
        members::write_population(problem, &optimizer.population(), out)
    })?
    .publish()?;
    let archive_size = write_archive(folder, &optimizer)?;
    Draft::write(&folder.join(progress::FILE), synced, |out| {
        progress::write(&history.samples, out)
    })?
    .publish()?;

    let mut summary = Summary {
        format: summary::FORMAT,
        seed: config.seed(),
        evaluations: optimizer.evaluations(),
        failed: optimizer.failed(),
        stop_reason: stop_reason.to_owned(),
        seconds: optimizer.seconds(),
        front_size: front.len(),
        feasible: front.first().is_some_and(Member::is_feasible),
        archive_size,
        archive_thinned: archive_size.map(|_| optimizer.archive_thinned()),
        hypervolume: None,
        igd_plus: None,
        hypervolume_exact: None,
        scaling: None,
        reference: None,
        busy: optimizer.busy().filter(|_| config.workers.count > 1),
    };
    summary.score(config, &history);
    let finished = Finished {
        folder: folder.to_owned(),
        summary,
        optimizer,
        progress: history.samples,
        fronts: history.fronts,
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
