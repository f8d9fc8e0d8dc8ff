//! Finding the files that a path such as `pymoo/{problem}/FUN.{seed}.tsv` stands for.

use std::fs;
use std::path::{Path, PathBuf};

pub(super) const PROBLEM: &str = "{problem}";
pub(super) const SEED: &str = "{seed}";

#[derive(Clone, Default)]
pub(super) struct Found {
    /// Relative to the directory, if the pattern is.
    pub(super) path: PathBuf,
    pub(super) seed: Option<u64>,
    /// Whether the problem's name is spelled in another way.
    pub(super) is_respelled: bool,
}

/// In the order of their paths. Folders that cannot be listed have none.
pub(super) fn files(directory: &Path, pattern: &str, problem: &str) -> Vec<Found> {
    let mut found = vec![Found::default()];
    for part in Path::new(pattern) {
        let part = part.to_string_lossy();
        if !part.contains('{') {
            found.iter_mut().for_each(|it| it.path.push(&*part));
            continue;
        }
        let inside = |parent: &Found| {
            let entries = fs::read_dir(directory.join(&parent.path))
                .into_iter()
                .flatten();
            let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
            Vec::from_iter(names.filter_map(|name| {
                let path = parent.path.join(&name);
                matched(&part, &name, problem, Found { path, ..*parent })
            }))
        };
        found = found.iter().flat_map(inside).collect();
    }
    found.retain(|it| directory.join(&it.path).is_file());
    found.sort_by(|a, b| a.path.cmp(&b.path));
    found
}

/// `found`, with what `name` has in the places of the pattern's placeholders.
fn matched(pattern: &str, name: &str, problem: &str, mut found: Found) -> Option<Found> {
    if let Some(pattern) = pattern.strip_prefix(SEED) {
        let rest = name.trim_start_matches(|it: char| it.is_ascii_digit());
        let seed = name[..name.len() - rest.len()].parse().ok()?;
        let agrees = found
            .seed
            .replace(seed)
            .is_none_or(|earlier| earlier == seed);
        return matched(pattern, rest, problem, found).filter(|_| agrees);
    }
    if let Some(pattern) = pattern.strip_prefix(PROBLEM) {
        let splits = (1..=name.len()).filter_map(|end| name.split_at_checked(end));
        let mut spellings = splits.filter(|it| bare(it.0) == bare(problem));
        return spellings.find_map(|(spelled, rest)| {
            let mut found = found.clone();
            found.is_respelled |= spelled != problem;
            matched(pattern, rest, problem, found)
        });
    }
    if pattern.is_empty() {
        return name.is_empty().then_some(found);
    }
    let (literal, pattern) = pattern.split_at(pattern.find('{').unwrap_or(pattern.len()));
    matched(pattern, name.strip_prefix(literal)?, problem, found)
}

/// A name without its letter case and punctuation, so that `DAS-CMOP1` is `dascmop1`. A mark between
/// digits or before a number stays, since `load=1.5` is not `load=15`, nor is `load=-1` `load=1`.
fn bare(name: &str) -> String {
    let letters = Vec::from_iter(name.to_lowercase().chars());
    let kept = (0..letters.len()).filter_map(|index| {
        let (before, after) = (letters.get(index.wrapping_sub(1)), letters.get(index + 1));
        match (before, letters[index], after) {
            (_, letter, _) if letter.is_alphanumeric() => Some(letter),
            (Some('0'..='9'), _, Some('0'..='9')) => Some('.'),
            (Some('='), '-', _) => Some('-'),
            _ => None,
        }
    });
    kept.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_problem_is_found_in_any_case_but_is_not_taken_for_another() {
        let seed = |pattern, name, problem| matched(pattern, name, problem, Found::default())?.seed;
        assert_eq!(
            seed("{problem}_{seed}", "DAS-CMOP1_07", "dascmop1"),
            Some(7)
        );
        assert_eq!(seed("{problem}_{seed}", "mw11_1", "mw1"), None);
        assert_eq!(seed("{problem}.{seed}", "mw1.1.1", "mw11"), None);
        assert_eq!(seed("FUN{seed}.tsv", "FUN0.tsv.bak", "mw1"), None);
    }
}
