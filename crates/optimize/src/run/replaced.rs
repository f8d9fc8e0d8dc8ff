//! `--force`: the earlier run or sweep is only set aside, until the new one has a result.
//!
//! Its files wait in a folder of their own. They go back if the new one ends without a result, and
//! after a kill they are still there, as a whole run.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::{Driver, Finished, RunStatus, folder, jobs};
use crate::error::{Error, ErrorKind};
use crate::file_system::{read_only, sharing};

pub(crate) const FOLDER: &str = "ndlu-replaced";
/// Its name while files move in or out, so that a kill never leaves half a run under the other.
const MOVING: &str = ".ndlu-replacing";
const DISCARDED: &str = ".ndlu-discarded";

/// Whether `folder` has an earlier run set aside.
pub(crate) fn is_waiting(folder: &Path) -> bool {
    folder.join(FOLDER).is_dir()
}

/// Makes room in `folder`. `own` lists the files and folders of the run that is there.
pub(crate) fn set_aside(
    folder: &Path,
    has_result: impl FnOnce() -> bool,
    own: fn(&Path) -> Result<Vec<PathBuf>, Error>,
) -> Result<(), Error> {
    recover(folder)?;
    // After a kill there may be two, of which the later is kept if it has a result.
    if is_waiting(folder) && !has_result() {
        return folder::remove_all(folder, &own(folder)?);
    }
    discard(folder);
    let moving = folder.join(MOVING);
    for path in own(folder)? {
        let target = moving.join(path.strip_prefix(folder).expect("it is listed from there"));
        let moved = (target.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| read_only::overcoming(&path, || rename(&path, &target)));
        if let Err(cause) = moved {
            return recover(folder).and(Err(Error::writing(&path, cause)));
        }
        folder::remove_empty_parents(folder, &path);
    }
    match moving.exists() {
        true => rename(&moving, &folder.join(FOLDER)).map_err(|it| Error::writing(folder, it)),
        false => Ok(()),
    }
}

/// Moves back the files of a run that was being moved when an error or a kill came.
pub(crate) fn recover(folder: &Path) -> Result<(), Error> {
    let moving = folder.join(MOVING);
    match moving.exists() {
        true => merge(&moving, folder).map_err(|cause| Error::writing(&moving, cause)),
        false => Ok(()),
    }
}

/// Removes the new run's `own` files and puts the earlier one back. `cause` is why the new one has
/// ended, and `noun` is "run" or "sweep".
pub(crate) fn put_back(folder: &Path, own: &[PathBuf], noun: &str, cause: Error) -> Error {
    let (waiting, moving) = (folder.join(FOLDER), folder.join(MOVING));
    let moved = folder::remove_all(folder, own).and_then(|()| {
        (rename(&waiting, &moving).and_then(|()| merge(&moving, folder)))
            .map_err(|cause| Error::writing(folder, cause))
    });
    let shown = folder.display();
    cause.then_text(match moved {
        Ok(()) => format!(
            "\nthe new {noun} has no result, so its files are removed, and {shown} holds the \
             earlier one again"
        ),
        Err(fault) => format!(
            "\n{fault}\nthe earlier {noun}'s files are in {}",
            if waiting.exists() { waiting } else { moving }.display()
        ),
    })
}

/// Removes the earlier run, now that the new one has a result. What cannot be removed only takes room.
pub(crate) fn discard(folder: &Path) {
    let discarded = folder.join(DISCARDED);
    if is_waiting(folder) {
        let _ = read_only::remove_folder(&discarded);
        let _ = rename(&folder.join(FOLDER), &discarded);
        let _ = read_only::remove_folder(&discarded);
    }
}

impl Driver<'_> {
    /// Puts back the run that `--force` has set aside, if this one has ended without a result.
    pub(super) fn settle_replacement(
        self,
        outcome: Result<Finished, Error>,
    ) -> Result<Finished, Error> {
        if !is_waiting(self.folder) {
            return outcome;
        }
        let cause = match outcome {
            Err(error) if error.kind() == ErrorKind::Busy => return Err(error),
            outcome if RunStatus::has_result(self.folder) => {
                discard(self.folder);
                return outcome;
            }
            // Its jobs may yet give one, so both runs stay, as after a kill.
            Err(_) if jobs::has_any(self.folder) => return outcome,
            Ok(ref it) if it.summary.is_interrupted() && jobs::has_any(self.folder) => {
                return outcome;
            }
            Err(error) => error,
            Ok(it) if it.summary.is_interrupted() => Error::interrupted("interrupted"),
            Ok(finished) => match finished.optimizer.last_failure() {
                Some(cause) => {
                    Error::failed(format!("all its evaluations failed; the last one: {cause}"))
                }
                // Its starting rows have left nothing to evaluate.
                None => {
                    discard(self.folder);
                    return Ok(finished);
                }
            },
        };
        let own = folder::own_paths(self.folder)?;
        Err(put_back(self.folder, &own, "run", cause))
    }
}

/// Moves all in `source` into `target`, whose folders may hold files of the user's.
fn merge(source: &Path, target: &Path) -> io::Result<()> {
    for entry in fs::read_dir(source)?.collect::<io::Result<Vec<_>>>()? {
        let target = target.join(entry.file_name());
        match target.is_dir() {
            true => merge(&entry.path(), &target)?,
            false => rename(&entry.path(), &target)?,
        }
    }
    fs::remove_dir(source)
}

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    sharing::when_free(|| fs::rename(from, to))
}
