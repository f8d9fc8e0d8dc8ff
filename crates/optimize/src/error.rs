//! The one error type of the crate.

use std::fmt::Display;
use std::io;
use std::path::Path;

/// Why a command or a run did not finish. Its text names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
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
    /// The interrupt flag was raised. The command exits with status 130 or 143.
    Interrupted,
}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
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
    pub(crate) fn about(self, subject: impl Display) -> Self {
        let subject = subject.to_string();
        match self.message.lines().next() {
            Some(first) if first.contains(&subject) => self,
            _ => Self::new(self.kind, format!("{subject}: {self}")),
        }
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
        let message = message.to_string();
        Self { kind, message }
    }
}
