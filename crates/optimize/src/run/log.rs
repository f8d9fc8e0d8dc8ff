//! `evaluations.csv`: one line for each finished evaluation, written before the optimizer uses it.
//!
//! Each line ends in a checksum of the rest of it, so that a resume never trusts a changed value.
//!
//! A noisy run's lines have `design`, `seed` and `scenario` before it. Noise is usually found after a
//! few lines, and the log is then [widened](Log::widen). A line tells its own layout. A run with
//! scenarios has those columns from the start. So has one with tolerances, and `part` after them.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::iter;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use emo::{Evaluation, Job, Optimizer, Problem, ValueType};

use crate::atomic_file::Draft;
use crate::config::Config;
use crate::error::Error;
use crate::file_system::{appending, sharing, sync};
pub(crate) use crate::stored::LOG as FILE;
pub(super) use crate::stored::line::{checked_fields, write_checked};
use crate::tables::cells;

/// Where a resume moves the lines that it cannot use.
pub(super) const SET_ASIDE: &str = "evaluations.damaged.csv";

const WIDE_COLUMNS: [&str; 3] = ["design", "seed", "scenario"];

const SYNC_INTERVAL: Duration = Duration::from_secs(1);
const LONGEST_CAUSE: usize = 16 << 10;

pub(super) struct Log {
    path: PathBuf,
    file: File,
    /// The run's, from which each evaluation's follows.
    seed: u64,
    /// Whether it has the [`WIDE_COLUMNS`].
    is_wide: bool,
    row: cells::Row,
    line: Vec<u8>,
    bytes: u64,
    synced_bytes: u64,
    synced_at: Instant,
}

impl Log {
    /// Opens the log of a run with this `seed` for appending, and gives an empty one its header.
    pub(super) fn open(folder: &Path, problem: &Problem, seed: u64) -> Result<Self, Error> {
        Self::at(folder.join(FILE), problem, seed)
    }

    /// The same for any file with a log's lines.
    pub(super) fn at(path: PathBuf, problem: &Problem, seed: u64) -> Result<Self, Error> {
        let (bytes, file) = sharing::when_free(|| appending::open(&path))
            .and_then(|file| Ok((file.metadata()?.len(), file)))
            .map_err(|cause| Error::writing(&path, cause))?;
        let (row, line) = Default::default();
        let mut log = Self {
            file,
            seed,
            is_wide: problem.is_compound() || (bytes > 0 && is_wide(&path, problem)?),
            path,
            row,
            line,
            bytes,
            synced_bytes: 0,
            synced_at: Instant::now(),
        };
        if bytes == 0 {
            log.line = header(problem, log.is_wide).into_bytes();
            log.write_line()?;
        }
        Ok(log)
    }

    pub(super) fn is_wide(&self) -> bool {
        self.is_wide
    }

    /// Replaces the log in `folder` by one with a noisy run's columns, in one step. `design_of` takes
    /// a point. A line that is not sound stays as it is.
    pub(super) fn widen(
        self,
        folder: &Path,
        problem: &Problem,
        design_of: impl Fn(&[f64]) -> Option<u64>,
    ) -> Result<(), Error> {
        let (mut lines, mut entry) = (Lines::open(folder, 0)?, Entry::default());
        let draft = Draft::write(&folder.join(FILE), true, |out| {
            out.write_all(header(problem, true).as_bytes())?;
            while let Some((span, line)) = lines.next().map_err(io::Error::other)? {
                let fields = checked_fields(line);
                match fields.filter(|it| entry.read_fields(problem, it).is_some()) {
                    Some(fields) if !entry.is_wide => {
                        let added =
                            wide_fields(design_of(&entry.variables), self.seed, entry.id, "");
                        write_checked(out, &format!("{fields}{added}"))?;
                    }
                    None if span.start == 0 => {}
                    _ => out.write_all(line)?,
                }
            }
            Ok(())
        })?;
        // Windows replaces no file that is open.
        drop((self, lines));
        draft.publish()
    }

    pub(super) fn bytes(&self) -> u64 {
        self.bytes
    }

    pub(super) fn append(
        &mut self,
        problem: &Problem,
        evaluation: &Evaluation<'_>,
    ) -> Result<(), Error> {
        match evaluation.outcome() {
            Ok(_) => self.append_as("ok", "", problem, evaluation),
            Err(cause) => self.append_as("failed", cause, problem, evaluation),
        }
    }

    /// The same, with the cells `status` and `cause` given.
    pub(super) fn append_as(
        &mut self,
        status: &str,
        cause: &str,
        problem: &Problem,
        evaluation: &Evaluation<'_>,
    ) -> Result<(), Error> {
        let row = self.row.integer(evaluation.id()).text(status);
        match evaluation.is_part() {
            true => row.part(problem, evaluation.variables()),
            false => row.point(problem, evaluation.variables()),
        };
        match evaluation.outcome() {
            Ok(results) => row.results(results),
            Err(_) => row.optional(iter::repeat_n(None, problem.result_count())),
        };
        // What was made by hand has not been timed.
        row.results(&[evaluation.seconds()])
            .one_line(&cause[..cause.floor_char_boundary(LONGEST_CAUSE)]);
        let mut fields = Cow::from(row.finish().trim_end_matches('\n'));
        if self.is_wide {
            let scenario = (evaluation.scenario()).map_or("", |it| problem.scenarios()[it].name());
            *fields.to_mut() += &wide_fields(
                Some(evaluation.design()),
                self.seed,
                evaluation.id(),
                scenario,
            );
        }
        if problem.has_tolerances() {
            *fields.to_mut() += if evaluation.is_part() { ",1" } else { ",0" };
        }
        self.line.clear();
        write_checked(&mut self.line, &fields)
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

fn header(problem: &Problem, is_wide: bool) -> String {
    let mut row = cells::Row::default();
    row.texts(["id", "status"]).names(problem);
    row.texts(["seconds", "cause"]);
    let part = problem.has_tolerances().then_some("part");
    for name in WIDE_COLUMNS.into_iter().filter(|_| is_wide).chain(part) {
        row.text(&cells::added_name(problem, name));
    }
    row.text("checksum").finish().to_owned()
}

/// Whether the log at `path` has a noisy run's header.
pub(super) fn is_wide(path: &Path, problem: &Problem) -> Result<bool, Error> {
    let header = header(problem, true);
    let is_header = |(_, line): Line<'_>| line.trim_ascii_end() == header.trim_end().as_bytes();
    Ok(Lines::at(path.into(), 0)?.next()?.is_some_and(is_header))
}

/// The cells of the [`WIDE_COLUMNS`], each after a comma.
fn wide_fields(design: Option<u64>, run_seed: u64, id: u64, scenario: &str) -> String {
    let design = String::from_iter(design.map(|it| it.to_string()));
    let seed = Job::new(id, 0, &[]).in_run(run_seed).seed();
    let mut row = cells::Row::default();
    let scenario = row.text(scenario).finish().trim_end_matches('\n');
    format!(",{design},{seed},{scenario}")
}

pub(super) fn id_in(fields: &str) -> Option<u64> {
    fields.split_once(',')?.0.parse().ok()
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
        Self::at(folder.join(FILE), offset)
    }

    /// The same for any file with a log's lines.
    pub(super) fn at(path: PathBuf, offset: u64) -> Result<Self, Error> {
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
#[derive(Clone, Default)]
pub(super) struct Entry {
    pub(super) id: u64,
    pub(super) variables: Vec<f64>,
    results: Vec<f64>,
    pub(super) seconds: f64,
    pub(super) scenario: Option<usize>,
    /// If it is a part as made, the id of its design.
    pub(super) part_of: Option<u64>,
    cause: Option<String>,
    is_wide: bool,
}

impl Entry {
    /// A job, with no outcome or time yet.
    pub(super) fn of(job: &Job<'_>) -> Self {
        Self {
            id: job.id(),
            variables: job.variables().to_vec(),
            seconds: f64::NAN,
            scenario: job.scenario().map(emo::Scenario::index),
            part_of: job.design_of_part(),
            cause: Some(String::new()),
            ..Self::default()
        }
    }

    pub(super) fn job<'a>(&'a self, config: &'a Config) -> Job<'a> {
        let job = Job::new(self.id, 0, &self.variables).in_run(config.seed);
        let scenario = self.scenario.map(|it| &config.problem().scenarios()[it]);
        scenario.into_iter().fold(job, Job::in_scenario)
    }

    /// Its evaluation as the log of `optimizer`'s run is to have it.
    pub(super) fn evaluation_in(&self, optimizer: &Optimizer) -> Evaluation<'_> {
        let design = self
            .part_of
            .or_else(|| optimizer.design_of(&self.variables));
        (self.evaluation().of_design(design.unwrap_or(self.id))).with_seconds(self.seconds)
    }

    /// Whether it could be on a front: it is no part, and does more than teach.
    pub(super) fn is_design(&self, problem: &Problem) -> bool {
        self.part_of.is_none() && !problem.only_teaches(&self.variables, self.outcome().ok())
    }

    pub(super) fn with_outcome(mut self, outcome: Result<&[f64], &str>) -> Self {
        self.set_outcome(outcome);
        self
    }

    pub(super) fn set_outcome(&mut self, outcome: Result<&[f64], &str>) {
        self.results = outcome.unwrap_or_default().to_vec();
        self.cause = outcome.err().map(String::from);
    }

    /// Reads a line without its checksum, unless it is not a row of `problem`.
    pub(super) fn read_fields(&mut self, problem: &Problem, fields: &str) -> Option<()> {
        self.read_with_gaps(problem, fields)?;
        if self.variables.iter().any(|it| it.is_nan()) {
            problem.normalize_measured(&mut self.variables).ok()?;
        }
        Some(())
    }

    /// As [`read_fields`](Self::read_fields), but an inactive variable is NaN.
    pub(super) fn read_with_gaps(&mut self, problem: &Problem, fields: &str) -> Option<()> {
        let (fields, is_part) = match problem.has_tolerances() {
            true => fields
                .rsplit_once(',')
                .map(|(rest, part)| (rest, part == "1"))?,
            false => (fields, false),
        };
        let mut fields = cells::split(fields);
        self.id = fields.next()?.parse().ok()?;
        let succeeded = fields.next()? == "ok";
        self.variables.clear();
        for variable in problem.variables() {
            let cell = fields.next()?;
            if cell.is_empty() && variable.is_conditional() {
                (self.variables).extend(iter::repeat_n(f64::NAN, variable.width()));
            } else if matches!(variable.value_type(), ValueType::Real | ValueType::Integer) {
                // A part, or a point that was made by hand, may lie past a bound.
                self.variables.push(cell.parse().ok()?);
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
        let design = fields.next();
        self.is_wide = design.is_some();
        self.part_of = if is_part {
            Some(design?.parse().ok()?)
        } else {
            None
        };
        let mut scenario = Cow::from("");
        if self.is_wide {
            fields.next()?.parse::<u32>().ok()?;
            scenario = fields.next()?;
        }
        let scenarios = problem.scenarios();
        self.scenario = scenarios.iter().position(|it| it.name() == scenario);
        let fits = self.scenario.is_some() || (scenarios.is_empty() && scenario.is_empty());
        (fits && fields.next().is_none()).then_some(())
    }

    pub(super) fn evaluation(&self) -> Evaluation<'_> {
        let evaluation = Evaluation::new(self.id, &self.variables, self.outcome()).with_gaps();
        let evaluation = self
            .part_of
            .into_iter()
            .fold(evaluation, Evaluation::part_of);
        self.scenario
            .into_iter()
            .fold(evaluation, Evaluation::in_scenario)
    }

    pub(super) fn outcome(&self) -> Result<&[f64], &str> {
        self.cause.as_deref().map_or(Ok(&self.results), Err)
    }
}
