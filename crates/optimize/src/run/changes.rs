//! `changes.csv`: what each resume or confirmation changed, and whether the result may differ because of it.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use super::{Driver, log};
use crate::atomic_file;
use crate::config::{CHECKSUM_OF, Change, Config, Identity};
use crate::error::Error;
use crate::evaluate::program::is_change;
use crate::tables::cells;

pub(super) const FILE: &str = "changes.csv";
const MAY_DIFFER: &str = "the result may differ from an unbroken run's";
const HEADER: &str = "evaluations,key,old,new,result_may_differ\n";

/// What one resume changes.
pub(super) struct Changes {
    /// The text of the file so far.
    recorded: String,
    /// Each value is on one line.
    keys: Vec<Change>,
    /// How many evaluations the run had when its log stopped matching the search.
    pub(super) adopted_after: Option<u64>,
    /// How many failed evaluations are about to be tried again.
    pub(super) retried: usize,
}

/// The fresh evaluations of one design.
#[derive(Clone, Copy)]
pub(super) struct Confirming {
    /// How many it was to make.
    pub(super) evaluations: u64,
    /// With tolerances, how many parts were asked for. Some may have needed no evaluation.
    pub(super) parts: Option<usize>,
}

impl Changes {
    /// Compares `config` with the settings that the run had `before`. Those may be from an older
    /// checkpoint, so a value that the file gives for a key comes first.
    pub(super) fn find(folder: &Path, before: &Identity, config: &Config) -> Result<Self, Error> {
        let recorded = read(folder)?;
        let (mut latest, now) = (BTreeMap::new(), config.identity());
        for change in before.changes(&now) {
            latest.insert(change.key, (one_line(change.old), change.may_alter_result));
        }
        for line in recorded.lines().skip(1) {
            if let [_, key, _, new, may_differ] = &cells::split(line).collect::<Vec<_>>()[..]
                && key != log::FILE
            {
                latest.insert(key.to_string(), (new.to_string(), may_differ == "1"));
            }
        }
        let mut keys = Vec::new();
        for (key, (old, may_alter_result)) in latest {
            let new = one_line(now.get(&key).map(str::to_owned));
            let differs = match key.starts_with(CHECKSUM_OF) {
                true => is_change(&old, &new),
                false => old != new,
            };
            let [old, new] = [old, new].map(|value| (!value.is_empty()).then_some(value));
            keys.extend(differs.then_some(Change {
                key,
                old,
                new,
                may_alter_result,
            }));
        }
        Ok(Self {
            recorded,
            keys,
            adopted_after: None,
            retried: 0,
        })
    }

    /// The earlier confirmations, by how many evaluations the run had before each.
    pub(super) fn confirmations(&self) -> BTreeMap<u64, Confirming> {
        self.recorded
            .lines()
            .filter_map(read_confirmation)
            .collect()
    }

    pub(super) fn may_alter_result(&self) -> bool {
        self.adopted_after.is_some() || self.keys.iter().any(|it| it.may_alter_result)
    }

    /// The program's files whose contents differ from what the run had.
    pub(super) fn edited_files(&self) -> impl Iterator<Item = &str> {
        (self.keys.iter()).filter_map(|it| it.key.strip_prefix(CHECKSUM_OF))
    }

    /// Tells the user, for a run that has `evaluations`. A sweep names its changed keys itself, once.
    pub(super) fn announce(&self, driver: Driver<'_>, evaluations: u64) {
        let runner = driver.runner;
        if let Some(before) = self.adopted_after {
            runner.alert(format!(
                "the last {} of the {evaluations} evaluations in {} are not the points that this \
                 search would breed; they are taken as they are, and {MAY_DIFFER}",
                evaluations - before,
                driver.folder.join(log::FILE).display(),
            ));
        }
        for change in self.keys.iter().filter(|_| driver.is_alone) {
            if change.may_alter_result {
                runner.alert(format!("{change}, so {MAY_DIFFER}"));
            } else {
                runner.inform(&change.to_string());
            }
        }
    }

    /// Adds these changes to the file, if there are any.
    pub(super) fn record(&self, folder: &Path, evaluations: u64) -> Result<(), Error> {
        let (mut row, mut added) = (cells::Row::default(), String::new());
        if let Some(before) = self.adopted_after {
            row.integer(before).text(log::FILE);
            added += row.text("replayed").text("adopted").integer(1).finish();
        }
        if self.retried > 0 {
            row.integer(evaluations).text(log::FILE);
            row.text(&format!("{} failed", self.retried));
            added += row.text("retried").integer(1).finish();
        }
        for change in &self.keys {
            row.integer(evaluations).text(&change.key);
            row.texts([&change.old, &change.new].map(|it| it.as_deref().unwrap_or_default()));
            added += row.integer(change.may_alter_result.into()).finish();
        }
        // A confirmation that was cut short must not claim the evaluations that come next.
        let settled = |line: &str| match read_confirmation(line) {
            Some((before, _)) if before >= evaluations => String::new(),
            Some((before, mut it)) => {
                it.evaluations = it.evaluations.min(evaluations - before);
                it.line(before)
            }
            None => format!("{line}\n"),
        };
        let earlier = String::from_iter(self.recorded.lines().skip(1).map(settled));
        if added.is_empty() && earlier.lines().eq(self.recorded.lines().skip(1)) {
            return Ok(());
        }
        atomic_file::write_synced(&folder.join(FILE), |out| {
            write!(out, "{HEADER}{earlier}{added}")
        })
    }
}

/// The text of the file, which need not exist.
fn read(folder: &Path) -> Result<String, Error> {
    let path = folder.join(FILE);
    match std::fs::read(&path) {
        Ok(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(String::new()),
        Err(cause) => Err(Error::reading(&path, cause)),
    }
}

impl Confirming {
    /// Adds it to the file, for a run that has had `before` evaluations.
    pub(super) fn record(self, folder: &Path, before: u64) -> Result<(), Error> {
        let earlier = String::from_iter(read(folder)?.lines().skip(1).map(|it| format!("{it}\n")));
        atomic_file::write_synced(&folder.join(FILE), |out| {
            write!(out, "{HEADER}{earlier}{}", self.line(before))
        })
    }

    fn line(self, before: u64) -> String {
        let parts = String::from_iter(self.parts.map(|it| format!(" for {it} parts")));
        format!(
            "{before},{},{} more{parts},confirmed,1\n",
            log::FILE,
            self.evaluations
        )
    }
}

fn read_confirmation(line: &str) -> Option<(u64, Confirming)> {
    let (before, rest) = line.strip_suffix(",confirmed,1")?.split_once(',')?;
    let (count, parts) = rest
        .strip_prefix(log::FILE)?
        .strip_prefix(',')?
        .split_once(" more")?;
    let parts = parts
        .strip_prefix(" for ")
        .and_then(|it| it.strip_suffix(" parts")?.parse().ok());
    let evaluations = count.parse::<u32>().ok()?.into();
    Some((before.parse().ok()?, Confirming { evaluations, parts }))
}

fn one_line(value: Option<String>) -> String {
    value.unwrap_or_default().replace('\n', r"\n")
}
