//! Files that appear whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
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
    writer: BufWriter<File>,
    name: SealedFile,
}

/// A file that waits for its own name. Dropping it deletes it.
pub struct SealedFile {
    path: PathBuf,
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
            let name = SealedFile { path: path.to_owned(), rename: None };
            return Ok(Self { writer: BufWriter::new(stream?), name });
        }
        // Through a symbolic link, the file that it points to is the one replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        fs::metadata(folder)?;
        if old.is_some() {
            // Renaming would also replace a file that its owner has protected from writing.
            File::options().append(true).open(path)?;
        } else if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(ErrorKind::IsADirectory.into());
        } else if let Err(error) = fs::symlink_metadata(path)
            && error.kind() != ErrorKind::NotFound
        {
            return Err(error);
        }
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
        Ok(Self {
            writer: BufWriter::new(file),
            name: SealedFile { path: path.to_owned(), rename },
        })
    }

    /// The name that the user gave it.
    pub fn path(&self) -> &Path {
        &self.name.path
    }

    pub fn finish(self) -> Result<()> {
        replace_together([self.seal()?], &[])
    }

    /// Writes it out and closes it, but leaves it under its temporary name.
    pub fn seal(mut self) -> Result<SealedFile> {
        self.writer.flush().map_err(Error::writing(&self.name.path))?;
        if self.name.rename.is_some() {
            sync(self.writer.get_ref()).map_err(Error::writing(&self.name.path))?;
        }
        Ok(self.name)
    }
}

/// Gives each of `files` its own name, and deletes the `stale` ones. No signal that the program
/// handles can stop it half-way.
pub fn replace_together(
    files: impl IntoIterator<Item = SealedFile>,
    stale: &[PathBuf],
) -> Result<()> {
    // Dropping a file takes the lock, so the files must outlive it.
    let files: Vec<SealedFile> = files.into_iter().collect();
    let _no_exit_meanwhile = unfinished();
    for file in &files {
        if let Some((temporary, target)) = &file.rename {
            fs::rename(temporary, target).map_err(Error::writing(&file.path))?;
        }
    }
    stale.iter().try_for_each(|path| fs::remove_file(path).map_err(Error::writing(path)))
}

/// Waits until `file` is on the disk. Some file systems cannot tell, such as a network share on
/// macOS, and the file is no less written for that.
fn sync(file: &File) -> io::Result<()> {
    file.sync_data().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        if matches!(Errno::from_io_error(error), Some(Errno::NOTSUP | Errno::NOTTY)) {
            return true;
        }
    }
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Drop for SealedFile {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.rename {
            unfinished().retain(|path| **path != **temporary);
        }
    }
}

/// Opens `path` for appending, if it is anything but an ordinary file under an ordinary name.
fn open_stream(path: &Path, found: &Metadata) -> Option<io::Result<File>> {
    let append = || is_stream(path).then(|| File::options().append(true).open(path));
    standard_stream(found).map(Ok).or_else(append)
}

/// Standard output or standard error, if it goes to the file that was `found`. A copy of the
/// descriptor shares its position, so neither writes over the other.
#[cfg(unix)]
fn standard_stream(found: &Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let streams = [io::stdout().as_fd(), io::stderr().as_fd()].map(|fd| fd.try_clone_to_owned());
    let same = |open: Metadata| (open.dev(), open.ino()) == (found.dev(), found.ino());
    streams.into_iter().flatten().map(File::from).find(|stream| stream.metadata().is_ok_and(same))
}

#[cfg(not(unix))]
fn standard_stream(_: &Metadata) -> Option<File> {
    None
}

/// Whether `path` is a device, a pipe or an open stream, which several outputs can share.
pub fn is_stream(path: &Path) -> bool {
    let is_open =
        |found: Metadata| !(found.is_file() || found.is_dir()) || standard_stream(&found).is_some();
    fs::metadata(path).is_ok_and(is_open) || names_a_descriptor(path)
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

    #[cfg(target_os = "linux")]
    #[test]
    fn a_sync_that_is_not_supported_is_no_failure_but_a_failed_one_is() {
        use rustix::io::Errno;

        let cannot_sync = File::create("/dev/null").unwrap();
        assert!(cannot_sync.sync_data().is_err() && sync(&cannot_sync).is_ok());
        let errors = [Errno::NOTSUP, Errno::NOTTY, Errno::NOSYS, Errno::IO, Errno::NOSPC];
        let forgiven = errors.map(|error| is_unsupported(&error.into()));
        assert_eq!(forgiven, [true, true, true, false, false]);
    }
}
