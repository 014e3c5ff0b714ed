//! The problems that backends missed, saved so that each miss can be replayed.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Comparison;
use super::measure::{Key, Start};
use crate::error::{Error, Result};
use crate::output::text::command_line;
use crate::output::{AtomicFile, create_folder};
use crate::problem_file;
use crate::report::slug;

#[derive(Debug, Serialize)]
pub(crate) struct Miss<'a> {
    pub(super) input: &'a str,
    pub(super) problem: &'a str,
    pub(super) solver: &'a str,
    pub(super) start: &'static str,
    pub(super) cause: &'a str,
    pub(super) replay: String,
}

/// Saves each missed problem in `out`/failures, or else in a new temporary folder. A miss that
/// needs a warm start is saved with the problems that led up to it.
pub(crate) fn save_misses<'a>(
    comparison: &'a Comparison,
    out: Option<&Path>,
) -> Result<Vec<Miss<'a>>> {
    let (mut folder, mut saved, mut misses) = (None, None, Vec::new());
    for (key, trial) in &comparison.trials {
        let (Some(cause), Some(_tried)) = (&trial.miss, trial.seconds) else { continue };
        let (input, warm) = (&comparison.inputs[key.input], key.start == Start::Warm);
        let cold = Key { start: Start::Cold, ..*key };
        if warm && comparison.trials[&cold].miss.is_some() {
            continue;
        }
        let folder = match &folder {
            Some(folder) => folder,
            None => folder.insert(new_folder(out)?),
        };
        let (case, start) = (&input.cases[key.case], key.start.name());
        let name = format!("{}-{}-{}-{start}", key.input + 1, slug(&input.name), slug(&case.place));
        let path = folder.join(name + ".jsonl");
        if saved.as_ref() != Some(&path) {
            let mut file = AtomicFile::create(&path)?;
            for case in &input.cases[if warm { case.stretch } else { key.case }..=key.case] {
                problem_file::write_line(&mut file, &case.certified.problem)
                    .map_err(Error::writing(&path))?;
            }
            file.finish()?;
        }
        let (solver, file) = (comparison.backends[key.backend].name(), path.to_string_lossy());
        let tolerance = format!("{:e}", comparison.settings.tolerance);
        let words = ["solve", &file, "--solver", solver, "--tolerance", &tolerance];
        let replay = command_line(words.into_iter().chain(warm.then_some("--warm")));
        misses.push(Miss {
            input: &input.name,
            problem: &case.place,
            solver,
            start,
            cause,
            replay,
        });
        saved = Some(path);
    }
    Ok(misses)
}

fn new_folder(out: Option<&Path>) -> Result<PathBuf> {
    match out.map(|out| out.join("failures")) {
        Some(folder) => Ok(create_folder(&folder).map(|()| folder)?),
        None => {
            let made = tempfile::Builder::new().prefix("easyo-failures-").tempdir();
            Ok(made.map_err(Error::writing(&std::env::temp_dir()))?.keep())
        }
    }
}
