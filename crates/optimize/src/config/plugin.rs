//! `algorithm.plugin`: the caller's own operators, chosen by name.
//!
//! The name is part of the config, so a run cannot be continued, nor a sweep completed, by a binary
//! that lacks the operators.

use std::fmt;
use std::sync::Arc;

use emo::Optimizer;

use super::registry::Registry;
use super::section::Section;
use super::{Document, Node};
use crate::error::Error;
use crate::wording::{excerpt, listed};

/// How the names of the Python package's plugins start.
const PYTHON: &str = "python ";
/// The plugin of a run whose whole search is a Python function.
pub const DELIVERED: &str = "python function";

#[derive(Clone)]
pub(crate) struct Plugin {
    pub(crate) name: String,
    pub(crate) attach: Arc<dyn Fn(&mut Optimizer) + Send + Sync>,
}

impl Plugin {
    pub(super) fn read(
        algorithm: &mut Section<'_>,
        registry: &Registry,
    ) -> Result<Option<Self>, Error> {
        let Some(node) = algorithm.get("plugin") else {
            return Ok(None);
        };
        let name = node.text()?.trim().to_lowercase();
        let Some(plugin) = registry.plugins.iter().find(|it| it.name == name) else {
            let known = match &registry.plugins[..] {
                _ if name.starts_with(PYTHON) => {
                    "it was given in Python, so go on from there, with the same functions"
                        .to_owned()
                }
                [] => "a Rust program adds one with Runner::plugin".to_owned(),
                plugins => format!("it has {}", listed(plugins.iter().map(|it| &it.name))),
            };
            let name = excerpt(&name);
            return Err(node.error(format!("this program has no plugin {name}; {known}")));
        };
        let is_other = |it: &&Node| {
            it.text()
                .is_ok_and(|it| !it.trim().eq_ignore_ascii_case("nsga2"))
        };
        if let Some(search) = algorithm.get("search").filter(is_other)
            && name.starts_with(PYTHON)
            && name != DELIVERED
        {
            return Err(search.must_be("\"nsga2\" with your own variation or survival"));
        }
        algorithm.fill("plugin", name);
        Ok(Some(plugin.clone()))
    }
}

impl Registry {
    /// With a plugin that does nothing, if `document` names one of Python's. Its run can then be read.
    pub(super) fn for_reading(&self, document: &Document) -> Self {
        let node = (document.root.get("algorithm")).and_then(|it| it.get("plugin"));
        let name = (node.and_then(|it| it.text().ok())).filter(|it| it.starts_with(PYTHON));
        let mut registry = self.clone();
        registry.plugins.extend(name.map(|name| Plugin {
            name: name.to_owned(),
            attach: Arc::new(|_| {}),
        }));
        registry
    }
}

impl fmt::Debug for Plugin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.name, formatter)
    }
}
