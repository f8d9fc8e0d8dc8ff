//! Changing a folder of ours in which a program has taken away the right to write.

use std::fs;
use std::io;
use std::path::Path;

use super::sharing;

/// Removes `folder` with all that is in it. No link is followed.
pub(crate) fn remove_folder(folder: &Path) -> io::Result<()> {
    overcoming(folder, || sharing::when_free(|| fs::remove_dir_all(folder)))
}

/// Does `change`. If that is not permitted, it makes all in `folder` writable and tries again.
pub(crate) fn overcoming(folder: &Path, change: impl Fn() -> io::Result<()>) -> io::Result<()> {
    match change() {
        Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => {
            // The second try says what is still in the way.
            let _ = make_writable(folder);
            change()
        }
        outcome => outcome,
    }
}

fn make_writable(path: &Path) -> io::Result<()> {
    let metadata = path.symlink_metadata()?;
    let mut permissions = metadata.permissions();
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        permissions.set_mode(permissions.mode() | 0o700);
    }
    #[cfg(windows)]
    #[allow(clippy::permissions_set_readonly_false, reason = "it is about Unix")]
    permissions.set_readonly(false);
    // Only Windows minds a read-only file, which may be a hard link to one of the user's.
    if metadata.is_dir() || cfg!(windows) && metadata.is_file() {
        fs::set_permissions(path, permissions)?;
    }
    if metadata.is_dir() {
        fs::read_dir(path)?.try_for_each(|entry| make_writable(&entry?.path()))?;
    }
    Ok(())
}
