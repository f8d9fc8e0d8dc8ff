//! The limits that `ulimit` sets on this process, and so on its programs.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use rustix::process::{Resource, Rlimit, Signal, getrlimit, setrlimit};

use crate::evaluate::program::ENDING_SIGNALS;
use crate::evaluate::program::blame::Blame;

/// For the run's own files.
const SPARE_FILES: u64 = 16;

/// The signal that ended the process, or a child of a shell that passes that on.
fn signal_of(status: ExitStatus) -> Option<Signal> {
    Signal::from_named_raw(status.signal().or(status.code().map(|code| code - 128))?)
}

pub(crate) fn was_asked_to_end(status: ExitStatus) -> bool {
    signal_of(status).is_some_and(|it| ENDING_SIGNALS.contains(&it.as_raw()))
}

/// Whose fault it is that the program ended with `status`. A `ulimit` on this process is the
/// machine's fault. Any other limit was set by the program's own script, and fails the point.
pub(crate) fn blame_for(status: ExitStatus) -> Blame {
    let limits_time = getrlimit(Resource::Cpu).current.is_some();
    match signal_of(status) {
        Some(Signal::XCPU | Signal::KILL) if limits_time => Blame::Shortage,
        Some(Signal::XFSZ) if largest_file().is_some() => Blame::Shortage,
        Some(signal) if signal == Signal::KILL || was_asked_to_end(status) => Blame::Unclear,
        _ => Blame::Point,
    }
}

pub(crate) fn limits_memory() -> bool {
    getrlimit(Resource::As).current.is_some()
}

/// In bytes, if there is a limit.
pub(crate) fn largest_file() -> Option<u64> {
    getrlimit(Resource::Fsize).current
}

/// Raises the soft limit on open files so that `wanted` more fit, as far as the hard limit goes.
/// If not even `needed` more fit, the error has the limit that they would take, and the one in force.
pub(crate) fn allow_open_files(needed: u64, wanted: u64) -> Result<(), [u64; 2]> {
    let open = std::fs::read_dir("/dev/fd").map_or(0, Iterator::count) as u64 + SPARE_FILES;
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let raised = Some((open + wanted).min(maximum.unwrap_or(u64::MAX)));
    if current.is_some() && current < raised {
        // If this fails, the check below reports the limit that is still in force.
        let current = raised;
        let _ = setrlimit(Resource::Nofile, Rlimit { current, maximum });
    }
    match getrlimit(Resource::Nofile).current {
        Some(limit) if limit < open + needed => Err([open + needed, limit]),
        _ => Ok(()),
    }
}
