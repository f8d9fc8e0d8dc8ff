//! Making a sweep's folder, alone or together with other shards.

use std::fs;
use std::path::{Path, PathBuf};

use super::manifest::{self, Manifest};
use super::{results, status, trace};
use crate::atomic_file;
use crate::error::{Error, Phrase};
use crate::run::folder::{create, is_empty, names, remove};
use crate::run::{self, Lock, StopRequest, lock};

/// Starts a sweep in a folder that is empty or, with `force`, whose sweep is removed.
pub(super) fn claim(folder: &Path, manifest: &Manifest, force: bool) -> Result<Lock, Error> {
    create(folder)?;
    if !force && !is_empty(folder)? {
        return Err(not_empty(folder));
    }
    let lock = Lock::take(folder)?;
    if force {
        clear(folder)?;
    }
    if !publish_first(folder, manifest)? {
        return Err(not_empty(folder));
    }
    StopRequest::withdraw(folder)?;
    Ok(lock)
}

/// Starts a sweep, or joins the same one where another shard has started it. It removes nothing,
/// since that shard may be at work.
pub(super) fn join(
    folder: &Path,
    manifest: &Manifest,
    force: bool,
) -> Result<(Manifest, Lock), Error> {
    create(folder)?;
    // In this order: a shard writes nothing before the manifest, so once any file of its has been
    // seen, the manifest is there.
    if !is_empty(folder)? && !super::is_folder(folder) && !force {
        return Err(not_empty(folder));
    }
    let lock = Lock::share(folder)?;
    if !super::is_folder(folder) {
        publish_first(folder, manifest)?;
    }
    let present = Manifest::read(folder)?;
    if present.config != manifest.config {
        return Err(Error::input(format!(
            "{} holds a sweep with another config; the shards of one sweep need the same config and \
             --set\nchoose ",
            folder.display()
        )).then(Phrase::OtherFolder).then_text(", or remove that folder"));
    }
    StopRequest::withdraw(folder)?;
    Ok((present, lock))
}

/// Writes the manifest unless there is one, and says whether it did.
fn publish_first(folder: &Path, manifest: &Manifest) -> Result<bool, Error> {
    let path = folder.join(manifest::FILE);
    atomic_file::Draft::write(&path, true, |out| manifest.write_to(out))?.publish_unless_present()
}

fn not_empty(folder: &Path) -> Error {
    run::folder::not_empty(folder, "sweep", super::is_folder(folder))
}

/// Removes the files that a sweep writes, and the folders that this leaves empty.
fn clear(folder: &Path) -> Result<(), Error> {
    // The manifest goes last: a kill half-way then leaves a sweep with some runs missing.
    let runs = folder.join(manifest::RUNS);
    for point in subfolders(&runs, |name| {
        name.starts_with(|it: char| it.is_ascii_digit())
    })? {
        for run in subfolders(&point, |name| name.starts_with("seed-"))? {
            run::folder::clear(&run)?;
            for name in [status::FAILURE, trace::FILE, lock::FILE] {
                remove(&run.join(name))?;
            }
            let _ = fs::remove_dir(run);
        }
        let _ = fs::remove_dir(point);
    }
    let _ = fs::remove_dir(runs);
    results::clear(folder, Manifest::read(folder).ok().as_ref())?;
    remove(&folder.join(manifest::FILE))
}

fn subfolders(folder: &Path, is_ours: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>, Error> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let ours = names(folder)?.into_iter().filter(|name| is_ours(name));
    Ok(ours
        .map(|name| folder.join(name))
        .filter(|path| path.is_dir())
        .collect())
}
