//! Processes and pipes on Unix. `windows/` has the same names.

mod group;
mod limits;
mod pipes;
mod stall;
mod tree;
mod watchdog;

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

pub(super) use limits::{
    allow_open_files, blame_for, largest_file, limits_memory, was_asked_to_end,
};
pub(super) use pipes::{Input, Output, wait};
pub(super) use tree::{Spawner, Tree};

/// What to start for a bare name. The system searches the `PATH` itself.
pub(super) fn find_program(name: &str) -> PathBuf {
    name.into()
}

/// It takes one system call, since a quick program pays for it at every point.
pub(super) fn write_at_start(file: &File, bytes: &[u8]) -> io::Result<()> {
    file.write_all_at(bytes, 0)
}

/// The status that a shell reports as `code`.
pub(super) fn status_of(code: u8) -> ExitStatus {
    ExitStatus::from_raw(i32::from(code) << 8)
}

/// Whoever may read the file may then run it, on those file systems that have permissions.
pub(super) fn make_executable(path: &Path) {
    if let Ok(mode) = path.metadata().map(|it| it.permissions().mode()) {
        _ = fs::set_permissions(path, Permissions::from_mode(mode | (mode & 0o444) >> 2));
    }
}
