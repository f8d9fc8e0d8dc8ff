//! What `check` and `evaluate` have in place of a run: a temporary folder, and numbers of their own.

use std::path::Path;

use tempfile::TempDir;

use crate::config::{Config, Source};
use crate::error::Error;
use crate::evaluate::files::{Keep, work};
use crate::held_folder::HeldFolder;
use crate::runner::Runner;

/// The id of `check`'s evaluation; `evaluate` adds the row's number. No run of a program gets this
/// far, and it still fits a program's 32-bit integer.
pub(super) const FIRST_ID: u64 = 1_000_000_000;

/// The folder that a program gets as `NDLU_RUN`. It is removed when this is dropped, unless work
/// folders are left in it for the user.
pub(super) struct Scratch<'a> {
    runner: &'a Runner,
    /// Only a program needs one.
    folder: Option<TempDir>,
    keep: Keep,
}

impl<'a> Scratch<'a> {
    pub(super) fn new(runner: &'a Runner, config: &Config) -> Result<Self, Error> {
        let is_needed = matches!(config.source, Source::Program(_));
        let create = || tempfile::Builder::new().prefix("ndlu-").tempdir();
        let folder = is_needed.then(create).transpose();
        Ok(Self {
            runner,
            folder: folder.map_err(|cause| Error::writing(&std::env::temp_dir(), cause))?,
            keep: config.files().map_or(Keep::None, |files| files.keep),
        })
    }

    pub(super) fn folder(&self) -> HeldFolder {
        HeldFolder::new(self.folder.as_ref().map_or(Path::new(""), TempDir::path))
    }

    /// Removes a finished evaluation's folder, unless `problem.keep` asks for it. There is no
    /// archive here, so `"front"` keeps only failures.
    pub(super) fn tidy(&self, id: u64, has_failed: bool) {
        let stays = self.keep == Keep::All || (self.keep == Keep::Front && has_failed);
        if let Some(folder) = self.folder.as_ref().filter(|_| !stays) {
            // What is left is reported at the end.
            let _ = work::remove(folder.path(), id);
        }
    }
}

impl Drop for Scratch<'_> {
    fn drop(&mut self) {
        let has_work = |folder: &mut TempDir| {
            self.keep != Keep::None && work::ids(folder.path()).is_ok_and(|ids| !ids.is_empty())
        };
        if let Some(folder) = self.folder.take_if(has_work) {
            let work = folder.keep().join(work::FOLDER);
            (self.runner).note(format!("work folders are kept in {}", work.display()));
        }
    }
}
