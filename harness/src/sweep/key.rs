//! The names under which runs are stored: digests of all that determines them.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use sha2::{Digest, Sha256};

use crate::Backend;
use crate::error::{Error, Result};
use crate::output::files_of;

/// The SHA-256, in hex, of `parts` in order.
pub(super) fn digest(parts: &[&str]) -> String {
    let mut digest = Sha256::new();
    for part in parts {
        digest.update((part.len() as u64).to_le_bytes());
        digest.update(part);
    }
    format!("{:x}", digest.finalize())
}

fn file_digest(path: &Path) -> io::Result<String> {
    let mut digest = Sha256::new();
    io::copy(&mut File::open(path)?, &mut digest)?;
    Ok(format!("{:x}", digest.finalize()))
}

/// The file with easyo's code, where that is a library that another program has loaded.
pub(crate) static LIBRARY: OnceLock<PathBuf> = OnceLock::new();

/// The digest of the running executable. A version number would stay the same when somebody edits
/// a backend and rebuilds.
pub(super) fn program() -> Result<String> {
    let digest = match LIBRARY.get() {
        Some(library) => file_digest(library),
        // On Linux this name still leads to the running program after a rebuild has replaced it.
        None => file_digest(Path::new("/proc/self/exe"))
            .or_else(|_| file_digest(&std::env::current_exe()?)),
    };
    digest
        .map_err(|error| Error::Failed(format!("cannot read this program to identify it: {error}")))
}

/// The start of a digest, which names a build or a variant for people.
pub(super) fn short(digest: &str) -> &str {
    digest.get(..12).unwrap_or(digest)
}

/// Digests of a backend's name and parameters and, for `exec:`, of each file that the command names.
pub(super) struct BackendDigests {
    /// With the program that is found on the `PATH`. A stored run is reused only if this agrees.
    pub(super) exact: String,
    /// Without it, since two machines seldom have the same interpreter.
    pub(super) portable: String,
}

impl BackendDigests {
    pub(super) fn of(backend: &Backend) -> Self {
        let (spec, mut all, mut named) = (backend.spec(), String::new(), String::new());
        for path in files_of(backend) {
            let contents = file_digest(&path).unwrap_or_default();
            all += &contents;
            if spec.contains(&*path.to_string_lossy()) {
                named += &contents;
            }
        }
        Self { exact: digest(&[&spec, &all]), portable: digest(&[&spec, &named]) }
    }
}
