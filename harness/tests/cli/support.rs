//! A scratch folder to run the binary in.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

/// An empty folder that is the binary's working directory.
pub(crate) struct Folder(TempDir);

/// How a command ended.
#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a copy of what `release` wrote.
    pub(crate) fn released(release: &str) -> Self {
        let folder = Self::new();
        let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
        copy(&releases.join(release), folder.0.path());
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command, not yet started.
    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_easyo"));
        command.args(args).current_dir(self.0.path());
        command
    }

    pub(crate) fn easyo(&self, args: &[&str]) -> Ended {
        Ended::of(self.command(args))
    }

    /// Runs `line` with the shell, with the binary on the path as `easyo`.
    pub(crate) fn shell(&self, line: &str) -> Ended {
        let binaries = Path::new(env!("CARGO_BIN_EXE_easyo")).parent().unwrap().to_owned();
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([binaries].into_iter().chain(env::split_paths(&path)));
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.0.path());
        shell.env("PATH", path.unwrap()).env("TMPDIR", self.0.path());
        Ended::of(shell)
    }
}

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        return fs::write(to, fs::read(from).unwrap()).unwrap();
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

impl Ended {
    fn of(mut command: Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The first command that the output offers as a replay.
    #[track_caller]
    pub(crate) fn replay(&self) -> &str {
        let mut lines = self.stdout.lines().chain(self.stderr.lines());
        lines.find_map(|line| line.trim().strip_prefix("replay: ")).expect("it offers no replay")
    }

    #[track_caller]
    pub(crate) fn success(self) -> Self {
        assert_eq!(self.code, Some(0), "{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts the exit code, and that the output says each of `phrases`.
    #[track_caller]
    pub(crate) fn fails(self, code: i32, phrases: &[&str]) -> Self {
        let said = format!("{}\n{}", self.stdout, self.stderr);
        assert_eq!(self.code, Some(code), "{said}");
        for phrase in phrases {
            assert!(said.contains(phrase), "`{phrase}` is not in:\n{said}");
        }
        self
    }

    /// Standard output, as one JSON value.
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Standard output, as one JSON value on each line.
    #[track_caller]
    pub(crate) fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
