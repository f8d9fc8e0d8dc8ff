//! `optimize stop`: a file in the folder, which a run on any machine can see.

use std::fs::File;
use std::path::{self, Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use super::folder;
use crate::error::Error;

pub(super) const FILE: &str = ".stop";

/// Looks for the request. Once seen it stays, since a shard that starts later removes the file.
#[derive(Debug)]
pub(crate) struct StopRequest {
    path: PathBuf,
    is_seen: AtomicBool,
}

impl StopRequest {
    pub(crate) fn make(folder: &Path) -> Result<(), Error> {
        let path = folder.join(FILE);
        (File::create(&path).map(drop)).map_err(|cause| Error::writing(&path, cause))
    }

    /// Whoever starts or resumes a run or a sweep does this first.
    pub(crate) fn withdraw(folder: &Path) -> Result<(), Error> {
        folder::remove(&folder.join(FILE))
    }

    pub(crate) fn to(folder: &Path) -> Self {
        let path = folder.join(FILE);
        Self {
            path: path::absolute(&path).unwrap_or(path),
            is_seen: AtomicBool::new(false),
        }
    }

    pub(crate) fn is_made(&self) -> bool {
        let is_made = self.is_seen.load(Ordering::Relaxed) || self.path.exists();
        self.is_seen.fetch_or(is_made, Ordering::Relaxed);
        is_made
    }
}
