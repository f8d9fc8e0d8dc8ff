//! Waiting until what was written has reached the disk.

use std::fs::File;
use std::io;
use std::path::Path;

/// A file's contents and metadata. The file must be open for writing.
pub(crate) fn all(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|cause| after_refusal(file, cause))
}

/// As [`all`], without metadata such as the time of the last change.
pub(crate) fn data(file: &File) -> io::Result<()> {
    file.sync_data().or_else(|cause| after_refusal(file, cause))
}

/// A file that has been closed, or the list of a folder's names.
pub(crate) fn path(path: &Path) -> io::Result<()> {
    all(&open(path)?)
}

#[cfg(unix)]
fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Windows syncs only what is open for writing, and opens a folder only with this flag.
#[cfg(windows)]
fn open(path: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;

    let mut options = File::options();
    options.write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS);
    options.open(path)
}

/// On macOS the standard library asks for `F_FULLFSYNC`, which network shares refuse. They do take
/// a plain `fsync`, which also reports any real fault.
#[cfg(unix)]
fn after_refusal(file: &File, cause: io::Error) -> io::Result<()> {
    use rustix::io::Errno;

    let refusals = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL];
    let is_refusal = Errno::from_io_error(&cause).is_some_and(|it| refusals.contains(&it));
    if cfg!(target_vendor = "apple") && is_refusal {
        return Ok(rustix::fs::fsync(file)?);
    }
    Err(cause)
}

/// A drive that has no way to sync, such as some virtual ones, must not end a run.
#[cfg(windows)]
fn after_refusal(_: &File, cause: io::Error) -> io::Result<()> {
    const ERROR_INVALID_FUNCTION: i32 = 1;
    const ERROR_NOT_SUPPORTED: i32 = 50;

    match cause.raw_os_error() {
        Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED) => Ok(()),
        _ => Err(cause),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closed_file_is_synced_and_a_missing_one_is_not_created() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("config.toml");
        assert_eq!(path(&file).unwrap_err().kind(), io::ErrorKind::NotFound);
        std::fs::write(&file, "seed = 1").unwrap();
        path(&file).unwrap();
        assert_eq!(std::fs::read(&file).unwrap(), b"seed = 1");
    }

    #[test]
    fn a_full_disk_is_never_taken_for_a_refusal() {
        let full = io::Error::from_raw_os_error(if cfg!(windows) { 112 } else { 28 });
        let error = after_refusal(&tempfile::tempfile().unwrap(), full).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::StorageFull);
    }
}
