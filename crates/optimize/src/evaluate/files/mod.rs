//! The files of a simulator under `protocol = "files"`: what an evaluation's folder is given, and
//! how results are read from it. Starting the simulator is left to `program`.

mod format;
mod inner_path;
mod inputs;
mod pattern;
mod placeholder;
mod reading;
mod tally;
mod template;
#[cfg(test)]
mod tests;
mod unreadable;
pub(crate) mod work;

pub(crate) use inner_path::InnerPath;
pub(crate) use inputs::{Filled, Inputs};
pub(crate) use pattern::Pattern;
pub(crate) use placeholder::{Placeholder, labels, split_format};
pub(crate) use reading::{Reading, read_results};
pub(crate) use tally::Take;
#[cfg(fuzzing)]
pub(crate) use tally::Tally;
pub(crate) use template::{Fault, Template};

/// The files in an evaluation's folder that take the program's standard output and error.
pub(crate) const STDOUT_LOG: &str = "stdout.log";
pub(crate) const STDERR_LOG: &str = "stderr.log";

/// All that a config says about its simulator's files.
#[derive(Debug)]
pub(crate) struct Files {
    pub(crate) inputs: Inputs,
    /// One for each result that the simulator gives, in their order.
    pub(crate) readings: Vec<Reading>,
    pub(crate) keep: Keep,
    /// Output that fails the evaluation.
    pub(crate) fail_pattern: Option<Pattern>,
}

/// Which evaluations' folders stay.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Keep {
    /// The folders of the archive's designs, and of failures.
    Front,
    All,
    None,
}
