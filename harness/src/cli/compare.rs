//! `easyo compare`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::scenario_flags::ScenarioFlags;
use crate::compare::{self, Comparison, Input, Settings};
use crate::error::Result;
use crate::{Registry, output};

/// Compare backends' accuracy and speed on identical problems
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo compare paper
  easyo compare --grid 20,200,2000 --out by-size
  easyo compare crowded-20 field-200 mine.jsonl --solver newton,clarabel --out comparison")]
pub(super) struct Args {
    /// Scenarios, problem files, or built-in problems such as `crowded-20`
    #[arg(required_unless_present = "grid", value_name = "SCENARIO|FILE")]
    inputs: Vec<String>,
    /// Also compare on generated networks with these many nodes
    #[arg(long, value_name = "N,N", value_delimiter = ',')]
    grid: Vec<usize>,
    /// The backends [default: all]
    #[arg(long, value_name = "A,B")]
    solver: Vec<String>,
    /// The certified gap that counts as solved, for every backend
    #[arg(long, value_name = "GAP", default_value = "1e-6", value_parser = super::gap, allow_hyphen_values = true)]
    tolerance: f64,
    /// The most problems to take from each input [default: 60 from a scenario, 500 from a file, 10 from a grid]
    #[arg(long, value_name = "N")]
    problems: Option<NonZeroUsize>,
    /// How often to time each solve
    #[arg(long, value_name = "N", default_value = "3")]
    repeats: NonZeroUsize,
    /// Write report.html, with JSON, CSV, SVG and the missed problems, to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "Changes to scenarios")]
    flags: ScenarioFlags,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let (backends, overrides) = (registry.select(&args.solver)?, args.flags.overrides()?);
    let limit = args.problems.map(usize::from);
    let named = args.inputs.iter().map(|spec| Input::load(spec, &overrides, limit));
    let grids = args.grid.iter().map(|&nodes| Input::grid(nodes, &overrides, limit));
    let inputs = named.chain(grids).collect::<Result<Vec<_>>>()?;
    let out = args.out.as_deref();
    out.map(output::create_folder).transpose()?;

    let settings = Settings { tolerance: args.tolerance, repeats: args.repeats.get() };
    let comparison = Comparison::measure(&inputs, &backends, settings, out.is_some());
    let misses = compare::save_misses(&comparison, out)?;
    if args.json {
        output::print_json(&compare::as_json(&comparison, &misses))?;
    } else {
        output::print(compare::as_text(&comparison, &misses))?;
    }
    out.map_or(Ok(()), |out| compare::write_report(&comparison, &misses, registry, out))
}
