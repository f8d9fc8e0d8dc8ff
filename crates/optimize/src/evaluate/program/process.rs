//! A running program with its pipes. All that it starts ends with it.
//!
//! One thread serves all three pipes as they become ready, so none can block the others.

use std::io::{self, Read};
use std::process::ExitStatus;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use emo::Job;

use super::exchange::Trouble;
use super::launch::{self, Launched};
use super::stderr::{Log, Tail};
use super::system::{self, Input, Output, Spawner};
use super::watch::pause_after;
use super::{Command, Protocol, STDERR_LOG};
use crate::held_folder::HeldFolder;

/// The signals by which a user or a scheduler asks a whole job to end. A scheduler sends the last
/// three to warn that the job's time is nearly up.
pub const ENDING_SIGNALS: &[i32] = {
    use signal_hook::consts::*;
    #[cfg(windows)]
    let signals = &[SIGINT, SIGTERM];
    #[cfg(unix)]
    let signals = &[SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU];
    signals
};
/// The longest reply, in bytes.
pub(super) const MAX_REPLY: usize = 1 << 20;
/// What a pipe usually holds.
const CHUNK: usize = 1 << 16;
/// How long a program has between SIGTERM and SIGKILL, to free a licence or the like.
const CLEANUP: Duration = Duration::from_secs(2);

/// What all of a program's processes share.
pub(super) struct Supervision {
    /// The run's folder.
    pub(super) held: HeldFolder,
    log: Log,
    spawner: Spawner,
}

impl Supervision {
    pub(super) fn new(workers: usize, held: HeldFolder) -> Self {
        Self {
            log: Log::new(held.name().join(STDERR_LOG)),
            held,
            spawner: Spawner::new(workers),
        }
    }
}

pub(super) struct Process {
    child: Launched,
    is_killed: bool,
    /// When its time to clean up is over, once it has had SIGTERM.
    cleanup_ends: Option<Instant>,
    worker: usize,
    supervision: Arc<Supervision>,
    chunk: Vec<u8>,
    keeps_last_line_only: bool,
    /// Standard output that has not been taken yet; never much more than [`MAX_REPLY`].
    pub(super) output: Vec<u8>,
    pub(super) stderr_tail: Tail,
    evaluation: u64,
    pub(super) has_replied: bool,
}

impl Process {
    pub(super) fn start(
        command: &Command,
        job: &Job<'_>,
        supervision: &Arc<Supervision>,
    ) -> io::Result<Self> {
        Ok(Self {
            child: launch::spawn(command, job, supervision.held.name(), &supervision.spawner)?,
            is_killed: false,
            cleanup_ends: None,
            worker: job.worker(),
            supervision: Arc::clone(supervision),
            chunk: vec![0; CHUNK],
            keeps_last_line_only: command.protocol == Protocol::Once,
            output: Vec::new(),
            stderr_tail: Tail::default(),
            evaluation: job.id(),
            has_replied: false,
        })
    }

    /// Notes which evaluation comes next, where the program can look it up.
    pub(super) fn begin(&mut self, job: &Job<'_>) -> io::Result<()> {
        self.evaluation = job.id();
        let mut files = self.child.number_files.iter_mut().zip(launch::numbers(job));
        files.try_for_each(|(file, (_, number))| file.set(number))
    }

    /// Writes as much as the pipe takes, and says how much that was.
    pub(super) fn send(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.child.stdin {
            Some(input) if !bytes.is_empty() => input.send(bytes),
            _ => Ok(0),
        }
    }

    pub(super) fn has_read_all(&self) -> io::Result<bool> {
        self.child.stdin.as_ref().map_or(Ok(true), Input::is_read)
    }

    /// Whether it can do nothing until it gets more input, and has printed nothing new.
    pub(super) fn is_stalled(&mut self) -> io::Result<bool> {
        let Launched { tree, stdin, .. } = &self.child;
        let waits =
            self.has_read_all()? && stdin.as_ref().is_some_and(|it| tree.waits_only_for(it));
        Ok(waits && !self.listen(Duration::ZERO, false)?)
    }

    pub(super) fn close_input(&mut self) {
        self.child.stdin = None;
    }

    /// Waits up to `pause` for output, or for room to send. Says whether anything was read.
    pub(super) fn listen(&mut self, pause: Duration, wants_room: bool) -> io::Result<bool> {
        let outputs = [self.child.stdout.as_ref(), self.child.stderr.as_ref()];
        let input = self.child.stdin.as_ref();
        let [has_output, has_errors] = system::wait(outputs, input, wants_room, pause)?;
        if has_output {
            let bytes = read(&mut self.child.stdout, &mut self.chunk)?;
            self.output.extend_from_slice(bytes);
            if self.keeps_last_line_only {
                keep_last_line(&mut self.output);
            } else {
                self.output.truncate(MAX_REPLY + CHUNK);
            }
        }
        if has_errors {
            let bytes = read(&mut self.child.stderr, &mut self.chunk)?;
            self.stderr_tail.push(bytes);
            if self.supervision.held.is_in_place() {
                (self.supervision.log).append(self.worker, self.evaluation, bytes);
            }
        }
        Ok(has_output || has_errors)
    }

    pub(super) fn take_line(&mut self) -> Result<Option<String>, Trouble> {
        let end = self.output.iter().position(|&byte| byte == b'\n');
        if end.unwrap_or(self.output.len()) > MAX_REPLY {
            return Err(Trouble::TooLong);
        }
        Ok(end.map(|end| {
            let line = String::from_utf8_lossy(&self.output[..end]).into_owned();
            self.output.drain(..=end);
            line
        }))
    }

    pub(super) fn exit_status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.child.tree.exit_status()
    }

    /// Whether its output is closed or it has exited. A child of it may keep the pipe open after it
    /// exits.
    pub(super) fn has_ended(&mut self) -> io::Result<bool> {
        Ok(self.child.stdout.is_none() || self.exit_status()?.is_some())
    }

    pub(super) fn wait_for_exit(
        &mut self,
        deadline: Instant,
        interrupt: &AtomicBool,
    ) -> Option<ExitStatus> {
        let start = Instant::now();
        loop {
            let status = self.exit_status().ok()?;
            let is_over = Instant::now() >= deadline || interrupt.load(Ordering::Relaxed);
            if status.is_some() || is_over {
                self.read_what_is_left();
                return status;
            }
            self.listen(pause_after(start.elapsed()), false).ok()?;
        }
    }

    /// Asks the whole tree to end, once. Gives the time until which to wait for it.
    pub(super) fn ask_to_end(&mut self) -> Instant {
        if self.cleanup_ends.is_none() {
            self.read_what_is_left();
        }
        *self.cleanup_ends.get_or_insert_with(|| {
            let is_needed = self.child.tree.ask_to_end();
            Instant::now() + if is_needed { CLEANUP } else { Duration::ZERO }
        })
    }

    /// Waits while the processes clean up. What they print meanwhile is not taken for a reply.
    fn wait_for_cleanup(&mut self) {
        let (deadline, start) = (self.ask_to_end(), Instant::now());
        let output = std::mem::take(&mut self.output);
        while Instant::now() < deadline && self.child.tree.has_a_live_member() {
            if self.listen(pause_after(start.elapsed()), false).is_err() {
                break;
            }
        }
        self.read_what_is_left();
        self.output = output;
    }

    /// Ends the whole tree: by asking where the system has a way, and then by force.
    pub(super) fn kill(&mut self) {
        if std::mem::replace(&mut self.is_killed, true) {
            return;
        }
        self.wait_for_cleanup();
        self.child.tree.kill();
    }

    /// Reads what is left in the pipes, up to a limit: a process outside the tree could write for
    /// ever.
    fn read_what_is_left(&mut self) {
        for _ in 0..MAX_REPLY / CHUNK {
            if !self.listen(Duration::ZERO, false).unwrap_or(false) {
                break;
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Reads from a pipe that is ready, and closes it at its end.
fn read<'a>(pipe: &mut Option<Output>, chunk: &'a mut [u8]) -> io::Result<&'a [u8]> {
    let count = pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(chunk))?;
    if count == 0 {
        *pipe = None;
    }
    Ok(&chunk[..count])
}

/// Leaves the last line that is not blank, and one byte for the space after it. A line that is too
/// long is cut, but stays too long.
fn keep_last_line(output: &mut Vec<u8>) {
    let end = output.trim_ascii_end().len();
    let space = &output[end..];
    let space = space.iter().find(|&&it| it == b'\n').or(space.first());
    let space = space.copied();
    let start = output[..end].iter().rposition(|&byte| byte == b'\n');
    output.truncate(end);
    output.drain(..start.map_or(0, |it| it + 1));
    if output.len() > MAX_REPLY {
        output.truncate(MAX_REPLY);
        output.push(b'.');
    }
    output.extend(space);
}
