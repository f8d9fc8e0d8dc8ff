//! `evaluations.csv`: one line for each finished evaluation, written before the optimizer uses it.
//!
//! Each line ends in a checksum of the rest of it, so that a resume never trusts a changed value.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::iter;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use emo::{Evaluation, Problem};
use twox_hash::XxHash3_128;

use crate::error::Error;
use crate::file_system::{appending, sharing, sync};
use crate::tables::cells;

pub(crate) const FILE: &str = "evaluations.csv";
/// Where a resume moves the lines that it cannot use.
pub(super) const SET_ASIDE: &str = "evaluations.damaged.csv";

const SYNC_INTERVAL: Duration = Duration::from_secs(1);
const LONGEST_CAUSE: usize = 16 << 10;

pub(super) struct Log {
    path: PathBuf,
    file: File,
    row: cells::Row,
    line: Vec<u8>,
    bytes: u64,
    synced_bytes: u64,
    synced_at: Instant,
}

impl Log {
    /// Opens the log for appending, and gives an empty one its header.
    pub(super) fn open(folder: &Path, problem: &Problem) -> Result<Self, Error> {
        let path = folder.join(FILE);
        let (bytes, file) = sharing::when_free(|| appending::open(&path))
            .and_then(|file| Ok((file.metadata()?.len(), file)))
            .map_err(|cause| Error::writing(&path, cause))?;
        let (row, line) = Default::default();
        let mut log = Self {
            path,
            file,
            row,
            line,
            bytes,
            synced_bytes: 0,
            synced_at: Instant::now(),
        };
        if bytes == 0 {
            log.row.texts(["id", "status"]).names(problem);
            log.row.texts(["seconds", "cause", "checksum"]);
            log.line.extend(log.row.finish().as_bytes());
            log.write_line()?;
        }
        Ok(log)
    }

    pub(super) fn bytes(&self) -> u64 {
        self.bytes
    }

    pub(super) fn append(
        &mut self,
        problem: &Problem,
        evaluation: &Evaluation<'_>,
    ) -> Result<(), Error> {
        let (row, outcome) = (&mut self.row, evaluation.outcome());
        row.integer(evaluation.id())
            .text(if outcome.is_ok() { "ok" } else { "failed" });
        row.point(problem, evaluation.variables());
        match outcome {
            Ok(results) => row.results(results).number(evaluation.seconds()).empty(),
            Err(cause) => row
                .optional(iter::repeat_n(None, problem.result_count()))
                .number(evaluation.seconds())
                .one_line(&cause[..cause.floor_char_boundary(LONGEST_CAUSE)]),
        };
        let fields = row.finish().trim_end_matches('\n');
        self.line.clear();
        self.line.extend(fields.as_bytes());
        writeln!(self.line, ",{}", checksum(fields))
            .map_err(|cause| Error::writing(&self.path, cause))?;
        self.write_line()
    }

    fn write_line(&mut self) -> Result<(), Error> {
        if let Err(cause) = self.file.write_all(&self.line) {
            // A resume would drop the torn line too, but other readers would not.
            let _ = appending::cut(&mut self.file, self.bytes);
            return Err(Error::writing(&self.path, cause));
        }
        self.bytes += self.line.len() as u64;
        Ok(())
    }

    /// Whether a power cut would now cost more than about a second of work.
    pub(super) fn sync_is_due(&self) -> bool {
        self.bytes > self.synced_bytes && self.synced_at.elapsed() >= SYNC_INTERVAL
    }

    pub(super) fn sync(&mut self) -> Result<(), Error> {
        sync::data(&self.file).map_err(|cause| Error::writing(&self.path, cause))?;
        (self.synced_bytes, self.synced_at) = (self.bytes, Instant::now());
        Ok(())
    }
}

fn checksum(fields: &str) -> u32 {
    XxHash3_128::oneshot(fields.as_bytes()) as u32
}

/// `line` without its checksum, unless the line is not as it was written.
pub(super) fn checked_fields(line: &[u8]) -> Option<&str> {
    let (fields, stored) = str::from_utf8(line).ok()?.trim_end().rsplit_once(',')?;
    (stored.parse() == Ok(checksum(fields))).then_some(fields)
}

/// The lines of a log, one at a time.
pub(super) struct Lines {
    path: PathBuf,
    file: BufReader<File>,
    offset: u64,
    line: Vec<u8>,
}

/// Where a line is in the file, and its bytes with the line feed.
type Line<'a> = (Range<u64>, &'a [u8]);

impl Lines {
    /// More than the widest problem's row.
    const LONGEST: u64 = 128 << 20;

    /// The lines that start at `offset` or later.
    pub(super) fn open(folder: &Path, offset: u64) -> Result<Self, Error> {
        let path = folder.join(FILE);
        let open = || -> io::Result<_> {
            let mut file = BufReader::new(File::open(&path)?);
            let mut start = 0;
            if offset > 0 {
                start = file.seek(SeekFrom::Start(offset - 1))? + file.skip_until(b'\n')? as u64;
            }
            Ok((file, start))
        };
        let (file, offset) = open().map_err(|cause| Error::reading(&path, cause))?;
        Ok(Self {
            path,
            file,
            offset,
            line: Vec::new(),
        })
    }

    /// Where the next line starts.
    pub(super) fn offset(&self) -> u64 {
        self.offset
    }

    pub(super) fn next(&mut self) -> Result<Option<Line<'_>>, Error> {
        self.line.clear();
        let start = self.offset;
        let read = (self.file.by_ref().take(Self::LONGEST)).read_until(b'\n', &mut self.line);
        self.offset += read.map_err(|cause| Error::reading(&self.path, cause))? as u64;
        Ok((self.offset > start).then_some((start..self.offset, &self.line)))
    }
}

/// One line of the log, read back.
#[derive(Default)]
pub(super) struct Entry {
    pub(super) id: u64,
    pub(super) variables: Vec<f64>,
    results: Vec<f64>,
    pub(super) seconds: f64,
    cause: Option<String>,
}

impl Entry {
    /// Reads a line without its checksum, unless it is not a row of `problem`.
    pub(super) fn read_fields(&mut self, problem: &Problem, fields: &str) -> Option<()> {
        self.read_with_gaps(problem, fields)?;
        if self.variables.iter().any(|it| it.is_nan()) {
            problem.normalize(&mut self.variables).ok()?;
        }
        Some(())
    }

    /// As [`read_fields`](Self::read_fields), but an inactive variable is NaN.
    pub(super) fn read_with_gaps(&mut self, problem: &Problem, fields: &str) -> Option<()> {
        let mut fields = cells::split(fields);
        self.id = fields.next()?.parse().ok()?;
        let succeeded = fields.next()? == "ok";
        self.variables.clear();
        for variable in problem.variables() {
            let cell = fields.next()?;
            if cell.is_empty() && variable.is_conditional() {
                (self.variables).extend(iter::repeat_n(f64::NAN, variable.width()));
            } else {
                cells::parse_value(variable, &cell, &mut self.variables).ok()?;
            }
        }
        self.results.clear();
        for result in fields.by_ref().take(problem.result_count()) {
            if succeeded && result.is_empty() {
                self.results.push(f64::NAN);
            } else if succeeded {
                self.results.push(result.parse().ok()?);
            }
        }
        let (seconds, cause) = (fields.next()?, fields.next()?);
        self.seconds = seconds.parse().unwrap_or(f64::NAN);
        self.cause = (!succeeded).then(|| cause.into_owned());
        fields.next().is_none().then_some(())
    }

    pub(super) fn outcome(&self) -> Result<&[f64], &str> {
        self.cause.as_deref().map_or(Ok(&self.results), Err)
    }
}
