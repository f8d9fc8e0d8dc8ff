//! Whether the results in a table of starting points may stand for this problem's.
//!
//! A table in a run's folder comes from that run's evaluator, which the folder describes. Of any
//! other table nothing is known, and it counts as measurements of this problem.

use std::fs;
use std::path::Path;

use emo::Optimizer;

use super::{checkpoint, folder};
use crate::atomic_file::folder_of;
use crate::config::{Config, Identity, Start};
use crate::error::{Error, Phrase};
use crate::file_system::paths;

impl Config {
    /// An optimizer at the start of this run, to drive by hand and without files. It holds the rows
    /// of `algorithm.initial`, and has `algorithm.plugin` attached.
    ///
    /// # Errors
    /// If the optimizer refuses a start row, or the rows' results are from a run with another
    /// evaluator and `algorithm.reuse` is not set.
    pub fn optimizer(&self) -> Result<Optimizer, Error> {
        self.require_comparable_start()?;
        self.first_state()
    }

    /// The start table, and the run whose results it has, if those have to be this evaluator's.
    fn start_origin(&self) -> Option<(&Start, Identity)> {
        let start = self.start.as_ref().filter(|it| it.needs_same_evaluator)?;
        let table = paths::canonical(&start.path).ok()?;
        Some((start, identity_of(folder_of(&table))?))
    }

    /// A warning, if that run is of an earlier release and cannot show that its program was this one.
    pub(crate) fn doubt_of_start(&self) -> Option<String> {
        let (start, earlier) = self.start_origin()?;
        self.sources()?.doubt(&earlier.checksums(), &start.path)
    }

    pub(crate) fn require_comparable_start(&self) -> Result<(), Error> {
        let changed = |(start, earlier)| Some((start, self.evaluator_change(&earlier)?));
        let Some((start, change)) = self.start_origin().and_then(changed) else {
            return Ok(());
        };
        let path = start.path.display();
        Err(Error::input(format!(
            "the results in {path} come from another evaluator: {change}\nset "
        ))
        .then(Phrase::Key("algorithm.reuse".into()))
        .then_text(
            " to \"points\" to evaluate its points again, or to \"results\" if they still hold",
        ))
    }
}

/// That of the run in `run`, if it holds one. Only a checkpoint has the checksums of its files.
pub(super) fn identity_of(run: &Path) -> Option<Identity> {
    folder::require_run(run).ok()?;
    let names = [checkpoint::FILE, checkpoint::PREVIOUS];
    let load = |name| checkpoint::load_header(&run.join(name)).ok();
    let header = names.into_iter().find_map(load);
    header.map(|it| it.identity).or_else(|| {
        let config = fs::read_to_string(run.join(folder::CONFIG)).ok()?;
        Some(Identity::of_stored(&config.parse().ok()?))
    })
}
