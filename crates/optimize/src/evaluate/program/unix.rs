//! The system calls that the standard library lacks.

use std::io::{self, PipeReader, PipeWriter};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio, ioctl_fionread};
use rustix::process::{Pid, Signal, kill_process_group, test_kill_process_group};

pub(super) fn lead_own_group(command: &mut Command) -> io::Result<()> {
    command.process_group(0);
    Ok(())
}

/// Sends SIGTERM, and says whether the group had a member to get it.
pub(super) fn ask_group_to_end(leader: &Child) -> bool {
    kill_process_group(Pid::from_child(leader), Signal::TERM).is_ok()
}

pub(super) fn group_exists(leader: &Child) -> bool {
    test_kill_process_group(Pid::from_child(leader)).is_ok()
}

/// Whether SIGHUP, SIGINT or SIGTERM ended the process, or a child of a shell that passes that on.
pub(super) fn was_asked_to_end(status: ExitStatus) -> bool {
    let signal = status.signal().or(status.code().map(|code| code - 128));
    [Signal::HUP, Signal::INT, Signal::TERM]
        .map(|it| Some(it.as_raw()))
        .contains(&signal)
}

pub(super) fn kill_group(leader: &Child) {
    // It fails if the group has no member left, which is the aim.
    let _ = kill_process_group(Pid::from_child(leader), Signal::KILL);
}

pub(super) fn never_block(writer: &PipeWriter) -> io::Result<()> {
    Ok(ioctl_fionbio(writer, true)?)
}

pub(super) fn is_empty(reader: &PipeReader) -> io::Result<bool> {
    Ok(ioctl_fionread(reader)? == 0)
}

/// Waits up to `pause` for any of the pipes, and says which readers will not block.
pub(super) fn wait(
    readers: [Option<&PipeReader>; 2],
    writer: Option<&PipeWriter>,
    pause: Duration,
) -> io::Result<[bool; 2]> {
    let reading = readers.iter().flatten();
    let reading = reading.map(|&reader| PollFd::new(reader, PollFlags::IN));
    let writing = writer.map(|writer| PollFd::new(writer, PollFlags::OUT));
    let mut pipes: Vec<PollFd<'_>> = reading.chain(writing).collect();
    let pause = Timespec::try_from(pause).map_err(io::Error::other)?;
    while let Err(error) = poll(&mut pipes, Some(&pause)) {
        if error != Errno::INTR {
            return Err(error.into());
        }
    }
    let mut are_ready = pipes.iter().map(|pipe| !pipe.revents().is_empty());
    Ok(readers.map(|reader| reader.is_some() && are_ready.next() == Some(true)))
}
