//! Knowing whether a run's folder is still its own.
//!
//! A user may move or delete a live run's folder, and start another run under its name. Or they may
//! resume a suspended run on a machine that its lock does not reach. The first run must then write
//! nothing more by that name.

use std::fmt::Debug;
use std::fs::File;
use std::path::{self, Path, PathBuf};
use std::sync::Arc;

use crate::error::Error;

/// Tells whether another process has begun to work in a folder.
pub(crate) trait Lookout: Debug + Send + Sync {
    /// Once true, it stays so. It is called often, and has to be cheap.
    fn sees_rival(&self) -> bool;
}

#[derive(Clone, Debug)]
pub(crate) struct HeldFolder {
    name: PathBuf,
    path: PathBuf,
    /// Kept open so that no new folder gets this one's inode number. Not every system can open a
    /// folder.
    handle: Option<Arc<File>>,
    lookout: Option<Arc<dyn Lookout>>,
}

impl HeldFolder {
    pub(crate) fn new(folder: &Path) -> Self {
        Self {
            name: folder.to_owned(),
            path: path::absolute(folder).unwrap_or_else(|_| folder.to_owned()),
            handle: File::open(folder).ok().map(Arc::new),
            lookout: None,
        }
    }

    pub(crate) fn guarded_by(self, lookout: Arc<dyn Lookout>) -> Self {
        let lookout = Some(lookout);
        Self { lookout, ..self }
    }

    /// The path as the user gave it.
    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// The absolute path, since a user's function may change the working directory.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Whether the run may write by the folder's name.
    pub(crate) fn is_in_place(&self) -> bool {
        !self.has_moved() && !self.is_taken_over()
    }

    fn has_moved(&self) -> bool {
        (self.handle.as_ref()).is_some_and(|handle| !leads_to(&self.path, handle))
    }

    /// Whether another process works in this very folder, so that even open files must be left alone.
    pub(crate) fn is_taken_over(&self) -> bool {
        self.lookout.as_ref().is_some_and(|it| it.sees_rival()) && !self.has_moved()
    }

    pub(crate) fn require_in_place(&self) -> Result<(), Error> {
        let name = self.name.display();
        if self.is_taken_over() {
            return Err(Error::busy(format!(
                "another process took over {name} while this one was suspended or silent; this one \
                 has stopped, and leaves the run to it"
            )));
        } else if !self.has_moved() {
            return Ok(());
        }
        Err(Error::failed(match self.new_place() {
            Some(place) => format!("{name} was moved to {} while in use", place.display()),
            None => format!("{name} was moved or deleted while in use"),
        }))
    }

    /// Where the folder has been moved to, if the system tells.
    pub(crate) fn new_place(&self) -> Option<PathBuf> {
        let handle = self.handle.as_ref()?;
        path_of(handle).filter(|path| self.has_moved() && leads_to(path, handle))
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
