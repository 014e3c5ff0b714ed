//! The command line. Each command has a file with its `Args` and an `execute`.

mod array_flags;
mod ceiling;
mod check_proof;
mod compare;
mod completions;
mod conformance;
mod generate;
mod inspect;
mod judging_flags;
mod junit;
mod new;
mod remake_standard;
mod report;
mod reproduce;
mod run;
mod run_tables;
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

use std::ffi::OsString;
use std::path::PathBuf;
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
    CheckProof(check_proof::Args),
    Compare(compare::Args),
    Generate(generate::Args),
    Conformance(conformance::Args),
    Stress(stress::Args),
    Solvers(solvers::Args),
    Ceiling(ceiling::Args),
    Sweep(sweep::Args),
    Report(report::Args),
    Reproduce(reproduce::Args),
    New(new::Args),
    Inspect(inspect::Args),
    Schema(schema::Args),
    Completions(completions::Args),
    RemakeStandard(remake_standard::Args),
}

impl Command {
    fn execute(self, registry: &Registry) -> Result<()> {
        match self {
            Self::Verify(args) => verify::execute(&args, registry),
            Self::Run(args) => run::execute(&args, registry),
            Self::Solve(args) => solve::execute(&args, registry),
            Self::CheckProof(args) => check_proof::execute(&args),
            Self::Compare(args) => compare::execute(&args, registry),
            Self::Generate(args) => generate::execute(&args),
            Self::Conformance(args) => conformance::execute(&args, registry),
            Self::Stress(args) => stress::execute(&args, registry),
            Self::Solvers(args) => solvers::execute(&args, registry),
            Self::Ceiling(args) => ceiling::execute(&args),
            Self::Sweep(args) => sweep::execute(&args, registry),
            Self::Report(args) => report::execute(&args),
            Self::Reproduce(args) => reproduce::execute(&args, registry),
            Self::New(args) => new::execute(&args),
            Self::Inspect(args) => inspect::execute(&args),
            Self::Schema(args) => schema::execute(&args),
            Self::Completions(args) => completions::execute(&args),
            Self::RemakeStandard(args) => remake_standard::execute(&args),
        }
    }
}

/// Runs the `easyo` command line on this process's arguments, with the backends in `registry`.
pub fn main(registry: &Registry) -> ExitCode {
    ExitCode::from(main_with(registry, std::env::args_os(), None))
}

/// As [`main`], on `arguments`, the first of which names the program. Returns the exit code.
///
/// If this code was loaded from a `library`, sweeps identify the build by that file.
pub fn main_with(
    registry: &Registry,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
    library: Option<PathBuf>,
) -> u8 {
    if let Some(library) = library {
        crate::sweep::LIBRARY.get_or_init(|| library);
    }
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    output::text::remember_arguments(&arguments);
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        // Help and the version come this way too, with the exit code 0.
        Err(message) => {
            let _nobody_may_be_reading = message.print();
            return if message.use_stderr() { 2 } else { 0 };
        }
    };
    signals::install();
    let result = registry.check().and_then(|()| cli.command.execute(registry));
    signals::wait_if_stopping();
    match result {
        Ok(()) => 0,
        Err(error) => {
            output::note(format_args!("error: {error}"));
            error.exit_code()
        }
    }
}

/// Reads the value of a `--tolerance` flag.
fn gap(text: &str) -> Result<f64, &'static str> {
    let gap = text.parse().ok().filter(|gap: &f64| gap.is_finite() && *gap > 0.0);
    gap.ok_or("a gap is a positive number, such as 1e-6")
}
