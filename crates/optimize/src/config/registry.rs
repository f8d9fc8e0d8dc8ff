//! The problems and plugins that a Rust program has added, for configs to name.

use std::fmt;
use std::sync::Arc;

use emo::{Evaluator, Problem};

use super::plugin::Plugin;

/// Names are in lower case, and each is there once.
#[derive(Clone, Default)]
pub(crate) struct Registry {
    pub(crate) problems: Vec<Registered>,
    pub(crate) plugins: Vec<Plugin>,
}

#[derive(Clone)]
pub(crate) struct Registered {
    pub(crate) name: String,
    pub(crate) problem: Problem,
    pub(crate) evaluator: Arc<dyn Evaluator + Send>,
}

impl Registry {
    pub(crate) fn problem(&self, name: &str) -> Option<&Registered> {
        let name = name.to_lowercase();
        self.problems.iter().find(|it| it.name == name)
    }
}

impl fmt::Debug for Registered {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.name, formatter)
    }
}
