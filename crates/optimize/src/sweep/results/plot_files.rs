//! The folder `plots/`: each figure as SVG and as PDF.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::compare::Indicator;
use crate::atomic_file;
use crate::error::Error;
use crate::plot::Figure;
use crate::run::folder::{create, names, remove};
use crate::sweep::manifest::{self, Manifest};

pub(super) const FOLDER: &str = "plots";
const EXTENSIONS: [&str; 3] = ["svg", "pdf", "csv"];
const OF_SWEEP: &str = "all";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Ranks(Indicator),
    Boxes(Indicator),
    Convergence,
    Attainment,
    Front,
}

impl Kind {
    /// In the order of a paper.
    pub(super) const ALL: [Self; 7] = [
        Self::Ranks(Indicator::Hypervolume),
        Self::Ranks(Indicator::IgdPlus),
        Self::Boxes(Indicator::Hypervolume),
        Self::Boxes(Indicator::IgdPlus),
        Self::Convergence,
        Self::Attainment,
        Self::Front,
    ];

    pub(super) fn name(self) -> String {
        match self {
            Self::Ranks(indicator) => format!("ranks_{}", indicator.column()),
            Self::Boxes(indicator) => indicator.column().into(),
            Self::Convergence => "convergence".into(),
            Self::Attainment => "attainment".into(),
            Self::Front => "front".into(),
        }
    }
}

/// A figure whose files have been written.
pub(super) struct Plot {
    pub(super) kind: Kind,
    /// The files' name without its extension.
    pub(super) stem: String,
    /// Its height for a width of 1.
    pub(super) shape: f64,
    pub(super) svg: String,
}

pub(super) struct PlotFiles {
    folder: PathBuf,
    prefix: String,
}

impl PlotFiles {
    pub(super) fn of_sweep(sweep: &Path) -> Self {
        let (folder, prefix) = (sweep.join(FOLDER), OF_SWEEP.to_owned());
        Self { folder, prefix }
    }

    pub(super) fn of_problem(sweep: &Path, manifest: &Manifest, problem: usize) -> Self {
        let problems = &manifest.problems;
        let prefix = manifest::file_name(problem, problems.len(), &problems[problem].label);
        Self {
            prefix,
            ..Self::of_sweep(sweep)
        }
    }

    fn stem(&self, kind: Kind) -> String {
        format!("{}-{}", self.prefix, kind.name())
    }

    /// It makes the folder.
    pub(super) fn path(&self, kind: Kind, extension: &str) -> Result<PathBuf, Error> {
        create(&self.folder)?;
        Ok(self.folder.join(format!("{}.{extension}", self.stem(kind))))
    }

    pub(super) fn write(&self, kind: Kind, figure: &Figure) -> Result<Plot, Error> {
        let svg = figure.svg();
        for (extension, text) in [("svg", &svg), ("pdf", &figure.pdf())] {
            atomic_file::write(&self.path(kind, extension)?, |out| {
                out.write_all(text.as_bytes())
            })?;
        }
        let (stem, shape) = (self.stem(kind), figure.shape());
        Ok(Plot {
            kind,
            stem,
            shape,
            svg,
        })
    }
}

/// Removes the plots of earlier reports, which could be mistaken for current ones. A problem's number
/// may have changed since, so they are known by the form of their names.
pub(super) fn remove_others<'a>(
    sweep: &Path,
    current: impl Iterator<Item = &'a Plot>,
) -> Result<(), Error> {
    let folder = sweep.join(FOLDER);
    if !folder.is_dir() {
        return Ok(());
    }
    let current = BTreeSet::from_iter(current.map(|it| it.stem.as_str()));
    let kinds = Kind::ALL.map(Kind::name);
    let is_stale = |name: &str| {
        let (stem, extension) = name.rsplit_once('.')?;
        let (first, kind) = (stem.split_once('-')?.0, stem.rsplit_once('-')?.1);
        let is_ours = (first == OF_SWEEP || first.parse::<usize>().is_ok())
            && kinds.iter().any(|it| it == kind)
            && EXTENSIONS.contains(&extension);
        Some(is_ours && !current.contains(stem))
    };
    for name in names(&folder)?
        .iter()
        .filter(|it| is_stale(it) == Some(true))
    {
        remove(&folder.join(name))?;
    }
    Ok(())
}

/// Removes all plots, and their folder if it holds nothing else.
pub(super) fn clear(sweep: &Path) -> Result<(), Error> {
    remove_others(sweep, [].into_iter())?;
    let _ = fs::remove_dir(sweep.join(FOLDER));
    Ok(())
}
