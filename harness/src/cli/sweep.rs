//! `easyo sweep`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::json;

use super::scenario_flags::ScenarioFlags;
use crate::error::Result;
use crate::registry::DEFAULT;
use crate::sweep::{Batch, Grid, Results, Schedule, Shard};
use crate::{Registry, output};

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
    /// A key and its values, as a YAML list without the brackets; plots run along the first
    #[arg(long, value_name = "KEY.PATH=A,B")]
    vary: Vec<String>,
    /// How many seeds to run, counting up from the scenario's own
    #[arg(long, value_name = "N", default_value = "1")]
    seeds: NonZeroUsize,
    /// The backends
    #[arg(long, value_name = "A,B", default_value = DEFAULT)]
    solver: Vec<String>,
    /// The folder for the stored runs, the CSV files and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Make only share I (from 0) of N, and no report; the same command without it gathers all
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Measure delay as well
    #[arg(long)]
    delay: bool,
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
    let (backends, seeds) = (registry.select(&args.solver)?, args.seeds.get());
    let fixed = args.flags.overrides()?;
    let Grid { keys, points } =
        Grid::new(&args.scenario, &fixed, &args.vary, &backends, seeds, args.delay)?;
    let schedule = Schedule { out: &args.out, seeds, shard: args.shard, fresh: args.fresh };
    let batch = Batch::run(&points, &schedule)?;

    let mut figures = json!(batch.counts);
    if args.shard.is_none() {
        let results = Results { keys: &keys, points: &points, batch: &batch };
        results.write_csv(&args.out)?;
        results.write_page(&args.out, seeds, registry)?;
        figures["points"] = results.json();
        if !args.json {
            output::print(results.table().terminal())?;
        }
    }
    if args.json {
        output::print_json(&figures)?;
    }
    batch.verdict()
}
