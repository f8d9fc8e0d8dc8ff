//! Lines of the log that correct an earlier one, such as a typing slip.
//!
//! Both stay in the log. The run is rebuilt as if the first line of that id had said what the
//! correction says, so the slip leaves no trace in the search or in what is known of the noise.

use std::collections::BTreeMap;
use std::path::Path;

use emo::{Optimizer, Problem};

use super::Driver;
use super::log::{self, Entry, Lines, Log};
use crate::error::Error;
use crate::tables::reader::CORRECTION;

/// By id, where its last correction starts, and the fields of that line.
#[derive(Default)]
pub(super) struct Corrections(BTreeMap<u64, (u64, String)>);

impl Corrections {
    /// Those from `offset` on, in the log in `folder` if it has one.
    pub(super) fn read(folder: &Path, offset: u64) -> Result<Self, Error> {
        let mut found = Self::default();
        if !folder.join(log::FILE).exists() {
            return Ok(found);
        }
        let mut lines = Lines::open(folder, offset)?;
        while let Some((span, line)) = lines.next()? {
            if str::from_utf8(line).is_ok_and(|it| it.contains(CORRECTION) && it.ends_with('\n'))
                && let Some(fields) = log::checked_fields(line)
                && let Some(id) = log::id_in(fields)
            {
                found.0.insert(id, (span.start, fields.into()));
            }
        }
        Ok(found)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The correction that stands for the line at `offset`, which has these `fields`. It may be that line.
    pub(super) fn of(&self, offset: u64, fields: &str) -> Option<&str> {
        let (last, correction) = self.0.get(&log::id_in(fields)?)?;
        (offset <= *last).then_some(correction)
    }

    /// Whether a later line corrects the one at `offset`, which has this `id`.
    pub(super) fn supersede(&self, offset: u64, id: u64) -> bool {
        self.0.get(&id).is_some_and(|it| offset < it.0)
    }
}

/// By id, the sound lines of the log in `folder`, of which the last stands.
pub(super) fn lines_by_id(
    folder: &Path,
    problem: &Problem,
) -> Result<BTreeMap<u64, Vec<Entry>>, Error> {
    let mut found = BTreeMap::<u64, Vec<Entry>>::new();
    if !folder.join(log::FILE).exists() {
        return Ok(found);
    }
    let (mut lines, mut entry) = (Lines::open(folder, 0)?, Entry::default());
    while let Some((_, line)) = lines.next()? {
        if (log::checked_fields(line)).is_some_and(|it| entry.read_fields(problem, it).is_some()) {
            found.entry(entry.id).or_default().push(entry.clone());
        }
    }
    Ok(found)
}

/// Adds `entries` to the log as corrections. They take effect when the run is next restored.
pub(super) fn append(
    Driver { config, folder, .. }: Driver<'_>,
    optimizer: &Optimizer,
    entries: &[Entry],
) -> Result<(), Error> {
    let mut log = Log::open(folder, config.problem(), config.seed)?;
    for entry in entries {
        let (status, cause) = match entry.outcome() {
            Ok(_) => ("ok", CORRECTION.into()),
            Err(cause) => ("failed", format!("{CORRECTION}: {cause}")),
        };
        log.append_as(
            status,
            &cause,
            config.problem(),
            &entry.evaluation_in(optimizer),
        )?;
    }
    log.sync()
}
