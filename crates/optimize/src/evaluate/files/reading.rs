//! Reading an evaluation's results from the files in its folder.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::Path;

use super::pattern::Match;
use super::{Files, InnerPath, Pattern, STDERR_LOG, STDOUT_LOG};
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
    Pattern::last_matches(patterns, open(file, folder)?).map_err(|cause| cause.to_string())
}

fn open(file: &InnerPath, folder: &Path) -> Result<File, String> {
    let path = file.find_in(folder)?;
    // Opening a named pipe would wait for ever.
    if !path.is_file() {
        return Err("it is not a file".into());
    }
    File::open(path).map_err(|cause| cause.to_string())
}

impl Files {
    /// The program's standard output and error, and each file that a result is read from.
    pub(crate) fn outputs(&self) -> BTreeSet<InnerPath> {
        let streams = [STDOUT_LOG, STDERR_LOG].map(InnerPath::new);
        let read = self.readings.iter().map(|it| it.file.clone());
        streams.into_iter().flatten().chain(read).collect()
    }

    /// Where `problem.fail_pattern` matches one of the [`outputs`](Self::outputs) in `folder`.
    pub(crate) fn reported_failure(&self, folder: &Path) -> Option<String> {
        let pattern = self.fail_pattern.as_ref()?;
        self.outputs().iter().find_map(|file| {
            let found = search(&[pattern], file, folder).ok()?.pop()??;
            let (text, line) = (excerpt(found.text.trim()), found.line);
            Some(format!(
                "problem.fail_pattern finds {text} on line {line} of {file}"
            ))
        })
    }
}

/// All the matches of a pattern, of which a run takes the last.
pub(crate) struct Tally {
    pub(crate) count: u64,
    /// The least and the greatest of those that are numbers.
    pub(crate) range: [f64; 2],
}

impl Reading {
    /// If the pattern matches nothing, the last line that has the result's name as a word.
    pub(crate) fn near_miss(&self, folder: &Path) -> Option<Match> {
        let name = regex_syntax::escape(&self.name);
        let line = Pattern::of_words(&format!(r"(?i)^(.*\b{name}\b.*)$"));
        match &search(&[&self.pattern, &line.ok()?], &self.file, folder).ok()?[..] {
            [None, line] => line.clone(),
            _ => None,
        }
    }

    pub(crate) fn tally(&self, folder: &Path) -> Option<Tally> {
        let (mut count, mut range) = (0, [f64::NAN; 2]);
        let mut add = |group: &str| {
            let value = cells::printed_number(group.trim()).unwrap_or(f64::NAN);
            (count, range) = (count + 1, [range[0].min(value), range[1].max(value)]);
        };
        let output = open(&self.file, folder).ok()?;
        self.pattern.each_group(output, &mut add).ok()?;
        Some(Tally { count, range })
    }

    fn value(&self, last: Option<Match>) -> Sighting {
        let file = &self.file;
        let last = last.ok_or_else(|| self.fault(&format!("matches nothing in {file}")))?;
        let fault = match cells::printed_number(last.group.trim()) {
            _ if last.is_cut => "but the match is too long to be read whole",
            Some(value) if !value.is_finite() => "which is not finite",
            Some(_) if last.is_overlooked => {
                r"which it does not match whole; (\S+) takes any number"
            }
            Some(value) => return Ok((value, last)),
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
