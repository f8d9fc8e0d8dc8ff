//! All that a comparison needs of one run, live or not.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use emo::Optimizer;

use super::progress::History;
use super::report::Stage;
use super::{Sample, Summary, folder, inspect, reading};
use crate::config::{CHECKSUM_OF, Identity, identity_of};
use crate::error::Error;
use crate::evaluate::program::is_change;
use crate::runner::Runner;

#[derive(Debug)]
pub(crate) struct Snapshot {
    pub(crate) optimizer: Optimizer,
    /// `None` unless it has ended.
    pub(crate) summary: Option<Summary>,
    /// The dotted keys of its config and the checksums of its program's files, each with its value.
    pub(crate) settings: BTreeMap<String, String>,
    /// Whether the hypervolumes of its samples are scaled by a true front.
    pub(crate) has_true_scale: bool,
    /// `None` if its config needs a problem or a plugin that is not here.
    history: Option<History>,
}

impl Snapshot {
    pub(crate) fn read(runner: &Runner, folder: &Path) -> Result<Self, Error> {
        let (path, summary) = (folder.join(folder::CONFIG), Summary::read(folder)?);
        let config = runner.load_to_read(&path, &[]).ok();
        let (optimizer, history, text) = match &config {
            Some(config) => {
                let stage = summary.as_ref().map_or(Stage::Watched, |_| Stage::Ended);
                let (optimizer, history) = inspect::read(runner, config, folder, stage)?;
                // This has the defaults of the keys that are newer than the run.
                (optimizer, Some(history), config.to_toml())
            }
            None => {
                let text =
                    fs::read_to_string(&path).map_err(|cause| Error::reading(&path, cause))?;
                (reading::read(runner, folder)?.0, None, text)
            }
        };
        let table: toml::Table = text.parse().map_err(|cause| Error::reading(&path, cause))?;
        let mut settings = Identity::of_stored(&table).into_values();
        let stop = table
            .get("stop")
            .and_then(toml::Value::as_table)
            .into_iter()
            .flatten();
        settings.extend(stop.map(|(key, value)| (format!("stop.{key}"), value.to_string())));
        let checksums = identity_of(folder)
            .into_iter()
            .flat_map(|it| it.checksums());
        // One that is no change from anything is of a file that is missing, or that the program writes.
        let checksums = checksums.filter(|it| is_change(&it.1, "any other"));
        settings.extend(checksums.map(|(name, sum)| (format!("{CHECKSUM_OF}{name}"), sum)));
        Ok(Self {
            has_true_scale: config.is_some_and(|it| it.benchmark().is_some()),
            optimizer,
            summary,
            settings,
            history,
        })
    }

    pub(crate) fn samples(&self) -> &[Sample] {
        self.history.as_ref().map_or(&[], |it| &it.samples)
    }

    /// The objectives of its feasible front, flat, by the number of evaluations.
    pub(crate) fn past_fronts(&self) -> impl Iterator<Item = (u64, &[f64])> {
        self.history.iter().flat_map(|it| it.fronts.iter())
    }
}
