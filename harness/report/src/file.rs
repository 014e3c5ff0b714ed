//! Files that appear whole or not at all.

use std::fs::{self, File, Metadata};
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
/// A file that it replaces keeps its permissions. A device, a pipe or an open stream such as
/// `/dev/stdout` cannot be replaced, so it is appended to.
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
        let old = fs::metadata(path).ok();
        if let Some(stream) = old.as_ref().and_then(|old| open_stream(path, old)) {
            return Ok(Self {
                path: path.to_owned(),
                writer: BufWriter::new(stream?),
                rename: None,
            });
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
        if let Some(old) = old {
            // A file system that has no permissions refuses this, and then none are lost.
            let _ = file.set_permissions(old.permissions());
        }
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

/// Opens `path` for appending, if it is anything but an ordinary file under an ordinary name.
fn open_stream(path: &Path, found: &Metadata) -> Option<io::Result<File>> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        use std::os::unix::fs::MetadataExt;

        // A copy of the descriptor shares its position, so neither writes over the other.
        let streams =
            [io::stdout().as_fd(), io::stderr().as_fd()].map(|fd| fd.try_clone_to_owned());
        let same = |open: Metadata| (open.dev(), open.ino()) == (found.dev(), found.ino());
        let mut streams = streams.into_iter().flatten().map(File::from);
        if let Some(stream) = streams.find(|stream| stream.metadata().is_ok_and(same)) {
            return Some(Ok(stream));
        }
    }
    is_stream(path).then(|| File::options().append(true).open(path))
}

/// Whether `path` is a device, a pipe or an open stream, which several outputs can share.
pub fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file()) || names_a_descriptor(path)
}

/// Whether `path` is, or links to, a name such as `/dev/fd/3`.
fn names_a_descriptor(path: &Path) -> bool {
    let Ok(descriptors) = fs::canonicalize("/dev/fd") else { return false };
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(std::path::absolute(path).ok(), follow).take(40).any(|step| {
        step.parent().and_then(|folder| fs::canonicalize(folder).ok()).as_ref()
            == Some(&descriptors)
    })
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
