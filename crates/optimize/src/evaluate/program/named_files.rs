//! Which of the user's own files a command names.

use std::path::{self, Path, PathBuf};

use crate::evaluate::files::{InnerPath, Inputs};
use crate::file_system::paths;

/// They part a file's name from an option, as in `--deck=a.inp`, or from a shell's script.
const SEPARATORS: [char; 12] = [
    ' ', '\t', '\n', '=', '"', '\'', ';', '|', '&', '<', '(', ')',
];
/// A file with such an ending is never a program's output.
const CODE: [&str; 15] = [
    "awk", "bash", "bat", "cmd", "exe", "jar", "jl", "js", "lua", "m", "pl", "ps1", "py", "r", "sh",
];
/// Software is installed in folders with these names.
const INSTALLED: [&str; 6] = [
    "bin",
    "opt",
    "usr",
    "Applications",
    "Program Files",
    "Program Files (x86)",
];

/// A word of the command, taken as a file. There may be none.
#[derive(Debug)]
pub(super) struct NamedFile {
    /// Relative to `problem.directory` if it is in there, so that the folder may move.
    pub(super) name: String,
    pub(super) path: PathBuf,
    pub(super) is_code: bool,
}

/// `inputs` is there if the program starts in a work folder, and not in `directory`.
pub(super) fn find(
    command: &[String],
    directory: &Path,
    inputs: Option<&Inputs>,
) -> Vec<NamedFile> {
    let named = |word: &str, is_program: bool| {
        let path = directory.join(word);
        let ending = path.extension().unwrap_or_default();
        let is_code = is_program || CODE.iter().any(|it| ending.eq_ignore_ascii_case(it));
        let inner = path.strip_prefix(directory).ok().and_then(Path::to_str);
        let inner = inner.and_then(|it| InnerPath::new(it).ok());
        let name = inner.map_or_else(|| word.to_owned(), |it| it.to_string());
        (!is_installed(word, directory)).then_some(NamedFile {
            name,
            path,
            is_code,
        })
    };
    let is_given =
        |word: &str| inputs.is_some_and(|it| InnerPath::new(word).is_ok_and(|path| it.has(&path)));
    // A bare name is looked for on the `PATH`.
    let program = (command.first()).filter(|it| it.contains(path::is_separator) && !is_given(it));
    let arguments = command.iter().skip(1);
    let words = arguments.flat_map(|it| [&**it].into_iter().chain(it.split(SEPARATORS)));
    let words = words.filter(|it| inputs.is_none() || Path::new(it).is_absolute());
    let program = program.and_then(|it| named(it, true));
    (program
        .into_iter()
        .chain(words.filter_map(|it| named(it, false))))
    .collect()
}

/// Whether an absolute path, or a link such as a virtual environment's `python`, leads out of
/// `directory` to installed software. An upgrade of that is no change of the problem.
fn is_installed(word: &str, directory: &Path) -> bool {
    let path = directory.join(word);
    let Ok(real) = paths::canonical(&path) else {
        return false;
    };
    let shared = real
        .iter()
        .zip(directory)
        .take_while(|(a, b)| a == b)
        .count();
    (Path::new(word).is_absolute() || path.is_symlink())
        && !real.starts_with(directory)
        && (real.iter().skip(shared)).any(|name| INSTALLED.iter().any(|it| name == *it))
}
