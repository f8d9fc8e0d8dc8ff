//! The library's front door: everything that the command does, for a program to call.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use emo::{Evaluator, Optimizer, Problem};

use crate::config::{Document, Plugin, Source};
use crate::voice::Voice;
use crate::{Config, Error, Finished, cli, launch, run};

/// Reads configs and runs them, with the problems and the evaluator that you give it.
///
/// Only [`main`](Self::main) prints or handles signals. An *override* is what `--set` takes, such
/// as `stop.evaluations=500`.
///
/// ```
/// let runner = optimize::Runner::new();
/// let config = runner.parse("problem.name = 'zdt1'", ".", &["stop.evaluations=500".into()])?;
/// # let scratch = tempfile::tempdir().unwrap();
/// # let folder = scratch.path();
/// let finished = runner.run(&config, folder)?;
/// assert_eq!(finished.summary.evaluations, 500);
///
/// let extended = runner.resume(folder, &["stop.evaluations=800".into()])?;
/// assert_eq!(extended.optimizer.evaluations(), 800);
/// # Ok::<(), optimize::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Runner {
    pub(crate) problems: Vec<Registered>,
    pub(crate) plugins: Vec<Plugin>,
    pub(crate) evaluator: Option<Arc<dyn Evaluator + Send>>,
    pub(crate) interrupt: Arc<AtomicBool>,
    pub(crate) force: bool,
    pub(crate) jobs: Option<usize>,
    pub(crate) voice: Voice,
}

#[derive(Clone)]
pub(crate) struct Registered {
    pub(crate) name: String,
    pub(crate) problem: Problem,
    pub(crate) evaluator: Arc<dyn Evaluator + Send>,
}

impl Runner {
    /// A runner of built-in problems, formulas and programs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a problem that configs can give as `problem.name`, in any letter case. It takes the
    /// place of a built-in or earlier problem of that name.
    pub fn problem(
        mut self,
        name: &str,
        problem: Problem,
        evaluator: impl Evaluator + Send + 'static,
    ) -> Self {
        let (name, evaluator) = (name.trim().to_lowercase(), Arc::new(evaluator));
        self.problems.retain(|earlier| earlier.name != name);
        self.problems.push(Registered {
            name,
            problem,
            evaluator,
        });
        self
    }

    /// Adds operators that configs can choose as `algorithm.plugin`, in any letter case.
    ///
    /// `attach` sets a variation operator, a repair step or a survival rule, and should do nothing
    /// else. It is called whenever such a run starts or is resumed, before any point is added.
    ///
    /// ```
    /// let runner = optimize::Runner::new().plugin("sorted", |optimizer| {
    ///     optimizer.set_repair(|x: &mut [f64]| x.sort_by(f64::total_cmp));
    /// });
    /// let config = runner.parse("problem.name = 'zdt1'\nalgorithm.plugin = 'sorted'", ".", &[])?;
    /// assert!(config.optimizer()?.ask()?.unwrap().variables().is_sorted());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn plugin(
        mut self,
        name: &str,
        attach: impl Fn(&mut Optimizer) + Send + Sync + 'static,
    ) -> Self {
        let (name, attach) = (name.trim().to_lowercase(), Arc::new(attach));
        self.plugins.retain(|earlier| earlier.name != name);
        self.plugins.push(Plugin { name, attach });
        self
    }

    /// Sets the evaluator of configs that describe variables and objectives, but have neither
    /// formulas nor a command. Their runs keep a log by default, as a program's do.
    pub fn evaluator(mut self, evaluator: impl Evaluator + Send + 'static) -> Self {
        self.evaluator = Some(Arc::new(evaluator));
        self
    }

    /// Sets a flag that stops runs when it is raised. They save their state and write their results.
    pub fn interrupt(self, interrupt: Arc<AtomicBool>) -> Self {
        Self { interrupt, ..self }
    }

    /// Whether a new run may use a folder that is not empty, replacing the files that a run writes.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// How many runs of a sweep go at once. Default: one for each core.
    pub fn jobs(self, jobs: usize) -> Self {
        let jobs = Some(jobs.max(1));
        Self { jobs, ..self }
    }

    /// Acts as the `optimize` command on this process's arguments, and gives its exit status.
    pub fn main(self) -> ExitCode {
        cli::main(self)
    }

    /// Reads the config of a single run from a file.
    ///
    /// # Errors
    /// [`Input`](crate::ErrorKind::Input), with the line at fault.
    pub fn load(&self, path: impl AsRef<Path>, overrides: &[String]) -> Result<Config, Error> {
        Config::read(&Document::load(path.as_ref())?.overridden(overrides)?, self)
    }

    /// Reads the config of a single run from text, whose paths are relative to `folder`.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn parse(
        &self,
        text: &str,
        folder: impl AsRef<Path>,
        overrides: &[String],
    ) -> Result<Config, Error> {
        let mut document = Document::parse(text, Path::new("config"))?;
        document.folder = folder.as_ref().to_owned();
        Config::read(&document.overridden(overrides)?, self)
    }

    /// Runs `config`, and keeps its files in `folder`. An interrupted run is no error: its summary's
    /// `stop_reason` says so.
    ///
    /// # Errors
    /// If the folder is not empty, is in use or cannot be written, or too many evaluations fail.
    pub fn run(&self, config: &Config, folder: impl AsRef<Path>) -> Result<Finished, Error> {
        run::start(self, config, folder.as_ref())
    }

    /// Runs the single run in a config file, in `out` or else a new folder under `results`. Unlike
    /// [`load`](Self::load) and [`run`](Self::run), it never replaces that file by the run's copy.
    ///
    /// # Errors
    /// As for those two.
    pub fn run_file(
        &self,
        path: impl AsRef<Path>,
        overrides: &[String],
        out: Option<&Path>,
    ) -> Result<Finished, Error> {
        let document = Document::load(path.as_ref())?.overridden(overrides)?;
        launch::start_single(self, &document, path.as_ref(), out).map(|(_, finished)| finished)
    }

    /// Continues the single run in `folder`, or extends it by overrides of `stop` keys.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if a setting of the search has changed.
    pub fn resume(
        &self,
        folder: impl AsRef<Path>,
        overrides: &[String],
    ) -> Result<Finished, Error> {
        run::resume(self, folder.as_ref(), overrides).map(|(_, finished)| finished)
    }

    /// Runs a config file, which may be a sweep, as `optimize CONFIG` does. It gives the folder of
    /// the results: `out`, or else a new one under `results`.
    ///
    /// # Errors
    /// As for [`load`](Self::load) and [`run`](Self::run); an interrupt is
    /// [`Interrupted`](crate::ErrorKind::Interrupted).
    pub fn launch(
        &self,
        path: impl AsRef<Path>,
        overrides: &[String],
        out: Option<&Path>,
    ) -> Result<PathBuf, Error> {
        launch::start(self, path.as_ref(), overrides, out, None)
    }

    /// Continues the run or sweep in `folder`, as `optimize resume` does.
    ///
    /// # Errors
    /// As for [`resume`](Self::resume); an interrupt is
    /// [`Interrupted`](crate::ErrorKind::Interrupted).
    pub fn relaunch(&self, folder: impl AsRef<Path>, overrides: &[String]) -> Result<(), Error> {
        launch::resume(self, folder.as_ref(), overrides, None)
    }

    /// The config of a run that this runner can evaluate.
    pub(crate) fn config(&self, document: &Document) -> Result<Config, Error> {
        let config = Config::read(document, self)?;
        self.require_evaluator(&config)?;
        Ok(config)
    }

    pub(crate) fn require_evaluator(&self, config: &Config) -> Result<(), Error> {
        match &config.source {
            Source::Caller(lack) if self.evaluator.is_none() => Err(lack.clone()),
            _ => Ok(()),
        }
    }

    pub(crate) fn registered(&self, name: &str) -> Option<&Registered> {
        let name = name.to_lowercase();
        self.problems.iter().find(|it| it.name == name)
    }

    #[inline]
    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub(crate) fn is_quiet(&self) -> bool {
        self.voice != Voice::Full
    }

    pub(crate) fn note(&self, text: impl Display) {
        self.voice.note(text);
    }

    pub(crate) fn warn(&self, text: impl Display) {
        self.voice.warn(text);
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Runner")
            .field("problems", &self.problems)
            .field("plugins", &self.plugins)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Registered {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.name, formatter)
    }
}
