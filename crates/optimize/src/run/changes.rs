//! `changes.csv`: what each resume changed, and whether the result may differ because of it.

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
const CONFIRMED: &str = "confirmed";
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
    /// How many evaluations are about to be made to confirm designs.
    pub(super) confirmations: u64,
    /// How many were asked for before. The run may have passed its budget by that many.
    pub(super) earlier_confirmations: u64,
}

impl Changes {
    /// Compares `config` with the settings that the run had `before`. Those may be from an older
    /// checkpoint, so a value that the file gives for a key comes first.
    pub(super) fn find(folder: &Path, before: &Identity, config: &Config) -> Result<Self, Error> {
        let path = folder.join(FILE);
        let recorded = match std::fs::read(&path) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => String::new(),
            Err(cause) => return Err(Error::reading(&path, cause)),
        };
        let (mut latest, now) = (BTreeMap::new(), config.identity());
        for change in before.changes(&now) {
            latest.insert(change.key, (one_line(change.old), change.may_alter_result));
        }
        let mut earlier_confirmations = 0_u64;
        for line in recorded.lines().skip(1) {
            match &cells::split(line).collect::<Vec<_>>()[..] {
                [_, key, _, new, may_differ] if key != log::FILE => {
                    latest.insert(key.to_string(), (new.to_string(), may_differ == "1"));
                }
                [_, _, count, new, _] if new == CONFIRMED => {
                    let count = count.split(' ').next().and_then(|it| it.parse().ok());
                    earlier_confirmations =
                        earlier_confirmations.saturating_add(count.unwrap_or(0));
                }
                _ => {}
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
            confirmations: 0,
            earlier_confirmations,
        })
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
        if self.confirmations > 0 {
            row.integer(evaluations).text(log::FILE);
            row.text(&format!("{} more", self.confirmations));
            added += row.text(CONFIRMED).integer(1).finish();
        }
        for change in &self.keys {
            row.integer(evaluations).text(&change.key);
            row.texts([&change.old, &change.new].map(|it| it.as_deref().unwrap_or_default()));
            added += row.integer(change.may_alter_result.into()).finish();
        }
        if added.is_empty() {
            return Ok(());
        }
        atomic_file::write_synced(&folder.join(FILE), |out| {
            out.write_all(HEADER.as_bytes())?;
            let mut earlier = self.recorded.lines().skip(1);
            earlier.try_for_each(|line| writeln!(out, "{line}"))?;
            out.write_all(added.as_bytes())
        })
    }
}

fn one_line(value: Option<String>) -> String {
    value.unwrap_or_default().replace('\n', r"\n")
}
