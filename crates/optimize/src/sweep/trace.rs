//! `fronts.jsonl`: a run's front at each progress sample, for a problem whose scale is known only
//! when all its runs have ended. A line is `[evaluations, [objectives of each point, flat]]`.
//!
//! A resumed run appends, so a line may be torn or come twice; the reader allows both.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

pub(super) const FILE: &str = "fronts.jsonl";

pub(super) struct Trace {
    path: PathBuf,
    file: Option<File>,
}

impl Trace {
    pub(super) fn new(folder: &Path) -> Self {
        let path = folder.join(FILE);
        Self { path, file: None }
    }

    /// A line that cannot be written costs one point of a plot, so it does not stop the run.
    pub(super) fn add(&mut self, evaluations: u64, front: &[f64]) {
        let mut line = Vec::new();
        if self.file.is_none() {
            self.file = File::options()
                .create(true)
                .append(true)
                .open(&self.path)
                .ok();
            let has_lines = self.path.metadata().is_ok_and(|it| it.len() > 0);
            line.extend(has_lines.then_some(b'\n'));
        }
        let sample = (evaluations, front);
        if let (Some(file), Ok(())) = (&mut self.file, serde_json::to_writer(&mut line, &sample)) {
            line.push(b'\n');
            let _ = file.write_all(&line);
        }
    }
}

/// The score of the front at each number of evaluations that is `wanted`.
pub(super) fn scores(
    folder: &Path,
    wanted: impl Fn(u64) -> bool,
    score: impl Fn(&[f64]) -> Option<f64>,
) -> BTreeMap<u64, f64> {
    let file = File::open(folder.join(FILE)).into_iter();
    let lines = file.flat_map(|file| BufReader::new(file).split(b'\n').map_while(Result::ok));
    let samples = lines.filter_map(|line| serde_json::from_slice::<(u64, Vec<f64>)>(&line).ok());
    let samples = samples.filter(|sample| wanted(sample.0));
    samples
        .filter_map(|(evaluations, front)| Some((evaluations, score(&front)?)))
        .collect()
}
