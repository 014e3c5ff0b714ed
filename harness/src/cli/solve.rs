//! `easyo solve`.

use std::path::PathBuf;

use easyo_model::PowerSolver;
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::judge::{Attempt, Certified};
use crate::output::text::{duration, figure};
use crate::output::{self, Table};
use crate::registry::DEFAULT;
use crate::{Registry, problem_file};

const DEFAULT_TOLERANCE: f64 = 1e-6;

/// Solve the power problems in a file, and certify each answer
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  easyo run paper --slots 200 --record problems.jsonl
  easyo solve problems.jsonl --solver clarabel")]
pub(super) struct Args {
    /// A .json or .jsonl file of problems
    file: PathBuf,
    /// The backend
    #[arg(long, value_name = "S", default_value = DEFAULT)]
    solver: String,
    /// The certified gap that counts as optimal, and that the backend aims for [default: 1e-6]
    #[arg(long, value_name = "GAP", value_parser = super::gap, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Let each solve start from the one before, as in a run, and not cold
    #[arg(long)]
    warm: bool,
    /// Print one JSON object for each problem, with the powers
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let mut solver = registry.find(&args.solver)?.solver();
    let tolerance = args.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    // Without the flag a backend keeps a tighter tolerance of its own.
    let aim = args.tolerance.unwrap_or(tolerance.min(solver.tolerance()));
    if aim != solver.tolerance() {
        solver.set_tolerance(aim);
    }
    let mut table =
        Table::new(["line", "status", "objective", "gap", "iterations", "time", "backend says"]);
    let (mut count, mut misses, mut first_miss) = (0, 0, None);
    let progress = output::spinner("solve");
    for stored in problem_file::stream(&args.file)? {
        let stored = stored?;
        if !args.warm {
            solver.reset();
        }
        let attempt = Certified::new(stored.problem).attempt(&mut solver);
        count += 1;
        if let Err(cause) = attempt.within(tolerance) {
            misses += 1;
            first_miss.get_or_insert((stored.line, cause));
        }
        let status = attempt.status(tolerance);
        if args.json {
            output::print_json(&as_json(solver.name(), status, stored.line, &attempt))?;
        } else {
            table.row(as_row(status, stored.line, &attempt));
            progress.inc(1);
        }
    }
    drop(progress);
    if !args.json {
        output::print(table)?;
    }
    let Some((line, cause)) = first_miss else { return Ok(()) };
    let (solver, file) = (solver.name(), args.file.display());
    Err(Error::Failed(format!(
        "{solver} missed {misses} of {count}; the first is {file}:{line}: {cause}"
    )))
}

fn as_json(solver: &str, status: &str, line: usize, attempt: &Attempt) -> Value {
    let (answer, outcome) = (attempt.answer.as_ref().ok(), attempt.outcome.as_ref());
    json!({
        "solver": solver,
        "line": line,
        "status": status,
        "backend_status": outcome.map(|outcome| &outcome.status),
        "error": attempt.answer.as_ref().err().map(ToString::to_string),
        "objective": answer.map(|answer| answer.objective),
        "gap": answer.map(|answer| answer.gap),
        "iterations": outcome.map(|outcome| outcome.iterations),
        "messages": outcome.and_then(|outcome| outcome.messages),
        "seconds": attempt.seconds,
        "power": answer.map(|answer| &answer.powers),
    })
}

fn as_row(status: &str, line: usize, attempt: &Attempt) -> [String; 7] {
    let (answer, outcome) = (attempt.answer.as_ref().ok(), attempt.outcome.as_ref());
    let word = outcome.map(|outcome| match outcome.messages {
        Some(messages) => format!("{} after {messages} messages", outcome.status),
        None => outcome.status.to_string(),
    });
    [
        Some(line.to_string()),
        Some(status.to_owned()),
        answer.map(|answer| figure(answer.objective)),
        answer.map(|answer| format!("{:.1e}", answer.gap)),
        outcome.map(|outcome| outcome.iterations.to_string()),
        Some(duration(attempt.seconds)),
        word,
    ]
    .map(|cell| cell.unwrap_or_else(|| "-".to_owned()))
}
