//! Writing a file so that a reader, or a crash, finds either the old one or the whole new one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::file_system::{sharing, sync};

const BUFFER_BYTES: usize = 1 << 16;

/// Replaces `path` by what `fill` writes. Safe against a kill; a power cut may still lose it.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), Error> {
    Draft::write(path, false, fill)?.publish()
}

/// As [`write`], and the new file has reached the disk on return.
pub(crate) fn write_synced(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), Error> {
    Draft::write(path, true, fill)?.publish()
}

/// Whether `name` is that of a half-written file, which is left behind only if a process is killed.
pub(crate) fn is_draft(name: &str) -> bool {
    name.starts_with('.') && name.ends_with(".draft")
}

/// An empty file beside `target`, with a draft's name. It is removed when it is dropped.
pub(crate) fn scratch(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    // The shards of a sweep share a folder, and on a cluster may share a process id too.
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    tempfile::Builder::new()
        .prefix(&format!(".{name}."))
        .suffix(".draft")
        .make_in(folder_of(target), |path| File::create_new(path))
}

/// A complete file under a temporary name, removed if it is never published.
pub(crate) struct Draft {
    draft: PathBuf,
    target: PathBuf,
    synced: bool,
    published: bool,
}

impl Draft {
    pub(crate) fn write(
        target: &Path,
        synced: bool,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let mut created = scratch(target).map_err(|cause| Error::writing(target, cause))?;
        // Not `NamedTempFile::keep`, which fails on Windows for a path of over 260 characters.
        created.disable_cleanup(true);
        let (file, draft) = created.into_parts();
        let draft = Self {
            draft: draft.to_path_buf(),
            target: target.to_owned(),
            synced,
            published: false,
        };
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        let failed = |cause| Error::writing(target, cause);
        fill(&mut out).and_then(|()| out.flush()).map_err(failed)?;
        if synced {
            sync::all(out.get_ref()).map_err(failed)?;
        }
        Ok(draft)
    }

    /// Gives it the target's name unless the target exists, and says whether it did. If several
    /// processes try at once, exactly one succeeds.
    pub(crate) fn publish_unless_present(self) -> Result<bool, Error> {
        match fs::hard_link(&self.draft, &self.target) {
            Ok(()) => Ok(true),
            Err(_) if self.target.exists() => Ok(false),
            // Not every file system has hard links.
            Err(_) => self.publish().map(|()| true),
        }
    }

    pub(crate) fn publish(mut self) -> Result<(), Error> {
        sharing::when_free(|| fs::rename(&self.draft, &self.target))
            .map_err(|cause| Error::writing(&self.target, cause))?;
        self.published = true;
        if self.synced {
            // Not every file system can sync a folder, and the rename itself has succeeded.
            let _ = sync::path(folder_of(&self.target));
        }
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.published {
            let _ = fs::remove_file(&self.draft);
        }
    }
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("front.csv");
        write_synced(&path, |out| out.write_all(b"old")).unwrap();
        let error = write(&path, |out| {
            out.write_all(b"half")?;
            Err(io::ErrorKind::StorageFull.into())
        })
        .unwrap_err();
        assert!(error.to_string().contains("front.csv: no storage space"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
