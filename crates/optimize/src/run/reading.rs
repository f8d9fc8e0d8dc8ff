//! A run's state for a caller that only reads it.

use std::path::Path;

use emo::{Evaluation, Model, Optimizer, Problem, Variable};

use super::confirm::{self, Choose, Design, Located, Request};
use super::corrections::Corrections;
use super::log::{self, Entry, Lines};
use super::report::Stage;
use super::{Driver, Summary, checkpoint, folder, inspect, model};
use crate::config::Config;
use crate::error::Error;
use crate::runner::Runner;

/// The run in `folder`, live or not, and its summary if it has ended. No file changes.
pub(crate) fn read(runner: &Runner, folder: &Path) -> Result<(Optimizer, Option<Summary>), Error> {
    folder::require_run(folder)?;
    let ended = Summary::read(folder)?;
    let stage = ended.as_ref().map_or(Stage::Watched, |_| Stage::Ended);
    let fault = match runner.load_to_read(&folder.join(folder::CONFIG), &[]) {
        Ok(config) => return Ok((inspect::read(runner, &config, folder, stage)?.0, ended)),
        Err(fault) => fault,
    };
    // The config may need a problem or a plugin that is not here. An ended run's checkpoint has all
    // its results.
    match checkpoint::load(&folder.join(checkpoint::FILE)) {
        Ok((_, optimizer)) if ended.is_some() => {
            if (optimizer.problem().variables().iter()).any(Variable::is_conditional) {
                runner.alert(format!(
                    "inactive variables show their fixed values, since the config does not load: {fault}"
                ));
            }
            Ok((optimizer, ended))
        }
        _ => Err(fault),
    }
}

/// A run, live or not, that is asked about its model.
pub(crate) struct Reading<'a> {
    runner: &'a Runner,
    folder: &'a Path,
    config: Config,
    optimizer: Optimizer,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(runner: &'a Runner, folder: &'a Path) -> Result<Self, Error> {
        folder::require_run(folder)?;
        let stage = Summary::read(folder)?.map_or(Stage::Watched, |_| Stage::Ended);
        let config = runner.load_to_read(&folder.join(folder::CONFIG), &[])?;
        let (optimizer, _) = inspect::read(runner, &config, folder, stage)?;
        Ok(Self {
            config: config.as_stored_in(folder),
            runner,
            folder,
            optimizer,
        })
    }

    pub(crate) fn verdict(&self) -> emo::Verdict {
        self.optimizer.verdict()
    }

    pub(crate) fn model(&self) -> Result<Model, Error> {
        model::of_run(self.folder, &self.config, &self.optimizer)
    }

    /// The design that is `named`, or else the one to `choose` if the run has any.
    pub(crate) fn locate(
        &self,
        named: Option<Design>,
        choose: Choose,
    ) -> Result<Option<Located>, Error> {
        if named.is_none() && self.optimizer.front().is_empty() {
            return Ok(None);
        }
        let (designs, count) = (named.as_slice(), None);
        let driver = Driver::alone(self.runner, &self.config, self.folder);
        Ok(confirm::locate(
            driver,
            &self.optimizer,
            &Request {
                designs,
                count,
                choose,
            },
        )?
        .pop())
    }
}

/// Gives `take` the evaluation of each sound line in the first `length` bytes of
/// the log in `folder`, but for those that have been corrected. An inactive variable is NaN.
///
/// # Errors
/// If the log cannot be read.
pub fn read_log(
    folder: &Path,
    problem: &Problem,
    length: u64,
    mut take: impl FnMut(&Evaluation<'_>),
) -> Result<(), Error> {
    let (mut lines, mut entry) = (Lines::open(folder, 0)?, Entry::default());
    let corrections = Corrections::read(folder, 0)?;
    while let Some((span, line)) = lines.next()?.filter(|(span, _)| span.end <= length) {
        let fields = log::checked_fields(line);
        if fields.is_some_and(|it| entry.read_with_gaps(problem, it).is_some())
            && !corrections.supersede(span.start, entry.id)
        {
            take(&entry.evaluation().with_seconds(entry.seconds));
        }
    }
    Ok(())
}
