//! Which evaluations of a log have failed, and which lines are later attempts at them.
//!
//! `--retry-failed` adds a line under the id that failed. Such a line differs from the earlier ones
//! at least in its time, which tells it from a line that an edit has repeated.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use emo::Problem;

use super::log::{self, Entry, Lines};
use crate::error::Error;
use crate::tables::reader::CORRECTION;

#[derive(Default)]
pub(super) struct Attempts {
    /// The lines that are first attempts.
    pub(super) evaluations: u64,
    /// By id, the lines of each evaluation that has done nothing but fail.
    failed: BTreeMap<u64, Vec<String>>,
    /// Where each later attempt starts.
    retries: BTreeSet<u64>,
}

impl Attempts {
    /// Passes over lines that are not sound.
    pub(super) fn read(folder: &Path) -> Result<Self, Error> {
        let (mut lines, mut found) = (Lines::open(folder, 0)?, Self::default());
        while let Some((span, line)) = lines.next()? {
            log::checked_fields(line).and_then(|fields| found.add(span.start, fields));
        }
        Ok(found)
    }

    fn add(&mut self, offset: u64, fields: &str) -> Option<()> {
        let (id, rest) = fields.split_once(',')?;
        let id = id.parse().ok()?;
        match self.failed.get(&id) {
            _ if rest.contains(CORRECTION) => _ = self.failed.remove(&id),
            Some(earlier) if earlier.iter().any(|it| it == fields) => return None,
            Some(_) => _ = self.retries.insert(offset),
            None => self.evaluations += 1,
        }
        if rest.starts_with("ok,") {
            self.failed.remove(&id);
        } else {
            self.failed.entry(id).or_default().push(fields.into());
        }
        Some(())
    }

    pub(super) fn is_retry(&self, offset: u64) -> bool {
        self.retries.contains(&offset)
    }

    pub(super) fn failed(&self) -> u64 {
        self.failed.len() as u64
    }

    /// The first line of each evaluation that has no results yet, lowest id first.
    pub(super) fn failed_entries(&self, problem: &Problem) -> Vec<Entry> {
        let entry = |lines: &Vec<String>| {
            let mut entry = Entry::default();
            entry.read_fields(problem, &lines[0])?;
            Some(entry)
        };
        self.failed.values().filter_map(entry).collect()
    }
}
