//! The script in a job's folder, and the record that it leaves there when the command has ended.

use std::fs;
use std::path::Path;

use emo::{Job, Scenario};
use twox_hash::XxHash3_128;

use super::{Command, launch};
use crate::evaluate::files::{Files, InnerPath, work};
use crate::shell::for_unix;

/// Each `@name` in it stands for a value.
const TEMPLATE: &str = include_str!("job_script.sh");
/// How the script's shell begins its message if it cannot start the command.
pub(super) const CANNOT_START: &str = "ndlu-start: ";

/// What a script says of itself.
#[derive(Debug, PartialEq)]
pub(super) struct Label {
    /// A checksum of the id, the seed, the scenario and the point.
    pub(super) job: String,
    /// A checksum of the command, its files and its time-out.
    pub(super) program: String,
    /// 2 after a setback that may not have been the point's fault, and otherwise 1.
    pub(super) attempt: u8,
}

impl Label {
    pub(super) fn new(command: &Command, job: &Job<'_>, attempt: u8) -> Self {
        let checksum =
            |text: String| format!("{:016x}", XxHash3_128::oneshot(text.as_bytes()) as u64);
        let bits = job.variables().iter().map(|it| it.to_bits());
        let scenario = job.scenario().map_or(0, Scenario::index) as u64;
        let numbers = [job.id(), job.seed().into(), scenario].into_iter();
        let seconds = command.timeout.map(|it| it.as_secs_f64().to_string());
        let program = [command.arguments_for(job), command.sources.of_inputs()].concat();
        Self {
            job: checksum(numbers.chain(bits).map(|it| format!("{it} ")).collect()),
            program: checksum(program.join("\0") + &seconds.unwrap_or_default()),
            attempt,
        }
    }

    pub(super) fn read(folder: &Path) -> Option<Self> {
        let text = fs::read_to_string(folder.join(work::SCRIPT)).ok()?;
        Some(Self {
            job: field(&text, "# job ")?.into(),
            program: field(&text, "# program ")?.into(),
            attempt: field(&text, "# attempt ")?.parse().ok()?,
        })
    }
}

fn field<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.strip_prefix(name))
}

/// The script for `job`, whose `folder` must be absolute.
pub(super) fn text(
    command: &Command,
    files: &Files,
    job: &Job<'_>,
    label: &Label,
    folder: &Path,
) -> String {
    fn words<T: ToString>(words: impl IntoIterator<Item = T>) -> String {
        Vec::from_iter(words.into_iter().map(|it| for_unix(&it.to_string()))).join(" ")
    }
    let mut arguments = command.arguments_for(job);
    if arguments[0].contains('/') && !command.is_input(&arguments[0]) {
        arguments[0] = command.folder.join(&arguments[0]).display().to_string();
    }
    let numbers = launch::numbers(job).into_iter();
    let numbers = numbers.chain([("NDLU_WORKER", job.worker() as u64)]);
    let is_stale = |file: &InnerPath| !files.inputs.has(file);
    let timeout = command.timeout.unwrap_or_default();
    let value = |name: &str| {
        Some(match name {
            "job" => label.job.clone(),
            "program" => label.program.clone(),
            "attempt" => label.attempt.to_string(),
            "folder" => words([folder.display()]),
            "stale" => words(files.outputs().into_iter().filter(is_stale)),
            "outputs" => words(files.outputs()),
            "environment" => words(numbers.clone().map(|it| format!("{}={}", it.0, it.1))),
            "command" => words(&arguments),
            "whole" => words(command.timeout.map(|it| it.as_secs())),
            "fraction" => format!("0.{:03}", timeout.subsec_millis()),
            _ => return None,
        })
    };
    // A checkout on Windows may have changed the line ends.
    let template = TEMPLATE.replace('\r', "");
    let mut pieces = template.split('@');
    let mut text = String::from_iter(pieces.next());
    for piece in pieces {
        let rest = piece.trim_start_matches(|it: char| it.is_ascii_lowercase());
        text += &value(&piece[..piece.len() - rest.len()]).unwrap_or_else(|| "@".into());
        text += rest;
    }
    text
}

/// How the command has ended.
pub(super) struct Exit {
    /// `None` if it timed out.
    pub(super) code: Option<u8>,
    pub(super) seconds: f64,
    /// Of each of the [`Files::outputs`].
    sizes: Vec<u64>,
}

impl Exit {
    pub(super) fn read(folder: &Path) -> Option<Self> {
        let text = fs::read_to_string(folder.join(work::EXIT)).ok()?;
        // A file that is still being copied may end within a number.
        let text = text.strip_suffix('\n')?;
        // Not every `date` knows fractions of a second.
        let time = |it: &str| it.trim_end_matches(['%', 'N']).parse().unwrap_or(0.0_f64);
        let (start, stop) = field(text, "times ")?.split_once(' ')?;
        let sizes = field(text, "sizes ")?.split(' ').map(|it| it.parse().ok());
        Some(Self {
            code: match field(text, "status ")? {
                "timeout" => None,
                code => Some(code.parse().ok()?),
            },
            seconds: (time(stop) - time(start)).max(0.0),
            sizes: sizes.collect::<Option<_>>()?,
        })
    }

    /// Whether this machine sees all that the command wrote. A shared disk may show files late.
    pub(super) fn sees_outputs(&self, files: &Files, folder: &Path) -> bool {
        // Opening a file makes NFS ask the server, where its size alone may come from a cache.
        let size = |file: &InnerPath| fs::File::open(folder.join(file.as_path()))?.metadata();
        let mut sizes = files.outputs().into_iter().zip(&self.sizes);
        sizes
            .all(|(file, &written)| written == 0 || size(&file).is_ok_and(|it| it.len() >= written))
    }
}
