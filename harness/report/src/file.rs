//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// Every temporary file in use. Dropping one deletes it.
static UNFINISHED: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes every unfinished file, and blocks any other from starting or finishing. For use just
/// before the process exits.
pub fn discard_unfinished_files() {
    let mut files = unfinished();
    files.clear();
    std::mem::forget(files);
}

/// A file that is written under a temporary name, and takes its own in [`finish`](Self::finish).
/// A device or a pipe cannot be replaced, so it is written directly.
pub struct AtomicFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The temporary file, and the one that it will replace.
    rename: Option<(PathBuf, PathBuf)>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(Error::writing(path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            let writer = BufWriter::new(File::create(path)?);
            return Ok(Self { path: path.to_owned(), writer, rename: None });
        }
        // Through a symbolic link, the file that it points to is the one replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        fs::metadata(folder)?;
        let mut files = unfinished();
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".easyo-")
            .suffix(".tmp")
            .make_in(folder, |name| File::create_new(name))?
            .into_parts();
        let rename = Some((temporary.to_path_buf(), target));
        files.push(temporary);
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), rename })
    }

    /// The name that the user gave it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn finish(mut self) -> Result<()> {
        let written = self.writer.flush().and_then(|()| match &self.rename {
            Some((temporary, target)) => {
                self.writer.get_ref().sync_data()?;
                let _no_exit_meanwhile = unfinished();
                fs::rename(temporary, target)
            }
            None => Ok(()),
        });
        written.map_err(Error::writing(&self.path))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.rename {
            unfinished().retain(|path| **path != **temporary);
        }
    }
}

/// Writes a whole file atomically.
pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents.as_ref()).map_err(Error::writing(path))?;
    file.finish()
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(Error::writing(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_file_leaves_the_old_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        write_file(&path, "old").unwrap();
        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(b"half").unwrap();
        file.flush().unwrap();
        drop(file);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
