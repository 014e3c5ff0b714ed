//! `easyo ceiling`.

use std::time::Duration;

use serde_json::json;

use super::scenario_flags::ScenarioFlags;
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
    let spinner = output::spinner("ceiling");
    spinner.enable_steady_tick(Duration::from_millis(200));
    let Ceiling { value, slack } = Ceiling::with_progress(&scenario.system, &mut |so_far| {
        let (value, slack) = (figure(so_far.value), figure(so_far.slack));
        spinner.set_prefix(format!("ceiling {value}, at most {slack} too high, after round"));
        spinner.inc(1);
    })?;
    spinner.finish_and_clear();
    let claimed_loss = scenario.system.bounds().claimed_loss;
    if slack > 1e-3 * value.abs().max(1.0) {
        output::warn(format_args!(
            "the linear program was not solved to the end: the ceiling holds, but may be {} too high",
            figure(slack)
        ));
    }
    if args.json {
        return output::print_json(&json!({
            "scenario": scenario.name, "ceiling": value, "slack": slack, "claimed_loss": claimed_loss,
        }));
    }
    let mut table = Table::new(["scenario", "ceiling", "B̃/V"]);
    table.row([scenario.name, figure(value), figure(claimed_loss)]);
    output::print(table)
}
