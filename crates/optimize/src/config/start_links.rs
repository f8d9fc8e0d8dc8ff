//! From a design that a run has inherited to the run that evaluated it, its id there, and its files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use emo::Problem;

use super::Start;
use super::start_sources::Earlier;
use crate::evaluate::files::work;
use crate::file_system::paths;
use crate::stored::LOG;
use crate::tables::cells::{added_name, bits};
use crate::tables::reader::{PointRow, Table};

/// Their columns in start-rows.csv.
const COLUMNS: [&str; 3] = ["from_run", "from_id", "from_seconds"];

#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// Absolute.
    pub(crate) run: PathBuf,
    pub(crate) id: u64,
    /// The evaluation's time as its log has it, which tells it from another run's in the same folder.
    seconds: String,
}

/// By the number of a start row.
#[derive(Clone, Debug, Default)]
pub(super) struct Links(pub(super) BTreeMap<usize, Link>);

impl Links {
    pub(super) fn read(source: &Earlier, table: &Table, problem: &Problem) -> Self {
        let Some(folder) = &source.run else {
            return Self::default();
        };
        let cells = |name: &str| table.cells_by_number(table.column_for(name, problem));
        let [runs, mut ids, mut seconds] = COLUMNS.map(|it| cells(&added_name(problem, it)));
        if runs.is_empty() {
            (ids, seconds) = (cells("id"), cells("seconds"));
        }
        let link = |(number, id): (usize, String)| {
            let link = Link {
                run: paths::joined(folder, Path::new(runs.get(&number).map_or("", |it| it))),
                id: id.parse().ok()?,
                seconds: seconds.remove(&number).unwrap_or_default(),
            };
            Some((number, link))
        };
        Self(ids.into_iter().filter_map(link).collect())
    }

    /// For the start-rows.csv in `folder`, whose path is absolute.
    pub(super) fn columns(
        &self,
        rows: &[PointRow],
        folder: &Path,
        problem: &Problem,
    ) -> Vec<(String, Vec<String>)> {
        let cells = |row: &PointRow| match self.0.get(&row.number) {
            Some(it) => [
                relative(&it.run, folder),
                it.id.to_string(),
                it.seconds.clone(),
            ],
            None => Default::default(),
        };
        let cells = Vec::from_iter(rows.iter().map(cells));
        let column = |(index, name): (usize, &str)| {
            let own = cells.iter().map(|it: &[String; 3]| it[index].clone());
            (added_name(problem, name), own.collect())
        };
        COLUMNS.into_iter().enumerate().map(column).collect()
    }
}

impl Start {
    /// For each of `points` that the run has inherited, the link of its first row with results, and its work
    /// folder if that is still there.
    pub(crate) fn origins<'a>(
        &self,
        points: impl Iterator<Item = &'a [f64]>,
    ) -> Vec<Option<(&Link, Option<PathBuf>)>> {
        let rows = self.points.rows.iter().rev();
        let rows = rows.filter(|it| it.outcome.results().is_some() && !it.is_part);
        let by_point = BTreeMap::from_iter(
            rows.filter_map(|it| Some((it.bits(), self.links.0.get(&it.number)?))),
        );
        let links = Vec::from_iter(points.map(|it| by_point.get(&bits(it)).copied()));
        let mut folders = folders(&Vec::from_iter(links.iter().flatten().copied())).into_iter();
        links
            .into_iter()
            .map(|it| it.zip(it.and_then(|_| folders.next())))
            .collect()
    }
}

/// The work folder of each of `links`, if it is still there and still that evaluation's.
fn folders(links: &[&Link]) -> Vec<Option<PathBuf>> {
    let runs = BTreeSet::from_iter(links.iter().map(|it| &it.run));
    let runs = runs.into_iter().filter(|it| it.join(work::FOLDER).is_dir());
    let logs = Vec::from_iter(runs.filter_map(|it| Some((it, fs::read(it.join(LOG)).ok()?))));
    let mut lines = BTreeMap::new();
    for (run, log) in &logs {
        for line in log.split(|&it| it == b'\n').flat_map(str::from_utf8) {
            let id = line.split(',').next().and_then(|it| it.parse::<u64>().ok());
            lines.insert((*run, id), line);
        }
    }
    let folder = |link: &&Link| {
        let line = lines.get(&(&link.run, Some(link.id)))?;
        let is_same = line.contains(&format!(",{},", link.seconds));
        Some(work::folder(&link.run, link.id)).filter(|it| is_same && it.is_dir())
    };
    links.iter().map(folder).collect()
}

/// The way from the folder `base` to `path`, with `/` between its parts. Both are absolute.
pub(crate) fn relative(path: &Path, base: &Path) -> String {
    let shared = path.iter().zip(base).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.display().to_string();
    }
    let up = base.iter().skip(shared).map(|_| "..".into());
    let parts = Vec::from_iter(up.chain(path.iter().skip(shared).map(|it| it.to_string_lossy())));
    match parts.is_empty() {
        true => ".".into(),
        false => parts.join("/"),
    }
}
