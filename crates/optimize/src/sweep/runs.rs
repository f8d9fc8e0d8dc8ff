//! A sweep's runs: where each one is, and how far it has come.
//!
//! The methods that do them are in `mod.rs`, above the code that they call.

use std::path::PathBuf;

use super::grid::Grid;
use super::manifest::Manifest;
use super::status::Status;
use crate::error::Error;
use crate::held_folder::HeldFolder;
use crate::run::{RunStatus, StopRequest};

/// A sweep's folder, for sending its runs to threads, processes or machines of your own.
///
/// Any process that sees the folder can [`open`](Self::open) it and do any run.
/// [`Runner::launch`](crate::Runner::launch) does all of them on this machine.
///
/// ```
/// use optimize::{Runner, Sweep};
///
/// # let scratch = tempfile::tempdir().unwrap();
/// # let (config, out) = (scratch.path().join("sweep.toml"), scratch.path().join("out"));
/// std::fs::write(&config, "problem.name = 'zdt1'\nstop.evaluations = 300\nsweep.seeds = 3")?;
/// let runner = Runner::new();
/// let sweep = Sweep::prepare(&runner, &config, &[], Some(&out))?;
/// for run in sweep.unfinished()? {
///     Sweep::open(sweep.folder())?.run(&runner, run)?;
/// }
/// sweep.report()?;
/// assert!(sweep.unfinished()?.is_empty() && out.join("summary.csv").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Sweep {
    pub(super) folder: PathBuf,
    pub(super) manifest: Manifest,
    pub(super) grid: Grid,
    pub(super) held: HeldFolder,
    pub(super) stop_request: StopRequest,
}

impl Sweep {
    /// `folder` must exist.
    pub(super) fn new(folder: PathBuf, manifest: Manifest, grid: Grid) -> Self {
        Self {
            held: HeldFolder::new(&folder),
            stop_request: StopRequest::to(&folder),
            folder,
            manifest,
            grid,
        }
    }

    pub(super) fn run_folder(&self, run: usize) -> PathBuf {
        self.folder.join(self.manifest.run_folder(run))
    }

    /// Whether any evaluation of any run has succeeded.
    pub(super) fn has_result(&self) -> bool {
        (0..self.manifest.runs()).any(|run| RunStatus::has_result(&self.run_folder(run)))
    }

    pub(super) fn status(&self, run: usize) -> Result<Status, Error> {
        let stop = self
            .manifest
            .changed
            .then(|| self.manifest.point_of(run).stop.as_str());
        Status::read(&self.run_folder(run), stop)
    }
}
