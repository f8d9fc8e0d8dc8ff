//! `work/` in a run's folder: one folder for each evaluation, named by its id.
//!
//! Only folders with such a name count as the run's. Nothing else in `work/` is ever removed, and
//! no link inside an evaluation's folder is followed.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::file_system::read_only;

pub(crate) const FOLDER: &str = "work";
/// In the folder of a failed evaluation, with the cause.
pub(crate) const FAILURE: &str = "ndlu-failure.txt";
/// In the folder of a job, which someone else starts: the script to run, and what that leaves when
/// the command has ended.
pub(crate) const SCRIPT: &str = "ndlu-job.sh";
pub(crate) const EXIT: &str = "ndlu-exit.txt";

pub(crate) fn folder(run: &Path, id: u64) -> PathBuf {
    run.join(FOLDER).join(id.to_string())
}

/// The ids that have a folder, in order.
pub(crate) fn ids(run: &Path) -> io::Result<Vec<u64>> {
    let work = run.join(FOLDER);
    if !work.is_dir() {
        return Ok(Vec::new());
    }
    let mut ids = Vec::new();
    for entry in fs::read_dir(work)? {
        let entry = entry?;
        let name = entry.file_name();
        if let Some(id) = name.to_str().and_then(|it| it.parse::<u64>().ok())
            && name == *id.to_string()
            && entry.file_type().is_ok_and(|it| it.is_dir())
        {
            ids.push(id);
        }
    }
    ids.sort_unstable();
    Ok(ids)
}

/// Makes the evaluation's folder, with nothing left in it of an earlier attempt.
pub(crate) fn create_empty(run: &Path, id: u64) -> io::Result<()> {
    remove(run, id)?;
    fs::create_dir_all(run.join(FOLDER))?;
    fs::create_dir(folder(run, id))
}

/// Removes the evaluation's folder, if it has one.
pub(crate) fn remove(run: &Path, id: u64) -> io::Result<()> {
    let folder = folder(run, id);
    match folder.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => read_only::remove_folder(&folder),
        _ => Ok(()),
    }
}

/// Writes the cause of a failure into the evaluation's folder.
pub(crate) fn mark_as_failed(run: &Path, id: u64, cause: &str) -> io::Result<()> {
    let folder = folder(run, id);
    read_only::overcoming(&folder, || {
        fs::write(folder.join(FAILURE), format!("{cause}\n"))
    })
}

/// Whether the evaluation's folder is that of a job which has not been found to fail.
pub(crate) fn has_job(run: &Path, id: u64) -> bool {
    let folder = folder(run, id);
    folder.join(SCRIPT).exists() && !folder.join(FAILURE).exists()
}
