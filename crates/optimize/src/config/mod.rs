//! From the text of a config to a validated description of one run.

mod document;
mod node;
mod place;

pub(crate) use document::Document;
pub(crate) use node::{Entry, Node, Value, nearest};
pub(crate) use place::Place;
