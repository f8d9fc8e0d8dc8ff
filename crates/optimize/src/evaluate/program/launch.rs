//! Starting a program: where, with which streams, and what its environment tells it.

use std::fs::File;
use std::io;
use std::path::{self, Path, PathBuf};
use std::process::{self, Stdio};
use std::sync::Mutex;

use emo::Job;
use tempfile::TempPath;

use super::system::{self, Input, Output, Spawner, Tree};
use super::{Command, Protocol, lock};
use crate::atomic_file;
use crate::evaluate::files::{self, work};
use crate::file_system::{names, sharing};

static STARTING: Mutex<()> = Mutex::new(());

/// A new process, with our ends of the pipes that its protocol has.
pub(super) struct Launched {
    pub(super) tree: Tree,
    pub(super) stdin: Option<Input>,
    pub(super) stdout: Option<Output>,
    pub(super) stderr: Option<Output>,
    /// One for each of the [`numbers`], if the process keeps running.
    pub(super) number_files: Vec<NumberFile>,
}

/// What a program is told of an evaluation, each with its variable in the environment.
pub(super) fn numbers(job: &Job<'_>) -> [(&'static str, u64); 2] {
    [
        ("NDLU_EVALUATION", job.id()),
        ("NDLU_SEED", job.seed().into()),
    ]
}

/// Under [`Protocol::Files`], the job's folder in `run` must be ready.
pub(super) fn spawn(
    command: &Command,
    job: &Job<'_>,
    run: &Path,
    spawner: &Spawner,
) -> io::Result<Launched> {
    let run = path::absolute(run)?;
    // A process needs twice as many open files while it starts, so workers start theirs one at a
    // time.
    let _turn = command.protocol.keeps_running().then(|| lock(&STARTING));
    let work = (command.protocol == Protocol::Files).then(|| work::folder(&run, job.id()));
    let start = work.as_ref().unwrap_or(&command.folder);
    let arguments = command.arguments_for(job);
    let mut launch = process::Command::new(program_path(command, &arguments[0], start)?);
    launch.args(&arguments[1..]).current_dir(start);
    // `make` and other tools trust `PWD`, and would otherwise work in this process's folder.
    launch.env("PWD", start).env("NDLU_RUN", &run);
    launch.env("NDLU_WORKER", job.worker().to_string());

    let (mut stdin, mut number_files) = (None, Vec::new());
    if command.protocol.keeps_running() {
        for (name, number) in numbers(job) {
            let file = NumberFile::create(&run, number)?;
            launch.env(format!("{name}_FILE"), &file.path);
            number_files.push(file);
        }
        let (ours, theirs) = Input::new()?;
        stdin = Some(ours);
        launch.stdin(theirs);
    } else {
        launch.envs(numbers(job).map(|(name, number)| (name, number.to_string())));
        launch.stdin(Stdio::null());
    }
    let (stdout, stderr) = if let Some(work) = &work {
        launch.stdout(File::create(work.join(files::STDOUT_LOG))?);
        launch.stderr(File::create(work.join(files::STDERR_LOG))?);
        (None, None)
    } else {
        let (stdout, stderr) = (io::pipe()?, io::pipe()?);
        launch.stdout(stdout.1).stderr(stderr.1);
        (Some(Output::from(stdout.0)), Some(Output::from(stderr.0)))
    };
    Ok(Launched {
        tree: spawner.spawn(launch, job.worker())?,
        stdin,
        stdout,
        stderr,
        number_files,
    })
}

/// Checks that the system can start the program where it has to, for a run in the folder `run`.
pub(super) fn require_place(command: &Command, run: &Path) -> Result<(), String> {
    /// Wide enough for the id of any evaluation.
    const ID: u64 = 1_000_000_000;

    let (start, remedy) = match command.protocol {
        Protocol::Files => (
            work::folder(run, ID),
            "choose another folder for the results",
        ),
        _ => (command.folder.clone(), "choose another problem.directory"),
    };
    let program = program_path(command, &command.program, &start).unwrap_or_default();
    names::fault_of_start(&program, &start).map_or(Ok(()), |fault| {
        Err(format!(
            "the program cannot start in {}: {fault}\n{remedy}",
            start.display()
        ))
    })
}

/// A bare name is looked for on the `PATH`. Any other is relative to the config's folder, unless the
/// folder where the program starts has been given that file.
fn program_path(command: &Command, name: &str, start: &Path) -> io::Result<PathBuf> {
    if !name.contains(path::is_separator) {
        return Ok(system::find_program(name));
    }
    let path = match command.is_input(name) {
        true => start.join(name),
        false => command.folder.join(name),
    };
    // This turns each `/` into `\`, since cmd.exe may take the former for an option.
    if cfg!(windows) {
        path::absolute(path)
    } else {
        Ok(path)
    }
}

/// Holds the id or the seed of the evaluation that a process is doing. Its environment cannot, since
/// that is fixed when it starts, and its requests keep their form.
pub(super) struct NumberFile {
    path: TempPath,
    /// On Windows it is closed between writes, since .NET reads no file that is open for writing.
    file: Option<File>,
    length: usize,
}

impl NumberFile {
    fn create(run: &Path, number: u64) -> io::Result<Self> {
        let (file, path) = atomic_file::scratch(&run.join("evaluation"))?.into_parts();
        let mut created = Self {
            path,
            file: Some(file),
            length: 0,
        };
        created.set(number).map(|()| created)
    }

    pub(super) fn set(&mut self, number: u64) -> io::Result<()> {
        let reopen = || sharing::when_free(|| File::options().write(true).open(&self.path));
        let (file, line) = (
            self.file.take().map_or_else(reopen, Ok)?,
            format!("{number}\n"),
        );
        system::write_at_start(&file, line.as_bytes())?;
        if line.len() < std::mem::replace(&mut self.length, line.len()) {
            file.set_len(line.len() as u64)?;
        }
        self.file = cfg!(unix).then_some(file);
        Ok(())
    }
}
