//! Why work can end early, and with which exit code.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(crate) use easyo_files::suggestion;

/// A result whose error is easyo's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why work ended early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input. The message names the file, the place and the cause.
    #[error("{0}")]
    Input(String),
    /// A check or a solve failed.
    #[error("{0}")]
    Failed(String),
    /// The backend does not apply to the scenario. The message says why.
    #[error("{0}")]
    NotApplicable(String),
    /// A file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// For `map_err` on anything that writes to `path`.
    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |source| Self::Write { path: path.to_owned(), source }
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::Input(_) | Self::NotApplicable(_) => 2,
            Self::Failed(_) | Self::Cancelled => 1,
            // A path that cannot be written is bad input; a disk that fills up is a failure.
            Self::Write { source, .. } => match source.kind() {
                ErrorKind::NotFound
                | ErrorKind::PermissionDenied
                | ErrorKind::AlreadyExists
                | ErrorKind::IsADirectory
                | ErrorKind::NotADirectory
                | ErrorKind::InvalidFilename
                | ErrorKind::ReadOnlyFilesystem => 2,
                _ => 1,
            },
        }
    }
}

impl From<easyo_files::Error> for Error {
    fn from(error: easyo_files::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<easyo_report::Error> for Error {
    fn from(error: easyo_report::Error) -> Self {
        match error {
            easyo_report::Error::Write { path, source } => Self::Write { path, source },
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<easyo_check::Cancelled> for Error {
    fn from(_: easyo_check::Cancelled) -> Self {
        Self::Cancelled
    }
}
