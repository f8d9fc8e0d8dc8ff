//! `optimize compare`: is this run better than that one?

use std::path::PathBuf;

use crate::error::{Error, print};
use crate::run::folder;
use crate::runner::Runner;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folders of two or more runs of one problem
    #[arg(value_name = "DIR", required = true, num_args = 2.., value_hint = clap::ValueHint::DirPath)]
    folders: Vec<PathBuf>,
    /// The folder for the report [default: results/compare, or -2, -3... if that exists]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
}

pub(super) fn main(runner: &Runner, arguments: &Arguments) -> Result<(), Error> {
    let folders = Vec::from_iter(arguments.folders.iter().map(PathBuf::as_path));
    let comparison = crate::compare::compare(runner, &folders)?;
    let report = comparison.write_report(folder::choose("compare", arguments.out.as_deref())?)?;
    print(&format!("{comparison}\nreport  {}\n", report.display()))
}
