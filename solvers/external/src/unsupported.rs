//! The session of a system without process groups: it never starts.

use std::io;
use std::time::Duration;

use crate::fault::Fault;

#[derive(Debug)]
pub(crate) enum Session {}

impl Session {
    pub(crate) fn start(_: &str, _: Option<fn(&[u8])>) -> io::Result<Self> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "`exec:` needs a Unix system, such as WSL"))
    }

    pub(crate) fn await_ready(&mut self, _: Duration) -> Result<(), Fault> {
        match *self {}
    }

    pub(crate) fn exchange(&mut self, _: &[u8], _: usize, _: Duration) -> Result<Vec<u8>, Fault> {
        match *self {}
    }

    pub(crate) fn stderr(&mut self) -> &[u8] {
        match *self {}
    }

    pub(crate) fn shut_down(&mut self) {
        match *self {}
    }
}
