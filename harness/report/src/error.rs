//! Why a report could not be made.

use std::io;
use std::path::{Path, PathBuf};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be written, or a plot drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A plot could not be drawn.
    #[error("cannot draw {plot}: {cause}")]
    Draw {
        /// The plot's name.
        plot: String,
        /// The drawing library's reason.
        cause: String,
    },
}

impl Error {
    /// For `map_err` on anything that writes to `path`.
    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |source| Self::Write { path: path.to_owned(), source }
    }
}
