//! Absolute paths as people and other programs write them.
//!
//! On Windows the standard library's canonical paths start with `\\?\`, which few programs take.

use std::io;
use std::path::{self, Path, PathBuf};

/// The absolute path with every link followed.
pub(crate) fn canonical(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().map(plain)
}

/// The absolute path of an existing folder, for a program to start in.
///
/// On Windows no link is followed. That would turn a mapped drive into `\\server\share`, where a
/// batch file cannot start.
pub(crate) fn to_start_in(folder: &Path) -> io::Result<PathBuf> {
    if cfg!(windows) {
        folder.metadata()?;
        path::absolute(folder).map(plain)
    } else {
        canonical(folder)
    }
}

/// `path` without `\\?\`, unless Windows would then read it as another path.
fn plain(path: PathBuf) -> PathBuf {
    let text = path.to_str().filter(|_| cfg!(windows));
    let Some(rest) = text.and_then(|it| it.strip_prefix(r"\\?\")) else {
        return path;
    };
    let short = match rest.strip_prefix(r"UNC\") {
        Some(share) => format!(r"\\{share}"),
        None => rest.to_owned(),
    };
    match path::absolute(&short) {
        Ok(read) if read.as_os_str() == &*short => read,
        _ => path,
    }
}

#[cfg(all(test, windows))]
mod tests {
    use super::*;

    #[test]
    fn the_prefix_is_dropped_only_where_it_changes_nothing() {
        for (long, short) in [
            (r"\\?\C:\runs\a b", r"C:\runs\a b"),
            (r"\\?\UNC\server\share\runs", r"\\server\share\runs"),
            (r"\\?\C:\runs.", r"\\?\C:\runs."),
            (r"\\?\Volume{1}\runs", r"\\?\Volume{1}\runs"),
        ] {
            assert_eq!(plain(long.into()).as_os_str(), short);
        }
    }
}

/// `base` joined with `path`, whose `..` go up from it even if nothing is there any more.
pub(crate) fn joined(base: &Path, path: &Path) -> PathBuf {
    let mut joined = base.to_owned();
    for part in path.components() {
        match part {
            std::path::Component::ParentDir => _ = joined.pop(),
            std::path::Component::CurDir => {}
            part => joined.push(part),
        }
    }
    joined
}

/// `path` for a message: from the working directory, if it lies in that.
pub(crate) fn brief(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let inner = path.strip_prefix(&here).or_else(|_| path.strip_prefix("."));
    let inner = inner.ok().filter(|it| !it.as_os_str().is_empty());
    inner.unwrap_or(path).display().to_string()
}
