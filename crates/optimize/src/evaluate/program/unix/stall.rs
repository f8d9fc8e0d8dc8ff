//! Recognizing a program that waits for its next request while its reply lies in a buffer.
//!
//! This reads Linux's `/proc`. Whatever cannot be read there counts as work in progress.

use std::fs;
use std::io::PipeReader;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use super::group::{entries, members};

/// Whether a thread of the process group waits for `input`, and no thread can wake by itself.
pub(super) fn waits_only_for(input: &PipeReader, group: u32) -> bool {
    let Some(input) = name_of(input) else {
        return false;
    };
    let threads = members(group).flat_map(|process| entries(&process.folder.join("task")));
    let waits: Option<Vec<Wait>> = threads.map(|thread| wait_of(&thread, &input)).collect();
    waits.is_some_and(|waits| waits.contains(&Wait::Input))
}

#[derive(PartialEq)]
enum Wait {
    Input,
    /// It waits for a child or another thread, with no time limit.
    Relative,
}

fn wait_of(thread: &Path, input: &Path) -> Option<Wait> {
    let kernel_function = fs::read_to_string(thread.join("wchan")).ok()?;
    let call = fs::read_to_string(thread.join("syscall")).ok()?;
    let argument = |position| call.split(' ').nth(position);
    if kernel_function.contains("pipe_read") && argument(1)? == "0x0" {
        (fs::read_link(thread.join("fd/0")).ok()? == input).then_some(Wait::Input)
    } else {
        let has_no_limit = kernel_function.contains("futex") && argument(4)? == "0x0";
        (has_no_limit || kernel_function == "do_wait").then_some(Wait::Relative)
    }
}

fn name_of(pipe: &PipeReader) -> Option<PathBuf> {
    fs::read_link(format!("/proc/self/fd/{}", pipe.as_raw_fd())).ok()
}
