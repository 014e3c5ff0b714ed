//! `easyo check-proof`.

use std::path::PathBuf;

use easyo_check::Progress;
use serde_json::json;

use super::array_flags::GainFlags;
use super::watch::watch_with_bar;
use crate::error::Result;
use crate::output::{self, Table};
use crate::proof_file::ProofReader;
use crate::resolve::stream_problems_with;

/// Check the proofs that `solve --proof` wrote, and show the upper bound that each proves
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  easyo solve rayleigh-10 --solver global --proof rayleigh.proof
  easyo check-proof rayleigh-10 rayleigh.proof")]
pub(super) struct Args {
    /// The file or the family that `solve` was given
    problems: PathBuf,
    /// The file of proofs
    proof: PathBuf,
    /// Print one JSON object for each problem
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "Arrays from NumPy or MATLAB")]
    gains: GainFlags,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let settings = args.gains.settings(&[&args.problems])?;
    let mut problems = stream_problems_with(&args.problems, &settings)?;
    let progress = Progress::default();
    progress.begin("check proof", 0);
    let mut reader = ProofReader::open(&args.proof, &progress)?;
    let mut table = Table::new(["line", "bound"]);
    watch_with_bar(&progress, |bar| {
        problems.try_for_each(|stored| -> Result<()> {
            let stored = stored?;
            bar.suspend(|| stored.warnings.iter().for_each(output::warn));
            let line = stored.line;
            let name = format!("{}:{line}", args.problems.display());
            let bound = reader.check(&stored.problem, &name)?;
            let no_solution = bound == f64::NEG_INFINITY;
            if args.json {
                let bound = (!no_solution).then_some(bound);
                let row = json!({ "line": line, "bound": bound, "no_solution": no_solution });
                return bar.suspend(|| output::print_json(&row));
            }
            // A bound that was rounded for display could be false.
            let bound = if no_solution { "no-solution".to_owned() } else { format!("{bound:?}") };
            table.row([line.to_string(), bound]);
            Ok(())
        })
    })?;
    reader.finish()?;
    if args.json { Ok(()) } else { output::print(table) }
}
