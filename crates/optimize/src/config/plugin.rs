//! `algorithm.plugin`: the caller's own operators, chosen by name.
//!
//! The name is part of the config, so a run cannot be continued, nor a sweep completed, by a binary
//! that lacks the operators.

use std::fmt;
use std::sync::Arc;

use emo::Optimizer;

use super::registry::Registry;
use super::section::Section;
use crate::error::Error;
use crate::wording::{excerpt, listed};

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
                [] => "a Rust program adds one with Runner::plugin".to_owned(),
                plugins => format!("it has {}", listed(plugins.iter().map(|it| &it.name))),
            };
            let name = excerpt(&name);
            return Err(node.error(format!("this program has no plugin {name}; {known}")));
        };
        algorithm.fill("plugin", name);
        Ok(Some(plugin.clone()))
    }
}

impl fmt::Debug for Plugin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.name, formatter)
    }
}
