//! Noticing a full disk while a program writes to it.
//!
//! Many simulators ignore a failed write and end with status 0. Their output then stops at some
//! earlier step, whose numbers would pass for the result.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::lock;
use crate::atomic_file;
use crate::file_system::{space, sync};

/// A disk counts as full with less than this free, or a sixteenth of its size if that is less. It
/// may have been full a moment ago, and some file systems refuse writes before the last block.
const MARGIN: u64 = 16 << 20;
/// Checking the disk may take at most one part in this many of the time. It can be slow over a
/// network.
const PARTS: u32 = 50;
/// After an evaluation this long, it is worth waiting for a file server's answer to a trial write.
const WORTH_SYNCING: Duration = Duration::from_secs(1);

/// The disk of a run's folder. Once it has been full, no evaluation in flight is trusted, since
/// room may have been freed after their writes failed.
pub(super) struct Disk {
    folder: PathBuf,
    next_look: Mutex<Instant>,
    fault: OnceLock<String>,
}

impl Disk {
    pub(super) fn of(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            next_look: Mutex::new(Instant::now()),
            fault: OnceLock::new(),
        }
    }

    /// Fails if the disk is or has been full. It is cheap enough to call throughout an evaluation.
    pub(super) fn watch(&self) -> Result<(), String> {
        let (mut next_look, start) = (lock(&self.next_look), Instant::now());
        if start >= *next_look {
            self.look();
            *next_look = start + start.elapsed() * PARTS;
        }
        self.verdict()
    }

    /// Checks for room after an evaluation that took `time`, by a trial write: nothing else shows
    /// that a quota is used up.
    pub(super) fn require_room(&self, time: Duration) -> Result<(), String> {
        self.look();
        self.verdict()?;
        if let Err(cause) = self.try_writing(time >= WORTH_SYNCING)
            && let ErrorKind::StorageFull | ErrorKind::QuotaExceeded = cause.kind()
        {
            _ = self.fault.set(cause.to_string());
        }
        self.verdict()
    }

    fn look(&self) {
        if let Some(space) = space::around(&self.folder)
            && space.free < MARGIN.min(space.total / 16)
        {
            let fault = format!("{} kB were left", space.free / 1000);
            _ = self.fault.set(fault);
        }
    }

    fn try_writing(&self, synced: bool) -> io::Result<()> {
        let mut file = atomic_file::scratch(&self.folder.join("room"))?;
        file.write_all(&[b'.'; 8192])?;
        if synced {
            sync::data(file.as_file())
        } else {
            Ok(())
        }
    }

    fn verdict(&self) -> Result<(), String> {
        self.fault.get().map_or(Ok(()), |fault| {
            Err(format!(
                "the disk that holds {} is full ({fault}), which can cut off a program's output; \
                 the evaluations in flight do not count",
                self.folder.display()
            ))
        })
    }
}
