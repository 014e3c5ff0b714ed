//! `easyo conformance`.

use std::path::PathBuf;
use std::time::Instant;

use super::judging_flags::JudgingFlags;
use super::junit;
use super::verdict;
use super::watch::watch;
use crate::error::{Error, Result, suggestion};
use crate::output::{self, text::printable};
use crate::replay::{self, Replay};
use crate::{CheckRow, Registry, conformance};

/// Put backends through the cases that every backend must pass
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo conformance --solver 'exec:python3 my_solver.py' --tolerance 1e-3
  easyo conformance one-link zero-prices --solver bcd")]
pub(super) struct Args {
    /// The cases to run [default: all]
    #[arg(value_name = "CASE")]
    cases: Vec<String>,
    /// The backends, separated by commas [default: all that apply]
    #[arg(long, value_name = "A,B")]
    solver: Vec<String>,
    #[command(flatten)]
    judging: JudgingFlags,
    /// Print the names of the cases, and run none
    #[arg(long)]
    list: bool,
    /// Also write the results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON object for each backend and case
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    if args.list {
        return conformance::cases().try_for_each(output::print);
    }
    if let Some(name) =
        args.cases.iter().find(|name| conformance::cases().all(|case| case != *name))
    {
        let hint = suggestion(name, conformance::cases());
        return Err(Error::Input(format!("`{name}` is not a case that --list names{hint}")));
    }
    let (backends, options) = (registry.select(&args.solver)?, args.judging.options(registry));
    output::Guard::default().reads_backends(&backends).writes(
        "--junit",
        args.junit.as_deref(),
        output::Own::Junit,
    )?;
    let wanted = |case: &&str| args.cases.is_empty() || args.cases.iter().any(|name| name == case);
    let (mut cases, mut inapplicable) = (Vec::new(), 0);
    for backend in &backends {
        for name in conformance::cases().filter(wanted) {
            let started = Instant::now();
            options.progress.begin(name, 0);
            let check = || conformance::check(backend, name, &options);
            let mut row = CheckRow::of_conformance(backend, name, watch(&options.progress, check));
            let again = Replay::command(["conformance", name], backend, &options);
            let describe = |miss| replay::describe(miss, backend, &options, &again);
            row.failure = row.miss.as_ref().map(describe);
            inapplicable += usize::from(!row.applicable);
            if !row.applicable && args.solver.is_empty() {
                continue;
            }
            print(&row, name, args.json)?;
            cases.push(verdict::test_case(row, name.to_owned(), started.elapsed().as_secs_f64()));
        }
    }
    junit::write(args.junit.as_deref(), "conformance", &cases)?;
    let suffix = format!(".{}", verdict::not_applicable(inapplicable));
    verdict::conclude(&cases, "cases", &suffix, args.json)
}

fn print(row: &CheckRow, name: &str, as_json: bool) -> Result<()> {
    if as_json {
        return output::print_json(row);
    }
    let solver = &row.solver;
    output::print(printable(&match &row.failure {
        Some(cause) => format!("FAIL  {solver}  {name}: {}", cause.replace('\n', "\n  ")),
        None if !row.applicable => format!("n/a   {solver}  {name}: does not apply"),
        None if row.is_feasible_only() => format!("ok    {solver}  {name} (feasible only)"),
        None => format!("ok    {solver}  {name}"),
    }))
}
