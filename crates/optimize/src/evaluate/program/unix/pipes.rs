//! Pipes that one thread can serve without blocking on any of them.

use std::io::{self, PipeReader, PipeWriter, Write};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio, ioctl_fionread};

/// A program's standard output or error.
pub(crate) type Output = PipeReader;

/// A program's standard input, which closes when this is dropped.
pub(crate) struct Input {
    /// Holding the reading end too shows what is unread, and means that no write raises SIGPIPE.
    pub(super) reader: PipeReader,
    writer: PipeWriter,
}

impl Input {
    /// Also returns the end of the pipe that the program reads.
    pub(crate) fn new() -> io::Result<(Self, PipeReader)> {
        let (reader, writer) = io::pipe()?;
        ioctl_fionbio(&writer, true)?;
        let theirs = reader.try_clone()?;
        Ok((Self { reader, writer }, theirs))
    }

    /// Writes as much as the pipe takes, and says how much that was.
    pub(crate) fn send(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.writer.write(bytes) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(0),
            written => written,
        }
    }

    /// Whether the program has read all that was sent.
    pub(crate) fn is_read(&self) -> io::Result<bool> {
        Ok(ioctl_fionread(&self.reader)? == 0)
    }
}

/// Waits up to `pause` for output, or with `wants_room` for room in `input` too. Says which
/// outputs can be read without blocking.
pub(crate) fn wait(
    outputs: [Option<&Output>; 2],
    input: Option<&Input>,
    wants_room: bool,
    pause: Duration,
) -> io::Result<[bool; 2]> {
    let reading = outputs.iter().flatten();
    let reading = reading.map(|&output| PollFd::new(output, PollFlags::IN));
    let writing = (input.filter(|_| wants_room)).map(|it| PollFd::new(&it.writer, PollFlags::OUT));
    let mut pipes: Vec<PollFd<'_>> = reading.chain(writing).collect();
    let pause = Timespec::try_from(pause).map_err(io::Error::other)?;
    while let Err(error) = poll(&mut pipes, Some(&pause)) {
        if error != Errno::INTR {
            return Err(error.into());
        }
    }
    let mut are_ready = pipes.iter().map(|pipe| !pipe.revents().is_empty());
    Ok(outputs.map(|output| output.is_some() && are_ready.next() == Some(true)))
}
