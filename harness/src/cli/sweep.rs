//! `easyo sweep`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::json;

use super::scenario_flags::ScenarioFlags;
use crate::error::Result;
use crate::sweep::{Batch, Grid, Schedule, Shard, file_names};
use crate::{Registry, output, report};

/// Run every combination of some values, on all cores, and resume if stopped
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo sweep paper --vary control.v=100,300,1000 --seeds 3 --out by-v
  easyo sweep paper --vary 'nodes.*.harvest={uniform: [0, 0.2]},{uniform: [0, 2]}' --out by-harvest

RAYON_NUM_THREADS limits the threads.")]
pub(super) struct Args {
    /// A scenario file, or a built-in name such as `paper`
    scenario: String,
    /// A key and its values, as a YAML list without the brackets; the first key is on the x axis of the plots
    #[arg(long, value_name = "KEY.PATH=A,B")]
    vary: Vec<String>,
    /// How many seeds to run, counting up from the scenario's own
    #[arg(long, value_name = "N", default_value = "1")]
    seeds: NonZeroUsize,
    /// The backends [default: newton, or pricing under Shannon capacity]
    #[arg(long, value_name = "A,B")]
    solver: Vec<String>,
    /// The folder for the stored runs, the CSV files and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Make only every Nth run, starting with run I (from 0), and write no report
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Measure delay as well
    #[arg(long)]
    delay: bool,
    /// Certify the backend's answer in every slot, and exit 1 if one breaks its promise
    #[arg(long)]
    certify: bool,
    /// Make every run again, even if it is stored
    #[arg(long)]
    fresh: bool,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "Changes to every run")]
    flags: ScenarioFlags,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let Args { out, shard, fresh, certify, delay, .. } = args;
    let (fixed, seeds) = (args.flags.overrides()?, args.seeds.get());
    let grid =
        Grid::new(&args.scenario, fixed, &args.vary, (&args.solver, registry), seeds, *delay)?;
    let points = grid.points.iter().map(|point| (&point.values[..], point.backend.name()));
    let folder = grid.guard().writes_folder(out, file_names(points, *delay))?;
    let schedule = Schedule { out, seeds, shard: *shard, fresh: *fresh, certify: *certify };
    let batch = Batch::run(&grid, &schedule)?;

    let mut figures = json!(batch.totals);
    if shard.is_none() {
        batch.results.write(&folder)?;
        report::announce(&folder);
        figures["points"] = batch.results.json();
        if !args.json {
            output::print(batch.results.table())?;
        }
    }
    if args.json {
        output::print_json(&figures)?;
    }
    batch.verdict()
}
