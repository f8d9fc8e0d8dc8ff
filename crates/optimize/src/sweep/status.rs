//! How far a run has come, by what is in its folder.

use std::fs;
use std::path::Path;

use super::manifest::stop_rules;
use crate::error::Error;
use crate::run::Summary;
use crate::run::folder::CONFIG;

/// The error that a run ended with. It is removed when the run is tried again.
pub(super) const FAILURE: &str = "error.txt";

pub(super) enum Status {
    Done(Box<Summary>),
    Failed(String),
    /// It is running, or was stopped.
    Unfinished,
    Missing,
}

impl Status {
    /// With `stop`, a run that ended under other stop rules is unfinished.
    pub(super) fn read(folder: &Path, stop: Option<&str>) -> Result<Self, Error> {
        if !folder.is_dir() {
            return Ok(Self::Missing);
        }
        let is_current = |stop| {
            let config = fs::read_to_string(folder.join(CONFIG)).unwrap_or_default();
            stop_rules(&config).as_deref() == Some(stop)
        };
        let summary = Summary::read(folder)?;
        if let Some(summary) = summary.filter(|it| it.is_complete() && stop.is_none_or(is_current))
        {
            return Ok(Self::Done(summary.into()));
        }
        let cause = fs::read_to_string(folder.join(FAILURE));
        Ok(cause.map_or(Self::Unfinished, |cause| {
            Self::Failed(cause.trim_end().to_owned())
        }))
    }

    /// Whether a resume has nothing to do for it.
    pub(super) fn is_settled(&self, retry_failed: bool) -> bool {
        self.summary()
            .is_some_and(|it| !retry_failed || it.failed == 0)
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Done(_) => "ok",
            Self::Failed(_) => "failed",
            Self::Unfinished => "unfinished",
            Self::Missing => "missing",
        }
    }

    pub(super) fn summary(&self) -> Option<&Summary> {
        match self {
            Self::Done(summary) => Some(summary),
            _ => None,
        }
    }
}
