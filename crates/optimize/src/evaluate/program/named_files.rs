//! Which of the user's own files a command names, or a template by its absolute path.

use std::env;
use std::path::{self, Path, PathBuf};

use crate::evaluate::files::{InnerPath, Inputs};
use crate::file_system::paths;

/// The characters that separate a path from an option, as in `--deck=a.inp`, or from the rest of a
/// shell script.
const SEPARATORS: [char; 12] = [
    ' ', '\t', '\n', '=', '"', '\'', ';', '|', '&', '<', '(', ')',
];
/// A file with such an ending is never a program's output.
const CODE: [&str; 15] = [
    "awk", "bash", "bat", "cmd", "exe", "jar", "jl", "js", "lua", "m", "pl", "ps1", "py", "r", "sh",
];
/// A longer stretch of a template is a mesh or a table, and is not searched for paths.
const LONGEST_SEARCHED: usize = 1 << 20;
/// Software is installed in folders with these names.
const INSTALLED: [&str; 6] = [
    "bin",
    "opt",
    "usr",
    "Applications",
    "Program Files",
    "Program Files (x86)",
];

/// A word of the command that may be a path. The file need not exist.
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
    let program = program.and_then(|it| named(it, true));
    let arguments = argument_paths(command).into_iter();
    let arguments = arguments.filter(|it| inputs.is_none() || Path::new(it).is_absolute());
    let templates = inputs.into_iter().flat_map(Inputs::templates);
    let texts = templates.flat_map(|(.., it)| it.fixed_text());
    let texts: Vec<_> = texts.filter(|it| it.len() <= LONGEST_SEARCHED).collect();
    let pieces = texts.iter().flat_map(|it| it.split(SEPARATORS));
    let included = pieces.map(str::trim);
    let included = included.filter(|it| Path::new(it).is_absolute() && Path::new(it).is_file());
    let words = (arguments.chain(included.map(str::to_owned)))
        .filter(|it| !it.ends_with(".log") && !is_device(it));
    let others = words.filter_map(|it| named(&it, false));
    program.into_iter().chain(others).collect()
}

/// Each path that the arguments may stand for, as they are or as a shell or Python reads them.
fn argument_paths(command: &[String]) -> Vec<String> {
    let written = Vec::from_iter(command.iter().flat_map(|it| redirected(it)));
    let arguments = &command[1..];
    let words = arguments.iter().flat_map(|it| it.split(SEPARATORS));
    let (mut paths, mut previous, mut folder) = (arguments.to_vec(), "", String::new());
    let home = env::home_dir().unwrap_or_default();
    for word in words.filter(|it| !it.is_empty()) {
        let path = match word.split_once('/') {
            Some(("~" | "$HOME", rest)) => format!("{}/{rest}", home.display()),
            Some(("$PWD", rest)) => format!("{folder}{rest}"),
            Some(("", _)) => word.to_owned(),
            _ => format!("{folder}{word}"),
        };
        match std::mem::replace(&mut previous, word) {
            "cd" => folder = format!("{path}/"),
            "-m" => paths.extend([format!("{folder}{}.py", word.replace('.', "/")), path]),
            _ if written.contains(&word) => {}
            _ => paths.push(path),
        }
    }
    paths
}

/// The words that follow a `>` in a shell's script.
fn redirected(script: &str) -> impl Iterator<Item = &str> {
    let rests = script.split('>').skip(1);
    rests.filter_map(|rest| rest.split(SEPARATORS).find(|it| !it.is_empty()))
}

/// Whether `word` is a path such as `/dev/stderr`, which is a different file for each process.
fn is_device(word: &str) -> bool {
    let starts = ["/dev/std", "/dev/fd/", "/proc/", "/sys/"];
    starts.iter().any(|it| word.starts_with(it))
}

/// Whether an absolute path, or a link such as a virtual environment's `python`, leads out of
/// `directory` to installed software. An upgrade of that is no change of the problem.
fn is_installed(word: &str, directory: &Path) -> bool {
    let path = directory.join(word);
    let Ok(real) = paths::canonical(&path) else {
        return false;
    };
    let parts = real.iter().zip(directory);
    let shared = parts.take_while(|(a, b)| a == b).count();
    (Path::new(word).is_absolute() || path.is_symlink())
        && !real.starts_with(directory)
        && (real.iter().skip(shared)).any(|name| INSTALLED.iter().any(|it| name == *it))
}
