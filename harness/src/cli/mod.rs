//! The command line. Each command has a file with its `Args` and an `execute`.

mod ceiling;
mod scenario_flags;
mod solvers;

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
    Ceiling(ceiling::Args),
    Solvers(solvers::Args),
}

impl Command {
    fn execute(self, registry: &Registry) -> Result<()> {
        match self {
            Self::Ceiling(args) => ceiling::execute(&args),
            Self::Solvers(args) => solvers::execute(&args, registry),
        }
    }
}

/// Runs the `easyo` command line on this process's arguments, with the backends in `registry`.
pub fn main(registry: &Registry) -> ExitCode {
    let cli = Cli::parse();
    // This fails only if the calling program has a handler of its own, which then stands.
    let _ = ctrlc::set_handler(interrupted);
    match cli.command.execute(registry) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error}"));
            ExitCode::from(error.exit_code())
        }
    }
}

fn interrupted() {
    output::discard_unfinished_files();
    output::note("\ninterrupted");
    std::process::exit(130);
}
