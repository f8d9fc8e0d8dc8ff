//! What each evaluation's folder starts with: filled templates, and copies.
//!
//! Templates are read, and copied folders are listed, when the config is. So a fault in either is
//! found before any evaluation, and editing a template does not change a run that is under way.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::path::{Path, PathBuf};

use twox_hash::XxHash3_128;

use super::inner_path::resolve;
use super::{InnerPath, STDERR_LOG, STDOUT_LOG, Template, work};
use crate::evaluate::formula::Scope;
use crate::file_system::{names, paths};

const LARGEST_TEMPLATE: u64 = 256 << 20;

#[derive(Debug)]
pub(crate) struct Inputs {
    /// Absolute. Every source is inside it.
    directory: PathBuf,
    /// By their paths in an evaluation's folder, so a folder comes before its contents.
    entries: BTreeMap<PathBuf, Entry>,
    /// The entries of `problem.copy`.
    copied: Vec<InnerPath>,
}

#[derive(Debug)]
enum Entry {
    Folder,
    Copy(PathBuf),
    Template(TemplateFile),
}

#[derive(Debug)]
struct TemplateFile {
    source: InnerPath,
    template: Template,
    checksum: u128,
    permissions: Permissions,
}

/// A template as one evaluation gets it, for `check` to show.
pub(crate) struct Filled<'a> {
    pub(crate) target: &'a Path,
    pub(crate) source: &'a InnerPath,
    pub(crate) text: String,
    /// The numbers of the lines that had a placeholder, in order.
    pub(crate) filled_lines: Vec<usize>,
}

impl Inputs {
    /// `directory` is where the sources are, and must be absolute.
    pub(crate) fn new(directory: PathBuf) -> Self {
        Self {
            directory,
            entries: BTreeMap::new(),
            copied: Vec::new(),
        }
    }

    /// Adds a file, or a folder with all that is in it. Copies are added before templates.
    pub(crate) fn add_copy(&mut self, path: InnerPath) -> Result<(), String> {
        self.list(path.as_path(), &mut Vec::new())?;
        self.copied.push(path);
        Ok(())
    }

    /// `above` holds the folders that are being listed, to notice a link back to one of them.
    fn list(&mut self, path: &Path, above: &mut Vec<PathBuf>) -> Result<(), String> {
        let shown = self.directory.join(path);
        let refusal = |cause: &str| format!("cannot copy {}: {cause}", shown.display());
        let source = resolve(&self.directory, path).map_err(|cause| refusal(&cause))?;
        if source.is_file() {
            return self.add(path, Entry::Copy(source));
        } else if !source.is_dir() {
            return Err(refusal("it is neither a file nor a folder"));
        } else if above.iter().any(|it| it.starts_with(&source)) {
            return Err(refusal("it is a link to a folder that holds it"));
        }
        self.add(path, Entry::Folder)?;
        let names: Vec<_> = fs::read_dir(&source)
            .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect())
            .map_err(|cause| refusal(&cause.to_string()))?;
        above.push(source);
        for name in names {
            self.list(&path.join(name), above)?;
        }
        above.pop();
        Ok(())
    }

    /// Adds a template, which takes the place of a copied file at `target`.
    pub(crate) fn add_template(
        &mut self,
        target: &InnerPath,
        source: InnerPath,
        scope: &mut Scope<'_>,
    ) -> Result<(), String> {
        let shown = self.directory.join(source.as_path());
        let (bytes, permissions) = read_template(&self.directory, &source)
            .map_err(|cause| format!("cannot read the template {}: {cause}", shown.display()))?;
        let template = Template::parse(&bytes, scope)
            .map_err(|fault| format!("{source}, line {}: {}", fault.line, fault.message))?;
        let file = TemplateFile {
            source,
            template,
            checksum: XxHash3_128::oneshot(&bytes),
            permissions,
        };
        self.add(target.as_path(), Entry::Template(file))
    }

    fn add(&mut self, path: &Path, entry: Entry) -> Result<(), String> {
        let shown = path.display();
        let own = [
            STDOUT_LOG,
            STDERR_LOG,
            work::FAILURE,
            work::SCRIPT,
            work::EXIT,
        ];
        let top = path.iter().next().unwrap_or_default();
        if own.iter().any(|name| names::are_same(top, name.as_ref())) {
            let own = own.join(", ");
            return Err(format!("{shown} is taken: the run itself writes {own}"));
        }
        if let Some(parent) = path.parent().filter(|it| *it != Path::new("")) {
            self.add(parent, Entry::Folder)?;
        }
        // Where case is ignored, a copy whose name differs only in case could silently overwrite
        // the filled template.
        let is_twin = |it: &&PathBuf| *it != path && names::are_same(it.as_ref(), path.as_ref());
        if matches!(entry, Entry::Template(_))
            && let Some(twin) = self.entries.keys().find(is_twin)
        {
            let twin = twin.display();
            return Err(format!(
                "{shown} and {twin} are one file on this system; spell them alike"
            ));
        }
        let is_folder = matches!(entry, Entry::Folder);
        match self.entries.insert(path.to_owned(), entry) {
            Some(earlier) if matches!(earlier, Entry::Folder) != is_folder => {
                Err(format!("{shown} would be both a file and a folder"))
            }
            Some(Entry::Template(_)) => Err(format!("two templates would write {shown}")),
            _ => Ok(()),
        }
    }

    /// Whether an evaluation's folder starts with a file or folder at `path`.
    pub(crate) fn has(&self, path: &InnerPath) -> bool {
        self.entries.contains_key(path.as_path())
    }

    pub(crate) fn copies(&self, file: &InnerPath) -> bool {
        matches!(self.entries.get(file.as_path()), Some(Entry::Copy(_)))
    }

    /// The entry of `problem.copy` that holds `folder`, if any.
    pub(crate) fn copy_around(&self, folder: &Path) -> Option<&InnerPath> {
        let folder = paths::canonical(folder).ok()?;
        let holds = |source: PathBuf| folder.starts_with(source);
        (self.copied.iter()).find(|it| it.find_in(&self.directory).is_ok_and(holds))
    }

    pub(crate) fn templates(&self) -> impl Iterator<Item = (&Path, &InnerPath, &Template)> {
        self.entries.iter().filter_map(|(target, it)| match it {
            Entry::Template(file) => Some((target.as_path(), &file.source, &file.template)),
            _ => None,
        })
    }

    pub(crate) fn filled(&self, values: &[String]) -> impl Iterator<Item = Filled<'_>> {
        self.templates().map(|(target, source, template)| Filled {
            target,
            source,
            text: template.text(values),
            filled_lines: template.filled_lines(),
        })
    }

    /// Writes everything into an empty `folder`. `values` are those of the placeholders.
    pub(crate) fn write(&self, folder: &Path, values: &[String]) -> Result<(), String> {
        for (path, entry) in &self.entries {
            let target = folder.join(path);
            let cannot_write = |cause| format!("cannot write {}: {cause}", target.display());
            match entry {
                Entry::Folder => fs::create_dir(&target).map_err(cannot_write)?,
                Entry::Copy(source) => fs::copy(source, &target).map(drop).map_err(|cause| {
                    let (source, target) = (source.display(), target.display());
                    format!("cannot copy {source} to {target}: {cause}")
                })?,
                Entry::Template(file) => {
                    fs::write(&target, file.template.bytes(values)).map_err(cannot_write)?;
                    // A script stays executable, on those file systems that have permissions.
                    let _ = fs::set_permissions(&target, file.permissions.clone());
                }
            }
        }
        Ok(())
    }

    /// The checksum of each template, by its source.
    pub(crate) fn template_checksums(&self) -> impl Iterator<Item = (&InnerPath, u128)> {
        self.entries.values().filter_map(|entry| match entry {
            Entry::Template(file) => Some((&file.source, file.checksum)),
            _ => None,
        })
    }

    /// Each entry of `problem.copy` with its files: their paths in an evaluation's folder, and
    /// their sources.
    pub(crate) fn copied_files(
        &self,
    ) -> impl Iterator<Item = (&InnerPath, impl Iterator<Item = (&Path, &Path)>)> {
        self.copied.iter().map(|top| {
            let files = self.entries.iter().filter_map(|(path, entry)| match entry {
                Entry::Copy(source) if path.starts_with(top.as_path()) => {
                    Some((&**path, &**source))
                }
                _ => None,
            });
            (top, files)
        })
    }
}

fn read_template(directory: &Path, source: &InnerPath) -> Result<(Vec<u8>, Permissions), String> {
    let path = source.find_in(directory)?;
    let metadata = path.metadata().map_err(|cause| cause.to_string())?;
    if !metadata.is_file() {
        return Err("it is not a file".into());
    } else if metadata.len() > LARGEST_TEMPLATE {
        return Err(format!("it is larger than {} MiB", LARGEST_TEMPLATE >> 20));
    }
    let bytes = fs::read(path).map_err(|cause| cause.to_string())?;
    Ok((bytes, metadata.permissions()))
}
