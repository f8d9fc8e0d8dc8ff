//! Paths that stay inside the folder that they are relative to.

use std::fmt;
use std::io;
use std::path::{Component, Path, PathBuf};

use crate::file_system::{names, paths};

/// A relative path of one or more names, with no `..` among them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct InnerPath(PathBuf);

impl InnerPath {
    /// The error completes a sentence whose subject is the path.
    pub(crate) fn new(text: &str) -> Result<Self, &'static str> {
        if text.contains(char::is_control) {
            return Err("holds a control character");
        }
        let mut path = PathBuf::new();
        for component in Path::new(text).components() {
            match component {
                Component::Normal(name) => match names::fault(&name.to_string_lossy()) {
                    Some(fault) => return Err(fault),
                    None => path.push(name),
                },
                Component::CurDir => {}
                Component::ParentDir => return Err("holds `..`"),
                Component::RootDir | Component::Prefix(_) => return Err("is an absolute path"),
            }
        }
        if path.as_os_str().is_empty() {
            return Err("names no file");
        }
        Ok(Self(path))
    }

    pub(crate) fn as_path(&self) -> &Path {
        &self.0
    }

    /// Where it is in `folder` once links are followed, if it exists and they do not lead out.
    pub(super) fn find_in(&self, folder: &Path) -> Result<PathBuf, String> {
        resolve(folder, &self.0)
    }
}

/// As [`InnerPath::find_in`], for any relative `path`.
pub(super) fn resolve(folder: &Path, path: &Path) -> Result<PathBuf, String> {
    let folder = paths::canonical(folder).map_err(|cause| cause.to_string())?;
    match paths::canonical(&folder.join(path)) {
        Ok(found) if found.starts_with(folder) => Ok(found),
        Ok(found) => Err(format!(
            "a link leads out of its folder, to {}",
            found.display()
        )),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            Err("there is no such file".into())
        }
        Err(cause) => Err(cause.to_string()),
    }
}

/// With `/` on every system, since a run stores its checksums under these names.
impl fmt::Display for InnerPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.0.to_string_lossy();
        text.replace(std::path::MAIN_SEPARATOR, "/").fmt(formatter)
    }
}
