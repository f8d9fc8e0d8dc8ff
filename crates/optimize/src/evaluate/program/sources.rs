//! The files that make up an evaluator: templates, copies, and those that its command names.
//!
//! Results are comparable only while these stay the same, so a run keeps a checksum of each.
//! A command may also name a file that the program writes, such as a log. That one shows itself by
//! changing during the first evaluation or as a process ends, and is left out from then on.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use twox_hash::XxHash3_128;

use super::lock;
use super::named_files::{self, NamedFile};
use crate::evaluate::files::Inputs;
use crate::wording::listed;

/// A checksum for each file, by the name that the config has for it.
pub(crate) type Checksums = BTreeMap<String, String>;

/// Stands in place of the checksum of a file that the program writes.
const WRITTEN: &str = "written by the program";

/// A named file that is larger goes by its size and time, since reading it would hold up each start.
const LARGEST_READ: u64 = 64 << 20;

#[derive(Debug, Default)]
pub(crate) struct Sources {
    /// They are read once, so they cannot change under a run.
    templates: Checksums,
    files: Mutex<Vec<Source>>,
    /// Named, and not there at the start. One that appears is the program's output.
    absent: Vec<NamedFile>,
    /// Whether a run may go on with other files than it began with.
    accepts_changes: bool,
}

/// A named file, or an entry of `problem.copy`.
#[derive(Debug)]
struct Source {
    name: String,
    /// Each file's path, and its path in an evaluation's folder if it is copied.
    parts: Vec<(PathBuf, Option<PathBuf>)>,
    role: Role,
    /// Worked out when first needed, since it reads every file.
    seen: Option<Seen>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    /// A copy or a script.
    Input,
    /// Any other named file, which the first evaluation has left alone.
    Data,
    Output,
    /// Input or output: the first evaluation will show which. `has_changed` says whether it differs
    /// from when the sweep began.
    Unknown {
        has_changed: bool,
    },
}

#[derive(Debug)]
struct Seen {
    checksum: String,
    stamps: Vec<Stamp>,
}

/// A file's size and time, which tell cheaply that it has not changed.
type Stamp = Option<(u64, SystemTime)>;

impl Sources {
    /// `inputs` is there under `protocol = "files"`.
    pub(crate) fn new(
        command: &[String],
        directory: &Path,
        inputs: Option<&Inputs>,
        accepts_changes: bool,
    ) -> Self {
        let source = |name, parts, role| Source {
            name,
            parts,
            role,
            seen: None,
        };
        let copies = (inputs.into_iter().flat_map(Inputs::copied_files)).map(|(name, files)| {
            let parts = files.map(|(inner, path)| (path.into(), Some(inner.into())));
            source(name.to_string(), parts.collect(), Role::Input)
        });
        let templates = inputs.into_iter().flat_map(Inputs::template_checksums);
        let templates = templates.map(|(name, it)| (name.to_string(), spelled(it)));
        let templates: Checksums = templates.collect();
        let (mut files, mut absent) = (Vec::from_iter(copies), Vec::new());
        let mut names = BTreeSet::from_iter(files.iter().map(|it| it.name.clone()));
        names.extend(templates.keys().cloned());
        for named in named_files::find(command, directory, inputs) {
            let role = match named.is_code {
                true => Role::Input,
                false => Role::Unknown { has_changed: false },
            };
            match (names.insert(named.name.clone()), named.path.is_file()) {
                (true, true) => files.push(source(named.name, vec![(named.path, None)], role)),
                (true, false) if !named.is_code => absent.push(named),
                _ => {}
            }
        }
        Self {
            templates,
            files: Mutex::new(files),
            absent,
            accepts_changes,
        }
    }

    /// As the files were when the run started or was resumed.
    pub(crate) fn checksums(&self) -> Checksums {
        let mut checksums = Checksums::new();
        for source in lock(&self.files).iter_mut() {
            let checksum = match source.role {
                Role::Output => WRITTEN.to_owned(),
                _ => source.seen().checksum.clone(),
            };
            checksums.insert(source.name.clone(), checksum);
        }
        // A copy that is also a template has no file of its own.
        checksums.extend(self.templates.clone());
        let appeared = self.absent.iter().filter(|it| it.path.is_file());
        checksums.extend(appeared.map(|it| (it.name.clone(), WRITTEN.to_owned())));
        checksums
    }

    /// The checksums of the templates, copies and scripts, which no evaluation changes.
    pub(super) fn of_inputs(&self) -> Vec<String> {
        let mut files = lock(&self.files);
        let inputs = files.iter_mut().filter(|it| it.role == Role::Input);
        let checksums = inputs.map(|it| it.seen().checksum.clone());
        checksums.chain(self.templates.values().cloned()).collect()
    }

    /// Takes the files as they are now, for a new run of a config that was read earlier.
    pub(crate) fn refresh(&self) {
        for source in lock(&self.files).iter_mut().filter(|it| it.is_touched()) {
            source.seen = None;
        }
    }

    /// Leaves out the files that an earlier start has found to be the program's output.
    pub(crate) fn recall_outputs(&self, earlier: &Checksums) {
        for source in lock(&self.files).iter_mut() {
            if source.role != Role::Input
                && earlier.get(&source.name).is_some_and(|it| it == WRITTEN)
            {
                source.role = Role::Output;
            }
        }
    }

    pub(crate) fn output_count(&self) -> usize {
        let files = lock(&self.files);
        files.iter().filter(|it| it.role == Role::Output).count()
    }

    /// The names of the files that were there `earlier`, and have changed since.
    pub(crate) fn changed_since(&self, earlier: &Checksums) -> Vec<String> {
        let has_changed = |(name, now): &(String, String)| {
            (earlier.get(name)).is_some_and(|then| is_change(then, now))
        };
        let changed = self.checksums().into_iter().filter(has_changed);
        changed.map(|(name, _)| name).collect()
    }

    /// A warning that names the files which have no checksum in `earlier`, and are newer than the
    /// file `record`.
    pub(crate) fn doubt(&self, earlier: &Checksums, record: &Path) -> Option<String> {
        let time = record.metadata().ok()?.modified().ok()?;
        let is_newer = |stamp: &Stamp| stamp.is_some_and(|(_, written)| written > time);
        let files = lock(&self.files);
        let unknown = files.iter().filter(|it| !earlier.contains_key(&it.name));
        let newer = Vec::from_iter(unknown.filter(|it| it.stamps().iter().any(is_newer)));
        (!newer.is_empty()).then(|| {
            format!(
                "the program has files that are newer than {}, whose run has no checksum of them: \
                 {}; if they have changed, its results no longer hold",
                record.display(),
                listed(newer.iter().map(|it| &it.name))
            )
        })
    }

    /// Puts off the verdict on a changed file until the first evaluation, if it may be the output
    /// of another run. Says whether it did.
    pub(crate) fn put_off(&self, name: &str) -> bool {
        let mut files = lock(&self.files);
        let is_open = |it: &&mut Source| it.name == name && it.role != Role::Input;
        let source = files.iter_mut().find(is_open);
        (source.map(|it| it.role = Role::Unknown { has_changed: true })).is_some()
    }

    /// Checks that a run may go on after the file `name` has changed.
    pub(crate) fn allow_change(&self, name: &str) -> Result<(), String> {
        if self.accepts_changes {
            return Ok(());
        }
        Err(format!(
            "{name} has changed since the start, so new results may not be comparable with those \
             so far\nput it back as it was, or go on with it by setting problem.accept_changes=true"
        ))
    }

    /// Checks, before a process starts, that it will get the files that the run began with.
    pub(super) fn verify(&self) -> Result<(), String> {
        for source in lock(&self.files).iter_mut() {
            if matches!(source.role, Role::Input | Role::Data) && source.is_touched() {
                let now = source.look();
                if now.checksum != source.seen().checksum {
                    self.allow_change(&source.name)?;
                }
                source.seen().stamps = now.stamps;
            }
        }
        Ok(())
    }

    /// Tells inputs from outputs, after an evaluation. Gives the names of the new outputs.
    pub(super) fn settle(&self) -> Result<Vec<String>, String> {
        let mut outputs = Vec::new();
        for source in lock(&self.files).iter_mut() {
            match source.role {
                Role::Unknown { .. } if source.is_touched() => outputs.push(source.make_output()),
                Role::Unknown { has_changed: true } => self.allow_change(&source.name)?,
                Role::Unknown { .. } => source.role = Role::Data,
                Role::Input | Role::Data | Role::Output => {}
            }
        }
        Ok(outputs)
    }

    /// As [`settle`](Self::settle), after a process has ended that was still running at `time`. One
    /// that serves many evaluations may write what it has buffered only then.
    pub(super) fn settle_after_exit(&self, time: SystemTime) -> Vec<String> {
        /// A file's time comes from a clock that lags by up to this much.
        const LAG: Duration = Duration::from_millis(20);

        let is_recent = |stamp: &Stamp| stamp.is_some_and(|(_, written)| written + LAG >= time);
        let mut files = lock(&self.files);
        let data = files.iter_mut().filter(|it| it.role == Role::Data);
        let touched = data.filter(|it| it.is_touched());
        let outputs = touched.filter(|it| it.stamps().iter().any(is_recent));
        outputs.map(Source::make_output).collect()
    }
}

/// Whether these two entries of [`Checksums`] stand for different contents of an input.
pub(crate) fn is_change(then: &str, now: &str) -> bool {
    then != now && ![then, now].iter().any(|it| ["", WRITTEN].contains(it))
}

impl Source {
    fn make_output(&mut self) -> String {
        self.role = Role::Output;
        self.name.clone()
    }

    fn seen(&mut self) -> &mut Seen {
        let seen = self.seen.take().unwrap_or_else(|| self.look());
        self.seen.insert(seen)
    }

    fn stamps(&self) -> Vec<Stamp> {
        let stamp = |path: &Path| {
            let metadata = path.metadata().ok()?;
            Some((metadata.len(), metadata.modified().ok()?))
        };
        self.parts.iter().map(|(path, _)| stamp(path)).collect()
    }

    /// Whether a file's size or time has changed. A missing file does not count: whatever needs it
    /// reports that.
    fn is_touched(&self) -> bool {
        let differs = |(now, then): (Stamp, &Stamp)| now.is_some() && now != *then;
        let is_touched = |seen: &Seen| self.stamps().into_iter().zip(&seen.stamps).any(differs);
        self.seen.as_ref().is_some_and(is_touched)
    }

    fn look(&self) -> Seen {
        let (stamps, mut hasher) = (self.stamps(), XxHash3_128::new());
        for ((path, inner), stamp) in self.parts.iter().zip(&stamps) {
            for name in inner.iter().flatten() {
                hasher.write(name.as_encoded_bytes());
            }
            match *stamp {
                Some((size, time)) if inner.is_none() && size > LARGEST_READ => {
                    let time = time.duration_since(SystemTime::UNIX_EPOCH);
                    hasher.write(&size.to_le_bytes());
                    hasher.write(&time.unwrap_or_default().as_secs().to_le_bytes());
                }
                // A file that cannot be read is reported when it is needed.
                _ => _ = hash_file(path, &mut hasher),
            }
        }
        let checksum = spelled(hasher.finish_128());
        Seen { checksum, stamps }
    }
}

fn spelled(checksum: u128) -> String {
    format!("{:016x}", checksum as u64)
}

fn hash_file(path: &Path, hasher: &mut XxHash3_128) -> io::Result<()> {
    let (mut file, mut chunk) = (File::open(path)?, vec![0; 1 << 16]);
    loop {
        match file.read(&mut chunk)? {
            0 => return Ok(()),
            count => hasher.write(&chunk[..count]),
        }
    }
}
