//! The engine's messages in Python's terms: keywords and calls, in place of flags and commands.

use std::path::Path;

use optimize::internal::{self, Phrase};
use pyo3::prelude::*;
use pyo3::types::PyString;

/// The tables whose keys are keywords, which go without the table's name.
const KEYWORD_TABLES: [&str; 5] = ["problem.", "algorithm.", "stop.", "evaluation.", "output."];

/// What the user called, which decides how a message names things.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wording {
    /// A function whose keywords were turned into a config that the user has never seen.
    Keywords,
    /// A single run, from a config file or in a folder.
    Run {
        has_function: bool,
    },
    Sweep {
        has_function: bool,
    },
}

impl Wording {
    /// For reading a config file.
    pub(crate) const FILE: Self = Self::Run {
        has_function: false,
    };

    pub(crate) fn text(self, error: &optimize::Error) -> String {
        let phrases = internal::phrases(error);
        // A fault in `overrides` has no excerpt, and keeps the dotted key that the user wrote.
        let is_of_keyword =
            self == Self::Keywords && phrases.iter().any(|it| matches!(it, Phrase::Excerpt(_)));
        let reworded = |phrase: &Phrase| match phrase {
            Phrase::Key(key) if is_of_keyword => keyword(key).to_owned(),
            Phrase::Excerpt(_) if is_of_keyword => String::new(),
            Phrase::Override(assignment) => format!("\n --> overrides: {assignment}"),
            Phrase::OtherFolder => "another `out`".to_owned(),
            Phrase::Force => "force=True".to_owned(),
            Phrase::StopOverride => "overrides={'stop.KEY': VALUE}".to_owned(),
            Phrase::Resume(folder) => self.resume_call(folder),
            Phrase::Assume(name) if self == Self::Keywords => format!("assume={{{name:?}: VALUE}}"),
            Phrase::Assume(name) => format!("overrides={{\"algorithm.assume.{name}\": VALUE}}"),
            Phrase::StartFrom {
                folder,
                overrides,
                out,
                ..
            } => {
                let pairs = overrides.iter().filter_map(|it| it.split_once('='));
                let reuse = pairs
                    .filter(|it| it.0 == "algorithm.reuse")
                    .map(|it| format!(", reuse={:?}", it.1));
                format!(
                    "run it with initial={}, out={}{}",
                    literal(folder),
                    literal(out),
                    String::from_iter(reuse)
                )
            }
            Phrase::UnexpectedSweep => "this is a sweep: use ndlu.sweep".to_owned(),
            other => other.to_string(),
        };
        phrases.iter().map(reworded).collect()
    }

    fn resume_call(self, folder: &Path) -> String {
        let (name, has_function) = match self {
            Self::Keywords => ("resume", true),
            Self::Run { has_function } => ("resume", has_function),
            Self::Sweep { has_function } => ("sweep", has_function),
        };
        let folder = literal(folder);
        let function = if has_function { ", fn" } else { "" };
        format!("ndlu.{name}({folder}{function})")
    }
}

fn literal(path: &Path) -> String {
    // A Python object's `Debug` is its `repr`.
    Python::attach(|py| format!("{:?}", PyString::new(py, &path.to_string_lossy())))
}

fn keyword(key: &str) -> &str {
    let bare = KEYWORD_TABLES.iter().find_map(|it| key.strip_prefix(it));
    bare.unwrap_or(key)
}
