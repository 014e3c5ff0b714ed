//! `easyo ceiling`.

use easyo_check::Progress;
use serde_json::json;

use super::scenario_flags::ScenarioFlags;
use super::watch::watch;
use crate::ceiling::Ceiling;
use crate::error::Result;
use crate::output::text::figure;
use crate::output::{self, Table};

/// Compute an upper bound on the long-run objective that any policy can reach
#[derive(clap::Args)]
#[command(after_help = "Example:\n  easyo ceiling paper --set 'nodes.*.supply=grid'")]
pub(super) struct Args {
    /// A scenario file, or a built-in name such as `paper`
    scenario: String,
    #[command(flatten)]
    flags: ScenarioFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let scenario = args.flags.load(&args.scenario)?;
    let progress = Progress::default();
    let ceiling = watch(&progress, || Ceiling::with_progress(&scenario.system, &progress))?;
    ceiling.warning().iter().for_each(output::warn);
    let Ceiling { value, slack } = ceiling;
    let claimed_loss = scenario.system.bounds().claimed_loss;
    if args.json {
        return output::print_json(&json!({
            "scenario": scenario.name, "ceiling": value, "slack": slack, "claimed_loss": claimed_loss,
        }));
    }
    let mut table = Table::new(["scenario", "ceiling", "B̃/V"]);
    table.row([scenario.name, figure(value), figure(claimed_loss)]);
    output::print(table)
}
