//! Lines of the log that correct an earlier one, such as a typing slip.
//!
//! Both stay in the log. The run is rebuilt as if the first line of that id had said what the
//! correction says, so the slip leaves no trace in the search or in what is known of the noise.

use std::collections::BTreeMap;
use std::path::Path;

use super::log::{self, Lines};
use crate::error::Error;

/// Starts the `cause` of such a line.
pub(super) const MARK: &str = "corrects an earlier row";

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
            if str::from_utf8(line).is_ok_and(|it| it.contains(MARK) && it.ends_with('\n'))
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

    /// Whether a later line corrects that one.
    pub(super) fn supersede(&self, offset: u64, fields: &str) -> bool {
        self.of(offset + 1, fields).is_some()
    }
}
