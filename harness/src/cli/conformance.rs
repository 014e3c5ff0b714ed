//! `easyo conformance`.

use std::path::PathBuf;
use std::time::Instant;

use easyo_model::Promise;
use serde_json::json;

use super::judging_flags::JudgingFlags;
use super::junit::{self, Ending, TestCase};
use super::verdict;
use super::watch::watch;
use crate::conformance::{self, Verdict};
use crate::error::{Error, Result, suggestion};
use crate::output::{self, text::printable};
use crate::{Registry, Tally, replay};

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
    output::Guard::default().reads_backends(&backends).writes("--junit", args.junit.as_deref())?;
    let wanted = |case: &&str| args.cases.is_empty() || args.cases.iter().any(|name| name == case);
    let (mut cases, mut inapplicable) = (Vec::new(), 0);
    for backend in &backends {
        for name in conformance::cases().filter(wanted) {
            let started = Instant::now();
            options.progress.begin(name, 0);
            let check = || conformance::check(backend, name, &options);
            let (ending, tally) = match watch(&options.progress, check) {
                Verdict::Passed(tally) => (Ending::Passed, Some(tally)),
                Verdict::Failed(miss) => {
                    let again = replay::command(["conformance", name], backend, &options);
                    (Ending::Failed(replay::describe(&miss, backend, &options, &again)), None)
                }
                _ => {
                    inapplicable += 1;
                    if args.solver.is_empty() {
                        continue;
                    }
                    (Ending::NotApplicable, None)
                }
            };
            let (solver, seconds) = (backend.name().to_owned(), started.elapsed().as_secs_f64());
            let case = TestCase { solver, name: name.to_owned(), seconds, ending };
            print(&case, tally, args.json)?;
            cases.push(case);
        }
    }
    junit::write(args.junit.as_deref(), "conformance", &cases)?;
    let suffix = format!(".{}", verdict::not_applicable(inapplicable));
    verdict::conclude(&cases, "cases", &suffix, args.json)
}

fn print(case: &TestCase, tally: Option<Tally>, as_json: bool) -> Result<()> {
    let (TestCase { solver, name, ending, .. }, promise) = (case, tally.and_then(|t| t.promise));
    if as_json {
        return output::print_json(&json!({
            "solver": solver,
            "case": name,
            "passed": matches!(ending, Ending::Passed),
            "failure": if let Ending::Failed(cause) = ending { Some(cause) } else { None },
            "applicable": !matches!(ending, Ending::NotApplicable),
            "promise": promise.map(Promise::name),
            "certified": tally.map(|tally| tally.certified),
            "worst_gap": tally.and_then(|tally| tally.worst_gap),
            "tolerance": tally.map(|tally| tally.tolerance),
        }));
    }
    output::print(printable(&match ending {
        Ending::Passed if promise == Some(Promise::Feasible) => {
            format!("ok    {solver}  {name} (feasible only)")
        }
        Ending::Passed => format!("ok    {solver}  {name}"),
        Ending::NotApplicable => format!("n/a   {solver}  {name}: does not apply"),
        Ending::Failed(cause) => format!("FAIL  {solver}  {name}: {}", cause.replace('\n', "\n  ")),
    }))
}
