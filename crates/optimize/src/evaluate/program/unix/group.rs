//! The members of a process group, as Linux's `/proc` lists them. Elsewhere none is found.

use std::fs;
use std::path::{Path, PathBuf};

pub(super) struct Member {
    /// Its folder in `/proc`.
    pub(super) folder: PathBuf,
    has_ended: bool,
}

pub(super) fn members(group: u32) -> impl Iterator<Item = Member> {
    entries(Path::new("/proc")).filter_map(move |folder| {
        let stat = fs::read(folder.join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        // After the name, which may hold anything, come the state, the parent and the group.
        let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
        let has_ended = fields.next()? == "Z";
        (fields.nth(1)?.parse() == Ok(group)).then_some(Member { folder, has_ended })
    })
}

/// Whether the group has members, and all of them are zombies. Many containers never reap those.
pub(super) fn has_only_zombies(group: u32) -> bool {
    let mut members = members(group).peekable();
    members.peek().is_some() && members.all(|it| it.has_ended)
}

pub(super) fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.path())
}
