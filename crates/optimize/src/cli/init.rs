//! `optimize init`: writes a commented config to start from.

use std::fs::File;
use std::io::Write;
use std::path::{self, Path, PathBuf};

use clap::ValueEnum;

use crate::atomic_file;
use crate::console;
use crate::error::Error;
use crate::run;
use crate::runner::Runner;
use crate::shell;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// What the config is to optimize
    #[arg(value_enum, default_value = "built-in")]
    kind: Kind,
    /// The file to write, or a folder for it [default: <KIND>.toml]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// A built-in problem, with every setting
    #[value(alias = "builtin")]
    BuiltIn,
    /// Your own problem, as formulas
    #[value(alias = "formula")]
    Formulas,
    /// Your own problem, computed by a program; also writes model.py
    Program,
    /// Your own problem, computed by a simulator that reads and writes files; also writes
    /// beam.inp.in and solver.py
    Simulator,
    /// Your own problem, measured by hand with `ask` and `tell`
    Experiment,
    /// A comparison of settings over several problems and seeds
    Sweep,
}

pub(super) fn main(runner: &Runner, arguments: &Arguments) -> Result<(), Error> {
    let (name, text) = match arguments.kind {
        Kind::BuiltIn => ("built-in.toml", include_str!("starters/built-in.toml")),
        Kind::Formulas => ("formulas.toml", include_str!("starters/formulas.toml")),
        Kind::Program => ("program.toml", include_str!("starters/program.toml")),
        Kind::Simulator => ("simulator.toml", include_str!("starters/simulator.toml")),
        Kind::Experiment => ("experiment.toml", include_str!("starters/experiment.toml")),
        Kind::Sweep => ("sweep.toml", include_str!("starters/sweep.toml")),
    };
    let config = match &arguments.file {
        Some(folder) if names_a_folder(folder) => folder.join(name),
        Some(file) => file.clone(),
        None => name.into(),
    };
    // Python's installers for Windows give no `python3`.
    let python = if cfg!(windows) { "python" } else { "python3" };
    let text = text.replace("\"python3\"", &format!("\"{python}\""));
    let mut files = vec![(config.clone(), &*text)];
    let beside: &[_] = match arguments.kind {
        Kind::Program => &[("model.py", include_str!("starters/model.py"))],
        Kind::Simulator => &[
            ("beam.inp.in", include_str!("starters/beam.inp.in")),
            ("solver.py", include_str!("starters/solver.py")),
        ],
        Kind::BuiltIn | Kind::Formulas | Kind::Experiment | Kind::Sweep => &[],
    };
    files.extend((beside.iter()).map(|&(name, text)| (config.with_file_name(name), text)));
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists()) {
        let path = path.display();
        return Err(Error::input(format!(
            "{path} already exists; give another file or folder after the kind"
        )));
    }
    run::folder::create(atomic_file::folder_of(&config))?;
    for (path, text) in files {
        File::create_new(&path)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .map_err(|cause| Error::writing(&path, cause))?;
        runner.note(format!("wrote {}", path.display()));
    }
    let path = config.to_string_lossy();
    let (command, path) = (console::command_name(), shell::word(&path));
    runner.note(match arguments.kind {
        Kind::Experiment => format!("for its first points: {command} ask {path} --count 6"),
        _ => format!("to run it: {command} {path}"),
    });
    Ok(())
}

/// A folder that does not exist yet is told by the separator at its end.
fn names_a_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(path::is_separator)
}
