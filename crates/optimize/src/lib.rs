//! Multi-objective runs and sweeps from TOML files.

mod atomic;
mod cells;
mod cli;
mod config;
mod error;
mod formula;
mod plot;
mod program;
mod statistics;
mod table;
mod text;

pub use cli::main;
pub use error::{Error, ErrorKind};
