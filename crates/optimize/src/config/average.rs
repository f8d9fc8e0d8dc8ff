//! `sweep.average`.

use super::Node;
use super::keys::AVERAGE;
use super::values::Readable;
use crate::error::Error;

/// What stands for a setting's runs in a sweep's tables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Average {
    Median,
    Mean,
}

impl Average {
    /// From the table `[sweep]`.
    pub(crate) fn read(sweep: &Node) -> Result<Self, Error> {
        let given = sweep.get(AVERAGE.name());
        given.map_or(Ok(Self::Median), |node| AVERAGE.values.read(node))
    }
}
