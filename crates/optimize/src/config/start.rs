//! The rows of `algorithm.initial`, from which a run starts.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use emo::{Optimizer, Problem};
use twox_hash::XxHash3_128;

use super::{Node, Source};
use crate::error::Error;
use crate::evaluate::wanted::Wanted;
use crate::tables::reader::{Outcome, PointRow, Points};
use crate::wording::{counted, excerpt};

#[derive(Debug)]
pub(crate) struct Start {
    pub(crate) path: PathBuf,
    /// A finished row has all the problem's results.
    pub(crate) points: Points,
    /// Whether stored results are reused without the user's word that they hold for this problem.
    pub(crate) needs_same_evaluator: bool,
}

/// What to take from a table that has results.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reuse {
    Results,
    Points,
}

impl Start {
    /// A run folder's own copy of the rows, so that it does not depend on the user's table.
    pub(crate) const FILE: &str = "start-rows.csv";

    pub(super) fn read(
        node: &Node,
        folder: &Path,
        problem: &Problem,
        source: &Source,
        reuse: Option<Reuse>,
    ) -> Result<Self, Error> {
        let (mut path, typed) = (folder.join(node.text()?), Path::new(node.text()?));
        // A shell completes a path after `--set` from the working directory.
        if node.place.is_argument() && !path.exists() && typed.exists() {
            path = typed.to_owned();
        }
        let wanted = source.wanted(problem);
        let points = match reuse {
            Some(Reuse::Points) => Points::read_variables(&path, problem),
            _ => Points::read(&path, problem, wanted.names()),
        };
        let points = points.map_err(|error| node.error(error))?;
        let is_known = |it: &Outcome| matches!(it, Outcome::Finished(_) | Outcome::Failed);
        let needs_same_evaluator = reuse.is_none()
            && !wanted.names().is_empty()
            && points.rows.iter().any(|row| is_known(&row.outcome));
        let mut start = Self {
            path,
            points,
            needs_same_evaluator,
        };
        start.compute_formulas(problem, &wanted);
        start.points.merge_scenarios();
        Ok(start)
    }

    /// Adds the formulas' results to the measured ones, as an evaluation would.
    fn compute_formulas(&mut self, problem: &Problem, wanted: &Wanted) {
        let (mut lacking, mut undefined) = (Vec::new(), Vec::new());
        for row in &mut self.points.rows {
            let Outcome::Finished(measured) = &row.outcome else {
                continue;
            };
            let scenario = row.scenario.map(|it| &problem.scenarios()[it]);
            let results = wanted.complete(&row.point, scenario, measured);
            row.outcome = match problem.check_results(&results) {
                Ok(()) => {
                    // A record that is not finite is missing, and must read back the same.
                    let kept = |it: f64| if it.is_finite() { it } else { f64::NAN };
                    Outcome::Finished(results.into_iter().map(kept).collect())
                }
                Err(fault) if measured.iter().any(|it| it.is_nan()) => {
                    lacking.push((row.number, fault));
                    Outcome::ToEvaluate
                }
                Err(fault) => {
                    undefined.push((row.number, fault));
                    Outcome::Failed
                }
            };
        }
        let for_lack = "will be evaluated, for lack of a record that a formula needs";
        let as_failed = "will count as failed, since a formula is undefined there";
        for (rows, fate) in [(lacking, for_lack), (undefined, as_failed)] {
            if let Some((first, fault)) = rows.first() {
                let (path, rows) = (self.path.display(), counted(rows.len(), "row"));
                (self.points).note(format!("{path}: {rows} {fate}; in row {first}, {fault}"));
            }
        }
    }

    /// The rows as the run in `folder` took them, if it took them from this table. Releases up to
    /// 0.1.1 read formulas' results from the table and left failed rows out, and a run is bound to
    /// its rows.
    pub(super) fn as_stored_in(&self, folder: &Path, problem: &Problem) -> Option<Self> {
        if !problem.scenarios().is_empty() {
            return None;
        }
        let read = |path: &Path| Points::read(path, problem, Wanted::all(problem).names()).ok();
        let (stored, table) = (read(&folder.join(Self::FILE))?, read(&self.path)?);
        (checksum(&stored).finish_128() == checksum(&table).finish_128()).then(|| Self {
            path: self.path.clone(),
            points: stored,
            needs_same_evaluator: false,
        })
    }

    pub(super) fn apply(&self, optimizer: &mut Optimizer) -> Result<(), Error> {
        // A failed row is skipped if another row has the same point, with results in that scenario or
        // to be evaluated.
        let bits = |point: &[f64]| Vec::from_iter(point.iter().map(|it| it.to_bits()));
        let key = |row: &PointRow| match row.outcome {
            Outcome::ToEvaluate => Some((bits(&row.point), None)),
            Outcome::Finished(_) => Some((bits(&row.point), row.scenario)),
            Outcome::Failed | Outcome::Running => None,
        };
        let keys = BTreeSet::from_iter(self.points.rows.iter().filter_map(key));
        let is_superseded = |row: &PointRow| {
            [None, row.scenario]
                .iter()
                .any(|&it| keys.contains(&(bits(&row.point), it)))
        };
        for row in &self.points.rows {
            let (number, point) = (row.number, &row.point);
            match (&row.outcome, row.scenario) {
                (Outcome::Failed | Outcome::Running, _) if is_superseded(row) => Ok(()),
                (Outcome::ToEvaluate, _) | (Outcome::Running, Some(_)) => {
                    optimizer.start_from(point, None)
                }
                (Outcome::Finished(results), None) => optimizer.start_from(point, Some(results)),
                (Outcome::Finished(results), Some(scenario)) => {
                    optimizer.start_from_scenario(point, scenario, Ok(results))
                }
                (Outcome::Failed, None) => optimizer.start_from_failure(point),
                (Outcome::Failed, Some(scenario)) => optimizer.start_from_scenario(
                    point,
                    scenario,
                    Err("it failed in the start rows"),
                ),
                (Outcome::Running, None) => optimizer.start_from_pending(point),
            }
            .map_err(|error| Error::reading(&self.path, format!("row {number}: {error}")))?;
        }
        Ok(())
    }

    /// Says which rows will not be evaluated, because a constraint that is checked first refuses them.
    pub(super) fn refused_rows(&self, problem: &Problem) -> Option<String> {
        let rows = self.points.rows.iter();
        let to_evaluate = rows.filter(|row| matches!(row.outcome, Outcome::ToEvaluate));
        let mut refusals = to_evaluate.filter_map(|row| {
            let broken = (problem.constraints().iter()).find(|it| it.refuses(&row.point))?;
            Some((row.number, excerpt(broken.name())))
        });
        let (row, name) = refusals.next()?;
        let (path, rows) = (self.path.display(), counted(1 + refusals.count(), "row"));
        Some(format!(
            "{path}: {rows} will not be evaluated, for breaking a constraint on the variables; \
             the first is row {row}, which breaks {name}"
        ))
    }

    pub(crate) fn write(&self, problem: &Problem, out: &mut impl Write) -> io::Result<()> {
        self.points.write(problem, out)
    }

    /// Stands for the rows' values, however a file spells them. Checkpoints store it.
    pub(super) fn fingerprint(&self) -> String {
        let mut hasher = checksum(&self.points);
        for row in &self.points.rows {
            let mark = match row.outcome {
                Outcome::ToEvaluate | Outcome::Finished(_) => continue,
                Outcome::Failed => 2,
                Outcome::Running => 3,
            };
            add_row(&mut hasher, mark, &row.point, &[]);
        }
        for scenario in self.points.rows.iter().filter_map(|it| it.scenario) {
            hasher.write(&(scenario as u64).to_le_bytes());
        }
        let (rows, checksum) = (self.points.rows.len(), hasher.finish_128());
        format!("{rows} rows with checksum {checksum:032x}")
    }
}

/// Hashes the rows that have results or are to be evaluated. Failed rows are left out.
fn checksum(points: &Points) -> XxHash3_128 {
    let mut hasher = XxHash3_128::new();
    for (point, results) in points.iter() {
        let mark = results.is_some().into();
        add_row(&mut hasher, mark, point, results.unwrap_or_default());
    }
    hasher
}

fn add_row(hasher: &mut XxHash3_128, mark: u8, point: &[f64], results: &[f64]) {
    hasher.write(&[mark]);
    (point.iter().chain(results)).for_each(|value| hasher.write(&value.to_le_bytes()));
}
