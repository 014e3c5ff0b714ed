//! `easyo run`.

use std::path::PathBuf;

use super::scenario_flags::ScenarioFlags;
use crate::Registry;
use crate::error::{Error, Result};
use crate::output::text::{duration, figure};
use crate::output::{self, Table};
use crate::registry::DEFAULT;
use crate::run::{Delay, Recorder, Simulation, Summary};

/// Run one scenario in closed loop, checking every slot
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo run paper
  easyo run paper --v 100 --rules lean --delay
  easyo run paper --set 'nodes.*.supply=harvest' --slots 5000 --trace slots.csv")]
pub(super) struct Args {
    /// A scenario file, or a built-in name such as `paper`
    scenario: String,
    /// The backend for the power step
    #[arg(long, value_name = "S", default_value = DEFAULT)]
    solver: String,
    #[command(flatten)]
    flags: ScenarioFlags,
    /// Measure each flow's delay, by following its data through the queues
    #[arg(long)]
    delay: bool,
    /// Write the network's totals in each slot to a CSV file
    #[arg(long, value_name = "F.csv")]
    trace: Option<PathBuf>,
    /// Save each slot's power problem, for `solve` and `compare`
    #[arg(long, value_name = "F.jsonl")]
    record: Option<PathBuf>,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let scenario = args.flags.load(&args.scenario)?;
    let mut solver = registry.find(&args.solver)?.solver();
    let mut recorder = Recorder::create(args.trace.as_deref(), args.record.as_deref())?;
    let mut simulation = Simulation::new(&scenario, &mut solver).with_delay(args.delay);

    let progress = output::progress("run", scenario.slots);
    loop {
        match simulation.step() {
            Ok(Some(slot)) => recorder.slot(&slot)?,
            Ok(None) => break,
            Err(failure) => {
                // What led up to a failure, and the problem that caused it, are worth keeping.
                recorder.problem(simulation.problem())?;
                recorder.finish()?;
                return Err(failure);
            }
        }
        progress.inc(1);
    }
    drop(progress);
    let run = simulation.finish();
    recorder.finish()?;

    if args.json { output::print_json(&run.summary) } else { print(&run.summary) }?;
    if run.summary.delivered == 0.0 {
        output::warn("no data reached a sink: queues and batteries may need more slots to fill");
    }
    run.failure.map_or(Ok(()), |failure| Err(Error::Failed(failure)))
}

fn print(summary: &Summary) -> Result<()> {
    let Summary { scenario, solver, rules, v, seed, slots, .. } = summary;
    let (name, time) = (output::text::printable(scenario), duration(summary.seconds));
    output::print(format_args!(
        "{name}: {slots} slots in {time} with {solver}, {rules} rules, V = {v}, seed {seed}\n"
    ))?;
    let mut table = Table::new(["figure", "value", ""]);
    let bound = format!("the bound is {}", figure(summary.queue_bound));
    for (name, value, meaning) in [
        ("objective", figure(summary.objective), "mean over slots, as are the next five"),
        ("utility", figure(summary.utility), ""),
        ("cost", figure(summary.cost), ""),
        ("delivered", figure(summary.delivered), ""),
        ("backlog", figure(summary.backlog), "all queues together"),
        ("battery", figure(summary.battery), "all batteries together"),
        ("peak queue", figure(summary.peak_queue), &bound),
        ("overdrafts", summary.overdrafts.to_string(), "node-slots that spent more than they held"),
        ("violations", summary.violations.to_string(), "all failed checks"),
    ] {
        table.row([name, &value, meaning]);
    }
    output::print(table)?;

    let Some(delays) = &summary.delay else { return Ok(()) };
    let mut table = Table::new(["flow", "delivered", "mean delay", "95th percentile"]);
    let mut row = |name: String, delivered: f64, Delay { mean, p95 }: Delay| {
        let cells = [mean.map(figure), p95.map(|slots| slots.to_string())];
        let cells = cells.map(|cell| cell.unwrap_or_else(|| "-".to_owned()));
        table.row([name, figure(delivered)].into_iter().chain(cells));
    };
    for flow in &delays.flows {
        row(format!("{} → {}", flow.source, flow.sink), flow.delivered, flow.delay);
    }
    row("all".to_owned(), summary.delivered, delays.all);
    output::print(format_args!("\n{table}"))
}
