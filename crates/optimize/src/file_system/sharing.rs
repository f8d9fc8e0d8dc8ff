//! Changing files that another program may have open.
//!
//! Windows then refuses to replace, rename or remove them. A virus scanner or a search indexer lets
//! go within moments, and a spreadsheet only when the user closes the file.

use std::io;
use std::time::Duration;

const PAUSE: Duration = Duration::from_millis(20);
const RETRIES: usize = 100;

/// Does `change`. On Windows it tries again for about two seconds while a file is in use.
pub(crate) fn when_free<T>(mut change: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for _ in 0..RETRIES {
        match change() {
            Err(cause) if may_be_in_use(&cause) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    change().map_err(|cause| match may_be_in_use(&cause) {
        true => {
            let hint = "if another program has it open, close it there";
            io::Error::new(cause.kind(), format!("{cause}; {hint}"))
        }
        false => cause,
    })
}

/// A rename onto an open file gives the same error as a lack of permission. A folder is "not empty"
/// while a file that was removed from it is still open.
fn may_be_in_use(cause: &io::Error) -> bool {
    const ERROR_ACCESS_DENIED: i32 = 5;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    const ERROR_DIR_NOT_EMPTY: i32 = 145;

    cfg!(windows)
        && matches!(
            cause.raw_os_error(),
            Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION | ERROR_DIR_NOT_EMPTY)
        )
}

#[cfg(all(test, windows))]
mod tests {
    use std::fs::{self, File};
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    #[test]
    fn a_file_is_replaced_once_its_reader_lets_go() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new] = ["old", "new"].map(|name| folder.path().join(name));
        fs::write(&old, "old").unwrap();
        fs::write(&new, "new").unwrap();
        let mut reader = File::options().read(true).share_mode(0).open(&old).ok();
        let mut tries = 0;
        let rename = || {
            tries += 1;
            let renamed = fs::rename(&new, &old);
            drop(reader.take());
            renamed
        };
        when_free(rename).unwrap();
        assert!(tries > 1);
        assert_eq!(fs::read(&old).unwrap(), b"new");
    }
}
