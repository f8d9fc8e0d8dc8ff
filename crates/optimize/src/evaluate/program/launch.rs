//! Starting a program: where, with which streams, and what its environment tells it.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Seek, Write};
use std::path::{self, Path, PathBuf};
use std::process::{self, Child, Stdio};
use std::time::Duration;

use emo::Job;
use tempfile::NamedTempFile;

use super::{Command, Protocol, unix};
use crate::atomic_file;
use crate::evaluate::files::{self, work};

/// A new process, with our ends of the pipes that its protocol has.
pub(super) struct Launched {
    pub(super) child: Child,
    pub(super) stdin: Option<(PipeReader, PipeWriter)>,
    pub(super) stdout: Option<PipeReader>,
    pub(super) stderr: Option<PipeReader>,
    pub(super) evaluation_file: Option<EvaluationFile>,
}

/// Under [`Protocol::Files`], the job's folder in `run` must be ready.
pub(super) fn spawn(command: &Command, job: &Job<'_>, run: &Path) -> io::Result<Launched> {
    let run = path::absolute(run)?;
    let work = (command.protocol == Protocol::Files).then(|| work::folder(&run, job.id()));
    let start = work.as_ref().unwrap_or(&command.folder);
    let arguments = command.arguments_for(job.variables());
    let mut launch = process::Command::new(program_path(command, &arguments[0], start));
    launch.args(&arguments[1..]).current_dir(start);
    launch.env("NDLU_RUN", &run);
    launch.env("NDLU_WORKER", job.worker().to_string());
    unix::lead_own_group(&mut launch)?;

    let (mut stdin, mut evaluation_file) = (None, None);
    if command.protocol.keeps_running() {
        let file = evaluation_file.insert(EvaluationFile::create(&run, job.id())?);
        launch.env("NDLU_EVALUATION_FILE", file.file.path());
        let (reader, writer) = stdin.insert(io::pipe()?);
        unix::never_block(writer)?;
        launch.stdin(reader.try_clone()?);
    } else {
        launch.env("NDLU_EVALUATION", job.id().to_string());
        launch.stdin(Stdio::null());
    }
    let (stdout, stderr) = if let Some(work) = &work {
        launch.stdout(File::create(work.join(files::STDOUT_LOG))?);
        launch.stderr(File::create(work.join(files::STDERR_LOG))?);
        (None, None)
    } else {
        let (stdout, stderr) = (io::pipe()?, io::pipe()?);
        launch.stdout(stdout.1).stderr(stderr.1);
        (Some(stdout.0), Some(stderr.0))
    };
    Ok(Launched {
        child: spawn_once_closed(&mut launch)?,
        stdin,
        stdout,
        stderr,
        evaluation_file,
    })
}

/// A bare name is looked for on the `PATH`. Any other is relative to the config's folder, unless the
/// folder where the program starts has been given that file.
fn program_path(command: &Command, name: &str, start: &Path) -> PathBuf {
    if !name.contains('/') {
        PathBuf::from(name)
    } else if command.is_input(name) {
        start.join(name)
    } else {
        command.folder.join(name)
    }
}

/// A script that has just been written cannot start while it is open for writing. It still is, for a
/// moment, in a process that another worker has been starting meanwhile.
fn spawn_once_closed(launch: &mut process::Command) -> io::Result<Child> {
    for _ in 0..200 {
        match launch.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(Duration::from_millis(10));
            }
            spawned => return spawned,
        }
    }
    launch.spawn()
}

/// Holds the id of the evaluation that a process is doing. Its environment cannot, since that is
/// fixed when it starts, and its requests keep their form.
pub(super) struct EvaluationFile {
    file: NamedTempFile,
    length: usize,
}

impl EvaluationFile {
    fn create(run: &Path, id: u64) -> io::Result<Self> {
        let file = atomic_file::scratch(&run.join("evaluation"))?;
        let mut created = Self { file, length: 0 };
        created.set(id).map(|()| created)
    }

    pub(super) fn set(&mut self, id: u64) -> io::Result<()> {
        let (file, line) = (self.file.as_file_mut(), format!("{id}\n"));
        if line.len() < std::mem::replace(&mut self.length, line.len()) {
            file.set_len(0)?;
        }
        file.rewind()?;
        file.write_all(line.as_bytes())
    }
}
