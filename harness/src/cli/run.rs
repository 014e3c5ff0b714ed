//! `easyo run`.

use std::path::PathBuf;

use serde_json::json;

use super::run_tables::{headline, tables};
use super::scenario_flags::ScenarioFlags;
use super::watch::watch;
use crate::error::{Error, Result};
use crate::input::document::typed;
use crate::output::text::printable;
use crate::report::Traces;
use crate::run::{Recorder, Simulation, check_warm_up};
use crate::{Registry, replay};
use crate::{ceiling, output};

/// Run one scenario in closed loop, checking every slot
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo run paper
  easyo run paper --v 100 --rules lean --delay --ceiling --out lean-run
  easyo run market --policy greedy --warm-up 1000 --ceiling
  easyo run paper --set 'nodes.*.supply=harvest' --slots 5000 --trace slots.csv")]
pub(super) struct Args {
    /// A scenario file, or a built-in name such as `paper`
    scenario: String,
    /// The backend for the power step [default: newton, or pricing under Shannon capacity]
    #[arg(long, value_name = "S")]
    solver: Option<String>,
    /// Who decides: easyo; literal, guarded or lean, which is EASYO under those rules; greedy; or energy-neutral
    #[arg(long, value_name = "P", default_value = "easyo")]
    policy: String,
    /// Leave this many slots at the start out of all means
    #[arg(long, value_name = "SLOTS", default_value = "0", value_parser = typed::<u64>, allow_hyphen_values = true)]
    warm_up: u64,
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
    let policy = registry.find_policy(&args.policy)?;
    let scenario = args.flags.load_with(&args.scenario, policy.change()?)?;
    check_warm_up(args.warm_up, scenario.slots)?;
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
    let mut traces =
        args.out.as_ref().map(|_| Traces::typical(&scenario).with_warm_up(args.warm_up));
    let mut recorder = Recorder::create(args.trace.as_deref(), args.record.as_deref())?;
    let simulation = Simulation::new(&scenario, &mut solver).replayed_as(&backend);
    let simulation = if args.certify { simulation.certified(&options) } else { simulation };
    let simulation = simulation.with_named_policy(&policy)?.with_warm_up(args.warm_up)?;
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
            figures["delivered_distance"] =
                json!(run.summary.delivered_objective.map(|value| ceiling - value));
            figures["above_ceiling"] = json!(run.summary.above_ceiling(ceiling));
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
