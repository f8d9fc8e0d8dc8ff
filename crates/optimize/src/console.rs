//! How much is printed on standard error, and what the command calls itself there.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::shell;

static BINARY_NAME: OnceLock<String> = OnceLock::new();

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verbosity {
    /// The library never prints.
    #[default]
    Silent,
    /// `--quiet`.
    Warnings,
    Full,
}

impl Verbosity {
    pub(crate) fn note(self, text: impl Display) {
        if self == Self::Full {
            print_line(text);
        }
    }

    pub(crate) fn warn(self, text: impl Display) {
        if self >= Self::Warnings {
            print_line(format_args!("warning: {text}"));
        }
    }
}

/// Unlike `eprintln!` it survives a closed terminal, which must not end a long run.
pub(crate) fn print_line(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A user's own binary has problems that `optimize` lacks, so messages must name that binary.
pub(crate) fn adopt_binary_name() {
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    if let Some(name) = path.file_stem().and_then(|name| name.to_str()) {
        BINARY_NAME.get_or_init(|| name.to_owned());
    }
}

pub(crate) fn command_name() -> &'static str {
    BINARY_NAME.get().map_or("optimize", String::as_str)
}

/// What to type, in a shell, to apply a subcommand such as `resume` to `folder`.
pub(crate) fn command_on(subcommand: &str, folder: &Path) -> String {
    format!("{} {subcommand} {}", command_name(), path_word(folder))
}

pub(crate) fn path_word(path: &Path) -> String {
    shell::word(&path.to_string_lossy())
}
