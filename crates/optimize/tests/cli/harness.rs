//! Running the binary in a folder of its own.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

/// A temporary working directory for the binary. Every name is relative to it.
pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    /// Copies a folder of `tests/fixtures` to `name`.
    pub(crate) fn copy_fixture(&self, fixture: &str, name: &str) -> &Self {
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        copy_folder(&fixtures.join(fixture), &self.path(name));
        self
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    #[track_caller]
    pub(crate) fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The cells of a table, in the columns with these names.
    #[track_caller]
    pub(crate) fn columns<const N: usize>(&self, file: &str, names: [&str; N]) -> Vec<[String; N]> {
        let mut table = csv::Reader::from_path(self.path(file)).unwrap();
        let header = table.headers().unwrap().clone();
        let indices = names.map(|name| header.iter().position(|it| it == name).unwrap());
        let cells = |row: csv::StringRecord| indices.map(|index| row[index].to_owned());
        table.records().map(Result::unwrap).map(cells).collect()
    }

    /// The binary, ready to spawn with its output piped.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_optimize"));
        command.args(arguments).current_dir(self.0.path());
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a shell script, in which `$0` is the binary.
    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Outcome {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_optimize")]);
        shell.current_dir(self.0.path()).output().unwrap().into()
    }

    pub(crate) fn run_with_input(&self, arguments: &[&str], input: &[u8]) -> Outcome {
        let mut child = self
            .command(arguments)
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let mut pipe = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || pipe.write_all(input));
            child.wait_with_output().unwrap().into()
        })
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// How the binary ended, and what it printed.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub(crate) fn succeeds(self) -> Self {
        self.exits(0, &[])
    }

    /// Asserts the status, and that standard error holds each of `phrases`.
    #[track_caller]
    pub(crate) fn exits(self, status: i32, phrases: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        for phrase in phrases {
            assert!(
                self.stderr.contains(phrase),
                "no {phrase:?} in:\n{}",
                self.stderr
            );
        }
        self
    }

    /// Asserts that standard output holds each of `phrases`.
    #[track_caller]
    pub(crate) fn prints(self, phrases: &[&str]) -> Self {
        for phrase in phrases {
            assert!(
                self.stdout.contains(phrase),
                "no {phrase:?} in:\n{}",
                self.stdout
            );
        }
        self
    }
}

/// A path in the checkout, such as `configs/zdt1.toml`.
pub(crate) fn shipped(name: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    root.join(name).to_str().unwrap().to_owned()
}

/// Whether a config names a program that this machine lacks.
pub(crate) fn lacks_program(config: &str) -> bool {
    let table: toml::Table = config.parse().unwrap();
    let program = table
        .get("problem")
        .and_then(|it| it.get("command")?.get(0)?.as_str());
    // CalculiX takes `--version` for the name of a job, and writes that job's files.
    let folder = tempfile::tempdir().unwrap();
    let start = |program| {
        Command::new(program)
            .arg("--version")
            .current_dir(&folder)
            .output()
    };
    let lacking = program.filter(|&it| !it.contains('/') && start(it).is_err());
    // Unlike `eprintln!`, this is shown when the test passes.
    let tell = |program: &&str| {
        let text = format!("skipped a config that needs {program}, which is not installed\n");
        std::io::stderr().write_all(text.as_bytes()).unwrap();
    };
    lacking.inspect(tell).is_some()
}

/// The limit only keeps a fault from hanging the tests.
#[track_caller]
pub(crate) fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(
            started.elapsed() < Duration::from_secs(60),
            "waited in vain"
        );
        std::thread::sleep(Duration::from_micros(500));
    }
}
