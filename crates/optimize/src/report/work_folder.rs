//! The files that an evaluation has left. A page links to each, since not every browser or web
//! server lists a folder.

use std::collections::VecDeque;
use std::fs;
use std::path::Path;

use serde::Serialize;

const MOST_FILES: usize = 24;

#[derive(Serialize)]
pub(crate) struct WorkFolder {
    /// As seen from the page, with `/` at its end.
    pub(super) path: String,
    /// Their paths inside it, those of subfolders last.
    pub(super) files: Vec<String>,
    #[serde(rename = "hasMore")]
    pub(super) has_more: bool,
}

impl WorkFolder {
    /// `None` if there is no folder at `path`, as seen from the run's folder.
    pub(crate) fn read(run: &Path, path: String) -> Option<Self> {
        let root = Some(run.join(&path)).filter(|it| it.is_dir())?;
        let (mut files, mut folders) = (Vec::new(), VecDeque::from([String::new()]));
        while files.len() <= MOST_FILES
            && let Some(inner) = folders.pop_front()
        {
            let entries = fs::read_dir(root.join(&inner)).into_iter().flatten();
            let mut entries = Vec::from_iter(entries.flatten());
            entries.sort_by_cached_key(fs::DirEntry::file_name);
            for entry in entries {
                let name = format!("{inner}{}", entry.file_name().to_string_lossy());
                match entry.file_type().is_ok_and(|it| it.is_dir()) {
                    true => folders.push_back(name + "/"),
                    false => files.push(name),
                }
            }
        }
        let has_more = files.len() > MOST_FILES;
        files.truncate(MOST_FILES);
        Some(Self {
            path,
            files,
            has_more,
        })
    }

    /// The address of one of its files.
    pub(super) fn address(&self, file: &str) -> String {
        let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"/.-_".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        self.path.bytes().chain(file.bytes()).map(encoded).collect()
    }
}
