//! Which of a run's work folders stay, under `protocol = "files"`.
//!
//! At the end of a run, that follows from the archive and from the folders themselves. So a resume
//! after any kill leaves the same ones as an unbroken run.
//!
//! Under noise any design may come back to the archive, even after a resume or a confirmation. So each
//! keeps the folder that its id names, and only its repeats lose theirs.
//!
//! With scenarios a design has a folder for each. The search may yet finish any design that lacks one, so
//! those stay too.
//!
//! With tolerances any design that works as drawn may yet prove reliable, and keeps its folders. Parts lose theirs.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use emo::{Evaluation, Optimizer};

use super::logged_designs::{LoggedDesign, LoggedDesigns, successes};
use super::{Driver, catch_up, folder};
use crate::config::Config;
use crate::error::{Error, Phrase};
use crate::evaluate::files::{Keep, work};

/// Listing the archive after every evaluation would slow a quick simulator.
const PERIOD: Duration = Duration::from_secs(1);

/// Removes the folders that `problem.keep` does not ask for, as the run goes.
pub(super) struct Keeper<'a> {
    driver: Driver<'a>,
    keep: Keep,
    /// The ids whose results have come since this start or resume, or with scenarios at any time, and may still be held for their turn.
    reported: BTreeSet<u64>,
    /// The ids whose results have been used. Each loses its folder once the archive lacks it.
    used: BTreeSet<u64>,
    /// The ids that repeat a design.
    repeats: BTreeSet<u64>,
    /// At the end, the failed ids whose retries are left with a scheduler.
    retries_out: BTreeSet<u64>,
    /// Only with scenarios or tolerances.
    designs: Option<LoggedDesigns>,
    /// When folders were last removed, and after how many evaluations.
    last_pruning: Option<(Instant, u64)>,
    has_warned: bool,
}

impl<'a> Keeper<'a> {
    /// `None` if the run has no work folders.
    pub(super) fn new(driver: Driver<'a>) -> Option<Self> {
        let (config, keep) = (driver.config, driver.config.files()?.keep);
        // If the log cannot be read, some folders stay that need not.
        let read = || LoggedDesigns::read(driver.folder, config).unwrap_or_default();
        let designs = (keep == Keep::Front && config.problem().is_compound()).then(read);
        let logged = designs.iter().flat_map(LoggedDesigns::iter);
        Some(Self {
            driver,
            keep,
            reported: successes(logged),
            designs,
            used: BTreeSet::new(),
            repeats: BTreeSet::new(),
            retries_out: BTreeSet::new(),
            last_pruning: None,
            has_warned: false,
        })
    }

    /// Marks a failure's folder, by writing the cause into it. Call it before the log has the row.
    pub(super) fn mark_if_failed(&self, evaluation: &Evaluation<'_>) {
        if let Err(cause) = evaluation.outcome() {
            // The log has the cause too, and reports a full disk.
            let _ = work::mark_as_failed(self.driver.folder, evaluation.id(), cause);
        }
    }

    /// Notes that the optimizer is about to be told this result.
    pub(super) fn note_result(&mut self, evaluation: &Evaluation<'_>) {
        let id = evaluation.id();
        if self.keep != Keep::All {
            self.reported.insert(id);
            self.repeats
                .extend((evaluation.design() != id).then_some(id));
        }
        if let Some(designs) = &mut self.designs {
            designs.add(self.driver.config.problem(), evaluation);
        }
    }

    pub(super) fn prune_if_due(&mut self, optimizer: &Optimizer) {
        let is_due = |(time, evaluations): (Instant, u64)| {
            evaluations != optimizer.evaluations() && time.elapsed() >= PERIOD
        };
        if self.last_pruning.is_none_or(is_due) {
            self.prune(optimizer);
        }
    }

    /// Also removes what a killed run or another `problem.keep` left. No worker may be running.
    pub(super) fn finish(&mut self, optimizer: &Optimizer) {
        let retries = self.driver.retries_out().unwrap_or_default();
        self.retries_out = retries.iter().map(|it| it.id).collect();
        if self.designs.is_some() {
            // Only a folder that the log knows can be told from one of a design in the archive.
            let _ = catch_up::each_row(self.driver.folder, self.driver.config, |row| {
                self.reported.insert(row.id);
            });
            return self.prune(optimizer);
        }
        // Any of those folders could be that of a held result, which may yet join the archive.
        if held(optimizer) == 0 {
            (self.used).extend(work::ids(self.driver.folder).unwrap_or_default());
        }
        if optimizer.is_noisy() == Some(true) {
            // If the log cannot be read, some folders stay that need not.
            let _ = catch_up::each_row(self.driver.folder, self.driver.config, |row| {
                let is_repeat =
                    (optimizer.design_of(&row.variables)).is_some_and(|it| it != row.id);
                self.repeats.extend(is_repeat.then_some(row.id));
            });
        }
        self.prune(optimizer);
    }

    fn prune(&mut self, optimizer: &Optimizer) {
        // Held results are used in the order of their ids, so they are the highest that have come.
        while self.reported.len() > held(optimizer) {
            self.used.extend(self.reported.pop_first());
        }
        let wanted = match self.keep {
            Keep::All => return,
            Keep::Front if let Some(designs) = &self.designs => {
                &self.used & &self.wanted_of(designs, optimizer)
            }
            Keep::Front if optimizer.is_noisy() != Some(false) => &self.used - &self.repeats,
            Keep::Front => optimizer
                .archive()
                .iter()
                .filter_map(|it| it.id())
                .collect(),
            Keep::None => BTreeSet::new(),
        };
        let used = std::mem::replace(&mut self.used, wanted);
        for &id in used.difference(&self.used) {
            let folder = work::folder(self.driver.folder, id);
            let is_out = self.retries_out.contains(&id)
                || !optimizer.is_told(id) && work::has_job(self.driver.folder, id);
            let stays = is_out || self.keep == Keep::Front && folder.join(work::FAILURE).exists();
            if !stays
                && let Err(cause) = work::remove(self.driver.folder, id)
                && !std::mem::replace(&mut self.has_warned, true)
            {
                let folder = folder.display();
                (self.driver.runner).warn(format!("cannot remove {folder}: {cause}"));
            }
        }
        self.last_pruning = Some((Instant::now(), optimizer.evaluations()));
    }

    /// The folders of the designs that are in the archive, or may yet come there.
    fn wanted_of(&self, designs: &LoggedDesigns, optimizer: &Optimizer) -> BTreeSet<u64> {
        let (problem, is_exact) = (optimizer.problem(), optimizer.is_noisy() == Some(false));
        let is_open = |it: &&LoggedDesign| {
            !is_exact
                || !it.is_finished()
                || (problem.has_tolerances() && problem.violation(&it.combined(problem)) == 0.0)
                || it
                    .about
                    .successes
                    .iter()
                    .any(|id| self.reported.contains(id))
        };
        // With noise or tolerances the archive is slow to estimate, and all its designs are open anyway.
        let archive = if is_exact && !problem.has_tolerances() {
            optimizer.archive()
        } else {
            Vec::new()
        };
        let archived = archive.iter().filter_map(|it| designs.get(it.variables()));
        successes(designs.iter().filter(is_open).chain(archived))
    }
}

/// How many results wait for that of an earlier evaluation.
fn held(optimizer: &Optimizer) -> usize {
    (optimizer.reported() - optimizer.evaluations()) as usize
}

/// Checks that a new run in `run` would neither remove someone else's folders nor copy its own.
pub(super) fn require_room(config: &Config, run: &Path) -> Result<(), Error> {
    let Some(files) = config.files() else {
        return Ok(());
    };
    let work = run.join(work::FOLDER);
    let ids = work::ids(run).map_err(|cause| Error::reading(&work, cause))?;
    let fault = if let Some(&id) = ids.first() {
        let folder = work::folder(run, id).display().to_string();
        format!("{folder} is in the way of this run's work folders, and no run made it")
    } else if let Some(copied) = files.inputs.copy_around(run) {
        let run = run.display();
        format!("{run} is inside {copied}, which problem.copy copies for each evaluation")
    } else {
        return Ok(());
    };
    Err(Error::input(fault + ": choose ").then(Phrase::OtherFolder))
}

/// The work folders of the run in `run`, if that has any. Its other files tell, so they must be
/// removed after these.
pub(super) fn folders(run: &Path) -> Result<Vec<PathBuf>, Error> {
    let work = run.join(work::FOLDER);
    if !work.is_dir() || !has_run_a_simulator(run) {
        return Ok(Vec::new());
    }
    let ids = work::ids(run).map_err(|cause| Error::reading(&work, cause))?;
    // This fails unless it is empty.
    let _ = fs::remove_dir(work);
    Ok(ids.into_iter().map(|id| work::folder(run, id)).collect())
}

fn has_run_a_simulator(run: &Path) -> bool {
    // The config is not loaded, since its templates may have gone.
    let protocol = || {
        let text = fs::read_to_string(run.join(folder::CONFIG)).ok()?;
        let config: toml::Table = text.parse().ok()?;
        Some(config.get("problem")?.get("protocol")?.as_str()?.to_owned())
    };
    folder::has_state(run) && protocol().is_some_and(|it| it == "files")
}
