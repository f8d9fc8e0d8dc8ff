//! The names and the checksums of those files of a run that later runs read too.

pub(crate) mod checkpoint;
pub(crate) mod line;

pub(crate) const CONFIG: &str = "config.toml";
pub(crate) const LOG: &str = "evaluations.csv";
pub(crate) const ASKED: &str = "asked.csv";
pub(crate) const ARCHIVE: &str = "archive.csv";
pub(crate) const POPULATION: &str = "population.csv";
