//! One evaluation under `protocol = "files"`: make its folder, run the program there, read the results.

use std::path::Path;
use std::time::Duration;

use emo::Job;

use super::blame::{self, Blame, Setback};
use super::exchange::{self, Trouble};
use super::stderr::Tail;
use super::watch::Watch;
use super::{Program, system};
use crate::evaluate::files::{self, Files, InnerPath, Keep, work};
use crate::wording::excerpt;

impl Program {
    pub(super) fn simulate(
        &self,
        files: &Files,
        job: &Job<'_>,
        results: &mut [f64],
    ) -> Result<(), Setback> {
        let outcome = (self.run_in_folder(files, job))
            .and_then(|()| self.read_results(files, job, results))
            .map_err(|trouble| {
                self.setback(job, trouble, |it| self.explain_in_folder(it, files, job))
            });
        let is_void = |it: &Setback| matches!(it.blame, Blame::Run | Blame::Shortage);
        if outcome.as_ref().is_err_and(is_void) && self.require_folder().is_ok() {
            // If this fails, the folder is emptied when the point is evaluated again.
            let _ = work::remove(self.run_folder(), job.id());
        }
        outcome
    }

    pub(super) fn write_inputs(&self, files: &Files, job: &Job<'_>) -> Result<(), Trouble> {
        self.require_folder()?;
        let folder = work::folder(self.run_folder(), job.id());
        let prepared = work::create_empty(self.run_folder(), job.id())
            .map_err(|cause| format!("cannot make {} afresh: {cause}", folder.display()))
            .and_then(|()| (files.inputs).write(&folder, &self.command.values_of(job)));
        // The other workers must hear of a full disk before this folder's room is freed.
        prepared.map_err(|fault| {
            let full_disk = self.disk.require_room(Duration::ZERO).err();
            Trouble::Unfit(full_disk.unwrap_or(fault))
        })
    }

    fn run_in_folder(&self, files: &Files, job: &Job<'_>) -> Result<(), Trouble> {
        self.write_inputs(files, job)?;
        let watch = Watch::start(self);
        watch.tick()?;
        let ended = (self.start(job)).and_then(|mut it| exchange::success(&mut it, &watch));
        self.require_folder()?;
        if !matches!(ended, Err(Trouble::Interrupted)) {
            (self.disk.require_room(watch.elapsed())).map_err(Trouble::Unfit)?;
            require_uncut(files, &work::folder(self.run_folder(), job.id()))?;
        }
        ended.map(drop)
    }

    pub(super) fn read_results(
        &self,
        files: &Files,
        job: &Job<'_>,
        results: &mut [f64],
    ) -> Result<(), Trouble> {
        let folder = work::folder(self.run_folder(), job.id());
        blame::require_no_full_disk(&Tail::of_file(&folder.join(files::STDERR_LOG)))?;
        if let Some(cause) = files.reported_failure(&folder) {
            return Err(Trouble::Declined(cause));
        }
        let sightings = files::read_results(&files.readings, &folder);
        for (index, (sighting, result)) in sightings.into_iter().zip(results).enumerate() {
            *result = match sighting {
                Ok((value, _)) => value,
                Err(_) if index >= self.command.wanted.required() => f64::NAN,
                Err(cause) => return Err(Trouble::Unreadable(cause)),
            };
        }
        Ok(())
    }

    pub(super) fn explain_in_folder(
        &self,
        trouble: Trouble,
        files: &Files,
        job: &Job<'_>,
    ) -> String {
        if trouble.blame() == Blame::Run {
            return trouble.describe(&self.command);
        }
        let folder = work::folder(self.run_folder(), job.id());
        let mut cause = trouble.describe(&self.command);
        cause += &format!("\nits folder is {}", folder.display());
        if files.keep == Keep::None {
            cause += ", which problem.keep = \"none\" removes";
        }
        if let Some(name) = self.argument_left_behind(job) {
            let name = excerpt(&name);
            cause += &format!(
                "\n{name} is not in that folder; to put it there, list it in problem.copy"
            );
        }
        // Many simulators print their errors on standard output.
        let streams = [("error", files::STDERR_LOG), ("output", files::STDOUT_LOG)];
        let end_of = |(stream, file)| Some((stream, Tail::of_file(&folder.join(file)).end()?));
        if let Some((stream, end)) = streams.into_iter().find_map(end_of) {
            cause += &format!("\nthe end of its standard {stream}:\n{end}");
        }
        cause
    }

    /// An argument that names a file beside the config, which the evaluation's folder does not have.
    fn argument_left_behind(&self, job: &Job<'_>) -> Option<String> {
        let folder = work::folder(self.run_folder(), job.id());
        let is_left_behind = |name: &String| {
            InnerPath::new(name).is_ok()
                && self.command.folder.join(name).is_file()
                && !folder.join(name).exists()
        };
        let arguments = self.command.arguments_for(job);
        arguments.into_iter().skip(1).find(is_left_behind)
    }
}

/// A limit on the size of files cuts an output off as a full disk does.
pub(super) fn require_uncut(files: &Files, folder: &Path) -> Result<(), Trouble> {
    let Some(limit) = system::largest_file() else {
        return Ok(());
    };
    let size = |file: &InnerPath| folder.join(file.as_path()).metadata().map(|it| it.len());
    let is_cut = |file: &InnerPath| size(file).is_ok_and(|size| size >= limit);
    (files.outputs().into_iter().find(is_cut)).map_or(Ok(()), |file| {
        Err(Trouble::Unfit(format!(
            "the simulator's {file} was cut off at {limit} bytes, the limit that `ulimit -f` shows; \
             the evaluation does not count"
        )))
    })
}
