//! The problems that backends missed, saved so that each miss can be replayed.

use std::path::PathBuf;

use super::comparison::Comparison;
use crate::error::{Error, Result};
use crate::output::text::command_line;
use crate::output::{FAILURES, OutputFolder, write_file};
use crate::problem_file;

impl Comparison {
    /// Saves each missed problem, and gives its failure the command that replays it. They replace
    /// the earlier failures in `out` when that is committed, or else go to a new temporary folder.
    pub(crate) fn save_failures(&mut self, out: Option<&OutputFolder>) -> Result<()> {
        if self.missed_problems.is_empty() {
            return Ok(());
        }
        let folder = out.map_or_else(temporary_folder, |out| Ok(out.path().join(FAILURES)))?;
        for (name, problems) in &self.missed_problems {
            let path = folder.join(name);
            let mut lines = Vec::new();
            for problem in problems {
                problem_file::write_line(&mut lines, problem).map_err(Error::writing(&path))?;
            }
            match out {
                Some(out) => out.write(&format!("{FAILURES}/{name}"), lines)?,
                None => write_file(&path, lines)?,
            }
        }
        for failure in &mut self.failures {
            let file = folder.join(&failure.file).to_string_lossy().into_owned();
            let flags = failure.flags.iter().map(String::as_str);
            failure.replay = Some(command_line(["solve", &file].into_iter().chain(flags)));
        }
        Ok(())
    }
}

pub(super) fn temporary_folder() -> Result<PathBuf> {
    let made = tempfile::Builder::new().prefix("easyo-failures-").tempdir();
    Ok(made.map_err(Error::writing(&std::env::temp_dir()))?.keep())
}
