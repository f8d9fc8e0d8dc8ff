//! Recovering from the log what a checkpoint never held: the archive of a run that had none, and
//! the past fronts of one in format 1.

use std::collections::BTreeSet;
use std::path::Path;

use emo::Optimizer;

use super::corrections::Corrections;
use super::log::{self, Entry, Lines};
use super::logged_designs::LoggedDesigns;
use super::progress::Progress;
use super::{Driver, members};
use crate::config::Config;
use crate::error::Error;

/// Shows a new archive all that the run has evaluated, or without a log its present front.
pub(super) fn fill_archive(driver: Driver<'_>, optimizer: &mut Optimizer) -> Result<(), Error> {
    let Driver {
        config,
        runner,
        folder,
        ..
    } = driver;
    // A row that the optimizer refuses was never part of the run.
    let add = |optimizer: &mut Optimizer, id, variables: &[f64], results: &[f64]| {
        _ = emo::internal::add_to_archive(optimizer, id, variables, results);
    };
    let rows_are_designs = !config.problem().is_compound();
    if rows_are_designs {
        for (variables, results) in config.start.iter().flat_map(|start| start.points.iter()) {
            results.inspect(|results| add(optimizer, None, variables, results));
        }
    } else {
        for (design, results) in LoggedDesigns::read(folder, config)?.finished(config.problem()) {
            add(optimizer, design.id, &design.point, &results);
        }
    }
    let (mut logged, mut failed) = (0, BTreeSet::new());
    each_row(folder, config, |entry| {
        logged += u64::from(!failed.contains(&entry.id));
        match entry.outcome() {
            Ok(_) if !rows_are_designs => {}
            Ok(results) => add(optimizer, Some(entry.id), &entry.variables, results),
            Err(_) => _ = failed.insert(entry.id),
        }
    })?;
    if logged >= optimizer.reported() {
        return Ok(());
    }

    // A member that the log has given its id must not lose it.
    let archive = optimizer.archive();
    let mut unlogged = Vec::new();
    for it in optimizer.front() {
        if (archive.iter()).all(|other| other.variables() != it.variables()) {
            let results = [it.objectives(), it.constraints(), it.records()].concat();
            unlogged.push((it.variables().to_vec(), results));
        }
    }
    for (variables, results) in unlogged {
        add(optimizer, None, &variables, &results);
    }
    if driver.is_alone {
        runner.note(format!(
            "{} of the evaluations so far are in no log; of those, {} has only the present front, without ids",
            optimizer.reported() - logged,
            members::ARCHIVE,
        ));
    }
    Ok(())
}

/// Puts the logged results through a new population, to see its front at each sample.
pub(super) fn recall_fronts(driver: Driver<'_>, progress: &mut Progress) -> Result<(), Error> {
    let mut optimizer = driver.config.first_state()?;
    each_row(driver.folder, driver.config, |entry| {
        if (optimizer.adopt_evaluation(&entry.evaluation(), &mut ())).is_ok() {
            progress.recall_front(&optimizer);
        }
    })
}

/// Calls `take` with each sound row of the log that no other corrects, if the run has one.
pub(super) fn each_row(
    folder: &Path,
    config: &Config,
    mut take: impl FnMut(&Entry),
) -> Result<(), Error> {
    if !config.output.log || !folder.join(log::FILE).exists() {
        return Ok(());
    }
    let (mut lines, mut entry) = (Lines::open(folder, 0)?, Entry::default());
    let corrections = Corrections::read(folder, 0)?;
    while let Some((span, line)) = lines.next()? {
        let fields = log::checked_fields(line);
        if fields.is_some_and(|it| entry.read_fields(config.problem(), it).is_some())
            && !corrections.supersede(span.start, entry.id)
        {
            take(&entry);
        }
    }
    Ok(())
}
