//! Keeping the end of a program's standard error: a little for messages, more in a file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::lock;
use crate::file_system::appending;

/// The log never grows past this size.
pub(super) const MAX_LOG: u64 = 1 << 20;

/// The last lines that one process wrote.
#[derive(Default)]
pub(super) struct Tail(Vec<u8>);

impl Tail {
    const BYTES: usize = 1_500;
    const LINES: usize = 10;

    /// The end of a file; empty if that cannot be read.
    pub(super) fn of_file(path: &Path) -> Self {
        let mut bytes = Vec::new();
        let _ = File::open(path).and_then(|mut file| {
            let start = file.metadata()?.len().saturating_sub(Self::BYTES as u64);
            file.seek(SeekFrom::Start(start))?;
            file.take(Self::BYTES as u64).read_to_end(&mut bytes)
        });
        Self(bytes)
    }

    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
        self.0.drain(..self.0.len().saturating_sub(Self::BYTES));
    }

    /// The lines, indented and without control characters.
    pub(super) fn end(&self) -> Option<String> {
        let text = String::from_utf8_lossy(&self.0);
        let lines = text.split(['\n', '\r']).filter(|it| !it.trim().is_empty());
        let shown = |line: &str| format!("    {}", line.replace(char::is_control, " ").trim_end());
        let mut lines: Vec<String> = lines.rev().take(Self::LINES).map(shown).collect();
        lines.reverse();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

/// One file for all workers, which is created when there is something to put in it.
pub(super) struct Log {
    path: PathBuf,
    open: Mutex<Option<OpenLog>>,
}

struct OpenLog {
    file: File,
    /// The worker and evaluation of the last heading.
    source: Option<(usize, u64)>,
    is_within_line: bool,
}

impl Log {
    pub(super) fn new(path: PathBuf) -> Self {
        let open = Mutex::default();
        Self { path, open }
    }

    pub(super) fn append(&self, worker: usize, evaluation: u64, bytes: &[u8]) {
        if !bytes.is_empty() {
            // Losing a line of the log must not fail an evaluation. The run's own files report a
            // full disk.
            let _ = self.try_append(worker, evaluation, bytes);
        }
    }

    fn try_append(&self, worker: usize, evaluation: u64, bytes: &[u8]) -> io::Result<()> {
        let mut open = lock(&self.open);
        let log = match &mut *open {
            Some(log) => log,
            none => none.insert(OpenLog {
                file: appending::open(&self.path)?,
                source: None,
                is_within_line: false,
            }),
        };
        let mut entry = Vec::new();
        if log.source.replace((worker, evaluation)) != Some((worker, evaluation)) {
            entry.extend(log.is_within_line.then_some(b'\n'));
            writeln!(entry, "[worker {worker}, evaluation {evaluation}]")?;
        }
        entry.extend_from_slice(bytes);
        log.is_within_line = !bytes.ends_with(b"\n");
        if log.file.metadata()?.len() + entry.len() as u64 > MAX_LOG {
            keep_newest_quarter(&mut log.file)?;
        }
        log.file.write_all(&entry)
    }
}

fn keep_newest_quarter(file: &mut File) -> io::Result<()> {
    let mut kept = b"[earlier output was dropped]\n".to_vec();
    file.seek(SeekFrom::End(-(MAX_LOG as i64) / 4))?;
    file.read_to_end(&mut kept)?;
    appending::cut(file, 0)?;
    file.write_all(&kept)
}
