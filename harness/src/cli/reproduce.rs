//! `easyo reproduce`.

use std::num::NonZeroU16;
use std::path::PathBuf;

use serde_json::json;

use super::sweep::listening;
use crate::error::Result;
use crate::reproduce::{Reproduction, claims_table, reproduce};
use crate::scenario::Override;
use crate::{Registry, output, report};

/// Run the experiments of the EASYO paper (Xu, Zhang, Shi and Wang), and test its claims
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  easyo reproduce --out paper-report

A claim that does not hold is a result, not an error.")]
pub(super) struct Args {
    /// The folder for report.html, its SVG and CSV files, and the stored runs
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Shorten each run from the paper's 100,000 slots; the verdicts then mean less
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    slots: Option<String>,
    /// How many seeds to run of each experiment
    #[arg(long, value_name = "N", default_value = "3")]
    seeds: NonZeroU16,
    /// Print the claims as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let slots = args.slots.as_ref().map(|slots| Override::shorthand("--slots", "slots", slots));
    let slots = slots.transpose()?;
    let Reproduction { claims, runs } = listening(|listener| {
        reproduce(&args.out, slots.as_slice(), args.seeds.get().into(), registry, listener)
    })?;
    output::note(runs.totals);
    runs.results.warnings.iter().for_each(output::warn);
    report::announce_in(&args.out);
    if args.json {
        output::print_json(&json!({"claims": claims, "unconverged": runs.totals.unconverged}))?;
    } else {
        output::print(claims_table(&claims))?;
    }
    runs.verdict()
}
