//! The command line.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{Error, ErrorKind};

#[derive(Parser)]
#[command(name = "optimize", version)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// List the built-in problems
    Problems,
}

fn dispatch(command: Command) -> Result<(), Error> {
    match command {
        Command::Problems => Ok(()),
    }
}

/// Runs the command line.
pub fn main() -> ExitCode {
    match Arguments::parse().command.map_or(Ok(()), dispatch) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(if error.kind() == ErrorKind::Input {
                2
            } else {
                1
            })
        }
    }
}
