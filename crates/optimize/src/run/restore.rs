//! Rebuilding a run's state from its folder: the newest sound checkpoint, then the log after it.
//!
//! Nothing in the folder changes until all of it has been accepted.

use std::path::{Path, PathBuf};

use emo::Optimizer;

use super::checkpoint::{self, Fault, Header};
use super::progress::Progress;
use super::replay::{cut_log, replay};
use super::{Driver, Summary, folder};
use crate::config::changeable_keys;
use crate::error::Error;

pub(super) fn restore(driver: Driver<'_>) -> Result<(Optimizer, Progress), Error> {
    let Driver { config, folder, .. } = driver;
    Summary::read(folder)?;
    let mut damaged = Vec::new();
    let (mut optimizer, samples, log_bytes) = match newest_checkpoint(driver, &mut damaged)? {
        Some((header, mut optimizer)) => {
            if let Some(difference) = header.identity.difference(&config.identity()) {
                return Err(refusal(folder, &difference));
            }
            // A registered problem is in the user's code, where the config cannot see a change.
            if optimizer.problem() != config.problem() {
                return Err(refusal(
                    folder,
                    "the problem's variables or results have changed",
                ));
            }
            config.attach_plugin(&mut optimizer);
            (optimizer, header.progress, Some(header.log_bytes))
        }
        None => (config.optimizer()?, Vec::new(), None),
    };
    let mut progress = Progress::new(config, samples, optimizer.evaluations());
    let replayed = config
        .output
        .log
        .then(|| replay(driver, &mut optimizer, &mut progress, log_bytes));
    let unused = replayed.transpose()?.flatten();
    if let Some(budget) = config
        .budget()
        .filter(|&budget| budget < optimizer.reported())
    {
        return Err(Error::input(format!(
            "stop.evaluations is {budget}, but the run in {} has already made {}; it counts the whole run",
            folder.display(),
            optimizer.reported()
        )));
    }
    optimizer.set_stop(config.stop()).map_err(Error::input)?;

    // Otherwise the next save would put a damaged checkpoint in the place of a sound one.
    damaged.iter().try_for_each(|path| folder::remove(path))?;
    folder::remove_drafts(folder)?;
    if let Some(unused) = unused {
        cut_log(driver, unused)?;
    }
    Ok((optimizer, progress))
}

/// The error for a change that a resumed run cannot take.
pub(super) fn refusal(folder: &Path, difference: &str) -> Error {
    Error::input(format!(
        "cannot resume {}: {difference}\na resume may change only: {}\nto go on with other settings, \
         start a new run with algorithm.initial set to this one's population.csv",
        folder.display(),
        changeable_keys(),
    ))
}

fn newest_checkpoint(
    driver: Driver<'_>,
    damaged: &mut Vec<PathBuf>,
) -> Result<Option<(Header, Optimizer)>, Error> {
    let Driver {
        config,
        folder,
        runner,
        ..
    } = driver;
    for name in [checkpoint::FILE, checkpoint::PREVIOUS] {
        let path = folder.join(name);
        match checkpoint::load(&path) {
            Ok(state) => {
                if name == checkpoint::PREVIOUS {
                    runner.warn(format!("going on from {}", path.display()));
                }
                return Ok(Some(state));
            }
            Err(Fault::Missing) => {}
            Err(Fault::Damaged(how)) => {
                runner.warn(format!("{} is damaged: {how}", path.display()));
                damaged.push(path);
            }
            Err(Fault::Unusable(why)) => return Err(Error::reading(&path, why)),
        }
    }
    let remedy = if config.output.log {
        "rebuilding the run from its log"
    } else {
        "with no log, the run starts again"
    };
    runner.warn(format!(
        "{} has no checkpoint to go on from; {remedy}",
        folder.display()
    ));
    Ok(None)
}
