//! The command line. Each command has a file with its `Args` and an `execute`.

mod ceiling;
mod compare;
mod completions;
mod conformance;
mod inspect;
mod judging_flags;
mod junit;
mod new;
mod reproduce;
mod run;
mod scenario_flags;
mod schema;
mod signals;
mod solve;
mod solvers;
mod stress;
mod sweep;
mod verdict;
mod verify;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Registry;
use crate::error::Result;
use crate::output;

/// Run, verify and compare EASYO controllers for energy-harvesting sensor networks.
#[derive(Parser)]
#[command(
    name = "easyo",
    version,
    after_help = "\
Example:
  easyo verify

Exit codes: 0 fine, 1 a check or a solve failed, 2 bad input."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Verify(verify::Args),
    Run(run::Args),
    Solve(solve::Args),
    Compare(compare::Args),
    Conformance(conformance::Args),
    Stress(stress::Args),
    Solvers(solvers::Args),
    Ceiling(ceiling::Args),
    Sweep(sweep::Args),
    Reproduce(reproduce::Args),
    New(new::Args),
    Inspect(inspect::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

impl Command {
    fn execute(self, registry: &Registry) -> Result<()> {
        match self {
            Self::Verify(args) => verify::execute(&args, registry),
            Self::Run(args) => run::execute(&args, registry),
            Self::Solve(args) => solve::execute(&args, registry),
            Self::Compare(args) => compare::execute(&args, registry),
            Self::Conformance(args) => conformance::execute(&args, registry),
            Self::Stress(args) => stress::execute(&args, registry),
            Self::Solvers(args) => solvers::execute(&args, registry),
            Self::Ceiling(args) => ceiling::execute(&args),
            Self::Sweep(args) => sweep::execute(&args, registry),
            Self::Reproduce(args) => reproduce::execute(&args, registry),
            Self::New(args) => new::execute(&args),
            Self::Inspect(args) => inspect::execute(&args),
            Self::Schema(args) => schema::execute(&args),
            Self::Completions(args) => completions::execute(&args),
        }
    }
}

/// Runs the `easyo` command line on this process's arguments, with the backends in `registry`.
pub fn main(registry: &Registry) -> ExitCode {
    let cli = Cli::parse();
    signals::install();
    match cli.command.execute(registry) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error}"));
            ExitCode::from(error.exit_code())
        }
    }
}

/// Reads the value of a `--tolerance` flag.
fn gap(text: &str) -> Result<f64, &'static str> {
    let gap = text.parse().ok().filter(|gap: &f64| gap.is_finite() && *gap > 0.0);
    gap.ok_or("a gap is a positive number, such as 1e-6")
}
