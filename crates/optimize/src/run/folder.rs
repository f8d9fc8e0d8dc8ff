//! A run's folder: choosing it, claiming it, and knowing which of its files are the run's.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::lock::{FILE as LOCK, Lock};
use super::{
    RunStatus, asked, changes, checkpoint, heartbeat, jobs, log, members, progress, replaced,
    report, stop_request, summary, work,
};
use crate::atomic_file;
use crate::config::{Start, TrueFront};
use crate::error::{Error, Phrase};
use crate::evaluate::program;
use crate::file_system::{read_only, sharing};
pub(crate) use crate::stored::CONFIG;

/// `out`, or else a new folder `results/<name>`, `results/<name>-2` and so on.
pub(crate) fn choose(name: &str, out: Option<&Path>) -> Result<PathBuf, Error> {
    if let Some(out) = out {
        return Ok(out.to_owned());
    }
    let results = Path::new("results");
    create(results)?;
    Ok(create_numbered(results, name)?.0)
}

/// Creates the first of `<name>`, `<name>-2` and so on that `parent` lacks, and gives its number too.
pub(super) fn create_numbered(parent: &Path, name: &str) -> Result<(PathBuf, u64), Error> {
    let (mut folder, mut number) = (parent.join(name), 1);
    // Creating it is the claim, so that two commands started together get different folders.
    while let Err(cause) = fs::create_dir(&folder) {
        if cause.kind() != io::ErrorKind::AlreadyExists {
            return Err(Error::writing(&folder, cause));
        }
        number += 1;
        folder = parent.join(format!("{name}-{number}"));
    }
    Ok((folder, number))
}

pub(crate) fn create(folder: &Path) -> Result<(), Error> {
    if folder.exists() && !folder.is_dir() {
        let folder = folder.display();
        return Err(Error::input(format!("{folder} is a file, not a folder")));
    }
    fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, cause))
}

/// Refuses a folder whose `config.toml` is the user's own `source`, which the run's would replace.
pub(crate) fn spare_source(folder: &Path, source: &Path) -> Result<(), Error> {
    let is_same = matches!(
        (folder.join(CONFIG).canonicalize(), source.canonicalize()),
        (Ok(target), Ok(source)) if target == source
    );
    if is_same && !folder.join(checkpoint::FILE).exists() {
        let source = source.display();
        let fault = format!("the run would replace {source} with its own copy: choose ");
        return Err(Error::input(fault).then(Phrase::OtherFolder));
    }
    Ok(())
}

/// Creates and locks the folder of a new run. With `force` it may hold files, and a run's are
/// set aside.
pub(super) fn claim(folder: &Path, force: bool) -> Result<Lock, Error> {
    create(folder)?;
    // A folder of the user's that is refused should not be left with a lock file.
    if !force && !folder.join(LOCK).exists() {
        require_empty(folder)?;
    }
    let lock = Lock::take(folder)?;
    if !force {
        require_empty(folder)?;
    }
    remove_drafts(folder)?;
    for name in [heartbeat::FILE, stop_request::FILE] {
        remove(&folder.join(name))?;
    }
    jobs::cancel(folder);
    replaced::set_aside(folder, || RunStatus::has_result(folder), own_paths)?;
    Ok(lock)
}

pub(crate) fn is_empty(folder: &Path) -> Result<bool, Error> {
    Ok(names(folder)?.iter().all(|name| {
        [LOCK, heartbeat::FILE, stop_request::FILE].contains(&&**name)
            || atomic_file::is_draft(name)
    }))
}

fn require_empty(folder: &Path) -> Result<(), Error> {
    if is_empty(folder)? {
        return Ok(());
    }
    let is_resumable = folder.join(checkpoint::FILE).exists();
    Err(not_empty(folder, "run", is_resumable))
}

/// The error for a folder that has files already, and cannot take a new "run" or "sweep".
pub(crate) fn not_empty(folder: &Path, noun: &str, is_resumable: bool) -> Error {
    let error = Error::input(format!("{} is not empty: choose ", folder.display()))
        .then(Phrase::OtherFolder)
        .then_text(format!(", or replace a {noun}'s files in it with "))
        .then(Phrase::Force);
    if !is_resumable {
        return error;
    }
    error
        .then_text(format!("\nto continue the {noun} in it: "))
        .then(Phrase::Resume(folder.into()))
}

/// Whether `folder` has a checkpoint or a log.
pub(super) fn has_state(folder: &Path) -> bool {
    let names = [checkpoint::FILE, checkpoint::PREVIOUS, log::FILE];
    names.iter().any(|name| folder.join(name).exists())
}

/// Checks that a run has been started in `folder`.
pub(crate) fn require_run(folder: &Path) -> Result<(), Error> {
    let has = |name: &str| folder.join(name).exists();
    let lack = if folder.is_file() {
        "it is a file; name the folder of the run's results"
    } else if !folder.is_dir() {
        "there is no such folder"
    } else if !has(CONFIG) {
        "it has no config.toml"
    } else if !(has(LOCK) || has_state(folder) || has(summary::FILE)) {
        "it has neither a checkpoint nor a log"
    } else {
        return Ok(());
    };
    let fault = format!("{} is not the folder of a run: {lack}", folder.display());
    Err(Error::input(fault))
}

/// Removes the files that a run writes, and no others.
pub(super) fn clear(folder: &Path) -> Result<(), Error> {
    remove_all(folder, &own_paths(folder)?)
}

/// The files and folders in `folder` that a run has written, in the order in which to remove them.
pub(crate) fn own_paths(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    // The summary and the config go next: a kill half-way must not leave what looks like a run.
    let own = [
        summary::FILE,
        CONFIG,
        checkpoint::FILE,
        checkpoint::PREVIOUS,
        log::FILE,
        log::SET_ASIDE,
        asked::FILE,
        changes::FILE,
        members::ARCHIVE,
        members::FRONT,
        members::POPULATION,
        progress::FILE,
        Start::FILE,
        TrueFront::FILE,
        program::STDERR_LOG,
        heartbeat::FILE,
        stop_request::FILE,
    ];
    let present = names(folder)?;
    let own = own.into_iter().chain(report::FILES);
    // A folder by such a name is not the run's.
    let own = own.filter(|name| present.iter().any(|it| it == name) && !folder.join(name).is_dir());
    let drafts = present.iter().filter(|name| atomic_file::is_draft(name));
    let drafts = drafts.map(String::as_str);
    let mut paths = work::folders(folder)?;
    paths.extend(Start::copies_in(folder));
    paths.extend(own.chain(drafts).map(|name| folder.join(name)));
    Ok(paths)
}

/// Removes `paths`, and the folders inside `folder` that this leaves empty.
pub(super) fn remove_all(folder: &Path, paths: &[PathBuf]) -> Result<(), Error> {
    for path in paths {
        match path.symlink_metadata().is_ok_and(|it| it.is_dir()) {
            true => read_only::remove_folder(path).map_err(|cause| Error::writing(path, cause))?,
            false => remove(path)?,
        }
        remove_empty_parents(folder, path);
    }
    Ok(())
}

pub(super) fn remove_empty_parents(folder: &Path, path: &Path) {
    let mut parents = path.ancestors().skip(1).take_while(|&it| it != folder);
    let _ = parents.try_for_each(fs::remove_dir);
}

/// Removes what a killed run was in the middle of writing.
pub(super) fn remove_drafts(folder: &Path) -> Result<(), Error> {
    let names = names(folder)?;
    let mut drafts = names.iter().filter(|name| atomic_file::is_draft(name));
    drafts.try_for_each(|name| remove(&folder.join(name)))
}

/// Removes a file if it is there.
pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    match sharing::when_free(|| fs::remove_file(path)) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(path, cause)),
        _ => Ok(()),
    }
}

pub(crate) fn names(folder: &Path) -> Result<Vec<String>, Error> {
    let name =
        |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
    fs::read_dir(folder)
        .and_then(|entries| entries.map(name).collect())
        .map_err(|cause| Error::reading(folder, cause))
}
