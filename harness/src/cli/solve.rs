//! `easyo solve`.

use std::path::PathBuf;
use std::time::Instant;

use easyo_check::checker::Checker;
use easyo_check::{MissKind, Status, Step};
use easyo_model::{Observer, PowerSolver};
use serde_json::{Value, json};

use super::judging_flags::effort;
use super::watch::watch_with_bar;
use crate::error::{Error, Result};
use crate::output::text::{duration, figure};
use crate::output::{self, Table};
use crate::resolve::stream_problems;
use crate::solve::solve_one;
use crate::{Registry, Solution};

/// Solve power problems, and prove how far each answer is from the global optimum
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo solve rayleigh-10 --solver global --tolerance 1e-4
  easyo run paper --slots 200 --record problems.jsonl
  easyo solve problems.jsonl --solver clarabel")]
pub(super) struct Args {
    /// A .json or .jsonl file of problems, or a built-in family such as `crowded-20`
    file: PathBuf,
    /// The backend [default: newton, or pricing under Shannon capacity]
    #[arg(long, value_name = "S")]
    solver: Option<String>,
    /// The gap that counts as optimal, and that the backend aims for [default: 1e-6, or 1e-3 under Shannon capacity]
    #[arg(long, value_name = "GAP", value_parser = super::gap, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// The most boxes to search for the bound on one Shannon problem
    #[arg(long, value_name = "BOXES", value_parser = effort, allow_hyphen_values = true)]
    effort: Option<u64>,
    /// Let each solve start from the one before, as in a run, and not cold
    #[arg(long)]
    warm: bool,
    /// Hold each answer to the backend's own promise and tolerance, as `verify` does
    #[arg(long)]
    promise: bool,
    /// Print one JSON object for each problem, with the powers
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args, registry: &Registry) -> Result<()> {
    let named =
        args.solver.as_ref().map(|name| registry.passing_stderr().find(name)).transpose()?;
    let mut options = registry.options();
    (options.tolerance, options.effort) = (args.tolerance, args.effort);
    let mut table = Table::new([
        "line",
        "status",
        "objective",
        "bound",
        "gap",
        "iterations",
        "time",
        "backend says",
    ]);
    let (mut count, mut misses, mut first_miss) = (0, 0, None);
    // With no backend named, each capacity has its own.
    let (mut solvers, mut checker) = (Vec::new(), Checker::new(&options));
    options.progress.begin("solve", 0);
    watch_with_bar(&options.progress, |bar| {
        stream_problems(&args.file)?.try_for_each(|stored| -> Result<()> {
            let stored = stored?;
            let backend =
                named.clone().unwrap_or_else(|| registry.default_for(stored.problem.capacity()));
            let known = solvers.iter().position(|(name, _)| name == backend.name());
            let index = known.unwrap_or_else(|| {
                solvers.push((backend.name().to_owned(), options.solver(&backend)));
                solvers.len() - 1
            });
            let (name, solver) = &mut solvers[index];
            let step = Step { cold: stored.cold || !args.warm, problem: stored.problem };
            if step.cold {
                solver.reset();
            }
            let solution = if args.promise {
                held_to_promise(step, solver, &mut checker)
            } else {
                solve_one(step.problem, solver, &options)
            };
            let status = status(solution.status, args.promise);
            count += 1;
            if let Some(cause) = &solution.cause {
                misses += 1;
                first_miss.get_or_insert_with(|| (name.clone(), stored.line, cause.clone()));
            }
            if args.json {
                bar.suspend(|| output::print_json(&as_json(name, status, stored.line, &solution)))?;
            } else {
                table.row(as_row(status, stored.line, &solution));
            }
            Ok(options.progress.advance(1)?)
        })
    })?;
    if !args.json {
        output::print(table)?;
    }
    let Some((solver, line, cause)) = first_miss else { return Ok(()) };
    let file = args.file.display();
    Err(Error::Failed(format!(
        "{solver} missed {misses} of {count}; the first is {file}:{line}: {cause}"
    )))
}

/// Solves `step`, and judges the answer by the gap that `solver` promises.
fn held_to_promise(step: Step, solver: &mut dyn PowerSolver, checker: &mut Checker) -> Solution {
    let (mut powers, started) = (vec![0.0; step.problem.links().len()], Instant::now());
    let solved = solver.solve_any(&step.problem, &mut powers, &mut Observer::default());
    let seconds = started.elapsed().as_secs_f64();
    let objective = step.problem.objective(&powers).ok().filter(|_| solved.is_ok());
    let answer = solved.as_ref().map(|outcome| (&powers[..], &*outcome.status));
    let (status, gap, cause) = match checker.check(solver, step, answer) {
        Ok(gap) => (Status::Optimal, gap, None),
        Err(miss) => {
            let status = match miss.kind {
                MissKind::Inaccurate => Status::Inaccurate,
                MissKind::Undecided => Status::Undecided,
                MissKind::NotApplicable => Status::NotApplicable,
                MissKind::NoAnswer | MissKind::TimedOut | MissKind::Other => Status::Failed,
            };
            (status, miss.gap, Some(miss.cause))
        }
    };
    let objective = objective.filter(|objective| objective.is_finite());
    let (powers, outcome) = (objective.map(|_| powers), solved.ok());
    Solution {
        status,
        powers,
        objective,
        bound: None,
        gap,
        least_gap: None,
        outcome,
        seconds,
        cause,
    }
}

/// An answer that keeps a promise need not be optimal, so it is called `kept`.
fn status(status: Status, of_promise: bool) -> &'static str {
    match status {
        Status::Optimal if of_promise => "kept",
        // The command line has one word for every answer that cannot be scored.
        Status::Infeasible => Status::Failed.name(),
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
        "iterations": outcome.map(|outcome| outcome.iterations),
        "messages": outcome.and_then(|outcome| outcome.messages),
        "seconds": solution.seconds,
        "power": solution.powers,
    })
}

fn as_row(status: &str, line: usize, solution: &Solution) -> [String; 8] {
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
        outcome.map(|outcome| outcome.iterations.to_string()),
        Some(duration(solution.seconds)),
        word,
    ]
    .map(|cell| cell.unwrap_or_else(|| "-".to_owned()))
}
