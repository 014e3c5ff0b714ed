//! The names under which runs are stored: digests of all that determines them.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::Backend;
use crate::error::{Error, Result};
use crate::registry::EXEC;
use crate::scenario::Scenario;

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

/// The digest of the running executable. A version number would stay the same when somebody edits
/// a backend and rebuilds.
pub(super) fn program() -> Result<String> {
    // On Linux this name still leads to the running program after a rebuild has replaced it.
    file_digest(Path::new("/proc/self/exe"))
        .or_else(|_| file_digest(&std::env::current_exe()?))
        .map_err(|error| Error::Failed(format!("cannot read this program to identify it: {error}")))
}

/// A backend's name and, for `exec:COMMAND`, the contents of each file that the command names.
pub(super) fn solver(backend: &Backend) -> String {
    let command = backend.name().strip_prefix(EXEC).unwrap_or_default();
    // Quoted stretches and single words both count: one file too many does no harm.
    let quoted = command.split(['\'', '"']);
    let words = quoted.clone().flat_map(|part| part.split([' ', '\t', '=', ';', '<']));
    let mut paths: Vec<PathBuf> = quoted.chain(words).map(PathBuf::from).collect();
    if let (Some(program), Some(folders)) =
        (command.split_whitespace().next(), std::env::var_os("PATH"))
    {
        paths.extend(
            std::env::split_paths(&folders)
                .map(|folder| folder.join(program))
                .find(|path| path.is_file()),
        );
    }
    let files =
        paths.iter().filter(|path| path.is_file()).filter_map(|path| file_digest(path).ok());
    digest(&[backend.name(), &files.collect::<String>()])
}

pub(super) fn run(program: &str, solver: &str, scenario: &Scenario, delay: bool) -> String {
    digest(&[program, solver, &scenario.fingerprint(), if delay { "delay" } else { "" }])
}
