//! Multi-objective runs and sweeps from TOML files.

mod atomic;
mod cli;
mod config;
mod error;

pub use cli::main;
pub use error::{Error, ErrorKind};
