//! `easyo verify`.

use std::time::Instant;

use rayon::prelude::*;

use super::scenario_flags::ScenarioFlags;
use crate::Registry;
use crate::error::{Error, Result};
use crate::output::text::{duration, figure, printable};
use crate::output::{self, Table};
use crate::verify::{Case, Horizon, Row, Verdict, verify};

/// Run every backend on the same scenarios: bounds, certified gaps, ceiling and golden agreement
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo verify
  easyo verify paper my-network.yaml --solver newton,bcd --full

Only a built-in scenario that no flag has changed has a golden snapshot.")]
pub(super) struct Args {
    /// Scenario files or built-in names [default: all the built-in ones]
    #[arg(value_name = "SCENARIO")]
    scenarios: Vec<String>,
    /// The backends, separated by commas [default: all]
    #[arg(long, value_name = "A,B")]
    solver: Vec<String>,
    /// Run each scenario's whole horizon, and not just its start
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    flags: ScenarioFlags,
    /// Print one JSON object for each row
    #[arg(long)]
    json: bool,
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
    let cases = scenarios.into_par_iter().map(|scenario| Case::new(scenario, horizon));
    let rows = verify(&cases.collect::<Result<Vec<_>>>()?, &backends);

    if args.json {
        rows.iter().try_for_each(output::print_json)?;
    } else {
        output::print(table(&rows, backends.len()))?;
        for row in &rows {
            for failure in &row.failures {
                let text = format!(
                    "{} on {}: {}",
                    row.solver,
                    row.scenario,
                    failure.replace('\n', "\n  ")
                );
                output::print(format_args!("\n{}", printable(&text)))?;
            }
        }
    }
    for row in rows.iter().step_by(backends.len()).filter(|row| row.coupled == 0) {
        let name = &row.scenario;
        output::warn(format_args!(
            "{name}: no sender disturbed another, so the backends had little to do"
        ));
    }

    let (count, time) = (rows.len(), duration(started.elapsed().as_secs_f64()));
    match rows.iter().filter(|row| !row.passed).count() {
        0 if args.json => Ok(()),
        0 => output::print(format_args!("\n{count} of {count} rows pass, in {time}.")),
        failed => Err(Error::Failed(format!("{failed} of {count} rows failed"))),
    }
}

fn table(rows: &[Row], backends: usize) -> Table {
    let mut table = Table::new([
        "scenario",
        "solver",
        "result",
        "slots",
        "bounds",
        "coupled",
        "worst gap",
        "tolerance",
        "objective",
        "ceiling",
        "golden",
        "per slot",
    ]);
    let word = |verdict| match verdict {
        Verdict::Pass => "ok".to_owned(),
        Verdict::Fail => "FAIL".to_owned(),
        Verdict::Skipped => "-".to_owned(),
    };
    let marked = |text: Option<String>, verdict| match (text, verdict) {
        (Some(text), Verdict::Fail) => format!("{text} FAIL"),
        (text, _) => text.unwrap_or_else(|| word(verdict)),
    };
    for (index, row) in rows.iter().enumerate() {
        if index > 0 && backends > 1 && index % backends == 0 {
            table.row([""]);
        }
        table.row([
            row.scenario.clone(),
            row.solver.clone(),
            (if row.passed { "pass" } else { "FAIL" }).to_owned(),
            row.slots.to_string(),
            match (row.checks.bounds, row.overdrafts) {
                (Verdict::Pass, Some(count @ 1..)) => format!("{count} overdrafts"),
                (verdict, _) => word(verdict),
            },
            format!("{}/{}", row.coupled, row.problems),
            marked(row.worst_gap.map(|gap| format!("{gap:.1e}")), row.checks.gaps),
            format!("{:e}", row.tolerance),
            row.objective.map_or_else(|| "-".to_owned(), figure),
            marked(row.ceiling.map(figure), row.checks.ceiling),
            word(row.checks.golden),
            row.seconds.map_or_else(|| "-".to_owned(), |time| duration(time / row.slots as f64)),
        ]);
    }
    table
}
