//! Refusing, before any work, an output that would destroy one of the user's files.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use easyo_report::file::{create_folder, is_stream, write_file};

use super::own_files::{is_own, is_saved_failure};
use crate::Backend;
use crate::error::{Error, Result};
use crate::scenario::Scenario;

/// The folder, within an output folder, for the problems that backends missed.
pub(crate) const FAILURES: &str = "failures";

/// The files that a command reads and writes. Name every input first, and then every output.
#[derive(Debug, Clone, Default)]
pub(crate) struct Guard {
    inputs: BTreeSet<PathBuf>,
    outputs: BTreeSet<PathBuf>,
}

impl Guard {
    pub(crate) fn reads(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.inputs.insert(path.into());
        self
    }

    /// The scenario's own file, and every trace and table that it names.
    pub(crate) fn reads_scenario(&mut self, scenario: &Scenario) -> &mut Self {
        self.inputs.extend(scenario.files().iter().cloned());
        self
    }

    /// The files that the commands of `exec:` backends name.
    pub(crate) fn reads_backends(&mut self, backends: &[Backend]) -> &mut Self {
        self.inputs.extend(backends.iter().flat_map(files_of));
        self
    }

    /// Refuses the file that `flag` names if it is an input or another output, by any path or link.
    pub(crate) fn writes(&mut self, flag: &str, path: Option<&Path>) -> Result<()> {
        let Some(path) = path else { return Ok(()) };
        self.refuse_input(flag, path)?;
        // Outputs can share a device or a pipe.
        if !is_stream(path) && !self.outputs.insert(resolved(path)) {
            let path = path.display();
            return Err(Error::Input(format!("{flag}: {path} is named for two outputs")));
        }
        Ok(())
    }

    /// Creates the folder that `--out` names, for files with these `names`. It is refused if one of
    /// them is an input, or is there already and was not written by easyo. With [`FAILURES`] among
    /// the names, it is also refused if a failure that was saved there is an input.
    pub(crate) fn writes_folder(
        &mut self,
        path: &Path,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<OutputFolder> {
        let folder = OutputFolder { path: path.to_owned(), guard: self.clone() };
        for name in names.into_iter().map(|name| name.as_ref().to_owned()).collect::<BTreeSet<_>>()
        {
            if name == FAILURES {
                folder.saved_failures()?;
            } else {
                self.writes("--out", Some(&folder.replaceable(&name)?))?;
            }
        }
        create_folder(path)?;
        Ok(folder)
    }

    fn refuse_input(&self, flag: &str, path: &Path) -> Result<()> {
        // Only ordinary files are compared: opening a pipe could wait for ever.
        let same = |input: &&PathBuf| {
            input.is_file() && same_file::is_same_file(input, path).unwrap_or(false)
        };
        match path.is_file().then(|| self.inputs.iter().find(same)).flatten() {
            Some(input) => Err(Error::Input(format!(
                "{flag}: writing {} would replace {}, which is an input; choose another place",
                path.display(),
                input.display()
            ))),
            None => Ok(()),
        }
    }
}

/// A folder in which only what easyo wrote is ever replaced.
#[derive(Debug)]
pub(crate) struct OutputFolder {
    path: PathBuf,
    guard: Guard,
}

impl OutputFolder {
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        Ok(write_file(&self.replaceable(name)?, contents)?)
    }

    /// Deletes a file that an earlier command wrote, if it is there.
    pub(crate) fn remove(&self, name: &str) -> Result<()> {
        let path = self.replaceable(name)?;
        if path.is_file() { fs::remove_file(&path).map_err(Error::writing(&path)) } else { Ok(()) }
    }

    /// Deletes the failures that earlier commands saved, and their folder if that empties it.
    pub(crate) fn clear_failures(&self) -> Result<()> {
        for path in self.saved_failures()? {
            fs::remove_file(&path).map_err(Error::writing(&path))?;
        }
        let _stays_if_not_empty = fs::remove_dir(self.path.join(FAILURES));
        Ok(())
    }

    fn saved_failures(&self) -> Result<Vec<PathBuf>> {
        let folder = self.path.join(FAILURES);
        if folder.is_file() {
            return Err(not_own(&folder));
        }
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let saved = entries.map(|entry| entry.path()).filter(|path| is_saved_failure(path));
        saved.map(|path| self.guard.refuse_input("--out", &path).map(|()| path)).collect()
    }

    /// The path for `name`, unless a file of the user's is there.
    pub(crate) fn replaceable(&self, name: &str) -> Result<PathBuf> {
        let path = self.path.join(name);
        self.guard.refuse_input("--out", &path)?;
        if path.is_dir() || path.is_file() && !is_own(&path) {
            return Err(not_own(&path));
        }
        Ok(path)
    }
}

fn not_own(path: &Path) -> Error {
    Error::Input(format!(
        "--out: {} is in the way, and easyo did not write it; move it, or choose another folder",
        path.display()
    ))
}

/// One name for a file that may not exist yet, however it was spelled.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(&path).ok().or_else(in_folder).unwrap_or(path)
}

/// The program of an `exec:` backend, and each existing file that its command names.
pub(crate) fn files_of(backend: &Backend) -> Vec<PathBuf> {
    let Some(command) = backend.command() else { return Vec::new() };
    // Quoted stretches and single words both count, since the shell's reading is not known.
    let quoted = command.split(['\'', '"']);
    let words = quoted.clone().flat_map(|part| part.split([' ', '\t', '=', ';', '<', '|', '&']));
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let program = command.split_whitespace().next().and_then(|program| {
        std::env::split_paths(&folders).map(|folder| folder.join(program)).find(|p| p.is_file())
    });
    quoted.chain(words).map(PathBuf::from).filter(|path| path.is_file()).chain(program).collect()
}
