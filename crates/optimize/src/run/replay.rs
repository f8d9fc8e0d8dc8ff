//! Replaying the end of the log, and cutting off what cannot be replayed.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::ControlFlow;

use emo::{Observer, Optimizer};

use super::log::{self, Entry};
use super::progress::Progress;
use super::restore::refusal;
use super::{Driver, folder};
use crate::error::Error;

/// The end of a log, from the first line that cannot be replayed.
pub(super) struct Unused {
    offset: u64,
    /// `None` for a last line that was never finished.
    fault: Option<String>,
}

/// Tells the optimizer the log's rows from `checkpointed` bytes on.
pub(super) fn replay(
    driver: Driver<'_>,
    optimizer: &mut Optimizer,
    progress: &mut Progress,
    checkpointed: Option<u64>,
) -> Result<Option<Unused>, Error> {
    let path = driver.folder.join(log::FILE);
    let unreadable = |cause| Error::reading(&path, cause);
    let file = match File::open(&path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        opened => Some(opened.map_err(unreadable)?),
    };
    let length = file
        .as_ref()
        .map_or(Ok(0), |file| file.metadata().map(|it| it.len()))
        .map_err(unreadable)?;
    let mut offset = checkpointed.unwrap_or(0);
    if length < offset {
        driver.runner.warn(format!(
            "{} has lost rows; the checkpoint has what the run needs of them",
            path.display()
        ));
        offset = 0;
    }
    let Some(file) = file else {
        return Ok(None);
    };
    let mut lines = Lines::after(file, offset).map_err(unreadable)?;
    let mut entry = Entry::default();
    // In a log that has been edited, rows that the checkpoint already has may come first.
    let mut known_ids = match (checkpointed, driver.config.workers.count) {
        (None, _) => 0,
        (_, 1) => optimizer.evaluations(),
        (_, workers) => optimizer.evaluations() + workers as u64,
    };
    while let Some((offset, line)) = lines.next().map_err(unreadable)? {
        let unused = |fault| Ok(Some(Unused { offset, fault }));
        if !line.ends_with(b"\n") {
            return unused(None);
        } else if offset == 0 {
            continue;
        } else if entry.read(driver.config.problem(), line).is_none() {
            return unused(Some("a line is not as it was written".into()));
        }
        match optimizer.replay(
            entry.id,
            &entry.variables,
            entry.outcome(),
            &mut Sampler(progress),
        ) {
            Ok(()) => known_ids = 0,
            Err(_) if entry.id < known_ids => {}
            Err(error) if checkpointed.is_some() => return unused(Some(error.to_string())),
            Err(error) => {
                let difference = format!(
                    "{error}, so {} or {} has been changed",
                    folder::CONFIG,
                    log::FILE
                );
                return Err(refusal(driver.folder, &difference));
            }
        }
    }
    Ok(None)
}

/// Cuts the unused end off the log. Whole lines may hold costly results, so they are kept beside it.
pub(super) fn cut_log(driver: Driver<'_>, unused: Unused) -> Result<(), Error> {
    let (path, aside) = (
        driver.folder.join(log::FILE),
        driver.folder.join(log::SET_ASIDE),
    );
    let mut file = File::options()
        .read(true)
        .write(true)
        .open(&path)
        .map_err(|cause| Error::writing(&path, cause))?;
    match unused.fault {
        None => driver.runner.warn(format!(
            "dropping the unfinished last line of {}",
            path.display()
        )),
        Some(fault) => {
            let mut move_aside = || {
                let mut kept = File::options().create(true).append(true).open(&aside)?;
                file.seek(SeekFrom::Start(unused.offset))?;
                io::copy(&mut file, &mut kept)?;
                kept.sync_all()
            };
            move_aside().map_err(|cause| Error::writing(&aside, cause))?;
            driver.runner.warn(format!(
                "{} is damaged: {fault}; the lines from there on are moved to {}, and evaluated again",
                path.display(),
                aside.display()
            ));
        }
    }
    file.set_len(unused.offset)
        .map_err(|cause| Error::writing(&path, cause))
}

struct Sampler<'a>(&'a mut Progress);

impl Observer for Sampler<'_> {
    fn stepped(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        if self.0.is_due(optimizer) {
            self.0.record(optimizer);
        }
        ControlFlow::Continue(())
    }
}

struct Lines {
    file: BufReader<File>,
    offset: u64,
    line: Vec<u8>,
}

impl Lines {
    /// More than the widest problem's row.
    const LONGEST: u64 = 128 << 20;

    /// The lines that start at `offset` or later.
    fn after(file: File, offset: u64) -> io::Result<Self> {
        let mut file = BufReader::new(file);
        let mut start = 0;
        if offset > 0 {
            start = file.seek(SeekFrom::Start(offset - 1))? + file.skip_until(b'\n')? as u64;
        }
        Ok(Self {
            file,
            offset: start,
            line: Vec::new(),
        })
    }

    /// A line with its line feed, and where it starts.
    fn next(&mut self) -> io::Result<Option<(u64, &[u8])>> {
        self.line.clear();
        let start = self.offset;
        self.offset += self
            .file
            .by_ref()
            .take(Self::LONGEST)
            .read_until(b'\n', &mut self.line)? as u64;
        Ok((self.offset > start).then_some((start, &self.line)))
    }
}
