//! Reading an evaluation's results from the files in its folder.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::Path;

use super::pattern::Match;
use super::tally::{Take, Tally};
use super::{Files, InnerPath, Pattern, STDERR_LOG, STDOUT_LOG};
use crate::wording::excerpt;

/// How many characters are quoted of a line that fails an evaluation.
const LONGEST_QUOTE: usize = 240;

/// Where one result is found.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(crate) name: String,
    pub(crate) pattern: Pattern,
    pub(crate) file: InnerPath,
    pub(crate) take: Take,
}

/// A finite value with the match that gave it, or why there is none. A mean or a sum has no one match.
pub(crate) type Sighting = Result<(f64, Option<Match>), String>;

/// What each of `readings` finds in `folder`. Each file is read once.
pub(crate) fn read_results(readings: &[Reading], folder: &Path) -> Vec<Sighting> {
    let mut sightings = vec![None; readings.len()];
    while let Some(first) = sightings.iter().position(Option::is_none) {
        let file = &readings[first].file;
        let of_file = || (0..readings.len()).filter(|&it| readings[it].file == *file);
        let patterns: Vec<_> = of_file().map(|it| &readings[it].pattern).collect();
        let tally = |it: usize| (readings[it].take != Take::Last).then(Tally::default);
        let mut tallies = Vec::from_iter(of_file().map(tally));
        let matches = search(&patterns, file, folder, &mut tallies);
        for (position, index) in of_file().enumerate() {
            let reading = &readings[index];
            sightings[index] = Some(match &matches {
                Ok(matches) => reading.value(matches[position].clone(), tallies[position].take()),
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
    tallies: &mut [Option<Tally>],
) -> Result<Vec<Option<Match>>, String> {
    Pattern::last_matches(patterns, open(file, folder)?, tallies).map_err(|cause| cause.to_string())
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
            let found = search(&[pattern], file, folder, &mut []).ok()?.pop()??;
            let (text, line) = (excerpt(found.text.trim()), found.line);
            let shown = found.in_line.replace(char::is_control, " ");
            let shown = String::from_iter(shown.trim().chars().take(LONGEST_QUOTE));
            Some(format!(
                "problem.fail_pattern finds {text} on line {line} of {file}: {shown}"
            ))
        })
    }
}

impl Reading {
    /// If the pattern matches nothing, the last line that has the result's name as a word.
    pub(crate) fn near_miss(&self, folder: &Path) -> Option<Match> {
        let name = regex_syntax::escape(&self.name);
        let line = Pattern::of_words(&format!(r"(?i)^(.*\b{name}\b.*)$"));
        match &search(&[&self.pattern, &line.ok()?], &self.file, folder, &mut []).ok()?[..] {
            [None, line] => line.clone(),
            _ => None,
        }
    }

    pub(crate) fn tally(&self, folder: &Path) -> Option<Tally> {
        let mut tallies = [Some(Tally::default())];
        search(&[&self.pattern], &self.file, folder, &mut tallies).ok()?;
        tallies[0].take()
    }

    /// There is a `tally` unless it takes the last match.
    fn value(&self, last: Option<Match>, tally: Option<Tally>) -> Sighting {
        let (file, tally) = (&self.file, tally.unwrap_or_default());
        let chosen = match self.take {
            Take::Last => last,
            Take::First => tally.first,
            _ if tally.unsound.is_some() || tally.count == 0 => tally.unsound,
            Take::Min => tally.least.map(|it| it.1),
            Take::Max => tally.greatest.map(|it| it.1),
            _ if !tally.sum.is_finite() => {
                return Err(self.fault(&format!("finds numbers in {file} whose sum is too large")));
            }
            Take::Mean => return Ok((tally.sum / tally.count as f64, None)),
            Take::Sum => return Ok((tally.sum, None)),
        };
        let found = chosen.ok_or_else(|| self.fault(&format!("matches nothing in {file}")))?;
        let value = found.number().map_err(|fault| {
            let (group, line) = (excerpt(&found.group), found.line);
            self.fault(&format!("finds {group} on line {line} of {file}, {fault}"))
        })?;
        Ok((value, Some(found)))
    }

    fn fault(&self, what: &str) -> String {
        let (pattern, name) = (excerpt(self.pattern.as_str()), excerpt(&self.name));
        format!("the pattern {pattern} of {name} {what}")
    }
}
