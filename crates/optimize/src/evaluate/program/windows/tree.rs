//! A program and all that it starts, as a job object.
//!
//! The program joins its job before it runs, so no child is missed. Only this process has a handle
//! to the job, and Windows ends the job when that closes: so also when this process is killed.

use std::io;
use std::process::{Command, ExitStatus};

use process_wrap::std::{ChildWrapper, CommandWrap, CreationFlags, JobObject, KillOnDrop};

use super::Input;

/// Keeps the console's Ctrl-C from the program. The run ends the program itself.
const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;

/// Starts the workers' programs, so that they end if this process dies.
pub(crate) struct Spawner;

impl Spawner {
    pub(crate) fn new(_workers: usize) -> Self {
        Self
    }

    pub(crate) fn spawn(&self, command: Command, _worker: usize) -> io::Result<Tree> {
        let mut command = CommandWrap::from(command);
        command.wrap(CreationFlags(CREATE_NEW_PROCESS_GROUP));
        // The last wrapper is the outermost, which `Tree::exit_status` relies on.
        command.wrap(KillOnDrop).wrap(JobObject).spawn().map(Tree)
    }
}

pub(crate) struct Tree(Box<dyn ChildWrapper>);

impl Tree {
    /// The exit status of the program itself. Its children may still be running.
    pub(crate) fn exit_status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.inner_mut().try_wait()
    }

    /// Windows does not tell what a process waits for, so it counts as being at work.
    pub(crate) fn waits_only_for(&self, _: &Input) -> bool {
        false
    }

    /// Always false, since Windows has no SIGTERM.
    pub(crate) fn ask_to_end(&self) -> bool {
        false
    }

    pub(crate) fn has_a_live_member(&mut self) -> bool {
        matches!(self.0.try_wait(), Ok(None))
    }

    /// Returns when the job is empty, since a folder cannot be removed while a process is in it.
    pub(crate) fn kill(&mut self) {
        // If this fails, closing the job still ends it.
        let _ = self.0.kill();
    }
}

/// Whether Ctrl-Break or the closing of the console ended the process.
pub(crate) fn was_asked_to_end(status: ExitStatus) -> bool {
    status.code() == Some(STATUS_CONTROL_C_EXIT.cast_signed())
}
