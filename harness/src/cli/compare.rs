//! `easyo compare`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use easyo_model::Tolerance;

use super::array_flags::ArrayFlags;
use super::scenario_flags::ScenarioFlags;
use super::watch::watch;
use crate::compare::{self, Comparison, Input, Options, Part, file_names};
use crate::error::{Error, Result};
use crate::output::{self, Guard};
use crate::{Registry, report};

/// Compare backends' accuracy and speed on identical problems
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo compare paper
  easyo compare crowded-20 --tolerance 1e-3,1e-6,1e-9 --out accuracy
  easyo compare standard --solver 'wmmse[iterations=100],pricing' --out table
  easyo compare --grid 20,200,2000 --out by-size
  easyo compare crowded-20 field-200 mine.jsonl --solver newton,clarabel --out comparison")]
pub(super) struct Args {
    /// Scenarios, files of problems or gains, or built-in problems such as `standard` or `d2d[pairs=20]`
    #[arg(required_unless_present = "grid", value_name = "SCENARIO|FILE")]
    inputs: Vec<String>,
    /// Also compare on generated networks with these many nodes
    #[arg(long, value_name = "N,N", value_delimiter = ',')]
    grid: Vec<usize>,
    /// The backends [default: all that apply, or the baselines on `standard`]
    #[arg(long, value_name = "A,B")]
    solver: Vec<String>,
    /// The certified gaps, or percentages such as 1%, that count as solved, with a table for each [default: 1e-6, or 1e-3 under Shannon capacity]
    #[arg(long, value_name = "GAP,GAP", value_delimiter = ',', allow_hyphen_values = true)]
    tolerance: Vec<Tolerance>,
    /// The most boxes to search for one Shannon problem, by `global` and for the bound together
    #[arg(long, value_name = "BOXES", value_parser = super::judging_flags::effort)]
    effort: Option<u64>,
    /// The most time for that search; the best answer and bound so far are then used
    #[arg(long, value_name = "SECONDS", value_parser = super::judging_flags::time_limit, allow_hyphen_values = true)]
    time_limit: Option<Duration>,
    /// Show what has changed since these results, and exit 1 on a regression
    #[arg(long, value_name = "OLD/results.json")]
    baseline: Option<PathBuf>,
    /// The most problems to take from each input [default: 60 from a scenario, 500 from a file, 10 from a grid]
    #[arg(long, value_name = "N")]
    problems: Option<NonZeroUsize>,
    /// How often to time each solve
    #[arg(long, value_name = "N", default_value = "3")]
    repeats: NonZeroUsize,
    /// Write report.html, the results, tables, plots and missed problems to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "Arrays from NumPy or MATLAB")]
    arrays: ArrayFlags,
    #[command(flatten, next_help_heading = "Changes to scenarios")]
    flags: ScenarioFlags,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let mut backends = registry.select(&args.solver)?;
    let (tolerances, relative) = tolerances(&args.tolerance)?;
    let options = Options {
        tolerances,
        relative,
        problems: args.problems.map(usize::from),
        repeats: args.repeats.get(),
        effort: args.effort,
        time_limit: args.time_limit,
        curves: args.out.is_some(),
        progress: registry.options().progress,
    };
    let mut guard = Guard::default();
    let baseline =
        args.baseline.as_ref().map(|path| Comparison::read(path, &mut guard)).transpose()?;
    let mut inputs = watch(&options.progress, || load(args, &options))?;
    if let Some(file) = args.arrays.powers_file()? {
        let (problems, links) = inputs[0].sizes();
        if inputs.len() > 1 || problems == 0 {
            return Err(Error::Input("--powers: needs one input, which is no scenario".to_owned()));
        }
        let powers = args.arrays.read_powers(&file, problems, links.into_iter())?;
        inputs = vec![inputs.remove(0).with_powers(&file.to_string(), powers)?];
        guard.reads(file.path);
    }
    let parts = Part::all(&inputs);
    if args.solver.is_empty() {
        backends = compare::default_backends(&inputs, registry)?;
    }
    parts.iter().for_each(|part| part.protect(&mut guard));
    guard.reads_backends(&backends);
    let files = file_names(parts.iter().map(|part| part.name.as_str()), true);
    let folder = args.out.as_ref().map(|out| guard.writes_folder(out, files)).transpose()?;

    let work = || compare::run_against(&inputs, &backends, &options, baseline.as_ref());
    let mut comparison = watch(&options.progress, work)?;
    comparison.warnings.iter().for_each(output::warn);
    comparison.save_failures(folder.as_ref())?;
    comparison.save_improvements(folder.as_ref())?;
    if args.json {
        output::print_json(&comparison)?;
    } else {
        output::print(&comparison)?;
    }
    if let Some(folder) = &folder {
        comparison.write_to(folder)?;
        report::announce(folder);
    }
    comparison.regressions().map_or(Ok(()), |regressions| Err(Error::Failed(regressions)))
}

/// Their values, and whether they are relative.
fn tolerances(given: &[Tolerance]) -> Result<(Vec<f64>, bool)> {
    let is_relative = |tolerance: &Tolerance| matches!(tolerance, Tolerance::Relative(_));
    let relative = given.iter().any(is_relative);
    if relative && !given.iter().all(is_relative) {
        return Err(Error::Input("--tolerance: give gaps or percentages, but not both".to_owned()));
    }
    let value = |&(Tolerance::Gap(value) | Tolerance::Relative(value)): &Tolerance| value;
    Ok((given.iter().map(value).collect(), relative))
}

fn load(args: &Args, options: &Options) -> Result<Vec<Input>> {
    let overrides = args.flags.overrides()?;
    let arrays = args.arrays.gains.settings(&args.inputs)?;
    let named = args.inputs.iter().map(|spec| {
        options.progress.begin(&format!("read {spec}"), 0);
        Input::load_with(spec, &overrides, &arrays, options.problems)
    });
    let grids = args.grid.iter().map(|&nodes| {
        options.progress.begin(&format!("generate grid-{nodes}"), 0);
        Input::grid(nodes, &overrides)
    });
    named.chain(grids).collect()
}
