//! An output folder, whose files change together or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use easyo_report::Page;
use easyo_report::file::{AtomicFile, create_folder, is_stream, replace_together};

use super::guard::{Guard, in_the_way};
use super::own_files::{Own, is_saved_failure};
use crate::error::{Error, Result};

/// The folder, within an output folder, for the problems that backends missed.
pub(crate) const FAILURES: &str = "failures";
/// The page of a report.
pub(crate) const PAGE: &str = "report.html";

/// Holds back what is written to it until [`commit`](Self::commit), so that a command which fails
/// leaves the earlier result whole.
#[derive(Debug)]
pub(crate) struct OutputFolder {
    path: PathBuf,
    /// The files that the command may write. Any that it does not write are left from another run.
    claimed: BTreeSet<String>,
    guard: Guard,
    /// The path and the contents of each new file.
    pending: Mutex<Vec<(PathBuf, Vec<u8>)>>,
}

impl OutputFolder {
    pub(super) fn new(path: &Path, claimed: BTreeSet<String>, guard: Guard) -> Self {
        Self { path: path.to_owned(), claimed, guard, pending: Mutex::default() }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Adds a file to the next commit. Its `name` may start with a folder.
    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path.join(name);
        self.may_replace(&path)?;
        self.pending().push((path, contents.as_ref().to_vec()));
        Ok(())
    }

    /// Puts the new files in place, and deletes the rest of the result that they replace.
    pub(crate) fn commit(&self) -> Result<()> {
        let pending = std::mem::take(&mut *self.pending());
        // Commands that end at the same time take turns, where the file system has locks.
        let _lock = File::open(&self.path).and_then(|folder| folder.lock().map(|()| folder));
        let mut stale = self.earlier_result();
        let mut files = Vec::new();
        for (path, contents) in &pending {
            // The user may have put a file there since the work began.
            self.may_replace(path)?;
            create_folder(path.parent().unwrap_or(&self.path))?;
            let mut file = AtomicFile::create(path)?;
            file.write_all(contents).map_err(Error::writing(path))?;
            files.push(file.seal()?);
            stale.remove(path);
        }
        replace_together(files, &Vec::from_iter(stale))?;
        if self.claimed.contains(FAILURES) {
            let _stays_if_not_empty = fs::remove_dir(self.path.join(FAILURES));
        }
        Ok(())
    }

    /// Refuses a folder of failures that cannot be written, or that holds an input.
    pub(super) fn check_failures(&self) -> Result<()> {
        let folder = self.path.join(FAILURES);
        if folder.is_file() {
            return Err(in_the_way("--out", &folder));
        } else if folder.is_dir() {
            AtomicFile::create(&folder.join("trial"))?;
        }
        self.saved_failures().try_for_each(|path| self.may_replace(&path))
    }

    /// Easyo's own files among those that are claimed, and the plots of a page that is.
    fn earlier_result(&self) -> BTreeSet<PathBuf> {
        let mut paths: BTreeSet<_> = self.claimed.iter().map(|name| self.path.join(name)).collect();
        let page = self.path.join(PAGE);
        if self.claimed.contains(PAGE) && !is_stream(&page) {
            let html = fs::read_to_string(page).unwrap_or_default();
            paths.extend(Page::linked_files(&html).map(|name| self.path.join(name)));
        }
        if self.claimed.contains(FAILURES) {
            paths.extend(self.saved_failures());
        }
        paths.retain(|path| path.is_file() && !is_stream(path) && self.may_replace(path).is_ok());
        paths
    }

    fn saved_failures(&self) -> impl Iterator<Item = PathBuf> {
        let entries = fs::read_dir(self.path.join(FAILURES)).into_iter().flatten().flatten();
        entries.map(|entry| entry.path()).filter(|path| is_saved_failure(path))
    }

    fn may_replace(&self, path: &Path) -> Result<()> {
        self.guard.may_replace("--out", path, Own::in_folder(path))
    }

    fn pending(&self) -> MutexGuard<'_, Vec<(PathBuf, Vec<u8>)>> {
        self.pending.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::SIGNATURE;

    const NAMES: [&str; 4] = ["a.md", "b.md", "c.md", "d.md"];

    fn staged(path: &Path, names: &[&str], run: usize) -> OutputFolder {
        let folder = Guard::default().writes_folder(path, NAMES).unwrap();
        for name in names {
            folder.write(name, format!("{SIGNATURE} {run}")).unwrap();
        }
        folder
    }

    /// The run that each file in the folder is from.
    fn runs(path: &Path) -> Vec<String> {
        let files = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        files.map(|file| fs::read_to_string(file).unwrap().replace(SIGNATURE, "")).collect()
    }

    #[test]
    fn a_run_that_fails_leaves_the_earlier_result_whole() {
        let scratch = tempfile::tempdir().unwrap();
        staged(scratch.path(), &NAMES[..3], 1).commit().unwrap();
        drop(staged(scratch.path(), &NAMES, 2));
        let obstructed = staged(scratch.path(), &NAMES, 3);
        fs::write(scratch.path().join("d.md"), " 1").unwrap();
        assert!(obstructed.commit().is_err());
        assert_eq!(runs(scratch.path()), [" 1"; 4]);
    }

    #[test]
    fn runs_that_end_together_do_not_mix() {
        let scratch = tempfile::tempdir().unwrap();
        for _ in 0..10 {
            let folders = [1, 2, 3, 4].map(|run| staged(scratch.path(), &NAMES[..run], run));
            std::thread::scope(|scope| {
                for folder in &folders {
                    scope.spawn(|| folder.commit().unwrap());
                }
            });
            let runs = runs(scratch.path());
            assert!(runs.iter().all(|run| *run == format!(" {}", runs.len())), "{runs:?}");
        }
    }
}
