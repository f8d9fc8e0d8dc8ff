//! Taking out of the log the lines that a resume cannot use.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use super::{Driver, log};
use crate::atomic_file;
use crate::error::Error;
use crate::file_system::{appending, sharing, sync};
use crate::wording::counted;

/// Parts of the log, as offsets in bytes.
#[derive(Default)]
pub(super) struct Damage {
    /// Single lines, in order, whose neighbours are kept.
    pub(super) lines: Vec<Range<u64>>,
    /// A changed line, and all after it.
    pub(super) tail: Option<Range<u64>>,
    /// The start of a last line that has no line feed.
    pub(super) unfinished: Option<u64>,
}

impl Damage {
    /// Whole lines may hold costly results, so they are kept beside the log.
    pub(super) fn remove(self, driver: Driver<'_>) -> Result<(), Error> {
        let [path, aside] = [log::FILE, log::SET_ASIDE].map(|name| driver.folder.join(name));
        let (shown, shown_aside) = (path.display(), aside.display());
        let moved: Vec<_> = self.lines.iter().chain(&self.tail).cloned().collect();
        keep_aside(driver.folder, &moved)?;
        if let Some(end) = self.unfinished.or(self.tail.map(|tail| tail.start)) {
            driver.runner.alert(match self.unfinished {
                Some(_) => format!("dropping the unfinished last line of {shown}"),
                None => format!(
                    "{shown} is damaged: a line is not as it was written; the lines from there on \
                     are moved to {shown_aside}, and evaluated again"
                ),
            });
            sharing::when_free(|| File::options().write(true).open(&path))
                .and_then(|file| file.set_len(end))
                .map_err(|cause| Error::writing(&path, cause))?;
        }
        if !self.lines.is_empty() {
            driver.runner.alert(format!(
                "{shown} is damaged: moving {} to {shown_aside}",
                counted(self.lines.len(), "changed or repeated line")
            ));
            cut_out(driver.folder, &self.lines)?;
        }
        Ok(())
    }
}

/// Adds these parts of the log to the file beside it.
pub(super) fn keep_aside(folder: &Path, parts: &[Range<u64>]) -> Result<(), Error> {
    if parts.is_empty() {
        return Ok(());
    }
    let aside = folder.join(log::SET_ASIDE);
    let add = || {
        let mut kept = sharing::when_free(|| appending::open(&aside))?;
        copy_parts(&folder.join(log::FILE), parts.iter().cloned(), &mut kept)?;
        sync::all(&kept)
    };
    add().map_err(|cause| Error::writing(&aside, cause))
}

/// Rewrites the log without these parts, which are in order.
pub(super) fn cut_out(folder: &Path, parts: &[Range<u64>]) -> Result<(), Error> {
    let path = folder.join(log::FILE);
    let starts = [0].into_iter().chain(parts.iter().map(|it| it.end));
    let ends = parts.iter().map(|it| it.start).chain([u64::MAX]);
    let kept = starts.zip(ends).map(|(start, end)| start..end);
    atomic_file::write_synced(&path, |out| copy_parts(&path, kept, out))
}

fn copy_parts(
    path: &Path,
    parts: impl IntoIterator<Item = Range<u64>>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut file = File::open(path)?;
    for part in parts {
        file.seek(SeekFrom::Start(part.start))?;
        io::copy(&mut (&mut file).take(part.end - part.start), out)?;
    }
    Ok(())
}
