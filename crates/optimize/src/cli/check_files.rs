//! What `optimize check` shows of a simulator: its filled templates, and each value that is read.

use std::fmt::Write;
use std::path::Path;

use emo::Job;

use crate::evaluate::files::{self, Files, Filled, Take};
use crate::evaluate::program::Command;
use crate::numbers::shortest;
use crate::wording::{counted, excerpt};

/// Of a longer template, only the lines that had a placeholder are shown, and at most this many.
const MOST_LINES: usize = 200;
const LONGEST_LINE: usize = 200;

/// `first` is the design's job in the first scenario. Of a later one, only the lines that differ are shown.
pub(super) fn inputs(command: &Command, files: &Files, job: &Job<'_>, first: &Job<'_>) -> String {
    let values = command.values_of(job);
    let filled = files.inputs.filled(&values);
    let templates: String = match job.scenario().filter(|it| it.index() > 0) {
        None => filled.map(template).collect(),
        Some(_) => {
            let in_first = command.values_of(first);
            filled
                .zip(files.inputs.filled(&in_first))
                .map(differences)
                .collect()
        }
    };
    format!("{templates}command  {}\n", command.shown_for(job))
}

fn with_plain_line_ends(filled: &Filled<'_>) -> String {
    let text = filled.text.trim_start_matches('\u{feff}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn differences((filled, first): (Filled<'_>, Filled<'_>)) -> String {
    let [text, earlier] = [&filled, &first].map(with_plain_line_ends);
    let pairs = (1..).zip(text.lines()).zip(earlier.lines());
    let differing = numbered(pairs.filter_map(|(own, earlier)| (own.1 != earlier).then_some(own)));
    let rest = if differing.is_empty() {
        "as above"
    } else {
        "as above, but for"
    };
    format!("file     {}, {rest}\n{differing}", filled.target.display())
}

fn template(filled: Filled<'_>) -> String {
    let text = with_plain_line_ends(&filled);
    let count = text.lines().count();
    let (target, source) = (filled.target.display(), &filled.source);
    let mut shown = format!("file     {target}, from {source}");
    if count > MOST_LINES {
        let filled = counted(filled.filled_lines.len(), "line");
        shown += &format!(": {filled} of {count} had a placeholder");
    }
    shown.push('\n');
    let is_wanted = |(number, _): &(usize, &str)| {
        count <= MOST_LINES || filled.filled_lines.binary_search(number).is_ok()
    };
    shown + &numbered((1..).zip(text.lines()).filter(is_wanted))
}

fn numbered<'a>(mut lines: impl Iterator<Item = (usize, &'a str)>) -> String {
    let mut shown = String::new();
    for (number, line) in lines.by_ref().take(MOST_LINES) {
        let line = line.replace(|it: char| it.is_control() && it != '\t', " ");
        let start: String = line.chars().take(LONGEST_LINE).collect();
        let cut = if start.len() < line.len() { "…" } else { "" };
        _ = writeln!(shown, "{}", format!("{number:6} | {start}{cut}").trim_end());
    }
    if let more @ 1.. = lines.count() {
        _ = writeln!(shown, "         and {more} more");
    }
    shown
}

/// Every result, also those after the first that is missing, so that all can be put right at once.
pub(super) fn readings(files: &Files, folder: &Path) -> String {
    let mut shown = String::new();
    let sightings = files::read_results(&files.readings, folder);
    for (reading, sighting) in files.readings.iter().zip(sightings) {
        _ = match sighting {
            Ok((value, None)) => {
                let (name, file) = (&reading.name, &reading.file);
                writeln!(shown, "read     {name} = {} from {file}", shortest(value))
            }
            Ok((value, Some(found))) => writeln!(
                shown,
                "read     {} = {} from line {} of {}: {}",
                reading.name,
                shortest(value),
                found.line,
                reading.file,
                excerpt(found.text.trim()),
            ),
            Err(cause) => writeln!(shown, "missing  {cause}"),
        };
        if let Some(tally) = reading.tally(folder).filter(|it| it.count > 1) {
            let taken = match reading.take {
                Take::Last => "last",
                Take::First => "first",
                Take::Min => "least",
                Take::Max => "greatest",
                Take::Mean => "mean",
                Take::Sum => "sum",
            };
            _ = write!(
                shown,
                "         it is the {taken} of {} matches",
                tally.count
            );
            if let Some(((least, _), (greatest, _))) = tally.least.zip(tally.greatest) {
                let [least, greatest] = [least, greatest].map(shortest);
                _ = write!(shown, ", which range from {least} to {greatest}");
            }
            shown.push('\n');
        }
        if let Some(near) = reading.near_miss(folder) {
            let (line, text) = (near.line, excerpt(&near.text));
            _ = writeln!(shown, "         its name is on line {line}: {text}");
        }
    }
    shown
}
