//! Processes and pipes on Unix. `windows/` has the same names.

mod group;
mod pipes;
mod stall;
mod tree;
mod watchdog;

use std::path::PathBuf;

pub(super) use pipes::{Input, Output, wait};
pub(super) use tree::{Spawner, Tree, was_asked_to_end};

/// What to start for a bare name. The system searches the `PATH` itself.
pub(super) fn find_program(name: &str) -> PathBuf {
    name.into()
}
