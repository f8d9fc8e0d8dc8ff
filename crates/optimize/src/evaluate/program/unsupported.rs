//! Stands in for `unix.rs` on other systems, where no program is started.

use std::io::{self, PipeReader, PipeWriter};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

fn refuse<T>() -> io::Result<T> {
    let cause = "programs need a Unix system; on Windows, use WSL";
    Err(io::Error::new(io::ErrorKind::Unsupported, cause))
}

pub(super) fn lead_own_group(_: &mut Command) -> io::Result<()> {
    refuse()
}

pub(super) fn ask_group_to_end(_: &Child) -> bool {
    false
}

pub(super) fn group_exists(_: &Child) -> bool {
    false
}

pub(super) fn was_asked_to_end(_: ExitStatus) -> bool {
    false
}

pub(super) fn kill_group(_: &Child) {}

pub(super) fn never_block(_: &PipeWriter) -> io::Result<()> {
    refuse()
}

pub(super) fn is_empty(_: &PipeReader) -> io::Result<bool> {
    refuse()
}

pub(super) fn wait(
    _: [Option<&PipeReader>; 2],
    _: Option<&PipeWriter>,
    _: Duration,
) -> io::Result<[bool; 2]> {
    refuse()
}
