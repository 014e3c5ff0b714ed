//! `easyo verify`.

use std::path::PathBuf;
use std::time::Instant;

use super::judging_flags::JudgingFlags;
use super::junit::{self, Ending, TestCase};
use super::scenario_flags::ScenarioFlags;
use super::verdict;
use super::watch::watch;
use crate::error::Result;
use crate::output::{self, text::duration};
use crate::{Horizon, Registry, VerifyRow, bless, verify};

/// Run backends in closed loop on the same scenarios, and check every slot and every answer
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo verify
  easyo verify --solver 'exec:python3 my_solver.py' --tolerance 1e-4 --junit verify.xml
  easyo verify my-network.yaml --bless

A snapshot holds a scenario's accepted results. Each built-in scenario has one, and --bless makes one for your own.")]
pub(super) struct Args {
    /// Scenario files or built-in names [default: all the built-in ones]
    #[arg(value_name = "SCENARIO")]
    scenarios: Vec<String>,
    /// The backends, separated by commas [default: all that apply]
    #[arg(long, value_name = "A,B")]
    solver: Vec<String>,
    /// Run all of each scenario's slots, and not just its start
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    judging: JudgingFlags,
    /// First write a snapshot of today's results beside each scenario file
    #[arg(long, requires = "scenarios")]
    bless: bool,
    /// Also write the rows to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON object for each row
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "Changes to scenarios")]
    flags: ScenarioFlags,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let (started, backends) = (Instant::now(), registry.select(&args.solver)?);
    let names: Vec<&str> = if args.scenarios.is_empty() {
        easyo_golden::SCENARIOS.iter().map(|(name, _)| *name).collect()
    } else {
        args.scenarios.iter().map(String::as_str).collect()
    };
    let scenarios = names.iter().map(|name| args.flags.load(name)).collect::<Result<Vec<_>>>()?;
    let horizon = if args.full || args.flags.sets_slots() { Horizon::Full } else { Horizon::Quick };
    let options = args.judging.options(registry);
    let mut guard = output::Guard::default();
    scenarios.iter().for_each(|scenario| _ = guard.reads_scenario(scenario));
    guard.reads_backends(&backends);
    for path in scenarios.iter().filter_map(crate::golden::snapshot_path) {
        if args.bless {
            guard.writes("--bless", Some(&path), output::Own::Snapshot)?;
        } else {
            guard.reads(path);
        }
    }
    guard.writes("--junit", args.junit.as_deref(), output::Own::Junit)?;
    for scenario in scenarios.iter().filter(|_| args.bless) {
        let path = watch(&options.progress, || bless(scenario, horizon, &options))?;
        output::note(format_args!("wrote {}", path.display()));
    }

    let mut verification =
        watch(&options.progress, || verify(&scenarios, &backends, horizon, &options))?;
    let inapplicable = verification.rows.iter().filter(|row| !row.applicable).count();
    if args.solver.is_empty() {
        verification.rows.retain(|row| row.applicable);
    }
    if args.json {
        verification.rows.iter().try_for_each(output::print_json)?;
    } else {
        output::print(&verification)?;
    }
    verification.warnings.iter().for_each(output::warn);
    let cases: Vec<_> = verification.rows.iter().map(test_case).collect();
    junit::write(args.junit.as_deref(), "verify", &cases)?;
    let time = duration(started.elapsed().as_secs_f64());
    let suffix = format!(", in {time}.{}", verdict::not_applicable(inapplicable));
    verdict::conclude(&cases, "rows", &suffix, args.json)
}

fn test_case(row: &VerifyRow) -> TestCase {
    let ending = match (row.applicable, row.passed) {
        (false, _) => Ending::NotApplicable,
        (_, true) => Ending::Passed,
        (_, false) => Ending::Failed(row.failures.join("\n")),
    };
    let (solver, name) = (row.solver.clone(), row.scenario.clone());
    TestCase { solver, name, seconds: row.seconds.unwrap_or(0.0), ending }
}
