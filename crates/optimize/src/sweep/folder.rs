//! Making a sweep's folder, alone or together with other shards.

use std::path::{Path, PathBuf};

use super::manifest::{self, Manifest};
use super::{Sweep, outside, results, status, trace};
use crate::atomic_file;
use crate::error::{Error, Phrase};
use crate::run::folder::{create, is_empty, names};
use crate::run::{self, Lock, StopRequest, lock, replaced};

/// Starts a sweep in a folder that is empty or, with `force`, whose sweep is set aside.
pub(super) fn claim(folder: &Path, manifest: &Manifest, force: bool) -> Result<Lock, Error> {
    create(folder)?;
    if !force && !is_empty(folder)? {
        return Err(not_empty(folder));
    }
    let lock = Lock::take(folder)?;
    if force {
        set_aside(folder)?;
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
    let is_resumable = super::is_folder(folder);
    let error = run::folder::not_empty(folder, "sweep", is_resumable);
    match is_resumable {
        true => error.then_text("\nthe command's --config FILE adds seeds, settings and problems"),
        false => error,
    }
}

/// The tables and plots are only removed, since they follow from the runs.
fn set_aside(folder: &Path) -> Result<(), Error> {
    results::clear(folder)?;
    let has_result = || Sweep::open(folder).is_ok_and(|it| it.has_result());
    replaced::set_aside(folder, has_result, own_paths)
}

/// If the sweep that `--force` has set aside is still there, removes it now that the new one has a
/// result, or else puts it back. `outcome` is how the new one has ended.
pub(super) fn settle_replacement(sweep: &Sweep, outcome: Result<(), Error>) -> Result<(), Error> {
    let folder = sweep.folder();
    if !replaced::is_waiting(folder) {
        return outcome;
    }
    let cause = match outcome {
        Err(cause) if !sweep.has_result() => cause,
        outcome => {
            replaced::discard(folder);
            return outcome;
        }
    };
    results::clear(folder)?;
    let error = replaced::put_back(folder, &own_paths(folder)?, "sweep", cause);
    // Restores the earlier sweep's tables. If that fails, `optimize report` will say why.
    let _ = Sweep::open(folder).and_then(|earlier| earlier.report());
    Err(error)
}

/// The manifest is last: a kill while they are removed then leaves a sweep with some runs missing.
fn own_paths(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut paths = Vec::new();
    let is_point = |name: &str| name.starts_with(|it: char| it.is_ascii_digit());
    for point in subfolders(&folder.join(manifest::RUNS), is_point)? {
        for run in subfolders(&point, |name| name.starts_with("seed-"))? {
            paths.extend(run::folder::own_paths(&run)?);
            paths.extend([status::FAILURE, trace::FILE, lock::FILE].map(|name| run.join(name)));
        }
    }
    paths.extend([outside::FILE, manifest::FILE].map(|name| folder.join(name)));
    paths.retain(|path| path.exists());
    Ok(paths)
}

fn subfolders(folder: &Path, is_ours: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>, Error> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let ours = names(folder)?.into_iter().filter(|name| is_ours(name));
    let paths = ours.map(|name| folder.join(name));
    Ok(paths.filter(|path| path.is_dir()).collect())
}
