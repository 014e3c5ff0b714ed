//! `easyo conformance`.

use serde_json::json;

use crate::error::{Error, Result, suggestion};
use crate::output::{self, text::printable};
use crate::{Registry, conformance};

/// Put backends through the cases that every backend must pass
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo conformance --solver 'exec:python3 my_solver.py'
  easyo conformance one-link zero-prices --solver bcd")]
pub(super) struct Args {
    /// The cases to run [default: all]
    #[arg(value_name = "CASE")]
    cases: Vec<String>,
    /// The backends, separated by commas [default: all]
    #[arg(long, value_name = "A,B")]
    solver: Vec<String>,
    /// Print the names of the cases, and run none
    #[arg(long)]
    list: bool,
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
    let wanted = |case: &&str| args.cases.is_empty() || args.cases.iter().any(|name| name == case);
    let (mut count, mut failed) = (0, 0);
    for backend in registry.select(&args.solver)? {
        for case in conformance::cases().filter(wanted) {
            let failures = conformance::run_case(&backend, case).err();
            let cause =
                failures.iter().flat_map(|failures| failures.iter()).map(|(_, cause)| cause).next();
            (count, failed) = (count + 1, failed + usize::from(cause.is_some()));
            let solver = backend.name();
            match cause {
                _ if args.json => output::print_json(
                    &json!({"solver": solver, "case": case, "passed": cause.is_none(), "failure": cause}),
                ),
                None => output::print(format_args!("ok    {solver}  {case}")),
                Some(cause) => {
                    output::print(printable(&format!("FAIL  {solver}  {case}: {cause}")))
                }
            }?;
        }
    }
    match failed {
        0 if args.json => Ok(()),
        0 => output::print(format_args!("\n{count} of {count} cases pass.")),
        _ => Err(Error::Failed(format!("{failed} of {count} cases failed"))),
    }
}
