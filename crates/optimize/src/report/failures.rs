//! A run's failed evaluations, grouped by cause.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::{Page, WorkFolder, escaped};
use crate::numbers::grouped;
use crate::wording::counted;

const MOST_CAUSES: usize = 10;
const MOST_IDS: usize = 3;
const LONGEST_LINE: usize = 300;
/// What stands between the lines of a cause in the log.
const LINE_BREAK: &str = " | ";

#[derive(Default)]
pub(crate) struct Failures {
    /// By id, the place in `examples` of each evaluation that has only ever failed.
    group_of: BTreeMap<u64, usize>,
    group_by_kind: HashMap<String, usize>,
    /// The first cause of each kind.
    examples: Vec<String>,
}

impl Failures {
    pub(crate) fn has(&self, id: u64) -> bool {
        self.group_of.contains_key(&id)
    }

    /// Notes the latest attempt at an evaluation, which has no `cause` if it succeeded.
    pub(crate) fn set(&mut self, id: u64, cause: Option<&str>) {
        let Some(cause) = cause.map(gist) else {
            self.group_of.remove(&id);
            return;
        };
        let group = self.group_by_kind.entry(kind(&cause)).or_insert_with(|| {
            self.examples.push(cause);
            self.examples.len() - 1
        });
        self.group_of.insert(id, *group);
    }

    /// Each kind's example and ids, the most frequent first.
    fn groups(&self) -> Vec<(&str, Vec<u64>)> {
        let mut groups: Vec<_> = self.examples.iter().map(|it| (&**it, vec![])).collect();
        for (&id, &group) in &self.group_of {
            groups[group].1.push(id);
        }
        groups.retain(|(_, ids)| !ids.is_empty());
        groups.sort_by_key(|(_, ids)| std::cmp::Reverse(ids.len()));
        groups
    }

    /// `failed` and `last_cause` are the run's own, which it knows without a log. `folder_of` gives
    /// an evaluation's work folder, if it has one.
    pub(crate) fn add_to(
        &self,
        page: &mut Page,
        failed: u64,
        last_cause: Option<&str>,
        folder_of: impl Fn(u64) -> Option<WorkFolder>,
    ) {
        if failed == 0 {
            return;
        }
        page.heading("Why evaluations failed");
        let groups = self.groups();
        if !groups.is_empty() {
            let rows = groups.iter().take(MOST_CAUSES);
            let rows: String = rows.map(|(it, ids)| row(it, ids, &folder_of)).collect();
            page.markup(&include_str!("failures.html").replace("ROWS", &rows));
        }
        if let Some(rare) = groups.get(MOST_CAUSES..).filter(|it| !it.is_empty()) {
            let count = grouped(rare.iter().map(|(_, ids)| ids.len() as u64).sum());
            page.note(&format!("Rarer causes account for {count} more."));
        }
        if let unlogged @ 1.. = failed.saturating_sub(self.group_of.len() as u64) {
            page.note(&format!(
                "The log has no cause for {}; output.log = true keeps every one. \
                 The last was: {}",
                counted(unlogged as usize, "failure"),
                last_cause.unwrap_or("unknown")
            ));
        }
    }
}

fn row(example: &str, ids: &[u64], folder_of: impl Fn(u64) -> Option<WorkFolder>) -> String {
    let with_files = |&id: &u64| {
        let Some(folder) = folder_of(id) else {
            return id.to_string();
        };
        let link = |file: &String| {
            format!(
                r#"<a href="{}">{}</a> "#,
                folder.address(file),
                escaped(file)
            )
        };
        let links = String::from_iter(folder.files.iter().map(link));
        let more = if folder.has_more { "…" } else { "" };
        format!(r#"<details><summary>{id}</summary><p class="files">{links}{more}</p></details>"#)
    };
    let first: Vec<_> = ids.iter().take(MOST_IDS).map(with_files).collect();
    let more = if ids.len() > MOST_IDS { ", …" } else { "" };
    format!(
        "<tr><td>{}</td><td class=\"prose\">{}</td><td>{}{more}</td></tr>\n",
        grouped(ids.len() as u64),
        escaped(example),
        first.join(", ")
    )
}

/// A cause's first line, which says what happened, and its last, which is a program's last word.
fn gist(cause: &str) -> String {
    let mut lines = cause.split(LINE_BREAK);
    let shortened = |line: &str| match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    };
    let ends = [lines.next(), lines.last()].into_iter().flatten();
    ends.map(shortened).collect::<Vec<_>>().join("\n")
}

/// A cause without the numbers that differ from one evaluation to the next. Those that are part of
/// a name stay, and so do exit statuses and error codes.
fn kind(cause: &str) -> String {
    const PATTERN: &str = concat!(
        r"((?:status|signal|code|Errno) [0-9]+|[A-Za-z_][A-Za-z_0-9]*)",
        r"|[-+]?(?:0x[0-9a-fA-F]+|[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?)",
    );
    static WORD_OR_NUMBER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(PATTERN).expect("the pattern is valid"));
    let masked = |found: &Captures<'_>| found.get(1).map_or("#", |it| it.as_str()).to_owned();
    WORD_OR_NUMBER.replace_all(cause, masked).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn causes_that_differ_only_in_measured_numbers_or_chatter_are_one_kind() {
        let causes = [
            "ended with status 1 | step 1 | no mesh at 0.25 in work/0/",
            "ended with status 2 | no mesh at 0.25 in work/1/",
            "`f1` is NaN",
            "`f2` is NaN",
            "ended with status 1 | warming up | step 7 | no mesh at -1.5e-07 in work/4/",
        ];
        let mut failures = Failures::default();
        for (id, cause) in (0..).zip(causes) {
            failures.set(id, Some(cause));
        }
        let groups = failures.groups();
        let example = groups[0].0;
        assert_eq!(example, "ended with status 1\nno mesh at 0.25 in work/0/");
        let ids: Vec<_> = groups.into_iter().map(|it| it.1).collect();
        assert_eq!(ids, [vec![0, 4], vec![1], vec![2], vec![3]]);
    }

    #[test]
    fn only_the_latest_attempt_counts() {
        let mut failures = Failures::default();
        let attempts = [(0, Some("a")), (1, Some("a")), (0, None), (1, Some("b"))];
        for (id, cause) in attempts {
            failures.set(id, cause);
        }
        assert_eq!(failures.groups(), [("b", vec![1])]);
    }
}
