//! `easyo solve`.

use std::path::PathBuf;
use std::time::Duration;

use easyo_check::checker::Checker;
use easyo_check::judge::percentage;
use easyo_check::{Status, Step};
use easyo_model::{PowerProblem, PowerSolver, Tolerance};
use serde_json::{Value, json};

use super::array_flags::ArrayFlags;
use super::judging_flags::{effort, time_limit};
use super::watch::watch_with_bar;
use crate::error::{Error, Result};
use crate::output::text::{duration, figure};
use crate::output::{self, Guard, Table};
use crate::problem_file::StoredProblem;
use crate::proof_file::ProofWriter;
use crate::resolve::stream_problems_with;
use crate::solve::{certify_one, solve_one};
use crate::{Registry, Solution, forgive_f32_rounding};

/// Solve power problems, and prove how far each answer is from the global optimum
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo solve rayleigh-10 --solver global --tolerance 1e-4
  easyo solve rayleigh-20 --solver global --tolerance 1% --time-limit 10
  easyo solve rayleigh-10 --solver global --proof rayleigh.proof
  easyo solve gains.mat --noise 1e-3 --powers mine.mat
  easyo run paper --slots 200 --record problems.jsonl
  easyo solve problems.jsonl --solver clarabel")]
pub(super) struct Args {
    /// A .json or .jsonl file of problems, a .npy, .npz or .mat file of gains (FILE:NAME chooses a variable), or a built-in family such as `crowded-20`
    file: PathBuf,
    /// The backend [default: newton, or pricing under Shannon capacity]
    #[arg(long, value_name = "S", conflicts_with = "powers")]
    solver: Option<String>,
    /// The gap that counts as optimal, or a percentage of the objective such as 1% [default: 1e-6, or 1e-3 under Shannon capacity]
    #[arg(long, value_name = "GAP", allow_hyphen_values = true)]
    tolerance: Option<Tolerance>,
    /// The most boxes to search for one Shannon problem, by `global` and for the bound together [default: by the problem's size, or no limit with --time-limit]
    #[arg(long, value_name = "BOXES", value_parser = effort, allow_hyphen_values = true)]
    effort: Option<u64>,
    /// The most time for that search; the best answer and bound so far are then shown
    #[arg(long, value_name = "SECONDS", value_parser = time_limit, allow_hyphen_values = true)]
    time_limit: Option<Duration>,
    /// Let each solve start from the one before, as in a run, and not cold
    #[arg(long, conflicts_with = "powers")]
    warm: bool,
    /// Hold each answer to the backend's own promise and tolerance, as `verify` does
    #[arg(long, conflicts_with = "powers")]
    promise: bool,
    /// Write the proof of each bound to this file, for `easyo check-proof`
    #[arg(long, value_name = "FILE", conflicts_with = "promise")]
    proof: Option<PathBuf>,
    /// Print one JSON object for each problem, with the powers
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "Arrays from NumPy or MATLAB")]
    arrays: ArrayFlags,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let named =
        args.solver.as_ref().map(|name| registry.passing_stderr().find(name)).transpose()?;
    let mut options = registry.options();
    options.effort = args.effort;
    options.time_limit = args.time_limit;
    if let Some(tolerance) = args.tolerance {
        options.set_tolerance(tolerance);
    }
    if args.promise && options.relative_tolerance.is_some() {
        let cause = "--tolerance: a promise is held to a gap such as 1e-6, and not to a percentage";
        return Err(Error::Input(cause.to_owned()));
    }
    let mut guard = Guard::default();
    guard.reads(&args.file).reads_backends(named.as_slice());
    let proofs = ProofWriter::guarded(&mut guard, "--proof", args.proof.as_deref())?;
    let mut table = Table::new([
        "line",
        "status",
        "objective",
        "bound",
        "gap",
        "relative gap",
        "iterations",
        "time",
        "backend says",
    ]);
    let (mut count, mut misses, mut first_miss) = (0, 0, None);
    // With no backend named, each problem gets the default for its features.
    let (mut solvers, mut checker) = (Vec::new(), Checker::new(&options));
    let mut solve = |stored: &StoredProblem, position: usize| -> Result<_> {
        let backend =
            named.clone().unwrap_or_else(|| registry.default_for(stored.problem.features()));
        let known = solvers.iter().position(|(name, _)| name == backend.name());
        let index = known.unwrap_or_else(|| {
            solvers.push((backend.name().to_owned(), options.solver(&backend)));
            solvers.len() - 1
        });
        let (name, solver) = &mut solvers[index];
        let cold = stored.cold || !args.warm;
        let solution = if args.promise {
            let step = Step { cold, problem: stored.problem.clone() };
            let (reply, held) = checker.ask(solver, step);
            Solution::of_promise(&stored.problem, reply, held)
        } else {
            if cold {
                solver.reset();
            }
            solve_one(&stored.problem, solver, &options, &proofs, position)?
        };
        Ok((name.clone(), solution))
    };
    let mut problems =
        stream_problems_with(&args.file, &args.arrays.gains.settings(&[&args.file])?)?;
    let mut given = None;
    if let Some(file) = args.arrays.powers_file()? {
        let all = problems.collect::<Result<Vec<_>>>()?;
        let links = all.iter().map(|stored| stored.problem.links().len());
        let rows = args.arrays.read_powers(&file, all.len(), links)?;
        given = Some((file.to_string(), rows.into_iter()));
        problems = Box::new(all.into_iter().map(Ok));
    }
    options.progress.begin("solve", 0);
    watch_with_bar(&options.progress, |bar| {
        problems.try_for_each(|stored| -> Result<()> {
            let stored = stored?;
            bar.suspend(|| stored.warnings.iter().for_each(output::warn));
            let (name, solution) = match &mut given {
                Some((name, rows)) => {
                    let mut powers = rows.next().expect("there is a row for each problem");
                    forgive_f32_rounding(&stored.problem, &mut powers);
                    (name.clone(), certify_one(&stored.problem, powers, &options, &proofs, count)?)
                }
                None => solve(&stored, count)?,
            };
            let status = status(solution.status, &stored.problem, args.promise);
            count += 1;
            if let Some(cause) = &solution.cause
                && solution.status != Status::NoSolution
            {
                misses += 1;
                first_miss.get_or_insert_with(|| (name.clone(), stored.line, cause.clone()));
            }
            if args.json {
                bar.suspend(|| {
                    output::print_json(&as_json(&name, status, stored.line, &solution))
                })?;
            } else {
                table.row(as_row(status, stored.line, &solution));
            }
            Ok(options.progress.advance(1)?)
        })
    })?;
    proofs.finish()?;
    if !args.json {
        output::print(table)?;
    }
    let Some((solver, line, cause)) = first_miss else { return Ok(()) };
    let file = args.file.display();
    Err(Error::Failed(format!(
        "{solver} missed {misses} of {count}; the first is {file}:{line}: {cause}"
    )))
}

/// An answer that keeps a promise need not be optimal, so it is called `kept`.
fn status(status: Status, problem: &PowerProblem, of_promise: bool) -> &'static str {
    match status {
        Status::Optimal if of_promise => "kept",
        // On a plain problem, the command line has one word for every answer that cannot be scored.
        Status::Infeasible if problem.is_plain() => Status::Failed.name(),
        _ => status.name(),
    }
}

fn as_json(solver: &str, status: &str, line: usize, solution: &Solution) -> Value {
    let outcome = solution.outcome.as_ref();
    json!({
        "solver": solver,
        "line": line,
        "status": status,
        "backend_status": outcome.map(|outcome| &outcome.status),
        "error": solution.cause.as_ref().filter(|_| solution.gap.is_none()),
        "objective": solution.objective,
        "bound": solution.bound,
        "gap": solution.gap,
        "least_gap": solution.least_gap,
        "relative_gap": solution.relative_gap,
        "iterations": outcome.map(|outcome| outcome.iterations),
        "messages": outcome.and_then(|outcome| outcome.messages),
        "seconds": solution.seconds,
        "power": solution.powers,
    })
}

fn as_row(status: &str, line: usize, solution: &Solution) -> [String; 9] {
    let outcome = solution.outcome.as_ref();
    let word = outcome.map(|outcome| match outcome.messages {
        Some(messages) => format!("{} after {messages} messages", outcome.status),
        None => outcome.status.to_string(),
    });
    let gap = solution.gap.map(|gap| match solution.least_gap {
        Some(least) if least < gap && solution.status != Status::Optimal => {
            format!("{least:.1e} to {gap:.1e}")
        }
        _ => format!("{gap:.1e}"),
    });
    [
        Some(line.to_string()),
        Some(status.to_owned()),
        solution.objective.map(figure),
        solution.bound.map(figure),
        gap,
        solution.relative_gap.map(percentage),
        outcome.map(|outcome| outcome.iterations.to_string()),
        Some(duration(solution.seconds)),
        word,
    ]
    .map(|cell| cell.unwrap_or_else(|| "-".to_owned()))
}
