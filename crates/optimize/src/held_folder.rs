//! Knowing whether a path still leads to the folder that it led to at first.
//!
//! A user may move or delete a live run's folder, and start another run under its name. The first
//! run must then write nothing more by that name.

use std::fs::File;
use std::path::{self, Path, PathBuf};

use crate::error::Error;

#[derive(Debug)]
pub(crate) struct HeldFolder {
    name: PathBuf,
    path: PathBuf,
    /// While it is open, no new folder gets this one's number. Not every system opens folders.
    handle: Option<File>,
}

impl HeldFolder {
    pub(crate) fn new(folder: &Path) -> Self {
        Self {
            name: folder.to_owned(),
            path: path::absolute(folder).unwrap_or_else(|_| folder.to_owned()),
            handle: File::open(folder).ok(),
        }
    }

    /// The absolute path, since a user's function may change the working directory.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_in_place(&self) -> bool {
        (self.handle.as_ref()).is_none_or(|handle| leads_to(&self.path, handle))
    }

    pub(crate) fn require_in_place(&self) -> Result<(), Error> {
        if self.is_in_place() {
            return Ok(());
        }
        let name = self.name.display();
        Err(Error::failed(match self.new_place() {
            Some(place) => format!("{name} was moved to {} while in use", place.display()),
            None => format!("{name} was moved or deleted while in use"),
        }))
    }

    /// Where the folder has been moved to, if the system tells.
    pub(crate) fn new_place(&self) -> Option<PathBuf> {
        let handle = self.handle.as_ref()?;
        path_of(handle).filter(|path| !self.is_in_place() && leads_to(path, handle))
    }
}

#[cfg(unix)]
fn leads_to(path: &Path, handle: &File) -> bool {
    use std::io::ErrorKind::{NotADirectory, NotFound, StaleNetworkFileHandle};
    use std::os::unix::fs::MetadataExt;

    let identity = |it: std::fs::Metadata| (it.dev(), it.ino());
    match (
        path.metadata().map(identity),
        handle.metadata().map(identity),
    ) {
        (Ok(found), Ok(held)) => found == held,
        // A file server that does not answer for a moment must not end a run.
        (Err(cause), _) | (_, Err(cause)) => !matches!(
            cause.kind(),
            NotFound | NotADirectory | StaleNetworkFileHandle
        ),
    }
}

/// Windows neither moves nor deletes a folder while a run has its lock file open.
#[cfg(not(unix))]
fn leads_to(_: &Path, _: &File) -> bool {
    true
}

#[cfg(unix)]
fn path_of(handle: &File) -> Option<PathBuf> {
    use std::os::fd::AsRawFd;
    std::fs::read_link(format!("/proc/self/fd/{}", handle.as_raw_fd())).ok()
}

#[cfg(not(unix))]
fn path_of(_: &File) -> Option<PathBuf> {
    None
}
