//! The one rule for every output: it replaces only what easyo wrote, and never an input. A place
//! that breaks the rule, or cannot be written, is refused before any work.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use easyo_report::file::{AtomicFile, create_folder, is_stream};

use super::folder::{FAILURES, OutputFolder};
use super::own_files::Own;
use crate::Backend;
use crate::error::{Error, Result};
use crate::scenario::Scenario;

/// The files that a command reads and writes. Name every input first, then the output folder, and
/// then the single outputs, which may lie in that folder.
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

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.inputs.iter()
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

    /// Claims the file that `flag` names, for an output of this `kind`.
    pub(crate) fn writes(&mut self, flag: &str, path: Option<&Path>, kind: Own) -> Result<()> {
        let Some(path) = path else { return Ok(()) };
        // A stream is appended to, so outputs can share it.
        if is_stream(path) {
            return self.refuse_input(flag, path);
        }
        self.may_replace(flag, path, kind)?;
        if !self.outputs.insert(resolved(path)) {
            let path = path.display();
            return Err(Error::Input(format!("{flag}: {path} is named for two outputs")));
        }
        // Only a trial tells whether a place can be written. Dropping the file deletes it.
        AtomicFile::create(path)?;
        Ok(())
    }

    /// Creates the folder that `--out` names, and claims the files with these `names` in it. With
    /// [`FAILURES`] among them, it also claims the failures that were saved there.
    pub(crate) fn writes_folder(
        &mut self,
        path: &Path,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<OutputFolder> {
        let names: BTreeSet<_> = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
        let folder = OutputFolder::new(path, names.clone(), self.clone());
        create_folder(path)?;
        for name in names {
            if name == FAILURES {
                folder.check_failures()?;
            } else {
                self.writes("--out", Some(&path.join(&name)), Own::in_folder(Path::new(&name)))?;
            }
        }
        Ok(folder)
    }

    /// Refuses `path` if it is an input, or holds anything but easyo's own file of this `kind`.
    pub(super) fn may_replace(&self, flag: &str, path: &Path, kind: Own) -> Result<()> {
        self.refuse_input(flag, path)?;
        if path.is_dir() || path.is_file() && !kind.is_at(path) {
            return Err(in_the_way(flag, path));
        }
        Ok(())
    }

    /// The input that is the same file as `path`, by any path or link.
    pub(crate) fn input_at(&self, path: &Path) -> Option<&PathBuf> {
        // Only ordinary files are compared: opening a pipe could wait for ever.
        let same = |input: &&PathBuf| {
            input.is_file() && same_file::is_same_file(input, path).unwrap_or(false)
        };
        path.is_file().then(|| self.inputs.iter().find(same)).flatten()
    }

    fn refuse_input(&self, flag: &str, path: &Path) -> Result<()> {
        let Some(input) = self.input_at(path) else { return Ok(()) };
        Err(Error::Input(format!(
            "{flag}: writing {} would replace {}, which is an input; choose another place",
            path.display(),
            input.display()
        )))
    }
}

pub(super) fn in_the_way(flag: &str, path: &Path) -> Error {
    Error::Input(format!(
        "{flag}: {} is in the way, and easyo did not write it as such an output; move it, or \
         choose another place",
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
