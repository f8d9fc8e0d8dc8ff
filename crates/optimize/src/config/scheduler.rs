//! `evaluation.scheduler` and its options.

use super::problem::text_or_number;
use super::section::Section;
use super::{Source, files, keys};
use crate::error::Error;
use crate::evaluate::program::reserved_option;

/// Gives the program of `source` the options for `sbatch`, if its evaluations are Slurm's jobs.
pub(super) fn read(section: &mut Section<'_>, source: &mut Source) -> Result<(), Error> {
    let is_slurm = section.optional(&keys::SCHEDULER)? == Some(true);
    let mut options = Vec::new();
    if let Some(list) = section.get("options") {
        let allowed = "a list of options for sbatch, such as [\"--partition=short\"]";
        for node in list.list().map_err(|_| list.must_be(allowed))? {
            let word = text_or_number(node)?;
            if let Some(name) = reserved_option(&word) {
                let fault = format!(
                    "evaluation.options cannot have {name}, or the run would lose track of its jobs"
                );
                return Err(node.error(fault));
            } else if word.contains('\0') {
                return Err(node.error("an option cannot hold a zero byte"));
            }
            options.push(word);
        }
        section.fill("options", options.clone());
    }
    match source {
        _ if !is_slurm && section.get("scheduler").is_some() => {}
        _ if !is_slurm => {
            section.refuse(&["options"], "without evaluation.scheduler = \"slurm\"")?
        }
        Source::Program(command) if command.files.is_some() => command.slurm = Some(options),
        _ => section.refuse(&["scheduler"], files::OTHER_PROTOCOL)?,
    }
    Ok(())
}
