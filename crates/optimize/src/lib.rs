//! Multi-objective runs and sweeps from TOML files.
//!
//! This is the `optimize` command as a library. A [`Runner`] reads a [`Config`] and runs it in a
//! folder, with a log, checkpoints and plots. Given problems of your own, it can also be the whole
//! command line of your binary:
//!
//! ```no_run
//! use emo::{Failure, Problem};
//!
//! fn schaffer(x: &[f64], results: &mut [f64]) -> Result<(), Failure> {
//!     results.copy_from_slice(&[x[0] * x[0], (x[0] - 2.0) * (x[0] - 2.0)]);
//!     Ok(())
//! }
//!
//! fn main() -> Result<std::process::ExitCode, emo::Error> {
//!     let problem = Problem::real(&[(-10.0, 10.0)], 2)?;
//!     Ok(optimize::Runner::new().problem("schaffer", problem, schaffer).main())
//! }
//! ```

mod atomic_file;
mod cli;
mod compare;
mod config;
mod console;
mod decoding;
mod entry_points;
mod error;
mod evaluate;
mod file_system;
mod held_folder;
mod host;
pub mod internal;
mod launch;
mod numbers;
mod pick;
mod plot;
mod report;
mod run;
mod runner;
mod shell;
mod statistics;
mod stored;
mod sweep;
mod tables;
mod wording;

pub use compare::{ComparedRun, Comparison, Difference};
pub use config::Config;
pub use error::{Error, ErrorKind};
pub use pick::{Pick, Picked};
pub use run::{Confirmed, Design, DesignCounts, Finished, Noise, Reliabilities, Summary};
pub use runner::Runner;
pub use sweep::Sweep;

#[cfg(fuzzing)]
pub mod fuzzing;
