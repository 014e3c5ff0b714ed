//! `easyo sweep`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::json;

use super::scenario_flags::ScenarioFlags;
use super::watch::watch_with_bar;
use crate::error::Result;
use crate::input::document::typed;
use crate::output::text::printable;
use crate::scenario::Override;
use crate::sweep::{Listener, Shard, Sweep};
use crate::{Registry, output, report};

/// Run every combination of some values, on all cores, and resume if stopped
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo sweep paper --vary control.v=100,300,1000 --seeds 3 --out by-v
  easyo sweep market --policy lean,greedy,energy-neutral --warm-up 1000 --ceiling --out by-policy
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
    /// The policies, as `run` takes them [default: easyo]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    policy: Vec<String>,
    /// Leave this many slots at the start of each run out of all means
    #[arg(long, value_name = "SLOTS", default_value = "0", value_parser = typed::<u64>, allow_hyphen_values = true)]
    warm_up: u64,
    /// Show the ceiling, which no policy can pass in the long run
    #[arg(long)]
    ceiling: bool,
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
    let sweep = Sweep {
        scenario: args.scenario.clone(),
        fixed: args.flags.overrides()?,
        varied: args
            .vary
            .iter()
            .map(|list| Override::parse_list(list))
            .collect::<Result<_, _>>()?,
        backends: if args.solver.is_empty() {
            Vec::new()
        } else {
            registry.select(&args.solver)?
        },
        policies: args
            .policy
            .iter()
            .map(|name| registry.find_policy(name))
            .collect::<Result<_>>()?,
        seeds: args.seeds.get(),
        warm_up: args.warm_up,
        delay: args.delay,
        ceiling: args.ceiling,
        certify: args.certify,
        fresh: args.fresh,
        shard: args.shard,
        out: Some(args.out.clone()),
        library: None,
    };
    let batch = listening(|listener| sweep.run(registry, listener))?;
    output::note(batch.totals);
    batch.results.warnings.iter().for_each(output::warn);

    let mut figures = json!(batch.totals);
    if args.shard.is_none() {
        report::announce_in(&args.out);
        figures["points"] = batch.results.json();
        if !args.json {
            output::print(batch.results.table())?;
            output::print(format_args!("\n{}", printable(&batch.results.conclusion())))?;
        }
    }
    if args.json {
        output::print_json(&figures)?;
    }
    batch.verdict()
}

/// Does `work`, with its progress and its warnings on the terminal.
pub(super) fn listening<T>(work: impl FnOnce(Listener) -> T) -> T {
    let progress = &crate::Progress::default();
    watch_with_bar(progress, |bar| {
        work(Listener { progress, warn: &|text| bar.suspend(|| output::warn(text)) })
    })
}
