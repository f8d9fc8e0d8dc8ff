//! The rows of `algorithm.initial`, from which a run starts.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use emo::{Optimizer, Problem};
use twox_hash::XxHash3_128;

use super::Node;
use crate::error::Error;
use crate::tables::cells;
use crate::tables::reader::Points;
use crate::wording::{counted, excerpt};

#[derive(Debug)]
pub(crate) struct Start {
    pub(crate) path: PathBuf,
    pub(crate) points: Points,
}

impl Start {
    /// A run folder's own copy of the rows, so that it does not depend on the user's table.
    pub(crate) const FILE: &str = "start-rows.csv";

    pub(super) fn read(node: &Node, folder: &Path, problem: &Problem) -> Result<Self, Error> {
        let (mut path, typed) = (folder.join(node.text()?), Path::new(node.text()?));
        // A shell completes a path after `--set` from the working directory.
        if node.place.is_argument() && !path.exists() && typed.exists() {
            path = typed.to_owned();
        }
        let points = Points::read(&path, problem).map_err(|error| node.error(error))?;
        Ok(Self { path, points })
    }

    pub(super) fn apply(&self, optimizer: &mut Optimizer) -> Result<(), Error> {
        for (row, (variables, results)) in (1..).zip(self.points.iter()) {
            optimizer
                .start_from(variables, results)
                .map_err(|error| Error::reading(&self.path, format!("row {row}: {error}")))?;
        }
        Ok(())
    }

    /// Says which rows will not be evaluated, because a constraint that is checked first refuses them.
    pub(super) fn refused_rows(&self, problem: &Problem) -> Option<String> {
        let mut refusals = (1..)
            .zip(self.points.iter())
            .filter_map(|(row, (point, results))| {
                let mut constraints = problem.constraints().iter();
                let broken = constraints.find(|it| results.is_none() && it.refuses(point))?;
                Some((row, excerpt(broken.name())))
            });
        let (row, name) = refusals.next()?;
        let (path, rows) = (self.path.display(), counted(1 + refusals.count(), "row"));
        Some(format!(
            "{path}: {rows} will not be evaluated, for breaking a constraint on the variables; \
             the first is row {row}, which breaks {name}"
        ))
    }

    pub(crate) fn write(&self, problem: &Problem, out: &mut impl Write) -> io::Result<()> {
        let mut row = cells::Row::default();
        out.write_all(row.names(problem).finish().as_bytes())?;
        for (variables, results) in self.points.iter() {
            row.point(problem, variables);
            match results {
                Some(results) => _ = row.results(results),
                None => (0..problem.result_count()).for_each(|_| _ = row.empty()),
            }
            out.write_all(row.finish().as_bytes())?;
        }
        Ok(())
    }

    /// Stands for the rows' values, however a file spells them.
    pub(super) fn fingerprint(&self) -> String {
        let mut hasher = XxHash3_128::new();
        for (variables, results) in self.points.iter() {
            hasher.write(&[u8::from(results.is_some())]);
            for value in variables.iter().chain(results.unwrap_or_default()) {
                hasher.write(&value.to_le_bytes());
            }
        }
        format!(
            "{} rows with checksum {:032x}",
            self.points.len(),
            hasher.finish_128()
        )
    }
}
