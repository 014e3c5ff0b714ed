//! How an exchange with the program can break down.

use std::io;
use std::process::ExitStatus;

#[derive(Debug)]
pub(crate) enum Fault {
    Io(io::Error),
    TimedOut,
    /// It exited, or only closed its output.
    Ended(Option<ExitStatus>),
    /// It printed this when no request was waiting.
    UnexpectedOutput(Vec<u8>),
    LineTooLong(Vec<u8>),
    BadReply(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}
