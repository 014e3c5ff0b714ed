//! `easyo stress`.

use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::json;

use super::judging_flags::JudgingFlags;
use super::junit;
use super::verdict;
use super::watch::watch;
use crate::error::{Error, Result};
use crate::input::counted;
use crate::input::document::typed;
use crate::output::{self, OutputFolder, text::printable};
use crate::replay::{self, Replay};
use crate::{Backend, CheckRow, Miss, Options, Registry, stress};

/// The file for one problem, and the file for a sequence.
const SMALLEST: [&str; 2] = ["smallest.json", "smallest.jsonl"];

/// Give backends random problems, and find the smallest one that a backend gets wrong
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo stress --solver newton
  easyo stress --solver 'exec:python3 my_solver.py' --cases 200 --out found

A case is one problem, or a sequence that is solved without a reset between.")]
pub(super) struct Args {
    /// The backends, separated by commas [default: all]
    #[arg(long, value_name = "A,B")]
    solver: Vec<String>,
    /// How many cases to try
    #[arg(long, value_name = "N", default_value = "1000", value_parser = typed::<NonZeroU64>)]
    cases: NonZeroU64,
    /// Another seed gives other cases
    #[arg(long, value_name = "N", default_value = "1", value_parser = typed::<u64>)]
    seed: u64,
    #[command(flatten)]
    judging: JudgingFlags,
    /// The folder for smallest.json, or smallest.jsonl for a sequence [default: a temporary one]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also write the results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON object for each backend
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let (backends, options) = (registry.select(&args.solver)?, args.judging.options(registry));
    let mut guard = output::Guard::default();
    guard.reads_backends(&backends);
    let mut out = args.out.as_ref().map(|out| guard.writes_folder(out, SMALLEST)).transpose()?;
    guard.writes("--junit", args.junit.as_deref(), output::Own::Junit)?;
    let mut cases = Vec::new();
    for backend in &backends {
        let started = Instant::now();
        let run = || stress::run_with(backend, args.cases.get(), args.seed, &options);
        let result = watch(&options.progress, run);
        let seconds = started.elapsed().as_secs_f64();
        let mut row = CheckRow::of_stress(backend, args.cases.get(), args.seed, result);
        // The folder takes the first miss, and any others go to temporary folders.
        let missed = row.miss.as_ref().filter(|miss| miss.problems().len() > 0);
        let file = missed.map(|miss| save(miss, out.take())).transpose()?;
        let describe = |miss| describe(miss, file.as_deref(), args, backend, &options);
        row.failure = row.miss.as_ref().map(describe);
        if args.json {
            let mut object = json!(row);
            object["file"] = json!(file.as_deref().map(Path::to_string_lossy));
            object["seconds"] = json!(seconds);
            output::print_json(&object)?;
        } else {
            output::print(printable(&match &row.failure {
                Some(cause) => format!("FAIL  {}  {}", row.solver, cause.replace('\n', "\n  ")),
                None => format!("ok    {}  {}", row.solver, summary(&row)),
            }))?;
        }
        let name = format!("{} cases from seed {}", args.cases, args.seed);
        cases.push(verdict::test_case(row, name, seconds));
    }
    // With no miss to save, this deletes that of an earlier run.
    out.iter().try_for_each(OutputFolder::commit)?;
    junit::write(args.junit.as_deref(), "stress", &cases)?;
    verdict::conclude(&cases, "backends", &format!(" {} cases.", args.cases), args.json)
}

fn summary(row: &CheckRow) -> String {
    let certified = row.certified.unwrap_or(0);
    let Some((gap, tolerance)) = row.worst_gap.zip(row.tolerance) else {
        return format!("{certified} answers are feasible; it promises no more");
    };
    let some = if row.is_feasible_only() { ", some as feasible only" } else { "" };
    let undecided = row.undecided.filter(|&count| count > 0);
    let open = undecided.map_or_else(String::new, |count| format!(", and {count} undecided"));
    format!(
        "{certified} answers certified{some}{open}; the worst gap is {gap:.1e}, within {tolerance:e}"
    )
}

/// Writes the problems of `miss` to the folder `out`, or else to a new temporary one.
fn save(miss: &Miss, out: Option<OutputFolder>) -> Result<PathBuf> {
    let temporary = || {
        let made = tempfile::Builder::new().prefix("easyo-stress-").tempdir();
        let path = made.map_err(Error::writing(&std::env::temp_dir()))?.keep();
        output::Guard::default().writes_folder(&path, SMALLEST)
    };
    let folder = out.map_or_else(temporary, Ok)?;
    let name = SMALLEST[usize::from(miss.problems().len() > 1)];
    let path = folder.path().join(name);
    let mut lines = Vec::new();
    miss.write_problems(&mut lines).map_err(Error::writing(&path))?;
    folder.write(name, lines)?;
    folder.commit()?;
    Ok(path)
}

fn describe(
    miss: &Miss,
    file: Option<&Path>,
    args: &Args,
    backend: &Backend,
    options: &Options,
) -> String {
    let (cases, seed) = (args.cases.to_string(), args.seed.to_string());
    let again = Replay::command(["stress", "--cases", &cases, "--seed", &seed], backend, options);
    let Some((file, last)) = file.zip(miss.problems().last()) else { return miss.to_string() };
    if !miss.reproduced {
        return replay::not_reproduced(miss, file, &again);
    }
    let replay = Replay::solve(file, miss, backend, options);
    let (nodes, links) = (counted(last.nodes().len(), "node"), counted(last.links().len(), "link"));
    let before = match miss.problems().len() - 1 {
        0 => String::new(),
        count => format!(", after {}", counted(count, "other problem")),
    };
    format!("{miss}\nthe smallest miss has {nodes} and {links}{before}{replay}")
}
