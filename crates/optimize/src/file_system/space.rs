//! How much may still be written.

use std::path::Path;

/// Bytes of a file system.
#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub(crate) free: u64,
    pub(crate) total: u64,
}

/// The space on the file system that holds `folder`, if the system reports it. It ignores quotas.
#[cfg(unix)]
pub(crate) fn around(folder: &Path) -> Option<Space> {
    let found = rustix::fs::statvfs(folder).ok()?;
    let free = match rustix::process::geteuid().is_root() {
        true => found.f_bfree,
        false => found.f_bavail,
    };
    Some(Space {
        free: free.saturating_mul(found.f_frsize),
        total: found.f_blocks.saturating_mul(found.f_frsize),
    })
}

#[cfg(windows)]
pub(crate) fn around(_: &Path) -> Option<Space> {
    None
}
