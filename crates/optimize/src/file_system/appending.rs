//! A file that one process adds to, and may cut short or sync.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::path::Path;

/// Opens or creates a file, to read it and to write at its end.
///
/// Windows can neither cut nor sync a file that was opened to append, so there it is opened to
/// write. A caller that seeks must therefore be back at the end before it writes.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true).append(cfg!(unix));
    let mut file = options.create(true).open(path)?;
    if cfg!(windows) {
        file.seek(SeekFrom::End(0))?;
    }
    Ok(file)
}

/// Keeps the first `length` bytes. The next write follows them.
pub(crate) fn cut(file: &mut File, length: u64) -> io::Result<()> {
    file.set_len(length)?;
    file.seek(SeekFrom::End(0)).map(drop)
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::Write;

    use super::*;

    #[test]
    fn a_write_follows_what_was_there_and_what_a_cut_has_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("log");
        fs::write(&path, "one ").unwrap();
        let mut file = open(&path).unwrap();
        file.write_all(b"two torn").unwrap();
        cut(&mut file, 8).unwrap();
        file.write_all(b"three").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "one two three");
    }
}
