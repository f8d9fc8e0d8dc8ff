//! The lock that keeps a second process out of a folder.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::heartbeat;
use crate::error::Error;
use crate::runner::Runner;

pub(crate) const FILE: &str = ".lock";

/// A process that was killed keeps its lock for a moment, as does one that looks at it.
const PATIENCE: Duration = Duration::from_secs(2);

/// The sole use of a folder. The system releases it however the process ends.
pub(crate) struct Lock {
    file: File,
    /// The warning that the file system has no locks, if it has none.
    absence: Option<String>,
}

impl Lock {
    pub(crate) fn take(folder: &Path) -> Result<Self, Error> {
        Self::by(File::try_lock, folder)
    }

    /// The use of a sweep's folder by one of its shards, which admits the others.
    pub(crate) fn share(folder: &Path) -> Result<Self, Error> {
        Self::by(File::try_lock_shared, folder)
    }

    pub(crate) fn warn_if_absent(&self, runner: &Runner) {
        self.absence.iter().for_each(|it| runner.alert(it));
    }

    fn by(try_lock: fn(&File) -> Result<(), TryLockError>, folder: &Path) -> Result<Self, Error> {
        let file = open(&folder.join(FILE)).map_err(|cause| Error::writing(folder, cause))?;
        let (start, shown) = (Instant::now(), folder.display());
        let busy = || Error::busy(format!("{shown} is in use by another process"));
        let absence = loop {
            match try_lock(&file) {
                Ok(()) => break None,
                Err(TryLockError::WouldBlock) if start.elapsed() < PATIENCE => {
                    std::thread::sleep(Duration::from_millis(10));
                }
                // Some cluster file systems have no locks, and a run without one is better than none.
                Err(TryLockError::Error(cause)) => {
                    break Some(format!(
                        "cannot lock {shown}: {cause}; two processes that start in it at the same \
                         time would damage its files"
                    ));
                }
                Err(TryLockError::WouldBlock) => return Err(busy()),
            }
        };
        let lock = Self { file, absence };
        // Others keep each lock to one machine, and give no sign of it.
        match heartbeat::beats_despite_lock(folder, lock.absence.is_none()) {
            true => Err(busy()),
            false => Ok(lock),
        }
    }
}

/// The file stays empty and nothing reads it, since a lock on Windows keeps readers out too.
fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    // Windows locks no file that is open only to append.
    options.read(true).create(true).append(true);
    // Without FILE_SHARE_DELETE, nobody can delete the folder and start another run by its name.
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        const FILE_SHARE_READ_AND_WRITE: u32 = 3;
        options.share_mode(FILE_SHARE_READ_AND_WRITE);
    }
    options.open(path)
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing is not enough: a child that another thread is starting shares the file briefly.
        let _ = self.file.unlock();
    }
}

/// Whether a process has the sole use of `folder`; `None` if the file system cannot tell. It
/// creates nothing, and keeps no lock.
pub(super) fn is_held(folder: &Path) -> Option<bool> {
    // Windows may take a while to free the lock of a file that is only closed.
    let probe = |file: File| file.try_lock_shared().map(|()| drop(file.unlock()));
    match File::open(folder.join(FILE)).map(probe) {
        Ok(Ok(())) => Some(false),
        Ok(Err(TryLockError::WouldBlock)) => Some(true),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Some(false),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_without_locks_gets_a_warning() {
        let folder = tempfile::tempdir().unwrap();
        let refuse = |_: &File| Err(TryLockError::Error(io::ErrorKind::Unsupported.into()));
        let warning = Lock::by(refuse, folder.path()).unwrap().absence.clone();
        assert!(warning.unwrap().contains("unsupported; two processes"));
        assert_eq!(Lock::take(folder.path()).unwrap().absence, None);
    }

    #[test]
    fn a_lock_that_is_about_to_be_freed_is_waited_for() {
        use std::sync::atomic::{AtomicBool, Ordering};
        static WAS_TRIED: AtomicBool = AtomicBool::new(false);
        let busy_at_first = |_: &File| match WAS_TRIED.swap(true, Ordering::Relaxed) {
            true => Ok(()),
            false => Err(TryLockError::WouldBlock),
        };
        assert!(Lock::by(busy_at_first, tempfile::tempdir().unwrap().path()).is_ok());
    }
}
