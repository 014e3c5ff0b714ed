//! `easyo run`.

use std::path::PathBuf;

use serde_json::json;

use super::scenario_flags::ScenarioFlags;
use super::watch::watch;
use crate::error::{Error, Result};
use crate::output::text::{duration, figure, printable};
use crate::report::{Table, Traces};
use crate::run::{Delay, Recorder, Simulation, Summary};
use crate::{Registry, replay};
use crate::{ceiling, output};

/// Run one scenario in closed loop, checking every slot
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo run paper
  easyo run paper --v 100 --rules lean --delay --ceiling --out lean-run
  easyo run paper --set 'nodes.*.supply=harvest' --slots 5000 --trace slots.csv")]
pub(super) struct Args {
    /// A scenario file, or a built-in name such as `paper`
    scenario: String,
    /// The backend for the power step [default: newton, or pricing under Shannon capacity]
    #[arg(long, value_name = "S")]
    solver: Option<String>,
    /// Certify the backend's answer in every slot, and exit with 1 if one breaks its promise
    #[arg(long)]
    certify: bool,
    /// With --certify: ask the backend for this gap, and hold it to that
    #[arg(long, value_name = "GAP", requires = "certify", value_parser = super::gap, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    #[command(flatten)]
    flags: ScenarioFlags,
    /// Measure each flow's delay, by following its data through the queues
    #[arg(long)]
    delay: bool,
    /// Show the distance to the ceiling, which no policy's long-run objective can pass
    #[arg(long)]
    ceiling: bool,
    /// Write report.html, with a map and traces under their bounds, to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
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
    let backend = match &args.solver {
        Some(name) => registry.find(name)?,
        None => registry.default_for(scenario.system.network().radio().capacity),
    };
    let (mut solver, mut options) = (backend.solver(), registry.options());
    options.tolerance = args.tolerance;
    let mut guard = output::Guard::default();
    guard.reads_scenario(&scenario).reads_backends(std::slice::from_ref(&backend));
    let out =
        args.out.as_ref().map(|out| guard.writes_folder(out, Traces::file_names())).transpose()?;
    guard.writes("--trace", args.trace.as_deref(), output::Own::Trace)?;
    guard.writes("--record", args.record.as_deref(), output::Own::Problems)?;
    let ceiling = args.ceiling.then(|| ceiling::long_run(&scenario.system)).transpose()?;
    let mut traces = args.out.as_ref().map(|_| Traces::typical(&scenario));
    let mut recorder = Recorder::create(args.trace.as_deref(), args.record.as_deref())?;
    let simulation = Simulation::new(&scenario, &mut solver).replayed_as(&backend);
    let simulation = if args.certify { simulation.certified(&options) } else { simulation };
    let mut simulation = simulation.with_delay(args.delay);

    options.progress.begin("run", scenario.slots);
    let failure = watch(&options.progress, || -> Result<_> {
        loop {
            match simulation.step() {
                Ok(Some(slot)) => {
                    recorder.slot(&slot)?;
                    traces.iter_mut().for_each(|traces| traces.record(&slot));
                }
                ended => return Ok(ended.err()),
            }
            options.progress.advance(1)?;
        }
    })?;
    if let Some(failure) = failure {
        // What led up to a failure, and the problem that caused it, are worth keeping.
        if matches!(failure, Error::Failed(_)) {
            recorder.problem(simulation.problem())?;
            recorder.finish()?;
        }
        return Err(failure);
    }
    let mut run = simulation.finish();
    if let Some((miss, otherwise)) = run.miss.take().filter(|_| run.breach.is_none()) {
        let miss = easyo_check::checker::shorten(miss, &backend, &options);
        run.failure = Some(replay::describe(&miss, &backend, &options, &otherwise));
    }
    recorder.finish()?;

    let claimed_loss = scenario.system.bounds().claimed_loss;
    let (headline, tables) = (headline(&run.summary), tables(&run.summary, ceiling, claimed_loss));
    if args.json {
        let mut figures = json!(run.summary);
        if args.certify {
            figures["worst_gap"] = json!(run.summary.worst_gap);
        }
        if let Some(ceiling) = ceiling {
            figures["ceiling"] = json!(ceiling);
            figures["distance"] = json!(ceiling - run.summary.objective);
            figures["claimed_loss"] = json!(claimed_loss);
        }
        output::print_json(&figures)?;
    } else {
        output::print(printable(&headline))?;
        tables.iter().try_for_each(|table| output::print(format_args!("\n{table}")))?;
    }
    if let Some((traces, out)) = traces.zip(out) {
        traces.write_page(&out, &run, &headline, &tables, ceiling)?;
    }
    run.summary.warnings().iter().for_each(output::warn);
    run.failure.map_or(Ok(()), |failure| Err(Error::Failed(failure)))
}

fn headline(summary: &Summary) -> String {
    let Summary { scenario, solver, rules, v, seed, slots, .. } = summary;
    let time = duration(summary.seconds);
    format!(
        "{scenario}: {slots} slots in {time} with {solver}, {rules} rules, V = {v}, seed {seed}"
    )
}

fn tables(summary: &Summary, ceiling: Option<f64>, claimed_loss: f64) -> Vec<Table> {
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
        ("overdrafts", summary.overdrafts.to_string(), "times that a node spent more than it held"),
        (
            "violations",
            summary.violations.to_string(),
            "failed checks on queues, batteries and limits",
        ),
    ] {
        table.row([name, &value, meaning]);
    }
    if let Some(count) = summary.unconverged.filter(|&count| count > 0) {
        table.row(["unconverged", &count.to_string(), "solves that the backend gave up on"]);
    }
    if let Some((certified, misses)) = summary.certified.zip(summary.misses) {
        let gap = summary.worst_gap.map_or_else(|| "-".to_owned(), |gap| format!("{gap:.1e}"));
        table.row(["certified", &certified.to_string(), "answers that keep the backend's promise"]);
        table.row(["misses", &misses.to_string(), "answers that do not"]);
        table.row(["worst gap", &gap, ""]);
    }
    if let Some(ceiling) = ceiling {
        let claimed = format!("the paper's bound on it, B̃/V, is {}", figure(claimed_loss));
        table.row(["ceiling", &figure(ceiling), "no policy does better in the long run"]);
        table.row(["distance", &figure(ceiling - summary.objective), &claimed]);
    }

    let Some(delays) = &summary.delay else { return vec![table] };
    let totals = table;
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
    vec![totals, table]
}
