//! Why a benchmark could not be built.

use crate::catalog;

/// Why a benchmark could not be built. The variant says which argument is at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No problem has this name.
    #[error("there is no built-in problem named {name:?}; they are {}", names())]
    #[non_exhaustive]
    Name {
        /// The name asked for.
        name: String,
    },
    /// The problem cannot have this many variables.
    #[error("{problem} cannot have {count} variables; it takes {allowed}")]
    #[non_exhaustive]
    Variables {
        /// The problem's name.
        problem: &'static str,
        /// The number asked for.
        count: usize,
        /// What it can have, in words.
        allowed: String,
    },
    /// The problem cannot have this many objectives.
    #[error("{problem} cannot have {count} objectives; it takes {allowed}")]
    #[non_exhaustive]
    Objectives {
        /// The problem's name.
        problem: &'static str,
        /// The number asked for.
        count: usize,
        /// What it can have, in words.
        allowed: String,
    },
    /// The problem cannot have this many position variables.
    #[error("{problem} cannot have position {count}; {reason}")]
    #[non_exhaustive]
    Position {
        /// The problem's name.
        problem: &'static str,
        /// The number asked for.
        count: usize,
        /// Why not, in words.
        reason: String,
    },
    /// The problem cannot have this difficulty.
    #[error("{problem} cannot have difficulty {difficulty}; {reason}")]
    #[non_exhaustive]
    Difficulty {
        /// The problem's name.
        problem: &'static str,
        /// The three numbers asked for, as a list.
        difficulty: String,
        /// Why not, in words.
        reason: &'static str,
    },
}

fn names() -> String {
    catalog()
        .iter()
        .map(|entry| entry.name())
        .collect::<Vec<_>>()
        .join(", ")
}
