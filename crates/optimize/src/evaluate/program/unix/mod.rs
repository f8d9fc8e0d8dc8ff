//! Processes and pipes on Unix. `windows/` has the same names.

mod group;
mod limits;
mod pipes;
mod stall;
mod tree;
mod watchdog;

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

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
