//! `easyo remake-standard`, which `just standard` runs.

use std::path::PathBuf;

use easyo_golden::STANDARD;

use super::judging_flags::effort;
use super::watch::watch;
use crate::error::Result;
use crate::standard::remake::{Remade, remake};
use crate::{Progress, output, standard};

/// Search the problems of `standard` again, and store their best known values and bounds
#[derive(clap::Args)]
#[command(hide = true, after_help = "Example:\n  easyo remake-standard golden/standard d2d-50")]
pub(super) struct Args {
    /// The folder with a file for each set
    folder: PathBuf,
    /// The sets [default: all]
    sets: Vec<String>,
    /// The most boxes to search for one problem [default: as for `solve`]
    #[arg(long, value_name = "BOXES", value_parser = effort)]
    effort: Option<u64>,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let named = args.sets.iter().map(|name| standard::named(name)).collect::<Result<Vec<_>>>()?;
    let progress = Progress::default();
    for set in if named.is_empty() { STANDARD } else { &named } {
        let Remade { problems, searched, open, proofs_checked } =
            watch(&progress, || remake(set, &args.folder, args.effort, &progress))?;
        output::print(format_args!(
            "{}: searched {searched} of {problems}; {open} open, {proofs_checked} proofs checked",
            set.name
        ))?;
    }
    Ok(())
}
