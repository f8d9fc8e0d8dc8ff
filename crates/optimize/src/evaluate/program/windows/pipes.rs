//! Pipes that one thread can serve without blocking on any of them.
//!
//! Windows cannot wait for several anonymous pipes, so the outputs are peeked at between short
//! sleeps. Threads that read them would not do: the exchange must know that it has seen all that
//! was printed up to a moment.

use std::fs::File;
use std::io::{self, PipeReader, Read, Write};
use std::os::windows::io::OwnedHandle;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use crate::evaluate::program::watch::pause_after;

/// A sleep takes half a millisecond or more, in which a program could fill its small pipe often.
const SPIN: Duration = Duration::from_micros(200);

/// A program's standard output or error.
pub(crate) struct Output {
    pipe: File,
    read_at: Instant,
}

impl From<PipeReader> for Output {
    fn from(pipe: PipeReader) -> Self {
        let (pipe, read_at) = (OwnedHandle::from(pipe).into(), Instant::now());
        Self { pipe, read_at }
    }
}

impl Read for Output {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.read_at = Instant::now();
        loop {
            // A write of nothing, which .NET makes at its start, can be read as if it were the end.
            let count = self.pipe.read(bytes)?;
            if count > 0 || !self.has_bytes().unwrap_or(false) {
                return Ok(count);
            }
        }
    }
}

impl Output {
    fn has_bytes(&self) -> io::Result<bool> {
        Ok(system_interface::io::IoExt::peek(&self.pipe, &mut [0])? > 0)
    }

    /// Whether it has bytes, or has ended.
    fn is_ready(&self) -> io::Result<bool> {
        match self.has_bytes() {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(true),
            has_bytes => has_bytes,
        }
    }
}

/// A program's standard input, which closes when this is dropped.
///
/// A peek at it would block while the program waits in a read. So a thread writes each piece and
/// then flushes the pipe, which returns when the program has read the piece.
pub(crate) struct Input {
    /// While this end is open, what an ended program has left unread stays unread. Closing it frees
    /// the thread.
    _reader: PipeReader,
    pieces: mpsc::Sender<Vec<u8>>,
    unread_pieces: Arc<AtomicUsize>,
    sent_at: Instant,
}

impl Input {
    /// Also returns the end of the pipe that the program reads.
    pub(crate) fn new() -> io::Result<(Self, PipeReader)> {
        let (reader, writer) = io::pipe()?;
        let mut writer = File::from(OwnedHandle::from(writer));
        let (pieces, queue) = mpsc::channel::<Vec<u8>>();
        let unread_pieces = Arc::new(AtomicUsize::new(0));
        let unread = Arc::clone(&unread_pieces);
        thread::Builder::new().spawn(move || {
            for piece in queue {
                writer.write_all(&piece)?;
                // Without the flush only the check for stray lines would be weaker.
                let _ = writer.sync_all();
                unread.fetch_sub(1, Ordering::SeqCst);
            }
            io::Result::Ok(())
        })?;
        let input = Self {
            _reader: reader.try_clone()?,
            pieces,
            unread_pieces,
            sent_at: Instant::now(),
        };
        Ok((input, reader))
    }

    /// Takes all of `bytes`, and says how many that was.
    pub(crate) fn send(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unread_pieces.fetch_add(1, Ordering::SeqCst);
        self.sent_at = Instant::now();
        let sent = self.pieces.send(bytes.to_vec());
        sent.map_or(Err(io::ErrorKind::BrokenPipe.into()), |()| Ok(bytes.len()))
    }

    /// Whether the program has read all that was sent.
    pub(crate) fn is_read(&self) -> io::Result<bool> {
        Ok(self.unread_pieces.load(Ordering::SeqCst) == 0)
    }
}

/// Waits up to `pause` for output, and says which outputs can be read without blocking. An input
/// always has room.
pub(crate) fn wait(
    outputs: [Option<&Output>; 2],
    input: Option<&Input>,
    _wants_room: bool,
    pause: Duration,
) -> io::Result<[bool; 2]> {
    let deadline = Instant::now() + pause;
    let traffic = outputs.iter().flatten().map(|it| it.read_at);
    let last_traffic = traffic.chain(input.map(|it| it.sent_at)).max();
    loop {
        let [first, second] = outputs.map(|output| output.map_or(Ok(false), Output::is_ready));
        let are_ready = [first?, second?];
        let left = deadline.saturating_duration_since(Instant::now());
        if are_ready.contains(&true) || left.is_zero() {
            return Ok(are_ready);
        }
        match last_traffic.map(|it| it.elapsed()) {
            Some(silence) if silence < SPIN => thread::yield_now(),
            silence => thread::sleep(silence.map_or(left, pause_after).min(left)),
        }
    }
}
