//! The problems that backends missed, saved so that each miss can be replayed.

use std::path::PathBuf;

use super::comparison::Comparison;
use crate::error::{Error, Result};
use crate::output::text::command_line;
use crate::output::{AtomicFile, FAILURES, OutputFolder, create_folder};
use crate::problem_file;

impl Comparison {
    /// Saves each missed problem, and gives its failure the command that replays it. They replace
    /// the earlier failures in `out`, or else go to a new temporary folder.
    pub(crate) fn save_failures(&mut self, out: Option<&OutputFolder>) -> Result<()> {
        out.map(OutputFolder::clear_failures).transpose()?;
        if self.missed_problems.is_empty() {
            return Ok(());
        }
        let folder = out.map_or_else(temporary_folder, |out| Ok(out.path().join(FAILURES)))?;
        create_folder(&folder)?;
        for (name, problems) in &self.missed_problems {
            let path = match out {
                Some(out) => out.replaceable(&format!("{FAILURES}/{name}"))?,
                None => folder.join(name),
            };
            let mut file = AtomicFile::create(&path)?;
            for problem in problems {
                problem_file::write_line(&mut file, problem).map_err(Error::writing(&path))?;
            }
            file.finish()?;
        }
        for failure in &mut self.failures {
            let file = folder.join(&failure.file).to_string_lossy().into_owned();
            let flags = failure.flags.iter().map(String::as_str);
            failure.replay = Some(command_line(["solve", &file].into_iter().chain(flags)));
        }
        Ok(())
    }
}

fn temporary_folder() -> Result<PathBuf> {
    let made = tempfile::Builder::new().prefix("easyo-failures-").tempdir();
    Ok(made.map_err(Error::writing(&std::env::temp_dir()))?.keep())
}
