//! The one error type of the crate.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::console;
use crate::shell;

/// Why a command or a run did not finish. Its text names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    pub(crate) phrases: Vec<Phrase>,
}

/// The classes of [`Error`] that a caller may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A config, table, folder or argument is wrong. The command exits with status 2.
    Input,
    /// Another process is using the run folder. The command exits with status 2.
    Busy,
    /// The work was started and could not be finished. The command exits with status 1.
    Failed,
    /// The interrupt flag was raised, or `optimize stop` was used. The command exits with a status
    /// above 128.
    Interrupted,
}

/// A piece of an [`Error`]'s text: plain words, a key, a place, or a hint at what to do.
///
/// Each is displayed in the terms of the command line. The Python package puts those that it knows
/// in its own terms, and displays the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phrase {
    /// Words that suit any interface.
    Text(String),
    /// A dotted key of the config, such as `algorithm.population`.
    Key(String),
    /// The place of the fault in a config: the file's name, and the line if there is one. It is
    /// displayed on lines of its own.
    Excerpt(String),
    /// The override that holds the fault, such as `seed=-1`. It is displayed on a line of its own.
    Override(String),
    /// "another --out": a different folder for the results.
    OtherFolder,
    /// "--force": leave to use a folder that is not empty.
    Force,
    /// "--set stop.KEY=VALUE": an override of a stop rule.
    StopOverride,
    /// The command that continues the run or sweep in this folder.
    Resume(PathBuf),
    /// "--assume NAME=VALUE": the value that this name had in the sources of a warm start.
    Assume(String),
    /// The command that starts a new run from an earlier one, with that one's config.
    StartFrom {
        /// The earlier run's.
        folder: PathBuf,
        /// What is to differ, each as `KEY=VALUE`.
        overrides: Vec<String>,
        /// The new run's folder.
        out: PathBuf,
        /// Whether that run has no evaluator, and so starts with `ask`.
        is_by_hand: bool,
    },
    /// The whole sentence that a sweep's config was given in place of a single run's.
    UnexpectedSweep,
}

impl Display for Phrase {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) | Self::Key(text) => formatter.write_str(text),
            Self::Excerpt(excerpt) => write!(formatter, "\n{excerpt}"),
            Self::Override(argument) => write!(formatter, "\n --> --set {argument}"),
            Self::OtherFolder => formatter.write_str("another --out"),
            Self::Force => formatter.write_str("--force"),
            Self::StopOverride => formatter.write_str("--set stop.KEY=VALUE"),
            Self::Resume(folder) => formatter.write_str(&console::command_on("resume", folder)),
            Self::Assume(name) => write!(
                formatter,
                "--assume {}",
                shell::word(&format!("{name}=VALUE"))
            ),
            Self::StartFrom {
                folder,
                overrides,
                out,
                is_by_hand,
            } => {
                let [config, folder, out] =
                    [&folder.join("config.toml"), folder, out].map(|it| console::path_word(it));
                write!(
                    formatter,
                    "{}{} {config} --from {folder} --out {out}",
                    console::command_name(),
                    if *is_by_hand { " ask" } else { "" },
                )?;
                (overrides.iter())
                    .try_for_each(|it| write!(formatter, " --set {}", shell::word(it)))
            }
            Self::UnexpectedSweep => {
                formatter.write_str("this is a sweep, and a single run's config is needed here")
            }
        }
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.phrases.iter().try_for_each(|it| it.fmt(formatter))
    }
}

impl std::error::Error for Error {}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// An input error that opens with `phrase`.
    pub(crate) fn opening(phrase: Phrase) -> Self {
        let (kind, phrases) = (ErrorKind::Input, vec![phrase]);
        Self { kind, phrases }
    }

    /// This error, with `phrase` after its text.
    pub(crate) fn then(mut self, phrase: Phrase) -> Self {
        self.phrases.push(phrase);
        self
    }

    /// This error, with more words after its text.
    pub(crate) fn then_text(self, text: impl Display) -> Self {
        self.then(Phrase::Text(text.to_string()))
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn busy(message: impl Display) -> Self {
        Self::new(ErrorKind::Busy, message)
    }

    pub(crate) fn failed(message: impl Display) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    pub(crate) fn interrupted(message: impl Display) -> Self {
        Self::new(ErrorKind::Interrupted, message)
    }

    pub(crate) fn reading(path: &Path, cause: impl Display) -> Self {
        Self::input(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn writing(path: &Path, cause: impl Display) -> Self {
        Self::failed(format!("cannot write {}: {cause}", path.display()))
    }

    /// This error, opening with `subject` unless its first line already names it.
    pub(crate) fn about(mut self, subject: impl Display) -> Self {
        let (subject, text) = (subject.to_string(), self.to_string());
        if !text.lines().next().is_some_and(|it| it.contains(&subject)) {
            self.phrases.insert(0, Phrase::Text(format!("{subject}: ")));
        }
        self
    }

    /// A reader that has seen enough, such as `head`, is not an error.
    pub(crate) fn unless_closed_pipe(printed: io::Result<()>) -> Result<(), Self> {
        match printed {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Self::failed(format!(
                "cannot write to standard output: {cause}"
            ))),
            _ => Ok(()),
        }
    }

    fn new(kind: ErrorKind, message: impl Display) -> Self {
        let phrases = vec![Phrase::Text(message.to_string())];
        Self { kind, phrases }
    }
}

/// Writes `text` to standard output, which may have been closed.
pub(crate) fn print(text: &str) -> Result<(), Error> {
    Error::unless_closed_pipe(io::stdout().write_all(text.as_bytes()))
}
