//! Processes and pipes on Windows. `unix/` has the same names.

mod pipes;
mod tree;

use std::env;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{self, Path, PathBuf};
use std::process::ExitStatus;

pub(super) use pipes::{Input, Output, wait};
pub(super) use tree::{Spawner, Tree, was_asked_to_end};

use super::blame::Blame;

pub(super) fn blame_for(status: ExitStatus) -> Blame {
    if was_asked_to_end(status) {
        Blame::Unclear
    } else {
        Blame::Point
    }
}

/// Windows has no limit on the size of a process's files.
pub(super) fn largest_file() -> Option<u64> {
    None
}

/// Windows has no `ulimit` on memory.
pub(super) fn limits_memory() -> bool {
    false
}

/// Windows has no limit on open files that a run could reach.
pub(super) fn allow_open_files(_needed: u64, _wanted: u64) -> Result<(), [u64; 2]> {
    Ok(())
}

/// What to start for a bare name.
///
/// The standard library looks only for an `.exe`, but many simulators are started by a batch file.
/// Given such a file's path, it quotes the arguments by the rules of cmd.exe.
pub(super) fn find_program(name: &str) -> PathBuf {
    let files = ["exe", "bat", "cmd"].map(|ending| format!("{name}.{ending}"));
    let in_folder = |folder: &Path| {
        let mut paths = files.iter().map(|file| folder.join(file));
        path::absolute(paths.find(|path| path.is_file())?).ok()
    };
    let folders = env::var_os("PATH").unwrap_or_default();
    let mut folders = env::split_paths(&folders).filter(|it| !it.as_os_str().is_empty());
    (folders.find_map(|it| in_folder(&it))).unwrap_or_else(|| name.into())
}

pub(super) fn write_at_start(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)
}

/// The status that a shell reports as `code`.
pub(super) fn status_of(code: u8) -> ExitStatus {
    std::os::windows::process::ExitStatusExt::from_raw(code.into())
}

pub(super) fn make_executable(_: &Path) {}
