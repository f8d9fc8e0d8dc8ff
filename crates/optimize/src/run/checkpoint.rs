//! The `checkpoint` file, whose two items are the [`Header`] and the optimizer.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::Path;

use emo::Optimizer;
use serde::{Deserialize, Serialize};

use super::Sample;
use super::past_fronts::PastFronts;
use crate::atomic_file::Draft;
use crate::config::Identity;
use crate::error::Error;
use crate::file_system::sharing;
pub(super) use crate::stored::checkpoint::{FILE, Fault, PREVIOUS};
use crate::stored::checkpoint::{items, unusable, write_items};

/// What a run needs to go on, beside its optimizer.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Header {
    pub(super) identity: Identity,
    /// The length of the log: the rows after it are not in this checkpoint.
    pub(super) log_bytes: u64,
    /// Whether the log then had a noisy run's columns. If it has gained them since, it is longer.
    #[serde(default)]
    pub(super) is_log_wide: bool,
    pub(super) progress: Vec<Sample>,
    #[serde(default)]
    pub(super) fronts: PastFronts,
}

/// Replaces the checkpoint, and keeps the one before it as [`PREVIOUS`].
pub(super) fn save(
    folder: &Path,
    header: &Header,
    optimizer: &Optimizer,
    synced: bool,
) -> Result<(), Error> {
    let path = folder.join(FILE);
    let draft = Draft::write(&path, synced, |out| write_items(header, optimizer, out))?;
    match sharing::when_free(|| fs::rename(&path, folder.join(PREVIOUS))) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(&path, cause)),
        _ => draft.publish(),
    }
}

pub(super) fn load(path: &Path) -> Result<(Header, Optimizer), Fault> {
    decode(File::open(path)?)
}

pub(super) fn decode(file: impl Read + Seek) -> Result<(Header, Optimizer), Fault> {
    decode_items(items(file)?)
}

pub(super) fn decode_items(mut items: impl Read) -> Result<(Header, Optimizer), Fault> {
    let header = ciborium::from_reader(&mut items).map_err(unusable)?;
    Ok((header, ciborium::from_reader(&mut items).map_err(unusable)?))
}
