//! Reading an evaluation's results from the files in its folder.

use std::fs::File;
use std::path::Path;

use super::pattern::Match;
use super::{InnerPath, Pattern};
use crate::tables::cells;
use crate::wording::excerpt;

/// Where one result is found.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(crate) name: String,
    pub(crate) pattern: Pattern,
    pub(crate) file: InnerPath,
}

/// A finite value with the match that gave it, or why there is none.
pub(crate) type Sighting = Result<(f64, Match), String>;

/// What each of `readings` finds in `folder`. Each file is read once.
pub(crate) fn read_results(readings: &[Reading], folder: &Path) -> Vec<Sighting> {
    let mut sightings = vec![None; readings.len()];
    while let Some(first) = sightings.iter().position(Option::is_none) {
        let file = &readings[first].file;
        let of_file = || (0..readings.len()).filter(|&it| readings[it].file == *file);
        let patterns: Vec<_> = of_file().map(|it| &readings[it].pattern).collect();
        let matches = search(&patterns, file, folder);
        for (position, index) in of_file().enumerate() {
            let reading = &readings[index];
            sightings[index] = Some(match &matches {
                Ok(matches) => reading.value(matches[position].clone()),
                Err(cause) => {
                    Err(reading.fault(&format!("cannot be looked for in {file}: {cause}")))
                }
            });
        }
    }
    sightings.into_iter().flatten().collect()
}

fn search(
    patterns: &[&Pattern],
    file: &InnerPath,
    folder: &Path,
) -> Result<Vec<Option<Match>>, String> {
    let path = file.find_in(folder)?;
    // Opening a named pipe would wait for ever.
    if !path.is_file() {
        return Err("it is not a file".into());
    }
    let matches = File::open(path).and_then(|output| Pattern::last_matches(patterns, output));
    matches.map_err(|cause| cause.to_string())
}

impl Reading {
    /// If the pattern matches nothing, the last line that has the result's name as a word.
    pub(crate) fn near_miss(&self, folder: &Path) -> Option<Match> {
        let name = regex::escape(&self.name);
        let line = Pattern::new(&format!(r"(?i)^(.*\b{name}\b.*)$"));
        match &search(&[&self.pattern, &line.ok()?], &self.file, folder).ok()?[..] {
            [None, line] => line.clone(),
            _ => None,
        }
    }

    fn value(&self, last: Option<Match>) -> Sighting {
        let file = &self.file;
        let last = last.ok_or_else(|| self.fault(&format!("matches nothing in {file}")))?;
        let fault = match cells::printed_number(last.group.trim()) {
            _ if last.is_cut => "but the match is too long to be read whole",
            Some(value) if value.is_finite() => return Ok((value, last)),
            Some(_) => "which is not finite",
            None => "which is no number",
        };
        let (group, line) = (excerpt(&last.group), last.line);
        Err(self.fault(&format!("finds {group} on line {line} of {file}, {fault}")))
    }

    fn fault(&self, what: &str) -> String {
        let (pattern, name) = (excerpt(self.pattern.as_str()), excerpt(&self.name));
        format!("the pattern {pattern} of {name} {what}")
    }
}
