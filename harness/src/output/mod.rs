//! Everything that leaves the program: results, warnings, progress and files.

mod folder;
mod guard;
mod own_files;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

pub(crate) use easyo_report::file::{
    AtomicFile, create_folder, discard_unfinished_files, write_file,
};
pub(crate) use easyo_report::{Table, text};
pub(crate) use folder::{FAILURES, OutputFolder, PAGE};
pub(crate) use guard::{Guard, files_of};
pub(crate) use own_files::{Own, SIGNATURE};

use crate::error::{Error, Result};

/// Prints a result and a line end. If the reader has gone away, the result is dropped and the
/// command goes on, so that its files are whole and its exit code still gives its verdict.
pub(crate) fn print(result: impl Display) -> Result<()> {
    match writeln!(io::stdout().lock(), "{result}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.map_err(Error::writing(Path::new("standard output"))),
    }
}

/// Prints a result as one line of JSON.
pub(crate) fn print_json(result: &impl Serialize) -> Result<()> {
    print(serde_json::to_string(result).map_err(|error| Error::Failed(error.to_string()))?)
}

/// Prints a line to standard error.
pub(crate) fn note(message: impl Display) {
    // With standard error gone there is nowhere to report that it is gone.
    let _ = writeln!(io::stderr().lock(), "{}", text::printable(&message.to_string()));
}

pub(crate) fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// A progress bar on standard error. It shows only on a terminal, and clears itself when dropped.
pub(crate) fn progress(label: &'static str, length: u64) -> ProgressBar {
    styled(ProgressBar::new(length), label, "{prefix} {wide_bar} {percent:>3}% {elapsed} {msg}")
}

/// The same, for work of unknown length.
pub(crate) fn spinner(label: &'static str) -> ProgressBar {
    styled(ProgressBar::no_length(), label, "{prefix} {spinner} {human_pos} {elapsed}")
}

fn styled(bar: ProgressBar, label: &'static str, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    bar.with_style(style).with_prefix(label).with_finish(ProgressFinish::AndClear)
}
